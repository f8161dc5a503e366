//! What the JIT writes down during a profiled run, for the samples to be read against.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use ksjit_runtime::{Payload, Vm};

use super::{Profile, Sampler, resolve};
use crate::interp::Script;
use crate::jit::ssa::{Cause, Exit};
use crate::jit::unit::Unit;

/// The most that is kept of code that would otherwise be collected, such as that of `eval`.
const MAX_KEPT_BYTES: usize = 256 << 20;

pub struct Journal {
    pub sampler: Arc<Sampler>,
    /// By the address of the first instruction. They are kept alive, so no address is used again.
    pub(super) scripts: RefCell<BTreeMap<usize, Script>>,
    /// How many more bytes of scripts may be kept. Time in later ones goes to their callers.
    room: Cell<usize>,
    /// By the address of the code.
    pub(super) units: RefCell<BTreeMap<usize, Rc<Unit>>>,
    /// How often each exit was taken, by the address of its unit and its number.
    pub(super) exits: RefCell<HashMap<(usize, usize), (Exit, u64)>>,
    /// The addresses of the scripts that were too large to compile.
    pub(super) refused: RefCell<HashSet<usize>>,
}

impl Journal {
    pub fn new(vm: &mut Vm) -> Journal {
        vm.is_profiled = true;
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

    pub fn compiled(&self, unit: &Rc<Unit>) {
        let code = unit.code();
        self.sampler.add_code(code.address..code.address + code.size);
        self.units.borrow_mut().insert(code.address, unit.clone());
    }

    pub fn too_large(&self, script: Script) {
        self.refused.borrow_mut().insert(script.address());
    }

    pub fn deoptimized(&self, unit: &Unit, number: usize) {
        let exit = unit.code().exits[number];
        if exit.cause != Cause::Stress {
            let key = (std::ptr::from_ref(unit) as usize, number);
            self.exits.borrow_mut().entry(key).or_insert((exit, 0)).1 += 1;
        }
    }

    pub fn finish(&self, vm: &Vm) -> Profile {
        resolve::profile(vm, self, &self.sampler.take_nodes())
    }
}
