//! The type `regex`. Searches run on finite automata, so each takes time linear in the text
//! whatever the pattern; the price is that there are no backreferences and no look-around.
//!
//! Each file uses only those before it: `dialect`, `overrun`, `compile`, `pattern`, `found`,
//! `template`.

mod compile;
pub mod dialect;
mod found;
mod overrun;
mod pattern;
mod template;

use compile::Compiled;
pub use compile::MAX_AUTOMATON_BYTES;
use found::Found;
use ksjit_runtime::{Builtin, Core, Gc, Obj, Res, Str, Type, TypeDef, Value, Vm};
pub use pattern::Regex;
use regex_automata::Input;
use template::Template;

use super::search::expect_offset;
use super::split::push_part;
use super::write::write_quoted;
use super::{append, sequence, write_str};
use crate::argument::{given, limit};

pub static REGEX: TypeDef = TypeDef::new("regex", "A pattern to search text for.", MEMBERS);

static MEMBERS: &[Builtin] = &[
    Builtin::new("regex.__new(tp, pattern)", "Compiles a pattern.", new),
    Builtin::new("regex.__repr(self)", "The call that makes this regex.", repr),
    Builtin::new("regex.__eq(L, R)", "Whether the patterns are spelled alike.", eq),
    Builtin::new("regex.__hash(self)", "The hash of the pattern.", hash),
    Builtin::new("regex.pattern", "The text of the pattern.", pattern),
    Builtin::new("regex.exact(self, s)", "Whether the whole text matches.", exact),
    Builtin::new("regex.matches(self, s)", "Whether any part of the text matches.", matches),
    Builtin::new("regex.find(self, s, start=0)", "The first match, or none.", find),
    Builtin::new("regex.findall(self, s)", "A list of the text of each match.", findall),
    Builtin::new(
        "regex.replace(self, s, by, limit=none)",
        "The text with each match replaced by a str, or by what a function of the match gives.",
        replace,
    ),
    Builtin::new("regex.split(self, s, limit=none)", "The parts between matches.", split),
];

/// The value of a regex literal.
pub fn new_regex(vm: &mut Vm, pattern: &str) -> Res {
    create(vm, vm.core(Core::Regex), pattern)
}

fn create(vm: &mut Vm, ty: Type, pattern: &str) -> Res {
    let cached = Compiled::cached(vm, pattern);
    let is_first = cached.is_none();
    let compiled = cached.map_or_else(|| Compiled::build(vm, pattern), Ok)?;
    Ok(vm.new_native(ty, Regex { compiled, is_first }).value())
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    vm.expect_subtype(ty, vm.core(Core::Regex))?;
    match (args[1].as_str(), args[1].as_native::<Regex>()) {
        (Some(pattern), _) => create(vm, ty, pattern),
        (_, Some(other)) => create(vm, ty, other.pattern()),
        _ => Err(vm.wrong_type("pattern", "a str", args[1])),
    }
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Regex>> {
    vm.expect_self("a regex", args[0])
}

/// The arguments `(self, s)`.
fn operands(vm: &mut Vm, args: &[Value]) -> Res<(Obj<Regex>, Gc<Str>)> {
    Ok((receiver(vm, args)?, vm.expect_str("s", args[1])?))
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (regex, mut out) = (receiver(vm, args)?, format!("{}(", vm.type_of(args[0])));
    write_quoted(vm, &mut out, regex.pattern())?;
    out.push(')');
    vm.try_str(&out)
}

fn eq(_: &mut Vm, args: &[Value]) -> Res {
    Ok(match (args[0].as_native::<Regex>(), args[1].as_native::<Regex>()) {
        (Some(left), Some(right)) => (left.pattern() == right.pattern()).into(),
        _ => Value::UNDEFINED,
    })
}

fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    let regex = receiver(vm, args)?;
    Ok(sequence::hash(vm, regex.pattern().as_bytes()))
}

fn pattern(vm: &mut Vm, args: &[Value]) -> Res {
    let regex = receiver(vm, args)?;
    vm.try_str(regex.pattern())
}

fn exact(vm: &mut Vm, args: &[Value]) -> Res {
    let (regex, subject) = operands(vm, args)?;
    Ok(regex.compiled.whole(vm)?.is_match(subject.as_str()).into())
}

fn matches(vm: &mut Vm, args: &[Value]) -> Res {
    let (regex, subject) = operands(vm, args)?;
    Ok(regex.compiled.anywhere.is_match(subject.as_str()).into())
}

fn find(vm: &mut Vm, args: &[Value]) -> Res {
    let (regex, subject) = operands(vm, args)?;
    let start = given(args, 2).map_or(Ok(0), |it| expect_offset(vm, subject, "start", it))?;
    if start > subject.as_bytes().len() {
        return Ok(Value::NONE);
    }
    let found = regex.compiled.anywhere.search(&Input::new(subject.as_str()).range(start..));
    Ok(found.map_or(Value::NONE, |found| Found::create(vm, regex, subject, found.span())))
}

fn findall(vm: &mut Vm, args: &[Value]) -> Res {
    let (regex, subject) = operands(vm, args)?;
    let (text, texts) = (subject.as_str(), vm.empty_list());
    regex
        .each_match(vm, text, usize::MAX, |vm, span| push_part(vm, texts, subject, &text[span]))?;
    Ok(texts.value())
}

fn replace(vm: &mut Vm, args: &[Value]) -> Res {
    let ((regex, subject), by, limit) = (operands(vm, args)?, args[2], limit(vm, args, 3)?);
    let mut template = by.as_str().map(|text| Template::parse(vm, &regex, text)).transpose()?;
    if template.is_none() && !vm.is_callable(by) {
        return Err(vm.wrong_type("by", "a str or a function", by));
    }
    let (text, mut out, mut written) = (subject.as_str(), String::new(), 0);
    regex.each_match(vm, text, limit, |vm, span| {
        append(vm, &mut out, &text[written..span.start])?;
        written = span.end;
        if let Some(template) = &mut template {
            return template.expand(vm, &mut out, text, span);
        }
        let found = Found::create(vm, regex, subject, span);
        let replacement = vm.call(by, &[found])?;
        write_str(vm, &mut out, replacement)
    })?;
    append(vm, &mut out, &text[written..])?;
    vm.try_str(&out)
}

fn split(vm: &mut Vm, args: &[Value]) -> Res {
    let ((regex, subject), limit) = (operands(vm, args)?, limit(vm, args, 2)?);
    let (text, parts, mut start) = (subject.as_str(), vm.empty_list(), 0);
    regex.each_match(vm, text, limit, |vm, span| {
        push_part(vm, parts, subject, &text[std::mem::replace(&mut start, span.end)..span.start])
    })?;
    push_part(vm, parts, subject, &text[start..])?;
    Ok(parts.value())
}
