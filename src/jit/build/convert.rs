//! Boxing and unboxing.

use ksjit_runtime::Value;
use ksjit_runtime::operator::CmpOp;

use super::Builder;
use crate::interp::feedback::Types;
use crate::jit::ssa::{Cause, Expected, Interval, Known, Op, Repr, Tag, V};

impl Builder<'_> {
    /// `value` as a whole value. An object that was not allocated is now.
    pub(super) fn tagged(&mut self, value: V) -> V {
        let value = self.allocate(value);
        if let Some(constant) = self.value_of(value) {
            return self.tagged_constant(constant);
        }
        let known = self.known(value);
        let node = &self.graph[value];
        let unboxed_from =
            node.inputs.first().copied().filter(|&it| self.graph[it].repr == Repr::Tagged);
        match (node.op, node.repr, unboxed_from) {
            (_, Repr::Tagged | Repr::Raw | Repr::Nothing, _) => value,
            (Op::Decode | Op::Cast | Op::UnboxWide, _, Some(original)) => original,
            (_, Repr::Cell, _) => match self.graph.root(value) {
                root if self.graph[root].repr == Repr::Tagged => root,
                _ => self.typed(Op::TagCell, Repr::Tagged, &[value], self.graph[value].known),
            },
            (_, Repr::Float, _) => self.typed(Op::Cast, Repr::Tagged, &[value], known),
            (_, Repr::Bool, _) => self.typed(Op::BoxBool, Repr::Tagged, &[value], known),
            _ if known.is(Types::SMALL) => self.typed(Op::Encode, Repr::Tagged, &[value], known),
            _ if self.is_likely_small(value) && self.state.checkpoint.is_some() => {
                self.box_small(value)
            }
            _ => self.typed(Op::BoxInt, Repr::Tagged, &[value], known),
        }
    }

    fn is_likely_small(&self, int: V) -> bool {
        self.graph[int].size() == Expected::Small && self.site().failures.get() == 0
    }

    /// An unboxed int as a value that is known to be small.
    pub(super) fn box_small(&mut self, int: V) -> V {
        if self.graph[int].range.within(Interval::SMALL) {
            return self.tagged(int);
        }
        let boxed = self.fallible(Op::BoxSmall, Repr::Tagged, &[int], Cause::Size);
        self.graph[boxed].known = Known::always(Types::SMALL);
        boxed
    }

    /// `value` as a word for the heap. A float's bits are its value already.
    pub(super) fn storable(&mut self, value: V) -> V {
        let value = self.simplest(value);
        if self.graph[value].repr == Repr::Float { value } else { self.tagged(value) }
    }

    pub(super) fn has_tag(&mut self, value: V, tag: Tag) -> V {
        let (sure, possible) = match tag {
            Tag::Small => (Types::SMALL, Types::SMALL),
            Tag::Float => (Types::FLOAT, Types::FLOAT),
            Tag::Bool => (Types::BOOL, Types::BOOL),
            Tag::Cell => (
                Types::ANY.without(Types::IMMEDIATE | Types::OTHER),
                Types::ANY.without(Types::IMMEDIATE),
            ),
        };
        let (value, known) = (self.simplest(value), self.known(value));
        if known.is(sure) || (tag == Tag::Cell && self.graph[value].repr == Repr::Cell) {
            self.bool(true)
        } else if !known.may_be(possible) {
            self.bool(false)
        } else {
            let value = self.tagged(value);
            self.pure(Op::Is(tag), Repr::Bool, &[value])
        }
    }

    /// Whether `value` is this very word.
    pub(super) fn is_word(&mut self, value: V, word: Value) -> V {
        if !self.known(value).may_be(Types::of(word))
            || self.state.virtual_of(self.simplest(value)).is_some()
        {
            return self.bool(false);
        }
        let (value, word) = (self.tagged(value), self.tagged_constant(word));
        self.compare(CmpOp::Eq, value, word)
    }

    /// A tagged value that has the tag, in the form that goes with it. If only a branch shows that
    /// it has, it must be pinned.
    pub(super) fn unbox(&mut self, checked: V, tag: Tag) -> V {
        if self.graph[checked].repr != Repr::Tagged {
            return checked;
        }
        let unboxed = match tag {
            Tag::Small => self.ranged(Op::Decode, Repr::Int, &[checked], Interval::SMALL),
            Tag::Float => self.pure(Op::Cast, Repr::Float, &[checked]),
            Tag::Bool => self.pure(Op::Cast, Repr::Bool, &[checked]),
            Tag::Cell => match self.graph.constant(checked) {
                Some(bits) => {
                    let cell = self.bits(bits & Value::ADDRESS_MASK, Repr::Cell);
                    self.graph[cell].known = self.graph[checked].known;
                    return cell;
                }
                None => self.typed(Op::Untag, Repr::Cell, &[checked], self.graph[checked].known),
            },
        };
        self.note(checked, |fact| fact.simplest = Some(unboxed));
        unboxed
    }

    /// `value` unboxed, on a path where a branch or the IR itself has shown that it has the tag.
    pub(super) fn trust(&mut self, value: V, tag: Tag) -> V {
        let value = self.simplest(value);
        if self.graph[value].repr != Repr::Tagged || self.graph.constant(value).is_some() {
            return self.unbox(value, tag);
        }
        let pinned = self.pin(value);
        self.unbox(pinned, tag)
    }

    /// The same 64 bits as another kind of int.
    pub(super) fn cast_int(&mut self, int: V, repr: Repr) -> V {
        let node = &self.graph[int];
        let (range, expected) = (node.range.wrapped(repr), node.expected);
        match (node.op, node.inputs.first()) {
            _ if node.repr == repr => int,
            (Op::Const(bits), _) => self.bits(bits, repr),
            (Op::Cast, Some(&original)) if self.graph[original].repr == repr => original,
            _ => {
                let cast = self.ranged(Op::Cast, repr, &[int], range);
                self.graph[cast].expected = expected;
                cast
            }
        }
    }
}
