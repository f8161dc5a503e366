//! Arithmetic modulo the three primes that [`transform`](super::transform) works with, and the way
//! back from three residues to a number.
//!
//! Each prime is just under `2 ** 62`, so a word has room for four times it, and sums need not be
//! reduced at once (Harvey, 2014). Products are Montgomery's: one factor is kept times `2 ** 64`.

use std::hint::select_unpredictable;

/// Each prime is 1 more than a multiple of `2 ** ORDER`, which is then the longest transform.
const ORDER: usize = 40;

pub static FIELDS: [Field; 3] = [
    Field::new(0x3FFF_8400_0000_0001, 11),
    Field::new(0x3FFF_BE00_0000_0001, 3),
    Field::new(0x3FFF_C000_0000_0001, 7),
];

pub struct Field {
    pub prime: Prime,
    /// At `k`, a primitive root of unity of order `2 ** k`, which is the square of the next. Scaled.
    pub roots: [u64; ORDER + 1],
    pub inverse_roots: [u64; ORDER + 1],
}

impl Field {
    const fn new(prime: u64, non_square: u64) -> Field {
        let prime = Prime::new(prime);
        let root = prime.power(prime.scaled(non_square), prime.value >> ORDER);
        let (roots, inverse_roots) = (prime.squares(root), prime.squares(prime.invert(root)));
        Field { prime, roots, inverse_roots }
    }
}

#[derive(Clone, Copy)]
pub struct Prime {
    pub value: u64,
    /// Its inverse modulo `2 ** 64`.
    inverse: u64,
}

/// A scaled residue, made ready to multiply many others.
#[derive(Clone, Copy)]
pub struct Factor {
    value: u64,
    over_prime: u64,
}

#[inline(always)]
const fn high_product(a: u64, b: u64) -> u64 {
    ((a as u128 * b as u128) >> 64) as u64
}

/// `x`, less `bound` if it is not below that.
#[inline(always)]
pub fn below(bound: u64, x: u64) -> u64 {
    let (less, is_below) = x.overflowing_sub(bound);
    select_unpredictable(is_below, x, less)
}

impl Prime {
    const fn new(value: u64) -> Prime {
        // `(1 + x) * (1 - x)` is 1 when `x * x` is a multiple of `2 ** 64`.
        Prime { value, inverse: 2u64.wrapping_sub(value) }
    }

    /// `x * 2 ** 64`, fully reduced.
    pub const fn scaled(self, x: u64) -> u64 {
        (((x as u128) << 64) % self.value as u128) as u64
    }

    #[inline(always)]
    pub const fn factor(self, value: u64) -> Factor {
        Factor { value, over_prime: value.wrapping_mul(self.inverse) }
    }

    /// `x * factor / 2 ** 64`, below twice the prime. The product must be below `prime * 2 ** 64`, as
    /// it is for any `x` if the factor is fully reduced.
    #[inline(always)]
    pub const fn times(self, x: u64, factor: Factor) -> u64 {
        let excess = high_product(x.wrapping_mul(factor.over_prime), self.value);
        high_product(x, factor.value) + self.value - excess
    }

    /// The same, fully reduced.
    #[inline(always)]
    pub const fn product(self, x: u64, y: u64) -> u64 {
        let product = self.times(x, self.factor(y));
        if product < self.value { product } else { product - self.value }
    }

    /// `x`, which is below four times the prime, brought below twice.
    #[inline(always)]
    pub fn trim(self, x: u64) -> u64 {
        below(2 * self.value, x)
    }

    /// `x - y` below four times the prime, where both are below twice.
    #[inline(always)]
    pub fn minus(self, x: u64, y: u64) -> u64 {
        x + 2 * self.value - y
    }

    /// `x / 2` below twice the prime, where `x` is too.
    #[inline(always)]
    pub fn halve(self, x: u64) -> u64 {
        (x + (x & 1) * self.value) / 2
    }

    /// The base and the result are scaled.
    const fn power(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = self.scaled(1);
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.product(result, base);
            }
            (base, exponent) = (self.product(base, base), exponent / 2);
        }
        result
    }

    /// `x` and the result are scaled.
    pub const fn invert(self, x: u64) -> u64 {
        self.power(x, self.value - 2)
    }

    /// Ends in `last`, and each is the square of the next.
    const fn squares(self, last: u64) -> [u64; ORDER + 1] {
        let (mut all, mut at) = ([last; ORDER + 1], ORDER);
        while at > 0 {
            all[at - 1] = self.product(all[at], all[at]);
            at -= 1;
        }
        all
    }
}

/// The number below the product of the primes that has these residues, each below twice its prime:
/// its low limb, and the rest. This is Garner's method.
#[inline(always)]
pub fn recombine([x, y, z]: [u64; 3]) -> (u64, u128) {
    const P: Prime = FIELDS[0].prime;
    const Q: Prime = FIELDS[1].prime;
    const R: Prime = FIELDS[2].prime;
    const OVER_P_IN_Q: Factor = Q.factor(Q.invert(Q.scaled(P.value)));
    const OVER_P_IN_R: Factor = R.factor(R.invert(R.scaled(P.value)));
    const OVER_Q_IN_R: Factor = R.factor(R.invert(R.scaled(Q.value)));
    // The number is `x + P * (y + Q * z)`. The primes ascend, so each digit suits the later ones.
    let x = below(P.value, x);
    let y = below(Q.value, Q.times(Q.minus(y, x), OVER_P_IN_Q));
    let z = R.times(R.minus(z, x), OVER_P_IN_R);
    let z = below(R.value, R.times(R.minus(z, y), OVER_Q_IN_R));
    let upper = u128::from(y) + u128::from(Q.value) * u128::from(z);
    let low = u128::from(x) + u128::from(P.value) * u128::from(upper as u64);
    (low as u64, (low >> 64) + u128::from(P.value) * (upper >> 64))
}
