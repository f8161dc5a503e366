//! Numbers from text. What a literal may look like is accepted, with a sign and outer spaces.
//!
//! Each parser gives `None` for text that is not its kind of number.

use std::borrow::Cow;

use ksjit_runtime::big::Pace;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Int, Res, Value, Vm, big, fail};
use num_bigint::{BigInt, BigUint};
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

use super::tower::by_zero;
use super::{fraction, whole};

/// The text of a str, without its outer spaces.
#[inline]
pub(super) fn text_of(value: &Value) -> Option<&str> {
    value.as_str().map(trimmed)
}

/// `str::trim`, for text that seldom has anything to trim.
#[inline]
pub fn trimmed(text: &str) -> &str {
    let ends = [text.as_bytes().first(), text.as_bytes().last()];
    if ends.iter().all(|end| end.is_some_and(u8::is_ascii_graphic)) { text } else { text.trim() }
}

/// The `base` argument that goes with `object`. 0 means 10, which lets a prefix decide.
#[inline]
pub(super) fn expect_base(vm: &mut Vm, object: Value, base: Option<Value>) -> Res<u32> {
    let Some(base) = base else { return Ok(10) };
    match vm.expect_i64("base", base)? {
        0 | 10 => Ok(10),
        radix @ 2..=36 => vm.expect_str("obj", object).map(|_| radix as u32),
        _ => fail!(vm, ValError, "Invalid base {}: it must be from 2 to 36", vm.describe(base)?),
    }
}

#[cold]
pub(super) fn invalid<T>(vm: &mut Vm, text: Value, kind: &str, base: u32) -> Res<T> {
    fail!(vm, ValError, "{}", invalid_message(&vm.describe(text)?, kind, base))
}

/// What the `ValError` says for text that is not this kind of number.
pub fn invalid_message(described: &str, kind: &str, base: u32) -> String {
    let base = if base == 10 { String::new() } else { format!("base {base} ") };
    format!("Invalid format for {base}{kind}: {described}")
}

/// Whether there is a minus sign, and what follows any sign.
fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// The radix, and what follows any prefix. In base 10 a prefix may choose another base.
fn split_prefix(text: &str, base: u32) -> (u32, &str) {
    let radix = match text.as_bytes() {
        [b'0', b'b' | b'B', ..] => 2,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'd' | b'D', ..] => 10,
        [b'0', b'x' | b'X', ..] => 16,
        _ => return (base, text),
    };
    if base == 10 || base == radix { (radix, &text[2..]) } else { (base, text) }
}

/// `None` if an underscore is not between two digits.
fn without_underscores(text: &str, radix: u32) -> Option<Cow<'_, str>> {
    if !text.contains('_') {
        return Some(text.into());
    }
    let is_digit = |ch: char| ch.is_digit(radix);
    let is_inner =
        |at: usize| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
    text.match_indices('_').all(|(at, _)| is_inner(at)).then(|| text.replace('_', "").into())
}

fn signed(is_negative: bool, magnitude: BigUint) -> BigInt {
    if is_negative { -BigInt::from(magnitude) } else { magnitude.into() }
}

fn big_int(vm: &mut Vm, text: &str, base: u32) -> Res<Option<BigInt>> {
    let (is_negative, text) = split_sign(text);
    let (radix, digits) = split_prefix(text, base);
    let Some(digits) = without_underscores(digits, radix) else { return Ok(None) };
    Ok(big::parse_digits(vm, digits.as_bytes(), radix)?.map(|it| signed(is_negative, it)))
}

#[inline]
pub fn int(vm: &mut Vm, text: &str, base: u32) -> Res<Option<Value>> {
    match i64::from_str_radix(text, base) {
        Ok(n) => Ok(Some(vm.int(n))),
        Err(_) => unusual_int(vm, text, base),
    }
}

fn unusual_int(vm: &mut Vm, text: &str, base: u32) -> Res<Option<Value>> {
    let digits = split_sign(text).1;
    if !digits.starts_with(|first: char| first.is_digit(base)) || digits.contains('.') {
        return Ok(None);
    }
    vm.reserve(text.len())?;
    Ok(big_int(vm, text, base)?.map(|n| vm.big(n)))
}

/// Digits with perhaps a point: their value without it, and how many follow it.
fn mantissa(pace: &mut dyn Pace, text: &str, radix: u32) -> Res<Option<(BigUint, usize)>> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let value = big::parse_digits(pace, [whole, fraction].concat().as_bytes(), radix)?;
    Ok(value.map(|value| (value, fraction.len())))
}

/// What comes before one of `marks`, and the exponent after it, limited to what matters.
fn split_exponent(text: &str, marks: [char; 2]) -> Option<(&str, i64)> {
    const LIMIT: i64 = 1 << 48;
    let Some((before, exponent)) = text.split_once(marks) else { return Some((text, 0)) };
    let (is_negative, digits) = split_sign(exponent);
    let is_valid = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    let magnitude = digits.parse().unwrap_or(LIMIT).min(LIMIT);
    is_valid.then_some((before, if is_negative { -magnitude } else { magnitude }))
}

#[inline]
pub fn float(pace: &mut dyn Pace, text: &str, base: u32) -> Res<Option<f64>> {
    if let (10, Ok(x)) = (base, text.parse::<f64>())
        && !x.is_nan()
    {
        return Ok(Some(x));
    }
    unusual_float(pace, text, base)
}

fn unusual_float(pace: &mut dyn Pace, text: &str, base: u32) -> Res<Option<f64>> {
    let (is_negative, text) = split_sign(text);
    let (radix, text) = split_prefix(text, base);
    let magnitude = match without_underscores(text, radix) {
        Some(text) if !text.starts_with(['+', '-']) => unsigned_float(pace, &text, radix)?,
        _ => None,
    };
    Ok(magnitude.map(|x| if is_negative { -x } else { x }))
}

fn unsigned_float(pace: &mut dyn Pace, text: &str, radix: u32) -> Res<Option<f64>> {
    if radix == 10 {
        return Ok(text.parse().ok());
    }
    let split =
        if 'p'.is_digit(radix) { Some((text, 0)) } else { split_exponent(text, ['p', 'P']) };
    let Some((digits, exponent)) = split else { return Ok(None) };
    let Some((value, places)) = mantissa(pace, digits, radix)? else { return Ok(None) };
    let twos = radix.trailing_zeros();
    let odd_part = big::power(pace, &(radix >> twos).into(), places as u64)?;
    Ok(Some(big::scale_ratio(&value, &odd_part, exponent - i64::from(twos) * places as i64)))
}

/// With no safepoint. A prefix can only choose a radix that takes linear time.
fn decimal_float(text: &str) -> Option<f64> {
    big::unpaced(|pace| float(pace, text, 10))
}

/// Such as `2i`, `1.5` or `(1-2i)`.
pub(super) fn complex(text: &str) -> Option<Complex64> {
    let text = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text).trim();
    let Some(text) = text.strip_suffix(['i', 'I']) else {
        return Some(decimal_float(text)?.into());
    };
    let imaginary = |text: &str| {
        let (is_negative, digits) = split_sign(text);
        let magnitude = match digits.trim_start() {
            "" => 1.0,
            digits if digits.starts_with(['+', '-']) => return None,
            digits => decimal_float(digits)?,
        };
        Some(if is_negative { -magnitude } else { magnitude })
    };
    // The last sign either starts the imaginary part or belongs to its exponent.
    let split = text.rmatch_indices(['+', '-']).take(2).find_map(|(at, _)| {
        Some(Complex64::new(decimal_float(text[..at].trim_end())?, imaginary(&text[at..])?))
    });
    split.or_else(|| Some(Complex64::new(0.0, imaginary(text)?)))
}

/// Such as `1/3`, `7` or `-1.25e3`.
pub(super) fn rational(vm: &mut Vm, text: &str) -> Res<Option<BigRational>> {
    vm.reserve(text.len())?;
    let (numer, denom) = text.split_once('/').unwrap_or((text, "1"));
    if let Some(numer) = big_int(vm, numer.trim(), 10)?
        && let Some(denom) = big_int(vm, denom.trim(), 10)?
    {
        if denom.is_zero() {
            return by_zero(vm, BinOp::Div);
        }
        let (numer, denom) = if denom < BigInt::ZERO { (-numer, -denom) } else { (numer, denom) };
        return fraction::reduce(vm, &numer, &denom).map(Some);
    }
    let (is_negative, text) = split_sign(text);
    let text = without_underscores(text, 10);
    let split = text.as_ref().and_then(|text| split_exponent(text, ['e', 'E']));
    let Some((digits, exponent)) = split else { return Ok(None) };
    let Some((value, places)) = mantissa(vm, digits, 10)? else { return Ok(None) };
    let (value, exponent) = (signed(is_negative, value), exponent - places as i64);
    let scale = whole::power(vm, &10.into(), Int::Fixed(exponent.into()))?;
    if exponent < 0 {
        return fraction::reduce(vm, &value, &scale).map(Some);
    }
    Ok(Some(big::multiply(vm, &value, &scale)?.into()))
}

/// The lowest kind of number that is written this way.
pub(super) fn number(vm: &mut Vm, text: &str) -> Res<Option<Value>> {
    if let Some(value) = int(vm, text, 10)?.or_else(|| decimal_float(text).map(Value::float)) {
        return Ok(Some(value));
    }
    if text.contains('/') {
        return Ok(rational(vm, text)?.map(|ratio| fraction::new(vm, ratio)));
    }
    Ok(complex(text).map(|z| vm.new_complex(z)))
}
