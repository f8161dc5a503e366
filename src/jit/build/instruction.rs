//! One instruction at a time: the choice between a fast path and the general one.
//!
//! A fast path gives `Some` result, or `None` if the feedback does not suit it. The general path
//! calls the interpreter's own `execute`, so every operation compiles.

use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Sym, Table, Value, layout};

use super::flow::Outcome;
use super::guard::Likely;
use super::memory::MAX_WORDS;
use super::{Builder, Built};
use crate::interp::feedback::{Site, Types};
use crate::ir::{Name, Op as Ir, StaticType, Test};
use crate::jit::routines;
use crate::jit::ssa::{Access, After, Cause, Effects, Known, Repr, Tag, V};

const CONTENT: Access = Access::word(layout::VARIABLE_CONTENT, Effects::VARIABLE);

impl Builder<'_> {
    pub(super) fn instruction(&mut self) -> Built<()> {
        let inst = self.inst();
        match inst.op {
            Ir::Jump(target) => return Err(self.go_to(target)),
            Ir::LoopHead { end } => return self.open_loop(end),
            Ir::Loop { head } => return Err(self.back_edge(head)),
            Ir::Return | Ir::Yield => return Err(self.give_back()),
            _ => self.ensure_checkpoint()?,
        }
        let result = match self.plain_operation()? {
            Some(result) => result,
            None if !self.site().has(Site::EXECUTED) => return Err(self.leave(Cause::Unreached)),
            None => match inst.op {
                Ir::IterNext { done } => return self.iterate(done),
                Ir::Branch { test, when, target } => return self.branch_on(test, when, target),
                _ => {
                    let fast =
                        if self.may_speculate() { self.speculative_operation()? } else { None };
                    fast.map_or_else(|| self.general(), Ok)?
                }
            },
        };
        self.assign(inst.dst, result);
        if inst.op.falls_through() { Ok(()) } else { Err(self.leave(Cause::Call)) }
    }

    /// Whether guesses about this instruction are still worth making.
    pub(super) fn may_speculate(&self) -> bool {
        self.site().failures.get() < if self.site().has(Site::THREW) { 1 } else { 2 }
    }

    /// Whether even guesses that the feedback says nothing about are.
    pub(super) fn may_be_bold(&self) -> bool {
        self.site().failures.get() == 0
    }

    pub(super) fn sym(&self, name: Name) -> Sym {
        self.script().code.names[name as usize]
    }

    pub(super) fn none(&mut self) -> V {
        self.tagged_constant(Value::NONE)
    }

    /// The operations that need no feedback.
    fn plain_operation(&mut self) -> Built<Option<V>> {
        let args = self.args();
        let fits = args.len() <= MAX_WORDS - 3;
        Ok(Some(match self.inst().op {
            Ir::Move => args[0],
            Ir::Callee => self.callee(),
            Ir::GetCapture(index) => {
                let (callee, nth) =
                    (self.callee(), self.script().proto.defaults.len() + index as usize);
                let function = self.unbox(callee, Tag::Cell);
                self.closed_over(function, nth)
            }
            Ir::NewCell => self.new_object(
                ShapeId::INTERNAL,
                Kind::Variable,
                layout::VARIABLE_SIZE.into(),
                &args,
            ),
            Ir::GetCell => {
                let cell = self.unbox(args[0], Tag::Cell);
                self.load(cell, CONTENT, Repr::Tagged)
            }
            Ir::SetCell => {
                let cell = self.unbox(args[0], Tag::Cell);
                self.store(cell, CONTENT, args[1]);
                args[1]
            }
            Ir::NewTuple if fits => self.new_tuple(&args),
            Ir::NewList if fits => self.new_list(&args),
            op @ (Ir::NewDict | Ir::NewSet) if args.is_empty() => {
                let (core, kind) = if op == Ir::NewDict {
                    (Core::Dict, Kind::Dict)
                } else {
                    (Core::Set, Kind::Set)
                };
                let table = self.new_object(core.shape(), kind, size_of::<Table>(), &[]);
                self.allocate(table)
            }
            Ir::NewSlice => {
                self.new_object(Core::Slice.shape(), Kind::Slice, layout::SLICE_SIZE.into(), &args)
            }
            Ir::Closure(index) if fits => {
                let child = self.script().code.children[index as usize];
                let fixed = [self.raw(&raw const child.proto as usize), self.raw(0)];
                let bytes = layout::FUNCTION_CLOSED_OVER as usize + args.len() * 8;
                self.new_object(
                    Core::Func.shape(),
                    Kind::Function,
                    bytes,
                    &[&fixed, &args[..]].concat(),
                )
            }
            Ir::SwapHandled => {
                let (address, access) =
                    (self.raw(self.addresses.handling), Access::word(0, Effects::VOLATILE));
                let (before, word) = (
                    self.load_through(address, address, None, access, Repr::Tagged),
                    self.tagged(args[0]),
                );
                self.store_unbarriered(address, access, word);
                before
            }
            _ => return Ok(None),
        }))
    }

    fn speculative_operation(&mut self) -> Built<Option<V>> {
        let args = self.args();
        let settled = |this: &mut Self, outcome: Option<Outcome>| {
            outcome.map(|it| this.settle(it)).transpose()
        };
        match (self.inst().op, &args[..]) {
            (Ir::GetGlobal { name, optional }, _) => self.get_global(name, optional).map(Some),
            (Ir::SetGlobal(name), &[value]) => Ok(self.set_global(name, value)),
            (Ir::CheckBound(_), &[value]) => self.expect_bound(value).map(|()| Some(value)),
            (Ir::Binary(op), &[a, b]) => self.binary(op, a, b),
            (Ir::Unary(op), &[a]) => self.unary(op, a),
            (Ir::Compare(op), &[a, b]) => match self.comparison(op, a, b)? {
                None if self.likely_result() == Likely::BOOL => {
                    self.overloaded_comparison(op, a, b)
                }
                None => self.overloaded(op.into(), a, b),
                outcome => settled(self, outcome),
            },
            (Ir::Not, &[a]) => {
                let outcome = self.truth(a, self.likely(a, 0))?;
                Ok(settled(self, outcome)?.map(|truth| self.not(truth)))
            }
            (Ir::Identical, &[a, b]) => self.identical(a, b).map(Some),
            (Ir::Contains, &[item, container]) => self.contains(item, container),
            (Ir::GetAttr(name), &[object]) => self.get_attribute(object, self.sym(name), false),
            (Ir::GetMethod(name), &[object]) => self.get_attribute(object, self.sym(name), true),
            (Ir::SetAttr(name), &[object, value]) => {
                self.set_attribute(object, self.sym(name), value)
            }
            (Ir::GetElem, _) => self.get_element(&args),
            (Ir::SetElem, _) => self.set_element(&args),
            (Ir::Call, [callee, args @ ..]) => self.call(*callee, args),
            (Ir::CallMethod, [callee, receiver, args @ ..]) => {
                self.call_method(*callee, *receiver, args)
            }
            (Ir::ListPush, &[list, item]) => self.push(list, item, self.likely(item, 1)).map(Some),
            (Ir::SetAdd, &[set, item]) => self.add_to_set(set, item).map(Some),
            (Ir::Unpack { count, rest: None }, &[sequence]) => self.unpack(sequence, count),
            (Ir::MatchSequence { count, rest: None }, &[value]) => {
                self.match_sequence(value, count)
            }
            (Ir::Item(index), &[sequence]) => self.item(sequence, index),
            (Ir::IterStart, &[iterable]) => self.start_iteration(iterable),
            (Ir::Format, &[value, spec])
                if self.value_of(spec).is_some_and(|it| it.as_str() == Some("")) =>
            {
                self.text_of(value, 0)
            }
            (Ir::FitsHint, &[value, hint]) => self.instance_test(value, hint),
            (Ir::CheckHint { optional, .. }, &[value, hint]) => {
                self.check_hint(value, hint, optional)
            }
            _ => Ok(None),
        }
    }

    /// Has the runtime do the current instruction. Any second result is assigned here.
    pub(super) fn general(&mut self) -> Built {
        let args = self.args();
        let result = self.call_slowly("execute", routines::execute, &args, After::Execute)?;
        if self.inst().aux.is_some() {
            let (address, access) =
                (self.raw(self.addresses.second_result), Access::word(0, Effects::VOLATILE));
            let second = self.load_through(address, address, None, access, Repr::Tagged);
            self.assign(self.inst().aux, second);
        }
        if !routines::may_give_unbound(self.inst().op) {
            self.note_static_type(result);
            return Ok(result);
        }
        let (is_unbound, unbound) =
            (self.is_word(result, Value::DONE), self.tagged_constant(Value::EMPTY));
        Ok(self.select(is_unbound, unbound, result))
    }

    /// What inference knows of a result spares the instructions that use it a check.
    fn note_static_type(&mut self, result: V) {
        let types = match self.inst().ty {
            _ if self.inst().aux.is_some() => return,
            StaticType::Any => return,
            StaticType::None => Types::NONE,
            StaticType::Bool => Types::BOOL,
            StaticType::Int => Types::INT,
            StaticType::Float => Types::FLOAT,
            StaticType::Str => Types::STR,
            StaticType::List => Types::LIST,
            StaticType::Tuple => Types::TUPLE,
            StaticType::Dict => Types::DICT,
            StaticType::Set => Types::SET,
            StaticType::Func => Types::FUNCTION,
        };
        self.note(result, |fact| fact.known = Known::always(types));
    }

    fn branch_on(&mut self, test: Test, when: bool, target: u32) -> Built<()> {
        let args = self.args();
        let outcome = match test {
            Test::Bound => {
                let is_unbound = self.is_word(args[0], Value::EMPTY);
                Some(Outcome::Value(self.not(is_unbound)))
            }
            _ if !self.may_speculate() => None,
            Test::Truth => self.truth(args[0], self.likely(args[0], 0))?,
            Test::Identical => Some(Outcome::Value(self.identical(args[0], args[1])?)),
            Test::Compare(op) => match self.comparison(op, args[0], args[1])? {
                None => self.overloaded_comparison(op, args[0], args[1])?.map(Outcome::Value),
                outcome => outcome,
            },
        };
        let outcome = match outcome {
            Some(outcome) => outcome,
            None => {
                let answer = self.general()?;
                Outcome::Value(self.is_word(answer, Value::TRUE))
            }
        };
        let split = self.split(outcome);
        let split = if when { split } else { split.negated() };
        self.send_to(split.yes, target);
        self.merge(split.no)
    }

    pub(super) fn expect_bound(&mut self, value: V) -> Built<()> {
        let is_unbound = self.is_word(value, Value::EMPTY);
        let is_bound = self.not(is_unbound);
        self.require(is_bound, Cause::Unbound)
    }

    fn get_global(&mut self, name: Name, optional: bool) -> Built {
        let binding = self.vm.global(self.script().proto.module, self.sym(name));
        let value = self.read_binding(binding);
        if !optional && !self.rely_on_defined(binding) {
            self.expect_bound(value)?;
        }
        Ok(value)
    }

    fn set_global(&mut self, name: Name, value: V) -> Option<V> {
        let binding = self.vm.global(self.script().proto.module, self.sym(name));
        if self.value_of(value) == Some(Value::EMPTY) || !self.rely_on_defined(binding) {
            return None;
        }
        self.vm.make_variable(binding);
        self.needs.values.push(binding.value());
        self.note_assigned(binding.address());
        self.write_global(binding.address(), value);
        Some(value)
    }
}
