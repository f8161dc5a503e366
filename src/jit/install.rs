//! Taking code from the compiler, putting it in place, and pointing its function at it.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use ksjit_runtime::binding::Assumptions;
use ksjit_runtime::{Gc, Obj, Value, Vm, object};

use super::backend::{Backend, Compiled, Failure, Finished, Job};
use super::code_space::CodeSpace;
use super::ssa::Entry;
use super::unit::{NativeCode, Unit};
use crate::interp;
use crate::interp::TIER;

/// This much code may be placed before the heap is searched for code that has died.
const MIN_GROWTH: usize = 2 << 20;

pub struct Installer {
    backend: Backend,
    space: Option<Rc<CodeSpace>>,
    /// Those of the units being compiled, oldest first. They do not keep the units alive.
    in_flight: VecDeque<Rc<Assumptions>>,
    /// The full collections there had been when `collect_at` was set.
    collections: u64,
    collect_at: usize,
    /// The state of the random numbers that hold code back in tests.
    delays: Option<u64>,
}

/// What became of one job.
pub struct Outcome {
    /// `None` if it died, or its assumptions broke, while it was being compiled.
    pub unit: Option<(Obj<Unit>, Result<(), Failure>)>,
    pub listings: String,
    pub time: Duration,
}

impl Installer {
    pub fn new(delays: Option<u64>) -> Installer {
        let (space, in_flight) = Default::default();
        let backend = Backend::new();
        Installer { backend, space, in_flight, collections: 0, collect_at: MIN_GROWTH, delays }
    }

    fn space(&mut self) -> Result<Rc<CodeSpace>, String> {
        let space = self.space.take().map_or_else(CodeSpace::new, Ok)?;
        Ok(self.space.insert(space).clone())
    }

    pub fn stub_address(&mut self) -> Result<usize, String> {
        self.space().map(|space| space.stub_address())
    }

    pub fn submit(&mut self, vm: &Vm, unit: Obj<Unit>, job: Job, in_background: bool) {
        unit.record.pending.set(vm, unit.value());
        self.in_flight.push_back(unit.assumptions.clone());
        self.backend.submit(job, in_background && self.delays.is_none());
    }

    pub fn install_next(&mut self, vm: &mut Vm) -> Option<Outcome> {
        if self.in_flight.is_empty() || self.holds_back() {
            return None;
        }
        let Finished { code, listings, time } = self.backend.next_finished()?;
        let assumptions = self.in_flight.pop_front()?;
        let code = code.and_then(|code| self.place(vm, code).map_err(Failure::Everything));
        let unit = (!assumptions.broken.get()).then(|| {
            // SAFETY: dropping the unit would have broken its assumptions.
            let unit: Obj<Unit> = unsafe { Gc::from_address(assumptions.owner.get()) };
            unit.record.pending.set(vm, Value::NONE);
            (unit, code.map(|code| enter_by(vm, unit, code)).inspect_err(|_| unit.retire()))
        });
        Some(Outcome { unit, listings, time })
    }

    fn holds_back(&mut self) -> bool {
        self.delays.as_mut().is_some_and(|state| {
            *state = state.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            *state >> 63 == 0
        })
    }

    fn place(&mut self, vm: &mut Vm, compiled: Compiled) -> Result<NativeCode, String> {
        let (Compiled { bytes, tables, stub }, space) = (compiled, self.space()?);
        stub.map_or(Ok(()), |stub| space.set_stub(&stub))?;
        // Code is outside the heap, so its growth must bring on collections by itself.
        let used = space.used_bytes();
        if self.collections != vm.heap.stats.full_collections {
            self.collections = vm.heap.stats.full_collections;
            self.collect_at = used + used.max(MIN_GROWTH).min(space.free_bytes() / 2);
        } else if used > self.collect_at {
            vm.heap.request_full_collection();
        }
        Ok(NativeCode { placement: space.place(&bytes)?, size: bytes.len(), tables })
    }
}

/// Makes a unit the one by which its function or loop is entered.
fn enter_by(vm: &mut Vm, unit: Obj<Unit>, code: NativeCode) {
    let (range, proto) = (unit.native.get_or_init(|| code).range(), &unit.script.proto);
    vm.heap.tie(TIER, range.clone(), unit);
    unit.record.unit().inspect(|replaced| replaced.retire());
    unit.record.current.set(vm, unit.value());
    // SAFETY: the code was compiled with the signature that goes with its entry.
    unsafe {
        match unit.entry {
            Entry::Function => {
                proto.entry.set(TIER, std::mem::transmute::<usize, object::Entry>(range.start))
            }
            Entry::Generator => {
                proto.resume.set(TIER, std::mem::transmute::<usize, object::Resume>(range.start))
            }
            Entry::Loop(_) => {}
        }
    }
}

/// Retires a unit, and returns whether its function or loop was being entered by it.
pub fn remove(vm: &Vm, unit: Obj<Unit>) -> bool {
    unit.retire();
    let (record, proto) = (unit.record, &unit.script.proto);
    if record.pending.get() == unit.value() {
        record.pending.set(vm, Value::NONE);
    }
    let was_current = record.current.get() == unit.value();
    if was_current {
        record.current.set(vm, Value::NONE);
        match unit.entry {
            Entry::Function => proto.entry.set(TIER, interp::interpret),
            Entry::Generator => proto.resume.set(TIER, interp::interpret_generator),
            Entry::Loop(_) => {}
        }
    }
    was_current
}
