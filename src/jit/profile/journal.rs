//! What the JIT writes down during a profiled run, for the samples to be read against.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use ksjit_runtime::{Obj, Payload, Vm};

use super::{Profile, Sampler, resolve};
use crate::interp::Script;
use crate::interp::TIER;
use crate::jit::ssa::{Cause, Exit};
use crate::jit::unit::Unit;

/// The most that is kept of code that would otherwise be collected, such as that of `eval`.
const MAX_KEPT_BYTES: usize = 256 << 20;

/// An exit, the script of its instruction, and a count.
type Taken = (Script, Exit, u64);

pub struct Journal {
    pub sampler: Arc<Sampler>,
    /// By the address of the first instruction. They are kept alive, so no address is used again.
    pub(super) scripts: RefCell<BTreeMap<usize, Script>>,
    /// How many more bytes of scripts may be kept. Time in later ones goes to their callers.
    room: Cell<usize>,
    /// By the address of the code. These too are kept alive.
    pub(super) units: RefCell<BTreeMap<usize, Obj<Unit>>>,
    /// How often each exit was taken, by the address of its unit and its number.
    pub(super) exits: RefCell<HashMap<(usize, usize), Taken>>,
    /// The addresses of the scripts that were too large to compile.
    pub(super) refused: RefCell<HashSet<usize>>,
}

impl Journal {
    pub fn new(vm: &mut Vm) -> Journal {
        vm.start_profiling(TIER);
        Journal {
            sampler: Arc::new(Sampler::new(vm)),
            scripts: RefCell::default(),
            room: Cell::new(MAX_KEPT_BYTES.min(vm.heap.limit() / 8)),
            units: RefCell::default(),
            exits: RefCell::default(),
            refused: RefCell::default(),
        }
    }

    /// The word at which native code links its activations.
    pub fn activation_address(&self) -> usize {
        self.sampler.head()
    }

    pub fn loaded(&self, vm: &mut Vm, script: Script) {
        // Once one is not kept, none is: a later one could be given the addresses that it frees.
        self.room.set(self.room.get().saturating_sub(script.code.external_bytes()));
        if self.room.get() > 0 {
            vm.heap.keep_forever(script.value());
            self.scripts.borrow_mut().insert(script.first_instruction(), script);
        }
    }

    pub fn compiled(&self, vm: &mut Vm, unit: Obj<Unit>) {
        vm.heap.keep_forever(unit.value());
        self.sampler.add_code(unit.code().range());
        self.units.borrow_mut().insert(unit.code().range().start, unit);
    }

    pub fn too_large(&self, script: Script) {
        self.refused.borrow_mut().insert(script.address());
    }

    pub fn deoptimized(&self, unit: Obj<Unit>, number: usize) {
        let exit = unit.tables().exits[number];
        if exit.cause != Cause::Stress {
            let key = (unit.address(), number);
            self.exits
                .borrow_mut()
                .entry(key)
                .or_insert((unit.script_at(exit.origin.script), exit, 0))
                .2 += 1;
        }
    }

    pub fn finish(&self, vm: &Vm) -> Profile {
        resolve::profile(vm, self, &self.sampler.take_nodes())
    }
}
