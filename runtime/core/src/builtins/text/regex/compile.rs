//! From a pattern to an automaton. That takes far longer than most searches, so recent ones are
//! kept, and `regex(text)` in a loop compiles once.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::HashMap;
use regex_automata::meta;
use regex_syntax::hir::{Hir, Look};

use super::dialect;
use crate::{Res, Vm, fail};

/// The most memory that one automaton may take.
pub const MAX_AUTOMATON_BYTES: usize = 64 << 20;
const MAX_CACHED_BYTES: usize = 16 << 20;
const MAX_CACHED_PATTERNS: usize = 256;

pub(super) struct Compiled {
    pub pattern: Rc<str>,
    pub anywhere: meta::Regex,
    /// Checking where a match ends would not do for `exact`: `a|ab` prefers its shorter branch.
    whole: OnceCell<meta::Regex>,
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
        let compiled =
            Rc::new(Compiled { pattern: pattern.into(), anywhere, whole: OnceCell::new() });
        let cache = vm.state::<Cache>();
        if cache.patterns.len() >= MAX_CACHED_PATTERNS || cache.bytes > MAX_CACHED_BYTES {
            *cache = Cache::default();
        }
        cache.bytes += compiled.bytes();
        cache.patterns.insert(compiled.pattern.clone(), compiled.clone());
        Ok(compiled)
    }

    /// The automaton that matches only a whole text.
    pub fn whole(&self, vm: &mut Vm) -> Res<&meta::Regex> {
        if let Some(whole) = self.whole.get() {
            return Ok(whole);
        }
        let anchor = |tree| Hir::concat(vec![Hir::look(Look::Start), tree, Hir::look(Look::End)]);
        let whole = build(vm, &self.pattern, anchor)?;
        Ok(self.whole.get_or_init(|| whole))
    }

    pub fn bytes(&self) -> usize {
        self.pattern.len() + self.anywhere.memory_usage()
    }
}

fn build(vm: &mut Vm, pattern: &str, adapt: impl FnOnce(Hir) -> Hir) -> Res<meta::Regex> {
    let config = meta::Config::new().nfa_size_limit(Some(MAX_AUTOMATON_BYTES)).pool_capacity(1);
    let built = dialect::parse(pattern).and_then(|tree| {
        let built = meta::Builder::new().configure(config).build_from_hir(&adapt(tree));
        built.map_err(|error| match error.size_limit() {
            Some(limit) => format!("its automaton is larger than {} MiB", limit >> 20),
            None => error.to_string(),
        })
    });
    match built {
        Ok(regex) => vm.reserve(regex.memory_usage()).map(|()| regex),
        Err(cause) => {
            let shown = &pattern[..pattern.floor_char_boundary(80)];
            let more = if shown.len() < pattern.len() { "..." } else { "" };
            fail!(vm, SyntaxError, "Invalid regex `{shown}{more}`: {cause}")
        }
    }
}
