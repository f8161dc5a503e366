//! The type `module`.

use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::{Builtin, Core, Module, Res, TypeDef, Value, Vm};

use super::base::{default_repr, text_or_none};

pub static MODULE: TypeDef = TypeDef::new(
    "module",
    "A namespace: what 'import' gives.",
    &[
        Builtin::new("module.__new(tp, name='', *args)", "Makes an empty module.", new),
        Builtin::new("module.__repr(self)", "The name, and the file if there is one.", repr),
        Builtin::new("module.__name", "The name that it was imported by.", |vm, args| {
            let module = expect_module(vm, args[0])?;
            vm.try_str(&module.name)
        }),
        Builtin::new("module.__file", "The path that it was read from, or none.", |vm, args| {
            let module = expect_module(vm, args[0])?;
            text_or_none(
                vm,
                module.path.as_ref().map(|path| name_to_text(path.as_ref())).as_deref(),
            )
        }),
        Builtin::new("module.__doc", "The docstring, or none.", |vm, args| {
            let doc = expect_module(vm, args[0])?.doc.borrow().clone();
            text_or_none(vm, doc.as_deref())
        }),
        Builtin::new("module.__attr", "A new dict of what the module defines.", attributes),
    ],
);

fn expect_module(vm: &mut Vm, value: Value) -> Res<Module> {
    value.as_module().ok_or_else(|| vm.wrong_type("self", "a module", value))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.core(Core::Module));
    vm.expect_subtype(ty, base)?;
    if ty != base {
        return Ok(vm.new_object(ty));
    }
    let name = args.get(1).map(|&name| vm.expect_str("name", name)).transpose()?;
    Ok(vm.new_module(name.as_ref().map_or("", |name| name.as_str()), None).value())
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(module) = args[0].as_module() else { return default_repr(vm, args) };
    let origin = module.path.as_ref().map(|path| format!(" from '{}'", path.display()));
    vm.try_str(&format!("<module '{}'{}>", module.name, origin.unwrap_or_default()))
}

fn attributes(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(module) = args[0].as_module() else { return super::base::attributes(vm, args) };
    let dict = vm.new_dict();
    for name in module.names() {
        let key = vm.name_value(name);
        dict.set(vm, key, module.get(name).unwrap_or(Value::NONE))?;
    }
    Ok(dict.value())
}
