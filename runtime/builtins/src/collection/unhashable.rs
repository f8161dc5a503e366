//! Keeps collections that change from being keys.

use ksjit_runtime::{Sym, Type, Value, Vm};

/// The `setup` of a type whose instances change, and so cannot be keys.
pub fn unhashable(vm: &mut Vm, ty: Type) {
    vm.set_type_attr(ty, Sym::HASH, Some(Value::NONE));
}
