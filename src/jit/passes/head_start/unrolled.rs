//! The head start that does one turn at a time: the loop's own nodes without the tests of its limits,
//! and repeated if they are few.
//!
//! Its other guards exit as the loop's do. A branch out of the loop has code after it that uses the
//! loop's values and not the copy's, so the copy hands that turn over whole. It can only do so if the
//! turn has not yet written anything.

use foldhash::HashMap;
use ksjit_runtime::operator::CmpOp;

use super::counted::{Bound, Counted, Limit};
use super::gate::Gate;
use super::{Handover, close_loop, open_loop, stay_if};
use crate::jit::ssa::{
    B, Cause, Effects, Emitter, End, Exit, Graph, Inputs, IntOp, Interval, Node, Op, Repr, V,
};

/// How many times a body of at most so many nodes is repeated.
const REPEATS: [(usize, i64); 3] = [(16, 4), (36, 2), (120, 1)];
/// A loop is copied only if at least this share of its nodes would go.
const LEAST_GAIN: usize = 16;

pub fn make(emit: &mut Emitter, counted: &Counted) -> Option<Vec<Handover>> {
    let graph = &emit.graph;
    // The test of an index that only some turns use may well fail on the others.
    let limits: Vec<Limit> =
        counted.limits.iter().copied().filter(|it| it.is_on_every_turn).collect();
    let checks = limits.iter().filter(|it| matches!(it.bound, Bound::Length(_))).count();
    let size = counted.nodes(graph).count();
    let repeats = REPEATS.into_iter().find(|it| size <= it.0)?.1;
    let is_left_early = |&block: &B| {
        counted
            .way_on(graph, block)
            .is_some_and(|(_, test)| limits.iter().all(|it| it.test != test))
    };
    let early: Vec<B> = counted.blocks.iter().copied().filter(is_left_early).collect();
    let has_never_left = |&block: &B| {
        let end = graph[way_out(graph, counted, block)].end;
        matches!(end, End::Exit(exit) if graph.exits[exit as usize].cause == Cause::Unreached)
    };
    let push = counted.push.filter(|_| early.iter().all(has_never_left));
    let can_leave =
        |&block: &B| is_only_exit(graph, counted, block) || !has_written(graph, counted, block);
    if (2 * checks * LEAST_GAIN < size && push.is_none()) || !early.iter().all(can_leave) {
        return None;
    }

    let mut gate = Gate::new(emit, counted, &limits)?;
    if let Some(push) = push {
        gate.presize(emit, push);
    }
    let (step, is_subtracted) = counted.step;
    let [zero, sign] = [0, counted.direction].map(|it| emit.int(it));
    let is_negative = (counted.direction < 0) != is_subtracted;
    let stride = if is_negative { emit.int_op(IntOp::Sub, Repr::Int, zero, step) } else { step };
    gate.require_within(emit, stride, Interval::new(1, Interval::LENGTH.high));
    // The last of the repeats starts this far after the first.
    let span = emit.int_by(IntOp::Mul, stride, repeats - 1);
    let least = emit.int_by(IntOp::Add, span, 1);
    let start = gate.modest_first(emit, counted.counter);
    let room = gate.room_of_at_least(emit, least);
    let distance = emit.int_op(IntOp::Sub, Repr::Int, room, span);
    let distance = if counted.direction > 0 {
        distance
    } else {
        emit.int_op(IntOp::Mul, Repr::Int, distance, sign)
    };
    let stop = emit.int_op(IntOp::Add, Repr::Int, start, distance);
    let mut handovers: Vec<Handover> = gate.finish(emit).into_iter().collect();

    let phis = emit.graph[counted.it.header].phis.clone();
    let entering: Inputs = phis.iter().map(|&phi| emit[phi].inputs[0]).collect();
    let (header, mut values) = open_loop(emit, counted.it, &entering);
    values.iter().zip(&phis).for_each(|(&copy, &phi)| _ = emit.inherit(copy, phi));
    for nth in 0..repeats {
        let mut turn = Turn {
            emit,
            counted,
            limits: &limits,
            values: phis.iter().copied().zip(values.iter().copied()).collect(),
            snapshots: HashMap::default(),
            edges: HashMap::default(),
        };
        let left = turn.copy(nth == 0);
        handovers.extend(left.into_iter().map(|block| Handover { block, values: values.clone() }));
        values = phis.iter().map(|&phi| turn.value(turn.emit[phi].inputs[1])).collect();
    }
    let counter = values[phis.iter().position(|&it| it == counted.counter).expect("a phi")];
    let goes_on =
        emit.compare(if counted.direction > 0 { CmpOp::Lt } else { CmpOp::Gt }, counter, stop);
    close_loop(emit, header, goes_on, &values);
    handovers.push(Handover { block: emit.block, values });
    Some(handovers)
}

/// The block that a branch out of the loop leads to.
fn way_out(graph: &Graph, counted: &Counted, block: B) -> B {
    let End::Branch(_, yes, no) = graph[block].end else { unreachable!("it leaves the loop") };
    if counted.contains(yes) { no } else { yes }
}

/// Whether the branch out of the loop from this block leads straight to an exit.
fn is_only_exit(graph: &Graph, counted: &Counted, block: B) -> bool {
    let out = &graph[way_out(graph, counted, block)];
    matches!(out.end, End::Exit(_)) && out.nodes.is_empty()
}

/// Whether a turn may have had a side effect by the end of this block.
fn has_written(graph: &Graph, counted: &Counted, block: B) -> bool {
    let earlier = counted.blocks.iter().filter(|&&it| it <= block);
    earlier.flat_map(|&it| &graph[it].nodes).any(|&it| graph[it].op.writes() != Effects::NONE)
}

/// One copy of the body.
struct Turn<'a> {
    emit: &'a mut Emitter,
    counted: &'a Counted,
    limits: &'a [Limit],
    values: HashMap<V, V>,
    snapshots: HashMap<u32, u32>,
    /// For an edge of the body, the open block that stands for it.
    edges: HashMap<(B, B), B>,
}

impl Turn<'_> {
    /// Ends in the copy of the latch. Gives the open blocks from which the turn must be handed over.
    fn copy(&mut self, polls: bool) -> Vec<B> {
        let (counted, mut left) = (self.counted, Vec::new());
        for &block in &counted.blocks {
            if block != counted.it.header {
                self.enter(block);
            }
            for value in self.emit.graph[block].nodes.clone() {
                let node = &self.emit[value];
                let copy = match node.op {
                    Op::Poll if !polls => continue,
                    Op::Guard if self.is_limit((node.inputs[1], true)) => {
                        let checked = self.value(node.inputs[0]);
                        let copy = self.emit.append(Op::Same, self.emit[value].repr, &[checked]);
                        self.emit.inherit(copy, value)
                    }
                    _ => {
                        let copy = self.copy_node(value);
                        self.emit.graph[self.emit.block].nodes.push(copy);
                        copy
                    }
                };
                self.values.insert(value, copy);
            }
            left.extend(self.end(block));
        }
        left
    }

    fn is_limit(&self, test: (V, bool)) -> bool {
        self.limits.iter().any(|it| it.test == test)
    }

    fn enter(&mut self, block: B) {
        let original = &self.emit.graph[block];
        let (phis, is_cold) = (original.phis.clone(), original.is_cold);
        let sources: Vec<B> =
            original.predecessors.iter().map(|&it| self.edges[&(it, block)]).collect();
        let copy = self.emit.graph.add_block(sources.clone());
        sources.into_iter().for_each(|it| self.emit.graph[it].end = End::Jump(copy));
        (self.emit.block, self.emit.graph[copy].is_cold) = (copy, is_cold);
        for phi in phis {
            let value = self.copy_node(phi);
            self.emit.graph[copy].phis.push(value);
            self.values.insert(phi, value);
        }
    }

    fn end(&mut self, block: B) -> Option<B> {
        let mut left = None;
        let next = match (self.emit.graph[block].end, self.counted.way_on(&self.emit.graph, block))
        {
            (_, Some((next, test))) if self.is_limit(test) => next,
            (_, Some((next, (test, outcome)))) => {
                let test = self.value(test);
                let away = stay_if(self.emit, test, outcome);
                match self.emit.graph[way_out(&self.emit.graph, self.counted, block)].end {
                    End::Exit(exit) if is_only_exit(&self.emit.graph, self.counted, block) => {
                        self.emit.graph[away].end = End::Exit(self.copy_exit(exit));
                    }
                    _ => left = Some(away),
                }
                next
            }
            (End::Branch(test, yes, no), None) => {
                let test = self.value(test);
                let away = stay_if(self.emit, test, true);
                self.emit.graph[away].is_cold = self.emit.graph[no].is_cold;
                self.emit.graph[self.emit.block].is_cold = self.emit.graph[yes].is_cold;
                self.edges.insert((block, no), away);
                yes
            }
            (End::Jump(next), None) => next,
            _ => unreachable!("each block of a loop leads on"),
        };
        self.edges.insert((block, next), self.emit.block);
        left
    }

    /// The copy of a value. One that is in no block, such as a box that only exits use, is copied now.
    fn value(&mut self, value: V) -> V {
        if self.counted.is_fixed(&self.emit.graph, value) || self.emit[value].op == Op::Virtual {
            return value;
        }
        self.values.get(&value).copied().unwrap_or_else(|| {
            let copy = self.copy_node(value);
            self.values.insert(value, copy);
            copy
        })
    }

    fn copy_node(&mut self, value: V) -> V {
        let node = self.emit[value].clone();
        let inputs = node.inputs.iter().map(|&input| self.value(input)).collect();
        let is_placed = node.op == Op::Phi || self.emit.graph[node.block].nodes.contains(&value);
        let exit = node.exit.filter(|_| is_placed).map(|exit| self.copy_exit(exit));
        self.emit.graph.nodes.push(Node { inputs, exit, block: self.emit.block, ..node });
        V(self.emit.graph.nodes.len() as u32 - 1)
    }

    fn copy_exit(&mut self, exit: u32) -> u32 {
        let exit = self.emit.graph.exits[exit as usize];
        let snapshot = self.snapshots.get(&exit.snapshot).copied().unwrap_or_else(|| {
            let original = self.emit.graph.snapshots[exit.snapshot as usize].clone();
            let copy = original.map(|&value| self.value(value));
            self.emit.add_snapshot(copy)
        });
        self.snapshots.insert(exit.snapshot, snapshot);
        self.emit.graph.exits.push(Exit { snapshot, ..exit });
        self.emit.graph.exits.len() as u32 - 1
    }
}
