//! `eval`. Source always runs as the top level of a module: the caller's, or one that stands in for
//! a dict of variables.

use ksjit_runtime::vm::Program;
use ksjit_runtime::{Gc, Module, Res, Table, Value, Vm};

pub(super) fn eval(vm: &mut Vm, args: &[Value]) -> Res {
    let source = vm.expect_str("src", args[0])?;
    let given = |at: usize| args.get(at).copied().filter(|it| !it.is_none());
    let name = given(1).map(|name| vm.expect_str("fname", name)).transpose()?;
    let name = name.as_ref().map_or("<expr>", |name| name.as_str());
    let run = |vm: &mut Vm, module| {
        vm.run_program(Program { name, bytes: source.as_bytes(), module, keep_result: true })
    };
    let Some(locals) = given(2) else {
        let module = vm.calling_module().unwrap_or_else(|| vm.new_module(name, None));
        return run(vm, module);
    };
    let locals = locals.as_dict().ok_or_else(|| vm.wrong_type("locals", "a dict", locals))?;
    let (module, before) = (vm.new_module(name, None), vm.new_dict());
    for (key, value) in locals.iter() {
        if let Some(text) = key.as_str() {
            vm.define(module, text, value);
            before.set(vm, key, value)?;
        }
    }
    // What was assigned before an error stays assigned.
    let outcome = run(vm, module).map_err(|thrown| vm.catch(thrown));
    write_back(vm, module, before, locals)?;
    outcome.map_err(|exception| vm.rethrow(exception))
}

/// Makes in `locals` the changes that the source made to its variables.
fn write_back(vm: &mut Vm, module: Module, before: Gc<Table>, locals: Gc<Table>) -> Res<()> {
    for name in module.names() {
        let (key, now) = (vm.name_value(name), module.get(name));
        if let (old, Some(value)) = (before.remove(vm, key)?, now)
            && old != now
        {
            locals.set(vm, key, value)?;
        }
    }
    before.iter().try_for_each(|(deleted, _)| locals.remove(vm, deleted).map(drop))
}
