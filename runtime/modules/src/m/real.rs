//! The functions of `m` on real numbers, and the choice between them and their complex forms.
//!
//! `nan` is in every domain, and gives `nan`.

use std::f64::consts::{LN_2, LN_10, PI};

use ksjit_builtins::number::{self, Num, Rounding, expect_number, round_to_int, to_complex};
use ksjit_runtime::big;
use ksjit_runtime::complex_math::{self, divide};
use ksjit_runtime::{Builtin, Intrinsic, Res, Value, Vm};
use num_complex::Complex64;
use num_traits::Signed;

use super::sum::exact_sum;
use super::{complex, require, special};

type Real = extern "C" fn(f64) -> f64;

/// What a real argument must satisfy, in words and as a test.
type Domain = (&'static str, fn(f64) -> bool);

const ANY: Domain = ("", |_| true);
const FINITE: Domain = ("abs(x) < inf", f64::is_finite);
const UNIT: Domain = ("abs(x) <= 1", |x| x.abs() <= 1.0);

macro_rules! unary {
    ($name:literal, $help:literal, $domain:expr, $real:expr, $complex:expr) => {{
        extern "C" fn real(x: f64) -> f64 {
            let function: fn(f64) -> f64 = $real;
            function(x)
        }
        Builtin::new(concat!("m.", $name, "(x)"), $help, |vm, args| {
            apply(vm, args[0], $domain, real, $complex)
        })
        .intrinsic(Intrinsic::Float1(real))
    }};
}

macro_rules! rounding {
    ($name:literal, $help:literal, $rounding:ident) => {
        Builtin::new(concat!("m.", $name, "(x)"), $help, |vm, args| {
            round_to_int(vm, "x", args[0], Rounding::$rounding)
        })
    };
}

// The platform's functions are faster than the `libm` crate's. That supplies those which `std`
// lacks, or computes by formulas that lose digits.
#[rustfmt::skip]
pub static FUNCTIONS: &[Builtin] = &[
    rounding!("floor", "The greatest int that is at most x.", Down).intrinsic(Intrinsic::Floor),
    rounding!("ceil", "The least int that is at least x.", Up).intrinsic(Intrinsic::Ceil),
    rounding!("trunc", "The int part of x.", TowardZero).intrinsic(Intrinsic::Trunc),
    rounding!("round", "The nearest int. Halves go up.", Nearest).intrinsic(Intrinsic::Round),
    Builtin::new("m.sgn(x)", "-1, 0 or 1; for a complex number, x / abs(x).", sign),
    Builtin::new("m.abs(x)", "The distance from zero.", number::abs).intrinsic(Intrinsic::Abs),
    Builtin::new("m.frexp(x)", "(f, n) with x == f * 2 ** n and 0.5 <= abs(f) < 1.", frexp),
    Builtin::new("m.pow(x, y, mod=none)", "x ** y; for ints, optionally modulo mod.", number::pow)
        ,
    unary!("rad", "Degrees as radians.", ANY, f64::to_radians, |z| z * (PI / 180.0)),
    unary!("deg", "Radians as degrees.", ANY, f64::to_degrees, |z| z * (180.0 / PI)),
    unary!("sqrt", "The square root.", ("x >= 0", |x| x >= 0.0), f64::sqrt, complex::sqrt)
        .intrinsic(Intrinsic::Sqrt),
    unary!("cbrt", "The cube root.", ANY, f64::cbrt, complex::cbrt),
    unary!("exp", "e ** x", ANY, f64::exp, complex_math::exp),
    unary!("expm1", "exp(x) - 1, accurate near 0.", ANY, f64::exp_m1, complex::exp_m1),
    Builtin::new("m.log(x, base=e)", "The logarithm.", log).intrinsic(Intrinsic::Float1(ln)),
    Builtin::new("m.log2(x)", "The logarithm to base 2.", |vm, args| {
        logarithm(vm, "x", args[0], log2, LN_2).map(|result| result.value(vm))
    })
    .intrinsic(Intrinsic::Float1(log2)),
    Builtin::new("m.log10(x)", "The logarithm to base 10.", |vm, args| {
        logarithm(vm, "x", args[0], log10, LN_10).map(|result| result.value(vm))
    })
    .intrinsic(Intrinsic::Float1(log10)),
    unary!("log1p", "log(1 + x), accurate near 0.", ("x > -1", |x| x > -1.0), f64::ln_1p,
        complex::ln_1p),
    unary!("sin", "The sine.", FINITE, f64::sin, |z| complex::rotated(complex::sinh, z)),
    unary!("cos", "The cosine.", FINITE, f64::cos, complex::cos),
    unary!("tan", "The tangent.", FINITE, f64::tan, |z| complex::rotated(complex::tanh, z)),
    unary!("asin", "The inverse sine.", UNIT, f64::asin, complex::asin),
    unary!("acos", "The inverse cosine.", UNIT, f64::acos, complex::acos),
    unary!("atan", "The inverse tangent.", ANY, f64::atan, |z| complex::rotated(complex::atanh, z)),
    unary!("sinh", "The hyperbolic sine.", ANY, f64::sinh, complex::sinh),
    unary!("cosh", "The hyperbolic cosine.", ANY, f64::cosh, complex::cosh),
    unary!("tanh", "The hyperbolic tangent.", ANY, f64::tanh, complex::tanh),
    unary!("asinh", "The inverse of sinh.", ANY, libm::asinh,
        |z| complex::rotated(complex::asin, z)),
    unary!("acosh", "The inverse of cosh.", ("x >= 1", |x| x >= 1.0), acosh, complex::acosh),
    unary!("atanh", "The inverse of tanh.", ("abs(x) < 1", |x| x.abs() < 1.0), libm::atanh,
        complex::atanh),
    unary!("erf", "The error function.", ANY, libm::erf, special::erf),
    unary!("erfc", "1 - erf(x), accurate for large x.", ANY, libm::erfc, special::erfc),
    unary!("gamma", "The gamma function; nan at its poles.", ANY, special::real_gamma,
        special::gamma),
    unary!("lgamma", "log(abs(gamma(x))), without overflow.", ANY, libm::lgamma,
        special::log_gamma),
    Builtin::new("m.zeta(x)", "The Riemann zeta function.", zeta)
        .intrinsic(Intrinsic::Float1(real_zeta)),
    Builtin::new("m.atan2(y, x)", "The angle of the point (x, y).", |vm, args| {
        Ok(atan2(vm.expect_f64("y", args[0])?, vm.expect_f64("x", args[1])?).into())
    })
    .intrinsic(Intrinsic::Float2(atan2)),
    Builtin::new("m.hypot(x, y)", "sqrt(x * x + y * y), without overflow.", hypotenuse)
        .intrinsic(Intrinsic::Float2(hypot)),
    Builtin::new("m.agm(x, y)", "The arithmetic-geometric mean.", agm),
    Builtin::new(
        "m.isclose(x, y, abs_err=1e-6, rel_err=1e-6)",
        "Whether x and y differ by at most abs_err, or rel_err of the larger.",
        is_close,
    ),
    Builtin::new("m.fsum(xs)", "The sum of real numbers, rounded only once.", exact_sum),
];

extern "C" fn ln(x: f64) -> f64 {
    x.ln()
}

extern "C" fn log2(x: f64) -> f64 {
    x.log2()
}

extern "C" fn log10(x: f64) -> f64 {
    x.log10()
}

extern "C" fn atan2(y: f64, x: f64) -> f64 {
    y.atan2(x)
}

extern "C" fn hypot(x: f64, y: f64) -> f64 {
    x.hypot(y)
}

extern "C" fn real_zeta(x: f64) -> f64 {
    special::zeta(x.into()).re
}

/// Native code takes any finite result for a valid one.
fn acosh(x: f64) -> f64 {
    if x < 1.0 { f64::NAN } else { libm::acosh(x) }
}

/// A number in floating point, which remembers whether it is to be seen as complex.
#[derive(Clone, Copy)]
struct Inexact {
    z: Complex64,
    is_complex: bool,
}

impl Inexact {
    #[inline]
    fn of(vm: &mut Vm, parameter: &str, mut value: Value) -> Res<Inexact> {
        let number = expect_number(vm, parameter, &mut value)?;
        Ok(Inexact { z: number.complex(vm)?, is_complex: matches!(number, Num::Complex(_)) })
    }

    fn value(self, vm: &mut Vm) -> Value {
        if self.is_complex { vm.new_complex(self.z) } else { self.z.re.into() }
    }
}

#[inline]
fn apply(
    vm: &mut Vm,
    argument: Value,
    (requirement, holds): Domain,
    real: Real,
    complex: fn(Complex64) -> Complex64,
) -> Res {
    let x = match argument.as_real() {
        Some(x) => x,
        None => match Inexact::of(vm, "x", argument)? {
            Inexact { z, is_complex: true } => return Ok(vm.new_complex(complex(z))),
            Inexact { z, .. } => z.re,
        },
    };
    require(vm, holds(x) || x.is_nan(), "x", requirement)?;
    Ok(real(x).into())
}

fn sign(vm: &mut Vm, args: &[Value]) -> Res {
    let is_negative = match expect_number(vm, "x", &mut { args[0] })? {
        Num::Complex(z) if z == Complex64::ZERO => return Ok(vm.new_complex(z)),
        Num::Complex(z) => return Ok(vm.new_complex(complex::direction(z))),
        Num::Float(x) if x.is_nan() => return Ok(x.into()),
        number if number.is_zero() => return Ok(Value::ZERO),
        Num::Float(x) => x < 0.0,
        Num::Int(n) => n.is_negative(),
        Num::Rational(ratio) => ratio.sign().is_lt(),
    };
    Ok(Value::small(if is_negative { -1 } else { 1 }))
}

fn frexp(vm: &mut Vm, args: &[Value]) -> Res {
    let (fraction, exponent) = libm::frexp(vm.expect_f64("x", args[0])?);
    Ok(vm.new_tuple(&[fraction.into(), Value::small(exponent.into())]))
}

/// `real` is the logarithm to a base whose natural logarithm is `ln_base`.
fn logarithm(vm: &mut Vm, name: &str, mut value: Value, real: Real, ln_base: f64) -> Res<Inexact> {
    // An int too large for a float still has a logarithm.
    let (x, dropped_bits) = match expect_number(vm, name, &mut value)? {
        Num::Complex(z) => {
            return Ok(Inexact { z: complex_math::ln(z) / ln_base, is_complex: true });
        }
        Num::Int(n) if n.bits() >= f64::MAX_EXP as usize => {
            let n = n.to_big();
            (big::scale(n.magnitude(), -(n.bits() as i64)) * big::to_float(&n.signum()), n.bits())
        }
        number => (number.real(vm)?, 0),
    };
    if x <= 0.0 {
        require(vm, false, name, &format!("{name} > 0"))?;
    }
    let dropped = if dropped_bits == 0 { 0.0 } else { dropped_bits as f64 * real(2.0) };
    Ok(Inexact { z: (real(x) + dropped).into(), is_complex: false })
}

fn log(vm: &mut Vm, args: &[Value]) -> Res {
    let x = logarithm(vm, "x", args[0], ln, 1.0)?;
    let Some(&base) = args.get(1) else { return Ok(x.value(vm)) };
    let base = logarithm(vm, "base", base, ln, 1.0)?;
    require(vm, base.z != Complex64::ZERO, "base", "base != 1")?;
    if x.is_complex || base.is_complex {
        return Ok(vm.new_complex(divide(x.z, base.z)));
    }
    Ok((x.z.re / base.z.re).into())
}

fn zeta(vm: &mut Vm, args: &[Value]) -> Res {
    let x = Inexact::of(vm, "x", args[0])?;
    // The sum has a term for each unit of height.
    require(vm, x.z.im.abs() <= 1e7 || x.z.im.is_nan(), "x", "abs(x.imag) <= 1e7")?;
    Ok(Inexact { z: special::zeta(x.z), ..x }.value(vm))
}

fn hypotenuse(vm: &mut Vm, args: &[Value]) -> Res {
    let (x, y) = (Inexact::of(vm, "x", args[0])?, Inexact::of(vm, "y", args[1])?);
    if x.is_complex || y.is_complex {
        return Ok(vm.new_complex(complex::hypot(x.z, y.z)));
    }
    Ok(hypot(x.z.re, y.z.re).into())
}

fn agm(vm: &mut Vm, args: &[Value]) -> Res {
    let (x, y) = (Inexact::of(vm, "x", args[0])?, Inexact::of(vm, "y", args[1])?);
    let is_complex = x.is_complex || y.is_complex;
    require(vm, is_complex || x.z.re >= 0.0 || x.z.is_nan(), "x", "x >= 0")?;
    require(vm, is_complex || y.z.re >= 0.0 || y.z.is_nan(), "y", "y >= 0")?;
    Ok(Inexact { z: special::agm(x.z, y.z), is_complex }.value(vm))
}

fn is_close(vm: &mut Vm, args: &[Value]) -> Res {
    let (x, y) = (to_complex(vm, "x", args[0])?, to_complex(vm, "y", args[1])?);
    let mut tolerance = |position: usize, name: &str| {
        let given = args.get(position).map_or(Ok(1e-6), |&value| vm.expect_f64(name, value))?;
        require(vm, given >= 0.0, name, &format!("{name} >= 0")).map(|()| given)
    };
    let (absolute, relative) = (tolerance(2, "abs_err")?, tolerance(3, "rel_err")?);
    // Near the largest float, a distance might overflow.
    let scale = if x.l1_norm() + y.l1_norm() > 1e300 { 0.25 } else { 1.0 };
    let (a, b) = (x * scale, y * scale);
    let allowed = (absolute * scale).max(relative * a.norm().max(b.norm()));
    Ok((x == y || x.is_finite() && y.is_finite() && (a - b).norm() <= allowed).into())
}
