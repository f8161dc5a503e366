//! The graph emitter: adds nodes, folds constants, and numbers values so that nothing pure is computed
//! twice. It knows the graph alone, and nothing of scripts, feedback or the heap.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;
use ksjit_runtime::Value;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use smallvec::SmallVec;

use super::{
    B, End, Expected, FloatOp, Graph, Inputs, IntOp, Interval, Known, Node, Op, Repr, Snapshot, V,
};

/// Code with more nodes, or more values in snapshots, stays in the interpreter.
const MAX_NODES: usize = 40_000;
const MAX_SNAPSHOT_VALUES: usize = 250_000;

/// The path being built has ended.
pub struct Ended;

pub struct Emitter {
    pub graph: Graph,
    /// Where nodes are added.
    pub block: B,
    /// That of new nodes, if it is not the graph's latest.
    pub position: Option<u32>,
    numbered: HashMap<(Op, Repr, Inputs), SmallVec<[V; 1]>>,
    snapshot_values: usize,
}

impl Index<V> for Emitter {
    type Output = Node;

    fn index(&self, value: V) -> &Node {
        &self.graph[value]
    }
}

impl IndexMut<V> for Emitter {
    fn index_mut(&mut self, value: V) -> &mut Node {
        &mut self.graph[value]
    }
}

impl Emitter {
    pub fn new(graph: Graph) -> Emitter {
        Emitter {
            graph,
            block: B(0),
            position: None,
            numbered: HashMap::default(),
            snapshot_values: 0,
        }
    }

    /// Lets a pass add to a finished graph, at the end of `block`.
    pub fn within<R>(
        graph: &mut Graph,
        block: B,
        position: u32,
        add: impl FnOnce(&mut Emitter) -> R,
    ) -> R {
        let mut emit =
            Emitter { block, position: Some(position), ..Emitter::new(std::mem::take(graph)) };
        let result = add(&mut emit);
        *graph = emit.graph;
        result
    }

    pub fn is_over_budget(&self) -> bool {
        self.graph.nodes.len() > MAX_NODES || self.snapshot_values > MAX_SNAPSHOT_VALUES
    }

    pub fn root(&self, value: V) -> V {
        self.graph.root(value)
    }

    pub fn constant(&self, value: V) -> Option<u64> {
        self.graph.constant(value)
    }

    /// Says that the current block is rarely run.
    pub fn mark_cold(&mut self) {
        self.graph[self.block].is_cold = true;
    }

    pub fn add_snapshot(&mut self, snapshot: Snapshot<V>) -> u32 {
        self.snapshot_values += snapshot.values().count();
        self.graph.snapshots.push(snapshot);
        self.graph.snapshots.len() as u32 - 1
    }

    /// A node that is in no block yet.
    pub fn create(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        self.graph.nodes.push(Node {
            op,
            inputs: inputs.into(),
            repr,
            known: Known::ANY,
            link: None,
            expected: Expected::AnySize,
            range: Interval::of(repr),
            block: self.block,
            exit: None,
            position: self.position.unwrap_or(self.graph.positions.len().saturating_sub(1) as u32),
        });
        V(self.graph.nodes.len() as u32 - 1)
    }

    /// Adds a node to the current block. One that writes to the heap goes through `memory::effect`.
    pub fn append(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        let value = self.create(op, repr, inputs);
        self.graph[self.block].nodes.push(value);
        value
    }

    /// An equal node that is already at hand.
    pub fn find(&self, op: Op, repr: Repr, inputs: &[V]) -> Option<V> {
        let equal = self.numbered.get(&(op, repr, inputs.into()))?;
        equal.iter().rev().copied().find(|&it| self.graph.dominates(self[it].block, self.block))
    }

    /// The same, or else a new one, which `finish` completes.
    pub fn number(
        &mut self,
        op: Op,
        repr: Repr,
        inputs: &[V],
        finish: impl FnOnce(&mut Node),
    ) -> V {
        self.find(op, repr, inputs).unwrap_or_else(|| {
            let value = self.append(op, repr, inputs);
            finish(&mut self[value]);
            self.numbered.entry((op, repr, inputs.into())).or_default().push(value);
            value
        })
    }

    pub fn pure(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        self.number(op, repr, inputs, |_| {})
    }

    /// A pure node that is known to be of these types.
    pub fn typed(&mut self, op: Op, repr: Repr, inputs: &[V], known: Known) -> V {
        self.number(op, repr, inputs, |node| node.known = known)
    }

    /// A pure int that is known to be in this range.
    pub fn ranged(&mut self, op: Op, repr: Repr, inputs: &[V], range: Interval) -> V {
        self.number(op, repr, inputs, |node| node.range = range)
    }

    /// `value`, tied to the current block.
    pub fn pin(&mut self, value: V) -> V {
        let Node { op, repr, .. } = self[value];
        if op == Op::Virtual {
            return value;
        }
        let pinned = self.append(Op::Pin, repr, &[value]);
        self.inherit(pinned, value)
    }

    /// Gives `copy` all that holds for `original`.
    pub fn inherit(&mut self, copy: V, original: V) -> V {
        let Node { known, expected, range, .. } = self[original];
        let node = &mut self[copy];
        (node.known, node.expected, node.range) = (known, expected, range);
        copy
    }

    pub fn bits(&mut self, bits: u64, repr: Repr) -> V {
        let key = (Op::Const(bits), repr, Default::default());
        if let Some(known) = self.numbered.get(&key) {
            return known[0];
        }
        let value = self.create(key.0, repr, &[]);
        let number = if repr == Repr::Int { i128::from(bits as i64) } else { bits.into() };
        let node = &mut self[value];
        (node.block, node.range) = (B(0), Interval::point(number));
        self.numbered.entry(key).or_default().push(value);
        value
    }

    pub fn int(&mut self, n: i64) -> V {
        self.bits(n as u64, Repr::Int)
    }

    pub fn float(&mut self, x: f64) -> V {
        self.bits(Value::float(x).bits(), Repr::Float)
    }

    pub fn bool(&mut self, truth: bool) -> V {
        self.bits(truth.into(), Repr::Bool)
    }

    pub fn raw(&mut self, word: usize) -> V {
        self.bits(word as u64, Repr::Raw)
    }

    /// An operation that wraps, unless its operands' ranges show that it cannot.
    pub fn int_op(&mut self, op: IntOp, repr: Repr, a: V, b: V) -> V {
        let (x, y) = (self[a].range, self[b].range);
        let exact = Interval::apply(op, x, y);
        let are_constant = self.constant(a).zip(self.constant(b));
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
            && let Some(power) = self.constant(b).filter(|it| it.is_power_of_two() && y.low > 0)
        {
            let count = self.int(power.trailing_zeros().into());
            return self.int_op(IntOp::Shl, repr, a, count);
        }
        let keeps_left =
            matches!(op, IntOp::Add | IntOp::Sub | IntOp::Shl | IntOp::Shr | IntOp::Or);
        match folded {
            Some(bits) => self.bits(bits, repr),
            None if keeps_left && self.constant(b) == Some(0) && self[a].repr == repr => a,
            None => self.ranged(Op::Int(op), repr, &[a, b], exact.wrapped(repr)),
        }
    }

    /// An operation on an int and a constant, whose result is known to fit.
    pub fn int_by(&mut self, op: IntOp, a: V, n: i64) -> V {
        let n = self.int(n);
        self.int_op(op, Repr::Int, a, n)
    }

    pub fn float_op(&mut self, op: FloatOp, inputs: &[V]) -> V {
        let operand = |nth: usize| Some(f64::from_bits(self.constant(*inputs.get(nth)?)?));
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
    pub fn compare(&mut self, op: CmpOp, a: V, b: V) -> V {
        debug_assert_eq!(self[a].repr, self[b].repr);
        let outcome = match (self[a].repr, self.constant(a), self.constant(b)) {
            (Repr::Float, Some(x), Some(y)) => Some(op.test(f64::from_bits(x), f64::from_bits(y))),
            (Repr::Float, ..) => None,
            _ if self.root(a) == self.root(b) => Some(op.test(0, 0)),
            _ => Interval::decide(op, self[a].range, self[b].range),
        };
        match outcome {
            Some(outcome) => self.bool(outcome),
            None => self.pure(Op::Compare(op), Repr::Bool, &[a, b]),
        }
    }

    /// A comparison with a constant of the same representation.
    pub fn compare_to(&mut self, op: CmpOp, a: V, bits: u64) -> V {
        let constant = self.bits(bits, self[a].repr);
        self.compare(op, a, constant)
    }

    pub fn not(&mut self, condition: V) -> V {
        let node = &self[condition];
        match (node.op, &node.inputs[..]) {
            (Op::Const(bits), _) => self.bool(bits == 0),
            (Op::Not, &[inner]) => inner,
            (Op::Compare(op), &[a, b]) if self[a].repr != Repr::Float => {
                self.compare(op.negated(), a, b)
            }
            _ => self.pure(Op::Not, Repr::Bool, &[condition]),
        }
    }

    /// `a` and `b` have the same representation.
    pub fn select(&mut self, condition: V, a: V, b: V) -> V {
        match self.constant(condition) {
            _ if a == b => a,
            Some(bits) => {
                if bits != 0 {
                    a
                } else {
                    b
                }
            }
            None => {
                let (x, y) = (&self[a], &self[b]);
                let (known, expected) = (x.known.or(y.known), x.size().or(y.size()));
                let (repr, range) = (x.repr, x.range.union(y.range));
                let chosen = self.ranged(Op::Select, repr, &[condition, a, b], range);
                (self[chosen].known, self[chosen].expected) = (known, expected);
                chosen
            }
        }
    }

    /// The same 64 bits as another kind of int.
    pub fn cast_int(&mut self, int: V, repr: Repr) -> V {
        let node = &self[int];
        let (range, expected) = (node.range.wrapped(repr), node.expected);
        match (node.op, node.inputs.first()) {
            _ if node.repr == repr => int,
            (Op::Const(bits), _) => self.bits(bits, repr),
            (Op::Cast, Some(&original)) if self[original].repr == repr => original,
            _ => {
                let cast = self.ranged(Op::Cast, repr, &[int], range);
                self[cast].expected = expected;
                cast
            }
        }
    }

    pub fn add_phi(&mut self, block: B, repr: Repr, inputs: &[V]) -> V {
        let phi = self.create(Op::Phi, repr, inputs);
        self[phi].block = block;
        self.graph[block].phis.push(phi);
        phi
    }

    pub fn in_bounds(&mut self, index: V, length: V) -> V {
        let (at, count) = (self[index].range, self[length].range);
        match (at.low >= 0 && at.high < count.low, at.high < 0 || at.low >= count.high) {
            (true, _) => self.bool(true),
            (_, true) => self.bool(false),
            _ => self.pure(Op::InBounds, Repr::Bool, &[index, length]),
        }
    }

    pub fn is_among(&mut self, shape: V, shapes: &[ShapeId]) -> V {
        let first = shapes.iter().map(|it| it.0).min().unwrap_or(0);
        if shapes.len() > 2 && shapes.iter().all(|it| it.0 - first < 63) {
            // One bit for each shape; any further one is clamped to a bit that is clear.
            let mask = shapes.iter().fold(0, |mask, it| mask | 1 << (it.0 - first));
            let [mask, first, last, one] = [mask, first as usize, 63, 1].map(|word| self.raw(word));
            let distance = self.int_op(IntOp::Sub, Repr::Raw, shape, first);
            let distance = self.int_op(IntOp::Min, Repr::Raw, distance, last);
            let shifted = self.int_op(IntOp::Shr, Repr::Raw, mask, distance);
            let bit = self.int_op(IntOp::And, Repr::Raw, shifted, one);
            return self.compare_to(CmpOp::Ne, bit, 0);
        }
        let tests: Vec<V> =
            shapes.iter().map(|it| self.compare_to(CmpOp::Eq, shape, it.0.into())).collect();
        let any = tests.into_iter().reduce(|a, b| self.int_op(IntOp::Or, Repr::Bool, a, b));
        any.unwrap_or_else(|| self.bool(false))
    }

    pub fn end_with(&mut self, end: End) -> Ended {
        self.graph[self.block].end = end;
        Ended
    }
}
