//! The head start that does several turns at once, on lanes.
//!
//! A *round* is four or eight turns. It loads all their items, works out all their results, and stores
//! those only if nothing was doubted.
//!
//! Each float goes through the same operations as it would alone, so its bits are the same. A sum of
//! floats depends on its order, and so is never done here.

use ksjit_runtime::operator::CmpOp;

use super::accesses::Accesses;
use super::counted::Counted;
use super::gate::Gate;
use super::lanes::{Lanes, Vectors, signed};
use super::turns::{Round, Store, Term, Turns, identity, lanes_for};
use super::{Handover, close_loop, join, next_block, open_loop, stay_if};
use crate::jit::ssa::{B, Emitter, End, Graph, Inputs, IntOp, Interval, Op, Repr, V};

/// A body with more nodes than this has rounds of four turns and not eight.
const SHORT_BODY: usize = 30;
const MAX_BODY: usize = 120;
/// Each lane of a sum fits this many bits, and so does what the sum was before the loop.
const SUM_BITS: u32 = 59;

/// What the loop does with one of its phis.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Moving(i64),
    /// Each turn sets it afresh.
    Latest,
    Gathered(IntOp),
}

struct Plan<'a> {
    counted: &'a Counted,
    /// As in [`Accesses`].
    way: i64,
    /// The turns in a round.
    width: i64,
    roles: Vec<(V, Role)>,
}

pub fn make(emit: &mut Emitter, counted: &Counted) -> Option<Vec<Handover>> {
    let accesses = Accesses::of(&emit.graph, counted)?;
    let plan = Plan::of(&emit.graph, counted, accesses.way)?;
    let mut gate = Gate::new(emit, counted, &counted.limits)?;
    let (addresses, items) = accesses.locate(emit, &mut gate, plan.width)?;
    let firsts = plan.firsts(emit, &mut gate);
    let room = gate.room(emit, plan.width);
    let setup = next_block(emit);
    let last_start = emit.int_by(IntOp::Sub, room, plan.width);
    let last_start = emit.int_by(IntOp::Mul, last_start, plan.way);
    let mut vectors = Vectors::new(emit, setup);

    let mut entering = vec![vectors.emit.int(0)];
    for &(phi, role) in plan.carried() {
        let lanes = match role {
            Role::Gathered(op) => vectors.constant(identity(op) - offset_of(op)),
            _ => vectors.splat(vectors.emit[phi].inputs[0])?,
        };
        entering.push(vectors.words(lanes));
    }
    let (header, before) = open_loop(vectors.emit, counted.it, &entering);
    vectors.emit[before[0]].range = signed(42);
    let moving = firsts
        .iter()
        .map(|&(value, first)| (value, plan.in_round(&mut vectors, value, first, before[0])));
    let round = Round {
        counted,
        index: before[0],
        addresses: &addresses,
        items: &items,
        moving: moving.collect(),
    };
    let (mut after, stores) = plan.run(&mut vectors, &round, &before[1..])?;

    let doubted = vectors.take_doubts();
    let emit = vectors.emit;
    let given_up =
        doubted.map(|test| Handover { block: stay_if(emit, test, false), values: before.clone() });
    stores.into_iter().for_each(|(op, inputs)| _ = emit.append(op, Repr::Nothing, &inputs));
    after.insert(0, emit.int_by(IntOp::Add, before[0], plan.way * plan.width));
    let goes_on =
        emit.compare(if plan.way > 0 { CmpOp::Le } else { CmpOp::Ge }, after[0], last_start);
    close_loop(emit, header, goes_on, &after);
    let ends = [Handover { block: emit.block, values: after }].into_iter().chain(given_up);
    let end = join(emit, ends.collect());
    emit.block = end.block;
    emit.graph.vector_loops += 1;
    let values = plan.hand_over(emit, &gate, &end.values);
    Some([Handover { block: end.block, values }].into_iter().chain(gate.finish(emit)).collect())
}

impl<'a> Plan<'a> {
    fn of(graph: &Graph, counted: &'a Counted, way: i64) -> Option<Plan<'a>> {
        let size = counted.nodes(graph).count();
        if size > MAX_BODY || !counted.has_unit_step(graph) || !has_plain_branches(graph, counted) {
            return None;
        }
        let roles = graph[counted.it.header]
            .phis
            .iter()
            .map(|&phi| Some((phi, role(graph, counted, phi)?)));
        let (roles, width) =
            (roles.collect::<Option<_>>()?, if size <= SHORT_BODY { 8 } else { 4 });
        Some(Plan { counted, way, width, roles })
    }

    /// The phis that go round the copy as lanes.
    fn carried(&self) -> impl Iterator<Item = &(V, Role)> {
        self.roles.iter().filter(|it| !matches!(it.1, Role::Moving(_)))
    }

    /// Each int that has a slope, with what it is on the first turn. None overflows in the room.
    fn firsts(&self, emit: &mut Emitter, gate: &mut Gate) -> Vec<(V, V)> {
        let (counted, graph) = (self.counted, &emit.graph);
        let all = graph[counted.it.header].phis.iter().copied().chain(counted.nodes(graph));
        let is_moving =
            |&it: &V| graph.root(it) == it && counted.slope(graph, it).is_some_and(|it| it != 0);
        let moving: Vec<V> = all.filter(is_moving).collect();
        for &value in &moving {
            if let Op::Checked(op) = emit[value].op {
                let bits = if op == IntOp::Mul { 45 } else { 57 };
                for input in emit[value].inputs.clone() {
                    let first = gate.first(emit, input);
                    gate.require_within(emit, first, signed(bits));
                }
            }
        }
        for &(phi, _) in self.carried().filter(|it| it.1 == Role::Gathered(IntOp::Add)) {
            gate.require_within(emit, emit[phi].inputs[0], signed(SUM_BITS));
        }
        moving.into_iter().map(|value| (value, gate.modest_first(emit, value))).collect()
    }

    /// An entry of [`Round::moving`].
    fn in_round(&self, vectors: &mut Vectors, value: V, first: V, index: V) -> (Lanes, i64) {
        let rise = self.counted.slope(&vectors.emit.graph, value).expect("it moves") * self.way;
        let lowest = if self.way > 0 { 0 } else { 1 - self.width };
        let both = vectors.in_setup(|emit| {
            let pair = [lowest, lowest + 1].map(|lane| emit.int_by(IntOp::Add, first, rise * lane));
            emit.pure(Op::Pair, Repr::Lanes, &pair)
        });
        let gone = vectors.emit.int_by(IntOp::Mul, index, rise);
        let gone = vectors.node(Op::Pair, Repr::Lanes, &[gone, gone]);
        let range = vectors.emit[value].range.intersect(signed(59));
        let lanes = Lanes::of(vectors.bitwise(IntOp::Add, both, gone));
        (lanes.within(range), rise)
    }

    /// Adds a round's turns. Gives what the carried phis are after it, and the stores to make.
    fn run(
        &self,
        vectors: &mut Vectors,
        round: &Round,
        before: &[V],
    ) -> Option<(Inputs, Vec<Store>)> {
        let (mut stores, mut results) = (Vec::new(), vec![Vec::new(); before.len()]);
        for step in 0..self.width / 2 {
            let nth = if self.way > 0 { step } else { self.width / 2 - 1 - step };
            let gathered = self.carried().filter(|it| it.1 != Role::Latest);
            let terms = gathered.map(|&(phi, _)| (phi, Term::Gathered(phi, None))).collect();
            let mut turns = Turns { vectors, round, nth, terms, stores: &mut stores };
            turns.run()?;
            for (&(phi, role), results) in self.carried().zip(&mut results) {
                results.push(match (role, turns.term(turns.vectors.emit[phi].inputs[1])?) {
                    (Role::Latest, Term::Plain(lanes)) => lanes,
                    (Role::Gathered(op), Term::Gathered(it, Some((by, lanes))))
                        if (it, by) == (phi, op) =>
                    {
                        lanes
                    }
                    _ => return None,
                });
            }
        }
        let mut after = Inputs::new();
        for ((&(_, role), mut results), &before) in self.carried().zip(results).zip(before) {
            after.push(match role {
                Role::Gathered(op) => {
                    while let [a, b, ..] = results[..] {
                        results.drain(..2);
                        results.push(vectors.int(op, a, b)?);
                    }
                    accumulate(vectors, op, before, results[0])?
                }
                _ => vectors.words(results.pop()?),
            });
        }
        Some((after, stores))
    }

    /// What the loop's phis are, from the index and the carried lanes.
    fn hand_over(&self, emit: &mut Emitter, gate: &Gate, reached: &[V]) -> Inputs {
        emit[reached[0]].range = signed(43);
        let moved = |emit: &mut Emitter, int: V, slope: i64| {
            let (first, gone) =
                (gate.first(emit, int), emit.int_by(IntOp::Mul, reached[0], slope * self.way));
            emit.int_op(IntOp::Add, Repr::Int, first, gone)
        };
        if let Some(push) = self.counted.push {
            let (Op::Load(access), length) = (emit[push.length].op, moved(emit, push.length, 1))
            else {
                unreachable!("a length is loaded")
            };
            emit.append(Op::Store { access, barrier: false }, Repr::Nothing, &[push.list, length]);
        }
        let mut carried = reached[1..].iter().copied();
        let value = |&(phi, role): &(V, Role)| {
            let (repr, entering) = (emit[phi].repr, emit[phi].inputs[0]);
            let Role::Moving(slope) = role else {
                let lanes = carried.next().expect("one for each");
                let [low, high] = [0, 1].map(|nth| emit.pure(Op::Lane(nth), repr, &[lanes]));
                let Role::Gathered(op) = role else { return if self.way > 0 { high } else { low } };
                let [low, high] = [low, high].map(|it| emit.int_by(IntOp::Add, it, offset_of(op)));
                let both = emit.int_op(op, Repr::Int, low, high);
                return emit.int_op(op, Repr::Int, entering, both);
            };
            moved(emit, phi, slope)
        };
        self.roles.iter().map(value).collect()
    }
}

/// What the lanes of a gathered phi carry beside them. For a sum, it makes checking its size free.
fn offset_of(op: IntOp) -> i64 {
    if op == IntOp::Add { 1 << (SUM_BITS - 1) } else { 0 }
}

/// Adds what a round has gathered to what those before it did, in one step, since each round must
/// wait for that.
fn accumulate(vectors: &mut Vectors, op: IntOp, before: V, more: Lanes) -> Option<V> {
    let words = vectors.words(more);
    let total = vectors.int(op, Lanes::of(before).plus(offset_of(op)), Lanes::of(words))?;
    let most = Interval::apply(IntOp::Mul, more.range, Interval::LENGTH);
    if op == IntOp::Add && !most.within(signed(SUM_BITS)) {
        more.range.within(signed(62)).then(|| vectors.narrow(total, SUM_BITS))?;
    }
    Some(vectors.words(total.plus(-offset_of(op))))
}

/// Whether no branch within the body seems to be what keeps an index in bounds, and a loop that pushes
/// is only left at a limit.
fn has_plain_branches(graph: &Graph, counted: &Counted) -> bool {
    let is_plain = |&block: &B| match (graph[block].end, counted.way_on(graph, block)) {
        (End::Branch(test, ..), None) => {
            let is_moving = |&it: &V| counted.slope(graph, it).is_some_and(|slope| slope != 0);
            graph[test].op != Op::InBounds
                && (counted.limits.iter().all(|it| it.is_on_every_turn)
                    || !graph[test].inputs.iter().any(is_moving))
        }
        (_, Some((_, test))) => {
            counted.push.is_none() || counted.limits.iter().any(|it| it.test == test)
        }
        _ => true,
    };
    counted.blocks.iter().all(is_plain)
}

/// A guess from the last operation of a turn, which [`Turns`] then checks.
fn role(graph: &Graph, counted: &Counted, phi: V) -> Option<Role> {
    if let Some(slope) = counted.slope(graph, phi).filter(|&slope| slope != 0) {
        return Some(Role::Moving(slope));
    }
    let phis = counted.blocks[1..].iter().flat_map(|&block| &graph[block].phis).copied();
    let mut users =
        counted.nodes(graph).chain(phis).filter(|&it| graph[it].inputs.contains(&phi)).peekable();
    if users.peek().is_none() {
        return lanes_for(graph[phi].repr)
            .filter(|_| graph[phi].repr != Repr::Bool)
            .map(|_| Role::Latest);
    }
    let operation = |user: V| match graph[user].op {
        Op::Int(IntOp::Sub) | Op::Checked(IntOp::Sub) => Some(IntOp::Add),
        Op::Int(op) | Op::Checked(op) => Some(op),
        _ => None,
    };
    users.find_map(operation).filter(|_| graph[phi].repr == Repr::Int).map(Role::Gathered)
}
