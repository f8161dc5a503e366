//! Schoolbook arithmetic on magnitudes: slices of 64-bit limbs, least significant first.
//!
//! `num-bigint` works only on numbers that it owns, and at a few limbs its allocations cost more
//! than its arithmetic. These write to room that the caller gives, which must start as zeros. An
//! operand has no zero limb at the top; a result may.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

/// The most limbs in an operand.
pub const MOST: usize = 32;

#[inline(always)]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline(always)]
pub fn trimmed(n: &[u64]) -> &[u64] {
    &n[..n.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

#[inline]
pub fn bits(n: &[u64]) -> usize {
    n.last().map_or(0, |top| n.len() * 64 - top.leading_zeros() as usize)
}

#[inline]
pub fn order(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// The limb at any position: past the top they are zeros.
#[inline(always)]
pub fn at(n: &[u64], nth: usize) -> u64 {
    n.get(nth).copied().unwrap_or(0)
}

/// As much of `a + b` as there is room for.
#[inline(always)]
pub fn add(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let mut carry = false;
    for (nth, limb) in sum.iter_mut().enumerate() {
        (*limb, carry) = at(a, nth).carrying_add(at(b, nth), carry);
    }
}

/// `a - b`, where `a` is not the less.
#[inline(always)]
pub fn subtract(difference: &mut [u64], a: &[u64], b: &[u64]) {
    let mut borrow = false;
    for (nth, limb) in difference.iter_mut().enumerate() {
        (*limb, borrow) = at(a, nth).borrowing_sub(at(b, nth), borrow);
    }
}

/// Replaces `n` with `from - n`, where `from` is not the less.
pub fn subtract_from(n: &mut [u64], from: &[u64]) {
    let mut borrow = false;
    for (nth, limb) in n.iter_mut().enumerate() {
        (*limb, borrow) = at(from, nth).borrowing_sub(*limb, borrow);
    }
}

/// Adds 1, where there is room for any carry.
pub fn increment(n: &mut [u64]) {
    for limb in n {
        *limb = limb.wrapping_add(1);
        if *limb != 0 {
            return;
        }
    }
}

/// `product` has as many limbs as the operands together.
#[inline(always)]
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    for (nth, &factor) in short.iter().enumerate() {
        let mut carry = 0;
        for (limb, &other) in product[nth..].iter_mut().zip(long) {
            (*limb, carry) = factor.carrying_mul_add(other, *limb, carry);
        }
        product[nth + long.len()] = carry;
    }
}

/// As much of `n << count` as there is room for, where `count` is below 64.
#[inline(always)]
pub fn shift_left(shifted: &mut [u64], n: &[u64], count: u32) {
    let mut below = 0;
    for (nth, limb) in shifted.iter_mut().enumerate() {
        *limb = (join(at(n, nth), below) << (count & 63) >> 64) as u64;
        below = at(n, nth);
    }
}

/// As much of `n >> count` as there is room for, where `count` is below 64.
#[inline(always)]
pub fn shift_right(shifted: &mut [u64], n: &[u64], count: u32) {
    for (nth, limb) in shifted.iter_mut().enumerate() {
        *limb = (join(at(n, nth + 1), at(n, nth)) >> (count & 63)) as u64;
    }
}

/// Gives the remainder, and as much of the quotient as there is room for. `divisor` is not zero.
#[inline]
pub fn divide_by_limb(quotient: &mut [u64], n: &[u64], divisor: u64) -> u64 {
    if n.len() > 3 {
        return divide_by_reciprocal(quotient, n, divisor);
    }
    n.iter().enumerate().rev().fold(0, |high, (nth, &low)| {
        let digit = (join(high, low) / u128::from(divisor)) as u64;
        if let Some(limb) = quotient.get_mut(nth) {
            *limb = digit;
        }
        low.wrapping_sub(digit.wrapping_mul(divisor))
    })
}

/// The same with one division in all (Möller and Granlund, 2011, algorithm 4).
fn divide_by_reciprocal(quotient: &mut [u64], n: &[u64], divisor: u64) -> u64 {
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let reciprocal = (join(!divisor, u64::MAX) / u128::from(divisor)) as u64;
    let shifted = |high: u64, low: u64| (join(high, low) << (shift & 63) >> 64) as u64;
    let mut high = shifted(0, n[n.len() - 1]);
    for nth in (0..n.len()).rev() {
        let low = shifted(n[nth], at(n, nth.wrapping_sub(1)));
        let estimate = (u128::from(reciprocal) * u128::from(high)).wrapping_add(join(high, low));
        let mut digit = ((estimate >> 64) as u64).wrapping_add(1);
        high = low.wrapping_sub(digit.wrapping_mul(divisor));
        let is_over = high > estimate as u64;
        digit = digit.wrapping_sub(is_over.into());
        high = select_unpredictable(is_over, high.wrapping_add(divisor), high);
        if high >= divisor {
            (digit, high) = (digit + 1, high - divisor);
        }
        if let Some(limb) = quotient.get_mut(nth) {
            *limb = digit;
        }
    }
    high >> shift
}

/// As much of `a / b` and of `a % b` as there is room for, and whether any remainder is left. `b`
/// is not zero.
#[inline]
pub fn divide(quotient: &mut [u64], remainder: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    match *b {
        _ if a.len() < b.len() => {
            add(remainder, a, &[]);
            !a.is_empty()
        }
        [divisor] => {
            let left = divide_by_limb(quotient, a, divisor);
            add(remainder, &[left], &[]);
            left != 0
        }
        // Clearing the room for the longest operands would take as long as dividing short ones.
        _ if a.len() < 10 => long_division::<10>(quotient, remainder, a, b),
        _ => long_division::<{ MOST + 1 }>(quotient, remainder, a, b),
    }
}

/// Knuth's algorithm 4.3.1 D. `b` has at least two limbs, and `a` as many but fewer than `ROOM`.
fn long_division<const ROOM: usize>(
    quotient: &mut [u64],
    remainder: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> bool {
    let (mut rest, mut divisor, len) = ([0; ROOM], [0; ROOM], b.len());
    let (rest, divisor) = (&mut rest[..=a.len()], &mut divisor[..len]);
    // With the divisor's top bit set, the leading limbs give each digit to within one.
    let shift = b[len - 1].leading_zeros();
    shift_left(rest, a, shift);
    shift_left(divisor, b, shift);
    let (first, second) = (u128::from(divisor[len - 1]), u128::from(divisor[len - 2]));
    for nth in (0..=a.len() - len).rev() {
        let window = &mut rest[nth..=nth + len];
        let leading = join(window[len], window[len - 1]);
        if leading < first {
            continue;
        }
        let mut digit = (leading / first).min(u64::MAX.into()) as u64;
        while let Ok(left) = u64::try_from(leading - u128::from(digit) * first)
            && u128::from(digit) * second > join(left, window[len - 2])
        {
            digit -= 1;
        }
        let mut carry = 0;
        for (limb, &part) in window.iter_mut().zip(&*divisor) {
            let (low, high) = digit.carrying_mul(part, carry);
            let (difference, borrow) = limb.overflowing_sub(low);
            (*limb, carry) = (difference, high + u64::from(borrow));
        }
        if window[len] < carry {
            digit -= 1;
            let mut carry = false;
            for (limb, &part) in window.iter_mut().zip(&*divisor) {
                (*limb, carry) = limb.carrying_add(part, carry);
            }
        }
        if let Some(limb) = quotient.get_mut(nth) {
            *limb = digit;
        }
    }
    shift_right(remainder, &rest[..len], shift);
    rest[..len].iter().any(|&limb| limb != 0)
}

/// The nearest float, which may be infinite.
pub fn to_float(n: &[u64]) -> f64 {
    let [lower @ .., low, high] = n else { return at(n, 0) as f64 };
    // An odd last bit stands for all that is dropped, so that rounding sees no false tie.
    let leading = join(*high, *low) | u128::from(lower.iter().any(|&limb| limb != 0));
    lower.iter().fold(leading as f64, |x, _| x * (1u128 << 64) as f64)
}
