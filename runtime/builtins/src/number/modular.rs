//! Modular powers and inverses of big ints. Those of `num-bigint` can run for hours in one call,
//! so these reach a safepoint between steps, where Ctrl-C and other threads get their turn.

use std::borrow::Cow;

use ksjit_runtime::big::Divisor;
use ksjit_runtime::{Int, Res, Vm, big, word};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::whole::reserve_bits;

/// The most word multiplications to do in one call: about a tenth of a second's worth.
const LONGEST_CALL: u64 = 1 << 25;

/// `base ** exponent % modulus`, where the exponent is not negative and the modulus not zero.
pub fn power_mod(vm: &mut Vm, base: &BigInt, exponent: &BigInt, modulus: &BigInt) -> Res<BigInt> {
    // Either way there is a table of 16 powers.
    reserve_bits(vm, modulus.bits() as f64 * 5.0)?;
    let words = modulus.bits().div_ceil(64);
    let base = big::mod_floor(vm, base, &modulus.abs())?;
    if words.saturating_mul(words).saturating_mul(exponent.bits().max(64)) <= LONGEST_CALL {
        return Ok(base.modpow(exponent, modulus));
    }
    let ring = Ring::new(vm, modulus.magnitude())?;
    let mut powers = vec![BigInt::one(), base];
    let mut result = BigInt::one();
    for digit in exponent.magnitude().to_radix_be(16).into_iter().map(usize::from) {
        while powers.len() <= digit {
            powers.push(ring.multiply(vm, &powers[powers.len() - 1], &powers[1])?);
        }
        for _ in 0..4 {
            result = ring.multiply(vm, &result, &result)?;
        }
        result = ring.multiply(vm, &result, &powers[digit])?;
    }
    Ok(if modulus.is_negative() && !result.is_zero() { result + modulus } else { result })
}

/// For many products modulo one int, with a safepoint before each.
pub struct Ring<'a>(Divisor<'a>);

impl<'a> Ring<'a> {
    /// The modulus is not zero.
    pub fn new(vm: &mut Vm, modulus: &'a BigUint) -> Res<Ring<'a>> {
        Divisor::reused(vm, Cow::Borrowed(modulus)).map(Ring)
    }

    /// Neither factor is negative.
    pub fn multiply(&self, vm: &mut Vm, a: &BigInt, b: &BigInt) -> Res<BigInt> {
        vm.poll()?;
        let product = big::multiply(vm, a, b)?;
        Ok(self.0.divide(vm, product.magnitude())?.1.into())
    }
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

/// The remainder whose product with `x` is 1 modulo `modulus`, if there is one.
pub fn inverse(vm: &mut Vm, x: &BigInt, modulus: &BigInt) -> Res<Option<BigInt>> {
    let [common, factor] = big::gcd_and_factor(vm, x, &modulus.abs())?;
    common.is_one().then(|| big::mod_floor(vm, &factor, modulus)).transpose()
}
