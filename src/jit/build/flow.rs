//! Branching within one instruction.

use super::state::State;
use super::{Builder, Built, Ended};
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

impl Builder<'_> {
    pub(super) fn set_aside(&mut self) -> Edge {
        Edge { block: self.block, state: std::mem::take(&mut self.state) }
    }

    pub(super) fn take_up(&mut self, edge: Edge) {
        (self.block, self.state) = (edge.block, edge.state);
    }

    /// Ends the current path with a branch.
    pub(super) fn branch(&mut self, condition: V) -> Split {
        if let (Op::Not, &[inner]) = (self.graph[condition].op, &self.graph[condition].inputs[..]) {
            return self.branch(inner).negated();
        }
        let edge = self.set_aside();
        match self.graph.constant(condition) {
            Some(0) => Split { yes: Vec::new(), no: vec![edge] },
            Some(_) => Split { yes: vec![edge], no: Vec::new() },
            None => {
                let [yes, no] = [(); 2].map(|()| self.graph.add_block(vec![edge.block]));
                self.graph[edge.block].end = End::Branch(condition, yes, no);
                let yes = vec![Edge { block: yes, state: edge.state.clone() }];
                Split { yes, no: vec![Edge { block: no, state: edge.state }] }
            }
        }
    }

    pub(super) fn split(&mut self, outcome: Outcome) -> Split {
        match outcome {
            Outcome::Value(condition) => self.branch(condition),
            Outcome::Split(split) => split,
        }
    }

    /// A test's result as a bool.
    pub(super) fn settle(&mut self, outcome: Outcome) -> Built {
        match outcome {
            Outcome::Value(truth) => Ok(truth),
            Outcome::Split(split) => self.each_way(split, |this, truth| Ok(this.bool(truth))),
        }
    }

    /// Builds `arm` on each side of a split, and merges the results.
    pub(super) fn each_way(
        &mut self,
        split: Split,
        mut arm: impl FnMut(&mut Self, bool) -> Built,
    ) -> Built {
        let mut ends = Vec::new();
        for (edges, side) in [(split.yes, true), (split.no, false)] {
            if let Ok(result) = self.merge(edges).and_then(|()| arm(self, side)) {
                ends.push(self.set_aside_with(result));
            }
        }
        self.merge_results(ends)
    }

    pub(super) fn either(
        &mut self,
        condition: V,
        arm: impl FnMut(&mut Self, bool) -> Built,
    ) -> Built {
        let split = self.branch(condition);
        self.each_way(split, arm)
    }

    /// Builds `arm` for the first case whose `test` holds, or with `None` if none does.
    pub(super) fn cases<T: Copy>(
        &mut self,
        cases: &[T],
        mut test: impl FnMut(&mut Self, T) -> V,
        mut arm: impl FnMut(&mut Self, Option<T>) -> Built,
    ) -> Built {
        let mut ends = Vec::new();
        let mut build_arm = |this: &mut Self, edges: Vec<Edge>, case: Option<T>| {
            if let Ok(result) = this.merge(edges).and_then(|()| arm(this, case)) {
                ends.push(this.set_aside_with(result));
            }
        };
        let mut rest = vec![self.set_aside()];
        for &case in cases {
            if self.merge(std::mem::take(&mut rest)).is_ok() {
                let condition = test(self, case);
                let split = self.branch(condition);
                build_arm(self, split.yes, Some(case));
                rest = split.no;
            }
        }
        build_arm(self, rest, None);
        self.merge_results(ends)
    }

    /// Sets the path aside with a result for [`Builder::merge_results`].
    pub(super) fn set_aside_with(&mut self, result: V) -> Edge {
        let result = self.simplest(result);
        self.state.slots.push(Some(result));
        self.set_aside()
    }

    pub(super) fn merge_results(&mut self, edges: Vec<Edge>) -> Built {
        self.merge(edges)?;
        self.state.slots.pop().flatten().ok_or(Ended)
    }
}
