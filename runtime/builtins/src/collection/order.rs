//! The order that sorting, `min`, `max`, heaps and trees go by.

use std::cmp::Ordering;

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Res, Sym, Value, Vm};

/// `a < b`. For a type that has only `>` or `<=`, the answer comes from that.
#[inline(always)]
pub fn less(vm: &mut Vm, a: Value, b: Value) -> Res<bool> {
    match (a.as_small(), b.as_small()) {
        (Some(a), Some(b)) => Ok(a < b),
        _ => less_other(vm, a, b),
    }
}

fn less_other(vm: &mut Vm, a: Value, b: Value) -> Res<bool> {
    if let Some(order) = quick_order(a, b) {
        return Ok(order.is_lt());
    }
    if a.as_instance().is_some() && vm.special(a, Sym::LT).is_some() {
        return vm.test_objects(CmpOp::Lt, a, b);
    }
    let mut has = |name| vm.special(a, name).is_some() || vm.special(b, name).is_some();
    if !has(Sym::LT) && !has(Sym::CMP) {
        if has(Sym::GT) {
            return vm.test(CmpOp::Gt, b, a);
        }
        if has(Sym::LE) {
            return Ok(!vm.test(CmpOp::Le, b, a)?);
        }
    }
    vm.test(CmpOp::Lt, a, b)
}

/// The order of two numbers, two strs, or two tuples that such items decide. `None` for any others,
/// and for `nan`.
#[inline(always)]
pub(super) fn quick_order(a: Value, b: Value) -> Option<Ordering> {
    if !(a.is_exactly(Core::Tuple) && b.is_exactly(Core::Tuple)) {
        return scalar_order(a, b);
    }
    let (a, b) = (a.as_items()?, b.as_items()?);
    for (x, y) in a.iter().zip(b.iter()) {
        if x != y
            && let order @ (Ordering::Less | Ordering::Greater) = scalar_order(x, y)?
        {
            return Some(order);
        }
    }
    Some(a.len().cmp(&b.len()))
}

#[inline(always)]
fn scalar_order(a: Value, b: Value) -> Option<Ordering> {
    if let (Some(a), Some(b)) = (a.as_small(), b.as_small()) {
        return Some(a.cmp(&b));
    }
    if let (Some(a), Some(b)) = (a.as_real(), b.as_real()) {
        return a.partial_cmp(&b);
    }
    (a.is_exactly(Core::Str) && b.is_exactly(Core::Str)).then(|| a.as_str().cmp(&b.as_str()))
}
