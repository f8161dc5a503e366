//! Single characters: their code points, names, classes and cases.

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

pub(super) fn change_case(vm: &mut Vm, args: &[Value], change: fn(&str) -> String) -> Res {
    let text = vm.expect_str("self", args[0])?;
    // Outside ASCII, one character may become three.
    vm.reserve(text.as_bytes().len() * if text.is_ascii() { 1 } else { 3 })?;
    vm.try_str(&change(text.as_str()))
}
