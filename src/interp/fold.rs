//! `sum(… for …)` and its kin, in constant memory.
//!
//! A comprehension is eager: all its items are made before the consumer looks at one. But adding or
//! comparing plain values runs no script code and cannot fail, so nothing can tell if that is done as
//! they come. The *partial result* is their total, or the best so far. From the first item of any other
//! kind on, or if the callee is not the builtin, it is a list, and the callee is called after all:
//!
//! ```text
//! sum(x for x in (1, 2, vector, 3))    0   1   3   [3, vector]   [3, vector, 3]   sum((3, vector, 3))
//! ```

use ksjit_builtins::number;
use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::{Core, Intrinsic, Res, Value, Vm};

use crate::ir::Consumer;

/// The partial result of no items, if `callee` is the builtin. For `min` and `max` that is `none`.
pub fn first_partial(consumer: Consumer, callee: Value) -> Option<Value> {
    match (consumer, callee.as_builtin()?.intrinsic?) {
        (Consumer::Sum, Intrinsic::Sum) | (Consumer::Len, Intrinsic::Len) => Some(Value::ZERO),
        (Consumer::Min, Intrinsic::Min) | (Consumer::Max, Intrinsic::Max) => Some(Value::NONE),
        (Consumer::Any, Intrinsic::Any) => Some(Value::FALSE),
        (Consumer::All, Intrinsic::All) => Some(Value::TRUE),
        _ => None,
    }
}

/// Takes one more item. It runs no script code.
#[inline(never)]
pub fn step(vm: &mut Vm, consumer: Consumer, partial: Value, item: Value) -> Res {
    if let Some(items) = partial.as_list() {
        return items.push(vm, item).map(|()| partial);
    }
    let is_fixed = !item.is_cell() || item.is_exactly(Core::Str) || item.is_exactly(Core::Tuple);
    let folded = match consumer {
        Consumer::Sum => add(vm, partial, item)?,
        Consumer::Len => add(vm, partial, Value::small(1))?,
        Consumer::Min | Consumer::Max if partial.is_none() => {
            (!item.is_none() && (is_fixed || item.is_exactly(Core::Int))).then_some(item)
        }
        Consumer::Min | Consumer::Max => {
            let (a, b) = if consumer == Consumer::Min { (item, partial) } else { (partial, item) };
            a.plain_compare(CmpOp::Lt, b).map(|wins| if wins { item } else { partial })
        }
        _ if partial == Value::bool(consumer == Consumer::Any) => Some(partial),
        Consumer::Any | Consumer::All => item.quick_truth().filter(|_| is_fixed).map(Value::bool),
    };
    Ok(folded
        .unwrap_or_else(|| vm.new_list(&[partial, item][usize::from(partial.is_none())..]).value()))
}

/// `None` unless both are plain numbers. A big int may be too large for a float.
fn add(vm: &mut Vm, total: Value, item: Value) -> Res<Option<Value>> {
    let item = item.as_bool().map_or(item, |truth| Value::small(truth.into()));
    let is_plain = |it: Value| it.is_float() || it.is_exactly(Core::Int);
    if !(is_plain(total) && is_plain(item)) {
        return Ok(None);
    }
    let as_float = |it: Value| it.as_float().or_else(|| Some(it.as_fixed()? as f64));
    Ok(match (total.as_small().zip(item.as_small()), total.as_int().zip(item.as_int())) {
        (Some((a, b)), _) => Some(vm.int(a + b)),
        (_, Some((a, b))) => Some(number::on_ints(vm, BinOp::Add, a, b)?),
        _ => as_float(total).zip(as_float(item)).map(|(a, b)| Value::float(a + b)),
    })
}

/// The result of the call.
pub fn finish(vm: &mut Vm, callee: Value, partial: Value, is_tuple: bool) -> Res {
    let items = match partial.as_list() {
        Some(items) => items,
        None if partial.is_none() => vm.empty_list(),
        None => return Ok(partial),
    };
    let argument = if is_tuple {
        vm.reserve(items.items().bytes())?;
        vm.new_tuple(items.items())
    } else {
        items.value()
    };
    vm.call(callee, &[argument])
}
