//! Calls of routines, each with the check that goes with the way it fails.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Powers, Value};

use super::context::{Builder, Built};
use super::{exit, memory};
use crate::jit::routines::UNSURE;
use crate::jit::ssa::{Cause, Known, Op, Repr, Routine, V};

/// Calls a routine that cannot fail.
pub fn routine(cx: &mut Builder, routine: Routine, repr: Repr, inputs: &[V]) -> V {
    debug_assert!(!routine.powers.include(Powers::THROW), "{} may fail", routine.name);
    unchecked_routine(cx, routine, repr, inputs)
}

/// Calls a routine whose result is good even if something in it has thrown, or is checked at once.
pub fn unchecked_routine(cx: &mut Builder, routine: Routine, repr: Repr, inputs: &[V]) -> V {
    let op = Op::Routine(routine);
    if op.is_pure() { cx.emit.pure(op, repr, inputs) } else { memory::effect(cx, op, repr, inputs) }
}

/// The value that a routine makes, which gives none if the interpreter must do the job.
pub fn made_by(cx: &mut Builder, routine: Routine, inputs: &[V], known: Known) -> Built {
    let result = unchecked_routine(cx, routine, Repr::Tagged, inputs);
    let is_made = cx.emit.compare_to(CmpOp::Ne, result, Value::EMPTY.bits());
    let checked = exit::guard(cx, result, is_made, Cause::Domain)?;
    cx.emit[checked].known = known;
    Ok(checked)
}

/// The same for a routine that has a side effect if it succeeds.
pub fn attempt_to_make(cx: &mut Builder, routine: Routine, inputs: &[V]) -> Built {
    let checkpoint = cx.state.checkpoint;
    let result = unchecked_routine(cx, routine, Repr::Tagged, inputs);
    cx.state.checkpoint = checkpoint;
    let is_made = cx.emit.compare_to(CmpOp::Ne, result, Value::EMPTY.bits());
    let result = exit::guard(cx, result, is_made, Cause::Memory);
    cx.state.checkpoint = None;
    result
}

/// Calls a routine with a side effect, which gives `failure` if it has changed nothing and the
/// interpreter must try.
pub fn attempt(
    cx: &mut Builder,
    routine: Routine,
    inputs: &[V],
    failure: u64,
    cause: Cause,
) -> Built {
    let checkpoint = cx.state.checkpoint;
    let result = unchecked_routine(cx, routine, Repr::Raw, inputs);
    cx.state.checkpoint = checkpoint;
    let has_succeeded = cx.emit.compare_to(CmpOp::Ne, result, failure);
    let result = exit::guard(cx, result, has_succeeded, cause);
    cx.state.checkpoint = None;
    result
}

/// The yes or no of a routine, which is [`UNSURE`] if the interpreter must decide.
pub fn answer_of(cx: &mut Builder, routine: Routine, inputs: &[V]) -> Built {
    let answer = self::routine(cx, routine, Repr::Raw, inputs);
    let is_sure = cx.emit.compare_to(CmpOp::Ne, answer, UNSURE);
    let answer = exit::guard(cx, answer, is_sure, Cause::Type)?;
    Ok(cx.emit.compare_to(CmpOp::Ne, answer, 0))
}
