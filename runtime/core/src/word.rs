//! Number theory on single words: common divisors, and powers and inverses modulo one.

/// Stein's method, after one division in case the two differ much in size.
#[inline]
pub fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, b) = (a.min(b), a.max(b));
    let mut b = match a {
        0 => return b,
        1 => return 1,
        _ => b % a,
    };
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

/// `a * b % modulus`
#[inline]
pub fn multiply_mod(a: u64, b: u64, modulus: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    }
}

/// `base ** exponent % modulus`
pub fn power_mod(base: u64, exponent: u128, modulus: u64) -> u64 {
    if modulus & 1 == 0 || exponent < 16 {
        return power(1 % modulus, base, exponent, |a, b| multiply_mod(a, b, modulus));
    }
    // Montgomery's method (1985) needs no division: it gives `a * b / 2 ** 64` modulo an odd number.
    // So only the base is scaled up, and the result never is.
    let refine = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(modulus.wrapping_mul(x)));
    let inverse = (0..5).fold(modulus, refine);
    let scaled = ((u128::from(base) << 64) % u128::from(modulus)) as u64;
    power(1 % modulus, scaled, exponent, |a, b| {
        let (low, high) = a.carrying_mul(b, 0);
        let excess = low.wrapping_mul(inverse).carrying_mul(modulus, 0).1;
        high.wrapping_sub(excess).wrapping_add(if high < excess { modulus } else { 0 })
    })
}

#[inline(always)]
fn power(one: u64, mut base: u64, mut exponent: u128, multiply: impl Fn(u64, u64) -> u64) -> u64 {
    let mut result = one;
    while exponent != 0 {
        result = std::hint::select_unpredictable(exponent & 1 == 1, multiply(result, base), result);
        base = multiply(base, base);
        exponent >>= 1;
    }
    result
}

/// The number below `modulus` whose product with `x` is 1 modulo it, if there is one.
pub fn inverse_mod(x: u64, modulus: u64) -> Option<u64> {
    // The factors of Euclid's remainders alternate in sign, so only their sizes are kept.
    let (mut last, mut next, mut is_negative) = ((modulus, 0), (x % modulus, 1), true);
    while next.0 != 0 {
        (last, next) = (next, (last.0 % next.0, last.1 + last.0 / next.0 * next.1));
        is_negative = !is_negative;
    }
    (last.0 == 1).then(|| if is_negative && last.1 != 0 { modulus - last.1 } else { last.1 })
}
