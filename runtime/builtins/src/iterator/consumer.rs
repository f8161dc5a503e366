//! The functions and methods that use up an iterable to give one result.

use ksjit_runtime::object::Elements;
use ksjit_runtime::{Core, Gc, Items, Kind, List, Res, Value, Vm, fail};

use super::driver::consume;
use super::job::{Consumer, Job};
use crate::argument::{expect_callable, given, optional_callable};
use crate::collection::{self, less};

pub(crate) fn collect(vm: &mut Vm, list: Gc<List>, iterable: Value) -> Res<()> {
    consume(vm, iterable, Job::new(Consumer::Collect, Value::NONE, list.value())).map(drop)
}

pub(crate) fn position_of(vm: &mut Vm, iterable: Value, item: Value) -> Res<Option<usize>> {
    let position = consume(vm, iterable, Job::new(Consumer::Index, item, Value::NONE))?;
    Ok(position.as_small().map(|it| it as usize))
}

/// The items of a plain list that has only ever held this one kind.
fn uniform_items(list: &Value, elements: Elements) -> Option<Items<'_>> {
    list.as_list().filter(|it| list.is_exactly(Core::List) && it.elements() == elements)?;
    list.as_items()
}

pub(super) fn fold(vm: &mut Vm, args: &[Value]) -> Res {
    let function = expect_callable(vm, "func", args[2])?;
    consume(vm, args[0], Job::new(Consumer::Fold, function, args[1]))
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
    consume(vm, args[0], Job::new(Consumer::Sum, Value::NONE, start))
}

pub(super) fn product(vm: &mut Vm, args: &[Value]) -> Res {
    let start = given(args, 1).unwrap_or(Value::small(1));
    consume(vm, args[0], Job::new(Consumer::Product, Value::NONE, start))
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
        None => consume(vm, args[0], Job::new(consumer, key, Value::NONE))?.present(),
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
    consume(vm, args[0], Job::new(Consumer::Count, test, Value::ZERO))
}

pub(super) fn any(vm: &mut Vm, args: &[Value]) -> Res {
    let test = optional_callable(vm, "test", args.get(1))?;
    consume(vm, args[0], Job::new(Consumer::Any, test, Value::FALSE))
}

pub(super) fn all(vm: &mut Vm, args: &[Value]) -> Res {
    let test = optional_callable(vm, "test", args.get(1))?;
    consume(vm, args[0], Job::new(Consumer::All, test, Value::TRUE))
}

pub(super) fn find(vm: &mut Vm, args: &[Value]) -> Res {
    let test = expect_callable(vm, "test", args[1])?;
    consume(vm, args[0], Job::new(Consumer::Find, test, Value::NONE))
}

pub(super) fn position(vm: &mut Vm, args: &[Value]) -> Res {
    let test = expect_callable(vm, "test", args[1])?;
    consume(vm, args[0], Job::new(Consumer::Position, test, Value::NONE))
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
    consume(vm, args[0], Job::new(Consumer::Last, Value::NONE, Value::NONE))
}

pub(super) fn sorted(vm: &mut Vm, args: &[Value]) -> Res {
    let key = given(args, 1).map(|key| expect_callable(vm, "key", key)).transpose()?;
    collection::sorted(vm, args[0], key).map(Value::from)
}
