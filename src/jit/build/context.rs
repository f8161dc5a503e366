//! The parts of one build side by side, and the questions that all of them ask.
//!
//! [`Builder`] has no state of its own. Each part keeps its fields to itself, and the work is done by
//! functions in the parts' modules, which take the builder as `cx`.

use ksjit_runtime::{Sym, Value};

use super::control::plan::Plans;
use super::control::{flow, inline, walk};
use super::facts::Families;
use super::frames::{Frames, HELD};
use super::specialize::{call, integer};
use super::state::State;
use super::world::World;
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::ir::{self, Name, Pc, Reg};
use crate::jit::ssa::{Emitter, Ended};
use crate::jit::ssa::{Entry, Known, Repr, V};

pub struct Request<'a> {
    pub script: Script,
    pub entry: Entry,
    /// For a loop, the types in the registers of the frame that is waiting for it.
    pub observed: &'a [Types],
    /// The address of the counter that makes guards fail under `--stress=deopt`.
    pub stress_counter: Option<usize>,
    /// Inline calls however rarely they have run.
    pub is_eager: bool,
    /// Record why each general path is taken.
    pub is_profiled: bool,
}

pub type Built<T = V> = Result<T, Ended>;

pub struct Builder<'a> {
    pub request: &'a Request<'a>,
    pub emit: Emitter,
    pub world: World<'a>,
    pub frames: Frames,
    pub state: State,
    /// Whether a check that finds an error of the script branches to a side path. There the
    /// instruction starts over, so this ends with the first call that it makes.
    pub takes_side_paths: bool,
    pub side_paths: Vec<flow::Edge>,
    pub walker: walk::Walker,
    pub plans: &'a mut Plans,
    pub inlined: inline::Spent,
    pub families: Families,
    pub dispatches: call::Dispatches,
    pub deferred: integer::Deferred,
}

impl Builder<'_> {
    pub fn script(&self) -> Script {
        self.frames.top().script
    }

    pub fn pc(&self) -> Pc {
        self.frames.top().pc
    }

    pub fn inst(&self) -> &ir::Inst {
        &self.frames.top().script.code.ir.code[self.pc() as usize]
    }

    pub fn site(&self) -> &Site {
        &self.frames.top().script.code.sites[self.pc() as usize]
    }

    /// Whether guesses about this instruction are still worth making.
    pub fn may_speculate(&self) -> bool {
        self.site().failures.get() < if self.site().has(Site::THREW) { 1 } else { 2 }
    }

    /// Whether even guesses that the feedback says nothing about are.
    pub fn may_be_bold(&self) -> bool {
        self.site().failures.get() == 0
    }

    pub fn sym(&self, name: Name) -> Sym {
        self.script().code.names[name as usize]
    }

    pub fn slot_of(&self, register: Reg) -> usize {
        self.frames.top().slot_of(register)
    }

    pub fn callee(&self) -> V {
        self.simplest(self.state.slots[self.frames.top().base].expect("set with the scope"))
    }

    /// The current instruction's `nth` argument.
    pub fn arg(&mut self, nth: usize) -> V {
        match self.inst().args[nth] {
            ir::Operand::Const(index) => {
                self.constant(self.script().code.constants[index as usize])
            }
            ir::Operand::Reg(register) => self.simplest(
                self.state.slots[self.slot_of(register)].expect("the IR reads no dead register"),
            ),
        }
    }

    pub fn args(&mut self) -> Vec<V> {
        (0..self.inst().args.len()).map(|nth| self.arg(nth)).collect()
    }

    pub fn assign(&mut self, register: Option<Reg>, value: V) {
        if let Some(slot) = register.map(|register| self.slot_of(register)) {
            self.state.slots[slot] = Some(self.simplest(value));
        }
    }

    pub fn held(&self, nth: usize) -> Option<V> {
        self.state.slots[self.frames.top().base + 1 + nth].map(|value| self.simplest(value))
    }

    /// Sets what the frame holds while it waits for a call.
    pub fn set_held(&mut self, values: &[V]) {
        let base = self.frames.top().base;
        for nth in 0..HELD {
            self.state.slots[base + 1 + nth] = values.get(nth).map(|&value| self.simplest(value));
        }
    }

    pub fn simplest(&self, value: V) -> V {
        self.state.simplest(&self.emit.graph, value)
    }

    pub fn known(&self, value: V) -> Known {
        self.state.known(&self.emit.graph, value)
    }

    pub fn vm_address(&mut self) -> V {
        self.emit.raw(self.world.addresses.vm)
    }

    pub fn none(&mut self) -> V {
        self.tagged_constant(Value::NONE)
    }

    /// A constant as a whole value.
    pub fn tagged_constant(&mut self, constant: Value) -> V {
        let value = self.emit.bits(constant.bits(), Repr::Tagged);
        if self.emit[value].known == Known::ANY {
            self.emit[value].known = Known::of(constant);
            self.world.keep(constant);
        }
        value
    }

    /// A constant in its simplest form.
    pub fn constant(&mut self, constant: Value) -> V {
        match (constant.as_fixed(), constant.as_float(), constant.as_bool()) {
            (Some(n), ..) if i64::try_from(n).is_ok() => self.emit.int(n as i64),
            (Some(n), ..) if u64::try_from(n).is_ok() => self.emit.bits(n as u64, Repr::UInt),
            (_, Some(x), _) => self.emit.float(x),
            (.., Some(truth)) => self.emit.bool(truth),
            _ => self.tagged_constant(constant),
        }
    }

    /// The value of a constant node.
    pub fn value_of(&mut self, value: V) -> Option<Value> {
        let value = self.simplest(value);
        let bits = self.emit.constant(value)?;
        match self.emit[value].repr {
            Repr::Int | Repr::UInt => Some(self.world.vm.int128(self.emit[value].range.low)),
            Repr::Bool => Some(Value::bool(bits != 0)),
            Repr::Tagged | Repr::Float => Some(self.world.value(bits)),
            Repr::Cell => Some(self.world.value(bits | Value::POINTER_TAG)),
            Repr::Raw | Repr::Lanes | Repr::FloatLanes | Repr::Nothing => None,
        }
    }

    /// The value of a constant int of up to 128 bits.
    pub fn int_of(&mut self, value: V) -> Option<i128> {
        self.value_of(value)?.as_fixed()
    }
}
