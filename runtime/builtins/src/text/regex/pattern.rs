//! What a `regex` object holds, and the walk over its matches.

use std::rc::Rc;

use ksjit_runtime::{Payload, Res, Vm};
use regex_automata::{Input, Span, meta};

use super::compile::Compiled;
use super::overrun::{Searcher, next_check};

pub struct Regex {
    pub(super) compiled: Rc<Compiled>,
    /// Whether the automaton was built for this object, and so counts toward its size.
    pub(super) is_first: bool,
}

impl Payload for Regex {
    fn external_bytes(&self) -> usize {
        if self.is_first { self.compiled.bytes() } else { 0 }
    }
}

impl Regex {
    pub fn pattern(&self) -> &str {
        &self.compiled.pattern
    }

    pub(super) fn engine(&self) -> &meta::Regex {
        &self.compiled.anywhere.regex
    }

    /// Calls `visit` with up to `limit` matches, in order. An empty match may follow one that is
    /// not, but the search then moves on by a character.
    pub(super) fn each_match(
        &self,
        vm: &mut Vm,
        text: &str,
        limit: usize,
        mut visit: impl FnMut(&mut Vm, Span) -> Res<()>,
    ) -> Res<()> {
        let mut input = Input::new(text);
        let (mut slow, mut check_at) = (None::<Searcher>, next_check(0));
        for nth in 0..limit {
            vm.poll()?;
            let found = match &mut slow {
                Some(slow) if slow.has_overrun(input.start()) => slow.search(input.start()),
                _ => self.compiled.anywhere.search(&input).map(|found| found.span()).inspect(
                    |found| {
                        if nth >= check_at {
                            check_at = next_check(nth);
                            if let Some(nfa) = self.compiled.states(vm) {
                                slow.get_or_insert_with(|| Searcher::new(nfa, text))
                                    .check(found.start);
                            }
                        }
                    },
                ),
            };
            let Some(found) = found else { break };
            visit(vm, found)?;
            input.set_start(match text[found.end..].chars().next() {
                _ if !found.is_empty() => found.end,
                Some(ch) => found.end + ch.len_utf8(),
                None => break,
            });
        }
        Ok(())
    }
}
