//! Rounding real numbers, always from their exact values.

use ksjit_runtime::object::Fraction;
use ksjit_runtime::{Int, Res, Value, Vm, big, fail};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use super::tower::{Num, expect_number};
use super::{float_repr, fraction, whole};

#[derive(Clone, Copy)]
pub enum Rounding {
    Down,
    Up,
    TowardZero,
    /// Halves go up.
    Nearest,
}

impl Rounding {
    #[inline(always)]
    fn of_float(self, x: f64) -> f64 {
        match self {
            Rounding::Down => x.floor(),
            Rounding::Up => x.ceil(),
            Rounding::TowardZero => x.trunc(),
            // Adding a half first could itself round up.
            Rounding::Nearest => x.floor() + f64::from(x - x.floor() >= 0.5),
        }
    }

    /// `denom` is positive.
    fn of_words(self, numer: i64, denom: i64) -> i64 {
        let remainder = numer.rem_euclid(denom);
        let goes_up = match self {
            Rounding::Down => false,
            Rounding::Up => remainder > 0,
            Rounding::TowardZero => remainder > 0 && numer < 0,
            Rounding::Nearest => remainder >= denom - remainder,
        };
        numer.div_euclid(denom) + i64::from(goes_up)
    }

    /// The same for parts of any size.
    fn of_ratio(self, vm: &mut Vm, numer: &BigInt, denom: &BigInt) -> Res<BigInt> {
        let (floor, remainder) = big::div_mod_floor(vm, numer, denom)?;
        let goes_up = match self {
            Rounding::Down => false,
            Rounding::Up => remainder.is_positive(),
            Rounding::TowardZero => remainder.is_positive() && numer.is_negative(),
            Rounding::Nearest => remainder * 2 >= *denom,
        };
        Ok(floor + u32::from(goes_up))
    }
}

/// An argument that is a real number, rounded to a plain int.
#[inline]
pub fn round_to_int(vm: &mut Vm, parameter: &str, mut value: Value, rounding: Rounding) -> Res {
    match expect_number(vm, parameter, &mut value)? {
        Num::Float(x) => whole_float(vm, rounding.of_float(x)),
        Num::Int(_) => Ok(value.unboxed()),
        Num::Rational(Fraction::Small(ratio)) => {
            Ok(vm.int(rounding.of_words(ratio.numer(), ratio.denom())))
        }
        Num::Rational(Fraction::Big(ratio)) => {
            rounding.of_ratio(vm, ratio.numer(), ratio.denom()).map(|it| vm.big(it))
        }
        Num::Complex(_) => Err(vm.wrong_type(parameter, "a real number", value)),
    }
}

#[inline]
fn whole_float(vm: &mut Vm, x: f64) -> Res {
    if x.abs() < i64::MAX as f64 {
        Ok(vm.int(x as i64))
    } else if x.is_nan() {
        fail!(vm, ValError, "Cannot convert 'nan' to int")
    } else if x.is_infinite() {
        fail!(vm, OverflowError, "Cannot convert '{}' to int", float_repr(x))
    } else {
        let (mantissa, exponent) = big::decompose(x);
        Ok(vm.big(BigInt::from(mantissa) << exponent))
    }
}

/// A real number rounded to a multiple of `10 ** -places`, as the same kind of number.
pub(super) fn round_to_places(vm: &mut Vm, mut value: Value, places: i64) -> Res {
    match expect_number(vm, "x", &mut value)? {
        Num::Int(_) if places >= 0 => Ok(value.unboxed()),
        Num::Int(n) => {
            let n = BigRational::from(n.to_big().into_owned());
            round_ratio(vm, &n, places).map(|ratio| vm.big(ratio.into_raw().0))
        }
        Num::Rational(ratio) => {
            round_ratio(vm, &ratio.to_big(), places).map(|it| fraction::new(vm, it))
        }
        Num::Float(x) => Ok(round_float(vm, x, places)?.copysign(x).into()),
        Num::Complex(_) => Err(vm.wrong_type("x", "a real number", value)),
    }
}

fn round_ratio(vm: &mut Vm, ratio: &BigRational, places: i64) -> Res<BigRational> {
    let (numer, denom) = (ratio.numer(), ratio.denom());
    if places < -(numer.bits() as i64) {
        return Ok(BigInt::ZERO.into());
    }
    let scale = whole::power(vm, &10.into(), Int::Fixed(places.into()))?;
    if places < 0 {
        let denom = big::multiply(vm, denom, &scale)?;
        let count = Rounding::Nearest.of_ratio(vm, numer, &denom)?;
        return Ok(big::multiply(vm, &count, &scale)?.into());
    }
    let numer = big::multiply(vm, numer, &scale)?;
    let count = Rounding::Nearest.of_ratio(vm, &numer, denom)?;
    fraction::reduce(vm, &count, &scale)
}

fn round_float(vm: &mut Vm, x: f64, places: i64) -> Res<f64> {
    /// Rounding to more places than this changes no float.
    const MOST_PLACES: i64 = 330;
    if let 0..=15 = places {
        // The product's own rounding can make a tie, but cannot carry it past one.
        let scale = 10i64.pow(places as u32) as f64;
        let scaled = x * scale;
        if scaled.abs() < 1e15 && scaled.fract().abs() != 0.5 {
            return Ok(scaled.round() / scale);
        }
    }
    let rounded = Num::Float(x).exactly(|ratio| round_ratio(vm, ratio, places.min(MOST_PLACES)));
    Ok(rounded.transpose()?.map_or(x, |ratio| big::divide_to_float(ratio.numer(), ratio.denom())))
}
