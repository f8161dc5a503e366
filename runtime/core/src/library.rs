//! All that the runtime needs from the builtins, which it knows only through this table.

use std::io;

use crate::{Core, Gc, List, Module, Res, Thrown, TypeDef, Value, Vm};

pub struct Library {
    /// The declaration of a core type. `Vm::new` checks its name, and that its base comes first.
    pub core_type: fn(Core) -> &'static TypeDef,
    /// Defines the names that every module sees.
    pub install: fn(&mut Vm, Module),
    /// Throws the `OSError` for a failure, with what was being done.
    pub os_error: fn(&mut Vm, &io::Error, &str) -> Thrown,
    /// Writes out what open files have buffered, where that cannot wait on a reader.
    pub flush_files: fn(&mut Vm) -> Res<()>,
    /// The same for every file, as a script ends.
    pub flush_all_files: fn(&mut Vm) -> Res<()>,
    /// Appends an iterable's items to a list that is not the iterable.
    pub collect: fn(&mut Vm, Gc<List>, Value) -> Res<()>,
    /// The index of an iterable's first item that equals a value.
    pub position: fn(&mut Vm, Value, Value) -> Res<Option<usize>>,
}
