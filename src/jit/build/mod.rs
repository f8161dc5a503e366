//! From IR and feedback to SSA, by abstract interpretation.
//!
//! The builder walks the instructions in order, with a state that says what each register holds and
//! what is known of it. Specializing, inlining, constant folding, value numbering, load elimination
//! and escape analysis all happen in this one walk, where each helps the others. It runs on the
//! script's thread and reads the heap, but never collects or runs script code.
//!
//! | Part | Its state | Job |
//! |---|---|---|
//! | `ssa::Emitter` | the graph, and its numbered values | Adds and folds nodes |
//! | `world` | what the graph needs from the heap | Reads constants, and records assumptions |
//! | `frames` | the scopes | Says which instruction is being built |
//! | `state`, `facts` | one path's registers and facts | Says what a value is known to be |
//! | `memory` | one path's loads, objects and module variables | Loads, stores and allocates |
//! | `exit`, `invoke`, `convert`, `guess` | | Guards, calls of routines, boxing, and checked guesses |
//! | `control` | waiting paths, loop plans, the inlining budget | Branches, merges, loops and inlining |
//! | `specialize` | method dispatches, deferred ints | A fast path for each operation |
//!
//! The first three stand alone. The rest are functions that take the whole [`Builder`].

mod context;
mod control;
mod convert;
mod exit;
mod facts;
mod frames;
mod guess;
mod invoke;
mod memory;
mod specialize;
mod state;
mod world;

use ksjit_runtime::Vm;

use self::context::Builder;
pub use self::context::Request;
use self::control::plan::Plans;
pub use self::control::walk::extent;
use self::control::{entry, walk};
use self::frames::Frames;
pub use self::world::Needs;
use self::world::World;
use super::ssa::{Emitter, Entry, Graph};
use crate::interp;

/// Code with more instructions or registers than these stays in the interpreter.
const MAX_INSTRUCTIONS: usize = 6_000;
const MAX_REGISTERS: u32 = 1_000;
/// After this many builds, loops are entered with no guesses.
const MAX_GUESSES: usize = 10;

pub struct Product {
    pub graph: Graph,
    pub needs: Needs,
    pub inlined_calls: u64,
}

/// `None` if the code is too large to compile.
pub fn build(vm: &mut Vm, request: &Request) -> Option<Product> {
    let ir = &request.script.code.ir;
    if walk::extent(ir, request.entry).len() > MAX_INSTRUCTIONS
        || ir.registers > MAX_REGISTERS
        || (interp::is_wide(ir.registers as usize) && !matches!(request.entry, Entry::Loop(_)))
    {
        return None;
    }
    let name = match request.entry {
        Entry::Loop(head) => format!("loop in '{}' ({})", ir.name, request.script.location(head)),
        _ => format!("'{}' ({})", ir.name, request.script.location(0)),
    };
    let mut plans = Plans::default();
    for attempt in 0..2 * MAX_GUESSES {
        plans.begin(attempt >= MAX_GUESSES);
        let mut cx = Builder {
            request,
            emit: Emitter::new(Graph::new(name.clone(), request.entry, ir.params.len())),
            world: World::new(vm),
            frames: Frames::new(),
            state: Default::default(),
            takes_side_paths: false,
            side_paths: Vec::new(),
            walker: Default::default(),
            plans: &mut plans,
            inlined: Default::default(),
            families: Default::default(),
            dispatches: Default::default(),
            deferred: Default::default(),
        };
        entry::build(&mut cx);
        if cx.emit.is_over_budget() {
            return None;
        }
        if let Some(needs) = cx.world.finish().filter(|_| !cx.plans.has_changed()) {
            return Some(Product {
                graph: cx.emit.graph,
                needs,
                inlined_calls: cx.inlined.calls(),
            });
        }
    }
    None
}
