//! The baseline interpreter.
//!
//! Each IR instruction has a twin, a *quick* instruction, which starts out slow: it records what it
//! sees as feedback, runs the general form of its operation, and rewrites itself into a form for
//! just those operands. A quick form that meets anything else goes the slow way again. So feedback is
//! complete, yet costs nothing once a site has settled.
//!
//! The interpreter knows the JIT only as a [`Tier`].

mod activation;
mod code;
mod dispatch;
mod execute;
pub mod feedback;
pub mod fold;
mod frame;
mod load;
mod names;
pub mod nesting;
mod quick;
mod quicken;
mod slow;
mod state;
mod types;
pub mod update;

use ksjit_runtime::{Trusted, Vm};

pub use activation::instructions_of;
pub use code::{Code, Script};
pub use execute::{execute, note_site, note_throw};
use frame::tier;
pub use frame::{Start, TopFrame, interpret, interpret_generator, is_wide, resume_frame};
pub use load::{check, compile};

use crate::ir::Pc;

/// What lets the interpreter and the JIT at the state that builtins may not touch.
// SAFETY: they are the tiers, and hand it to no builtin.
pub const TIER: Trusted = unsafe { Trusted::new() };

/// The tier above the interpreter. Each method says how long to wait before it is asked again.
pub trait Tier {
    /// How many calls or loop turns make code hot.
    fn threshold(&self) -> u32;

    /// A function has been called, or a generator resumed, often enough.
    fn hot_function(&self, vm: &mut Vm, script: Script) -> u32;

    /// The frame's loop at `head` is about to turn again. If the tier runs it, it also returns where
    /// the interpreter goes on.
    fn hot_loop(&self, vm: &mut Vm, frame: TopFrame, head: Pc) -> (u32, Option<Start>);

    /// The script was loaded.
    fn loaded(&self, vm: &mut Vm, script: Script);
}

/// What `Vm::engine` points to.
pub struct Context {
    pub tier: std::rc::Rc<dyn Tier>,
}
