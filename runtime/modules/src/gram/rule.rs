//! How far one rule matches, in text of which only a part may have been read.
//!
//! A regex is run as a lazy DFA, one byte at a time. Unlike a search, that tells apart a match that
//! is over from one that more text could lengthen, so the lexer never reads further than it must.

use ksjit_builtins::text::regex::{MAX_AUTOMATON_BYTES, dialect};
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Hir, HirKind};

/// The length of a match in bytes, which is 0 if there is none. `None` if it depends on text that
/// is not read yet.
pub(super) type Length = Option<usize>;

pub(super) enum Rule {
    Literal(String),
    Regex(Box<Automaton>),
}

impl Rule {
    /// A regex matches as much as it can, unless it has a lazy repetition such as `.*?`.
    pub fn regex(pattern: &str) -> Result<Rule, String> {
        let tree = dialect::parse(pattern)?;
        let kind = if is_lazy(&tree) { MatchKind::LeftmostFirst } else { MatchKind::All };
        let automaton = Automaton::new(&tree, kind).map_err(|error| error.to_string())?;
        Ok(Rule::Regex(Box::new(automaton)))
    }

    /// The match that starts at `at`. `is_complete` says that no more text will follow.
    #[inline]
    pub fn length(&mut self, text: &str, at: usize, is_complete: bool) -> Length {
        match self {
            Rule::Literal(literal) if text[at..].starts_with(literal.as_str()) => {
                Some(literal.len())
            }
            Rule::Literal(literal) => {
                (is_complete || !literal.starts_with(&text[at..])).then_some(0)
            }
            Rule::Regex(automaton) => {
                let input = Input::new(text).range(at..).anchored(Anchored::Yes);
                let walked = automaton.walk(&input, is_complete);
                walked.unwrap_or_else(|GaveUp| is_complete.then(|| automaton.simulate(&input)))
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Rule::Literal(literal) => literal.len(),
            Rule::Regex(it) => it.dfa.get_nfa().memory_usage() + it.cache.memory_usage(),
        }
    }
}

/// The parser limits how deep a tree is.
fn is_lazy(tree: &Hir) -> bool {
    matches!(tree.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || tree.kind().subs().iter().any(is_lazy)
}

/// A DFA cannot tell a word boundary next to a character outside ASCII.
struct GaveUp;

pub(super) struct Automaton {
    dfa: DFA,
    cache: Cache,
    /// Slower, and needs the whole text, but never gives up.
    fallback: PikeVM,
    fallback_cache: Option<pikevm::Cache>,
}

impl Automaton {
    fn new(tree: &Hir, kind: MatchKind) -> Result<Automaton, Box<dyn std::error::Error>> {
        let config = thompson::Config::new()
            .which_captures(WhichCaptures::Implicit)
            .nfa_size_limit(Some(MAX_AUTOMATON_BYTES));
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(tree)?;
        let config = DFA::config()
            .match_kind(kind)
            .unicode_word_boundary(true)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa.clone())?;
        let config = PikeVM::config().match_kind(kind);
        let fallback = PikeVM::builder().configure(config).build_from_nfa(nfa)?;
        Ok(Automaton { cache: dfa.create_cache(), dfa, fallback, fallback_cache: None })
    }

    /// The DFA reports each match one byte late, once it has seen what follows.
    #[inline]
    fn walk(&mut self, input: &Input, is_complete: bool) -> Result<Length, GaveUp> {
        let (rest, mut best) = (&input.haystack()[input.start()..], 0);
        let mut state = self.dfa.start_state_forward(&mut self.cache, input).or(Err(GaveUp))?;
        for (length, &byte) in rest.iter().enumerate() {
            state = self.dfa.next_state(&mut self.cache, state, byte).or(Err(GaveUp))?;
            if state.is_match() {
                best = length;
            } else if state.is_dead() {
                return Ok(Some(best));
            } else if state.is_quit() {
                return Err(GaveUp);
            }
        }
        if is_complete {
            let last = self.dfa.next_eoi_state(&mut self.cache, state).or(Err(GaveUp))?;
            return Ok(Some(if last.is_match() { rest.len() } else { best }));
        }
        // At the end of a line that someone has just typed, waiting for more would hold a token up.
        let Some(next) = self.successors(state) else { return Ok(None) };
        if next.iter().all(LazyStateID::is_dead) {
            return Ok(Some(best));
        }
        let ends_here = next.into_iter().all(|state| {
            state.is_match()
                && self.successors(state).is_some_and(|next| next.iter().all(LazyStateID::is_dead))
        });
        Ok(ends_here.then_some(rest.len()))
    }

    /// The states that can follow. `None` if the cache filled up, which makes all states invalid.
    fn successors(&mut self, state: LazyStateID) -> Option<Vec<LazyStateID>> {
        let (dfa, cache) = (&self.dfa, &mut self.cache);
        let clears = cache.clear_count();
        let step = |unit: regex_automata::util::alphabet::Unit| {
            let next = match unit.as_u8() {
                Some(byte) => dfa.next_state(cache, state, byte),
                None => dfa.next_eoi_state(cache, state),
            };
            next.ok().filter(|_| cache.clear_count() == clears)
        };
        dfa.byte_classes().representatives(..).map(step).collect()
    }

    fn simulate(&mut self, input: &Input) -> usize {
        let cache = self.fallback_cache.get_or_insert_with(|| self.fallback.create_cache());
        self.fallback.find(cache, input.clone()).map_or(0, |found| found.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_text_is_asked_for_only_if_it_could_matter() {
        let length = |pattern, text| Rule::regex(pattern).unwrap().length(text, 0, false);
        assert_eq!(length(r"\d+", "12"), None);
        assert_eq!(length(r"\d+", "12\n"), Some(2));
        assert_eq!(length(r"\d+", "\n"), Some(0));
        assert_eq!(length(r"[;\n]", "\n"), Some(1));
        assert_eq!(length("a$", "a"), None);
    }
}
