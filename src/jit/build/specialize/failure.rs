//! The errors of builtin operations, where they are caught nearby. Each is an unallocated exception
//! with the message and the call stack that the runtime would give it, so its throw is a jump.

use ksjit_builtins::number::by_zero_message;
use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::ops::OUT_OF_RANGE;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Value, layout};

use super::sequence;
use crate::interp::feedback::Types;
use crate::ir::Op;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::throw;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{exit, memory};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Repr, V};

const CAUGHT: &str = "the exception is unallocated, and caught";

fn new(cx: &mut Builder, core: Core, message: &str) -> V {
    let what = cx.world.vm.literal(message);
    let what = cx.tagged_constant(what);
    throw::new_exception(cx, cx.world.vm.core(core), what)
}

/// On a path where the instruction's fast path has failed: checks that the cause is an index out of
/// range or a zero divisor, and throws. For any other instruction this builds nothing.
pub fn throw_usual(cx: &mut Builder) -> Built<()> {
    let args = cx.args();
    let [left, right] = [0, 1].map(|nth| guess::likely(cx, args[nth.min(args.len() - 1)], nth));
    let is_indexed = right == Likely::SMALL
        && match (cx.inst().op, args.len()) {
            (Op::GetElem, 2) => [Likely::LIST, Likely::TUPLE, Likely::STR].contains(&left),
            (Op::SetElem, 3) => left == Likely::LIST,
            _ => false,
        };
    match cx.inst().op {
        _ if is_indexed => {
            exit::ensure_checkpoint(cx)?;
            let length = sequence::length(cx, args[0], left)?;
            let index = guess::expect(cx, args[1], right)?;
            // From `-length` to `length - 1` is what moves into twice the length.
            let [moved, span] =
                [index, length].map(|it| cx.emit.int_op(IntOp::Add, Repr::Int, it, length));
            let is_inside = cx.emit.in_bounds(moved, span);
            let is_outside = cx.emit.not(is_inside);
            exit::require(cx, is_outside, Cause::Bounds)?;
            let exception = new(cx, Core::IndexError, OUT_OF_RANGE);
            throw::fresh(cx, exception)
        }
        Op::Binary(op @ (BinOp::Div | BinOp::FloorDiv | BinOp::Mod))
            if (left | right).within(Types::REAL) =>
        {
            exit::ensure_checkpoint(cx)?;
            guess::real(cx, args[0], left, false)?;
            let divisor = guess::real(cx, args[1], right, false)?;
            let is_zero = cx.emit.compare_to(CmpOp::Eq, divisor, 0);
            exit::require(cx, is_zero, Cause::Domain)?;
            let method = cx.world.vm.lookup(cx.world.vm.core(Core::Number), op.into());
            let exception = new(cx, Core::MathError, by_zero_message(op));
            throw::fresh_from_builtin(cx, exception, method)
        }
        _ => Ok(()),
    }
}

/// What the builtin that the instruction calls would throw.
pub fn from_builtin(cx: &mut Builder, builtin: V, core: Core, message: &str) -> Ended {
    let (builtin, exception) = (cx.value_of(builtin).expect("a constant"), new(cx, core, message));
    throw::fresh_from_builtin(cx, exception, builtin).expect_err(CAUGHT)
}

/// A failed `assert`, if it is caught and its message is a constant. Otherwise this builds nothing.
pub fn assertion(cx: &mut Builder, message: V) -> Built<()> {
    let message = cx.value_of(message).filter(|it| it.is_exactly(Core::Str));
    let Some(message) = message.as_ref().and_then(Value::as_str).filter(|it| it.len() < 1000)
    else {
        return Ok(());
    };
    let exception = new(cx, Core::AssertError, message);
    throw::fresh(cx, exception)
}

/// For an object that is known to be of a shape which lacks the attribute.
pub fn no_attribute(cx: &mut Builder, object: V, shape: ShapeId, name: Sym) -> Ended {
    let message = cx.world.vm.shape(shape).ty.lacks_message(cx.world.vm.name(name));
    let (exception, key) = (new(cx, Core::AttrError, &message), cx.world.vm.name_value(name));
    let parts = [object, cx.tagged_constant(key)];
    let missing = sequence::new_tuple(cx, &parts);
    let access = Access::word(layout::EXCEPTION_MISSING, Effects::VOLATILE);
    memory::store(cx, exception, access, missing);
    throw::fresh(cx, exception).expect_err(CAUGHT)
}
