//! Single characters: their code points, names, classes and cases.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ksjit_runtime::{Res, Value, Vm, fail};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

/// An argument that is a str of one character.
pub fn expect_char(vm: &mut Vm, parameter: &str, value: Value) -> Res<char> {
    let text = vm.expect_str(parameter, value)?;
    match text.as_str().chars().next() {
        Some(ch) if text.len() == 1 => Ok(ch),
        _ => fail!(vm, ValError, "Expected one character, but got {}", vm.describe(value)?),
    }
}

/// An argument that is a code point.
pub(super) fn expect_code_point(vm: &mut Vm, parameter: &str, value: Value) -> Res<char> {
    match vm.expect_i64(parameter, value)?.try_into().ok().and_then(char::from_u32) {
        Some(ch) => Ok(ch),
        None => fail!(vm, ValError, "No character has the code point {}", vm.describe(value)?),
    }
}

pub(super) fn chr(vm: &mut Vm, args: &[Value]) -> Res {
    let ch = expect_code_point(vm, "ord", args[0])?;
    Ok(vm.new_char(ch))
}

pub(super) fn ord(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(bytes) = args[0].as_bytes() else {
        return Ok(Value::size(expect_char(vm, "chr", args[0])? as usize));
    };
    match *bytes.as_bytes() {
        [byte] => Ok(Value::small(byte.into())),
        _ => fail!(vm, ValError, "Expected one byte, but got {}", vm.describe(args[0])?),
    }
}

#[inline]
pub(super) fn is_printable(ch: char) -> bool {
    use GeneralCategoryGroup::{Other, Separator};
    if ch.is_ascii() {
        return !ch.is_ascii_control();
    }
    !matches!(ch.general_category_group(), Other | Separator)
}

/// `char::is_alphabetic`, whose search of its tables is too slow to repeat for each letter of a text.
#[inline]
pub(super) fn is_alphabetic(ch: char) -> bool {
    /// A bit for each of 32 characters, and one above them that says that they are worked out.
    static KNOWN: [AtomicU64; 0x10000 / 32] = [const { AtomicU64::new(0) }; _];
    let code = u32::from(ch);
    let Some(known) = KNOWN.get(code as usize / 32).filter(|_| !ch.is_ascii()) else {
        return ch.is_alphabetic();
    };
    if known.load(Relaxed) == 0 {
        let passes = |nth: &u32| char::from_u32(code & !31 | nth).is_some_and(char::is_alphabetic);
        known.store((0..32).filter(passes).fold(1 << 32, |bits, nth| bits | 1 << nth), Relaxed);
    }
    known.load(Relaxed) >> (code % 32) & 1 == 1
}

#[inline]
pub(super) fn is_alphanumeric(ch: char) -> bool {
    is_alphabetic(ch) || ch.is_numeric()
}

/// Whether `self` has characters, and all of them pass `test`.
#[inline]
pub(super) fn consists_of(vm: &mut Vm, args: &[Value], test: impl Fn(char) -> bool) -> Res {
    let text = vm.expect_str("self", args[0])?;
    Ok((!text.is_empty() && text.as_str().chars().all(test)).into())
}

pub(super) fn isprint(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(vm.expect_str("self", args[0])?.as_str().chars().all(is_printable).into())
}

pub(super) fn isident(vm: &mut Vm, args: &[Value]) -> Res {
    let text = vm.expect_str("self", args[0])?;
    let mut chars = text.as_str().chars();
    let starts = chars.next().is_some_and(|ch| ch == '_' || unicode_ident::is_xid_start(ch));
    Ok((starts && chars.all(unicode_ident::is_xid_continue)).into())
}

#[inline]
pub(super) fn change_case(
    vm: &mut Vm,
    args: &[Value],
    in_ascii: impl Fn(&mut [u8]),
    change: impl Fn(&str) -> String,
) -> Res {
    let text = vm.expect_str("self", args[0])?;
    if text.is_ascii() {
        return vm.changed_ascii(text.as_str(), in_ascii);
    }
    // Outside ASCII, one character may become three.
    vm.reserve(text.as_bytes().len() * 3)?;
    vm.try_str(&change(text.as_str()))
}
