//! Modular powers and inverses of big ints. Those of `num-bigint` can run for hours in one call,
//! so these reach a safepoint between steps, where Ctrl-C and other threads get their turn.

use ksjit_runtime::{Int, Res, Vm, big, word};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::whole::reserve_bits;

/// The most word multiplications to do in one call: about a tenth of a second's worth.
const LONGEST_CALL: u64 = 1 << 25;

/// `base ** exponent % modulus`, where the exponent is not negative and the modulus not zero.
pub fn power_mod(vm: &mut Vm, base: &BigInt, exponent: &BigInt, modulus: &BigInt) -> Res<BigInt> {
    // Either way there is a table of 16 powers.
    reserve_bits(vm, modulus.bits() as f64 * 5.0)?;
    let words = modulus.bits().div_ceil(64);
    if words.saturating_mul(words).saturating_mul(exponent.bits().max(64)) <= LONGEST_CALL {
        return Ok(base.modpow(exponent, modulus));
    }
    let multiply =
        |vm: &mut Vm, a: &BigInt, b: &BigInt| vm.poll().map(|()| (a * b).mod_floor(modulus));
    let mut powers = vec![BigInt::one().mod_floor(modulus), base.mod_floor(modulus)];
    let mut result = powers[0].clone();
    for digit in exponent.magnitude().to_radix_be(16).into_iter().map(usize::from) {
        while powers.len() <= digit {
            powers.push(multiply(vm, &powers[powers.len() - 1], &powers[1])?);
        }
        for _ in 0..4 {
            result = multiply(vm, &result, &result)?;
        }
        result = multiply(vm, &result, &powers[digit])?;
    }
    Ok(result)
}

/// The same for any exponent, if the modulus is a positive word and there is an answer.
pub fn power_mod_word(base: Int, exponent: i128, modulus: i128) -> Option<u64> {
    let modulus = u64::try_from(modulus).ok().filter(|&it| it != 0)?;
    let base = base.mod_word(modulus);
    let base = if exponent < 0 { word::inverse_mod(base, modulus)? } else { base };
    Some(match exponent.unsigned_abs() {
        1 => base,
        count => word::power_mod(base, count, modulus),
    })
}

/// The remainder whose product with `x` is 1 modulo `modulus`, if there is one. Lehmer's method takes
/// many of Euclid's steps at once, as in `big::gcd`.
pub fn inverse(vm: &mut Vm, x: &BigInt, modulus: &BigInt) -> Res<Option<BigInt>> {
    // Each is a remainder, and the multiple of `x` that it equals modulo `modulus`.
    let size = modulus.abs();
    let (mut next, mut last) = ([x.mod_floor(&size), BigInt::one()], [size, BigInt::ZERO]);
    while next[0].bits() > 64 {
        vm.poll()?;
        let combine = |p: i64, q: i64| [0, 1].map(|nth| &last[nth] * p + &next[nth] * q);
        (last, next) = match big::euclid_steps(&last[0], &next[0]) {
            [_, 0, _, _] => euclid_step(last, next),
            [p, q, r, s] => (combine(p, q), combine(r, s)),
        };
    }
    if !next[0].is_zero() {
        (last, next) = euclid_step(last, next);
    }
    let [Some(a), Some(b)] = [&last[0], &next[0]].map(|it| it.to_u64().map(i128::from)) else {
        return Ok(None);
    };
    let [common, p, q] = bezout(vm, a, b)?;
    Ok((common == 1).then(|| (&last[1] * p + &next[1] * q).mod_floor(modulus)))
}

fn euclid_step(last: [BigInt; 2], next: [BigInt; 2]) -> ([BigInt; 2], [BigInt; 2]) {
    let (quotient, remainder) = big::div_mod_floor(&last[0], &next[0]);
    let factor = &last[1] - quotient * &next[1];
    (next, [remainder, factor])
}

/// Euclid's algorithm, tracking how each remainder is made of `x` and `y`.
pub fn bezout<T: Integer + Signed + Clone>(vm: &mut Vm, x: T, y: T) -> Res<[T; 3]> {
    let mut last = [x.abs(), x.signum(), T::zero()];
    let mut next = [y.abs(), T::zero(), y.signum()];
    while !next[0].is_zero() {
        vm.poll()?;
        let quotient = last[0].clone() / next[0].clone();
        let mut subtrahends = next.iter().map(|it| quotient.clone() * it.clone());
        let reduced = last.map(|it| it - subtrahends.next().unwrap_or_else(T::zero));
        (last, next) = (next, reduced);
    }
    Ok(last)
}
