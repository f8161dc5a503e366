//! Module `jit`, through which a script sees how it is being run.

use ksjit_runtime::{Builtin, Module, ModuleDef, Res, Value, Vm};

use super::{Figure, Jit};
use crate::interp::Script;

pub static MODULE: ModuleDef = ModuleDef {
    name: "jit",
    help: "What the JIT and the collector have done.",
    functions: &[&[
        Builtin::new("jit.stats()", "A dict of the counters that --jit-stats prints.", stats),
        Builtin::new(
            "jit.compiled(f)",
            "Whether a function, or a loop in it, has native code now.",
            compiled,
        ),
    ]],
    types: &[],
    setup: Some(setup),
};

fn setup(vm: &mut Vm, module: Module) -> Res<()> {
    let is_enabled = Jit::of(vm).is_enabled();
    vm.define(module, "enabled", is_enabled);
    Ok(())
}

fn stats(vm: &mut Vm, _: &[Value]) -> Res {
    let dict = vm.new_dict();
    for (name, figure) in Jit::of(vm).stats(vm).figures() {
        let value = match figure {
            Figure::Count(count) => vm.int128(count.into()),
            Figure::Millis(millis) => Value::float(millis),
        };
        let key = vm.literal(name);
        dict.set(vm, key, value)?;
    }
    Ok(dict.value())
}

fn compiled(vm: &mut Vm, args: &[Value]) -> Res {
    let function = args[0].as_method().map_or(args[0], |method| method.function);
    match function.as_function() {
        Some(function) => Ok(Jit::of(vm).has_code(vm, Script::of(function)).into()),
        None if function.as_builtin().is_some() => Ok(Value::FALSE),
        None => Err(vm.wrong_type("f", "a function", function)),
    }
}
