//! The result of a search. Finding groups needs a slower engine than finding a match does, so they
//! are looked for only when one is asked for.

use std::cell::Cell;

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
    /// The number of the regex's search for these groups, or zero before one.
    search: Cell<u64>,
    /// `none`, or a tuple of the groups from 1 on.
    groups: Slot,
}

impl Payload for Found {}

impl Found {
    pub fn create(vm: &mut Vm, regex: Obj<Regex>, subject: Gc<Str>, span: Span) -> Value {
        let (ty, search, groups) = (vm.type_for(&MATCH), Cell::new(0), Slot::new(Value::NONE));
        vm.new_native(ty, Found { regex, subject, span, search, groups }).value()
    }

    /// Where a group is. The regex keeps the groups of one match, and looks again for any other.
    fn span_of(&self, number: usize) -> Option<Span> {
        let (captures, searches) = &mut *self.regex.compiled.latest_groups.borrow_mut();
        let captures = captures.get_or_insert_with(|| self.regex.engine().create_captures());
        if self.search.get() == 0 || self.search.get() != *searches {
            capture(&self.regex, self.subject.as_str(), self.span, captures);
            *searches += 1;
            self.search.set(*searches);
        }
        captures.get_group(number)
    }

    fn text_at(&self, vm: &mut Vm, span: Option<Span>) -> Res {
        span.map_or(Ok(Value::NONE), |it| part_of(vm, self.subject, &self.subject.as_str()[it]))
    }

    /// The regex must have a group of this number.
    fn group(&self, vm: &mut Vm, number: usize) -> Res {
        if number == 0 {
            return self.text_at(vm, Some(self.span));
        }
        let latest = self.regex.compiled.latest_groups.borrow().1;
        if [0, latest].contains(&self.search.get()) {
            return self.text_at(vm, self.span_of(number));
        }
        // Matches that are read by turns keep their own groups, so none is searched a third time.
        Ok(self.groups(vm)?.as_items().unwrap_or_default().at(number - 1))
    }

    fn groups(&self, vm: &mut Vm) -> Res {
        if self.groups.get().is_none() {
            let (groups, count) = (vm.empty_list(), self.regex.engine().captures_len());
            groups.reserve(vm, count - 1)?;
            for number in 1..count {
                let text = self.text_at(vm, self.span_of(number))?;
                groups.push(vm, text)?;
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
    receiver(vm, args)?.group(vm, 0)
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
    found.group(vm, number)
}
