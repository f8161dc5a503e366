//! Each algorithm against `num-bigint`'s plain one, on both sides of each threshold.

use std::borrow::Cow;

use num_integer::Integer;
use num_traits::{One, Zero};

use super::digits::{BIT_DIGITS, SHORT_PARSE, SHORT_PRINT};
use super::euclid::LONG_LEAP;
use super::pace::STRIDE;
use super::product::{FEW_LIMBS, LONG_FACTOR, LONG_PRODUCT, PLAIN_WORK};
use super::quotient::{LONG_DIVISOR, REUSED_DIVISOR, SHORT_RECIPROCAL};
use super::root::SHORT_SQUARE;
use super::*;

/// An int of exactly this many limbs with no pattern in them.
fn noise(limbs: usize, seed: u64) -> BigInt {
    let mut state = seed + limbs as u64 * 1000;
    let halves = (0..2 * limbs).map(|_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state >> 32) as u32).max(1)
    });
    BigUint::new(halves.collect()).into()
}

fn ones(limbs: usize) -> BigInt {
    (BigInt::one() << (64 * limbs)) - 1
}

/// Ints of this many limbs: noise, the greatest, the least, one after that, and a power of ten.
fn shapes(limbs: usize) -> [BigInt; 5] {
    let least = ones(limbs - 1) + 1;
    let ten = BigInt::from(10).pow((limbs as f64 * 64.0 * 2f64.log10()) as u32);
    [noise(limbs, 1), -ones(limbs), -&least, least + 1, ten]
}

/// Ints of both signs and many lengths, some of them next to multiples of others.
fn short_samples() -> Vec<BigInt> {
    let powers = [0, 1, 30, 41, 80, 81, 200, 230, 900, 901, 960].map(|n| BigInt::from(3).pow(n));
    let near = |n: BigInt| [&n - 1, &n + 1, -&n, (&n << 70) - 1, n * 1_000_003];
    powers.into_iter().flat_map(near).collect()
}

/// Not `assert_eq!`, which would print every digit.
#[track_caller]
fn check_product(a: &BigInt, b: &BigInt) {
    assert!(unpaced(|pace| multiply(pace, a, b)) == a * b, "{} by {} bits", a.bits(), b.bits());
}

#[track_caller]
fn check_division(a: &BigInt, b: &BigInt) {
    let (expected, sizes) = (a.div_mod_floor(b), (a.bits(), b.bits()));
    assert!(unpaced(|pace| div_mod_floor(pace, a, b)) == expected, "{sizes:?} bits");
    assert!(unpaced(|pace| div_floor(pace, a, b)) == expected.0, "{sizes:?} bits");
}

#[track_caller]
fn check_digits(n: &BigInt, radix: u32) {
    let text = n.to_str_radix(radix);
    assert!(unpaced(|pace| to_digits(pace, n, radix)) == text, "{} bits in {radix}", n.bits());
    let read = unpaced(|pace| parse_digits(pace, text.trim_start_matches('-').as_bytes(), radix));
    assert!(read.as_ref() == Some(n.magnitude()), "{} digits in {radix}", text.len());
}

/// A common divisor that is also a sum of multiples is the greatest.
#[track_caller]
fn check_gcd(x: &BigInt, y: &BigInt) {
    let [common, s, t] = unpaced(|pace| extended_gcd(pace, x, y));
    assert!(x.is_multiple_of(&common) && y.is_multiple_of(&common) && common.is_positive());
    assert!(&s * x + t * y == common && (s * &common * 2u32).magnitude() <= y.magnitude());
    assert!(unpaced(|pace| gcd(pace, x, y)) == common);
}

#[test]
fn short_operands_agree_with_the_plain_algorithms() {
    let samples = short_samples();
    for a in &samples {
        for b in samples.iter().filter(|b| !b.is_zero()) {
            check_product(a, b);
            check_division(a, b);
            check_gcd(a, b);
        }
    }
}

#[test]
fn the_extended_gcd_has_euclids_factors() {
    for (x, y) in (-12..=12).flat_map(|x| (-12..=12).map(move |y: i32| (x, y))) {
        let (mut last, mut next) = ([i32::abs(x), x.signum(), 0], [y.abs(), 0, y.signum()]);
        while next[0] != 0 {
            (last, next) = (next, [0, 1, 2].map(|at| last[at] - last[0] / next[0] * next[at]));
        }
        let found = unpaced(|pace| extended_gcd(pace, &x.into(), &y.into()));
        assert_eq!(found, last.map(BigInt::from), "{x}, {y}");
    }
}

#[test]
fn products_agree_around_each_threshold() {
    let half = LONG_PRODUCT / 2;
    let step = 7 * LONG_FACTOR;
    for (length, width) in [
        (half, half - 1),
        (half, half),
        (LONG_PRODUCT, LONG_FACTOR - 1),
        (step, LONG_FACTOR),
        (step + 1, LONG_FACTOR),
        (3 * step, LONG_FACTOR),
    ] {
        for (a, b) in shapes(length).iter().flat_map(|a| shapes(width).map(|b| (a, b))) {
            check_product(a, &b);
        }
    }
    for width in [FEW_LIMBS, FEW_LIMBS + 1, LONG_FACTOR - 1] {
        check_product(&ones(width), &ones(PLAIN_WORK / width + 1));
    }
}

#[test]
fn the_transform_may_stop_at_any_leaf() {
    for total in (256..=4352).step_by(256).chain([2049, 4 * STRIDE + 1]) {
        let (a, b) = (ones(total / 2), noise(total - total / 2, 2));
        let [a, b] = [&a, &b].map(BigInt::magnitude);
        assert!(unpaced(|pace| transform::multiply(pace, a, Some(b))) == a * b, "{total}");
        assert!(unpaced(|pace| transform::multiply(pace, a, None)) == a * a, "{total}");
    }
}

#[test]
fn powers_agree() {
    for (base, count) in
        [(0, 5), (7, 0), (2, 100_000), (3, 140_001), (10, 70_000), (u64::MAX, 2047)]
    {
        let base = BigUint::from(base);
        assert!(unpaced(|pace| power(pace, &base, count.into())) == base.pow(count), "{base}");
    }
}

#[test]
fn quotients_agree_around_each_threshold() {
    for (length, width) in [
        (LONG_DIVISOR, LONG_DIVISOR - 1),
        (LONG_DIVISOR, LONG_DIVISOR),
        (4 * REUSED_DIVISOR + 9, REUSED_DIVISOR),
        (1, LONG_DIVISOR),
        (LONG_DIVISOR / 2, LONG_DIVISOR),
    ] {
        for (b, quotient) in shapes(width).iter().zip(shapes(length)) {
            let multiple = b * quotient;
            for a in [&multiple - 1, -&multiple, ones(length + width), multiple + b / 2] {
                check_division(&a, b);
            }
        }
    }
    let divisor = noise(2 * LONG_DIVISOR + 9, 3);
    check_division(&(&divisor * ones(LONG_DIVISOR) - 1), &divisor);
    check_division(&noise(PLAIN_WORK / 60 + 99, 4), &noise(60, 5));
}

#[test]
fn a_reused_divisor_takes_any_dividend() {
    let halved = SHORT_RECIPROCAL as usize / 64 * 8;
    for width in [REUSED_DIVISOR - 1, REUSED_DIVISOR, halved - 2, halved] {
        for b in shapes(width).map(|it| it.into_parts().1) {
            let divisor = unpaced(|pace| Divisor::reused(pace, Cow::Borrowed(&b)));
            let long = ones(3 * width).into_parts().1;
            for a in [BigUint::ZERO, &b - 1u32, b.clone(), &b * &b - 1u32, long] {
                assert!(unpaced(|pace| divisor.divide(pace, &a)) == a.div_rem(&b), "{width}");
            }
        }
    }
}

#[test]
fn square_roots_are_exact_beside_squares() {
    let long = [
        noise(2 * LONG_DIVISOR + 9, 6),
        ones(LONG_PRODUCT),
        ones(SHORT_SQUARE / 2),
        ones(SHORT_SQUARE / 2) + 1,
    ];
    let short = (60..140).flat_map(|bits| [-1, 0, 1].map(|by| (BigInt::one() << bits) + by));
    for root in short_samples().into_iter().chain(short).chain(long).filter(|it| !it.is_zero()) {
        let root = root.magnitude();
        for over in [BigUint::ZERO, root.clone(), root * 2u32] {
            let found = unpaced(|pace| square_root(pace, &(root * root + over)));
            assert!(found == *root, "{} bits", root.bits());
        }
    }
}

#[test]
fn digits_agree_around_each_threshold() {
    for limbs in [SHORT_PRINT, SHORT_PRINT + 1, 2 * SHORT_PRINT + 1, 4 * REUSED_DIVISOR + 9] {
        for n in shapes(limbs) {
            check_digits(&(&n - 1), 10);
            check_digits(&n, 10);
        }
    }
    for radix in 2..=36 {
        check_digits(&-noise(SHORT_PRINT + 1, 7), radix);
    }
    for (radix, count) in [(10, SHORT_PARSE), (36, SHORT_PARSE), (8, BIT_DIGITS), (32, BIT_DIGITS)]
    {
        let n = BigInt::from(radix).pow(count as u32);
        for n in [&n - 1, &n * &n + 1, n] {
            check_digits(&n, radix);
        }
    }
}

#[test]
fn one_bad_digit_spoils_a_long_text() {
    for (radix, count) in [(10, 3 * SHORT_PARSE), (2, BIT_DIGITS + 9)] {
        for (at, bad) in [(0, b'+'), (count / 2, b'_'), (count - 1, b'a')] {
            let mut digits = vec![b'1'; count];
            digits[at] = bad;
            assert!(unpaced(|pace| parse_digits(pace, &digits, radix)).is_none());
        }
    }
}

#[test]
fn long_gcds_survive_any_run_of_quotients() {
    let leap = 3 * LONG_LEAP as usize / 64;
    for limbs in [leap, leap + 2, 8 * leap, 9 * leap, 20 * leap] {
        let (a, b, common) = (noise(limbs, 8), noise(limbs, 9), noise(limbs / 3, 10));
        check_gcd(&a, &b);
        check_gcd(&(&a * &common), &-(&b * &common));
        check_gcd(&(&a * &common + &b), &a);
        check_gcd(&a, &(&a + &common));
        check_gcd(&ones(limbs), &ones(limbs / 3 * 2));
    }
    // Fibonacci's numbers have only the least quotients, and these a few great ones among them.
    for period in [usize::MAX, 3000] {
        let (mut a, mut b) = (BigInt::one(), BigInt::one());
        for step in 1..50_000 {
            (a, b) = (if step % period == 0 { &a << (step / 7) } else { a.clone() } + b, a);
        }
        check_gcd(&a, &b);
    }
}
