//! `m.fsum`: a sum of floats that is exact until its one rounding.
//!
//! The total is kept as floats that do not overlap, in ascending order (Shewchuk, 1997). Terms that are
//! large enough to make those overflow are whole numbers, and are added to a big int instead.

use ksjit_runtime::big;
use ksjit_runtime::{Res, Value, Vm};
use num_bigint::BigInt;
use num_traits::Zero;

/// No run is long enough for smaller terms to add up to an overflow.
const LARGE: f64 = 1e280;
/// Every float is a whole number of `2 ** -FINEST`.
const FINEST: i32 = 1074;

pub fn exact_sum(vm: &mut Vm, args: &[Value]) -> Res {
    let (mut parts, mut large, mut unbounded) = (Vec::<f64>::new(), BigInt::ZERO, 0.0);
    vm.for_each(args[0], |vm, item| {
        let mut x = vm.expect_f64("xs", item)?;
        if x.abs() < LARGE {
            parts.retain_mut(|part| {
                (x, *part) = two_sum(x, *part);
                *part != 0.0
            });
            parts.push(x);
        } else if x.is_finite() {
            large += in_finest_units(x);
        } else {
            unbounded += x;
        }
        Ok(())
    })?;
    if unbounded != 0.0 {
        return Ok(unbounded.into());
    }
    if large.is_zero() {
        return Ok(rounded(parts).into());
    }
    let total = large + parts.into_iter().map(in_finest_units).sum::<BigInt>();
    Ok(big::divide_to_float(&total, &in_finest_units(1.0)).into())
}

fn in_finest_units(x: f64) -> BigInt {
    let (mantissa, exponent) = big::decompose(x);
    BigInt::from(mantissa) << (exponent + FINEST)
}

/// The rounded sum, and what the rounding lost.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let (large, small) = if a.abs() < b.abs() { (b, a) } else { (a, b) };
    let sum = large + small;
    (sum, small - (sum - large))
}

fn rounded(mut parts: Vec<f64>) -> f64 {
    let (mut total, mut lost) = (0.0, 0.0);
    while lost == 0.0
        && let Some(part) = parts.pop()
    {
        (total, lost) = two_sum(total, part);
    }
    // What looked like a tie is none if more of the same sign remains.
    let is_past_half = parts.last().is_some_and(|rest| rest.signum() == lost.signum());
    let beyond = total + lost * 2.0;
    if is_past_half && beyond - total == lost * 2.0 { beyond } else { total }
}
