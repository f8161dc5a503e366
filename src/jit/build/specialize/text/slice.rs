//! Slices of strs, and their use as keys.

use ksjit_runtime::Value;
use ksjit_runtime::operator::CmpOp;

use super::view::{self, View};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{exit, invoke};
use crate::jit::routines;
use crate::jit::ssa::{Cause, IntOp, Interval, Known, Op, Repr, TextOp, V};

/// A slice of no more characters than this is made without asking for room.
const SURE_TO_FIT: i128 = 1024;

/// An index from either end as one from zero to the length.
pub fn clamp(cx: &mut Builder, index: V, length: V) -> V {
    let (is_negative, zero) = (cx.emit.compare_to(CmpOp::Lt, index, 0), cx.emit.int(0));
    if index == zero || index == length {
        return index;
    }
    let from_end = cx.emit.int_op(IntOp::Add, Repr::Int, index, length);
    let index = cx.emit.select(is_negative, from_end, index);
    let index = cx.emit.int_op(IntOp::Min, Repr::Int, index, length);
    cx.emit.int_op(IntOp::Max, Repr::Int, index, zero)
}

/// `text[start:end]` or `text[::-1]`, if no slice object has been made.
pub fn slice(cx: &mut Builder, text: V, slice: V) -> Built<Option<V>> {
    let Some(&[start, end, step]) = cx.state.objects.get(slice).map(|it| &it.object.words[..])
    else {
        return Ok(None);
    };
    let [has_start, has_end, has_step] =
        [start, end, step].map(|it| cx.value_of(it) != Some(Value::NONE));
    if !has_start && !has_end && cx.value_of(step) == Some(Value::small(-1)) {
        let inputs = [cx.vm_address(), guess::expect_cell(cx, text, Likely::STR)?];
        let known = Known::always(Types::STR);
        return invoke::made_by(cx, routines::text::reverse(), &inputs, known).map(Some);
    }
    if has_step {
        return Ok(None);
    }
    let (text, is_ascii) =
        (guess::expect_cell(cx, text, Likely::STR)?, !cx.site().has(Site::UNUSUAL));
    let view = if is_ascii { View::of_cell(cx, text) } else { View::of_whole(cx, text) };
    if is_ascii {
        view.expect_ascii(cx)?;
    }
    let mut bound = |part: V, is_given: bool| {
        is_given.then(|| guess::expect(cx, part, Likely::SMALL)).transpose()
    };
    let (start, end) = (bound(start, has_start)?, bound(end, has_end)?);
    let (start, end) = (start.unwrap_or_else(|| cx.emit.int(0)), end.unwrap_or(view.chars));
    let (start, end, chars) = bounds(cx, start, end, view.chars)?;
    let (start, size) = if is_ascii {
        (view.place(cx, start), chars)
    } else {
        let (start, end) = (view.offset_of(cx, start), view.offset_of(cx, end));
        (start, distance(cx, start, end))
    };
    if cx.emit[chars].range.high > SURE_TO_FIT {
        let fits = cx.emit.pure(Op::Text(TextOp::Fits), Repr::Bool, &[size]);
        exit::require(cx, fits, Cause::Memory)?;
    }
    Ok(Some(view::defer(cx, TextOp::Part, &[view.whole, start, size, chars])))
}

/// The start, end and length of a slice. Until that guess fails, neither bound needs to be adjusted.
fn bounds(cx: &mut Builder, start: V, end: V, length: V) -> Built<(V, V, V)> {
    let is_computed = |it: V| it != length && cx.emit.constant(it).is_none();
    let is_negative = |it: V| cx.emit[it].range.high < 0;
    let guesses = [start, end].into_iter().any(is_computed)
        && ![start, end].into_iter().any(is_negative)
        && cx.may_be_bold()
        && !cx.site().has(Site::THREW);
    if !guesses {
        let (start, end) = (clamp(cx, start, length), clamp(cx, end, length));
        let end = cx.emit.int_op(IntOp::Max, Repr::Int, end, start);
        return Ok((start, end, distance(cx, start, end)));
    }
    let sum = &cx.emit[cx.emit.root(end)];
    let fixed = match (sum.op, &sum.inputs[..]) {
        (Op::Int(IntOp::Add) | Op::Checked(IntOp::Add), &[from, count])
            if cx.emit.root(from) == cx.emit.root(start)
                && cx.emit[count].repr == Repr::Int
                && cx.emit[count].range.low >= 0 =>
        {
            Some(count)
        }
        _ => None,
    };
    // The start comes out of every check, so that no load from the slice is moved above one.
    let (mut checked, zero) = (start, cx.emit.int(0));
    let pairs = [Some((zero, start)), fixed.is_none().then_some((start, end)), Some((end, length))];
    for (low, high) in pairs.into_iter().flatten() {
        let holds = cx.emit.compare(CmpOp::Le, low, high);
        checked = exit::guard(cx, checked, holds, Cause::Bounds)?;
    }
    Ok((checked, end, fixed.unwrap_or_else(|| distance(cx, checked, end))))
}

/// From one place in a str to one that is not before it.
fn distance(cx: &mut Builder, from: V, to: V) -> V {
    let range = Interval::new(0, u32::MAX.into());
    if cx.emit.constant(from) == Some(0) {
        return to;
    }
    cx.emit.ranged(Op::Int(IntOp::Sub), Repr::Int, &[to, from], range)
}

/// What the routine `find_key` would give for a key that is a slice, which is not made.
pub fn find_key(cx: &mut Builder, table: V, key: V) -> Option<V> {
    let (TextOp::Part, &[whole, start, size, _]) = cx.emit.graph.deferred_text(key)? else {
        return None;
    };
    let inputs = [cx.vm_address(), table, whole, start, size];
    Some(invoke::routine(cx, routines::text::find_part(), Repr::Int, &inputs))
}

/// For a path that is seldom taken: `value`, which if it is a slice is made here and not on every path.
pub fn made_here(cx: &mut Builder, value: V) -> V {
    let Some((TextOp::Part, inputs)) = cx.emit.graph.deferred_text(value) else { return value };
    let inputs = inputs.to_vec();
    let copy = cx.emit.append(Op::Text(TextOp::Part), Repr::Cell, &inputs);
    cx.emit[copy].known = Known::always(Types::STR);
    copy
}
