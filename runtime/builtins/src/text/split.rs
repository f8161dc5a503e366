//! The methods of `str` that take text apart and put it together.

use ksjit_runtime::{Core, Gc, List, Res, Str, Value, Vm, fail};

use super::sequence::each_occurrence;
use super::write::{part_of, push_short};
use super::{append, make_room, write_str};
use crate::argument::{given, limit};

/// Adds a part of `whole` to the end of a list.
#[inline]
pub(super) fn push_part(vm: &mut Vm, parts: Gc<List>, whole: Gc<Str>, part: &str) -> Res<()> {
    let part = part_of(vm, whole, part)?;
    parts.push(vm, part)
}

pub(super) fn join(vm: &mut Vm, args: &[Value]) -> Res {
    let separator = vm.expect_str("self", args[0])?;
    vm.build_str(|vm, out| write_joined(vm, out, separator.as_str(), args[1]))
}

fn write_joined(vm: &mut Vm, out: &mut String, separator: &str, objs: Value) -> Res<()> {
    // Measuring first spares the copies of a growing buffer, and refuses a huge result at once.
    if let Some(items) = objs.as_items() {
        let (mut size, mut are_strs) = (0usize, true);
        for item in items.iter() {
            size = size.saturating_add(item.as_str().map_or(1, str::len) + separator.len());
            are_strs &= item.is_exactly(Core::Str);
        }
        make_room(vm, out, size)?;
        if are_strs && (objs.is_exactly(Core::List) || objs.is_exactly(Core::Tuple)) {
            for (nth, item) in objs.as_items().unwrap_or_default().iter().enumerate() {
                push_short(out, if nth == 0 { "" } else { separator });
                push_short(out, item.as_str().unwrap_or_default());
            }
            return Ok(());
        }
    }
    let mut is_first = true;
    vm.for_each(objs, |vm, item| {
        if !std::mem::take(&mut is_first) {
            append(vm, out, separator)?;
        }
        write_str(vm, out, item)
    })
}

pub(super) fn split(vm: &mut Vm, args: &[Value]) -> Res {
    let whole = vm.expect_str("self", args[0])?;
    let (text, limit, parts) = (whole.as_str(), limit(vm, args, 2)?, vm.empty_list());
    match given(args, 1) {
        None => split_words(vm, parts, whole, limit)?,
        Some(by) => match by.as_tuple() {
            Some(separators) => split_at_any(vm, parts, whole, separators.as_slice(), limit)?,
            None => {
                let (separator, mut start) = (expect_separator(vm, &by)?, 0);
                each_occurrence(text.as_bytes(), separator, limit, |at| {
                    let part = &text[start..at];
                    start = at + separator.len();
                    push_part(vm, parts, whole, part)
                })?;
                push_part(vm, parts, whole, &text[start..])?;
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

fn split_words(vm: &mut Vm, parts: Gc<List>, whole: Gc<Str>, limit: usize) -> Res<()> {
    let mut rest = whole.as_str().trim_start();
    while !rest.is_empty() {
        let end = if parts.len() < limit { word_length(rest) } else { rest.len() };
        push_part(vm, parts, whole, &rest[..end])?;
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
fn split_at_any(
    vm: &mut Vm,
    parts: Gc<List>,
    whole: Gc<Str>,
    by: &[Value],
    limit: usize,
) -> Res<()> {
    let separators = by
        .iter()
        .map(|it| expect_separator(vm, it).map(<[u8]>::to_vec))
        .collect::<Res<Vec<_>>>()?;
    let mut may_start = [false; 256];
    separators.iter().for_each(|separator| may_start[usize::from(separator[0])] = true);
    let (text, bytes, mut start) = (whole.as_str(), whole.as_bytes(), 0);
    for (at, &byte) in bytes.iter().enumerate() {
        if may_start[usize::from(byte)] && at >= start && parts.len() < limit {
            vm.poll()?;
            if let Some(separator) = separators.iter().find(|it| bytes[at..].starts_with(it)) {
                push_part(vm, parts, whole, &text[start..at])?;
                start = at + separator.len();
            }
        }
    }
    push_part(vm, parts, whole, &text[start..])
}

pub(super) fn lines(vm: &mut Vm, args: &[Value]) -> Res {
    let (text, parts) = (vm.expect_str("self", args[0])?, vm.empty_list());
    text.as_str().lines().try_for_each(|line| push_part(vm, parts, text, line))?;
    Ok(parts.value())
}

pub(super) fn trim<const START: bool, const END: bool>(vm: &mut Vm, args: &[Value]) -> Res {
    let whole = vm.expect_str("self", args[0])?;
    let chars = given(args, 1).map(|chars| vm.expect_str("chars", chars)).transpose()?;
    let text = match chars {
        None => trim_by::<START, END>(whole.as_str(), char::is_whitespace),
        Some(chars) => trim_by::<START, END>(whole.as_str(), |ch| match ch.is_ascii() {
            true => chars.as_bytes().iter().any(|&byte| char::from(byte) == ch),
            false => chars.as_str().contains(ch),
        }),
    };
    part_of(vm, whole, text)
}

#[inline(always)]
fn trim_by<const START: bool, const END: bool>(
    mut text: &str,
    test: impl Fn(char) -> bool,
) -> &str {
    let is_trimmed = |ch: &char| test(*ch);
    while let Some(first) = text.chars().next().filter(|it| START && is_trimmed(it)) {
        text = &text[first.len_utf8()..];
    }
    while let Some(last) = text.chars().next_back().filter(|it| END && is_trimmed(it)) {
        text = &text[..text.len() - last.len_utf8()];
    }
    text
}
