//! The type `func`, which closures, builtins and bound methods share.

use ksjit_runtime::{Builtin, Core, Res, TypeDef, Value, Vm, fail};

use super::base::{default_repr, identity_number, text_or_none};

pub static FUNC: TypeDef = TypeDef::new(
    "func",
    "A function, a builtin or a bound method.",
    &[
        Builtin::new("func.__new(tp, *args)", "Makes an instance of a subtype.", new),
        Builtin::new("func.__repr(self)", "Such as <func 'f(a, b=1)'>.", repr),
        Builtin::new("func.__call(self, *args)", "Calls the function.", |vm, args| {
            expect_signature(vm, args[0])?;
            vm.call(args[0], &args[1..])
        }),
        Builtin::new("func.__eq(L, R)", "Whether one function is bound to one object.", equal),
        Builtin::new("func.__hash(self)", "Agrees with '=='.", |vm, args| {
            let (function, receiver) = parts(args[0]);
            Ok(vm.int128(identity_number(function) + receiver.map_or(0, identity_number)))
        }),
        Builtin::new("func.__name", "The name.", |vm, args| {
            let signature = expect_signature(vm, args[0])?;
            let name = full_name(&signature);
            vm.try_str(name.rsplit('.').next().unwrap_or(name))
        }),
        Builtin::new("func.__fullname", "The name, after that of its type.", |vm, args| {
            let signature = expect_signature(vm, args[0])?;
            vm.try_str(full_name(&signature))
        }),
        Builtin::new("func.__sig", "The signature, such as 'f(a, b=1)'.", |vm, args| {
            let signature = expect_signature(vm, args[0])?;
            vm.try_str(&signature)
        }),
        Builtin::new("func.__doc", "The docstring, or none.", |vm, args| {
            text_or_none(vm, doc_of(args[0]).as_deref())
        }),
        Builtin::new("func.__self", "What a method is bound to, or none.", |_, args| {
            Ok(parts(args[0]).1.unwrap_or(Value::NONE))
        }),
        Builtin::new("func.__func", "The function, bound to nothing.", |_, args| {
            Ok(parts(args[0]).0)
        }),
    ],
);

/// The plain function, and what it is bound to.
fn parts(value: Value) -> (Value, Option<Value>) {
    value.as_method().map_or((value, None), |method| (method.function, Some(method.receiver)))
}

/// Such as `f(a, b=1)`, if the value is a function.
pub fn signature_of(value: Value) -> Option<String> {
    let (function, _) = parts(value);
    let builtin = function.as_builtin().map(|builtin| builtin.signature.to_owned());
    builtin.or_else(|| function.as_function().map(|it| it.proto().signature.clone()))
}

/// A function's docstring, or a builtin's line of help.
pub fn doc_of(value: Value) -> Option<String> {
    let (function, _) = parts(value);
    let builtin = function.as_builtin().map(|builtin| builtin.help.to_owned());
    builtin.or_else(|| function.as_function()?.proto().doc.clone())
}

fn expect_signature(vm: &mut Vm, value: Value) -> Res<String> {
    signature_of(value).ok_or_else(|| vm.wrong_type("self", "a func", value))
}

fn full_name(signature: &str) -> &str {
    signature.split('(').next().unwrap_or(signature)
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, func) = (vm.expect_type("tp", args[0])?, vm.core(Core::Func));
    vm.expect_subtype(ty, func)?;
    if ty == func {
        return fail!(vm, TypeError, "A func is made by defining it, not by calling 'func'");
    }
    Ok(vm.new_object(ty))
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(signature) = signature_of(args[0]) else { return default_repr(vm, args) };
    let text = match parts(args[0]).1 {
        Some(receiver) => format!("<func '{signature}' of '{}' object>", vm.type_of(receiver)),
        None => format!("<func '{signature}'>"),
    };
    vm.try_str(&text)
}

fn equal(_: &mut Vm, args: &[Value]) -> Res {
    let are_methods = args.iter().all(|it| it.as_method().is_some());
    Ok(if are_methods { (parts(args[0]) == parts(args[1])).into() } else { Value::UNDEFINED })
}
