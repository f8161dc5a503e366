//! Branching within one instruction.

use super::merge;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::facts;
use crate::jit::build::state::State;
use crate::jit::ssa::Ended;
use crate::jit::ssa::{B, End, Op, V};

/// A path that is set aside: a block that is still open, and the state at its end.
pub struct Edge {
    pub block: B,
    pub state: State,
}

/// The paths on which a test holds, and those on which it does not.
#[derive(Default)]
pub struct Split {
    pub yes: Vec<Edge>,
    pub no: Vec<Edge>,
}

impl Split {
    pub fn absorb(&mut self, other: Split) {
        self.yes.extend(other.yes);
        self.no.extend(other.no);
    }

    pub fn negated(self) -> Split {
        Split { yes: self.no, no: self.yes }
    }
}

/// A test's result: a bool on the current path, or paths that have already parted.
pub enum Outcome {
    Value(V),
    Split(Split),
}

pub fn set_aside(cx: &mut Builder) -> Edge {
    Edge { block: cx.emit.block, state: std::mem::take(&mut cx.state) }
}

pub fn take_up(cx: &mut Builder, edge: Edge) {
    (cx.emit.block, cx.state) = (edge.block, edge.state);
}

/// Ends the current path with a branch.
pub fn branch(cx: &mut Builder, condition: V) -> Split {
    if let (Op::Not, &[inner]) = (cx.emit[condition].op, &cx.emit[condition].inputs[..]) {
        return branch(cx, inner).negated();
    }
    let edge = set_aside(cx);
    match cx.emit.constant(condition) {
        Some(0) => Split { yes: Vec::new(), no: vec![edge] },
        Some(_) => Split { yes: vec![edge], no: Vec::new() },
        None => {
            let [yes, no] = [(); 2].map(|()| cx.emit.graph.add_block(vec![edge.block]));
            cx.emit.graph[edge.block].end = End::Branch(condition, yes, no);
            let ways = [(yes, edge.state.clone(), true), (no, edge.state, false)];
            let [yes, no] = ways.map(|(block, state, outcome)| {
                take_up(cx, Edge { block, state });
                facts::learn(cx, condition, outcome);
                vec![set_aside(cx)]
            });
            cx.emit.block = edge.block;
            Split { yes, no }
        }
    }
}

pub fn split(cx: &mut Builder, outcome: Outcome) -> Split {
    match outcome {
        Outcome::Value(condition) => branch(cx, condition),
        Outcome::Split(split) => split,
    }
}

/// A test's result as a bool.
pub fn settle(cx: &mut Builder, outcome: Outcome) -> Built {
    match outcome {
        Outcome::Value(truth) => Ok(truth),
        Outcome::Split(split) => each_way(cx, split, |cx, truth| Ok(cx.emit.bool(truth))),
    }
}

/// Builds `arm` on each side of a split, and merges the results.
fn each_way(
    cx: &mut Builder,
    split: Split,
    mut arm: impl FnMut(&mut Builder, bool) -> Built,
) -> Built {
    let mut ends = Vec::new();
    for (edges, side) in [(split.yes, true), (split.no, false)] {
        if let Ok(result) = merge::paths(cx, edges).and_then(|()| arm(cx, side)) {
            ends.push(set_aside_with(cx, result));
        }
    }
    results(cx, ends)
}

pub fn either(
    cx: &mut Builder,
    condition: V,
    arm: impl FnMut(&mut Builder, bool) -> Built,
) -> Built {
    let split = branch(cx, condition);
    each_way(cx, split, arm)
}

/// [`either`] in the middle of an instruction, which may have unallocated objects in hand.
pub fn either_within(
    cx: &mut Builder,
    condition: V,
    arm: impl FnMut(&mut Builder, bool) -> Built,
) -> Built {
    let count = cx.state.slots.len();
    let objects: Vec<_> = cx.state.objects.iter().map(|it| Some(it.name)).collect();
    cx.state.slots.extend(objects);
    let result = either(cx, condition, arm)?;
    cx.state.slots.truncate(count);
    Ok(result)
}

/// Builds `arm` for the first case whose `test` holds, or with `None` if none does.
pub fn cases<T: Copy>(
    cx: &mut Builder,
    cases: &[T],
    mut test: impl FnMut(&mut Builder, T) -> V,
    mut arm: impl FnMut(&mut Builder, Option<T>) -> Built,
) -> Built {
    let mut ends = Vec::new();
    let mut build_arm = |cx: &mut Builder, edges: Vec<Edge>, case: Option<T>| {
        if let Ok(result) = merge::paths(cx, edges).and_then(|()| arm(cx, case)) {
            ends.push(set_aside_with(cx, result));
        }
    };
    let mut rest = vec![set_aside(cx)];
    for &case in cases {
        if merge::paths(cx, std::mem::take(&mut rest)).is_ok() {
            let condition = test(cx, case);
            let split = branch(cx, condition);
            build_arm(cx, split.yes, Some(case));
            rest = split.no;
        }
    }
    build_arm(cx, rest, None);
    results(cx, ends)
}

/// Sets the path aside with a result for [`results`].
pub fn set_aside_with(cx: &mut Builder, result: V) -> Edge {
    let result = cx.simplest(result);
    cx.state.slots.push(Some(result));
    set_aside(cx)
}

pub fn results(cx: &mut Builder, edges: Vec<Edge>) -> Built {
    merge::paths(cx, edges)?;
    cx.state.slots.pop().flatten().ok_or(Ended)
}
