//! The types `map` and `filter`.

use ksjit_runtime::ops::{Filter, Map, SpreadMap};
use ksjit_runtime::{Builtin, Core, Res, Type, TypeDef, Value, Vm};

use super::adaptor;
use crate::argument::{expect_callable, optional_callable};

pub static MAP: TypeDef = TypeDef::new(
    "map",
    "An iterator that applies a function to each item.",
    &[Builtin::new(
        "map.__new(tp, func, objs, *more)",
        "func(item) for each item; with more iterables, an argument from each.",
        new_map,
    )],
)
.extends(Core::Iterator);

pub static FILTER: TypeDef = TypeDef::new(
    "filter",
    "An iterator over the items that pass a test.",
    &[Builtin::new(
        "filter.__new(tp, test, objs=none)",
        "The items that pass; with one argument, its items that are true.",
        new_filter,
    )],
)
.extends(Core::Iterator);

fn subtype(vm: &mut Vm, ty: Value, base: &'static TypeDef) -> Res<Type> {
    let (ty, base) = (vm.expect_type("tp", ty)?, vm.type_for(base));
    vm.expect_subtype(ty, base).map(|()| ty)
}

fn make_map(vm: &mut Vm, function: Value, items: Value) -> Res<Map> {
    let function = expect_callable(vm, "func", function)?;
    Map::new(vm, function, items)
}

fn make_filter(vm: &mut Vm, ty: Type, test: Option<&Value>, items: Value) -> Res {
    let function = optional_callable(vm, "test", test)?;
    let filter = Filter::new(vm, function, items)?;
    Ok(vm.new_native(ty, filter).value())
}

fn new_map(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = subtype(vm, args[0], &MAP)?;
    if let [items] = args[2..] {
        let map = make_map(vm, args[1], items)?;
        return Ok(vm.new_native(ty, map).value());
    }
    let rows = adaptor::zip(vm, &args[2..])?;
    let map = make_map(vm, args[1], rows)?;
    Ok(vm.new_native(ty, SpreadMap(map)).value())
}

fn new_filter(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = subtype(vm, args[0], &FILTER)?;
    make_filter(vm, ty, args.get(2).and(args.get(1)), args[args.len() - 1])
}

pub(super) fn map(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, map) = (vm.type_for(&MAP), make_map(vm, args[1], args[0])?);
    Ok(vm.new_native(ty, map).value())
}

pub(super) fn filter(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.type_for(&FILTER);
    make_filter(vm, ty, args.get(1), args[0])
}
