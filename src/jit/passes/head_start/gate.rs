//! The code before a head start, which works out its *room*: how far the counter can go before any of
//! the limits is reached.
//!
//! Ints are first checked to be far from the ends of a word, so that no sum here wraps.

use ksjit_runtime::layout;
use ksjit_runtime::operator::CmpOp;

use super::Handover;
use super::counted::{Bound, Counted, Limit, Push};
use crate::jit::routines::collection;
use crate::jit::ssa::{Access, B, Effects, Emitter, End, IntOp, Interval, Op, Repr, V};

/// With less room than this, the gate costs more than the copy gains.
const LEAST_ROOM: i64 = 8;
const MOST_ROOM: i64 = Interval::LENGTH.high as i64;
/// An int that starts within this cannot overflow in the room, whatever its slope.
const MODEST: Interval = Interval::new(-(1 << 56), 1 << 56);

pub struct Gate<'a> {
    counted: &'a Counted,
    room: Option<V>,
    /// Blocks that end in a test, each with the block that follows if it holds.
    tests: Vec<(B, V, B)>,
}

impl<'a> Gate<'a> {
    /// A gate for these limits. It looks no further than the first unless that leaves enough room.
    /// `None` if it never would.
    pub fn new(emit: &mut Emitter, counted: &'a Counted, limits: &[Limit]) -> Option<Gate<'a>> {
        let (mut gate, (&first, others)) =
            (Gate { counted, room: None, tests: Vec::new() }, limits.split_first()?);
        gate.add_limit(emit, first);
        let least = emit.int(LEAST_ROOM);
        gate.require_that(emit, CmpOp::Ge, gate.room?, least);
        others.iter().for_each(|&limit| gate.add_limit(emit, limit));
        gate.tests.iter().all(|it| emit.constant(it.1).is_none()).then_some(gate)
    }

    /// Skips the head start unless `test` holds.
    pub fn require(&mut self, emit: &mut Emitter, test: V) {
        let is_new = self.tests.iter().all(|it| it.1 != test);
        if is_new && emit.constant(test) != Some(1) {
            let next = emit.graph.add_block(vec![emit.block]);
            self.tests.push((std::mem::replace(&mut emit.block, next), test, next));
        }
    }

    fn require_that(&mut self, emit: &mut Emitter, op: CmpOp, a: V, b: V) {
        let holds = emit.compare(op, a, b);
        self.require(emit, holds);
    }

    pub fn require_within(&mut self, emit: &mut Emitter, int: V, range: Interval) {
        if !emit[int].range.within(range) {
            let test =
                emit.pure(Op::Within(range.low as i64, range.high as i64), Repr::Bool, &[int]);
            self.require(emit, test);
        }
    }

    /// What an int with a slope is on the first turn, if no operation wraps.
    pub fn first(&self, emit: &mut Emitter, int: V) -> V {
        let (counted, root) = (self.counted, emit.root(int));
        if let Some(&fixed) = [int, root].iter().find(|&&it| counted.is_fixed(&emit.graph, it)) {
            return fixed;
        }
        let inputs = emit[root].inputs.clone();
        match emit[root].op {
            Op::Int(op) | Op::Checked(op) => {
                let (a, b) = (self.first(emit, inputs[0]), self.first(emit, inputs[1]));
                emit.int_op(op, Repr::Int, a, b)
            }
            // The length of the list that grows. Nothing in the gate changes it.
            op @ Op::Load(_) => {
                let list = counted.push.expect("only its length has a slope").list;
                emit.ranged(op, Repr::Int, &[list], Interval::LENGTH)
            }
            _ => inputs[0],
        }
    }

    /// The same, known not to overflow in the room.
    pub fn modest_first(&mut self, emit: &mut Emitter, int: V) -> V {
        let first = self.first(emit, int);
        self.require_within(emit, first, MODEST);
        first
    }

    pub fn limit_room(&mut self, emit: &mut Emitter, most: V) {
        self.room = Some(self.room.map_or(most, |it| emit.int_op(IntOp::Min, Repr::Int, it, most)));
    }

    fn add_limit(&mut self, emit: &mut Emitter, Limit { moving, bound, .. }: Limit) {
        let rises = self.counted.slope(&emit.graph, moving) == Some(1);
        let first = self.modest_first(emit, moving);
        match bound {
            Bound::Length(length) => {
                let (length, zero) = (self.modest_first(emit, length), emit.int(0));
                self.add_comparison(emit, rises, first, CmpOp::Lt, length);
                self.add_comparison(emit, rises, first, CmpOp::Ge, zero);
            }
            Bound::Within(low, high) => {
                for (op, bound) in [
                    (CmpOp::Ge, low.max(MODEST.low as i64)),
                    (CmpOp::Le, high.min(MODEST.high as i64)),
                ] {
                    let bound =
                        emit.int(bound.clamp(2 * MODEST.low as i64, 2 * MODEST.high as i64));
                    self.add_comparison(emit, rises, first, op, bound);
                }
            }
            Bound::Compared(op, fixed) => {
                let fixed = self.modest_first(emit, fixed);
                self.add_comparison(emit, rises, first, op, fixed);
            }
        }
        if self.room.is_none() {
            self.room = Some(emit.int(MOST_ROOM));
        }
    }

    fn add_comparison(&mut self, emit: &mut Emitter, rises: bool, first: V, op: CmpOp, fixed: V) {
        let (low, high, upward) =
            if rises { (first, fixed, op) } else { (fixed, first, op.swapped()) };
        if matches!(upward, CmpOp::Gt | CmpOp::Ge) {
            // It only gets more true.
            return self.require_that(emit, op, first, fixed);
        }
        let gap = emit.int_op(IntOp::Sub, Repr::Int, high, low);
        let most = emit.int_by(IntOp::Add, gap, i64::from(upward == CmpOp::Le));
        self.limit_room(emit, most);
    }

    /// Lets the list that the loop pushes to hold an item for each turn, if the heap can spare that.
    /// Gives the count of items that it then has room for.
    pub fn presize(&mut self, emit: &mut Emitter, Push { list, length, .. }: Push) -> V {
        let (length, room) = (self.first(emit, length), self.room(emit, 1));
        emit.append(Op::Routine(collection::presize_list()), Repr::Nothing, &[list, room]);
        let access = Access::word(layout::LIST_CAPACITY, Effects::LIST_STORAGE);
        let capacity = emit.append(Op::Load(access), Repr::Int, &[list]);
        emit[capacity].range = Interval::LENGTH;
        emit.int_op(IntOp::Sub, Repr::Int, capacity, length)
    }

    /// The room so far, which is from here on at least `least`.
    pub fn room(&mut self, emit: &mut Emitter, least: i64) -> V {
        let least = emit.int(least);
        self.room_of_at_least(emit, least)
    }

    pub fn room_of_at_least(&mut self, emit: &mut Emitter, least: V) -> V {
        if emit[self.room.expect("a limit")].range.high > MOST_ROOM.into() {
            let most = emit.int(MOST_ROOM);
            self.limit_room(emit, most);
        }
        let room = self.room.expect("a limit");
        self.require_that(emit, CmpOp::Ge, room, least);
        room
    }

    /// The way to the loop for when a test has failed.
    pub fn finish(self, emit: &mut Emitter) -> Option<Handover> {
        let tested = self.tests.first().map(|_| self.tests.iter().map(|it| it.0).collect())?;
        let block = emit.graph.add_block(tested);
        for (from, test, next) in self.tests {
            emit.graph[from].end = End::Branch(test, next, block);
        }
        let phis = &emit.graph[self.counted.it.header].phis;
        Some(Handover { block, values: phis.iter().map(|&phi| emit[phi].inputs[0]).collect() })
    }
}
