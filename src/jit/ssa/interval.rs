//! Interval arithmetic, in 128 bits so that the exact result of any operation on words fits.

use ksjit_runtime::Value;
use ksjit_runtime::operator::CmpOp;

use super::{IntOp, Repr};

/// The ints from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const SMALL: Interval = Interval::new(Value::MIN_SMALL as i128, Value::MAX_SMALL as i128);
    pub const SIGNED: Interval = Interval::new(i64::MIN as i128, i64::MAX as i128);
    pub const UNSIGNED: Interval = Interval::new(0, u64::MAX as i128);
    /// Where the signed and the unsigned agree.
    pub const NATURAL: Interval = Interval::new(0, i64::MAX as i128);
    /// The ints that convert to floats without rounding.
    pub const EXACT: Interval = Interval::new(-(1 << 53), 1 << 53);
    /// No collection is longer, since no heap is larger.
    pub const LENGTH: Interval = Interval::new(0, 1 << 40);

    pub const fn new(low: i128, high: i128) -> Interval {
        Interval { low, high }
    }

    pub const fn point(n: i128) -> Interval {
        Interval::new(n, n)
    }

    /// All that a representation can hold.
    pub fn of(repr: Repr) -> Interval {
        match repr {
            Repr::Int => Interval::SIGNED,
            Repr::Bool => Interval::new(0, 1),
            _ => Interval::UNSIGNED,
        }
    }

    pub fn within(self, other: Interval) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn union(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// If the two do not meet, the code cannot be reached and either will do.
    pub fn intersect(self, other: Interval) -> Interval {
        let both = Interval::new(self.low.max(other.low), self.high.min(other.high));
        if both.low <= both.high { both } else { other }
    }

    /// The exact result as it is after wrapping to `repr`.
    pub fn wrapped(self, repr: Repr) -> Interval {
        if self.within(Interval::of(repr)) { self } else { Interval::of(repr) }
    }

    /// Bounds on the exact result of `op`, before any wrapping.
    pub fn apply(op: IntOp, a: Interval, b: Interval) -> Interval {
        let corners = |combine: fn(i128, i128) -> i128| {
            let all = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
            let points = all.into_iter().map(|(x, y)| Interval::point(combine(x, y)));
            points.reduce(Interval::union).unwrap_or(a)
        };
        // The smallest interval of two's complement ints of some width that holds both.
        let span = || {
            let magnitude = a.high.max(b.high).max(!a.low).max(!b.low).max(0);
            let top = (1 << (128 - magnitude.leading_zeros())) - 1;
            Interval::new(if a.low < 0 || b.low < 0 { !top } else { 0 }, top)
        };
        let is_shift = b.within(Interval::new(0, 63));
        match op {
            IntOp::Add => Interval::new(a.low + b.low, a.high + b.high),
            IntOp::Sub => Interval::new(a.low - b.high, a.high - b.low),
            IntOp::Mul => corners(i128::saturating_mul),
            IntOp::And => match (a.low >= 0, b.low >= 0) {
                (true, true) => Interval::new(0, a.high.min(b.high)),
                (true, false) => Interval::new(0, a.high),
                (false, true) => Interval::new(0, b.high),
                (false, false) => span(),
            },
            IntOp::Or | IntOp::Xor => span(),
            IntOp::Shl if is_shift => corners(|x, count| x.saturating_mul(1 << count)),
            IntOp::Shr if is_shift => corners(|x, count| x >> count),
            IntOp::Shr => a.union(Interval::point(0)),
            IntOp::FloorDiv | IntOp::Quotient => corners(|x, y| x.div_euclid(y.max(1))),
            IntOp::Mod | IntOp::Remainder => {
                Interval::new(0, (b.high - 1).min(if a.low >= 0 { a.high } else { b.high }).max(0))
            }
            IntOp::Min => corners(i128::min),
            IntOp::Max => corners(i128::max),
            IntOp::BitCount | IntOp::BitLength => Interval::new(0, 64),
            IntOp::Shl | IntOp::MulHigh => Interval::new(i128::MIN, i128::MAX),
        }
    }

    /// The outcome of a comparison, if it is the same for all ints of the two intervals.
    pub fn decide(op: CmpOp, a: Interval, b: Interval) -> Option<bool> {
        let always = |op| match op {
            CmpOp::Eq => a.low == a.high && a == b,
            CmpOp::Ne => a.high < b.low || b.high < a.low,
            CmpOp::Lt | CmpOp::Le => op.test(a.high, b.low),
            CmpOp::Gt | CmpOp::Ge => op.test(a.low, b.high),
        };
        [true, false].into_iter().find(|&outcome| always(if outcome { op } else { op.negated() }))
    }

    /// What remains of this interval where `self op other` holds.
    pub fn given(self, op: CmpOp, other: Interval) -> Interval {
        let is_only = |n: i128| i128::from(other == Interval::point(n));
        self.intersect(match op {
            CmpOp::Eq => other,
            CmpOp::Ne if self.low == self.high => self,
            CmpOp::Ne => {
                Interval::new(self.low + is_only(self.low), self.high - is_only(self.high))
            }
            CmpOp::Lt => Interval::new(self.low.min(other.high - 1), other.high - 1),
            CmpOp::Le => Interval::new(self.low.min(other.high), other.high),
            CmpOp::Gt => Interval::new(other.low + 1, self.high.max(other.low + 1)),
            CmpOp::Ge => Interval::new(other.low, self.high.max(other.low)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_result_is_within_the_bounds() {
        let ends = [-9, -4, -1, 0, 1, 3, 8];
        let intervals =
            || ends.into_iter().flat_map(|low| ends.map(|high| Interval::new(low, high)));
        type Exact = fn(i128, i128) -> Option<i128>;
        let operations: [(IntOp, Exact); 11] = [
            (IntOp::Add, |x, y| Some(x + y)),
            (IntOp::Sub, |x, y| Some(x - y)),
            (IntOp::Mul, |x, y| Some(x * y)),
            (IntOp::And, |x, y| Some(x & y)),
            (IntOp::Or, |x, y| Some(x | y)),
            (IntOp::Xor, |x, y| Some(x ^ y)),
            (IntOp::Shl, |x, y| (y >= 0).then(|| x << y)),
            (IntOp::Shr, |x, y| (y >= 0).then(|| x >> y)),
            (IntOp::FloorDiv, |x, y| (y > 0).then(|| x.div_euclid(y))),
            (IntOp::Mod, |x, y| (y > 0).then(|| x.rem_euclid(y))),
            (IntOp::Min, |x, y| Some(x.min(y))),
        ];
        for (a, b) in intervals().flat_map(|a| intervals().map(move |b| (a, b))) {
            for (x, y) in (a.low..=a.high).flat_map(|x| (b.low..=b.high).map(move |y| (x, y))) {
                for (op, exact) in operations {
                    let is_bounded = |n| Interval::point(n).within(Interval::apply(op, a, b));
                    assert!(exact(x, y).is_none_or(is_bounded), "{op:?} {x} {y} in {a:?} {b:?}");
                }
                for op in [CmpOp::Eq, CmpOp::Ne, CmpOp::Lt, CmpOp::Le, CmpOp::Gt, CmpOp::Ge] {
                    assert_ne!(Interval::decide(op, a, b), Some(!op.test(x, y)));
                    assert!(!op.test(x, y) || Interval::point(x).within(a.given(op, b)));
                }
            }
        }
    }
}
