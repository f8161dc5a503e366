//! Division. A long one is a few multiplications: by the divisor's reciprocal,
//! which Newton's method finds, and by the divisor itself (Barrett's method).

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::pace::Pace;
use super::pieces::{Assembly, limbs, piece};
use super::product::{FEW_LIMBS, PLAIN_WORK, multiply, product};
use crate::Res;

/// From this many limbs in a divisor, its reciprocal pays for itself in one division.
pub(super) const LONG_DIVISOR: usize = 2000;
/// The same if it serves many.
pub(super) const REUSED_DIVISOR: usize = 800;
/// A reciprocal of up to this many bits comes from `num-bigint`'s division.
pub(super) const SHORT_RECIPROCAL: u64 = 64 * 200;
/// Bits beyond those that an estimate needs, which keep its error near 1.
const GUARD: u64 = 8;

/// A divisor that is not zero, with what makes dividing by it fast.
pub struct Divisor<'a> {
    value: Cow<'a, BigUint>,
    /// How many limbs of a quotient are found at once.
    step: usize,
    /// With the precision for one step.
    reciprocal: Option<BigUint>,
}

impl<'a> Divisor<'a> {
    /// For many divisions, whose quotients are about as long as the divisor.
    pub fn reused(pace: &mut dyn Pace, value: Cow<'a, BigUint>) -> Res<Self> {
        let step = Some(limbs(&value) + 1).filter(|&step| step > REUSED_DIVISOR);
        Divisor::new(pace, value, step)
    }

    /// For one division. Two steps share a reciprocal of half the precision, which is less work.
    fn once(pace: &mut dyn Pace, value: &'a BigUint, quotient_limbs: usize) -> Res<Self> {
        let width = limbs(value);
        let step = quotient_limbs.div_ceil(quotient_limbs.div_ceil(width).max(2));
        let pays = width >= LONG_DIVISOR || (width >= REUSED_DIVISOR && quotient_limbs > 4 * width);
        Divisor::new(pace, Cow::Borrowed(value), pays.then_some(step))
    }

    /// With no `step`, it leaves the work to `num-bigint`.
    fn new(pace: &mut dyn Pace, value: Cow<'a, BigUint>, step: Option<usize>) -> Res<Self> {
        let reciprocal = step.map(|step| reciprocal(pace, &value, precision(step))).transpose()?;
        Ok(Divisor { step: step.unwrap_or(PLAIN_WORK / limbs(&value)), value, reciprocal })
    }

    /// The quotient and the remainder of `n`.
    pub fn divide(&self, pace: &mut dyn Pace, n: &BigUint) -> Res<(BigUint, BigUint)> {
        let length = quotient_limbs(n, &self.value);
        if length <= self.step {
            return self.divide_step(pace, n);
        }
        let mut quotient = Assembly::new(length);
        let mut remainder = piece(n, length, usize::MAX);
        for start in (0..length).step_by(self.step).rev() {
            pace.pause()?;
            let count = self.step.min(length - start);
            let part = (remainder << (64 * count)) + piece(n, start, count);
            let digits;
            (digits, remainder) = self.divide_step(pace, &part)?;
            quotient.put(start, count, &digits);
        }
        Ok((quotient.finish(), remainder))
    }

    /// The same for a quotient that fits one step.
    fn divide_step(&self, pace: &mut dyn Pace, n: &BigUint) -> Res<(BigUint, BigUint)> {
        let divisor = &*self.value;
        let Some(reciprocal) = &self.reciprocal else { return Ok(n.div_rem(divisor)) };
        let leading = n >> (divisor.bits() - GUARD);
        let estimate = product(pace, &leading, reciprocal)? >> (precision(self.step) + GUARD);
        settle(pace, n, divisor, estimate)
    }
}

/// At least the length of `a / b`.
fn quotient_limbs(a: &BigUint, b: &BigUint) -> usize {
    (limbs(a) + 1).saturating_sub(limbs(b))
}

fn precision(step: usize) -> u64 {
    64 * step as u64 + GUARD
}

/// `2 ** (n.bits() + precision) / n`, to within 2.
fn reciprocal(pace: &mut dyn Pace, n: &BigUint, precision: u64) -> Res<BigUint> {
    let width = n.bits().min(precision + GUARD);
    let leading = n >> (n.bits() - width);
    if precision <= SHORT_RECIPROCAL {
        return Ok((BigUint::one() << (width + precision)) / leading);
    }
    let half = precision / 2 + GUARD;
    let rough = BigInt::from(reciprocal(pace, &leading, half)?);
    let error = (BigInt::one() << (width + half)) - multiply(pace, &leading.into(), &rough)?;
    let dropped = (width + half).saturating_sub(precision + GUARD);
    let correction = multiply(pace, &rough, &(error >> dropped))?;
    let correction = correction >> (width + 2 * half - precision - dropped);
    Ok(((rough << (precision - half)) + correction).into_parts().1)
}

/// The quotient and the remainder of `a` by `b`, from a quotient that is nearly right.
fn settle(
    pace: &mut dyn Pace,
    a: &BigUint,
    b: &BigUint,
    mut quotient: BigUint,
) -> Res<(BigUint, BigUint)> {
    let mut multiple = product(pace, &quotient, b)?;
    while multiple > *a {
        (quotient, multiple) = (quotient - 1u32, multiple - b);
    }
    let mut remainder = a - multiple;
    while remainder >= *b {
        (quotient, remainder) = (quotient + 1u32, remainder - b);
    }
    Ok((quotient, remainder))
}

/// The quotient from the leading bits alone, if it is much shorter than the divisor, and whether it
/// is sure. One that is not sure may be 1 too large.
#[inline]
fn short_quotient(pace: &mut dyn Pace, a: &BigUint, b: &BigUint) -> Res<Option<(BigUint, bool)>> {
    let Some(kept) = a.bits().checked_sub(b.bits()).map(|bits| bits + 64) else { return Ok(None) };
    if b.bits() <= 2 * kept {
        return Ok(None);
    }
    let dropped = b.bits() - kept;
    let (quotient, remainder) = full_division(pace, &(a >> dropped), &(b >> dropped))?;
    let is_sure = remainder >= quotient;
    Ok(Some((quotient, is_sure)))
}

#[inline]
fn full_division(pace: &mut dyn Pace, a: &BigUint, b: &BigUint) -> Res<(BigUint, BigUint)> {
    let (length, width) = (quotient_limbs(a, b), limbs(b));
    if width <= FEW_LIMBS || a < b || (width < REUSED_DIVISOR && length * width <= PLAIN_WORK) {
        return Ok(a.div_rem(b));
    }
    long_division(pace, a, b)
}

fn long_division(pace: &mut dyn Pace, a: &BigUint, b: &BigUint) -> Res<(BigUint, BigUint)> {
    // The parts of the dividend, and the scratch space of the longest product.
    pace.reserve(8 * (3 * limbs(a) + 10 * limbs(b)))?;
    Divisor::once(pace, b, quotient_limbs(a, b))?.divide(pace, a)
}

/// The quotient and the remainder, where `b` is not zero.
pub(super) fn divide(pace: &mut dyn Pace, a: &BigUint, b: &BigUint) -> Res<(BigUint, BigUint)> {
    match short_quotient(pace, a, b)? {
        Some((quotient, _)) => settle(pace, a, b, quotient),
        None => full_division(pace, a, b),
    }
}

/// `a // b`, where `b` is not zero.
pub fn div_floor(pace: &mut dyn Pace, a: &BigInt, b: &BigInt) -> Res<BigInt> {
    if a.sign() != b.sign() {
        return Ok(div_mod_floor(pace, a, b)?.0);
    }
    let (a, b) = (a.magnitude(), b.magnitude());
    Ok(BigInt::from(match short_quotient(pace, a, b)? {
        Some((quotient, true)) => quotient,
        Some((quotient, false)) => settle(pace, a, b, quotient)?.0,
        None => full_division(pace, a, b)?.0,
    }))
}

/// `(a // b, a % b)`, where `b` is not zero.
pub fn div_mod_floor(pace: &mut dyn Pace, a: &BigInt, b: &BigInt) -> Res<(BigInt, BigInt)> {
    let (mut quotient, mut remainder) = divide(pace, a.magnitude(), b.magnitude())?;
    if a.sign() != b.sign() && !remainder.is_zero() {
        (quotient, remainder) = (quotient + 1u32, b.magnitude() - remainder);
    }
    let quotient = BigInt::from_biguint(a.sign() * b.sign(), quotient);
    Ok((quotient, BigInt::from_biguint(b.sign(), remainder)))
}

/// `a % b`, where `b` is not zero.
pub fn mod_floor(pace: &mut dyn Pace, a: &BigInt, b: &BigInt) -> Res<BigInt> {
    Ok(div_mod_floor(pace, a, b)?.1)
}
