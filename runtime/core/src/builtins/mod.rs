//! The builtin types and functions. Everything here is safe Rust.

pub mod collection;
pub mod exception;
pub mod functions;
pub mod io;
pub mod iterator;
pub mod number;
pub mod object;
pub mod text;

use crate::{Builtin, Core, Module, TypeDef, Value, Vm};

static FUNCTIONS: &[&[Builtin]] =
    &[functions::FUNCTIONS, io::FUNCTIONS, iterator::FUNCTIONS, number::FUNCTIONS, text::FUNCTIONS];

/// The types that have a global name, besides the core ones.
static TYPES: &[&[&TypeDef]] = &[collection::TYPES, functions::TYPES, iterator::TYPES];

pub(crate) fn install(vm: &mut Vm, module: Module) {
    let unnamed = [Core::None, Core::Undefined, Core::Ellipsis, Core::Iterator, Core::Generator];
    let core = Core::ALL.iter().filter(|core| !unnamed.contains(core)).map(|core| core.def());
    for def in core.chain(TYPES.iter().flat_map(|types| types.iter().copied())) {
        let ty = vm.type_for(def);
        vm.define(module, def.name, ty);
    }
    FUNCTIONS.iter().for_each(|functions| vm.define_functions(module, functions));
    vm.define(module, "undefined", Value::UNDEFINED);
}
