//! Module `io`. Its stream types are defined with the builtins, since `open` returns one.

use ksjit_builtins::io::{BASE_IO, BYTES_IO, FDOPEN, FILE_IO, RAW_IO, STRING_IO};
use ksjit_builtins::number::new_enum;
use ksjit_runtime::{Module, ModuleDef, Res, Value, Vm};

pub static MODULE: ModuleDef = ModuleDef {
    name: "io",
    help: "Streams on files and in memory.",
    functions: &[FDOPEN],
    types: &[&BASE_IO, &FILE_IO, &RAW_IO, &STRING_IO, &BYTES_IO],
    setup: Some(setup),
};

fn setup(vm: &mut Vm, module: Module) -> Res<()> {
    let [set, current, end] = ["SET", "CUR", "END"].map(|name| vm.new_str(name));
    let members = [set, Value::small(0), current, Value::small(1), end, Value::small(2)];
    let seek = new_enum(vm, "io.Seek", &members)?;
    vm.define(module, "Seek", seek);
    Ok(())
}
