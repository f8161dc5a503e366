//! The methods of `str` that look for one text in another.

use ksjit_runtime::{Gc, Res, Str, Value, Vm, fail};
use memchr::memmem;

use super::sequence::{self, each_occurrence};
use super::write::part_of;
use super::{append, make_room};
use crate::argument::{given, limit};

/// The byte offset for an argument that is an index in `text`, from the end if negative. It is past
/// the end if the index is.
pub(super) fn expect_offset(vm: &mut Vm, text: Gc<Str>, name: &str, index: Value) -> Res<usize> {
    let index = vm.expect_i64(name, index)?;
    let index = if index < 0 { (index + text.len() as i64).max(0) } else { index } as usize;
    Ok(if index > text.len() { usize::MAX } else { text.byte_offset(vm, index) })
}

/// The part of `self` that the arguments `start` and `end` leave to be searched.
struct Window {
    whole: Gc<Str>,
    /// In bytes. If `start` is past `end`, not even the empty str is found.
    start: usize,
    end: usize,
}

impl Window {
    /// From the arguments `(self, sub, start=none, end=none)`.
    #[inline]
    fn new(vm: &mut Vm, args: &[Value]) -> Res<Window> {
        let whole = vm.expect_str("self", args[0])?;
        let len = whole.as_bytes().len();
        let start = given(args, 2).map_or(Ok(0), |it| expect_offset(vm, whole, "start", it))?;
        let end = given(args, 3).map_or(Ok(len), |it| expect_offset(vm, whole, "end", it))?;
        Ok(Window { whole, start, end: end.min(len) })
    }

    #[inline]
    fn text(&self) -> Option<&str> {
        self.whole.as_str().get(self.start..self.end)
    }
}

/// The index in characters at which `search` finds `sub`, or -1.
#[inline]
fn locate(vm: &mut Vm, args: &[Value], search: impl Fn(&[u8], &[u8]) -> Option<usize>) -> Res {
    let (window, sub) = (Window::new(vm, args)?, vm.expect_str("sub", args[1])?);
    Ok(match window.text().and_then(|text| search(text.as_bytes(), sub.as_bytes())) {
        Some(offset) => Value::size(window.whole.char_index(vm, window.start + offset)),
        None => Value::small(-1),
    })
}

pub(super) fn find(vm: &mut Vm, args: &[Value]) -> Res {
    locate(vm, args, sequence::find)
}

pub(super) fn rfind(vm: &mut Vm, args: &[Value]) -> Res {
    locate(vm, args, memmem::rfind)
}

pub(super) fn index(vm: &mut Vm, args: &[Value]) -> Res {
    match find(vm, args)? {
        index if index != Value::small(-1) => Ok(index),
        _ => fail!(vm, ValError, "Substring {} not found", vm.describe(args[1])?),
    }
}

pub(super) fn contains(vm: &mut Vm, args: &[Value]) -> Res {
    let (text, sub) = (vm.expect_str("self", args[0])?, vm.expect_str("sub", args[1])?);
    Ok(sequence::find(text.as_bytes(), sub.as_bytes()).is_some().into())
}

pub(super) fn count(vm: &mut Vm, args: &[Value]) -> Res {
    let (window, sub) = (Window::new(vm, args)?, vm.expect_str("sub", args[1])?);
    let Some(text) = window.text() else { return Ok(Value::ZERO) };
    let mut count = 0;
    match sub.as_bytes() {
        [] => count = text.chars().count() + 1,
        &[byte] => count = memchr::memchr_iter(byte, text.as_bytes()).count(),
        needle => each_occurrence(text.as_bytes(), needle, usize::MAX, |_| {
            count += 1;
            Ok(())
        })?,
    }
    Ok(Value::size(count))
}

#[inline]
fn has_affix(vm: &mut Vm, args: &[Value], name: &str, test: impl Fn(&str, &str) -> bool) -> Res {
    let window = Window::new(vm, args)?;
    let tuple = args[1].as_tuple();
    for option in tuple.as_ref().map_or(&args[1..2], |tuple| tuple.as_slice()) {
        let Some(affix) = option.as_str() else {
            return Err(vm.wrong_type(name, "a str or a tuple of strs", *option));
        };
        if window.text().is_some_and(|text| test(text, affix)) {
            return Ok(Value::TRUE);
        }
    }
    Ok(Value::FALSE)
}

pub(super) fn startswith(vm: &mut Vm, args: &[Value]) -> Res {
    has_affix(vm, args, "prefix", |text, prefix| text.starts_with(prefix))
}

pub(super) fn endswith(vm: &mut Vm, args: &[Value]) -> Res {
    has_affix(vm, args, "suffix", |text, suffix| text.ends_with(suffix))
}

pub(super) fn replace(vm: &mut Vm, args: &[Value]) -> Res {
    let whole = vm.expect_str("self", args[0])?;
    let (sub, by) = (vm.expect_str("sub", args[1])?, vm.expect_str("by", args[2])?);
    let (text, limit) = (whole.as_str(), limit(vm, args, 3)?);
    let Some(first) = sequence::find(text.as_bytes(), sub.as_bytes()) else {
        return part_of(vm, whole, text);
    };
    vm.build_str(|vm, out| {
        make_room(vm, out, text.len())?;
        let mut written = 0;
        let mut replace_at = |after_first: usize| {
            append(vm, out, &text[written..first + after_first])?;
            written = first + after_first + sub.as_bytes().len();
            append(vm, out, by.as_str())
        };
        if sub.is_empty() {
            text.match_indices("").take(limit).try_for_each(|(at, _)| replace_at(at))?;
        } else {
            each_occurrence(&text.as_bytes()[first..], sub.as_bytes(), limit, replace_at)?;
        }
        append(vm, out, &text[written..])
    })
}
