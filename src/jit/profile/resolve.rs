//! From the sampler's tree of addresses to functions, lines and stacks.

use std::cmp::Reverse;
use std::time::Duration;

use foldhash::HashMap;
use ksjit_runtime::Vm;

use super::detour::{self, Detour};
use super::diagnosis::{self, Spot};
use super::sampler::{self, COLLECTING, COMPILING, Call, Node, OMITTED};
use super::{Activity, Frame, Function, Journal, Line, Location, Profile, Times};
use crate::interp::Script;
use crate::ir::Pc;
use crate::jit::ssa::Entry;
use crate::jit::unit::Unit;

/// One frame of the script, as its author thinks of it.
#[derive(Clone, Copy)]
struct Step {
    script: Script,
    pc: Pc,
    tier: Activity,
}

struct Resolver<'a> {
    journal: &'a Journal,
    /// By their own addresses.
    units: HashMap<usize, &'a Unit>,
    /// By the address of the script.
    functions: HashMap<usize, usize>,
    /// By the address of the source, and the line.
    spots: HashMap<(usize, usize), Spot>,
    stacks: HashMap<Vec<Frame>, Duration>,
    profile: Profile,
}

pub(super) fn profile(vm: &Vm, journal: &Journal, nodes: &[Node]) -> Profile {
    let units = journal.units.borrow();
    let mut resolver = Resolver {
        journal,
        units: units.values().map(|unit| (unit.address(), &***unit)).collect(),
        functions: HashMap::default(),
        spots: HashMap::default(),
        stacks: HashMap::default(),
        profile: Profile::default(),
    };
    for leaf in nodes.iter().filter(|node| node.samples > 0) {
        let path = std::iter::successors(Some(leaf), |node| nodes.get(node.parent as usize));
        let words: Vec<u64> = path.map(|node| node.word).take_while(|&word| word != 0).collect();
        resolver.profile.samples += u64::from(leaf.samples);
        resolver.add(&words, leaf.time);
    }
    let Resolver { mut profile, spots, stacks, .. } = resolver;
    let mut spots: Vec<Spot> = spots.into_values().collect();
    spots.sort_by_key(|spot| Reverse(spot.own.all()));
    profile.lines = spots.iter().map(describe_line).collect();
    profile.notes = diagnosis::notes(vm, journal, &spots, profile.times.all());
    profile.stacks = stacks.into_iter().collect();
    profile
}

fn describe_line(spot: &Spot) -> Line {
    let (script, pc) = spot.instructions[0];
    let text = &script.proto.source.text;
    let at = text.floor_char_boundary(script.code.ir.code[pc as usize].span.start as usize);
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let text = text[start..].lines().next().unwrap_or_default().trim();
    Line { location: Location::of_instruction(script, pc), text: text.to_owned(), own: spot.own }
}

impl Resolver<'_> {
    /// Counts the samples that have these words, innermost first.
    fn add(&mut self, words: &[u64], time: Duration) {
        let mut steps = Vec::new();
        let is_script = |word: &&u64| sampler::builtin_of(**word).is_none();
        words.iter().rev().filter(is_script).for_each(|&word| self.extend(&mut steps, word));
        let detour = detour::of(words, |call| self.units.get(&call.unit).copied());
        let activity = match (words.first(), &detour) {
            (Some(&COLLECTING), _) => Activity::Collecting,
            (Some(&COMPILING), _) => Activity::Compiling,
            (_, Some(Detour::General(_))) => Activity::General,
            (_, Some(Detour::Builtin(_))) => Activity::Builtin,
            (Some(&word), _) if Call::decode(word).is_some_and(|it| it.position.is_none()) => {
                Activity::Interpreted
            }
            _ => steps.last().map_or(Activity::Other, |step| step.tier),
        };
        self.profile.times.add(activity, time);

        let mut stack = Vec::from_iter((words.last() == Some(&OMITTED)).then_some(Frame::Omitted));
        let mut callers: Vec<usize> = steps.iter().map(|it| self.function(it.script)).collect();
        for (run, tiers) in
            callers.chunk_by(PartialEq::eq).zip(steps.chunk_by(|a, b| a.script == b.script))
        {
            stack.push(Frame::Function(run[0], tiers[tiers.len() - 1].tier));
        }
        if let Some(Detour::Builtin(name)) = &detour {
            stack.push(Frame::Builtin(self.count_builtin(name, time)));
        } else if !matches!(activity, Activity::Native | Activity::Interpreted) {
            stack.push(Frame::Runtime(activity));
        }
        *self.stacks.entry(stack).or_default() += time;

        if let (Some(&Step { script, pc, .. }), Some(&function)) = (steps.last(), callers.last()) {
            self.profile.functions[function].own.add(activity, time);
            let source = &script.proto.source;
            let line = source.line(script.code.ir.code[pc as usize].span.start);
            let spot = self.spots.entry((std::rc::Rc::as_ptr(source) as usize, line)).or_default();
            spot.own.add(activity, time);
            if !spot.instructions.contains(&(script, pc)) {
                spot.instructions.push((script, pc));
            }
            if let Some(detour) = detour {
                spot.detours.entry(detour).or_insert((script, pc, Duration::ZERO)).2 += time;
            }
        }
        callers.sort_unstable();
        callers.dedup();
        callers.into_iter().for_each(|function| self.profile.functions[function].total += time);
    }

    /// Gives the builtin's index.
    fn count_builtin(&mut self, name: &str, time: Duration) -> usize {
        let builtins = &mut self.profile.builtins;
        let index = builtins.iter().position(|it| it.0 == name).unwrap_or_else(|| {
            builtins.push((name.to_owned(), Duration::ZERO));
            builtins.len() - 1
        });
        builtins[index].1 += time;
        index
    }

    fn function(&mut self, script: Script) -> usize {
        *self.functions.entry(script.address()).or_insert_with(|| {
            let (proto, functions) = (&script.proto, &mut self.profile.functions);
            let qualified = proto.signature.split('(').next().filter(|name| !name.is_empty());
            functions.push(Function {
                name: qualified.unwrap_or(&proto.name).to_owned(),
                location: Location::of(script, script.code.ir.span.start),
                own: Times::default(),
                total: Duration::ZERO,
            });
            functions.len() - 1
        })
    }

    /// Appends the frames that one word stands for.
    fn extend(&self, steps: &mut Vec<Step>, word: u64) {
        let Some((unit, position)) = self.native_position(word) else {
            let scripts = self.journal.scripts.borrow();
            let script = scripts.range(..=word as usize).next_back().map(|entry| *entry.1);
            let step = script.filter(|_| Call::decode(word).is_none()).and_then(|script| {
                let pc = script.instruction_at(word as usize)?;
                Some(Step { script, pc, tier: Activity::Interpreted })
            });
            return steps.extend(step);
        };
        // A compiled loop runs in place of the interpreter's frame that entered it.
        if matches!(unit.entry, Entry::Loop(_)) {
            steps.pop_if(|step| step.script == unit.script && step.tier == Activity::Interpreted);
        }
        let (positions, outermost) = (&unit.tables().positions, steps.len());
        let mut next = Some(position);
        while let Some(position) = next.and_then(|index| positions.get(index as usize)) {
            let script = unit.script_at(position.script);
            steps.insert(outermost, Step { script, pc: position.pc, tier: Activity::Native });
            next = position.caller;
        }
    }

    fn native_position(&self, word: u64) -> Option<(&Unit, u32)> {
        if let Some(call) = Call::decode(word) {
            return Some((*self.units.get(&call.unit)?, call.position?));
        }
        let units = self.journal.units.borrow();
        let (start, unit) = units.range(..=word as usize).next_back()?;
        let unit = self.units[&unit.address()];
        let (code, offset) = (unit.tables(), word as usize - start);
        let after = code.position_starts.partition_point(|it| it.0 as usize <= offset);
        let position = after.checked_sub(1).map_or(0, |index| code.position_starts[index].1);
        (offset < unit.code().size).then_some((unit, position))
    }
}
