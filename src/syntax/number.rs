//! Number literals: where one ends, and what it is worth.
//!
//! Any of the four bases can have a fraction. Base 10 takes an `e` exponent; the others take a `p`
//! exponent, a power of two. Every float is rounded once, to nearest with ties to even.

use ksjit_runtime::big::{parse_digits, scale, unpaced};

use super::ast::ExprKind;
use super::token::{continues_name, starts_name};

/// The parts of a literal. The digits may hold underscores.
pub struct Number<'a> {
    pub length: usize,
    radix: u32,
    whole: &'a str,
    fraction: Option<&'a str>,
    /// With its sign.
    exponent: Option<&'a str>,
    imaginary: bool,
}

/// The literal that `text` starts with, if any.
pub fn scan(text: &str) -> Option<Number<'_>> {
    let radix = match text.as_bytes() {
        [b'0', b'b' | b'B', ..] => 2,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'd' | b'D', ..] => 10,
        [b'0', b'x' | b'X', ..] => 16,
        [b'0'..=b'9' | b'.', ..] => return scan_from(text, 0, 10),
        _ => return None,
    };
    scan_from(text, 2, radix).or_else(|| scan_from(text, 0, 10))
}

fn scan_from(text: &str, start: usize, radix: u32) -> Option<Number<'_>> {
    let (whole, mut rest) = split_digits(&text[start..], radix);
    let mut fraction = None;
    if let Some(after_point) = rest.strip_prefix('.') {
        let (digits, after) = if after_point.starts_with('_') {
            ("", after_point)
        } else {
            split_digits(after_point, radix)
        };
        // In `1.real` the point belongs to the attribute; in `1.i` and `1.e3`, to the number.
        let is_attribute = digits.is_empty()
            && after.starts_with(starts_name)
            && split_exponent(after, radix).is_none()
            && strip_imaginary(after).is_none();
        if !is_attribute {
            (fraction, rest) = (Some(digits), after);
        }
    }
    if whole.is_empty() && fraction.is_none_or(str::is_empty) {
        return None;
    }
    let (exponent, rest) = split_exponent(rest, radix).map_or((None, rest), |(e, r)| (Some(e), r));
    let after_suffix = strip_imaginary(rest);
    let length = text.len() - after_suffix.unwrap_or(rest).len();
    Some(Number { length, radix, whole, fraction, exponent, imaginary: after_suffix.is_some() })
}

/// Splits off digits, each perhaps after one underscore. Decimal digits count in every base, so
/// that `0b12` is one bad literal instead of two good ones.
fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    let is_digit = |byte: u8| char::from(byte).is_digit(radix.max(10));
    let mut length = 0;
    loop {
        length += match text.as_bytes()[length..] {
            [digit, ..] if is_digit(digit) => 1,
            [b'_', digit, ..] if is_digit(digit) => 2,
            _ => return text.split_at(length),
        };
    }
}

fn split_exponent(text: &str, radix: u32) -> Option<(&str, &str)> {
    let signed = text.strip_prefix(if radix == 10 { ['e', 'E'] } else { ['p', 'P'] })?;
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let (_, rest) = split_digits(unsigned, 10);
    let has_digits = unsigned.starts_with(|c: char| c.is_ascii_digit());
    has_digits.then(|| signed.split_at(signed.len() - rest.len()))
}

fn strip_imaginary(text: &str) -> Option<&str> {
    text.strip_prefix(['i', 'I']).filter(|rest| !rest.starts_with(continues_name))
}

impl Number<'_> {
    pub fn radix(&self) -> u32 {
        self.radix
    }

    /// The literal's node, or `None` if a digit is too large for its base.
    pub fn value(&self) -> Option<ExprKind> {
        let whole = self.whole.replace('_', "");
        let parse =
            |digits: &str| unpaced(|pace| parse_digits(pace, digits.as_bytes(), self.radix));
        if self.fraction.is_none() && self.exponent.is_none() && !self.imaginary {
            return parse(&whole).map(|n| ExprKind::Int(n.into()));
        }
        let fraction = self.fraction.unwrap_or("").replace('_', "");
        let exponent = self.exponent.unwrap_or("0").replace('_', "");
        let value = if self.radix == 10 {
            format!("0{whole}.{fraction}e{exponent}").parse().ok()?
        } else {
            let mantissa = parse(&(whole + &fraction))?;
            let saturated = if exponent.starts_with('-') { i64::MIN } else { i64::MAX };
            let exponent = exponent.parse().unwrap_or(saturated).clamp(-1 << 40, 1 << 40);
            scale(&mantissa, exponent - fraction.len() as i64 * i64::from(self.radix.ilog2()))
        };
        Some(if self.imaginary { ExprKind::Imaginary(value) } else { ExprKind::Float(value) })
    }
}
