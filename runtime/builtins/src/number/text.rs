//! Numbers as text.
//!
//! Both forms of a float start from the shortest digits that read back exactly, which Ryū finds.
//! `str` then rounds those decimal digits, so that `0.1 + 0.2` prints as `0.3`.

use ksjit_runtime::{Int, Res, Vm, big};
use num_bigint::BigInt;
use num_complex::Complex64;

/// The places after the point that `str` keeps, or the significant digits if it is scientific.
const STR_DIGITS: i32 = 15;

/// A number that is `0.DIGITS * 10 ** point`, with no zero at either end of the digits.
struct Decimal {
    digits: [u8; 24],
    len: usize,
    point: i32,
}

impl Decimal {
    fn shortest(magnitude: f64) -> Decimal {
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format_finite(magnitude);
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let whole = mantissa.find('.').unwrap_or(mantissa.len()) as i32;
        let point = whole + exponent.parse().unwrap_or(0);
        let mut decimal = Decimal { digits: [b'0'; 24], len: 0, point };
        for digit in mantissa.bytes().filter(u8::is_ascii_digit) {
            if digit == b'0' && decimal.len == 0 {
                decimal.point -= 1;
            } else {
                decimal.digits[decimal.len] = digit;
                decimal.len += 1;
            }
        }
        decimal.drop_trailing(b'0');
        decimal
    }

    fn drop_trailing(&mut self, digit: u8) {
        self.len =
            self.digits[..self.len].iter().rposition(|&it| it != digit).map_or(0, |at| at + 1);
    }

    /// Rounds to `count` digits, halves up.
    fn keep(&mut self, count: usize) {
        if count >= self.len {
            return;
        }
        self.len = count;
        if self.digits[count] < b'5' {
            return self.drop_trailing(b'0');
        }
        self.drop_trailing(b'9');
        match self.len {
            0 => (self.digits[0], self.len, self.point) = (b'1', 1, self.point + 1),
            len => self.digits[len - 1] += 1,
        }
    }

    /// Writes the digits with a point after the first `point` of them, and one on each side of it.
    fn write(&self, out: &mut String, point: i32) {
        let digit =
            |at: i32| char::from(*self.digits[..self.len].get(at as usize).unwrap_or(&b'0'));
        out.extend(((point - 1).min(0)..point).map(digit));
        out.push('.');
        out.extend((point..(self.len as i32).max(point + 1)).map(digit));
    }
}

/// Appends `repr(x)` if `exact`, and otherwise `str(x)`.
pub fn write_float(out: &mut String, x: f64, exact: bool) {
    if x.is_nan() {
        return out.push_str("nan");
    }
    if x.is_sign_negative() {
        out.push('-');
    }
    let magnitude = x.abs();
    if magnitude == 0.0 || magnitude.is_infinite() {
        return out.push_str(if magnitude == 0.0 { "0.0" } else { "inf" });
    }
    let mut decimal = Decimal::shortest(magnitude);
    let is_scientific = magnitude >= 1e10 || magnitude <= 1e-10;
    if !exact {
        decimal.keep((STR_DIGITS + if is_scientific { 0 } else { decimal.point }) as usize);
    }
    if is_scientific {
        decimal.write(out, 1);
        out.push_str(if decimal.point > 0 { "e+" } else { "e" });
        out.push_str(itoa::Buffer::new().format(decimal.point - 1));
    } else {
        decimal.write(out, decimal.point);
    }
}

pub fn float_repr(x: f64) -> String {
    let mut out = String::with_capacity(32);
    write_float(&mut out, x, true);
    out
}

pub fn float_str(x: f64) -> String {
    let mut out = String::with_capacity(32);
    write_float(&mut out, x, false);
    out
}

/// `2.0i` if the real part is zero, and otherwise `(1.0+2.0i)`.
pub(super) fn complex_text(z: Complex64, exact: bool) -> String {
    let mut out = String::new();
    if z.re != 0.0 {
        out.push('(');
        write_float(&mut out, z.re, exact);
        if z.im.is_nan() || z.im.is_sign_positive() {
            out.push('+');
        }
    }
    write_float(&mut out, z.im, exact);
    out + if z.re != 0.0 { "i)" } else { "i" }
}

/// The sign and lowercase digits of an int, with no prefix. `radix` is from 2 to 36.
pub fn int_text(vm: &mut Vm, n: Int, radix: u32) -> Res<String> {
    let sign = if n.is_negative() { "-" } else { "" };
    match (n, radix) {
        (Int::Fixed(n), 10) => Ok(match i64::try_from(n) {
            Ok(n) => itoa::Buffer::new().format(n).to_owned(),
            Err(_) => itoa::Buffer::new().format(n).to_owned(),
        }),
        (Int::Fixed(n), 2 | 8 | 16) => {
            // With room for a prefix too.
            let mut out = String::with_capacity(132);
            out.push_str(sign);
            write_bit_digits(&mut out, n.unsigned_abs(), radix);
            Ok(out)
        }
        _ => big_text(vm, &n.to_big(), radix),
    }
}

/// Appends the lowercase digits of a magnitude, in a radix that is a power of two.
pub fn write_bit_digits(out: &mut String, n: u128, radix: u32) {
    let bits = radix.ilog2();
    for place in (0..=(n | 1).ilog2() / bits).rev() {
        out.extend(char::from_digit((n >> (place * bits)) as u32 & (radix - 1), radix));
    }
}

pub(super) fn big_text(vm: &mut Vm, n: &BigInt, radix: u32) -> Res<String> {
    vm.reserve((n.bits() / u64::from(radix.ilog2())) as usize)?;
    big::to_digits(vm, n, radix)
}
