//! The names that may follow a value's dot, for `dir`, completion and suggestions.

use crate::{Core, Sym, Type, Value, Vm};

/// Sorted, each once. It runs no script code, so names that only `__getattr` knows are missing.
pub fn attribute_names(vm: &mut Vm, value: Value) -> Vec<String> {
    let mut symbols = value.as_module().map_or_else(Vec::new, |module| module.names());
    for ty in value.as_type().into_iter().chain([vm.type_of(value)]) {
        add_type_names(vm, ty, &mut symbols);
    }
    let mut names = Vec::new();
    if let Some(holder) = vm.holder(value.as_method().map_or(value, |method| method.function)) {
        symbols.extend(vm.shape(holder.header().shape()).fields().map(|(name, _)| name));
        if let Some(dict) = holder.overflow.get().as_dict() {
            names.extend(dict.iter().filter_map(|(key, _)| key.as_str().map(str::to_owned)));
        }
    }
    names.extend(symbols.into_iter().map(|name| vm.name(name).to_owned()));
    names.sort_unstable();
    names.dedup();
    names
}

fn add_type_names(vm: &mut Vm, ty: Type, names: &mut Vec<Sym>) {
    for ancestor in ty.ancestors() {
        names.extend(vm.own_type_attrs(ancestor).map(|(name, _)| name));
    }
    let borrowed = vm.own_type_attrs(vm.core(Core::Iterator)).map(|(name, _)| name);
    names.extend(borrowed.filter(|&name| !vm.lookup(ty, name).is_empty()));
}
