//! From a pattern to an automaton. That takes far longer than most searches, so recent ones are
//! kept, and `regex(text)` in a loop compiles once.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;
use ksjit_runtime::{Res, Vm, fail};
use regex_automata::nfa::thompson;
use regex_automata::util::captures::Captures;
use regex_automata::{Input, Match, meta};
use regex_syntax::hir::{Hir, HirKind, Look};

use super::dialect;

/// The most memory that one automaton may take.
pub const MAX_AUTOMATON_BYTES: usize = 64 << 20;
/// What the structures of an automaton take, which `memory_usage` leaves out.
const FIXED_BYTES: usize = 8 << 10;
const MAX_CACHED_BYTES: usize = 16 << 20;
const MAX_CACHED_PATTERNS: usize = 256;

/// An automaton with the scratch space of its searches. Left to itself, `meta::Regex` would keep that
/// space where it cannot be measured, and it can be far larger than the automaton.
pub(super) struct Automaton {
    pub regex: meta::Regex,
    scratch: RefCell<meta::Cache>,
}

impl Automaton {
    pub fn search(&self, input: &Input) -> Option<Match> {
        self.regex.search_with(&mut self.scratch.borrow_mut(), input)
    }

    pub fn is_match(&self, text: &str) -> bool {
        let input = Input::new(text).earliest(true);
        self.regex.search_half_with(&mut self.scratch.borrow_mut(), &input).is_some()
    }

    pub fn search_captures(&self, input: &Input, captures: &mut Captures) {
        self.regex.search_captures_with(&mut self.scratch.borrow_mut(), input, captures);
    }

    fn bytes(&self) -> usize {
        FIXED_BYTES + self.regex.memory_usage() + self.scratch.borrow().memory_usage()
    }
}

pub(super) struct Compiled {
    pub pattern: Rc<str>,
    pub anywhere: Automaton,
    /// Checking where a match ends would not do for `exact`: `a|ab` prefers its shorter branch.
    whole: OnceCell<Automaton>,
    /// For [`super::overrun`]. `None` if no search can read far past its match.
    states: OnceCell<Option<thompson::NFA>>,
    /// The groups that were looked for last, and how many such searches there have been.
    pub latest_groups: RefCell<(Option<Captures>, u64)>,
}

#[derive(Default)]
struct Cache {
    patterns: HashMap<Rc<str>, Rc<Compiled>>,
    bytes: usize,
}

impl Compiled {
    pub fn cached(vm: &mut Vm, pattern: &str) -> Option<Rc<Compiled>> {
        vm.state::<Cache>().patterns.get(pattern).cloned()
    }

    /// Throws `SyntaxError` for a pattern that is wrong or too large.
    pub fn build(vm: &mut Vm, pattern: &str) -> Res<Rc<Compiled>> {
        let anywhere = build(vm, pattern, |tree| tree)?;
        let (whole, states) = (OnceCell::new(), OnceCell::new());
        let (pattern, latest_groups) = (pattern.into(), RefCell::default());
        let compiled = Rc::new(Compiled { pattern, anywhere, whole, states, latest_groups });
        let cache = vm.state::<Cache>();
        if cache.patterns.len() >= MAX_CACHED_PATTERNS || cache.bytes > MAX_CACHED_BYTES {
            *cache = Cache::default();
        }
        cache.bytes += compiled.bytes();
        cache.patterns.insert(compiled.pattern.clone(), compiled.clone());
        Ok(compiled)
    }

    /// The automaton that matches only a whole text.
    pub fn whole(&self, vm: &mut Vm) -> Res<&Automaton> {
        if let Some(whole) = self.whole.get() {
            return Ok(whole);
        }
        let anchor = |tree| Hir::concat(vec![Hir::look(Look::Start), tree, Hir::look(Look::End)]);
        let whole = build(vm, &self.pattern, anchor)?;
        vm.heap.note_external(whole.bytes());
        Ok(self.whole.get_or_init(|| whole))
    }

    pub fn states(&self, vm: &mut Vm) -> Option<&thompson::NFA> {
        let build = || {
            let tree = dialect::parse(&self.pattern).ok().filter(can_overrun)?;
            let nfa = thompson::Compiler::new().build_from_hir(&tree).ok()?;
            vm.heap.note_external(nfa.memory_usage());
            Some(nfa)
        };
        self.states.get_or_init(build).as_ref()
    }

    pub fn bytes(&self) -> usize {
        let states = self.states.get().and_then(Option::as_ref).map_or(0, |it| it.memory_usage());
        let whole = self.whole.get().map_or(0, Automaton::bytes);
        self.pattern.len() + self.anywhere.bytes() + whole + states
    }
}

/// Spares the commonest patterns a second automaton: those of bounded length, and those like `\w+`.
fn can_overrun(tree: &Hir) -> bool {
    let repeated = match tree.kind() {
        HirKind::Repetition(repetition) => &repetition.sub,
        _ => tree,
    };
    repeated.properties().maximum_len().is_none()
}

fn build(vm: &mut Vm, pattern: &str, adapt: impl FnOnce(Hir) -> Hir) -> Res<Automaton> {
    let config = meta::Config::new().nfa_size_limit(Some(MAX_AUTOMATON_BYTES)).pool_capacity(1);
    let too_large = || format!("its automaton is larger than {} MiB", MAX_AUTOMATON_BYTES >> 20);
    let built = dialect::parse(pattern).map(adapt).and_then(|tree| {
        let built = meta::Builder::new().configure(config).build_from_hir(&tree);
        let regex = built.map_err(|it| it.size_limit().map_or(it.to_string(), |_| too_large()))?;
        if groups_fit(&regex, &tree) { Ok(regex) } else { Err(too_large()) }
    });
    match built {
        Ok(regex) => {
            vm.reserve(regex.memory_usage())?;
            Ok(Automaton { scratch: RefCell::new(regex.create_cache()), regex })
        }
        Err(cause) => {
            let shown = &pattern[..pattern.floor_char_boundary(80)];
            let more = if shown.len() < pattern.len() { "..." } else { "" };
            fail!(vm, SyntaxError, "Invalid regex `{shown}{more}`: {cause}")
        }
    }
}

/// The engine of last resort keeps both ends of every group, twice over, for every state. The
/// library's size limit leaves that table out, though it grows with the square of the pattern.
fn groups_fit(regex: &meta::Regex, tree: &Hir) -> bool {
    let most_states = 4 * MAX_AUTOMATON_BYTES / (regex.captures_len() * size_of::<[usize; 4]>());
    let has_few_states = |nfa: thompson::NFA| nfa.states().len() <= most_states;
    regex.memory_usage() / size_of::<thompson::State>() <= most_states
        || thompson::Compiler::new().build_from_hir(tree).is_ok_and(has_few_states)
}
