//! Primality. Up to 64 bits, Miller-Rabin with bases that are proven to be enough. Beyond that the
//! Baillie-PSW test, which no known composite passes.

use ksjit_builtins::number::modular::{Ring, power_mod};
use ksjit_runtime::big::{mod_word, multiply, square_root};
use ksjit_runtime::word::{multiply_mod, power_mod as power_mod_word};
use ksjit_runtime::{Res, Vm};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

pub fn is_prime_word(n: u64) -> bool {
    if let Some(&factor) = SMALL_PRIMES.iter().find(|&&prime| n.is_multiple_of(prime)) {
        return n == factor;
    }
    if n < 41 * 41 {
        return n > 1;
    }
    let twos = (n - 1).trailing_zeros();
    let passes = |&base: &u64| {
        let first = power_mod_word(base, ((n - 1) >> twos).into(), n);
        let squares = std::iter::successors(Some(first), |&x| Some(multiply_mod(x, x, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    };
    // Jaeschke (1993) for the three bases; Sorenson and Webster (2015) for the twelve.
    if n < 4_759_123_141 { [2, 7, 61].iter().all(passes) } else { SMALL_PRIMES.iter().all(passes) }
}

/// `n` has more than 64 bits.
pub fn is_prime(vm: &mut Vm, n: &BigInt) -> Res<bool> {
    if n.is_even() {
        return Ok(false);
    }
    for odd in (3..256).step_by(2) {
        vm.poll()?;
        if mod_word(n, odd) == 0 {
            return Ok(false);
        }
    }
    Ok(passes_base_two(vm, n)? && passes_lucas(vm, n)?)
}

/// The odd part of an even number, and how many twos were taken out.
fn split_twos(n: &BigInt) -> (BigInt, u64) {
    let twos = n.trailing_zeros().unwrap_or(0);
    (n >> twos, twos)
}

fn passes_base_two(vm: &mut Vm, n: &BigInt) -> Res<bool> {
    let minus_one = n - 1;
    let (odd, twos) = split_twos(&minus_one);
    let mut x = power_mod(vm, &2.into(), &odd, n)?;
    if x.is_one() {
        return Ok(true);
    }
    let ring = Ring::new(vm, n.magnitude())?;
    for _ in 0..twos {
        if x == minus_one {
            return Ok(true);
        }
        x = ring.multiply(vm, &x, &x)?;
    }
    Ok(false)
}

/// The Jacobi symbol of a small positive number over an odd `n`.
fn jacobi(mut top: u64, n: &BigInt) -> i32 {
    // The symbol depends only on `n` modulo `8 * top`.
    let (mut bottom, mut sign) = (mod_word(n, 8 * top), 1);
    while top != 0 {
        let twos = top.trailing_zeros();
        top >>= twos;
        if (twos % 2 == 1 && matches!(bottom % 8, 3 | 5)) != (top % 4 == 3 && bottom % 4 == 3) {
            sign = -sign;
        }
        (top, bottom) = (bottom % top, top);
    }
    if bottom == 1 { sign } else { 0 }
}

/// The extra strong Lucas test (Grantham, 2001), with Q = 1 and the least P that will do.
fn passes_lucas(vm: &mut Vm, n: &BigInt) -> Res<bool> {
    // No P will do for a square.
    let root = square_root(vm, n.magnitude())?.into();
    if multiply(vm, &root, &root)? == *n {
        return Ok(false);
    }
    let Some(p) = (3..).find(|p| jacobi(p * p - 4, n) == -1) else { return Ok(false) };
    let (odd, twos) = split_twos(&(n + 1));
    let ring = Ring::new(vm, n.magnitude())?;
    let product_less = |vm: &mut Vm, a: &BigInt, b: &BigInt, less: u64| {
        let result = ring.multiply(vm, a, b)? - less;
        Ok(if result.is_negative() { result + n } else { result })
    };
    let double = |vm: &mut Vm, v: &BigInt| product_less(vm, v, v, 2);
    // V(k) and V(k + 1), as k takes on more and more of the leading bits of `odd`.
    let (mut v, mut next) = (BigInt::from(2), BigInt::from(p));
    for bit in (0..odd.bits()).rev() {
        let between = product_less(vm, &v, &next, p)?;
        (v, next) =
            if odd.bit(bit) { (between, double(vm, &next)?) } else { (double(vm, &v)?, between) };
    }
    let u_is_zero = (&v * p - next * 2u32).is_multiple_of(n);
    if u_is_zero && (v == 2.into() || v == n - 2) {
        return Ok(true);
    }
    for _ in 1..twos {
        if v.is_zero() {
            return Ok(true);
        }
        v = double(vm, &v)?;
    }
    Ok(false)
}
