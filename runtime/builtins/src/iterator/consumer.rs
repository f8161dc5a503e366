//! The functions and methods that use up an iterable to give one result.

use std::ops::ControlFlow::{Break, Continue};

use ksjit_runtime::object::Elements;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Core, Items, Kind, Res, Value, Vm, fail};

use super::driver::{Consumer, cannot_sum, consume};
use super::pipeline::{drive, passes};
use crate::argument::{expect_callable, given, optional_callable};
use crate::collection::{self, less};

#[inline]
fn accumulate<T: Copy>(
    vm: &mut Vm,
    iterable: Value,
    mut total: T,
    mut combine: impl FnMut(&mut Vm, T, Value) -> Res<T>,
) -> Res<T> {
    drive::<()>(vm, iterable, |vm, item| {
        total = combine(vm, total, item)?;
        Ok(Continue(()))
    })?;
    Ok(total)
}

/// The first item for which `test` gives `wanted`, and its index.
fn search(vm: &mut Vm, iterable: Value, test: Value, wanted: bool) -> Res<Option<(usize, Value)>> {
    let consumer = if wanted { Consumer::Find } else { Consumer::Refute };
    if let Some(found) = consume(vm, iterable, consumer, Value::ZERO, test)? {
        return Ok(found
            .as_items()
            .map(|pair| (pair.at(0).small_unchecked() as usize, pair.at(1))));
    }
    let mut seen = 0;
    drive(vm, iterable, |vm, item| {
        seen += 1;
        Ok(if passes(vm, test, item)? == wanted { Break((seen - 1, item)) } else { Continue(()) })
    })
}

/// The items of a plain list that has only ever held this one kind.
fn uniform_items(list: &Value, elements: Elements) -> Option<Items<'_>> {
    list.as_list().filter(|it| list.is_exactly(Core::List) && it.elements() == elements)?;
    list.as_items()
}

pub(super) fn fold(vm: &mut Vm, args: &[Value]) -> Res {
    let function = expect_callable(vm, "func", args[2])?;
    if let Some(total) = consume(vm, args[0], Consumer::Fold, args[1], function)? {
        return Ok(total);
    }
    accumulate(vm, args[0], args[1], |vm, total, item| vm.call(function, &[total, item]))
}

pub(super) fn sum(vm: &mut Vm, args: &[Value]) -> Res {
    let start = given(args, 1).unwrap_or(Value::ZERO);
    if let (Some(items), Some(start)) = (uniform_items(&args[0], Elements::Ints), start.as_small())
    {
        // This many small ints cannot overflow 64 bits.
        const CHUNK: usize = 1 << (63 - Value::INT_BITS);
        let chunks = (0..items.len()).step_by(CHUNK).map(|at| items.slice(at..at + CHUNK));
        let subtotals =
            chunks.map(|chunk| chunk.iter().map(|it| it.small_unchecked()).sum::<i64>());
        return Ok(vm.int128(subtotals.map(i128::from).sum::<i128>() + i128::from(start)));
    }
    if let (Some(items), Some(start)) = (uniform_items(&args[0], Elements::Floats), start.as_real())
        && !items.is_empty()
    {
        return Ok(Value::float(
            items.iter().filter_map(|it| it.as_float()).fold(start, |a, b| a + b),
        ));
    }
    if let Some(total) = consume(vm, args[0], Consumer::Sum, start, Value::NONE)? {
        return Ok(total);
    }
    // While all is ints, the total is `carried`, which spares a cell for each sum past 50 bits.
    let mut carried = start.as_small().map(i128::from);
    let total = accumulate(vm, args[0], start, |vm, total, item| {
        if let (Some(carried), Some(n)) = (&mut carried, item.as_small()) {
            *carried += i128::from(n);
            return Ok(total);
        }
        let total = carried.take().map_or(total, |n| vm.int128(n));
        match (total.as_float(), item.as_real()) {
            (Some(a), Some(b)) => Ok(Value::float(a + b)),
            _ if item.as_string().is_some() && total.as_string().is_none() => cannot_sum(vm, item),
            _ => vm.binary(BinOp::Add, total, item),
        }
    })?;
    Ok(carried.map_or(total, |n| vm.int128(n)))
}

pub(super) fn product(vm: &mut Vm, args: &[Value]) -> Res {
    let start = given(args, 1).unwrap_or(Value::small(1));
    if let Some(total) = consume(vm, args[0], Consumer::Product, start, Value::NONE)? {
        return Ok(total);
    }
    accumulate(vm, args[0], start, |vm, total, item| vm.binary(BinOp::Mul, total, item))
}

/// Of equal values the first wins, so only a strictly better one beats it.
#[inline(always)]
fn beats<const GREATEST: bool>(vm: &mut Vm, challenger: Value, best: Value) -> Res<bool> {
    if GREATEST { less(vm, best, challenger) } else { less(vm, challenger, best) }
}

/// `min` or `max` of an iterable, by an optional key.
pub(super) fn extreme<const GREATEST: bool>(vm: &mut Vm, args: &[Value]) -> Res {
    let key = optional_callable(vm, "key", args.get(1))?;
    let consumer = if GREATEST { Consumer::Max } else { Consumer::Min };
    let best = match uniform_items(&args[0], Elements::Ints).filter(|_| key.is_none()) {
        Some(items) => {
            let ints = items.iter().map(|it| it.small_unchecked());
            if GREATEST { ints.max() } else { ints.min() }.map(Value::small)
        }
        None if let Some(best) = consume(vm, args[0], consumer, Value::ZERO, key)? => {
            best.as_items().map(|best| best.at(0))
        }
        None => {
            let best = accumulate(vm, args[0], None, |vm, best, item| {
                let rank = if key.is_none() { item } else { vm.call(key, &[item])? };
                Ok(match best {
                    Some((best_rank, _)) if !beats::<GREATEST>(vm, rank, best_rank)? => best,
                    _ => Some((rank, item)),
                })
            })?;
            best.map(|(_, item)| item)
        }
    };
    let name = if GREATEST { "max" } else { "min" };
    best.map_or_else(|| fail!(vm, ValError, "Cannot take the {name} of no items"), Ok)
}

/// The functions `min` and `max`. Functions have no order, so a second argument that is one is a key.
pub(super) fn extreme_of_args<const GREATEST: bool>(vm: &mut Vm, args: &[Value]) -> Res {
    let is_key = |it: Value| {
        matches!(it.kind(), Some(Kind::Function | Kind::Builtin | Kind::Method | Kind::Type))
    };
    match *args {
        [_] => extreme::<GREATEST>(vm, args),
        [_, key] if is_key(key) => extreme::<GREATEST>(vm, args),
        _ => args[1..].iter().try_fold(args[0], |best, &value| {
            Ok(if beats::<GREATEST>(vm, value, best)? { value } else { best })
        }),
    }
}

pub(super) fn count(vm: &mut Vm, args: &[Value]) -> Res {
    let test = optional_callable(vm, "test", args.get(1))?;
    if test.is_none() && args[0].is_exactly(Core::Range) {
        return vm.len_of(args[0]);
    }
    if let Some(count) = consume(vm, args[0], Consumer::Count, Value::ZERO, test)? {
        return Ok(count);
    }
    let counts = |vm: &mut Vm, item| Ok(test.is_none() || passes(vm, test, item)?);
    accumulate(vm, args[0], 0, |vm, count, item| Ok(count + usize::from(counts(vm, item)?)))
        .map(Value::size)
}

pub(super) fn any(vm: &mut Vm, args: &[Value]) -> Res {
    let test = optional_callable(vm, "test", args.get(1))?;
    Ok(search(vm, args[0], test, true)?.is_some().into())
}

pub(super) fn all(vm: &mut Vm, args: &[Value]) -> Res {
    let test = optional_callable(vm, "test", args.get(1))?;
    Ok(search(vm, args[0], test, false)?.is_none().into())
}

pub(super) fn find(vm: &mut Vm, args: &[Value]) -> Res {
    let test = expect_callable(vm, "test", args[1])?;
    Ok(search(vm, args[0], test, true)?.map_or(Value::NONE, |(_, item)| item))
}

pub(super) fn position(vm: &mut Vm, args: &[Value]) -> Res {
    let test = expect_callable(vm, "test", args[1])?;
    Ok(search(vm, args[0], test, true)?.map_or(Value::NONE, |(index, _)| Value::size(index)))
}

pub(super) fn last(vm: &mut Vm, args: &[Value]) -> Res {
    if [Core::List, Core::Tuple, Core::Str, Core::Range]
        .iter()
        .any(|&core| args[0].is_exactly(core))
    {
        return if vm.truth(args[0])? {
            vm.get_elem(args[0], Value::small(-1))
        } else {
            Ok(Value::NONE)
        };
    }
    accumulate(vm, args[0], Value::NONE, |_, _, item| Ok(item))
}

pub(super) fn sorted(vm: &mut Vm, args: &[Value]) -> Res {
    let key = given(args, 1).map(|key| expect_callable(vm, "key", key)).transpose()?;
    collection::sorted(vm, args[0], key).map(Value::from)
}
