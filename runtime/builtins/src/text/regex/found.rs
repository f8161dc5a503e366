//! The result of a search. Finding groups needs a slower engine than finding a match does, so they
//! are looked for only when one is asked for.

use ksjit_runtime::{Builtin, Gc, Obj, Payload, Res, Slot, Str, TypeDef, Value, Vm, fail};
use regex_automata::util::captures::Captures;
use regex_automata::{Anchored, Input, PatternID, Span};

use super::Regex;
use crate::text::write::{part_of, write_quoted};

static MATCH: TypeDef = TypeDef::new("regex.Match", "One match of a regex.", MEMBERS);

static MEMBERS: &[Builtin] = &[
    Builtin::new("regex.Match.__new(tp, *args)", "Matches come from regex.find.", |vm, _| {
        fail!(vm, TypeError, "Cannot make a match directly; use regex.find")
    }),
    Builtin::new("regex.Match.__str(self)", "The matched text.", text),
    Builtin::new("regex.Match.__repr(self)", "The text and where it is.", repr),
    Builtin::new("regex.Match.__getelem(self, group)", "A group by number or name.", getelem),
    Builtin::new("regex.Match.text", "The matched text.", text),
    Builtin::new("regex.Match.start", "The index of the first character.", |vm, args| {
        let found = receiver(vm, args)?;
        Ok(Value::size(found.subject.char_index(vm, found.span.start)))
    }),
    Builtin::new("regex.Match.end", "The index after the last character.", |vm, args| {
        let found = receiver(vm, args)?;
        Ok(Value::size(found.subject.char_index(vm, found.span.end)))
    }),
    Builtin::new("regex.Match.groups(self)", "A tuple of the groups, from 1 on.", |vm, args| {
        receiver(vm, args)?.groups(vm)
    }),
];

pub(super) struct Found {
    regex: Obj<Regex>,
    subject: Gc<Str>,
    /// In bytes.
    span: Span,
    /// `none`, or a tuple of the groups from 1 on.
    groups: Slot,
}

impl Payload for Found {}

impl Found {
    pub fn create(vm: &mut Vm, regex: Obj<Regex>, subject: Gc<Str>, span: Span) -> Value {
        let ty = vm.type_for(&MATCH);
        vm.new_native(ty, Found { regex, subject, span, groups: Slot::new(Value::NONE) }).value()
    }

    fn groups(&self, vm: &mut Vm) -> Res {
        if self.groups.get().is_none() {
            let mut captures = self.regex.engine().create_captures();
            capture(&self.regex, self.subject.as_str(), self.span, &mut captures);
            let groups = vm.empty_list();
            for span in captures.iter().skip(1) {
                let text = span.map(|span| vm.try_str(&self.subject.as_str()[span])).transpose()?;
                groups.push(vm, text.unwrap_or(Value::NONE))?;
            }
            let groups = vm.new_tuple(groups.items());
            self.groups.set(vm, groups);
        }
        Ok(self.groups.get())
    }
}

/// Finds the groups of the match at `span`.
pub(super) fn capture(regex: &Regex, subject: &str, span: Span, captures: &mut Captures) {
    let input = Input::new(subject).span(span).anchored(Anchored::Yes);
    regex.compiled.anywhere.search_captures(&input, captures);
}

/// The number of the group with this name.
pub(super) fn group_named(regex: &Regex, name: &str) -> Option<usize> {
    regex.engine().group_info().to_index(PatternID::ZERO, name)
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Found>> {
    vm.expect_self("a match", args[0])
}

fn text(vm: &mut Vm, args: &[Value]) -> Res {
    let found = receiver(vm, args)?;
    part_of(vm, found.subject, &found.subject.as_str()[found.span])
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (found, mut quoted) = (receiver(vm, args)?, String::new());
    write_quoted(vm, &mut quoted, &found.subject.as_str()[found.span])?;
    let start = found.subject.char_index(vm, found.span.start);
    vm.try_str(&format!("<regex.Match {quoted} at {start}>"))
}

fn getelem(vm: &mut Vm, args: &[Value]) -> Res {
    let found = receiver(vm, args)?;
    let number = match args[1].as_str() {
        Some(name) => group_named(&found.regex, name).ok_or_else(|| vm.missing_key(args[1]))?,
        None => vm.expect_position(args[1], || found.regex.engine().captures_len())?,
    };
    if number == 0 {
        return text(vm, args);
    }
    let groups = found.groups(vm)?;
    vm.get_elem(groups, Value::size(number - 1))
}
