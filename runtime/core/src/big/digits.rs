//! Ints to digits and back, by halves: the halves are parted by a division, and joined by a product.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::pace::Pace;
use super::pieces::{Assembly, limbs, piece};
use super::product::{power, product};
use super::quotient::{Divisor, divide};
use crate::Res;

/// `num-bigint` prints an int of up to this many limbs.
pub(super) const SHORT_PRINT: usize = 256;
/// A longer one is cut into parts of up to this many, all by the same few powers of the radix.
const PRINTED_PART: usize = 32;
/// `num-bigint` reads up to this many digits, which takes it quadratic time.
pub(super) const SHORT_PARSE: usize = 2048;
/// In a radix that is a power of two, the digits that are converted at once. They fill whole limbs.
pub(super) const BIT_DIGITS: usize = 1 << 18;

/// The sign and lowercase digits of an int. `radix` is from 2 to 36.
pub fn to_digits(pace: &mut dyn Pace, n: &BigInt, radix: u32) -> Res<String> {
    let size = n.magnitude();
    if limbs(size) <= SHORT_PRINT {
        return Ok(n.to_str_radix(radix));
    }
    // Two more than the estimate, for its rounding.
    let most = (n.bits() as f64 / f64::from(radix).log2()) as usize + 2;
    pace.reserve(most + if radix.is_power_of_two() { 0 } else { 8 * 10 * limbs(size) })?;
    let mut printer = Printer { text: String::with_capacity(most + 1), radix, has_begun: false };
    printer.text.extend(n.is_negative().then_some('-'));
    if radix.is_power_of_two() {
        let step = BIT_DIGITS * radix.ilog2() as usize / 64;
        for start in (0..limbs(size)).step_by(step).rev() {
            printer.write(pace, &piece(size, start, step), BIT_DIGITS)?;
        }
        return Ok(printer.text);
    }
    let levels = limbs(size).div_ceil(PRINTED_PART).next_power_of_two().ilog2();
    let leaf = most.div_ceil(1 << levels);
    let (mut weight, mut weights) = (power(pace, &radix.into(), leaf as u64)?, Vec::new());
    for _ in 1..levels {
        let square = product(pace, &weight, &weight)?;
        weights.push(Divisor::reused(pace, Cow::Owned(weight))?);
        weight = square;
    }
    for half in <[_; 2]>::from(divide(pace, size, &weight)?) {
        printer.write_halves(pace, half, &weights, leaf)?;
    }
    Ok(printer.text)
}

struct Printer {
    text: String,
    radix: u32,
    /// Whether a digit has been written, after which zeros count.
    has_begun: bool,
}

impl Printer {
    /// Writes `leaf << weights.len()` digits. The last of the weights parts them in the middle.
    fn write_halves(
        &mut self,
        pace: &mut dyn Pace,
        n: BigUint,
        weights: &[Divisor],
        leaf: usize,
    ) -> Res<()> {
        let Some((weight, lesser)) = weights.split_last() else {
            return self.write(pace, &n, leaf);
        };
        let (high, low) = weight.divide(pace, &n)?;
        drop(n);
        self.write_halves(pace, high, lesser, leaf)?;
        self.write_halves(pace, low, lesser, leaf)
    }

    fn write(&mut self, pace: &mut dyn Pace, n: &BigUint, width: usize) -> Res<()> {
        let digits = if n.bits() == 0 { String::new() } else { n.to_str_radix(self.radix) };
        if self.has_begun {
            self.text.extend(std::iter::repeat_n('0', width - digits.len()));
        }
        self.text += &digits;
        self.has_begun |= !digits.is_empty();
        pace.pause()
    }
}

/// The value of ASCII digits. `None` if there are none, or one is not of the radix.
pub fn parse_digits(pace: &mut dyn Pace, digits: &[u8], radix: u32) -> Res<Option<BigUint>> {
    let short = if radix.is_power_of_two() { BIT_DIGITS } else { SHORT_PARSE };
    if digits.len() <= short {
        return Ok(parse_short(digits, radix));
    }
    if radix.is_power_of_two() {
        let step = BIT_DIGITS * radix.ilog2() as usize / 64;
        let mut whole = Assembly::new(step * digits.len().div_ceil(BIT_DIGITS));
        for (nth, part) in digits.rchunks(BIT_DIGITS).enumerate() {
            pace.pause()?;
            let Some(part) = parse_short(part, radix) else { return Ok(None) };
            whole.put(nth * step, step, &part);
        }
        return Ok(Some(whole.finish()));
    }
    // A power of two of them, so that each product is of like halves.
    let leaves = digits.len().div_ceil(SHORT_PARSE / 2).next_power_of_two();
    let leaf = digits.len().div_ceil(leaves);
    let mut parts = Vec::with_capacity(leaves);
    for part in digits.rchunks(leaf) {
        pace.pause()?;
        let Some(part) = parse_short(part, radix) else { return Ok(None) };
        parts.push(part);
    }
    let mut weight = power(pace, &radix.into(), leaf as u64)?;
    loop {
        let mut halves = std::mem::take(&mut parts).into_iter();
        while let Some(low) = halves.next() {
            pace.pause()?;
            parts.push(product(pace, &halves.next().unwrap_or_default(), &weight)? + low);
        }
        if parts.len() == 1 {
            return Ok(parts.pop());
        }
        weight = product(pace, &weight, &weight)?;
    }
}

fn parse_short(digits: &[u8], radix: u32) -> Option<BigUint> {
    let is_valid = digits.iter().all(|&digit| char::from(digit).is_digit(radix));
    is_valid.then(|| BigUint::parse_bytes(digits, radix))?
}
