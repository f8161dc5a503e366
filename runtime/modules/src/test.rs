//! Module `test`: assertions that show both sides when they fail.

use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::{Builtin, Core, ModuleDef, Res, Sym, Value, Vm, fail};

/// The most characters of one value that a failure shows.
const MAX_SHOWN: usize = 2000;

/// Set in the `Vm` when an assertion ends a thread, where a test runner cannot catch it.
#[derive(Default)]
pub struct FailedInThread(pub bool);

pub static MODULE: ModuleDef = ModuleDef {
    name: "test",
    help: "Assertions that show both sides when they fail.",
    functions: &[&[
        Builtin::new("test.assert_eq(a, b, msg=none)", "Fails unless a == b.", |vm, args| {
            assert_compares(vm, CmpOp::Eq, args)
        }),
        Builtin::new("test.assert_ne(a, b, msg=none)", "Fails unless a != b.", |vm, args| {
            assert_compares(vm, CmpOp::Ne, args)
        }),
        Builtin::new(
            "test.assert_near(a, b, tol=1e-9)",
            "Fails unless abs(a - b) <= tol.",
            assert_near,
        ),
        Builtin::new(
            "test.assert_throws(T, f, *args)",
            "Fails unless f(*args) throws a T. Gives the exception.",
            assert_throws,
        ),
    ]],
    types: &[],
    setup: None,
};

fn show(vm: &mut Vm, value: Value) -> Res<String> {
    let text = vm.repr(value);
    let Some(text) = vm.catching(Core::Error, text)? else { return vm.describe(value) };
    let cut = if text.len() > MAX_SHOWN { "..." } else { "" };
    Ok(text.as_str().chars().take(MAX_SHOWN).chain(cut.chars()).collect())
}

fn assert_compares(vm: &mut Vm, op: CmpOp, args: &[Value]) -> Res {
    if vm.test(op, args[0], args[1])? {
        return Ok(Value::NONE);
    }
    let (left, right) = (show(vm, args[0])?, show(vm, args[1])?);
    let context = match args.get(2).filter(|it| !it.is_none()) {
        Some(&message) => vm.to_str(message)?.as_str().to_owned(),
        None => "Assertion failed".to_owned(),
    };
    fail!(vm, AssertError, "{context}: {left} {} {right}", op.symbol())
}

fn assert_near(vm: &mut Vm, args: &[Value]) -> Res {
    let tolerance = args.get(2).copied().unwrap_or(Value::float(1e-9));
    vm.expect_f64("tol", tolerance)?;
    // Equal infinities are near, though their difference is nan.
    if vm.test(CmpOp::Eq, args[0], args[1])? {
        return Ok(Value::NONE);
    }
    let difference = vm.binary(BinOp::Sub, args[0], args[1])?;
    let distance = vm.call_method(difference, Sym::ABS, &[])?;
    if vm.test(CmpOp::Le, distance, tolerance)? {
        return Ok(Value::NONE);
    }
    let (left, right, tolerance) = (show(vm, args[0])?, show(vm, args[1])?, show(vm, tolerance)?);
    fail!(vm, AssertError, "Assertion failed: {left} is not within {tolerance} of {right}")
}

fn assert_throws(vm: &mut Vm, args: &[Value]) -> Res {
    let (expected, function) = (args[0], args[1]);
    let is_type = |value: &Value| value.as_type().is_some();
    if !expected.as_tuple().map_or(is_type(&expected), |it| it.as_slice().iter().all(is_type)) {
        return Err(vm.wrong_type("T", "a type or a tuple of types", expected));
    }
    // Otherwise the failure to call it would pass for an expected `TypeError`.
    if !vm.is_callable(function) {
        return Err(vm.wrong_type("f", "callable", function));
    }
    let exception = match vm.call(function, &args[2..]) {
        Ok(result) => {
            let (expected, result) = (show(vm, expected)?, show(vm, result)?);
            return fail!(vm, AssertError, "Expected {expected}, but the call returned {result}");
        }
        Err(thrown) if vm.halting => return Err(thrown),
        Err(thrown) => vm.catch(thrown),
    };
    if vm.is_subtype_of_any(vm.type_of(exception), expected)? {
        return Ok(exception);
    }
    let ends_program = [Core::ExitException, Core::InterruptException];
    if ends_program.into_iter().any(|kind| vm.is_instance(exception, kind)) {
        return Err(vm.rethrow(exception));
    }
    let (expected, got) = (show(vm, expected)?, show(vm, exception)?);
    // The unexpected exception becomes the cause, so the report has its call stack.
    vm.while_handling(exception, |vm| {
        fail!(vm, AssertError, "Expected {expected}, but the call threw {got}")
    })
}
