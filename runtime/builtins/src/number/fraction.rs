//! Arithmetic on fractions in lowest terms, whose parts may be of any size.
//!
//! Sums and products cancel before they multiply (Knuth, section 4.5.1), so that a long fraction
//! combined with a short one costs time in proportion to its length.

use ksjit_runtime::{Core, Res, Value, Vm, big};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

pub(super) fn new(vm: &mut Vm, ratio: BigRational) -> Value {
    vm.new_fraction(vm.core(Core::Rational), ratio)
}

/// `a` and `b`, each divided by their greatest common divisor.
fn cancel(vm: &mut Vm, a: &BigInt, b: &BigInt) -> Res<(BigInt, BigInt)> {
    let common = big::gcd(vm, a, b)?;
    if common.is_one() {
        return Ok((a.clone(), b.clone()));
    }
    Ok((big::div_floor(vm, a, &common)?, big::div_floor(vm, b, &common)?))
}

/// `numer / denom`, where `denom` is positive.
pub(super) fn reduce(vm: &mut Vm, numer: &BigInt, denom: &BigInt) -> Res<BigRational> {
    let (numer, denom) = cancel(vm, numer, denom)?;
    Ok(BigRational::new_raw(numer, denom))
}

pub(super) fn add(vm: &mut Vm, a: &BigRational, b: &BigRational) -> Res<BigRational> {
    let cross = |vm: &mut Vm, a_denom: &BigInt, b_denom: &BigInt| {
        Ok(big::multiply(vm, a.numer(), b_denom)? + big::multiply(vm, b.numer(), a_denom)?)
    };
    let common = big::gcd(vm, a.denom(), b.denom())?;
    if common.is_one() {
        let numer = cross(vm, a.denom(), b.denom())?;
        return Ok(BigRational::new_raw(numer, big::multiply(vm, a.denom(), b.denom())?));
    }
    let a_only = big::div_floor(vm, a.denom(), &common)?;
    let b_only = big::div_floor(vm, b.denom(), &common)?;
    let numer = cross(vm, &a_only, &b_only)?;
    let (numer, shared) = cancel(vm, &numer, &common)?;
    let b_part = big::multiply(vm, &b_only, &shared)?;
    Ok(BigRational::new_raw(numer, big::multiply(vm, &a_only, &b_part)?))
}

pub(super) fn multiply(vm: &mut Vm, a: &BigRational, b: &BigRational) -> Res<BigRational> {
    let (a_numer, b_denom) = cancel(vm, a.numer(), b.denom())?;
    let (b_numer, a_denom) = cancel(vm, b.numer(), a.denom())?;
    let numer = big::multiply(vm, &a_numer, &b_numer)?;
    Ok(BigRational::new_raw(numer, big::multiply(vm, &a_denom, &b_denom)?))
}

/// `a // b`, where `b` is not zero.
pub(super) fn floor_quotient(vm: &mut Vm, a: &BigRational, b: &BigRational) -> Res<BigInt> {
    let numer = big::multiply(vm, a.numer(), b.denom())?;
    let denom = big::multiply(vm, a.denom(), b.numer())?;
    big::div_floor(vm, &numer, &denom)
}
