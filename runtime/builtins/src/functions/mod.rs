//! The global functions that work on any object.

mod copy;
mod eval;
mod help;
mod logger;

use ksjit_runtime::ops::attribute_names;
use ksjit_runtime::{Builtin, Core, Intrinsic, Name, Res, Sym, TypeDef, Value, Vm};
pub use logger::lower_default_log_level;

use super::object::{identity, name_on};

pub static TYPES: &[&TypeDef] = &[&logger::LOGGER];

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new(
        "issub(tp, of)",
        "Whether a type extends a type, or one in a tuple.",
        |vm, args| {
            let ty = vm.expect_type("tp", args[0])?;
            vm.is_subtype_of_any(ty, args[1]).map(Value::bool)
        },
    ),
    Builtin::new("isinst(obj, of)", "The same as issub(type(obj), of).", |vm, args| {
        vm.is_subtype_of_any(vm.type_of(args[0]), args[1]).map(Value::bool)
    })
    .intrinsic(Intrinsic::IsInst),
    Builtin::new("hash(obj)", "An int that is the same for equal objects.", hash),
    Builtin::new("id(obj)", "An int that only identical objects share.", |vm, args| {
        identity(vm, args[0])
    }),
    Builtin::new("exit(code=0)", "Ends the program by throwing ExitException.", |vm, args| {
        let exception = vm.construct(vm.core(Core::ExitException), args)?;
        Err(vm.throw(exception))
    }),
    Builtin::new(
        "eval(src, fname='<expr>', locals=none)",
        "Runs source, in the caller's module or in a dict, and gives its final expression.",
        eval::eval,
    ),
    Builtin::new("copy(obj)", "A new object with the same contents.", copy::copy),
    Builtin::new("deepcopy(obj)", "A copy of an object and of all it holds.", copy::deepcopy),
    Builtin::new("callable(obj)", "Whether an object can be called.", |vm, args| {
        Ok(vm.is_callable(args[0]).into())
    }),
    Builtin::new("indexable(obj)", "Whether an object supports obj[i].", |vm, args| {
        Ok(Value::bool(match args[0].as_type() {
            Some(ty) => !vm.lookup(ty, Sym::TEMPLATE).is_empty(),
            None => vm.special(args[0], Sym::GETELEM).is_some(),
        }))
    }),
    Builtin::new("hasattr(obj, name)", "Whether an object has an attribute.", |vm, args| {
        Ok(find_attribute(vm, args[0], &args[1])?.is_some().into())
    })
    .intrinsic(Intrinsic::HasAttr),
    Builtin::new(
        "getattr(obj, name, default=undefined)",
        "An attribute by name. If there is none: the default, or AttrError.",
        getattr,
    )
    .intrinsic(Intrinsic::GetAttr),
    Builtin::new("setattr(obj, name, value)", "Sets an attribute by name.", |vm, args| {
        let name = name_on(vm, args[0], &args[1])?;
        vm.set_attr(args[0], name, args[2]).map(|()| Value::NONE)
    })
    .intrinsic(Intrinsic::SetAttr),
    Builtin::new("delattr(obj, name)", "Deletes an attribute by name.", |vm, args| {
        let name = name_on(vm, args[0], &args[1])?;
        vm.del_attr(args[0], name).map(|()| Value::NONE)
    }),
    Builtin::new(
        "dir(obj=undefined)",
        "The sorted names of an object's attributes, or of the module's variables.",
        dir,
    ),
    Builtin::new("help(obj=undefined)", "Describes an object, or lists the builtins.", help::help),
    Builtin::new(
        "debug(expr)",
        "Writes an expression and its value to stderr, and gives the value.",
        |vm, args| debug(vm, args[0], None),
    ),
];

fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    vm.hash(args[0])
}

/// Makes no exception for a missing attribute, unless `__getattr` does.
fn find_attribute(vm: &mut Vm, object: Value, name: &Value) -> Res<Option<Value>> {
    let name = name_on(vm, object, name)?;
    let found = match vm.find_attr(object, name) {
        Ok(Some((value, Value::EMPTY))) => Ok(value),
        Ok(Some((function, receiver))) => Ok(vm.new_method(function, receiver)),
        Ok(None) if vm.special(object, Sym::GETATTR).is_none() => return Ok(None),
        Ok(None) => vm.get_attr(object, name),
        Err(thrown) => Err(thrown),
    };
    vm.catching(Core::AttrError, found)
}

fn getattr(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(&default) = args.get(2) {
        return Ok(find_attribute(vm, args[0], &args[1])?.unwrap_or(default));
    }
    let name = name_on(vm, args[0], &args[1])?;
    // A miss is an error here, so the lookups that are remembered are mostly those that find something.
    match name.symbol() {
        Some(symbol) => vm.get_attr(args[0], symbol),
        None => vm.get_attr(args[0], name),
    }
}

fn dir(vm: &mut Vm, args: &[Value]) -> Res {
    let names = match args.first() {
        Some(&object) => attribute_names(vm, object),
        None => vm.calling_module().map_or_else(Vec::new, |module| help::sorted_names(vm, module)),
    };
    let list = vm.empty_list();
    for name in names {
        let name = vm.try_str(&name)?;
        list.push(vm, name)?;
    }
    Ok(list.value())
}

fn debug(vm: &mut Vm, value: Value, text: Option<&str>) -> Res {
    let position = vm.calling_position();
    let label = text.map(|text| format!("{text}: ")).unwrap_or_default();
    let shown = vm.repr(value)?;
    vm.write_stderr(&format!("[{position}] {label}{}\n", shown.as_str()));
    Ok(value)
}

/// A call spelled `debug(x)`, where `text` is the source of `x`. `callee` may be any value.
pub fn call_debug(vm: &mut Vm, callee: Value, value: Value, text: &str) -> Res {
    match callee.as_builtin() {
        Some(builtin) if builtin.full_name() == "debug" => debug(vm, value, Some(text)),
        _ => vm.call(callee, &[value]),
    }
}
