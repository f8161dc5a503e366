//! `map` and `filter`, and the loop that runs a chain of them.
//!
//! Pulled one item at a time, a chain costs a dynamic call per stage. A consumer that wants all the
//! items calls [`drive`] instead, which reads the stages once and runs them in a single loop.

use std::ops::ControlFlow;

use ksjit_runtime::{Builtin, Core, Payload, Res, Type, TypeDef, Value, Vm};

use super::{Source, adaptor};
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

#[repr(C)]
pub struct Map {
    pub source: Source,
    pub function: Value,
}

impl Payload for Map {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.source.advance(vm)?.map(|item| vm.call(self.function, &[item])).transpose()
    }
}

/// A `map` over several iterables, whose source gives tuples of arguments.
struct SpreadMap(Map);

impl Payload for SpreadMap {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let args = self.0.source.advance(vm)?.and_then(Value::as_tuple);
        args.map(|args| vm.call(self.0.function, args.as_slice())).transpose()
    }
}

#[repr(C)]
pub struct Filter {
    pub source: Source,
    /// `none` to keep the items that are true.
    pub function: Value,
}

impl Payload for Filter {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        while let Some(item) = self.source.next(vm)? {
            if passes(vm, self.function, item)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }
}

fn subtype(vm: &mut Vm, ty: Value, base: &'static TypeDef) -> Res<Type> {
    let (ty, base) = (vm.expect_type("tp", ty)?, vm.type_for(base));
    vm.expect_subtype(ty, base).map(|()| ty)
}

fn make_map(vm: &mut Vm, function: Value, items: Value) -> Res<Map> {
    Ok(Map { function: expect_callable(vm, "func", function)?, source: Source::new(vm, items)? })
}

fn make_filter(vm: &mut Vm, ty: Type, test: Option<&Value>, items: Value) -> Res {
    let (function, source) = (optional_callable(vm, "test", test)?, Source::new(vm, items)?);
    Ok(vm.new_native(ty, Filter { source, function }).value())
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

#[derive(Clone, Copy)]
enum Stage {
    Map(Value),
    Filter(Value),
}

/// The stages past this many are pulled from one item at a time.
pub(super) const FUSED_STAGES: usize = 6;

/// Gives `visit` each item until it breaks, and returns what it broke with.
#[inline]
pub(super) fn drive<T>(
    vm: &mut Vm,
    iterable: Value,
    visit: impl FnMut(&mut Vm, Value) -> Res<ControlFlow<T>>,
) -> Res<Option<T>> {
    let source = Source::new(vm, iterable)?;
    run(vm, &source, [Stage::Map(Value::NONE); FUSED_STAGES], FUSED_STAGES, visit)
}

/// The items of `source` go through `stages[first..]`.
fn run<T>(
    vm: &mut Vm,
    source: &Source,
    mut stages: [Stage; FUSED_STAGES],
    first: usize,
    mut visit: impl FnMut(&mut Vm, Value) -> Res<ControlFlow<T>>,
) -> Res<Option<T>> {
    // An instance of a subtype may have a `__next` of its own.
    if first > 0 && source.source.as_cell().is_some_and(|cell| !cell.is_extended()) {
        if let Some(map) = source.source.as_native::<Map>() {
            stages[first - 1] = Stage::Map(map.function);
            return run(vm, &map.source, stages, first - 1, visit);
        }
        if let Some(filter) = source.source.as_native::<Filter>() {
            stages[first - 1] = Stage::Filter(filter.function);
            return run(vm, &filter.source, stages, first - 1, visit);
        }
    }
    // The position stays in the source, because a stage may advance the iterator that holds it.
    'items: while let Some(mut item) = source.next(vm)? {
        for &stage in &stages[first..] {
            match stage {
                Stage::Map(function) => item = vm.call(function, &[item])?,
                Stage::Filter(test) if passes(vm, test, item)? => {}
                Stage::Filter(_) => continue 'items,
            }
        }
        if let ControlFlow::Break(result) = visit(vm, item)? {
            return Ok(Some(result));
        }
    }
    Ok(None)
}

/// The truth of `test(item)`, or of the item itself if `test` is `none`.
#[inline(always)]
pub(super) fn passes(vm: &mut Vm, test: Value, item: Value) -> Res<bool> {
    match if test.is_none() { item } else { vm.call(test, &[item])? } {
        Value::TRUE => Ok(true),
        Value::FALSE => Ok(false),
        answer => vm.truth(answer),
    }
}
