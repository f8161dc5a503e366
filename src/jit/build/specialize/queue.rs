//! `util.Queue`, which is a list and the position of its front.

use ksjit_runtime::object::{Class, Queue};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Intrinsic, Kind, layout};

use super::list::{self, LIST_ITEM};
use super::{sequence, step};
use crate::interp::feedback::Site;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{exit, invoke, memory};
use crate::jit::routines::collection;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Repr, Tag, V};

const ITEMS: Access = Access::word(layout::NATIVE_PAYLOAD, Effects::NONE);
const FRONT: Access = Access::word(layout::NATIVE_PAYLOAD + 8, Effects::VARIABLE);

/// A call of a builtin, if it is a method of a queue that is the first operand.
pub fn method(cx: &mut Builder, callee: V, args: &[V]) -> Built<Option<V>> {
    let intrinsic = cx.value_of(callee).and_then(|it| it.as_builtin()?.intrinsic);
    let suits = match (intrinsic, args) {
        (Some(Intrinsic::QueueLen | Intrinsic::QueuePeek | Intrinsic::QueuePop), [_]) => true,
        (Some(Intrinsic::QueuePush), [_, _]) => true,
        (Some(Intrinsic::QueueGet), &[_, index]) => guess::likely(cx, index, 1) == Likely::SMALL,
        _ => false,
    };
    if !suits || !cx.may_be_bold() || cx.site().has(Site::THREW) {
        return Ok(None);
    }
    // The fast path suits a subtype too, since it is the base's method that is being called.
    let queue = guess::expect_tag(cx, args[0], Tag::Cell)?;
    let queue = step::expect_byte(cx, queue, layout::KIND, Kind::Native as u8)?;
    let queue = step::expect_byte(cx, queue, layout::DETAIL, Class::Queue as u8)?;
    let items = memory::load(cx, queue, ITEMS, Repr::Tagged);
    let items = guess::expect_cell(cx, items, Likely::LIST)?;
    if let Some(Intrinsic::QueuePush) = intrinsic {
        return list::push(cx, items, args[1], guess::likely(cx, args[1], 1)).map(Some);
    }
    let front = memory::load(cx, queue, FRONT, Repr::Tagged);
    let front = guess::expect(cx, front, Likely::SMALL)?;
    let front = guess::expect_range(cx, front, Interval::LENGTH, Cause::Bounds)?;
    let length = sequence::length(cx, items, Likely::LIST)?;
    let waiting = cx.emit.int_op(IntOp::Sub, Repr::Int, length, front);
    let at = match intrinsic {
        Some(Intrinsic::QueueLen) => return Ok(Some(waiting)),
        Some(Intrinsic::QueueGet) => {
            let index = sequence::position(cx, args[1], waiting)?;
            cx.emit.int_op(IntOp::Add, Repr::Int, front, index)
        }
        _ => front,
    };
    let is_there = cx.emit.in_bounds(at, length);
    let at = exit::guard(cx, at, is_there, Cause::Bounds)?;
    let item = sequence::item_at(cx, items, at)?;
    if let Some(Intrinsic::QueuePop) = intrinsic {
        advance(cx, queue, items, at, length)?;
    }
    Ok(Some(item))
}

/// Moves the front past the item `at` it.
fn advance(cx: &mut Builder, queue: V, items: V, at: V, length: V) -> Built {
    // Clearing the slot lets the item be collected.
    let (storage, zero) = (list::storage(cx, items), cx.emit.float(0.0));
    let front = cx.emit.int_by(IntOp::Add, at, 1);
    memory::store_through(cx, items, storage, Some(at), LIST_ITEM, zero);
    memory::store(cx, queue, FRONT, front);
    let (half, least) =
        (cx.emit.int_by(IntOp::Shr, length, 1), cx.emit.int(Queue::LEAST_CUT as i64));
    let limit = cx.emit.int_op(IntOp::Max, Repr::Int, half, least);
    let is_due = cx.emit.compare(CmpOp::Gt, front, limit);
    flow::either_within(cx, is_due, |cx, is_due| {
        if is_due {
            cx.emit.mark_cold();
            let inputs = [cx.vm_address(), queue];
            invoke::unchecked_routine(cx, collection::tidy_queue(), Repr::Raw, &inputs);
        }
        Ok(cx.none())
    })
}
