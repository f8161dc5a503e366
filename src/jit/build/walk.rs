//! The walk over a function's instructions, and the ways into and out of the compiled code.
//!
//! The IR only jumps forward, apart from back edges, so taking the waiting paths in order of their
//! targets merges each place just once. A back edge to a loop that is not open, as after a peeled
//! turn or a resumed generator, is one more forward path to its head.

use std::collections::BTreeMap;
use std::ops::Range;

use ksjit_runtime::object::{ENTRY_ARGS, Generator};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Value, layout};

use super::flow::Edge;
use super::guard::Likely;
use super::loops::OpenLoop;
use super::{Builder, Built, Ended};
use crate::interp::feedback::{Site, Types};
use crate::interp::{self, Script};
use crate::ir::{self, Operand, Pc, Reg};
use crate::jit::ssa::{
    Access, After, Cause, Effects, End, Entry, Known, Op, Position, Repr, Tag, V,
};

/// How many values a frame may hold for the sake of the call it is waiting for.
pub const HELD: usize = 3;

/// One function being walked.
pub struct Scope {
    pub script: Script,
    pub pc: Pc,
    /// Where its slots start.
    pub base: usize,
    /// While it waits for an inlined call: what it does with the result.
    pub after: After,
    pub loops: Vec<OpenLoop>,
    /// The head of the loop whose first turn is being built apart.
    pub peeling: Option<Pc>,
    /// The paths that have returned, each with its result.
    pub returns: Vec<Edge>,
    /// The position of the call that it is inlined at.
    caller: Option<u32>,
    position: u32,
    waiting: BTreeMap<Pc, Vec<Edge>>,
}

impl Scope {
    /// Whether a register is needed once the current instruction's call has returned or thrown.
    pub fn outlives_call(&self, register: Reg) -> bool {
        let (ir, liveness) = (&self.script.code.ir, self.script.code.liveness());
        let inst = &ir.code[self.pc as usize];
        let is_live_at = |pc: Pc| liveness.is_live_in(pc, register);
        let is_position = matches!(inst.op, ir::Op::IterNext { .. }) && inst.aux == Some(register);
        let is_written = inst.writes().any(|it| it == register) && !is_position;
        (inst.op.falls_through() && !is_written && is_live_at(self.pc + 1))
            || inst.op.jump_target().is_some_and(is_live_at)
            || ir
                .handler_for(self.pc)
                .is_some_and(|it| it.exception != register && is_live_at(it.target))
    }
}

/// The instructions that code with this entry covers.
pub fn extent(ir: &ir::Function, entry: Entry) -> Range<Pc> {
    match entry {
        Entry::Loop(head) => match ir.code[head as usize].op {
            ir::Op::LoopHead { end } => head..end + 1,
            _ => unreachable!("a loop is entered at its head"),
        },
        _ => 0..ir.code.len() as Pc,
    }
}

fn register_access(register: Reg) -> Access {
    Access::word(layout::GENERATOR_REGISTERS + register as u16 * 8, Effects::VOLATILE)
}

const GENERATOR_STATE: Access = Access::word(layout::GENERATOR_STATE, Effects::VOLATILE);

impl<'a> Builder<'a> {
    pub(super) fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("there is always a scope")
    }

    pub(super) fn script(&self) -> &'a ksjit_runtime::object::Script<interp::Code> {
        let script: *const _ = &*self.handle();
        // SAFETY: nothing is collected while a graph is built.
        unsafe { &*script }
    }

    pub(super) fn handle(&self) -> Script {
        self.scopes[self.scopes.len() - 1].script
    }

    pub(super) fn pc(&self) -> Pc {
        self.scopes[self.scopes.len() - 1].pc
    }

    pub(super) fn inst(&self) -> &'a ir::Inst {
        &self.script().code.ir.code[self.pc() as usize]
    }

    pub(super) fn site(&self) -> &'a Site {
        &self.script().code.sites[self.pc() as usize]
    }

    pub(super) fn slot_of(&self, register: Reg) -> usize {
        self.scopes[self.scopes.len() - 1].base + 1 + HELD + register as usize
    }

    pub(super) fn callee(&self) -> V {
        self.simplest(
            self.state.slots[self.scopes[self.scopes.len() - 1].base].expect("set with the scope"),
        )
    }

    /// The current instruction's `nth` argument.
    pub(super) fn arg(&mut self, nth: usize) -> V {
        match self.inst().args[nth] {
            Operand::Const(index) => self.constant(self.script().code.constants[index as usize]),
            Operand::Reg(register) => self.simplest(
                self.state.slots[self.slot_of(register)].expect("the IR reads no dead register"),
            ),
        }
    }

    pub(super) fn args(&mut self) -> Vec<V> {
        (0..self.inst().args.len()).map(|nth| self.arg(nth)).collect()
    }

    pub(super) fn assign(&mut self, register: Option<Reg>, value: V) {
        if let Some(slot) = register.map(|register| self.slot_of(register)) {
            self.state.slots[slot] = Some(self.simplest(value));
        }
    }

    /// Sets what the frame holds while it waits for a call.
    pub(super) fn set_held(&mut self, values: &[V]) {
        let base = self.scope().base;
        for nth in 0..HELD {
            self.state.slots[base + 1 + nth] = values.get(nth).map(|&value| self.simplest(value));
        }
    }

    /// What a value was in the frame that asked for a loop to be compiled, or else what it can be.
    pub(super) fn observed(&self, value: V) -> Likely {
        let seen = self
            .entry_register(value)
            .and_then(|register| self.request.observed.get(register as usize));
        seen.copied().unwrap_or(self.known(value).types()).into()
    }

    /// The register of the interpreter's frame that a compiled loop took a value from.
    pub(super) fn entry_register(&self, value: V) -> Option<Reg> {
        let mut node = &self.graph[self.graph.root(self.graph.saved_form(value))];
        if matches!(node.op, Op::Decode | Op::Cast | Op::UnboxWide)
            && self.graph[node.inputs[0]].repr == Repr::Tagged
        {
            node = &self.graph[self.graph.root(node.inputs[0])];
        }
        match (node.op, self.request.entry) {
            (Op::Load(access), Entry::Loop(_)) if self.graph[node.inputs[0]].op == Op::Param(0) => {
                Some(Reg::from(access.offset / 8))
            }
            _ => None,
        }
    }

    pub(super) fn drop_dead_registers(&mut self, pc: Pc) {
        let liveness = self.script().code.liveness();
        self.drop_registers(|_, register| !liveness.is_live_in(pc, register));
    }

    pub(super) fn drop_registers(&mut self, is_dead: impl Fn(&Scope, Reg) -> bool) {
        let (first, scope) = (self.slot_of(0), &self.scopes[self.scopes.len() - 1]);
        for (register, slot) in
            (0..scope.script.code.ir.registers).zip(&mut self.state.slots[first..])
        {
            slot.take_if(|_| is_dead(scope, register));
        }
    }

    pub(super) fn push_scope(&mut self, script: Script, callee: V, args: &[V]) {
        let (base, caller) =
            (self.state.slots.len(), self.scopes.last().map(|scope| scope.position));
        let (loops, returns, waiting) = Default::default();
        let (pc, after, peeling, position) = (0, After::Call, None, 0);
        self.scopes.push(Scope {
            script,
            pc,
            base,
            after,
            loops,
            peeling,
            returns,
            caller,
            position,
            waiting,
        });
        self.needs.values.push(script.value());
        script.code.intern_names(self.vm);
        self.state.slots.resize(base + 1 + HELD + script.code.ir.registers as usize, None);
        self.state.slots[base] = Some(self.simplest(callee));
        (0..).zip(args).for_each(|(register, &arg)| self.assign(Some(register), arg));
    }

    pub(super) fn walk_entry(&mut self) {
        let script = self.request.script;
        self.graph.positions.push(Position { script: script.address(), pc: 0, caller: None });
        let is_loop = matches!(self.request.entry, Entry::Loop(_));
        let first = self.append(Op::Param(0), if is_loop { Repr::Raw } else { Repr::Tagged }, &[]);
        self.depth = self.append(Op::Param(1), Repr::Raw, &[]);
        match self.request.entry {
            Entry::Function => {
                let args: Vec<V> =
                    (0..script.proto.params.len()).map(|nth| self.parameter(nth)).collect();
                self.graph[first].known = Known::always(Types::FUNCTION);
                self.push_scope(script, first, &args);
                self.walk(0);
            }
            Entry::Generator => self.walk_generator(first),
            Entry::Loop(head) => {
                let callee = self.append(Op::Param(2), Repr::Tagged, &[]);
                self.graph[callee].known = Known::always(Types::FUNCTION);
                self.push_scope(script, callee, &[]);
                for register in script.code.liveness().live_in(head) {
                    let access = Access::word(register as u16 * 8, Effects::VOLATILE);
                    let value = self.load_through(first, first, None, access, Repr::Tagged);
                    self.assign(Some(register), value);
                }
                self.walk(head);
            }
        }
    }

    fn parameter(&mut self, nth: usize) -> V {
        let Some(extra) = nth.checked_sub(ENTRY_ARGS) else {
            return self.append(Op::Param(2 + nth as u8), Repr::Tagged, &[]);
        };
        let address = self.raw(self.addresses.extra_args);
        let args = self.load_through(
            address,
            address,
            None,
            Access::word(0, Effects::VOLATILE),
            Repr::Raw,
        );
        self.load_through(
            args,
            args,
            None,
            Access::word(extra as u16 * 8, Effects::VOLATILE),
            Repr::Tagged,
        )
    }

    fn walk_generator(&mut self, generator: V) {
        let script = self.request.script;
        let cell = self.unbox(generator, Tag::Cell);
        self.generator = Some(cell);
        let callee =
            self.load(cell, Access::word(layout::GENERATOR_FUNCTION, Effects::NONE), Repr::Tagged);
        self.graph[callee].known = Known::always(Types::FUNCTION);
        self.push_scope(script, callee, &[]);
        let (state, running) =
            (self.load(cell, GENERATOR_STATE, Repr::Raw), self.raw(Generator::RUNNING as usize));
        self.store_through(cell, cell, None, GENERATOR_STATE, running);
        let yields = (1..).zip(&script.code.ir.code).filter(|(_, inst)| inst.op == ir::Op::Yield);
        for pc in yields.map(|(after, _)| after).chain([0]) {
            let is_here = if pc == 0 {
                self.bool(true)
            } else {
                self.compare_to(CmpOp::Eq, state, pc.into())
            };
            let split = self.branch(is_here);
            if self.merge(split.yes).is_ok() {
                for register in script.code.liveness().live_in(pc) {
                    let value = self.load(cell, register_access(register), Repr::Tagged);
                    self.assign(Some(register), value);
                }
                self.walk(pc);
            }
            let _ = self.merge(split.no);
        }
    }

    /// Builds the innermost scope from `start` until every path has returned or left.
    pub(super) fn walk(&mut self, start: Pc) {
        self.go_to(start);
        while let Some((pc, edges)) = self.scope().waiting.pop_first() {
            // A loop whose back edge was never reached has no more to it.
            self.scope().loops.retain(|open| open.end >= pc);
            self.scope().pc = pc;
            if self.merge(edges).is_ok() {
                let Err(Ended) = self.run(pc);
            }
        }
        (self.scope().loops, self.scope().peeling) = (Vec::new(), None);
    }

    fn run(&mut self, start: Pc) -> Built<std::convert::Infallible> {
        for pc in start.. {
            if self.scope().waiting.first_key_value().is_some_and(|(&next, _)| next <= pc) {
                return Err(self.go_to(pc));
            }
            self.scope().pc = pc;
            self.resume_position();
            if self.is_too_large() {
                break;
            }
            self.instruction()?;
        }
        Err(self.hand_back(self.pc()))
    }

    /// Attributes the nodes from here on to the innermost scope's instruction.
    pub(super) fn resume_position(&mut self) {
        let position = self.graph.positions.len() as u32;
        let scope = self.scope();
        scope.position = position;
        let here = Position { script: scope.script.address(), pc: scope.pc, caller: scope.caller };
        self.graph.positions.push(here);
    }

    /// Makes the current path wait at `target`.
    pub(super) fn go_to(&mut self, target: Pc) -> Ended {
        if self.scopes.len() == 1
            && !extent(&self.script().code.ir, self.request.entry).contains(&target)
        {
            return self.hand_back(target);
        }
        self.drop_dead_registers(target);
        let edge = self.set_aside();
        self.scope().waiting.entry(target).or_default().push(edge);
        Ended
    }

    pub(super) fn send_to(&mut self, edges: Vec<Edge>, target: Pc) {
        for edge in edges {
            self.take_up(edge);
            self.go_to(target);
        }
    }

    /// Leaves for the interpreter at `pc`, through no fault of the code.
    fn hand_back(&mut self, pc: Pc) -> Ended {
        let snapshot = self.snapshot_at(pc);
        let exit = self.exit_to(snapshot, Cause::Leave);
        self.end_with(End::Exit(exit))
    }

    pub(super) fn back_edge(&mut self, head: Pc) -> Ended {
        match self.scope().loops.last() {
            Some(open) if open.head == head => self.close_loop(),
            _ => self.go_to(head),
        }
    }

    /// `Return` and `Yield`.
    pub(super) fn give_back(&mut self) -> Ended {
        let result = self.arg(0);
        if self.scopes.len() > 1 {
            let base = self.scope().base;
            self.state.slots.truncate(base);
            let edge = self.set_aside_with(result);
            self.scope().returns.push(edge);
            return Ended;
        }
        if let Entry::Loop(_) = self.request.entry {
            return self.hand_back(self.pc());
        }
        let is_yield = self.inst().op == ir::Op::Yield;
        let is_finished = self.generator.is_some() && !is_yield;
        let result =
            if is_finished { self.tagged_constant(Value::DONE) } else { self.tagged(result) };
        if let Some(generator) = self.generator {
            let next = self.pc() + 1;
            let saved = if is_yield { self.changed_registers(generator, next) } else { Vec::new() };
            for (register, word) in saved {
                self.store_through(generator, generator, None, register_access(register), word);
            }
            let state = self.raw(if is_yield { next.into() } else { Generator::FINISHED } as usize);
            self.store_through(generator, generator, None, GENERATOR_STATE, state);
        }
        self.write_back(|_| true);
        self.end_with(End::Return(result))
    }

    /// The registers live at `pc` that the generator does not already hold, ready to be stored.
    fn changed_registers(&mut self, generator: V, pc: Pc) -> Vec<(Reg, V)> {
        let mut changed = Vec::new();
        for register in self.script().code.liveness().live_in(pc) {
            let value = self.state.slots[self.slot_of(register)].expect("a live register");
            let word = self.tagged(value);
            let origin = &self.graph[self.graph.root(word)];
            if origin.op != Op::Load(register_access(register)) || origin.inputs[0] != generator {
                changed.push((register, self.storable(value)));
            }
        }
        changed
    }
}
