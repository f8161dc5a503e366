//! The views that `keys`, `values` and `items` give.
//!
//! A view copies nothing: it shows the dict as it is at each use.

use ksjit_runtime::object::Obj;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::{Part, TableIterator};
use ksjit_runtime::{Builtin, Gc, Res, Table, Type, TypeDef, Value, Vm};

use super::entries::{View, equal_dicts};
use super::set::{self, Operator};
use super::{repr_items, unhashable};
use crate::bounds::slice_bounds;

static VIEW: TypeDef =
    TypeDef::new("dict_view", "A live view of a dict.", MEMBERS).iterable().setup(unhashable);
static TYPES: [TypeDef; 3] = [
    TypeDef::new("dict_keys", "The keys of a dict.", &[]).extends_def(&VIEW),
    TypeDef::new("dict_values", "The values of a dict.", &[]).extends_def(&VIEW),
    TypeDef::new("dict_items", "The (key, value) pairs of a dict.", &[]).extends_def(&VIEW),
];

static MEMBERS: &[Builtin] = &[
    Builtin::new("dict_view.__repr(self)", "The type's name and the items.", repr),
    Builtin::new("dict_view.__len(self)", "The number of items.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.table().len()))
    }),
    Builtin::new("dict_view.__iter(self)", "An iterator over the items.", |vm, args| {
        let view = receiver(vm, args)?;
        Ok(vm.new_iterator(TableIterator::new(view.table(), view.part)))
    }),
    Builtin::new("dict_view.__contains(self, item)", "Whether an item is equal.", |vm, args| {
        Ok(receiver(vm, args)?.contains(vm, args[1])?.into())
    }),
    Builtin::new("dict_view.__getelem(self, index)", "An item, or a list of a slice.", get),
    Builtin::new("dict_view.__eq(L, R)", "Compares with a list in order, or as a set.", equal),
    Builtin::new("dict_view.__lt(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Lt, args)
    }),
    Builtin::new("dict_view.__le(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Le, args)
    }),
    Builtin::new("dict_view.__gt(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Gt, args)
    }),
    Builtin::new("dict_view.__ge(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Ge, args)
    }),
    Builtin::new("dict_view.__binior(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Union, args)
    }),
    Builtin::new("dict_view.__binand(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Intersection, args)
    }),
    Builtin::new("dict_view.__sub(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Difference, args)
    }),
    Builtin::new("dict_view.__binxor(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Exclusive, args)
    }),
];

pub fn view_type(vm: &mut Vm, part: Part) -> Type {
    vm.type_for(&TYPES[part as usize])
}

pub(super) fn new_view(vm: &mut Vm, table: Gc<Table>, part: Part) -> Value {
    let ty = view_type(vm, part);
    vm.new_native(ty, View::new(table, part)).value()
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<View>> {
    vm.expect_self("a view of a dict", args[0])
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (view, ty) = (receiver(vm, args)?, vm.type_of(args[0]));
    let items = vm.collect_list(view.value())?;
    repr_items(vm, args[0], [&format!("{ty}(["), "])"], items.iter())
}

fn get(vm: &mut Vm, args: &[Value]) -> Res {
    let view = receiver(vm, args)?;
    let item =
        |vm: &mut Vm, index| view.nth(index).map_or(Value::NONE, |entry| view.part.of(vm, entry));
    let Some(slice) = args[1].as_slice() else {
        let index = vm.expect_position(args[1], || view.table().len())?;
        return Ok(item(vm, index));
    };
    let (bounds, selected) = (slice_bounds(vm, slice, || view.table().len())?, vm.empty_list());
    // Counting past holes is only quick from front to back.
    let first = bounds.positions().next_back().map_or(0, |last| last.min(bounds.start));
    for index in (first..).step_by(bounds.step.unsigned_abs()).take(bounds.count) {
        let item = item(vm, index);
        selected.push(vm, item)?;
    }
    if bounds.step < 0 {
        selected.permute(vm, <[_]>::reverse);
    }
    Ok(selected.value())
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    let part = |at: usize| args[at].as_native::<View>().map(|view| view.part);
    let is_list = |at: usize| args[at].as_list().is_some();
    match (part(0), part(1)) {
        // Values need not be hashable, so they cannot go through a set.
        (Some(Part::Items), Some(Part::Items)) => {
            let [left, right] = [0, 1].map(|at| {
                args[at].as_native::<View>().map_or(Value::NONE, |view| view.table().value())
            });
            equal_dicts(vm, &[left, right])
        }
        parts
            if is_list(0) && parts.1.is_some()
                || parts.0.is_some() && is_list(1)
                || parts == (Some(Part::Values), Some(Part::Values)) =>
        {
            let (left, right) = (vm.collect_list(args[0])?, vm.collect_list(args[1])?);
            vm.compare(CmpOp::Eq, left.value(), right.value())
        }
        _ => set::compare(vm, CmpOp::Eq, args),
    }
}
