//! What makes a loop a counted one.
//!
//! Its *counter* is a phi that each turn moves by the same step. Any int that is a fixed amount plus
//! a multiple of the distance that the counter has gone has that multiple as its *slope*. A test of
//! an int whose slope is 1 or -1 against a fixed one, which the loop must pass to go on, is a *limit*:
//!
//! ```text
//! for j in range(1, n - 1), … row[j + 1] …     j and j + 1 have slope 1, and n - 1 slope 0
//!                                              the limits are j < n - 1 and InBounds(j + 1, len(row))
//! ```

use foldhash::HashMap;
use ksjit_runtime::layout;
use ksjit_runtime::operator::CmpOp;

use crate::jit::ssa::{B, Effects, End, Graph, IntOp, Loop, Op, Repr, V};

const MAX_NODES: usize = 200;
const MAX_SLOPE: i64 = 1 << 12;

#[derive(Clone, Copy)]
pub enum Bound {
    /// An index must be less than this length, and not negative.
    Length(V),
    Compared(CmpOp, V),
    Within(i64, i64),
}

#[derive(Clone, Copy)]
pub struct Limit {
    /// The condition, and what it is while the loop goes on.
    pub test: (V, bool),
    pub moving: V,
    pub bound: Bound,
    pub is_on_every_turn: bool,
}

/// The one item that each turn pushes to a list, which is the loop's only change to a length.
#[derive(Clone, Copy)]
pub struct Push {
    pub list: V,
    pub prepare: V,
    /// The length before the push.
    pub length: V,
}

pub struct Counted {
    pub it: Loop,
    pub entry: B,
    pub latch: B,
    pub blocks: Vec<B>,
    pub counter: V,
    /// What is added to the counter, or subtracted if the flag is set.
    pub step: (V, bool),
    /// 1 if the counter is to rise, and -1 if it is to fall.
    pub direction: i64,
    pub limits: Vec<Limit>,
    pub push: Option<Push>,
    /// By root, for what is made in the loop.
    slopes: HashMap<V, i64>,
}

impl Counted {
    /// `None` unless the loop is innermost, small, and free of calls, and has a limit.
    pub fn of(graph: &Graph, it: Loop) -> Option<Counted> {
        let [entry, latch] = graph[it.header].predecessors[..] else { return None };
        let blocks = graph.loop_body(it.header, latch);
        let nodes = || blocks.iter().flat_map(|&block| &graph[block].nodes);
        if graph[it.header].is_cold
            || graph.loops.iter().any(|inner| blocks[1..].contains(&inner.header))
            || nodes().count() > MAX_NODES
            || nodes().any(|&value| matches!(graph[value].op, Op::Call { .. }))
        {
            return None;
        }
        let with_counter = |&counter: &V| {
            let step = step_of(graph, counter, it.header)?;
            let direction = if (graph[step.0].range.high < 0) == step.1 { 1 } else { -1 };
            let (blocks, (limits, push, slopes)) = (blocks.clone(), Default::default());
            let mut counted = Counted {
                it,
                entry,
                latch,
                blocks,
                counter,
                step,
                direction,
                limits,
                push,
                slopes,
            };
            counted.push = counted.find_push(graph).filter(|_| counted.has_unit_step(graph));
            counted.find_slopes(graph);
            counted.limits = counted.find_limits(graph);
            counted.limits.iter().any(|it| it.is_on_every_turn).then_some(counted)
        };
        graph[it.header].phis.iter().filter_map(with_counter).max_by_key(|it| it.limits.len())
    }

    pub fn nodes<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = V> + 'a {
        self.blocks.iter().flat_map(|&block| &graph[block].nodes).copied()
    }

    pub fn contains(&self, block: B) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    pub fn is_fixed(&self, graph: &Graph, value: V) -> bool {
        graph.is_before(value, self.it.header)
    }

    pub fn has_unit_step(&self, graph: &Graph) -> bool {
        constant(graph, self.step.0).is_some_and(|step| step.unsigned_abs() == 1)
    }

    pub fn slope(&self, graph: &Graph, value: V) -> Option<i64> {
        let root = graph.root(value);
        match graph[value].repr {
            Repr::Int if self.is_fixed(graph, root) => Some(0),
            Repr::Int => self.slopes.get(&root).copied(),
            _ => None,
        }
    }

    /// The block in the loop that a block's branch leads to, and the outcome that leads there, if the
    /// other outcome leaves the loop.
    pub fn way_on(&self, graph: &Graph, block: B) -> Option<(B, (V, bool))> {
        let End::Branch(test, yes, no) = graph[block].end else { return None };
        (self.contains(yes) != self.contains(no))
            .then(|| if self.contains(yes) { (yes, (test, true)) } else { (no, (test, false)) })
    }

    fn find_push(&self, graph: &Graph) -> Option<Push> {
        let resizes = Effects::LIST_LEN | Effects::LIST_STORAGE;
        let writers: Vec<V> =
            self.nodes(graph).filter(|&it| graph[it].op.writes().meets(resizes)).collect();
        let [prepare, store] = writers[..] else { return None };
        let (Op::Store { .. }, &[list, longer]) = (graph[store].op, &graph[store].inputs[..])
        else {
            return None;
        };
        let (Op::Int(IntOp::Add), &[length, one]) = (graph[longer].op, &graph[longer].inputs[..])
        else {
            return None;
        };
        let is_of_list = |value: V| graph.root(graph[value].inputs[0]) == graph.root(list);
        let is_push = graph[prepare].op == Op::Prepare { grow: true }
            && matches!(graph[length].op, Op::Load(it) if it.offset == layout::LIST_LEN && it.part == Effects::LIST_LEN)
            && graph.constant(one) == Some(1)
            && is_of_list(prepare)
            && is_of_list(length)
            && self.is_fixed(graph, list)
            && !self.is_fixed(graph, length)
            && graph.dominates(graph[store].block, self.latch);
        is_push.then_some(Push { list, prepare, length })
    }

    fn find_slopes(&mut self, graph: &Graph) {
        let signed = |(step, is_subtracted): (V, bool)| {
            constant(graph, step)?.checked_mul(if is_subtracted { -1 } else { 1 })
        };
        for &phi in &graph[self.it.header].phis {
            let slope = step_of(graph, phi, self.it.header).and_then(|step| {
                if step == self.step {
                    return Some(self.direction);
                }
                let (own, unit) = (signed(step)?, signed(self.step)?.checked_abs()?);
                (own.checked_rem(unit)? == 0).then(|| own / unit)
            });
            self.note(phi, slope);
        }
        if let Some(push) = self.push {
            self.note(push.length, Some(1));
        }
        for value in self.nodes(graph).collect::<Vec<_>>() {
            let node = &graph[value];
            if let (Op::Int(op) | Op::Checked(op), &[a, b]) = (node.op, &node.inputs[..])
                && node.repr == Repr::Int
                && let Some((x, y)) = self.slope(graph, a).zip(self.slope(graph, b))
            {
                let slope = match (op, constant(graph, a), constant(graph, b)) {
                    (IntOp::Add, ..) => Some(x + y),
                    (IntOp::Sub, ..) => Some(x - y),
                    (IntOp::Mul, _, Some(factor)) => x.checked_mul(factor),
                    (IntOp::Mul, Some(factor), _) => y.checked_mul(factor),
                    (IntOp::Shl, _, Some(count @ 0..=12)) => Some(x << count),
                    _ => None,
                };
                self.note(value, slope);
            }
        }
    }

    fn note(&mut self, value: V, slope: Option<i64>) {
        let slope = slope.filter(|slope| (-MAX_SLOPE..=MAX_SLOPE).contains(slope));
        self.slopes.extend(slope.map(|slope| (value, slope)));
    }

    fn find_limits(&self, graph: &Graph) -> Vec<Limit> {
        let mut limits = Vec::new();
        for &block in &self.blocks {
            let guards = graph[block].nodes.iter().filter(|&&it| graph[it].op == Op::Guard);
            let tests = guards.map(|&it| (graph[it].inputs[1], true));
            for test in tests.chain(self.way_on(graph, block).map(|it| it.1)) {
                let is_on_every_turn = graph.dominates(block, self.latch);
                let limit = |(moving, bound)| Limit { test, moving, bound, is_on_every_turn };
                limits.extend(self.bound_of(graph, test).map(limit));
            }
        }
        limits
    }

    fn bound_of(&self, graph: &Graph, (test, outcome): (V, bool)) -> Option<(V, Bound)> {
        if let (Op::Within(low, high), &[a], true) =
            (graph[test].op, &graph[test].inputs[..], outcome)
        {
            return (self.slope(graph, a)?.abs() == 1).then_some((a, Bound::Within(low, high)));
        }
        let &[a, b] = &graph[test].inputs[..] else { return None };
        let slopes = [self.slope(graph, a)?.abs(), self.slope(graph, b)?.abs()];
        match (graph[test].op, slopes) {
            (Op::InBounds, [1, 0]) if outcome => Some((a, Bound::Length(b))),
            (Op::Compare(op), [1, 0] | [0, 1]) => {
                let op = if outcome { op } else { op.negated() };
                let (op, moving, fixed) =
                    if slopes[0] == 1 { (op, a, b) } else { (op.swapped(), b, a) };
                (op != CmpOp::Eq).then_some((moving, Bound::Compared(op, fixed)))
            }
            _ => None,
        }
    }
}

fn constant(graph: &Graph, value: V) -> Option<i64> {
    graph.constant(graph.root(value)).map(|bits| bits as i64)
}

/// What each turn adds to a phi, or subtracts if the flag is set.
fn step_of(graph: &Graph, phi: V, header: B) -> Option<(V, bool)> {
    let next = &graph[graph.root(graph[phi].inputs[1])];
    let (Op::Int(op @ (IntOp::Add | IntOp::Sub)) | Op::Checked(op @ (IntOp::Add | IntOp::Sub))) =
        next.op
    else {
        return None;
    };
    let (from, step) = (next.inputs[0], next.inputs[1]);
    let step = if graph.is_before(step, header) { step } else { graph.root(step) };
    let are_ints = [graph[phi].repr, next.repr, graph[step].repr] == [Repr::Int; 3];
    (are_ints && graph.root(from) == phi && graph.is_before(step, header))
        .then_some((step, op == IntOp::Sub))
}
