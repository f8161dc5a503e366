//! The type `set`. The result of an operator has the left operand's items first, in their order.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::{Part, Search, TableIterator};
use ksjit_runtime::{Builtin, Core, Gc, Intrinsic, Res, Table, TypeDef, Value, Vm, fail};

use super::entries::View;
use super::{repr_items, unhashable};
use crate::argument::given;

pub static SET: TypeDef = TypeDef::new("set", "Distinct items, in order of insertion.", MEMBERS)
    .iterable()
    .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("set.__new(tp, *args)", "An empty set.", new),
    Builtin::new("set.__init(self, objs=none)", "Adds the items of an iterable.", update),
    Builtin::new("set.__repr(self)", "The items in braces, or set().", repr),
    Builtin::new("set.__len(self)", "The number of items.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.len()))
    }),
    Builtin::new("set.__iter(self)", "An iterator over the items.", |vm, args| {
        let set = receiver(vm, args)?;
        Ok(vm.new_iterator(TableIterator::new(set, Part::Keys)))
    }),
    Builtin::new("set.__contains(self, item)", "Whether it has the item.", |vm, args| {
        Ok(receiver(vm, args)?.contains(vm, args[1])?.into())
    }),
    Builtin::new("set.__eq(L, R)", "Has the same items.", |vm, args| compare(vm, CmpOp::Eq, args)),
    Builtin::new("set.__lt(L, R)", "Proper subset.", |vm, args| compare(vm, CmpOp::Lt, args)),
    Builtin::new("set.__le(L, R)", "Subset.", |vm, args| compare(vm, CmpOp::Le, args)),
    Builtin::new("set.__gt(L, R)", "Proper superset.", |vm, args| compare(vm, CmpOp::Gt, args)),
    Builtin::new("set.__ge(L, R)", "Superset.", |vm, args| compare(vm, CmpOp::Ge, args)),
    Builtin::new("set.__binior(L, R)", "The items in either.", |vm, args| {
        combine(vm, Operator::Union, args)
    }),
    Builtin::new("set.__binand(L, R)", "The items in both.", |vm, args| {
        combine(vm, Operator::Intersection, args)
    }),
    Builtin::new("set.__sub(L, R)", "The items in L alone.", |vm, args| {
        combine(vm, Operator::Difference, args)
    }),
    Builtin::new("set.__binxor(L, R)", "The items in just one.", |vm, args| {
        combine(vm, Operator::Exclusive, args)
    }),
    Builtin::new("set.add(self, item)", "Adds an item.", add).intrinsic(Intrinsic::SetAdd),
    Builtin::new("set.update(self, objs)", "Adds the items of an iterable.", update),
    Builtin::new("set.remove(self, item)", "Removes an item, which must be there.", remove)
        .intrinsic(Intrinsic::SetRemove),
    Builtin::new("set.discard(self, item)", "Removes an item if it is there.", discard)
        .intrinsic(Intrinsic::SetDiscard),
    Builtin::new("set.pop(self)", "Removes the oldest item and gives it.", pop),
    Builtin::new("set.clear(self)", "Removes all items.", |vm, args| {
        receiver(vm, args)?.clear();
        Ok(Value::NONE)
    }),
];

#[inline]
fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<Table>> {
    args[0].as_set().ok_or_else(|| vm.wrong_type("self", "a set", args[0]))
}

fn add_all(vm: &mut Vm, set: Gc<Table>, items: Value) -> Res<()> {
    match items.as_set() {
        Some(source) if set.is_empty() && items.is_exactly(Core::Set) => set.copy_from(vm, &source),
        _ => vm.for_each(items, |vm, item| set.set(vm, item, Value::NONE)),
    }
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, set) = (vm.expect_type("tp", args[0])?, vm.new_set());
    vm.as_subtype(ty, set.value())
}

fn update(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    if let Some(items) = given(args, 1) {
        add_all(vm, set, items)?;
    }
    Ok(Value::NONE)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    let brackets = if set.is_empty() { ["set(", ")"] } else { ["{", "}"] };
    repr_items(vm, args[0], brackets, set.iter().map(|(item, _)| item))
}

fn add(vm: &mut Vm, args: &[Value]) -> Res {
    receiver(vm, args)?.set(vm, args[1], Value::NONE)?;
    Ok(Value::NONE)
}

fn remove(vm: &mut Vm, args: &[Value]) -> Res {
    receiver(vm, args)?.remove(vm, args[1])?.ok_or_else(|| vm.missing_key(args[1]))
}

fn discard(vm: &mut Vm, args: &[Value]) -> Res {
    receiver(vm, args)?.remove(vm, args[1])?;
    Ok(Value::NONE)
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let set = receiver(vm, args)?;
    match set.entry_from(0) {
        Some((position, ..)) => Ok(set.take_at(vm, position)?.0),
        None => fail!(vm, KeyError, "Cannot pop from an empty set"),
    }
}

/// Tables whose keys are the items of two operands, if each is a set, or a dict's keys or items.
fn operands(vm: &mut Vm, args: &[Value]) -> Res<Option<(Gc<Table>, Gc<Table>)>> {
    let view =
        |operand: Value| operand.as_native::<View>().filter(|view| view.part != Part::Values);
    if !args.iter().all(|&operand| operand.as_set().is_some() || view(operand).is_some()) {
        return Ok(None);
    }
    let mut table = |operand: Value| match (operand.as_set(), view(operand)) {
        (Some(set), _) => Ok(set),
        (_, Some(view)) if view.part == Part::Keys => Ok(view.table()),
        _ => {
            let set = vm.new_set();
            add_all(vm, set, operand).map(|()| set)
        }
    };
    Ok(Some((table(args[0])?, table(args[1])?)))
}

pub(super) fn compare(vm: &mut Vm, op: CmpOp, args: &[Value]) -> Res {
    let Some((left, right)) = operands(vm, args)? else { return Ok(Value::UNDEFINED) };
    if !op.test(left.len(), right.len()) {
        return Ok(Value::FALSE);
    }
    let (inner, outer) =
        if matches!(op, CmpOp::Gt | CmpOp::Ge) { (right, left) } else { (left, right) };
    for (item, _) in inner.iter() {
        if !outer.contains(vm, item)? {
            return Ok(Value::FALSE);
        }
    }
    Ok(Value::TRUE)
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Union,
    Intersection,
    Difference,
    Exclusive,
}

pub(super) fn combine(vm: &mut Vm, operator: Operator, args: &[Value]) -> Res {
    let Some((left, right)) = operands(vm, args)? else { return Ok(Value::UNDEFINED) };
    // A dict's entries have values, which a set must not keep.
    let is_set = left.value().as_set().is_some();
    if is_set && matches!(operator, Operator::Union) {
        let result = left.continued(vm)?;
        right.iter().try_for_each(|(item, _)| result.set(vm, item, Value::NONE))?;
        return Ok(result.value());
    }
    let result = vm.new_set();
    let mut add_where = |from: Gc<Table>, other: Gc<Table>, is_in_other: bool| {
        from.iter().try_for_each(|(item, _)| {
            vm.poll()?;
            if other.contains(vm, item)? == is_in_other {
                result.set(vm, item, Value::NONE)
            } else {
                Ok(())
            }
        })
    };
    match operator {
        Operator::Union => {
            add_all(vm, result, args[0])?;
            right.iter().try_for_each(|(item, _)| result.set(vm, item, Value::NONE))?;
        }
        Operator::Intersection if right.len() * 4 < left.len() => {
            intersect_with_few(vm, result, left, right)?
        }
        Operator::Intersection => add_where(left, right, true)?,
        Operator::Difference if is_set && right.len() * 4 < left.len() => {
            result.copy_from(vm, &left)?;
            right.iter().try_for_each(|(item, _)| result.remove(vm, item).map(drop))?;
        }
        Operator::Difference => add_where(left, right, false)?,
        Operator::Exclusive => {
            add_where(left, right, false)?;
            add_where(right, left, false)?;
        }
    }
    Ok(result.value())
}

/// Adds the items that both have, in the order of `many` but at the cost of walking `few`.
fn intersect_with_few(vm: &mut Vm, result: Gc<Table>, many: Gc<Table>, few: Gc<Table>) -> Res<()> {
    let mut positions = Vec::new();
    for (item, _) in few.iter() {
        if let Search::Found(position) = many.search(vm, item)? {
            positions.push(position);
        }
    }
    positions.sort_unstable();
    let mut entries = positions.into_iter().filter_map(|position| many.entry_from(position));
    entries.try_for_each(|(_, item, _)| result.set(vm, item, Value::NONE))
}
