//! The type `list`.

use ksjit_runtime::operator::CmpOp::{Eq, Ge, Gt, Le, Lt};
use ksjit_runtime::{Builtin, Core, Gc, Intrinsic, Kind, List, Res, TypeDef, Value, Vm, fail};

use super::sequence::{self, Sequence, clamp_position, compare};
use super::{repr_items, sort, unhashable};
use crate::argument::given;
use crate::bounds::{SliceBounds, slice_bounds};

pub static LIST: TypeDef =
    TypeDef::new("list", "A sequence that can change.", MEMBERS).iterable().setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("list.__new(tp, *args)", "An empty list.", new),
    Builtin::new("list.__init(self, objs=none)", "Fills the list from an iterable.", init),
    Builtin::new("list.__repr(self)", "The items in brackets.", repr),
    Builtin::new("list.__len(self)", "The number of items.", sequence::len),
    Builtin::new("list.__iter(self)", "An iterator over the items.", sequence::iter),
    Builtin::new("list.__contains(self, item)", "Whether an item is equal.", sequence::contains),
    Builtin::new("list.__getelem(self, index)", "An item, or a list of a slice.", sequence::get),
    Builtin::new("list.__setelem(self, index, value)", "Replaces an item or a slice.", set),
    Builtin::new("list.__delelem(self, index)", "Removes an item or a slice.", delete),
    Builtin::new("list.__add(L, R)", "A list of the items of L, then those of any iterable.", add),
    Builtin::new("list.__mul(L, R)", "The items, repeated.", |vm, args| {
        sequence::repeat(vm, Kind::List, args)
    }),
    Builtin::new("list.__eq(L, R)", "L == R", |vm, args| compare(vm, Kind::List, Eq, args)),
    Builtin::new("list.__lt(L, R)", "L < R", |vm, args| compare(vm, Kind::List, Lt, args)),
    Builtin::new("list.__le(L, R)", "L <= R", |vm, args| compare(vm, Kind::List, Le, args)),
    Builtin::new("list.__gt(L, R)", "L > R", |vm, args| compare(vm, Kind::List, Gt, args)),
    Builtin::new("list.__ge(L, R)", "L >= R", |vm, args| compare(vm, Kind::List, Ge, args)),
    Builtin::new("list.push(self, *objs)", "Adds items at the end.", push)
        .intrinsic(Intrinsic::ListPush),
    Builtin::new("list.pop(self, n=none)", "Removes the last item, or a list of the last n.", pop)
        .intrinsic(Intrinsic::ListPop),
    Builtin::new("list.insert(self, index, item)", "Adds an item before an index.", insert),
    Builtin::new("list.extend(self, objs)", "Adds the items of an iterable at the end.", extend),
    Builtin::new("list.remove(self, item)", "Removes the first equal item.", remove),
    Builtin::new("list.reverse(self)", "Reverses the items in place.", reverse),
    Builtin::new("list.clear(self)", "Removes all items.", clear),
    Builtin::new(
        "list.index(self, item, start=none, end=none)",
        "The position of the first equal item.",
        sequence::index,
    ),
    Builtin::new("list.count(self, item)", "The number of equal items.", sequence::count),
    Builtin::new(
        "list.sort(self, cmpfunc=none, keys=none)",
        "Sorts stably. cmpfunc(L, R) says L <= R; keys is a function or a parallel iterable.",
        sort,
    ),
];

#[inline]
fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<List>> {
    args[0].as_list().ok_or_else(|| vm.wrong_type("self", "a list", args[0]))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, list) = (vm.expect_type("tp", args[0])?, vm.empty_list());
    vm.as_subtype(ty, list.value())
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    list.truncate(0);
    if let Some(items) = given(args, 1) {
        vm.extend_list(list, items)?;
    }
    Ok(Value::NONE)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    repr_items(vm, args[0], ["[", "]"], list.iter())
}

fn set(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    let Some(slice) = args[1].as_slice() else {
        let position = vm.expect_position(args[1], || list.len())?;
        list.set(vm, position, args[2]);
        return Ok(Value::NONE);
    };
    let is_usable =
        args[2] != args[0] && (args[2].is_exactly(Core::List) || args[2].is_exactly(Core::Tuple));
    let source = if is_usable { args[2] } else { vm.collect_list(args[2])?.value() };
    let bounds = slice_bounds(vm, slice, || list.len())?;
    let values = source.as_items().unwrap_or_default();
    if bounds.step == 1 {
        list.splice(vm, bounds.start..bounds.start + bounds.count, values)?;
    } else if values.len() == bounds.count {
        for (position, value) in bounds.positions().zip(values.iter()) {
            list.set(vm, position, value);
        }
    } else {
        let (wanted, given) = (bounds.count, values.len());
        return fail!(
            vm,
            SizeError,
            "Expected {wanted} items for a slice with a step, but got {given}"
        );
    }
    Ok(Value::NONE)
}

fn delete(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    let bounds = match args[1].as_slice() {
        Some(slice) => slice_bounds(vm, slice, || list.len())?,
        None => {
            SliceBounds { start: vm.expect_position(args[1], || list.len())?, step: 1, count: 1 }
        }
    };
    let Some(last) = bounds.positions().next_back() else { return Ok(Value::NONE) };
    let (first, end) = (bounds.start.min(last), bounds.start.max(last) + 1);
    let stride = bounds.step.unsigned_abs();
    if stride > 1 {
        // The items that stay move to the front of the span, and the others are then one run.
        list.permute(vm, |items| {
            let kept = (first..end).filter(|at| (at - first) % stride != 0);
            kept.zip(first..).for_each(|(from, to)| items.swap(from, to));
        });
    }
    list.splice(vm, end - bounds.count..end, &[])?;
    Ok(Value::NONE)
}

fn add(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(left) = args[0].as_list() else { return Ok(Value::UNDEFINED) };
    let known = args[1].quick_len();
    if known.is_none() && !vm.is_iterable(args[1]) {
        return Ok(Value::UNDEFINED);
    }
    let joined = left.continued(vm, known.unwrap_or(0))?;
    vm.extend_list(joined, args[1])?;
    Ok(joined.value())
}

fn push(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    match args[1..] {
        [item] => list.push(vm, item)?,
        _ => list.extend_from_slice(vm, &args[1..])?,
    }
    Ok(Value::NONE)
}

pub const NOTHING_TO_POP: &str = "Cannot pop from an empty list";

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    let Some(wanted) = given(args, 1) else {
        return list.pop().map_or_else(|| fail!(vm, IndexError, "{NOTHING_TO_POP}"), Ok);
    };
    let Ok(count) = usize::try_from(vm.expect_i64("n", wanted)?) else {
        return fail!(vm, ValError, "Cannot pop {} items", vm.describe(wanted)?);
    };
    let Some(start) = list.len().checked_sub(count) else {
        return fail!(
            vm,
            IndexError,
            "Cannot pop {} items from a list of {}",
            vm.describe(wanted)?,
            list.len()
        );
    };
    vm.reserve(count * size_of::<Value>())?;
    let popped = vm.new_list(list.items().slice(start..list.len()));
    list.truncate(start);
    Ok(popped.value())
}

fn insert(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    let at = clamp_position(vm.expect_i64("index", args[1])?, list.len());
    list.splice(vm, at..at, &[args[2]])?;
    Ok(Value::NONE)
}

fn extend(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    vm.extend_list(list, args[1])?;
    Ok(Value::NONE)
}

fn remove(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    let at = Sequence::expect(vm, args[0])?.position_of(vm, args[1], 0..usize::MAX)?;
    list.splice(vm, at..at + 1, &[])?;
    Ok(Value::NONE)
}

fn reverse(vm: &mut Vm, args: &[Value]) -> Res {
    receiver(vm, args)?.permute(vm, <[_]>::reverse);
    Ok(Value::NONE)
}

fn clear(vm: &mut Vm, args: &[Value]) -> Res {
    receiver(vm, args)?.truncate(0);
    Ok(Value::NONE)
}

fn sort(vm: &mut Vm, args: &[Value]) -> Res {
    let list = receiver(vm, args)?;
    sort::sort_in_place(vm, list, given(args, 1), given(args, 2))?;
    Ok(Value::NONE)
}
