//! Arithmetic on fractions in lowest terms, whose parts may be of any size.
//!
//! Sums and products cancel before they multiply (Knuth, section 4.5.1), so that a long fraction
//! combined with a short one costs time in proportion to its length.

use ksjit_runtime::{Core, Value, Vm, big};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

pub(super) fn new(vm: &mut Vm, ratio: BigRational) -> Value {
    vm.new_fraction(vm.core(Core::Rational), ratio)
}

/// `a` and `b`, each divided by their greatest common divisor.
fn cancel(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let common = big::gcd(a, b);
    (big::div_floor(a, &common), big::div_floor(b, &common))
}

/// `numer / denom`, where `denom` is positive.
pub(super) fn reduce(numer: &BigInt, denom: &BigInt) -> BigRational {
    let (numer, denom) = cancel(numer, denom);
    BigRational::new_raw(numer, denom)
}

pub(super) fn add(a: &BigRational, b: &BigRational) -> BigRational {
    let common = big::gcd(a.denom(), b.denom());
    if common.is_one() {
        let numer = a.numer() * b.denom() + b.numer() * a.denom();
        return BigRational::new_raw(numer, a.denom() * b.denom());
    }
    let [a_only, b_only] = [a, b].map(|ratio| big::div_floor(ratio.denom(), &common));
    let (numer, shared) = cancel(&(a.numer() * &b_only + b.numer() * &a_only), &common);
    BigRational::new_raw(numer, a_only * b_only * shared)
}

pub(super) fn multiply(a: &BigRational, b: &BigRational) -> BigRational {
    let (a_numer, b_denom) = cancel(a.numer(), b.denom());
    let (b_numer, a_denom) = cancel(b.numer(), a.denom());
    BigRational::new_raw(a_numer * b_numer, a_denom * b_denom)
}
