//! The tests that the patterns of `match` make of sequences and dicts.
//!
//! In the IR each gives unbound where the pattern does not fit, and a branch follows. Here those paths
//! go straight to the branch's target, so that what the others give need not be merged with them.

use ksjit_runtime::operator::CmpOp;

use super::{fixed, gather, sequence, table};
use crate::interp::feedback::Types;
use crate::ir::{Op, Operand, Pc, Test};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, merge, walk};
use crate::jit::build::exit;
use crate::jit::build::guess::{self, Likely};
use crate::jit::ssa::{Cause, V};

/// Where the code goes on if the current instruction gives unbound.
fn mismatch(cx: &Builder) -> Option<Pc> {
    let script = cx.script();
    let (next, result) = (&script.code.ir.code[cx.pc() as usize + 1], cx.inst().dst?);
    let Op::Branch { test: Test::Bound, when, target } = next.op else { return None };
    let target = if when { cx.pc() + 2 } else { target };
    let is_unused = !script.code.liveness().is_live_in(target, result);
    (next.args[0] == Operand::Reg(result) && is_unused).then_some(target)
}

/// Goes on where `fits` holds, and to `mismatch` elsewhere.
fn go_on_if(cx: &mut Builder, fits: V, mismatch: Pc) -> Built<()> {
    let split = flow::branch(cx, fits);
    walk::send_to(cx, split.no, mismatch);
    merge::paths(cx, split.yes)
}

/// Builds `arm` for each of `wanted` that the subject has been. Any other type is a mismatch.
fn by_type(
    cx: &mut Builder,
    wanted: Types,
    mismatch: Pc,
    mut arm: impl FnMut(&mut Builder, V, Likely) -> Built,
) -> Built {
    let subject = cx.arg(0);
    let likely = guess::likely(cx, subject, 0);
    let others = likely.without(wanted);
    let members: Vec<Likely> = likely.members().filter(|it| it.within(wanted)).collect();
    if let ([only], true) = (&members[..], others.is_empty()) {
        return arm(cx, subject, *only);
    }
    let mut results = Vec::new();
    for member in members {
        let subject = cx.arg(0);
        let split = guess::split_by_type(cx, subject, member);
        if let Ok(result) = merge::paths(cx, split.yes).and_then(|()| {
            let subject = cx.arg(0);
            arm(cx, subject, member)
        }) {
            results.push(flow::set_aside_with(cx, result));
        }
        if merge::paths(cx, split.no).is_err() {
            return flow::results(cx, results);
        }
    }
    let subject = cx.arg(0);
    if guess::expect(cx, subject, others).is_ok() {
        walk::go_to(cx, mismatch);
    }
    flow::results(cx, results)
}

/// The subject has not been an instance of a subtype, which counts as its base.
fn is_plain(cx: &mut Builder) -> bool {
    let subject = cx.arg(0);
    !guess::likely(cx, subject, 0).meets(Types::OTHER)
}

pub fn sequence(cx: &mut Builder, count: usize, rest: Option<usize>) -> Built<Option<V>> {
    let Some(mismatch) = mismatch(cx).filter(|_| count <= fixed::MAX_ITEMS && is_plain(cx)) else {
        return Ok(None);
    };
    let matched = by_type(cx, Types::LIST | Types::TUPLE, mismatch, |cx, subject, likely| {
        let length = sequence::length(cx, subject, likely)?;
        let fits = match rest {
            Some(_) => cx.emit.compare_to(CmpOp::Ge, length, count as u64 - 1),
            None => cx.emit.compare_to(CmpOp::Eq, length, count as u64),
        };
        go_on_if(cx, fits, mismatch)?;
        let Some(rest) = rest else { return Ok(cx.arg(0)) };
        let subject = cx.arg(0);
        // There is none if every sequence so far was too short.
        gather::unpack(cx, subject, count, rest)?.ok_or_else(|| exit::leave(cx, Cause::Elements))
    });
    matched.map(Some)
}

pub fn key(cx: &mut Builder, key: V) -> Built<Option<V>> {
    let Some(mismatch) = mismatch(cx).filter(|_| is_plain(cx) && cx.may_be_bold()) else {
        return Ok(None);
    };
    let value = by_type(cx, Types::DICT, mismatch, |cx, dict, likely| {
        let is_there = table::has_key(cx, dict, likely, key)?;
        go_on_if(cx, is_there, mismatch)?;
        let (dict, key) = (cx.arg(0), cx.arg(1));
        table::get_found(cx, dict, key)
    });
    value.map(Some)
}
