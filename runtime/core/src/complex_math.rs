//! Products, quotients, powers and logarithms of complex numbers, over the whole range of floats.
//!
//! Each is its usual formula wherever no step of that can overflow or underflow. Elsewhere the
//! arithmetic is done on big ints and rounded once. Beside an infinity, a part that is zero stays zero.

use std::f64::consts::{FRAC_PI_2, LN_2};

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::{One, Signed, Zero};

use crate::big;

/// `exp` of this is a float, and of a little more is not.
pub const LARGE_EXPONENT: f64 = 709.0;

/// Native code repeats the formula operation for operation, and leaves a result that is not finite to
/// this function.
#[inline(always)]
pub fn multiply(a: Complex64, b: Complex64) -> Complex64 {
    let plain = Complex64::new(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
    if plain.is_finite() { plain } else { multiply_extremes(a, b) }
}

#[cold]
fn multiply_extremes(a: Complex64, b: Complex64) -> Complex64 {
    if a.is_finite() && b.is_finite() {
        let ((x, shift), (y, more)) = (exact(a), exact(b));
        return rounded(x * y, &BigInt::one(), shift + more, signs(a) * signs(b));
    }
    if a.is_zero() || b.is_zero() || a.is_nan() || b.is_nan() {
        return a * b;
    }
    // Two finite parts may overflow as well, but an infinite one outweighs them.
    let sum = |[p, q, r, s]: [f64; 4]| match (part_product(p, q), part_product(r, s)) {
        (first, _) if first.is_infinite() && r.is_finite() && s.is_finite() => first,
        (_, second) if second.is_infinite() && p.is_finite() && q.is_finite() => second,
        (first, second) => first + second,
    };
    Complex64::new(sum([a.re, b.re, -a.im, b.im]), sum([a.re, b.im, a.im, b.re]))
}

/// `a * b`, except that zero times anything is zero.
pub fn part_product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0f64.copysign(a) * 1f64.copysign(b) } else { a * b }
}

pub fn divide(a: Complex64, b: Complex64) -> Complex64 {
    if is_moderate(a) && is_moderate(b) { smith(a, b) } else { divide_extremes(a, b) }
}

/// Whether each part is zero, or so far from both ends of the range that three of them can be multiplied.
fn is_moderate(z: Complex64) -> bool {
    [z.re, z.im].iter().all(|&part| part == 0.0 || (1e-100..1e100).contains(&part.abs()))
}

/// Smith's division (1962).
fn smith(a: Complex64, b: Complex64) -> Complex64 {
    if b.re.abs() >= b.im.abs() {
        let ratio = b.im / b.re;
        Complex64::new(a.re + a.im * ratio, a.im - a.re * ratio) / (b.re + b.im * ratio)
    } else {
        let ratio = b.re / b.im;
        Complex64::new(a.re * ratio + a.im, a.im * ratio - a.re) / (b.re * ratio + b.im)
    }
}

#[cold]
fn divide_extremes(a: Complex64, b: Complex64) -> Complex64 {
    match (a.is_finite(), b.is_finite()) {
        _ if b.is_zero() || a.is_nan() || b.is_nan() => smith(a, b),
        (true, true) => {
            let ((x, shift), (y, less)) = (exact(a), exact(b));
            rounded(x * y.conj(), &y.norm_sqr(), shift - less, smith(signs(a), signs(b)))
        }
        (true, false) => smith(signs(a), signs(b)) * 0.0,
        (false, true) if b.im == 0.0 => a / b.re,
        (false, true) if b.re == 0.0 => Complex64::new(a.im, -a.re) / b.im,
        (false, true) => multiply(a, b.conj()),
        (false, false) => smith(a, b),
    }
}

/// A finite number as ints, and the power of two by which they are to be multiplied.
fn exact(z: Complex64) -> (Complex<BigInt>, i64) {
    let parts = [z.re, z.im].map(big::decompose);
    let least = parts.iter().filter(|it| it.0 != 0).map(|it| it.1).min().unwrap_or(0);
    let [re, im] = parts.map(|(digits, shift)| BigInt::from(digits) << (shift - least).max(0));
    (Complex::new(re, im), least.into())
}

/// `z / divisor * 2 ** shift`, where `divisor` is positive. Ints have only one zero, so `model` gives
/// the sign: it is the result of the same operation on the operands' [`signs`].
fn rounded(z: Complex<BigInt>, divisor: &BigInt, shift: i64, model: Complex64) -> Complex64 {
    let part =
        |n: BigInt, model: f64| match big::scale_ratio(n.magnitude(), divisor.magnitude(), shift) {
            _ if n.is_zero() && model == 0.0 => model,
            size if n.is_negative() => -size,
            size => size,
        };
    Complex64::new(part(z.re, model.re), part(z.im, model.im))
}

/// Each part as 1, -1 or the zero that it is.
fn signs(z: Complex64) -> Complex64 {
    let sign = |x: f64| if x == 0.0 { x } else { x.signum() };
    Complex64::new(sign(z.re), sign(z.im))
}

/// The principal value. Small whole exponents multiply, so `1i ** 2` is exactly -1.
pub fn power(base: Complex64, exponent: Complex64) -> Complex64 {
    if exponent.im == 0.0 && exponent.re.fract() == 0.0 && exponent.re.abs() <= 100.0 {
        return whole_power(base, exponent.re as i32);
    }
    if base.is_zero() {
        return Complex64::zero();
    }
    let (radius, angle) = base.to_polar();
    let (growth, decay) = (radius.powf(exponent.re), part_product(angle, exponent.im).exp());
    let mut phase = part_product(angle, exponent.re);
    if [radius, growth, decay, growth / decay].iter().all(|it| it.is_normal()) {
        if exponent.im != 0.0 {
            phase += exponent.im * radius.ln();
        }
        return Complex64::from_polar(growth / decay, phase);
    }
    let log_radius = ln(base).re;
    let size = part_product(log_radius, exponent.re) - part_product(angle, exponent.im);
    // The sine of a rounded right angle is not zero, and might overflow too. So whole quarter turns are
    // made exactly, and only the angle from the nearest axis is multiplied.
    let axis = (angle / FRAC_PI_2).round();
    let turns = part_product(axis, exponent.re);
    if exponent.im != 0.0 || turns.fract() != 0.0 {
        return exp(Complex64::new(size, phase + part_product(exponent.im, log_radius)));
    }
    let rest = match turned(base, -axis).arg() {
        0.0 if radius.is_normal() => growth.into(),
        angle => exp(Complex64::new(size, part_product(angle, exponent.re))),
    };
    turned(rest, turns)
}

/// `z` after a whole number of quarter turns.
fn turned(z: Complex64, turns: f64) -> Complex64 {
    (0..turns.rem_euclid(4.0) as u32).fold(z, |z, _| Complex64::new(0.0 - z.im, z.re))
}

fn whole_power(base: Complex64, exponent: i32) -> Complex64 {
    let count = exponent.unsigned_abs();
    let plain = base.powu(count);
    if exponent >= 0 && plain.is_finite() {
        return plain;
    }
    if is_moderate(plain) && !plain.is_zero() {
        return smith(Complex64::ONE, plain);
    }
    if !base.is_finite() {
        let product = (1..count).fold(base, |product, _| multiply(product, base));
        return if exponent < 0 { divide(Complex64::ONE, product) } else { product };
    }
    let (digits, shift) = exact(base);
    let (product, model) = (digits.powu(count), signs(base).powu(count));
    let shift = shift * i64::from(exponent);
    if exponent < 0 {
        rounded(product.conj(), &product.norm_sqr(), shift, smith(Complex64::ONE, model))
    } else {
        rounded(product, &BigInt::one(), shift, model)
    }
}

/// `factor * exp(x)`, which overflows only if the product does.
pub fn times_exp(factor: f64, x: f64) -> f64 {
    if x > LARGE_EXPONENT && factor != 0.0 {
        let root = (x / 4.0).exp();
        return factor * root * root * root * root;
    }
    part_product(factor, x.exp())
}

pub fn exp(z: Complex64) -> Complex64 {
    match z.re.exp() {
        _ if z.re == f64::NEG_INFINITY && !z.im.is_finite() => Complex64::zero(),
        _ if z.re == f64::INFINITY && !z.im.is_finite() => Complex64::new(z.re, f64::NAN),
        size if size.is_finite() => Complex64::from_polar(size, z.im),
        _ => Complex64::new(times_exp(z.im.cos(), z.re), times_exp(z.im.sin(), z.re)),
    }
}

/// `z / 2 ** n` and `n`, such that the parts can be squared. `n` is a multiple of 6, for exact roots.
pub fn normalized(z: Complex64) -> (Complex64, i32) {
    let shift = match z.l1_norm() {
        1e150.. => 600,
        ..1e-150 => -600,
        _ => 0,
    };
    (z * 2f64.powi(-shift), shift)
}

pub fn ln(z: Complex64) -> Complex64 {
    let (large, small) = (z.re.abs().max(z.im.abs()), z.re.abs().min(z.im.abs()));
    let size = match z.norm() {
        // Rounding the radius would lose the digits that tell it from 1.
        0.75..1.25 if small != 0.0 => {
            (large - 1.0).mul_add(large + 1.0, small * small).ln_1p() / 2.0
        }
        radius if radius.is_normal() => radius.ln(),
        _ => {
            let (scaled, shift) = normalized(z);
            scaled.norm().ln() + f64::from(shift) * LN_2
        }
    };
    Complex64::new(size, z.arg())
}
