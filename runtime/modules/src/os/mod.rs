//! Module `os`: the environment, the file system, processes and threads.

mod environment;
mod files;
mod glob;
mod path;
mod process;
mod stat;
mod thread;
mod walk;

use ksjit_builtins::io::define_standard_streams;
use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::os_name::text_to_name;
use ksjit_runtime::{Module, ModuleDef, Res, Type, TypeDef, Value, Vm};

pub(crate) use self::environment::Overrides;

pub static MODULE: ModuleDef = ModuleDef {
    name: "os",
    help: "The environment, the file system, processes and threads.",
    functions: &[
        environment::FUNCTIONS,
        files::FUNCTIONS,
        glob::FUNCTIONS,
        process::FUNCTIONS,
        stat::FUNCTIONS,
        walk::FUNCTIONS,
    ],
    types: &[&path::PATH, &process::PROC, &stat::STAT, &thread::THREAD, &thread::MUTEX],
    setup: Some(setup),
};

fn setup(vm: &mut Vm, module: Module) -> Res<()> {
    let argv = vm.config.argv.iter().map(|word| text_to_name(word)).collect::<Vec<_>>();
    let argv = new_strs(vm, &argv)?;
    vm.define(module, "argv", argv);
    define_standard_streams(vm, module)
}

/// A list of the strs for some of the system's names.
fn new_strs(vm: &mut Vm, texts: &[impl AsRef<std::ffi::OsStr>]) -> Res {
    let list = vm.empty_list();
    for text in texts {
        let text = vm.try_str(&name_to_text(text.as_ref()))?;
        list.push(vm, text)?;
    }
    Ok(list.value())
}

/// The `tp` argument of the `__new` of `def`.
fn expect_kind(vm: &mut Vm, ty: Value, def: &'static TypeDef) -> Res<Type> {
    let (ty, base) = (vm.expect_type("tp", ty)?, vm.type_for(def));
    vm.expect_subtype(ty, base).map(|()| ty)
}

/// An optional argument that is false by default.
fn flag(vm: &mut Vm, given: Option<&Value>) -> Res<bool> {
    given.map_or(Ok(false), |&value| vm.truth(value))
}
