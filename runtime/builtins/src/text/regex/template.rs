//! The replacement text of `regex.replace`, in which `\1` to `\9` and `\g<name>` stand for groups.
//! Three octal digits are a character, unless the first names a group. `\\` is one backslash, and any
//! other backslash is itself.

use ksjit_runtime::{Res, Vm, fail};
use regex_automata::Span;
use regex_automata::util::captures::Captures;

use super::Regex;
use super::dialect::octal_digits;
use super::found::{capture, group_named};
use crate::text::append;

pub(super) struct Template<'a> {
    regex: &'a Regex,
    /// Each is literal text, and then perhaps a group.
    pieces: Vec<(String, Option<usize>)>,
    /// Present if any piece has a group.
    captures: Option<Captures>,
}

impl<'a> Template<'a> {
    pub fn parse(vm: &mut Vm, regex: &'a Regex, mut text: &str) -> Res<Template<'a>> {
        let mut pieces = Vec::new();
        while let Some((before, after)) = text.split_once('\\') {
            vm.reserve(size_of_val(pieces.as_slice()))?;
            let digits = octal_digits(after);
            if let (3, Ok(code)) = (digits.len(), u8::from_str_radix(digits, 8))
                && !(1..regex.engine().captures_len()).contains(&usize::from(code >> 6))
            {
                pieces.push((format!("{before}{}", char::from(code)), None));
                text = &after[3..];
                continue;
            }
            let reference = match after.as_bytes() {
                [b'1'..=b'9', ..] => Some(after.split_at(1)),
                [b'g', b'<', ..] => Some(after[2..].split_once('>').unwrap_or(("", ""))),
                _ => None,
            };
            let Some((name, rest)) = reference else {
                pieces.push((text[..=before.len()].into(), None));
                text = after.strip_prefix('\\').unwrap_or(after);
                continue;
            };
            let number = name.parse().ok().filter(|&it| it < regex.engine().captures_len());
            let Some(group) = number.or_else(|| group_named(regex, name)) else {
                return fail!(vm, ValError, "The regex has no group '{name}' to replace with");
            };
            pieces.push((before.into(), Some(group)));
            text = rest;
        }
        pieces.push((text.into(), None));
        let has_groups = pieces.iter().any(|(_, group)| group.is_some());
        Ok(Template {
            regex,
            pieces,
            captures: has_groups.then(|| regex.engine().create_captures()),
        })
    }

    /// Appends the replacement for the match at `span`.
    pub fn expand(&mut self, vm: &mut Vm, out: &mut String, subject: &str, span: Span) -> Res<()> {
        if let Some(captures) = &mut self.captures {
            capture(self.regex, subject, span, captures);
        }
        for (literal, group) in &self.pieces {
            append(vm, out, literal)?;
            if let Some(span) = group.and_then(|group| self.captures.as_ref()?.get_group(group)) {
                append(vm, out, &subject[span])?;
            }
        }
        Ok(())
    }
}
