//! Adding nodes: constants, folding, and numbering of values so that nothing pure is computed twice.

use ksjit_runtime::binding::{Binding, Subject};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::{Layout, ShapeId};
use ksjit_runtime::{Gc, Powers, Sym, Value};

use super::{Builder, Built};
use crate::jit::ssa::{
    B, Cause, Effects, Expected, FloatOp, IntOp, Interval, Known, Node, Op, Repr, Routine, V,
};

impl Builder<'_> {
    /// A node that is in no block yet.
    pub(super) fn create(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        self.graph.nodes.push(Node {
            op,
            inputs: inputs.into(),
            repr,
            known: Known::ANY,
            expected: Expected::AnySize,
            range: Interval::of(repr),
            block: self.block,
            exit: None,
            position: self.graph.positions.len().saturating_sub(1) as u32,
        });
        V(self.graph.nodes.len() as u32 - 1)
    }

    /// Appends a node, and drops whatever it makes false.
    pub(super) fn append(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        let value = self.create(op, repr, inputs);
        self.graph[self.block].nodes.push(value);
        let written = op.writes();
        if written != Effects::NONE {
            self.state.forget(written);
            self.state.written.iter_mut().for_each(|all| *all |= written);
            // Preparing a list twice is the same as once, so the interpreter may repeat it.
            if !matches!(op, Op::Prepare { .. }) {
                self.state.checkpoint = None;
            }
        }
        value
    }

    /// An equal node that is already at hand, or else a new one, which `finish` completes.
    fn number(&mut self, op: Op, repr: Repr, inputs: &[V], finish: impl FnOnce(&mut Self, V)) -> V {
        let key = (op, repr, inputs.into());
        let is_at_hand = |&&value: &&V| self.graph.dominates(self.graph[value].block, self.block);
        if let Some(&value) =
            self.numbered.get(&key).and_then(|all| all.iter().rev().find(is_at_hand))
        {
            return value;
        }
        let value = self.append(op, repr, inputs);
        finish(self, value);
        self.numbered.entry(key).or_default().push(value);
        value
    }

    pub(super) fn pure(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        self.number(op, repr, inputs, |_, _| {})
    }

    /// A pure node that is known to be of these types.
    pub(super) fn typed(&mut self, op: Op, repr: Repr, inputs: &[V], known: Known) -> V {
        self.number(op, repr, inputs, |this, value| this.graph[value].known = known)
    }

    /// A pure int that is known to be in this range.
    pub(super) fn ranged(&mut self, op: Op, repr: Repr, inputs: &[V], range: Interval) -> V {
        self.number(op, repr, inputs, |this, value| this.graph[value].range = range)
    }

    /// A pure node that exits if it fails.
    pub(super) fn fallible(&mut self, op: Op, repr: Repr, inputs: &[V], cause: Cause) -> V {
        self.number(op, repr, inputs, |this, value| this.graph[value].exit = Some(this.exit(cause)))
    }

    /// `value`, from here on known to meet `condition`.
    pub(super) fn guard(&mut self, value: V, condition: V, cause: Cause) -> Built {
        match self.graph.constant(condition) {
            Some(0) => Err(self.leave(cause)),
            Some(_) => Ok(value),
            None => {
                let Node { repr, op, .. } = self.graph[value];
                if op == Op::Virtual {
                    return self.require(condition, cause).map(|()| value);
                }
                let checked = self.fallible(Op::Guard, repr, &[value, condition], cause);
                Ok(self.inherit(checked, value))
            }
        }
    }

    /// A guard that nothing needs to stay below.
    pub(super) fn require(&mut self, condition: V, cause: Cause) -> Built<()> {
        let nothing = self.raw(0);
        self.guard(nothing, condition, cause).map(drop)
    }

    /// `value`, tied to the current block.
    pub(super) fn pin(&mut self, value: V) -> V {
        let Node { op, repr, .. } = self.graph[value];
        if op == Op::Virtual {
            return value;
        }
        let pinned = self.append(Op::Pin, repr, &[value]);
        self.inherit(pinned, value)
    }

    /// Gives `copy` all that holds for `original`.
    fn inherit(&mut self, copy: V, original: V) -> V {
        let Node { known, expected, range, .. } = self.graph[original];
        let node = &mut self.graph[copy];
        (node.known, node.expected, node.range) = (known, expected, range);
        copy
    }

    /// Calls a routine that cannot fail.
    pub(super) fn routine(&mut self, routine: Routine, repr: Repr, inputs: &[V]) -> V {
        debug_assert!(!routine.powers.include(Powers::THROW), "{} may fail", routine.name);
        self.unchecked_routine(routine, repr, inputs)
    }

    fn unchecked_routine(&mut self, routine: Routine, repr: Repr, inputs: &[V]) -> V {
        let op = Op::Routine(routine);
        if op.is_pure() { self.pure(op, repr, inputs) } else { self.append(op, repr, inputs) }
    }

    /// The value that a routine makes, which gives none if the interpreter must do the job.
    pub(super) fn made_by(&mut self, routine: Routine, inputs: &[V], known: Known) -> Built {
        let result = self.unchecked_routine(routine, Repr::Tagged, inputs);
        let is_made = self.compare_to(CmpOp::Ne, result, Value::EMPTY.bits());
        let checked = self.guard(result, is_made, Cause::Domain)?;
        self.graph[checked].known = known;
        Ok(checked)
    }

    /// Calls a routine with a side effect, which gives `failure` if it has changed nothing and the
    /// interpreter must try.
    pub(super) fn attempt(
        &mut self,
        routine: Routine,
        inputs: &[V],
        failure: u64,
        cause: Cause,
    ) -> Built {
        let checkpoint = self.state.checkpoint;
        let result = self.unchecked_routine(routine, Repr::Raw, inputs);
        self.state.checkpoint = checkpoint;
        let has_succeeded = self.compare_to(CmpOp::Ne, result, failure);
        let result = self.guard(result, has_succeeded, cause);
        self.state.checkpoint = None;
        result
    }

    pub(super) fn bits(&mut self, bits: u64, repr: Repr) -> V {
        let key = (Op::Const(bits), repr, Default::default());
        if let Some(known) = self.numbered.get(&key) {
            return known[0];
        }
        let value = self.create(key.0, repr, &[]);
        let number = if repr == Repr::Int { i128::from(bits as i64) } else { bits.into() };
        let node = &mut self.graph[value];
        (node.block, node.range) = (B(0), Interval::point(number));
        self.numbered.entry(key).or_default().push(value);
        value
    }

    pub(super) fn int(&mut self, n: i64) -> V {
        self.bits(n as u64, Repr::Int)
    }

    pub(super) fn float(&mut self, x: f64) -> V {
        self.bits(Value::float(x).bits(), Repr::Float)
    }

    pub(super) fn bool(&mut self, truth: bool) -> V {
        self.bits(truth.into(), Repr::Bool)
    }

    pub(super) fn raw(&mut self, word: usize) -> V {
        self.bits(word as u64, Repr::Raw)
    }

    pub(super) fn vm_address(&mut self) -> V {
        self.raw(self.addresses.vm)
    }

    /// A constant as a whole value.
    pub(super) fn tagged_constant(&mut self, constant: Value) -> V {
        let value = self.bits(constant.bits(), Repr::Tagged);
        if self.graph[value].known == Known::ANY {
            self.graph[value].known = Known::of(constant);
            self.needs.values.push(constant);
        }
        value
    }

    /// A constant in its simplest form.
    pub(super) fn constant(&mut self, constant: Value) -> V {
        match (constant.as_fixed(), constant.as_float(), constant.as_bool()) {
            (Some(n), ..) if i64::try_from(n).is_ok() => self.int(n as i64),
            (Some(n), ..) if u64::try_from(n).is_ok() => self.bits(n as u64, Repr::UInt),
            (_, Some(x), _) => self.float(x),
            (.., Some(truth)) => self.bool(truth),
            _ => self.tagged_constant(constant),
        }
    }

    /// The value of a constant node.
    pub(super) fn value_of(&mut self, value: V) -> Option<Value> {
        let value = self.simplest(value);
        let bits = self.graph.constant(value)?;
        match self.graph[value].repr {
            Repr::Int | Repr::UInt => Some(self.vm.int128(self.graph[value].range.low)),
            Repr::Bool => Some(Value::bool(bits != 0)),
            // SAFETY: such a constant is made from a value, which `Needs` keeps alive.
            Repr::Tagged | Repr::Float => Some(unsafe { Value::from_bits(bits) }),
            // SAFETY: likewise.
            Repr::Cell => Some(unsafe { Value::from_bits(bits | Value::POINTER_TAG) }),
            Repr::Raw | Repr::Nothing => None,
        }
    }

    /// The value of a constant int of up to 128 bits.
    pub(super) fn int_of(&mut self, value: V) -> Option<i128> {
        self.value_of(value)?.as_fixed()
    }

    /// The value of a binding that the code may take for a constant.
    pub(super) fn rely_on(&mut self, binding: Gc<Binding>) -> Option<Value> {
        (!binding.is_variable()).then(|| {
            self.needs.constants.push(binding);
            binding.get()
        })
    }

    /// What the type of a shape has under `name`, which may be empty, if the code may rely on that.
    pub(super) fn rely_on_lookup(&mut self, shape: ShapeId, name: Sym) -> Option<Value> {
        let binding = self.vm.type_binding(self.vm.shape(shape).ty, name);
        self.rely_on(binding)
    }

    /// Whether the code may rely on an object of this shape keeping it.
    pub(super) fn rely_on_shape(&mut self, id: ShapeId) -> bool {
        let shape = self.vm.shape(id);
        if shape.stable && shape.layout == Layout::Fields {
            self.needs.subjects.push(Subject::Shape(id));
        }
        shape.stable
    }

    /// An operation that wraps, unless its operands' ranges show that it cannot.
    pub(super) fn int_op(&mut self, op: IntOp, repr: Repr, a: V, b: V) -> V {
        let (x, y) = (self.graph[a].range, self.graph[b].range);
        let exact = Interval::apply(op, x, y);
        let are_constant = self.graph.constant(a).zip(self.graph.constant(b));
        let folded = are_constant.and_then(|(p, q)| match op {
            IntOp::And => Some(p & q),
            IntOp::Or => Some(p | q),
            IntOp::Xor => Some(p ^ q),
            IntOp::Mod | IntOp::Remainder => x.low.checked_rem_euclid(y.low).map(|n| n as u64),
            _ => (exact.low == exact.high && exact.within(Interval::of(repr)))
                .then_some(exact.low as u64),
        });
        if op == IntOp::Mul
            && folded.is_none()
            && let Some(power) =
                self.graph.constant(b).filter(|it| it.is_power_of_two() && y.low > 0)
        {
            let count = self.int(power.trailing_zeros().into());
            return self.int_op(IntOp::Shl, repr, a, count);
        }
        let keeps_left =
            matches!(op, IntOp::Add | IntOp::Sub | IntOp::Shl | IntOp::Shr | IntOp::Or);
        match folded {
            Some(bits) => self.bits(bits, repr),
            None if keeps_left
                && self.graph.constant(b) == Some(0)
                && self.graph[a].repr == repr =>
            {
                a
            }
            None => self.ranged(Op::Int(op), repr, &[a, b], exact.wrapped(repr)),
        }
    }

    /// An operation on an int and a constant, whose result is known to fit.
    pub(super) fn int_by(&mut self, op: IntOp, a: V, n: i64) -> V {
        let n = self.int(n);
        self.int_op(op, Repr::Int, a, n)
    }

    pub(super) fn float_op(&mut self, op: FloatOp, inputs: &[V]) -> V {
        let operand = |nth: usize| Some(f64::from_bits(self.graph.constant(*inputs.get(nth)?)?));
        match (op, operand(0), operand(1)) {
            (FloatOp::Add, Some(a), Some(b)) => self.float(a + b),
            (FloatOp::Sub, Some(a), Some(b)) => self.float(a - b),
            (FloatOp::Mul, Some(a), Some(b)) => self.float(a * b),
            (FloatOp::Div, Some(a), Some(b)) => self.float(a / b),
            (FloatOp::Neg, Some(a), _) => self.float(-a),
            // A constant can be a memory operand only on the right.
            (FloatOp::Add | FloatOp::Mul, Some(_), None) => {
                self.float_op(op, &[inputs[1], inputs[0]])
            }
            (FloatOp::Mul, _, Some(2.0)) => self.float_op(FloatOp::Add, &[inputs[0], inputs[0]]),
            // Dividing by a power of two is exactly multiplying by its reciprocal.
            (FloatOp::Div, _, Some(b))
                if b.to_bits() << 12 == 0 && b.is_normal() && b.recip().is_normal() =>
            {
                let reciprocal = self.float(b.recip());
                self.pure(Op::Float(FloatOp::Mul), Repr::Float, &[inputs[0], reciprocal])
            }
            _ => self.pure(Op::Float(op), Repr::Float, inputs),
        }
    }

    /// A comparison of two nodes of the same representation.
    pub(super) fn compare(&mut self, op: CmpOp, a: V, b: V) -> V {
        debug_assert_eq!(self.graph[a].repr, self.graph[b].repr);
        let outcome = match (self.graph[a].repr, self.graph.constant(a), self.graph.constant(b)) {
            (Repr::Float, Some(x), Some(y)) => Some(op.test(f64::from_bits(x), f64::from_bits(y))),
            (Repr::Float, ..) => None,
            _ if self.graph.root(a) == self.graph.root(b) => Some(op.test(0, 0)),
            _ => Interval::decide(op, self.graph[a].range, self.graph[b].range),
        };
        match outcome {
            Some(outcome) => self.bool(outcome),
            None => self.pure(Op::Compare(op), Repr::Bool, &[a, b]),
        }
    }

    /// A comparison with a constant of the same representation.
    pub(super) fn compare_to(&mut self, op: CmpOp, a: V, bits: u64) -> V {
        let constant = self.bits(bits, self.graph[a].repr);
        self.compare(op, a, constant)
    }

    pub(super) fn not(&mut self, condition: V) -> V {
        let node = &self.graph[condition];
        match (node.op, &node.inputs[..]) {
            (Op::Const(bits), _) => self.bool(bits == 0),
            (Op::Not, &[inner]) => inner,
            (Op::Compare(op), &[a, b]) if self.graph[a].repr != Repr::Float => {
                self.compare(op.negated(), a, b)
            }
            _ => self.pure(Op::Not, Repr::Bool, &[condition]),
        }
    }

    /// `a` and `b` have the same representation.
    pub(super) fn select(&mut self, condition: V, a: V, b: V) -> V {
        match self.graph.constant(condition) {
            _ if a == b => a,
            Some(bits) => {
                if bits != 0 {
                    a
                } else {
                    b
                }
            }
            None => {
                let (x, y) = (&self.graph[a], &self.graph[b]);
                let (known, expected) = (x.known.or(y.known), x.size().or(y.size()));
                let (repr, range) = (x.repr, x.range.union(y.range));
                let chosen = self.ranged(Op::Select, repr, &[condition, a, b], range);
                (self.graph[chosen].known, self.graph[chosen].expected) = (known, expected);
                chosen
            }
        }
    }
}
