//! Collects one function's instructions, and follows the flow of control as they arrive.
//!
//! Jumps name labels, which [`super::layout`] turns into positions at the end. Because every jump
//! but a loop's goes forward, all the ways into a label are known by the time it is placed. That
//! lets the builder keep the set of definitely assigned variables up to date in a single pass, and
//! it agrees with the emitted code by construction.

use foldhash::HashMap;
use ksjit_runtime::source::Span;
use num_bigint::BigInt;

use super::assigned::{Assigned, Snapshot};
use super::layout::{self, Draft};
use crate::ir::infer::infer;
use crate::ir::sole;
use crate::ir::{Constant, Function, Inst, Name, Op, Operand, Reg, StaticType, Test};

/// A place in the code, which jumps may name before it exists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(pub u32);

/// Where exceptions go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Catcher {
    pub target: Label,
    pub exception: Reg,
}

/// What makes two constants the same entry. Floats go by their bits, to keep `0.0` from `-0.0`.
#[derive(PartialEq, Eq, Hash)]
enum ConstantKey {
    Unbound,
    None,
    Bool(bool),
    Int(BigInt),
    Float(u64),
    Str(String),
}

pub struct Builder {
    /// Everything but the code and the handlers, which `finish` adds.
    pub function: Function,
    /// The lowest free register. Temporaries are freed by setting it back.
    pub top: Reg,
    /// What protects the instructions now being emitted.
    pub catcher: Option<Catcher>,
    pub assigned: Assigned,
    drafts: Vec<Draft>,
    positions: Vec<usize>,
    /// For each label, what is assigned on every jump to it so far.
    arrivals: Vec<Option<Snapshot>>,
    reachable: bool,
    constants: HashMap<ConstantKey, u32>,
    names: HashMap<String, Name>,
}

impl Builder {
    pub fn new(function: Function) -> Builder {
        Builder {
            function,
            top: 0,
            catcher: None,
            assigned: Assigned::default(),
            drafts: Vec::new(),
            positions: Vec::new(),
            arrivals: Vec::new(),
            reachable: true,
            constants: HashMap::default(),
            names: HashMap::default(),
        }
    }

    pub fn finish(mut self) -> Function {
        (self.function.code, self.function.handlers) =
            layout::lay_out(self.drafts, &self.positions);
        sole::rewrite(&mut self.function);
        infer(&mut self.function);
        self.function
    }

    pub fn temporary(&mut self) -> Reg {
        self.top += 1;
        self.function.registers = self.function.registers.max(self.top);
        self.top - 1
    }

    pub fn constant(&mut self, constant: Constant) -> Operand {
        let key = match &constant {
            Constant::Unbound => Some(ConstantKey::Unbound),
            Constant::None => Some(ConstantKey::None),
            Constant::Bool(value) => Some(ConstantKey::Bool(*value)),
            Constant::Int(value) => Some(ConstantKey::Int(value.clone())),
            Constant::Float(value) => Some(ConstantKey::Float(value.to_bits())),
            Constant::Str(text) => Some(ConstantKey::Str(text.clone())),
            _ => None,
        };
        let next = self.function.constants.len() as u32;
        let index = key.map_or(next, |key| *self.constants.entry(key).or_insert(next));
        if index == next {
            self.function.constants.push(constant);
        }
        Operand::Const(index)
    }

    pub fn none(&mut self) -> Operand {
        self.constant(Constant::None)
    }

    pub fn text(&mut self, text: &str) -> Operand {
        self.constant(Constant::Str(text.to_owned()))
    }

    pub fn name(&mut self, text: &str) -> Name {
        if let Some(&name) = self.names.get(text) {
            return name;
        }
        let name = self.function.names.len() as Name;
        self.function.names.push(text.to_owned());
        self.names.insert(text.to_owned(), name);
        name
    }

    /// Emits an operation that has no result.
    pub fn effect(&mut self, op: Op, args: &[Operand], span: Span) {
        self.push(op, None, None, args, span);
    }

    /// Emits an operation that has one result.
    pub fn compute(&mut self, dst: Reg, op: Op, args: &[Operand], span: Span) {
        self.push(op, Some(dst), None, args, span);
    }

    /// Emits an operation whose result goes to a new temporary.
    pub fn produce(&mut self, op: Op, args: &[Operand], span: Span) -> Operand {
        let dst = self.temporary();
        self.compute(dst, op, args, span);
        Operand::Reg(dst)
    }

    /// Emits an operation that has two results.
    pub fn compute_pair(&mut self, dst: Reg, aux: Reg, op: Op, args: &[Operand], span: Span) {
        self.push(op, Some(dst), Some(aux), args, span);
    }

    pub fn copy(&mut self, dst: Reg, value: Operand, span: Span) {
        if value != Operand::Reg(dst) {
            self.compute(dst, Op::Move, &[value], span);
        }
    }

    pub fn load(&mut self, dst: Reg, constant: Constant, span: Span) {
        let value = self.constant(constant);
        self.copy(dst, value, span);
    }

    /// The index of the next instruction, for [`Builder::amend`].
    pub fn position(&self) -> usize {
        self.drafts.len()
    }

    /// Replaces the operation of an instruction that has been emitted.
    pub fn amend(&mut self, position: usize, op: Op) {
        self.drafts[position].inst.op = op;
    }

    /// Whether control can get to the next instruction.
    pub fn is_reachable(&self) -> bool {
        self.reachable
    }

    pub fn label(&mut self) -> Label {
        self.positions.push(usize::MAX);
        self.arrivals.push(None);
        Label(self.positions.len() as u32 - 1)
    }

    /// Puts `label` at the next instruction.
    pub fn place(&mut self, label: Label) {
        self.positions[label.0 as usize] = self.drafts.len();
        if self.arrivals[label.0 as usize].is_some() {
            self.arrive(label);
        }
        if let Some(snapshot) = self.arrivals[label.0 as usize] {
            self.assigned.restore(snapshot);
            self.reachable = true;
        }
    }

    pub fn jump(&mut self, target: Label, span: Span) {
        self.effect(Op::Jump(target.0), &[], span);
    }

    pub fn branch(&mut self, test: Test, args: &[Operand], when: bool, to: Label, span: Span) {
        self.effect(Op::Branch { test, when, target: to.0 }, args, span);
    }

    /// Sends exceptions to a new label, until `catcher` is set back. Any instruction may throw, so
    /// the handler can count only on what is assigned now.
    pub fn protect(&mut self, exception: Reg) -> Label {
        let target = self.label();
        self.arrive(target);
        self.catcher = Some(Catcher { target, exception });
        target
    }

    fn arrive(&mut self, label: Label) {
        if self.reachable {
            let arrival = &mut self.arrivals[label.0 as usize];
            *arrival = Some(match *arrival {
                Some(earlier) => self.assigned.intersect(earlier),
                None => self.assigned.snapshot(),
            });
        }
    }

    fn push(&mut self, op: Op, dst: Option<Reg>, aux: Option<Reg>, args: &[Operand], span: Span) {
        if let Some(target) = op.jump_target() {
            self.arrive(Label(target));
        }
        self.reachable &= op.falls_through();
        let inst = Inst { op, dst, aux, args: args.into(), ty: StaticType::Any, span };
        self.drafts.push(Draft { inst, catcher: self.catcher });
    }
}
