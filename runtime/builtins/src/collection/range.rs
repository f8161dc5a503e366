//! The type `range`. Its parts are ints of any size, so it computes with the language's own
//! operators, which are quick on small ones.

use ksjit_runtime::object::Range;
use ksjit_runtime::operator::BinOp::{Add, FloorDiv, Mod, Mul, Sub};
use ksjit_runtime::operator::{CmpOp, UnOp};
use ksjit_runtime::{Builtin, Core, Gc, Payload, Res, Slot, TypeDef, Value, Vm, fail};

use crate::argument::given;
use crate::text::write_repr;

pub static RANGE: TypeDef =
    TypeDef::new("range", "Evenly spaced ints, made as they are needed.", MEMBERS).iterable();

static MEMBERS: &[Builtin] = &[
    Builtin::new(
        "range.__new(tp, start, end=none, step=1)",
        "The ints from start up to but not including end. One argument is the end.",
        new,
    ),
    Builtin::new("range.__repr(self)", "The shortest call that makes it.", repr),
    Builtin::new("range.__len(self)", "The number of items.", |vm, args| {
        let range = receiver(vm, args)?;
        len(vm, range)
    }),
    Builtin::new("range.__iter(self)", "An iterator over the items.", |vm, args| {
        let range = receiver(vm, args)?;
        Ok(iterator(vm, range.value()))
    }),
    Builtin::new("range.__contains(self, item)", "Whether an item is equal.", contains),
    Builtin::new("range.__getelem(self, index)", "An item, or a range of a slice.", get),
    Builtin::new("range.__eq(L, R)", "Whether the items are the same.", equal),
    Builtin::new("range.__hash(self)", "A hash of the items.", |vm, args| {
        let range = receiver(vm, args)?;
        let essence = essence(vm, range)?;
        vm.hash(essence)
    }),
    Builtin::new("range.start", "The first item.", |vm, args| Ok(receiver(vm, args)?.start)),
    Builtin::new("range.end", "The bound, which is left out.", |vm, args| {
        Ok(receiver(vm, args)?.end)
    }),
    Builtin::new("range.step", "The distance between items.", |vm, args| {
        Ok(receiver(vm, args)?.step)
    }),
];

const ONE: Value = Value::small(1);

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<Range>> {
    args[0].as_range().ok_or_else(|| vm.wrong_type("self", "a range", args[0]))
}

fn is_negative(int: Value) -> bool {
    int.as_int().is_some_and(|n| n.is_negative())
}

/// Whether steps of this sign lead from `from` to `to`.
fn precedes(vm: &mut Vm, from: Value, to: Value, step: Value) -> Res<bool> {
    vm.test(if is_negative(step) { CmpOp::Gt } else { CmpOp::Lt }, from, to)
}

fn len(vm: &mut Vm, range: Gc<Range>) -> Res {
    // Flooring the negated quotient rounds the quotient up.
    let span = vm.binary(Sub, range.start, range.end)?;
    let negated = vm.binary(FloorDiv, span, range.step)?;
    if is_negative(negated) { vm.unary(UnOp::Neg, negated) } else { Ok(Value::ZERO) }
}

/// The item at `index`, as if the range went on both ways.
fn item(vm: &mut Vm, range: Gc<Range>, index: Value) -> Res {
    let offset = vm.binary(Mul, index, range.step)?;
    vm.binary(Add, range.start, offset)
}

/// An iterator over the items from last to first.
pub(crate) fn reversed_range(vm: &mut Vm, range: Gc<Range>) -> Res {
    let backward = select(vm, range, [Value::NONE, Value::NONE, Value::small(-1)])?;
    Ok(iterator(vm, backward))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    let (start, end) = given(args, 2).map_or((Value::ZERO, args[1]), |end| (args[1], end));
    let (start, end) = (vm.expect_integral("start", start)?, vm.expect_integral("end", end)?);
    let step = vm.expect_integral("step", given(args, 3).unwrap_or(ONE))?;
    if step == Value::ZERO {
        return fail!(vm, ValError, "The step of a range cannot be 0");
    }
    let range = vm.new_range(start, end, step);
    vm.as_subtype(ty, range)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let range = receiver(vm, args)?;
    let parts = [range.start, range.end, range.step];
    let shown = match parts {
        [Value::ZERO, _, ONE] => &parts[1..2],
        [_, _, ONE] => &parts[..2],
        _ => &parts,
    };
    let mut text = String::new();
    for &part in shown {
        text.push_str(if text.is_empty() { "range(" } else { ", " });
        write_repr(vm, &mut text, part)?;
    }
    vm.try_str(&(text + ")"))
}

/// Walks a range whose parts are too large for a cursor.
struct WideIterator {
    next: Slot,
    range: Gc<Range>,
}

impl Payload for WideIterator {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let item = self.next.get();
        if !precedes(vm, item, self.range.end, self.range.step)? {
            return Ok(None);
        }
        let next = vm.binary(Add, item, self.range.step)?;
        self.next.set(vm, next);
        Ok(Some(item))
    }
}

fn iterator(vm: &mut Vm, range: Value) -> Value {
    match range.as_range().filter(|range| range.compact().is_none()) {
        Some(range) => vm.new_iterator(WideIterator { next: Slot::new(range.start), range }),
        None => vm.sequence_iterator(range).unwrap_or(Value::NONE),
    }
}

fn contains(vm: &mut Vm, args: &[Value]) -> Res {
    let range = receiver(vm, args)?;
    let Some(int) = equal_int(vm, args[1])? else { return Ok(Value::FALSE) };
    if precedes(vm, int, range.start, range.step)? || !precedes(vm, int, range.end, range.step)? {
        return Ok(Value::FALSE);
    }
    let offset = vm.binary(Sub, int, range.start)?;
    Ok((vm.binary(Mod, offset, range.step)? == Value::ZERO).into())
}

/// The int that a value equals, as `2.0` and `2 + 0i` equal 2.
fn equal_int(vm: &mut Vm, value: Value) -> Res<Option<Value>> {
    let int = vm.try_integral(value)?;
    if int.is_some() || !vm.is_instance(value, Core::Number) {
        return Ok(int);
    }
    let real = value.as_complex().map_or(value, |z| Value::float(z.re));
    if real.unboxed().as_float().is_some_and(|x| !x.is_finite()) {
        return Ok(None);
    }
    let floor = vm.construct(vm.core(Core::Int), &[real])?;
    Ok(vm.same_item(floor, value)?.then_some(floor))
}

fn get(vm: &mut Vm, args: &[Value]) -> Res {
    let range = receiver(vm, args)?;
    if let Some(slice) = args[1].as_slice() {
        return select(vm, range, [slice.start, slice.end, slice.step]);
    }
    let (index, len) = (vm.expect_integral("index", args[1])?, len(vm, range)?);
    let index = if is_negative(index) { vm.binary(Add, index, len)? } else { index };
    if is_negative(index) || !vm.test(CmpOp::Lt, index, len)? {
        return fail!(vm, IndexError, "Index out of range");
    }
    item(vm, range, index)
}

/// The range of the items that a slice selects: `slice_bounds`, for lengths of any size.
fn select(vm: &mut Vm, range: Gc<Range>, [start, end, step]: [Value; 3]) -> Res {
    let step = if step.is_none() { ONE } else { vm.expect_integral("step", step)? };
    if step == Value::ZERO {
        return fail!(vm, ValError, "The step of a slice cannot be 0");
    }
    let (len, is_backward) = (len(vm, range)?, is_negative(step));
    let low = Value::small(-i64::from(is_backward));
    let high = vm.binary(Add, len, low)?;
    let mut place = |name, bound: Value, default| {
        let index = if bound.is_none() {
            default
        } else {
            let index = vm.expect_integral(name, bound)?;
            let index = if is_negative(index) { vm.binary(Add, index, len)? } else { index };
            match is_negative(index) {
                true => low,
                false if vm.test(CmpOp::Gt, index, high)? => high,
                false => index,
            }
        };
        item(vm, range, index)
    };
    let (first, last) = if is_backward { (high, low) } else { (low, high) };
    let (start, end) = (place("start", start, first)?, place("end", end, last)?);
    let step = vm.binary(Mul, step, range.step)?;
    Ok(vm.new_range(start, end, step))
}

/// A tuple that is equal for ranges with the same items.
fn essence(vm: &mut Vm, range: Gc<Range>) -> Res {
    let len = len(vm, range)?;
    let parts = [len, range.start, range.step];
    Ok(vm.new_tuple(&parts[..=len.as_small().map_or(2, |len| len.min(2) as usize)]))
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(left), Some(right)) = (args[0].as_range(), args[1].as_range()) else {
        return Ok(Value::UNDEFINED);
    };
    let (left, right) = (essence(vm, left)?, essence(vm, right)?);
    vm.compare(CmpOp::Eq, left, right)
}
