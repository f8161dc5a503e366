//! The type `tuple`.

use ksjit_runtime::object::Tuple;
use ksjit_runtime::operator::CmpOp::{Eq, Ge, Gt, Le, Lt};
use ksjit_runtime::{Builtin, Core, Gc, Int, Kind, Res, TypeDef, Value, Vm};

use super::repr_items;
use super::sequence::{self, compare};
use crate::argument::given;

pub static TUPLE: TypeDef =
    TypeDef::new("tuple", "A sequence that cannot change.", MEMBERS).iterable();

static MEMBERS: &[Builtin] = &[
    Builtin::new("tuple.__new(tp, objs=none)", "A tuple of the items of an iterable.", new),
    Builtin::new("tuple.__repr(self)", "The items in parentheses.", repr),
    Builtin::new("tuple.__hash(self)", "A hash of the hashes of the items.", hash),
    Builtin::new("tuple.__len(self)", "The number of items.", sequence::len),
    Builtin::new("tuple.__iter(self)", "An iterator over the items.", sequence::iter),
    Builtin::new("tuple.__contains(self, item)", "Whether an item is equal.", sequence::contains),
    Builtin::new("tuple.__getelem(self, index)", "An item, or a tuple of a slice.", sequence::get),
    Builtin::new("tuple.__add(L, R)", "The items of both tuples.", add),
    Builtin::new("tuple.__mul(L, R)", "The items, repeated.", |vm, args| {
        sequence::repeat(vm, Kind::Tuple, args)
    }),
    Builtin::new("tuple.__eq(L, R)", "L == R", |vm, args| compare(vm, Kind::Tuple, Eq, args)),
    Builtin::new("tuple.__lt(L, R)", "L < R", |vm, args| compare(vm, Kind::Tuple, Lt, args)),
    Builtin::new("tuple.__le(L, R)", "L <= R", |vm, args| compare(vm, Kind::Tuple, Le, args)),
    Builtin::new("tuple.__gt(L, R)", "L > R", |vm, args| compare(vm, Kind::Tuple, Gt, args)),
    Builtin::new("tuple.__ge(L, R)", "L >= R", |vm, args| compare(vm, Kind::Tuple, Ge, args)),
    Builtin::new(
        "tuple.index(self, item, start=none, end=none)",
        "The position of the first equal item.",
        sequence::index,
    ),
    Builtin::new("tuple.count(self, item)", "The number of equal items.", sequence::count),
];

pub(super) fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<Tuple>> {
    args[0].as_tuple().ok_or_else(|| vm.wrong_type("self", "a tuple", args[0]))
}

/// A plain tuple of the items.
pub(super) fn collect_tuple(vm: &mut Vm, iterable: Value) -> Res {
    if iterable.is_exactly(Core::Tuple) {
        return Ok(iterable);
    }
    let list = match iterable.as_list() {
        Some(list) if iterable.is_exactly(Core::List) => list,
        _ => vm.collect_list(iterable)?,
    };
    vm.reserve(list.items().bytes())?;
    Ok(vm.new_tuple(list.items()))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    let tuple = match given(args, 1) {
        Some(items) => collect_tuple(vm, items)?,
        None => vm.new_tuple(&[]),
    };
    vm.as_subtype(ty, tuple)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let tuple = receiver(vm, args)?;
    let close = if tuple.as_slice().len() == 1 { ",)" } else { ")" };
    repr_items(vm, args[0], ["(", close], tuple.as_slice().iter().copied())
}

/// The constants are kscript's: scripts can see the result.
fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    let mut state = 0u64;
    for &item in receiver(vm, args)?.as_slice() {
        vm.poll()?;
        let low_bits = match vm.hash(item)?.as_int() {
            Some(Int::Fixed(n)) => n as u64,
            Some(Int::Medium(n)) => n.magnitude[0],
            Some(Int::Big(n)) => n.iter_u64_digits().next().unwrap_or(0),
            None => 0,
        };
        state =
            state.wrapping_mul(3_367_900_313).wrapping_add(3_628_273_133).wrapping_add(low_bits);
    }
    Ok(vm.int128(state.into()))
}

fn add(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(left), Some(right)) = (args[0].as_tuple(), args[1].as_tuple()) else {
        return Ok(Value::UNDEFINED);
    };
    vm.join_tuples(left.as_slice(), right.as_slice())
}
