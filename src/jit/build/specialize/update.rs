//! Updates of a container that one variable alone holds. `ir/sole.rs` has the idea.

use ksjit_runtime::Value;
use ksjit_runtime::operator::BinOp;

use super::{fixed, list};
use crate::interp::feedback::Types;
use crate::interp::update;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, invoke};
use crate::jit::routines::collection;
use crate::jit::ssa::{Tag, V};

/// The types of the operands, if they have been such that the result is fresh.
fn likely_containers(cx: &Builder, op: BinOp, a: V, b: V) -> Option<[Likely; 2]> {
    let likely = [guess::likely(cx, a, 0), guess::likely(cx, b, 1)];
    let fits = |left: Types| {
        let right = if left == Types::LIST { Types::LIST | Types::TUPLE } else { left };
        likely[0].within(left) && likely[1].within(right) && update::makes_fresh(op, left, right)
    };
    [Types::LIST, Types::SET, Types::DICT].into_iter().any(fits).then_some(likely)
}

/// It is always right to say no.
pub fn makes_fresh(cx: &mut Builder, op: BinOp, a: V, b: V) -> Built {
    let Some(likely) = likely_containers(cx, op, a, b).filter(|_| cx.may_speculate()) else {
        return Ok(cx.emit.bool(false));
    };
    for (value, likely) in [a, b].into_iter().zip(likely) {
        // Checking an unallocated list would allocate it.
        if fixed::list_items(cx, value).is_none() {
            guess::expect(cx, value, likely)?;
        }
    }
    Ok(cx.emit.bool(true))
}

pub fn lend(cx: &mut Builder, is_sole: V, callee: V) -> V {
    if cx.value_of(callee).is_some_and(update::only_reads) { is_sole } else { cx.emit.bool(false) }
}

pub fn in_place(cx: &mut Builder, op: BinOp, is_sole: V, a: V, b: V) -> Built {
    let likely = likely_containers(cx, op, a, b).filter(|_| cx.may_speculate());
    // An unallocated list is copied for nothing.
    let Some(likely) = likely.filter(|_| fixed::list_items(cx, a).is_none()) else {
        return Ok(cx.emit.bool(false));
    };
    let is_sole = convert::trust(cx, is_sole, Tag::Bool);
    flow::either(cx, is_sole, |cx, is_sole| {
        if !is_sole {
            return Ok(cx.emit.bool(false));
        }
        if let (Likely::LIST, Some(&[item])) = (likely[0], fixed::items(cx, b).as_deref()) {
            let item_types = cx.known(item).types().into();
            return list::push(cx, a, item, item_types).map(|_| cx.emit.bool(true));
        }
        let [a, b] = [a, b].map(|it| convert::tagged(cx, it));
        let inputs = [cx.vm_address(), cx.emit.raw(op as usize), a, b];
        let is_done = invoke::attempt_to_make(cx, collection::update(), &inputs)?;
        Ok(convert::is_word(cx, is_done, Value::TRUE))
    })
}
