//! Comparisons of builtin numbers, strs and shallow tuples of them. These run no script code, so
//! they are quick for heaps and sorts, and native code need not treat them as calls.

use std::cmp::Ordering;

use crate::operator::CmpOp;
use crate::{Core, Value};

const DEPTH: usize = 3;

impl Value {
    /// `None` if the answer needs the operands' types to be asked.
    #[inline]
    pub fn plain_compare(self, op: CmpOp, other: Value) -> Option<bool> {
        compare(op, self, other, DEPTH)
    }

    /// The same for `Vm::same_item`.
    #[inline]
    pub fn plain_same(self, other: Value) -> Option<bool> {
        same(self, other, DEPTH)
    }
}

fn compare(op: CmpOp, a: Value, b: Value, depth: usize) -> Option<bool> {
    let is_tuple = |value: Value| value.is_exactly(Core::Tuple);
    let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
    if is_tuple(a) && is_tuple(b) {
        let (a, b, depth) = (a.as_items()?, b.as_items()?, depth.checked_sub(1)?);
        for (x, y) in a.iter().zip(b.iter()) {
            if !same(x, y, depth)? {
                return match (x.as_real(), y.as_real()) {
                    _ if is_equality => Some(op == CmpOp::Ne),
                    (Some(x), Some(y)) => Some(op.test(x, y)),
                    _ => compare(op, x, y, depth),
                };
            }
        }
        return Some(op.test(a.len(), b.len()));
    }
    if let Some(truth) = a.quick_compare(op, b) {
        return Some(truth);
    }
    if let (Some(x), Some(y)) = (a.as_plain_int(), b.as_plain_int()) {
        return Some(op.test(x.order(y), Ordering::Equal));
    }
    if a.is_plain_exact() && b.is_plain_exact() {
        if is_equality {
            return Some(a.equals_exactly(b)? == (op == CmpOp::Eq));
        }
        return Some(op.test(a.order_exactly(b)?, Ordering::Equal));
    }
    if is_equality && a.is_exactly(Core::Complex) && b.is_exactly(Core::Complex) {
        return Some((a.as_complex() == b.as_complex()) == (op == CmpOp::Eq));
    }
    let has_none = (a.is_none() && is_tuple(b)) || (b.is_none() && is_tuple(a));
    (has_none && is_equality).then_some(op == CmpOp::Ne)
}

#[inline(always)]
fn same(a: Value, b: Value, depth: usize) -> Option<bool> {
    if a == b || (a.is_small() && b.is_small()) {
        return Some(a == b);
    }
    if let (Some(x), Some(y)) = (a.as_float(), b.as_float()) {
        return Some(x == y || a.identical(b));
    }
    if let (Some(x), Some(y)) = (a.as_string(), b.as_string())
        && a.is_exactly(Core::Str)
        && b.is_exactly(Core::Str)
    {
        return Some(x.has_same_bytes(&y));
    }
    Some(compare(CmpOp::Eq, a, b, depth)? || a.identical(b))
}
