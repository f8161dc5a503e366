//! Modular powers and inverses of big ints. Those of `num-bigint` can run for hours in one call,
//! so these reach a safepoint between steps, where Ctrl-C and other threads get their turn.

use ksjit_runtime::{Res, Vm};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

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

/// A number whose product with `x` is 1 modulo `modulus`, if there is one.
pub(super) fn inverse(vm: &mut Vm, x: &BigInt, modulus: &BigInt) -> Res<Option<BigInt>> {
    let [common, factor, _] = bezout(vm, x.mod_floor(modulus), modulus.clone())?;
    Ok(common.is_one().then_some(factor))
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
