//! The arguments that builtins of every kind take.

use ksjit_runtime::{Res, Value, Vm};

/// An optional argument, unless it was left out or is `none`.
#[inline]
pub fn given(args: &[Value], position: usize) -> Option<Value> {
    args.get(position).copied().filter(|value| !value.is_none())
}

/// An argument that caps how often something is done. Absent or negative, it is no cap.
#[inline]
pub fn limit(vm: &mut Vm, args: &[Value], index: usize) -> Res<usize> {
    let Some(limit) = given(args, index) else { return Ok(usize::MAX) };
    Ok(vm.expect_i64("limit", limit)?.try_into().unwrap_or(usize::MAX))
}

/// An argument that will be called later, checked now so that the error points at its cause.
pub fn expect_callable(vm: &mut Vm, parameter: &str, value: Value) -> Res {
    if vm.is_callable(value) { Ok(value) } else { Err(vm.wrong_type(parameter, "callable", value)) }
}

/// Like [`expect_callable`], for an argument that may be `none` or left out, which gives `none`.
pub fn optional_callable(vm: &mut Vm, parameter: &str, value: Option<&Value>) -> Res {
    match value {
        None | Some(&Value::NONE) => Ok(Value::NONE),
        Some(&value) => expect_callable(vm, parameter, value),
    }
}
