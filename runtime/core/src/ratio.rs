//! Arithmetic on fractions whose parts fit words. Each operation gives `None` where a step would
//! not fit, or for an error, and `rational`'s own methods then take over.
//!
//! Sums and products cancel before they multiply (Knuth, section 4.5.1), which keeps the steps small.

use std::cmp::Ordering;

use crate::operator::BinOp;
use crate::ops::arith;
use crate::word;

/// In lowest terms, with a positive denominator and a numerator that can be negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    numer: i64,
    denom: i64,
}

/// `a` and `b`, which is positive, each divided by their greatest common divisor.
#[inline(always)]
fn cancel(a: i64, b: i64) -> (i64, i64) {
    match word::gcd(a.unsigned_abs(), b as u64) as i64 {
        1 => (a, b),
        common => (a / common, b / common),
    }
}

impl Ratio {
    /// For parts that have no common factor, of which `denom` is positive.
    #[inline(always)]
    pub(crate) fn in_lowest_terms(numer: i64, denom: i64) -> Option<Ratio> {
        (numer != i64::MIN).then_some(Ratio { numer, denom })
    }

    #[inline(always)]
    pub fn whole(n: i64) -> Option<Ratio> {
        Ratio::in_lowest_terms(n, 1)
    }

    #[inline(always)]
    pub fn numer(self) -> i64 {
        self.numer
    }

    #[inline(always)]
    pub fn denom(self) -> i64 {
        self.denom
    }

    #[inline]
    pub fn negated(self) -> Ratio {
        Ratio { numer: -self.numer, ..self }
    }

    #[inline]
    pub fn order(self, other: Ratio) -> Ordering {
        let product = |a: Ratio, b: Ratio| i128::from(a.numer) * i128::from(b.denom);
        product(self, other).cmp(&product(other, self))
    }

    /// The result of `//` is whole.
    #[inline(always)]
    pub fn binary(self, op: BinOp, other: Ratio) -> Option<Ratio> {
        match op {
            BinOp::Add => self.plus(other),
            BinOp::Sub => self.plus(other.negated()),
            BinOp::Mul => self.times(other),
            BinOp::Div => self.times(other.reciprocal()?),
            BinOp::FloorDiv => self.floor_quotient(other),
            BinOp::Mod => self.plus(other.times(self.floor_quotient(other)?.negated())?),
            BinOp::Pow if other.denom == 1 => self.power(other.numer),
            _ => None,
        }
    }

    #[inline(always)]
    fn plus(self, other: Ratio) -> Option<Ratio> {
        let common = word::gcd(self.denom as u64, other.denom as u64) as i64;
        let (own, others) = (self.denom / common, other.denom / common);
        let numer = self.numer.checked_mul(others)?.checked_add(other.numer.checked_mul(own)?)?;
        let (numer, shared) = cancel(numer, common);
        Ratio::in_lowest_terms(numer, own.checked_mul(others)?.checked_mul(shared)?)
    }

    #[inline(always)]
    fn times(self, other: Ratio) -> Option<Ratio> {
        let ((a, d), (c, b)) = (cancel(self.numer, other.denom), cancel(other.numer, self.denom));
        Ratio::in_lowest_terms(a.checked_mul(c)?, b.checked_mul(d)?)
    }

    fn reciprocal(self) -> Option<Ratio> {
        (self.numer != 0)
            .then(|| Ratio { numer: self.denom * self.numer.signum(), denom: self.numer.abs() })
    }

    fn floor_quotient(self, other: Ratio) -> Option<Ratio> {
        let (a, b) = (self.numer.checked_mul(other.denom)?, self.denom.checked_mul(other.numer)?);
        Ratio::whole(arith::floor_div(a, b)?)
    }

    fn power(self, exponent: i64) -> Option<Ratio> {
        let base = if exponent < 0 { self.reciprocal()? } else { self };
        let count = u32::try_from(exponent.unsigned_abs()).ok()?;
        Ratio::in_lowest_terms(base.numer.checked_pow(count)?, base.denom.checked_pow(count)?)
    }
}
