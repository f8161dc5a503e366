//! Elementary functions of a complex number, where `num-complex` loses digits or overflows.
//!
//! The formulas are from Kahan's "Branch Cuts for Complex Elementary Functions" (1987). On a cut,
//! the sign of a zero says which side is meant.

use num_complex::Complex64;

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

pub fn exp(z: Complex64) -> Complex64 {
    if z.im == 0.0 { Complex64::new(z.re.exp(), z.im) } else { z.exp() }
}

pub fn exp_m1(z: Complex64) -> Complex64 {
    let re = z.re.exp_m1() * z.im.cos() - 2.0 * (z.im / 2.0).sin().powi(2);
    Complex64::new(re, exp(z).im)
}

pub fn ln_1p(z: Complex64) -> Complex64 {
    let plain = (z + 1.0).ln();
    if z.l1_norm() > 0.5 {
        return plain;
    }
    Complex64::new((z.re * (2.0 + z.re) + z.im * z.im).ln_1p() / 2.0, plain.im)
}

pub fn tanh(z: Complex64) -> Complex64 {
    if z.re.abs() > 20.0 {
        let im = 2.0 * (2.0 * z.im).sin() * (-2.0 * z.re.abs()).exp();
        return Complex64::new(z.re.signum(), im);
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

pub fn asin(z: Complex64) -> Complex64 {
    let (below, above) = roots_beside_one(z);
    Complex64::new(z.re.atan2((below * above).re), libm::asinh((below.conj() * above).im))
}

pub fn acos(z: Complex64) -> Complex64 {
    let (below, above) = roots_beside_one(z);
    Complex64::new(2.0 * below.re.atan2(above.re), libm::asinh((above.conj() * below).im))
}

pub fn acosh(z: Complex64) -> Complex64 {
    let (below, above) = (sqrt(z - 1.0), sqrt(z + 1.0));
    Complex64::new(libm::asinh((below.conj() * above).re), 2.0 * below.im.atan2(above.re))
}

pub fn atanh(z: Complex64) -> Complex64 {
    let (x, y) = (z.re.abs(), z.im);
    let distance = (1.0 - x).hypot(y);
    let re = (4.0 * (x / distance) / distance).ln_1p() / 4.0;
    Complex64::new(re.copysign(z.re), (2.0 * y).atan2((1.0 - x) * (1.0 + x) - y * y) / 2.0)
}
