//! Elementary functions of a complex number, where `num-complex` loses digits or overflows.
//!
//! The formulas are from Kahan's "Branch Cuts for Complex Elementary Functions" (1987). On a cut,
//! the sign of a zero says which side is meant.

use std::f64::consts::{FRAC_PI_2, LN_2};

use ksjit_runtime::complex_math::{
    LARGE_EXPONENT, divide, exp, ln, normalized, part_product, times_exp,
};
use num_complex::Complex64;

/// Beside a number of this size, 1 is nothing.
const HUGE: f64 = 1e150;

/// `-i * function(i * z)`, which turns a circular function into a hyperbolic one and back.
pub fn rotated(function: fn(Complex64) -> Complex64, z: Complex64) -> Complex64 {
    let result = function(Complex64::new(-z.im, z.re));
    Complex64::new(result.im, -result.re)
}

pub fn sqrt(z: Complex64) -> Complex64 {
    if z.im.is_infinite() || z == Complex64::ZERO {
        return Complex64::new(z.im.abs(), z.im);
    }
    // Scaling by a power of four is exact, and keeps the sum clear of both ends of the range.
    let scale = if z.l1_norm() > 1.0 { 0.5 } else { 2f64.powi(30) };
    let scaled = z * (scale * scale);
    let large = ((scaled.re.abs() + scaled.norm()) / 2.0).sqrt() / scale;
    let small = z.im.abs() / (2.0 * large);
    let (re, im) = if z.re >= 0.0 { (large, small) } else { (small, large) };
    Complex64::new(re, im.copysign(z.im))
}

pub fn cbrt(z: Complex64) -> Complex64 {
    let (scaled, shift) = normalized(z);
    let (radius, angle) = (scaled.norm().cbrt() * 2f64.powi(shift / 3), z.arg() / 3.0);
    Complex64::new(radius * angle.cos(), part_product(radius, angle.sin()))
}

/// `z / abs(z)`, where `z` is not zero.
pub fn direction(z: Complex64) -> Complex64 {
    if z.is_infinite() {
        let unit = |x: f64| f64::from(u8::from(x.is_infinite())).copysign(x);
        return direction(Complex64::new(unit(z.re), unit(z.im)));
    }
    let scaled = if z.norm().is_normal() { z } else { normalized(z).0 };
    scaled / scaled.norm()
}

pub fn hypot(x: Complex64, y: Complex64) -> Complex64 {
    if x.im == 0.0 && y.im == 0.0 {
        return Complex64::new(x.re.hypot(y.re), x.re.signum() * x.im + y.re.signum() * y.im);
    }
    let (_, shift) = normalized(if x.l1_norm() > y.l1_norm() { x } else { y });
    let (x, y) = (x * 2f64.powi(-shift), y * 2f64.powi(-shift));
    sqrt(x * x + y * y) * 2f64.powi(shift)
}

pub fn exp_m1(z: Complex64) -> Complex64 {
    if z.re.abs() > LARGE_EXPONENT {
        return exp(z) - 1.0;
    }
    let re = z.re.exp_m1() * z.im.cos() - 2.0 * (z.im / 2.0).sin().powi(2);
    Complex64::new(re, exp(z).im)
}

pub fn ln_1p(z: Complex64) -> Complex64 {
    let plain = ln(z + 1.0);
    if z.l1_norm() > 0.5 {
        return plain;
    }
    Complex64::new((z.re * (2.0 + z.re) + z.im * z.im).ln_1p() / 2.0, plain.im)
}

/// `a * sinh(x)` and `b * cosh(x)`, each of which overflows only if the product does.
fn hyperbolic(x: f64, a: f64, b: f64) -> (f64, f64) {
    if x.abs() > LARGE_EXPONENT {
        let half = x.abs() / 2.0;
        let grown = |factor| times_exp(times_exp(factor, half) / 2.0, half);
        return (grown(a) * x.signum(), grown(b));
    }
    (part_product(a, x.sinh()), part_product(b, x.cosh()))
}

pub fn sinh(z: Complex64) -> Complex64 {
    let (re, im) = hyperbolic(z.re, z.im.cos(), z.im.sin());
    Complex64::new(re, im)
}

pub fn cosh(z: Complex64) -> Complex64 {
    let (im, re) = hyperbolic(z.re, z.im.sin(), z.im.cos());
    Complex64::new(re, im)
}

pub fn cos(z: Complex64) -> Complex64 {
    cosh(Complex64::new(-z.im, z.re))
}

pub fn tanh(z: Complex64) -> Complex64 {
    if z.re.abs() > 20.0 {
        let im = 4.0 * z.im.sin() * z.im.cos() * (-2.0 * z.re.abs()).exp();
        let im = if im.is_nan() && z.re.is_infinite() { 0.0 } else { im };
        return Complex64::new(z.re.signum(), im);
    }
    if z.re.is_nan() && z.im == 0.0 {
        return z;
    }
    let (tangent, sinh) = (z.im.tan(), z.re.sinh());
    let secant_squared = 1.0 + tangent * tangent;
    Complex64::new(secant_squared * z.re.cosh() * sinh, tangent)
        / (1.0 + secant_squared * sinh * sinh)
}

/// The square roots of `1 - z` and `1 + z`.
fn roots_beside_one(z: Complex64) -> (Complex64, Complex64) {
    (sqrt(Complex64::new(1.0 - z.re, -z.im)), sqrt(z + 1.0))
}

/// `log(abs(2 * z))`, which is a part of each inverse function of a huge number. `None` for any other.
fn huge_log(z: Complex64) -> Option<f64> {
    (z.norm() > HUGE).then(|| ln(z).re + LN_2)
}

pub fn asin(z: Complex64) -> Complex64 {
    if let Some(log) = huge_log(z) {
        return Complex64::new(z.re.atan2(z.im.abs()), log.copysign(z.im));
    }
    let (below, above) = roots_beside_one(z);
    Complex64::new(z.re.atan2((below * above).re), libm::asinh((below.conj() * above).im))
}

pub fn acos(z: Complex64) -> Complex64 {
    if let Some(log) = huge_log(z) {
        return Complex64::new(z.arg().abs(), -log.copysign(z.im));
    }
    let (below, above) = roots_beside_one(z);
    Complex64::new(2.0 * below.re.atan2(above.re), libm::asinh((above.conj() * below).im))
}

pub fn acosh(z: Complex64) -> Complex64 {
    if let Some(log) = huge_log(z) {
        return Complex64::new(log, z.arg());
    }
    let (below, above) = (sqrt(z - 1.0), sqrt(z + 1.0));
    Complex64::new(libm::asinh((below.conj() * above).re), 2.0 * below.im.atan2(above.re))
}

pub fn atanh(z: Complex64) -> Complex64 {
    if z.norm() > HUGE {
        let re = if z.is_finite() { divide(Complex64::ONE, z).re } else { 0.0 };
        return Complex64::new(re.copysign(z.re), FRAC_PI_2 * z.im.signum());
    }
    let (x, y) = (z.re.abs(), z.im);
    let distance = (1.0 - x).hypot(y);
    let re = if distance < 1.0 / HUGE {
        (LN_2 - distance.ln()) / 2.0
    } else {
        (4.0 * (x / distance) / distance).ln_1p() / 4.0
    };
    Complex64::new(re.copysign(z.re), (2.0 * y).atan2((1.0 - x) * (1.0 + x) - y * y) / 2.0)
}
