//! The methods of `str` that take text apart and put it together.

use ksjit_runtime::{Gc, List, Res, Value, Vm, fail};

use super::sequence::each_occurrence;
use super::write::part_of;
use super::{append, make_room, write_str};
use crate::argument::{given, limit};

/// Adds a str to the end of a list.
#[inline]
pub(super) fn push_part(vm: &mut Vm, parts: Gc<List>, part: &str) -> Res<()> {
    let part = vm.try_str(part)?;
    parts.push(vm, part)
}

pub(super) fn join(vm: &mut Vm, args: &[Value]) -> Res {
    let separator = vm.expect_str("self", args[0])?;
    let (mut out, mut is_first) = (String::new(), true);
    // Measuring first spares the copies of a growing buffer, and refuses a huge result at once.
    if let Some(items) = args[1].as_items() {
        let size = |item: Value| item.as_str().map_or(1, str::len) + separator.as_bytes().len();
        make_room(vm, &mut out, items.iter().map(size).fold(0, usize::saturating_add))?;
    }
    vm.for_each(args[1], |vm, item| {
        if !std::mem::take(&mut is_first) && !separator.is_empty() {
            append(vm, &mut out, separator.as_str())?;
        }
        write_str(vm, &mut out, item)
    })?;
    vm.try_str(&out)
}

pub(super) fn split(vm: &mut Vm, args: &[Value]) -> Res {
    let whole = vm.expect_str("self", args[0])?;
    let (text, limit, parts) = (whole.as_str(), limit(vm, args, 2)?, vm.empty_list());
    match given(args, 1) {
        None => split_words(vm, parts, text, limit)?,
        Some(by) => match by.as_tuple() {
            Some(separators) => split_at_any(vm, parts, text, separators.as_slice(), limit)?,
            None => {
                let (separator, mut start) = (expect_separator(vm, &by)?, 0);
                each_occurrence(text.as_bytes(), separator, limit, |at| {
                    let part = &text[start..at];
                    start = at + separator.len();
                    push_part(vm, parts, part)
                })?;
                push_part(vm, parts, &text[start..])?;
            }
        },
    }
    Ok(parts.value())
}

fn expect_separator<'a>(vm: &mut Vm, by: &'a Value) -> Res<&'a [u8]> {
    match by.as_str() {
        Some("") => fail!(vm, ValError, "Cannot split by ''; list(text) gives the characters"),
        Some(separator) => Ok(separator.as_bytes()),
        None => Err(vm.wrong_type("by", "a str or a tuple of strs", *by)),
    }
}

fn split_words(vm: &mut Vm, parts: Gc<List>, text: &str, limit: usize) -> Res<()> {
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let end = if parts.len() < limit { word_length(rest) } else { rest.len() };
        push_part(vm, parts, &rest[..end])?;
        rest = rest[end..].trim_start();
    }
    Ok(())
}

/// The offset of the first whitespace, or the end. Visible ASCII is skipped without decoding.
#[inline]
fn word_length(text: &str) -> usize {
    let plain = text.bytes().take_while(u8::is_ascii_graphic).count();
    text[plain..].find(char::is_whitespace).map_or(text.len(), |at| plain + at)
}

/// Where several separators start at one place, the first listed is taken.
fn split_at_any(vm: &mut Vm, parts: Gc<List>, text: &str, by: &[Value], limit: usize) -> Res<()> {
    let separators = by
        .iter()
        .map(|it| expect_separator(vm, it).map(<[u8]>::to_vec))
        .collect::<Res<Vec<_>>>()?;
    let mut may_start = [false; 256];
    separators.iter().for_each(|separator| may_start[usize::from(separator[0])] = true);
    let (bytes, mut start) = (text.as_bytes(), 0);
    for (at, &byte) in bytes.iter().enumerate() {
        if may_start[usize::from(byte)] && at >= start && parts.len() < limit {
            vm.poll()?;
            if let Some(separator) = separators.iter().find(|it| bytes[at..].starts_with(it)) {
                push_part(vm, parts, &text[start..at])?;
                start = at + separator.len();
            }
        }
    }
    push_part(vm, parts, &text[start..])
}

pub(super) fn lines(vm: &mut Vm, args: &[Value]) -> Res {
    let (text, parts) = (vm.expect_str("self", args[0])?, vm.empty_list());
    text.as_str().lines().try_for_each(|line| push_part(vm, parts, line))?;
    Ok(parts.value())
}

pub(super) fn trim<const START: bool, const END: bool>(vm: &mut Vm, args: &[Value]) -> Res {
    let whole = vm.expect_str("self", args[0])?;
    let chars = given(args, 1).map(|chars| vm.expect_str("chars", chars)).transpose()?;
    let is_trimmed = |ch: char| chars.map_or(ch.is_whitespace(), |it| it.as_str().contains(ch));
    let mut text = whole.as_str();
    if START {
        text = text.trim_start_matches(is_trimmed);
    }
    if END {
        text = text.trim_end_matches(is_trimmed);
    }
    part_of(vm, whole, text)
}
