//! What `printf` and interpolated strings share: the digits of a number, and the padding of a field.
//!
//! A field's body is written at the end of the output and then adjusted in place, so no field
//! needs a buffer of its own. Widths and precisions may exceed memory, and are checked as sizes.

use std::fmt::Write;

use ksjit_runtime::format_spec::Align;
use ksjit_runtime::{Res, Value, Vm};

use super::write::push_short;
use super::{append, make_room};
use crate::number::{int_text, write_bit_digits};

/// Past this many places, every digit of a float is zero.
const EXACT_PLACES: usize = 1100;

/// How a field's body is placed in its width.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub width: usize,
    pub fill: char,
    pub align: Align,
    /// What stands before a number that is not negative.
    pub plus: &'static str,
    /// What stands between a number's sign and its digits, such as `0x`.
    pub prefix: &'static str,
    /// Whether a number is brought to the width with leading zeros.
    pub zeros: bool,
    /// How many digits stand between separators; 0 for no separators.
    pub group: usize,
    pub separator: char,
}

impl Layout {
    pub const PLAIN: Layout = Layout {
        width: 0,
        fill: ' ',
        align: Align::Right,
        plus: "",
        prefix: "",
        zeros: false,
        group: 0,
        separator: ',',
    };

    /// Writes a whole field, and returns true, if the value is a small int that is not negative and
    /// needs only padding before it.
    #[inline]
    pub fn write_small(&self, vm: &mut Vm, out: &mut String, value: Value) -> Res<bool> {
        let is_simple = self.align == Align::Right
            && self.plus.is_empty()
            && self.prefix.is_empty()
            && self.group == 0
            && self.width <= 32;
        let Some(n) = value.as_small().filter(|&n| is_simple && n >= 0) else { return Ok(false) };
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(n);
        make_room(vm, out, 4 * self.width + digits.len())?;
        let fill = if self.zeros { '0' } else { self.fill };
        (digits.len()..self.width).for_each(|_| out.push(fill));
        push_short(out, digits);
        Ok(true)
    }

    /// Pads the body, which is `out[start..]`.
    #[inline]
    pub fn pad(&self, vm: &mut Vm, out: &mut String, start: usize) -> Res<()> {
        self.pad_at(vm, out, start, start)
    }

    /// Padding that goes before the body is put at `at`.
    #[inline]
    fn pad_at(&self, vm: &mut Vm, out: &mut String, start: usize, at: usize) -> Res<()> {
        if self.width == 0 {
            return Ok(());
        }
        let missing = self.width.saturating_sub(out[start..].chars().count());
        let before = match self.align {
            Align::Left => 0,
            Align::Center => missing / 2,
            Align::Right | Align::AfterSign => missing,
        };
        make_room(vm, out, missing.saturating_mul(self.fill.len_utf8()))?;
        insert_repeated(out, at, self.fill, before);
        (before..missing).for_each(|_| out.push(self.fill));
        Ok(())
    }

    /// As [`Layout::pad`], for a body that is a number in this radix.
    pub fn pad_number(&self, vm: &mut Vm, out: &mut String, start: usize, radix: u32) -> Res<()> {
        let sign = if out[start..].starts_with('-') { "-" } else { self.plus };
        if sign != "-" && !sign.is_empty() {
            out.insert_str(start, sign);
        }
        if !self.prefix.is_empty() {
            out.insert_str(start + sign.len(), self.prefix);
        }
        let first = start + sign.len() + self.prefix.len();
        if self.zeros || self.group > 0 {
            self.adjust_digits(vm, out, start, first, radix)?;
        }
        self.pad_at(vm, out, start, if self.align == Align::AfterSign { first } else { start })
    }

    /// Adds leading zeros and separators to the digits that begin at `first`. `inf` and `nan` have none.
    fn adjust_digits(
        &self,
        vm: &mut Vm,
        out: &mut String,
        start: usize,
        first: usize,
        radix: u32,
    ) -> Res<()> {
        let mut digits = out[first..].chars().take_while(|ch| ch.is_digit(radix)).count();
        if self.zeros && digits > 0 {
            let room = self.width.saturating_sub(out.len() - start - digits);
            let commas = if self.group > 0 { room.saturating_sub(1) / (self.group + 1) } else { 0 };
            let zeros = (room - commas).saturating_sub(digits);
            make_room(vm, out, zeros)?;
            insert_repeated(out, first, '0', zeros);
            digits += zeros;
        }
        if self.group > 0 && digits > self.group {
            make_room(vm, out, digits / self.group)?;
            let body = out.split_off(first);
            for (nth, digit) in body[..digits].char_indices() {
                if nth > 0 && (digits - nth) % self.group == 0 {
                    out.push(self.separator);
                }
                out.push(digit);
            }
            out.push_str(&body[digits..]);
        }
        Ok(())
    }
}

/// There must be room.
fn insert_repeated(out: &mut String, at: usize, ch: char, count: usize) {
    const SPACES: &str = "                                ";
    const ZEROS: &str = "00000000000000000000000000000000";
    match ch {
        _ if count == 0 => {}
        ' ' if count <= SPACES.len() => out.insert_str(at, &SPACES[..count]),
        '0' if count <= ZEROS.len() => out.insert_str(at, &ZEROS[..count]),
        _ => out.insert_str(at, &ch.to_string().repeat(count)),
    }
}

/// Inserts zeros, however many a script asked for.
pub(super) fn insert_zeros(vm: &mut Vm, out: &mut String, at: usize, count: usize) -> Res<()> {
    make_room(vm, out, count)?;
    insert_repeated(out, at, '0', count);
    Ok(())
}

/// Cuts the body, which is `out[start..]`, to at most `length` characters.
pub(super) fn cut(out: &mut String, start: usize, length: Option<usize>) {
    if let Some((end, _)) = length.and_then(|length| out[start..].char_indices().nth(length)) {
        out.truncate(start + end);
    }
}

/// Appends the sign and digits of a plain int. `radix` is 2, 8, 10 or 16.
pub(super) fn write_int(vm: &mut Vm, out: &mut String, int: Value, radix: u32) -> Res<()> {
    let Some(n) = int.as_small() else {
        let digits = int.as_int().map(|n| int_text(vm, n, radix)).transpose()?;
        return append(vm, out, &digits.unwrap_or_default());
    };
    make_room(vm, out, 1 + Value::INT_BITS as usize)?;
    let (sign, size) = (if n < 0 { "-" } else { "" }, n.unsigned_abs());
    push_short(out, sign);
    match radix {
        10 => push_short(out, itoa::Buffer::new().format(size)),
        _ => write_bit_digits(out, size.into(), radix),
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// So many places after the point.
    Fixed,
    /// One digit, so many places, and a power of ten.
    Exponent,
    /// So many significant digits, in whichever notation suits, without trailing zeros.
    General,
    /// As `General`, with the trailing zeros.
    Significant,
}

/// Appends a real number as C's `%f`, `%e` or `%g` would, except that `%f` of an int is exact.
pub(super) fn write_real(
    vm: &mut Vm,
    out: &mut String,
    value: Value,
    notation: Notation,
    precision: usize,
) -> Res<()> {
    if notation == Notation::Fixed && value.as_int().is_some() {
        write_int(vm, out, value.unboxed(), 10)?;
        out.extend((precision > 0).then_some('.'));
        return insert_zeros(vm, out, out.len(), precision);
    }
    let x = vm.expect_f64("value", value)?;
    if !x.is_finite() {
        return super::write_str(vm, out, Value::float(x));
    }
    let (start, places) = (out.len(), precision.min(EXACT_PLACES));
    let exponent = match notation {
        Notation::Fixed => {
            write_fixed(out, x, places);
            None
        }
        Notation::Exponent => Some(write_mantissa(out, x, places)),
        Notation::General | Notation::Significant => write_general(out, x, places.max(1)),
    };
    if notation != Notation::General {
        insert_zeros(vm, out, out.len(), precision - places)?;
    } else if out[start..].contains('.') {
        out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
    }
    if let Some(exponent) = exponent {
        let _ = write!(out, "e{exponent:+03}");
    }
    vm.reserve_text(out.len())
}

fn write_fixed(out: &mut String, x: f64, places: usize) {
    let Some(scaled) = scale_exactly(x, places) else {
        let _ = write!(out, "{x:.places$}");
        return;
    };
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(scaled);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    push_short(out, if x.is_sign_negative() { "-" } else { "" });
    push_short(out, if whole.is_empty() { "0" } else { whole });
    push_short(out, if places > 0 { "." } else { "" });
    (fraction.len()..places).for_each(|_| out.push('0'));
    out.push_str(fraction);
}

/// `|x| * 10^places`, rounded half to even, if machine integers can hold the exact product. They
/// can for everyday numbers, and this is several times faster than the general algorithm.
fn scale_exactly(x: f64, places: usize) -> Option<u64> {
    let (mantissa, exponent, _) = num_traits::Float::integer_decode(x);
    let shift = u32::try_from(-exponent).ok().filter(|shift| (1..128).contains(shift))?;
    let product = u128::from(mantissa) * u128::from(10u64.checked_pow(places as u32)?);
    let (floor, rest, half) = (product >> shift, product & ((1 << shift) - 1), 1 << (shift - 1));
    (floor + u128::from(rest > half || (rest == half && floor % 2 == 1))).try_into().ok()
}

/// Writes what precedes the `e`, and returns the power of ten.
fn write_mantissa(out: &mut String, x: f64, places: usize) -> i32 {
    let _ = write!(out, "{x:.places$e}");
    let at = out.rfind('e').unwrap_or(out.len());
    let exponent = out.get(at + 1..).and_then(|digits| digits.parse().ok());
    out.truncate(at);
    exponent.unwrap_or(0)
}

/// Returns the power of ten, if one must follow.
fn write_general(out: &mut String, x: f64, digits: usize) -> Option<i32> {
    let start = out.len();
    let exponent = write_mantissa(out, x, digits - 1);
    let is_fixed = (-4..digits as i32).contains(&exponent);
    if is_fixed {
        out.truncate(start);
        write_fixed(out, x, (digits as i32 - 1 - exponent) as usize);
    }
    (!is_fixed).then_some(exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_fixed_digits_agree_with_the_general_algorithm() {
        let ties = (-64..64).map(|n| f64::from(n) / 32.0);
        let spread = (-400..400).map(|n| 1.173_f64.powi(n));
        for x in ties.chain(spread).chain([-0.0, 0.1, 2.675, 999.9995, f64::MAX, 5e-324]) {
            for places in [0, 1, 2, 3, 6, 15, 19, 20] {
                let mut out = String::new();
                write_fixed(&mut out, x, places);
                assert_eq!(out, format!("{x:.places$}"));
            }
        }
    }
}
