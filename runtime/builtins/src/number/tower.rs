//! One view of every kind of number, and the number pattern that lets other objects join them.

use ksjit_runtime::object::Fraction;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::ratio::Ratio;
use ksjit_runtime::{Int, Res, Sym, Value, Vm, big, fail};
use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

/// A builtin number, or an instance of a subtype of one. The rungs are in ascending order.
#[derive(Clone, Copy)]
pub enum Num<'a> {
    Int(Int<'a>),
    Rational(Fraction),
    Float(f64),
    Complex(Complex64),
}

impl<'a> Num<'a> {
    #[inline(always)]
    pub fn of(value: &'a Value) -> Option<Num<'a>> {
        if let Some(x) = value.as_float() {
            Some(Num::Float(x))
        } else if let Some(z) = value.as_complex() {
            Some(Num::Complex(z))
        } else if let Some(n) = value.as_int() {
            Some(Num::Int(n))
        } else if let Some(ratio) = value.as_fraction() {
            Some(Num::Rational(ratio))
        } else {
            value.unboxed().as_float().map(Num::Float)
        }
    }

    /// The float nearest to the real part, or `OverflowError`.
    #[inline]
    pub fn real(self, vm: &mut Vm) -> Res<f64> {
        match self {
            Num::Float(x) => Ok(x),
            Num::Complex(z) => Ok(z.re),
            Num::Int(n) => match n.to_f64() {
                Some(x) => Ok(x),
                None => fail!(vm, OverflowError, "Int is too large to convert to float"),
            },
            Num::Rational(ratio) => match ratio.to_float() {
                x if x.is_finite() => Ok(x),
                _ => fail!(vm, OverflowError, "Rational is too large to convert to float"),
            },
        }
    }

    #[inline]
    pub fn complex(self, vm: &mut Vm) -> Res<Complex64> {
        match self {
            Num::Complex(z) => Ok(z),
            _ => Ok(self.real(vm)?.into()),
        }
    }

    pub fn is_zero(self) -> bool {
        match self {
            Num::Int(n) => n == Int::Fixed(0),
            Num::Rational(ratio) => ratio.sign().is_eq(),
            Num::Float(x) => x == 0.0,
            Num::Complex(z) => z.is_zero(),
        }
    }

    /// An int or a rational whose parts fit words.
    #[inline]
    pub(super) fn ratio(self) -> Option<Ratio> {
        match self {
            Num::Int(n) => Ratio::whole(n.to_i64()?),
            Num::Rational(Fraction::Small(ratio)) => Some(ratio),
            _ => None,
        }
    }

    /// Calls `with` on the exact value. `None` for a complex number, an infinity or `nan`.
    pub(super) fn exactly<R>(self, with: impl FnOnce(&BigRational) -> R) -> Option<R> {
        match self {
            Num::Int(n) => Some(with(&BigRational::from_integer(n.to_big().into_owned()))),
            Num::Rational(ratio) => Some(with(&ratio.to_big())),
            Num::Float(x) if x.is_finite() => {
                let (mantissa, exponent) = big::decompose(x);
                let numer = BigInt::from(mantissa) << exponent.max(0);
                Some(with(&BigRational::new_raw(numer, BigInt::from(1) << -exponent.min(0))))
            }
            _ => None,
        }
    }
}

/// The builtin number that a value is or says it equals. [`Num::of`] accepts the result.
#[inline]
pub(super) fn coerce(vm: &mut Vm, value: Value) -> Res<Option<Value>> {
    if Num::of(&value).is_some() { Ok(Some(value)) } else { coerce_object(vm, value) }
}

fn coerce_object(vm: &mut Vm, value: Value) -> Res<Option<Value>> {
    if let Some(int) = vm.try_integral(value)? {
        return Ok(Some(int));
    }
    if vm.special(value, Sym::FLOAT).is_some() {
        return Ok(Some(vm.expect_f64("self", value)?.into()));
    }
    let Some(method) = vm.special(value, Sym::COMPLEX) else { return Ok(None) };
    let result = vm.call(method, &[value])?;
    let number = Num::of(&result).ok_or_else(|| vm.wrong_result(Sym::COMPLEX, "a complex", result));
    let z = number?.complex(vm)?;
    Ok(Some(vm.new_complex(z)))
}

/// An argument as a number. An object that follows the number pattern is replaced by its number.
#[inline]
pub fn expect_number<'a>(vm: &mut Vm, parameter: &str, value: &'a mut Value) -> Res<Num<'a>> {
    *value = coerce(vm, *value)?.unwrap_or(*value);
    Num::of(value).ok_or_else(|| vm.wrong_type(parameter, "a number", *value))
}

/// An argument as a complex number.
pub fn to_complex(vm: &mut Vm, parameter: &str, mut value: Value) -> Res<Complex64> {
    expect_number(vm, parameter, &mut value)?.complex(vm)
}

pub(super) fn cannot_convert<T>(vm: &mut Vm, value: Value, target: &str) -> Res<T> {
    fail!(vm, TypeError, "Could not convert '{}' object to '{target}'", vm.type_of(value))
}

/// The error for a zero that `op` would divide by.
#[cold]
pub(super) fn by_zero<T>(vm: &mut Vm, op: BinOp) -> Res<T> {
    fail!(vm, MathError, "{}", by_zero_message(op))
}

pub fn by_zero_message(op: BinOp) -> &'static str {
    match op {
        BinOp::Mod => "Modulo by 0",
        BinOp::Pow => "Cannot raise 0 to negative power",
        _ => "Division by 0",
    }
}
