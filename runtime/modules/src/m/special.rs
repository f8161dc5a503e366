//! The gamma, zeta and error functions of a complex number, and the arithmetic-geometric mean.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, PI, TAU};

use ksjit_runtime::complex_math::{divide, exp, ln, part_product, times_exp};
use num_complex::Complex64;

use super::complex::sqrt;

/// The Bernoulli numbers B(2), B(4) and so on, each with its index.
fn bernoulli() -> impl Iterator<Item = (f64, f64)> {
    const NUMBERS: [f64; 12] = [
        1.0 / 6.0,
        -1.0 / 30.0,
        1.0 / 42.0,
        -1.0 / 30.0,
        5.0 / 66.0,
        -691.0 / 2730.0,
        7.0 / 6.0,
        -3617.0 / 510.0,
        43867.0 / 798.0,
        -174611.0 / 330.0,
        854513.0 / 138.0,
        -236364091.0 / 2730.0,
    ];
    (1..).map(|k| f64::from(2 * k)).zip(NUMBERS)
}

/// `sin(pi * x)`, reduced first so that it is exactly zero at whole numbers.
fn sin_pi(x: f64) -> f64 {
    let whole = x.round();
    (PI * (x - whole)).sin() * if whole % 2.0 == 0.0 { 1.0 } else { -1.0 }
}

/// The principal logarithm of `sin(pi * z)`, even where the sine itself overflows.
fn log_sin_pi(z: Complex64) -> Complex64 {
    let height = PI * z.im.abs();
    let scaled = Complex64::new(sin_pi(z.re), sin_pi(z.re + 0.5) * (PI * z.im).tanh());
    ln(scaled) + (height + (-2.0 * height).exp().ln_1p() - LN_2)
}

pub fn real_gamma(x: f64) -> f64 {
    if x == 0.0 { f64::NAN } else { libm::tgamma(x) }
}

pub fn gamma(z: Complex64) -> Complex64 {
    if z.im == 0.0 { real_gamma(z.re).into() } else { exp(log_gamma(z)) }
}

/// The branch that is continuous off the negative real axis (Hare, 1997). Stirling's series gives
/// it far from the origin; the recurrence and the reflection formula bring the rest there.
pub fn log_gamma(mut z: Complex64) -> Complex64 {
    const FAR: f64 = 8.0;
    if z.im == 0.0 && (z.re > 0.0 || z.re.fract() == 0.0) {
        return libm::lgamma(z.re).into();
    }
    if z.re < 0.0 && z.im.abs() < FAR {
        let turns = TAU.copysign(z.im) * (z.re / 2.0 + 0.25).floor();
        return Complex64::new(PI.ln(), turns) - log_sin_pi(z) - log_gamma(1.0 - z);
    }
    let mut skipped = Complex64::ZERO;
    while z.re < FAR && z.im.abs() < FAR {
        skipped += ln(z);
        z += 1.0;
    }
    let inverse = divide(Complex64::ONE, z);
    let (mut power, mut series) = (inverse, Complex64::ZERO);
    for (index, number) in bernoulli() {
        series += power * (number / (index * (index - 1.0)));
        power *= inverse * inverse;
    }
    (z - 0.5) * ln(z) - z + TAU.ln() / 2.0 + series - skipped
}

/// By Euler-Maclaurin summation, in time that grows with the imaginary part.
pub fn zeta(s: Complex64) -> Complex64 {
    match (s.re, s.im) {
        (0.0, 0.0) => return (-0.5).into(),
        (1.0, 0.0) => return f64::INFINITY.into(),
        (..-0.1, _) => return reflected_zeta(s),
        _ => {}
    }
    let term = |n: f64| Complex64::from_polar(n.powf(-s.re), -s.im * n.ln());
    let cut = 12.0 + s.im.abs().ceil();
    let mut tail = Complex64::ZERO;
    // Further right, the terms that are left out are too small to matter.
    if s.re < 30.0 {
        let mut factor = s / (2.0 * cut);
        for (index, number) in bernoulli() {
            tail += factor * number;
            factor *=
                (s + (index - 1.0)) * (s + index) / ((index + 1.0) * (index + 2.0) * cut * cut);
        }
        tail = (tail + 0.5 + divide(cut.into(), s - 1.0)) * term(cut);
    }
    (1..(cut as u32).max(2)).rev().fold(tail, |sum, n| sum + term(n.into()))
}

/// The functional equation, in logarithms where a factor would overflow.
fn reflected_zeta(s: Complex64) -> Complex64 {
    let mirror = zeta(1.0 - s);
    if s.im != 0.0 {
        return exp(s * TAU.ln() - PI.ln() + log_sin_pi(s / 2.0) + log_gamma(1.0 - s)) * mirror;
    }
    let sine = sin_pi(s.re / 2.0);
    let size = match s.re {
        _ if sine == 0.0 => return Complex64::ZERO,
        -170.0.. => TAU.powf(s.re) * libm::tgamma(1.0 - s.re),
        _ => (s.re * TAU.ln() + libm::lgamma(1.0 - s.re)).exp(),
    };
    (size / PI * sine * mirror.re).into()
}

/// Within this distance of the imaginary axis the power series for `erf` cancels little. Beyond it
/// the continued fraction for `erfc` converges quickly.
const SERIES_WIDTH: f64 = 1.0;
/// Above this the series might overflow, and `erf` is so large that it cannot be told from `-erfc`.
const SERIES_HEIGHT: f64 = 10.0;

pub fn erf(z: Complex64) -> Complex64 {
    if z.im == 0.0 {
        return Complex64::new(libm::erf(z.re), z.im);
    }
    if z.re.abs() >= SERIES_WIDTH {
        return (1.0 - erfc(z * z.re.signum())) * z.re.signum();
    }
    if z.im.abs() > SERIES_HEIGHT {
        // With more steps the fraction would have poles this far up the axis.
        return -continued_erfc(z, 30);
    }
    let (mut power, mut sum, mut n) = (z, z, 1.0);
    while power.l1_norm() > sum.l1_norm() * f64::EPSILON && sum.is_finite() {
        power *= -z * z / n;
        sum += power / (2.0 * n + 1.0);
        n += 1.0;
    }
    sum * FRAC_2_SQRT_PI
}

pub fn erfc(z: Complex64) -> Complex64 {
    match z.re {
        _ if z.im == 0.0 => libm::erfc(z.re).into(),
        SERIES_WIDTH.. => continued_erfc(z, 400),
        _ => 1.0 - erf(z),
    }
}

/// `exp(-z * z)` over a continued fraction. Its size is applied last, since it alone may overflow.
fn continued_erfc(z: Complex64, steps: u32) -> Complex64 {
    let size = (z.im - z.re) * (z.im / 2.0 + z.re / 2.0) * 2.0;
    if size.exp() == 0.0 {
        return Complex64::ZERO;
    }
    let step = |rest, k| z + divide((f64::from(k) / 2.0).into(), rest);
    let phase = Complex64::from_polar(FRAC_2_SQRT_PI / 2.0, -2.0 * part_product(z.re, z.im));
    let factor = divide(phase, (1..steps).rev().fold(z, step));
    Complex64::new(times_exp(factor.re, size), times_exp(factor.im, size))
}

/// Each step takes the square root that is nearer to the arithmetic mean.
pub fn agm(mut a: Complex64, mut b: Complex64) -> Complex64 {
    if a == Complex64::ZERO || b == Complex64::ZERO || a == -b {
        return Complex64::ZERO;
    }
    // Each step doubles the digits that agree, so these are plenty for any two floats.
    for _ in 0..32 {
        if (a - b).norm() <= (a * f64::EPSILON).norm() || !(a.is_finite() && b.is_finite()) {
            break;
        }
        let (mean, root) = (a / 2.0 + b / 2.0, sqrt(a) * sqrt(b));
        (a, b) = (mean, if (mean - root).norm() > (mean + root).norm() { -root } else { root });
    }
    a / 2.0 + b / 2.0
}
