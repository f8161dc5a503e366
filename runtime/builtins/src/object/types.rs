//! The type `type`, and templates: the cached subtypes that indexing a type makes.

use ksjit_runtime::ops::Search;
use ksjit_runtime::{Builtin, Core, Kept, Res, Sym, Type, TypeDef, Value, Vm, fail};

use super::base::text_or_none;
use crate::number::enum_members;

pub static TYPE: TypeDef = TypeDef::new(
    "type",
    "The type of types. type(obj) is the type of an object.",
    &[
        Builtin::new("type.__new(tp, obj)", "The type of an object.", |vm, args| {
            Ok(vm.type_of(args[1]).value())
        }),
        Builtin::new("type.__repr(self)", "The full name.", full_name),
        Builtin::new("type.__getelem(self, *args)", "The template for the arguments.", index),
        Builtin::new("type.__iter(self)", "Iterates over the members of an enum.", iterate),
        Builtin::new("type.__name", "The name.", |vm, args| {
            let ty = vm.expect_type("self", args[0])?;
            vm.try_str(ty.name())
        }),
        Builtin::new("type.__fullname", "The name, after that of a builtin module.", full_name),
        Builtin::new("type.__base", "The type that it extends; none for object.", |vm, args| {
            Ok(vm.expect_type("self", args[0])?.base.map_or(Value::NONE, Type::value))
        }),
        Builtin::new("type.__doc", "The docstring, or none.", |vm, args| {
            let ty = vm.expect_type("self", args[0])?;
            text_or_none(vm, ty.def.map(|def| def.help).or(ty.doc.as_deref()))
        }),
        Builtin::new("type.__attr", "A new dict of what the type itself defines.", attributes),
    ],
);

fn full_name(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    vm.try_str(&ty.full_name)
}

fn attributes(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, dict) = (vm.expect_type("self", args[0])?, vm.new_dict());
    for (name, value) in vm.own_type_attrs(ty) {
        let key = vm.name_value(name);
        dict.set(vm, key, value)?;
    }
    Ok(dict.value())
}

fn iterate(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    if !ty.is_subtype_of(vm.core(Core::Enum)) {
        return fail!(vm, TypeError, "The type '{ty}' is not iterable");
    }
    enum_members(vm, ty)
}

fn index(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    if vm.lookup(ty, Sym::TEMPLATE).is_empty() {
        return fail!(vm, TemplateError, "'{ty}' cannot be templated");
    }
    if args.len() == 1 {
        return fail!(vm, TemplateError, "A template of '{ty}' needs at least one argument");
    }
    template(vm, ty, &args[1..]).map(Type::value)
}

/// Maps `(base, arguments)` to each template made so far.
#[derive(Default)]
struct Templates(Option<Kept>);

/// `base[*arguments]`: the same subtype whenever the arguments are equal.
pub fn template(vm: &mut Vm, base: Type, arguments: &[Value]) -> Res<Type> {
    let cache = vm.state::<Templates>().0.unwrap_or_else(|| {
        let cache = vm.new_dict();
        let kept = vm.heap.keep_forever(cache.value());
        *vm.state::<Templates>().0.insert(kept)
    });
    let cache = vm.heap.kept(cache).as_dict().expect("made as a dict");
    vm.reserve(size_of_val(arguments))?;
    let tuple = vm.new_tuple(arguments);
    let key = vm.new_tuple(&[base.value(), tuple]);
    if let Some(ty) = cache.get(vm, key)?.and_then(Value::as_type) {
        return Ok(ty);
    }
    let shown: Vec<String> = arguments.iter().map(|&it| vm.describe(it)).collect::<Res<_>>()?;
    // Describing an argument can run script code, which may have made this very template.
    let search = cache.search(vm, key)?;
    if let Search::Found(position) = search
        && let Some(ty) = cache.value_at(position).as_type()
    {
        return Ok(ty);
    }
    let ty = vm.new_type(&format!("{base}[{}]", shown.join(", ")), base, None, 0);
    vm.set_type_attr(ty, Sym::TEMPLATE, Some(tuple));
    if let (true, &[errno]) = (ty.is_subtype_of(vm.core(Core::OSError)), arguments) {
        vm.define_type_attr(ty, "errno", errno);
    }
    cache.put(vm, search, key, ty.value())?;
    Ok(ty)
}
