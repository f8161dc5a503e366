//! Boxing and unboxing.
//!
//! One value may be at hand in several forms, and each conversion is made once:
//!
//! ```text
//! y = x + 1       v1 = Guard v0, Is(Small)   v2 = Decode v1   v3 = Add v2, 1
//! z = x * y       v4 = Checked(Mul) v2, v3   the fact about v0 says that its simplest form is v2
//! f(x, z)         x goes back as v1, which it was unboxed from
//!                 z is expected to be small: v5 = BoxSmall v4, or exit; otherwise v5 = BoxInt v4
//! ```
//!
//! So registers hold the simplest form, and a whole value is made only where one is stored or passed.

use ksjit_runtime::Value;
use ksjit_runtime::operator::CmpOp;

use super::context::Builder;
use super::memory::objects;
use super::{exit, facts};
use crate::interp::feedback::Types;
use crate::jit::ssa::{Cause, Expected, Interval, Known, Op, Repr, Tag, V};

/// `value` as a whole value. An object that was not allocated is now.
pub fn tagged(cx: &mut Builder, value: V) -> V {
    let value = objects::allocate(cx, value);
    if let Some(constant) = cx.value_of(value) {
        return cx.tagged_constant(constant);
    }
    let known = cx.known(value);
    let node = &cx.emit[value];
    let unboxed_from = node.inputs.first().copied().filter(|&it| cx.emit[it].repr == Repr::Tagged);
    match (node.op, node.repr, unboxed_from) {
        (_, Repr::Tagged | Repr::Raw | Repr::Nothing, _) => value,
        (Op::Decode | Op::Cast | Op::UnboxWide, _, Some(original)) => original,
        (_, Repr::Cell, _) => match cx.emit.root(value) {
            root if cx.emit[root].repr == Repr::Tagged => root,
            _ => cx.emit.typed(Op::TagCell, Repr::Tagged, &[value], cx.emit[value].known),
        },
        (_, Repr::Float, _) => cx.emit.typed(Op::Cast, Repr::Tagged, &[value], known),
        (_, Repr::Bool, _) => cx.emit.typed(Op::BoxBool, Repr::Tagged, &[value], known),
        _ if known.is(Types::SMALL) => cx.emit.typed(Op::Encode, Repr::Tagged, &[value], known),
        _ if is_likely_small(cx, value) && cx.state.checkpoint.is_some() => box_small(cx, value),
        _ => cx.emit.typed(Op::BoxInt, Repr::Tagged, &[value], known),
    }
}

fn is_likely_small(cx: &Builder, int: V) -> bool {
    cx.emit[int].size() == Expected::Small && cx.site().failures.get() == 0
}

/// An unboxed int as a value that is known to be small.
pub fn box_small(cx: &mut Builder, int: V) -> V {
    if cx.emit[int].range.within(Interval::SMALL) {
        return tagged(cx, int);
    }
    let boxed = exit::fallible(cx, Op::BoxSmall, Repr::Tagged, &[int], Cause::Size);
    cx.emit[boxed].known = Known::always(Types::SMALL);
    boxed
}

/// `value` as a word for the heap. A float's bits are its value already.
pub fn storable(cx: &mut Builder, value: V) -> V {
    let value = cx.simplest(value);
    if cx.emit[value].repr == Repr::Float { value } else { tagged(cx, value) }
}

pub fn has_tag(cx: &mut Builder, value: V, tag: Tag) -> V {
    let (sure, possible) = match tag {
        Tag::Small => (Types::SMALL, Types::SMALL),
        Tag::Float => (Types::FLOAT, Types::FLOAT),
        Tag::Bool => (Types::BOOL, Types::BOOL),
        Tag::Cell => (
            Types::ANY.without(Types::IMMEDIATE | Types::OTHER),
            Types::ANY.without(Types::IMMEDIATE),
        ),
    };
    let (value, known) = (cx.simplest(value), cx.known(value));
    if known.is(sure) || (tag == Tag::Cell && cx.emit[value].repr == Repr::Cell) {
        cx.emit.bool(true)
    } else if !known.may_be(possible) {
        cx.emit.bool(false)
    } else if cx.emit[value].known.is(sure | Types::NONE) {
        // It is the node's own type that counts, because the test may be moved.
        let is_none = is_word(cx, value, Value::NONE);
        cx.emit.not(is_none)
    } else {
        let value = tagged(cx, value);
        cx.emit.pure(Op::Is(tag), Repr::Bool, &[value])
    }
}

/// Whether `value` is this very word.
pub fn is_word(cx: &mut Builder, value: V, word: Value) -> V {
    if !cx.known(value).may_be(Types::of(word))
        || cx.state.objects.get(cx.simplest(value)).is_some()
    {
        return cx.emit.bool(false);
    }
    let (value, word) = (tagged(cx, value), cx.tagged_constant(word));
    cx.emit.compare(CmpOp::Eq, value, word)
}

/// A tagged value that has the tag, in the form that goes with it. If only a branch shows that
/// it has, it must be pinned.
pub fn unbox(cx: &mut Builder, checked: V, tag: Tag) -> V {
    match cx.emit[checked].repr {
        Repr::Tagged => {}
        // A wide int is a cell, but its unboxed form is no address.
        Repr::Int | Repr::UInt if tag == Tag::Cell => {
            let (int, known) = (cx.emit.pin(checked), cx.known(checked));
            let word = cx.emit.typed(Op::BoxInt, Repr::Tagged, &[int], known);
            return cx.emit.typed(Op::Untag, Repr::Cell, &[word], known);
        }
        _ => return checked,
    }
    let unboxed = match tag {
        Tag::Small => cx.emit.ranged(Op::Decode, Repr::Int, &[checked], Interval::SMALL),
        Tag::Float => cx.emit.pure(Op::Cast, Repr::Float, &[checked]),
        Tag::Bool => cx.emit.pure(Op::Cast, Repr::Bool, &[checked]),
        Tag::Cell => match cx.emit.constant(checked) {
            Some(bits) => {
                let cell = cx.emit.bits(bits & Value::ADDRESS_MASK, Repr::Cell);
                cx.emit[cell].known = cx.emit[checked].known;
                return cell;
            }
            None => cx.emit.typed(Op::Untag, Repr::Cell, &[checked], cx.emit[checked].known),
        },
    };
    facts::note(cx, checked, |fact| fact.simplest = Some(unboxed));
    unboxed
}

/// `value` unboxed, on a path where a branch or the IR itself has shown that it has the tag.
pub fn trust(cx: &mut Builder, value: V, tag: Tag) -> V {
    let value = cx.simplest(value);
    if cx.emit[value].repr != Repr::Tagged || cx.emit.constant(value).is_some() {
        return unbox(cx, value, tag);
    }
    let pinned = cx.emit.pin(value);
    unbox(cx, pinned, tag)
}
