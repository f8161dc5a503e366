//! Building text in a `String`.
//!
//! Such a buffer is outside the heap, so it is checked against the heap's limit each time it
//! grows. The commonest values are written straight into it, with no str made on the way.

use std::fmt::Write;

use ksjit_runtime::{Core, Gc, Res, Str, Value, Vm};

use super::characters::is_printable;
use crate::number::write_float;

/// Lets `out` take `additional` more bytes, or throws `MemoryError`.
#[inline]
pub fn make_room(vm: &mut Vm, out: &mut String, additional: usize) -> Res<()> {
    if additional > out.capacity() - out.len() {
        vm.reserve_text(out.len().saturating_add(additional))?;
        out.reserve(additional);
    }
    Ok(())
}

/// Appends text whose size a script chooses.
#[inline]
pub fn append(vm: &mut Vm, out: &mut String, text: &str) -> Res<()> {
    make_room(vm, out, text.len())?;
    push_short(out, text);
    Ok(())
}

/// `push_str`, with no call to `memcpy` for a single character or none.
#[inline(always)]
pub(super) fn push_short(out: &mut String, text: &str) {
    match *text.as_bytes() {
        [] => {}
        [byte] => out.push(char::from(byte & 0x7F)),
        _ => out.push_str(text),
    }
}

fn append_float(vm: &mut Vm, out: &mut String, x: f64, exact: bool) -> Res<()> {
    const LONGEST_FLOAT: usize = 32;
    make_room(vm, out, LONGEST_FLOAT)?;
    write_float(out, x, exact);
    Ok(())
}

/// Appends `str(value)`.
#[inline]
pub fn write_str(vm: &mut Vm, out: &mut String, value: Value) -> Res<()> {
    if let Some(n) = value.as_small() {
        append(vm, out, itoa::Buffer::new().format(n))
    } else if let Some(text) = value.as_str().filter(|_| value.is_exactly(Core::Str)) {
        append(vm, out, text)
    } else {
        write_other(vm, out, value)
    }
}

fn write_other(vm: &mut Vm, out: &mut String, value: Value) -> Res<()> {
    match value {
        Value::NONE => append(vm, out, "none"),
        Value::TRUE => append(vm, out, "true"),
        Value::FALSE => append(vm, out, "false"),
        _ if let Some(x) = value.as_float() => append_float(vm, out, x, false),
        _ if let Some(n) = plain_int(value) => append(vm, out, itoa::Buffer::new().format(n)),
        _ => {
            let text = vm.to_str(value)?;
            append(vm, out, text.as_str())
        }
    }
}

fn plain_int(value: Value) -> Option<i128> {
    value.as_fixed().filter(|_| value.is_exactly(Core::Int))
}

/// Whether [`write_str`] needs no method to be called for a value.
#[inline]
pub fn is_plain(value: Value) -> bool {
    is_real_or_str(value)
        || value.is_none()
        || value.as_bool().is_some()
        || plain_int(value).is_some()
}

/// The same for [`write_repr`]. Of the ints, it takes only small ones.
#[inline]
pub(super) fn is_real_or_str(value: Value) -> bool {
    value.as_real().is_some() || value.is_exactly(Core::Str)
}

/// Appends `repr(value)`.
pub fn write_repr(vm: &mut Vm, out: &mut String, value: Value) -> Res<()> {
    if let Some(n) = value.as_small() {
        append(vm, out, itoa::Buffer::new().format(n))
    } else if let Some(x) = value.as_float() {
        append_float(vm, out, x, true)
    } else if let Some(text) = value.as_str().filter(|_| value.is_exactly(Core::Str)) {
        write_quoted(vm, out, text)
    } else {
        let text = vm.repr(value)?;
        append(vm, out, text.as_str())
    }
}

/// Appends a literal that reads back as `text`.
pub(super) fn write_quoted(vm: &mut Vm, out: &mut String, text: &str) -> Res<()> {
    const LONGEST_ESCAPE: usize = "\\U00000000".len();
    make_room(vm, out, text.len() + 2)?;
    out.push('\'');
    let mut written = 0;
    for (at, ch) in text.char_indices() {
        if is_printable(ch) && ch != '\\' && ch != '\'' {
            continue;
        }
        make_room(vm, out, at - written + LONGEST_ESCAPE)?;
        out.push_str(&text[written..at]);
        write_escape(out, ch);
        written = at + ch.len_utf8();
    }
    append(vm, out, &text[written..])?;
    append(vm, out, "'")
}

fn write_escape(out: &mut String, ch: char) {
    let code = u32::from(ch);
    let _ = match ch {
        '\\' | '\'' => write!(out, "\\{ch}"),
        '\x07'..='\r' => write!(out, "\\{}", char::from(b"abtnvfr"[code as usize - 7])),
        // In source, `\x` spells a byte, and two past ASCII could read back as one character.
        ..='\x7F' => write!(out, "\\x{code:02X}"),
        '\u{80}'..='\u{FFFF}' => write!(out, "\\u{code:04X}"),
        _ => write!(out, "\\U{code:08X}"),
    };
}

/// `str(value)`, never of a subtype.
#[inline]
pub(super) fn plain_str(vm: &mut Vm, value: Value) -> Res {
    if let Some(n) = value.as_small() {
        return Ok(vm.new_str(itoa::Buffer::new().format(n)));
    }
    if let Some(x) = value.as_float() {
        return vm.build_str(|vm, out| append_float(vm, out, x, false));
    }
    let text = vm.to_str(value)?;
    part_of(vm, text, text.as_str())
}

/// A plain str of `part`, which lies within `whole`. Nothing is copied if it is all of it.
#[inline]
pub(super) fn part_of(vm: &mut Vm, whole: Gc<Str>, part: &str) -> Res {
    if part.len() < whole.as_bytes().len() || !whole.value().is_exactly(Core::Str) {
        vm.reserve(part.len())?;
    }
    let start = part.as_ptr() as usize - whole.as_bytes().as_ptr() as usize;
    Ok(vm.new_part(whole, start..start + part.len()))
}
