//! One compilation of a function or a loop, and what it keeps for as long as its code may run.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use ksjit_runtime::binding::Assumptions;
use ksjit_runtime::{Gc, List};

use super::deopt::Recipe;
use super::ssa::{Entry, Exit, Position};
use crate::interp::Script;

/// What the compiler's thread sends back.
pub struct NativeCode {
    pub address: usize,
    pub size: usize,
    pub exits: Vec<Exit>,
    /// Each with the number of words that its exits save.
    pub recipes: Vec<(Recipe, usize)>,
    pub positions: Vec<Position>,
    /// Where in the code each position starts, ascending.
    pub position_starts: Vec<(u32, u32)>,
}

/// Native code embeds the address of its unit, so a unit lives as long as the `Jit` does.
pub struct Unit {
    pub name: String,
    pub script: Script,
    pub entry: Entry,
    pub inlined_depth: usize,
    pub assumptions: Rc<Assumptions>,
    /// Holds the list of the objects that the code embeds, while the code can be entered. Each
    /// running frame holds it too, so a large object is let go once the last one has left.
    pub anchor: Gc<List>,
    pub native: OnceCell<NativeCode>,
    /// The exits that have failed, each once.
    pub failed_exits: std::cell::RefCell<Vec<u32>>,
    pub failures: Cell<u32>,
}

impl Unit {
    /// The code is not to be entered again, and its frames leave it after their next call.
    pub fn retire(&self) {
        self.assumptions.broken.set(true);
        self.anchor.truncate(0);
    }

    pub fn code(&self) -> &NativeCode {
        self.native.get().expect("the code is running")
    }
}
