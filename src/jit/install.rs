//! Taking code from the compiler, putting it in place, and entering it.
//!
//! Code is written only by the thread that holds the runtime's lock. No other runs native code then,
//! so the pages around a new function can be made writable for a moment.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use ksjit_runtime::binding::Assumptions;
use ksjit_runtime::{Obj, Value, Vm, object};

use super::backend::{Backend, Compiled, Failure, Finished, Job};
use super::code_space::{CodeSpace, STUB_BYTES};
use super::deopt;
use super::ssa::Entry;
use super::unit::{NativeCode, Unit};
use crate::interp::{self, Start, TIER, TopFrame};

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
            let unit = assumptions.owner.get().as_native::<Unit>().expect("a unit owns them");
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
        let write = |offset: usize, code: &[u8]| {
            // SAFETY: this thread holds the lock, and the place is new or its code has no frames left.
            unsafe { space.memory().write(offset, code) }
                .map_err(|_| "the system refuses executable memory".to_owned())
        };
        if let Some(stub) = stub {
            assert!(stub.len() <= STUB_BYTES);
            write(0, &stub)?;
        }
        // Code is outside the heap, so its growth must bring on collections by itself.
        let used = space.used_bytes();
        if self.collections != vm.heap.stats.full_collections {
            self.collections = vm.heap.stats.full_collections;
            self.collect_at = used + used.max(MIN_GROWTH).min(space.free_bytes() / 2);
        } else if used > self.collect_at {
            vm.heap.request_full_collection();
        }
        let placement = space.place(bytes.len()).ok_or("the room for native code is used up")?;
        write(placement.offset(), &bytes)?;
        Ok(NativeCode { placement, size: bytes.len(), tables })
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

/// Runs a compiled loop on the frame that is at its head, and returns where the interpreter goes on.
pub fn run_loop(unit: Obj<Unit>, frame: TopFrame, depth: usize) -> Start {
    type Code = unsafe extern "C" fn(*mut Value, usize, Value) -> u64;
    debug_assert!(matches!(unit.entry, Entry::Loop(_)) && unit.script == frame.script());
    // SAFETY: the code was compiled with this signature, for this loop of this function.
    deopt::decode_start(unsafe {
        let code = std::mem::transmute::<usize, Code>(unit.code().range().start);
        code(frame.registers(), depth, frame.callee().value())
    })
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
