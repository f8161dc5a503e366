//! Why the hot lines are slow.
//!
//! Time in a general path or a builtin is measured, and comes with its reason or its name. Feedback
//! says only what has ever happened at an instruction, not how often or at what cost. So it explains
//! only a line whose time is in native code or the interpreter.

use std::cmp::Reverse;
use std::time::Duration;

use foldhash::HashMap;
use ksjit_runtime::Vm;

use super::detour::Detour;
use super::{Activity, Journal, Location, Note, Times};
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::ir::{Op, Pc, Test};
use crate::jit::explain::{self, quote};
use crate::jit::ssa::Cause;

/// A line is hot if it takes one part in this many of the time.
const HOT: u32 = 50;
/// Fewer types or callees than this cost little.
const MANY: usize = 3;
/// An exit that is taken this often is worth a note wherever it is.
const FREQUENT: u64 = 100;

/// A line that was sampled.
#[derive(Default)]
pub(super) struct Spot {
    /// Those of its instructions that were sampled.
    pub instructions: Vec<(Script, Pc)>,
    pub own: Times,
    /// Each with an instruction that took it, and the time that it took.
    pub detours: HashMap<Detour, (Script, Pc, Duration)>,
}

/// `spots` has the hottest first.
pub(super) fn notes(vm: &Vm, journal: &Journal, spots: &[Spot], total: Duration) -> Vec<Note> {
    let mut deoptimizations = deoptimizations(journal);
    let mut notes = Vec::new();
    for spot in spots.iter().take_while(|spot| spot.own.all() * HOT >= total) {
        let (script, pc) = spot.instructions[0];
        let location = Location::of_instruction(script, pc);
        let mut texts = from_detours(spot, total);
        texts.extend(from_feedback(vm, spot));
        if journal.refused.borrow().contains(&script.address())
            && spot.own.of(Activity::Interpreted) * 2 > spot.own.all()
        {
            texts.push(format!("'{}' is too large to compile", script.proto.name));
        }
        if spot.own.of(Activity::Collecting) * 4 > spot.own.all() {
            texts.push("what this line allocates keeps the collector busy".to_owned());
        }
        for (note, count) in deoptimizations.extract_if(.., |it| it.0.location == location) {
            texts.retain(|text| *text != note.text);
            texts.push(with_count(&note.text, count));
        }
        notes.extend(texts.into_iter().map(|text| Note { location: location.clone(), text }));
    }
    let frequent = deoptimizations.into_iter().filter(|it| it.1 >= FREQUENT);
    notes
        .extend(frequent.map(|(note, count)| Note { text: with_count(&note.text, count), ..note }));
    notes
}

fn with_count(reason: &str, count: u64) -> String {
    format!("{reason} ({count} deoptimization{})", if count == 1 { "" } else { "s" })
}

/// Each reason once, the commonest first. Reaching new code is a part of warming up, and no reason.
fn deoptimizations(journal: &Journal) -> Vec<(Note, u64)> {
    let mut counts = std::collections::BTreeMap::<_, u64>::new();
    for (script, exit, count) in journal.exits.borrow().values() {
        if exit.cause != Cause::Unreached || *count >= FREQUENT {
            let location = Location::of_instruction(*script, exit.origin.pc);
            *counts.entry((location, explain::reason(*script, exit, true))).or_default() += count;
        }
    }
    let notes =
        counts.into_iter().map(|((location, text), count)| (Note { location, text }, count));
    let mut notes: Vec<_> = notes.collect();
    notes.sort_by_key(|it| Reverse(it.1));
    notes
}

/// The detours that take a fair part of the line's time, the longest first.
fn from_detours(spot: &Spot, total: Duration) -> Vec<String> {
    let mut detours: Vec<_> =
        spot.detours.iter().filter(|it| it.1.2 * 8 > spot.own.all()).collect();
    detours.sort_by_key(|it| Reverse(it.1.2));
    let describe = |(detour, &(script, pc, time)): (&Detour, &(Script, Pc, Duration))| {
        let share = format!("{:.0}%", 100.0 * time.div_duration_f64(total));
        let (op, site) = (script.code.ir.code[pc as usize].op, &script.code.sites[pc as usize]);
        match (detour, big_ints(op, site, &quote(script, pc))) {
            (Detour::General(reason), _) => format!("{reason} ({share} in the general path)"),
            (_, Some(remark)) => format!("{remark} ({share} in arithmetic on big ints)"),
            (Detour::Builtin(name), _) => {
                format!("{} spends {share} in `{name}`", quote(script, pc))
            }
        }
    };
    detours.into_iter().map(describe).collect()
}

/// One remark of each kind, for the first instruction of the line that earns it.
fn from_feedback(vm: &Vm, spot: &Spot) -> Vec<String> {
    let mut instructions: Vec<(Script, Pc)> = Vec::new();
    for &(script, sampled) in &spot.instructions {
        if instructions.iter().all(|it| it.0 != script) {
            let code = &script.code.ir.code;
            let line_of = |pc: Pc| script.proto.source.line(code[pc as usize].span.start);
            let line = line_of(sampled);
            let on_line = (0..code.len() as Pc).filter(|&pc| line_of(pc) == line);
            instructions.extend(on_line.map(|pc| (script, pc)));
        }
    }
    let in_script = spot.own.of(Activity::Native) + spot.own.of(Activity::Interpreted);
    let mut remarks: Vec<Remark> = Vec::new();
    if in_script * 2 > spot.own.all() {
        remarks.extend([many_types as Remark, many_callees, mixed_types]);
    }
    if spot.own.of(Activity::Native) * 4 < spot.own.all() * 3 {
        remarks.push(exceptions);
    }
    let first = |remark: Remark| {
        instructions.iter().find_map(|&(script, pc)| {
            let (op, site) = (script.code.ir.code[pc as usize].op, &script.code.sites[pc as usize]);
            remark(vm, op, site, &quote(script, pc))
        })
    };
    remarks.into_iter().filter_map(first).collect()
}

/// What there is to say of an instruction, given its source.
type Remark = fn(&Vm, Op, &Site, &str) -> Option<String>;

fn big_ints(op: Op, site: &Site, code: &str) -> Option<String> {
    let is_big = |types: Types| types.meets(Types::BIG);
    match op {
        Op::Binary(_) if is_big(site.result.get()) => Some(format!("{code} grew past 64 bits")),
        Op::Binary(_) if is_big(site.arg(0) | site.arg(1)) => {
            Some(format!("{code} works on ints of more than 64 bits"))
        }
        _ => None,
    }
}

fn mixed_types(_: &Vm, op: Op, site: &Site, code: &str) -> Option<String> {
    if !matches!(op, Op::Binary(_) | Op::Compare(_) | Op::Branch { test: Test::Compare(_), .. }) {
        return None;
    }
    // The sizes of int are all one type to a script.
    let merge = |types: Types| match types.meets(Types::INT) {
        true => types.without(Types::INT) | Types::SMALL,
        false => types,
    };
    let mixed = (0..2).map(|nth| merge(site.arg(nth))).find(|it| it.members().count() > 1)?;
    Some(format!("an operand of {code} changes type: it is {mixed:?}"))
}

fn many_types(vm: &Vm, _: Op, site: &Site, code: &str) -> Option<String> {
    let Some(shapes) = site.objects().shapes[0].all() else {
        return Some(format!("too many types reach {code} to specialize it"));
    };
    let mut types = Vec::new();
    for ty in shapes.iter().map(|&shape| vm.shape(shape).ty) {
        types.extend((!types.contains(&ty)).then_some(ty));
    }
    match (types.len(), shapes.len()) {
        (count @ MANY.., _) => Some(format!("{count} types reach {code}")),
        (_, count @ MANY..) => {
            Some(format!("objects with {count} sets or orders of attributes reach {code}"))
        }
        _ => None,
    }
}

/// The callees of a method call follow from its types, which have their own remark.
fn many_callees(_: &Vm, op: Op, site: &Site, code: &str) -> Option<String> {
    match site.objects().targets.all().map(|targets| targets.len()) {
        _ if op != Op::Call => None,
        None => Some(format!("{code} calls too many different functions to inline any")),
        Some(count @ MANY..) => Some(format!("{code} calls {count} different functions")),
        Some(_) => None,
    }
}

fn exceptions(_: &Vm, _: Op, site: &Site, code: &str) -> Option<String> {
    (site.throws.get() == u8::MAX).then(|| format!("exceptions come out of {code}"))
}
