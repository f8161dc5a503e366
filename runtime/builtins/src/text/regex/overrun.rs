//! Keeps a run of searches linear in the text.
//!
//! A search can read far past the match that it gives: on `aaaa…`, the pattern `a*b|a` reads to the end
//! to rule out its first branch. The next search would read all that again. So now and then a match is
//! found a second time here, by a Pike VM, which is slow but can tell how far it read. If that was far, it
//! does the searches that follow, and keeps the threads that came to nothing. They are *doomed*: a new
//! thread that reaches the state of one is dropped, and no search waits for them. This is the idea of
//! Reps, "Maximal-Munch Tokenization in Linear Time" (1998).

use regex_automata::Span;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;

/// Reading this many bytes twice costs less than the slow engine does.
const HARMLESS_BYTES: usize = 256;

/// After so many matches, the number of the next to be found again. The gaps are irregular, so that no
/// period in a text can hide the overruns.
pub(super) fn next_check(matches: usize) -> usize {
    let scrambled = (matches as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 55;
    matches + 256 + scrambled as usize
}

#[derive(Clone, Copy)]
struct Thread {
    state: StateID,
    /// Where its match would start. `None` if it is doomed.
    start: Option<usize>,
}

pub(super) struct Searcher<'a> {
    nfa: &'a NFA,
    text: &'a str,
    /// The threads that the last match, which ended at `resume`, left doomed.
    doomed: Vec<StateID>,
    resume: usize,
    /// The furthest that any search has read.
    horizon: usize,
    /// For each state, the last `round` in which a thread reached it.
    reached: Vec<u64>,
    round: u64,
    pending: Vec<StateID>,
}

impl<'a> Searcher<'a> {
    pub fn new(nfa: &'a NFA, text: &'a str) -> Searcher<'a> {
        let (doomed, pending, reached) = (Vec::new(), Vec::new(), vec![0; nfa.states().len()]);
        Searcher { nfa, text, doomed, resume: 0, horizon: 0, reached, round: 0, pending }
    }

    /// Whether a search from `start` might read much that has been read already.
    pub fn has_overrun(&self, start: usize) -> bool {
        self.horizon > start + HARMLESS_BYTES
    }

    /// Learns how far the search read that found a match at `start`.
    pub fn check(&mut self, start: usize) {
        self.doomed.clear();
        self.resume = start;
        self.search(start);
    }

    /// The first match from `start` on, which is not before the end of the last one.
    pub fn search(&mut self, start: usize) -> Option<Span> {
        let (mut threads, mut next, mut found) = (Vec::new(), Vec::new(), None);
        self.round += 1;
        for state in self.doomed.drain(..) {
            self.reached[state] = self.round;
            threads.push(Thread { state, start: None });
        }
        for at in self.resume..=self.text.len() {
            if found.is_none() && at >= start && self.text.is_char_boundary(at) {
                self.add(&mut threads, self.nfa.start_anchored(), Some(at), at);
            }
            self.round += 1;
            self.horizon = self.horizon.max(at);
            for (nth, thread) in threads.iter().enumerate() {
                let state = self.nfa.state(thread.state);
                if let (State::Match { .. }, Some(start)) = (state, thread.start) {
                    // Unless a thread ahead of this one matches later, all of those are doomed.
                    (found, self.resume) = (Some(Span { start, end: at }), at);
                    self.doomed.clear();
                    self.doomed.extend(threads[..nth].iter().map(|it| it.state));
                    break;
                }
                if let Some(to) = self.text.as_bytes().get(at).and_then(|&it| step(state, it)) {
                    self.add(&mut next, to, thread.start, at + 1);
                }
            }
            std::mem::swap(&mut threads, &mut next);
            next.clear();
            if found.is_some() && threads.last().is_none_or(|it| it.start.is_none()) {
                break;
            }
        }
        found
    }

    /// Adds a thread for each state that `state` leads to without reading, the preferred ones first.
    fn add(&mut self, threads: &mut Vec<Thread>, state: StateID, start: Option<usize>, at: usize) {
        self.pending.push(state);
        while let Some(state) = self.pending.pop() {
            if std::mem::replace(&mut self.reached[state], self.round) == self.round {
                continue;
            }
            match *self.nfa.state(state) {
                State::Look { look, next } => {
                    let holds = self.nfa.look_matcher().matches(look, self.text.as_bytes(), at);
                    self.pending.extend(holds.then_some(next));
                }
                State::Union { ref alternates } => self.pending.extend(alternates.iter().rev()),
                State::BinaryUnion { alt1, alt2 } => self.pending.extend([alt2, alt1]),
                State::Capture { next, .. } => self.pending.push(next),
                _ => threads.push(Thread { state, start }),
            }
        }
    }
}

fn step(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(transitions) => transitions.matches_byte(byte),
        State::Dense(transitions) => transitions.matches_byte(byte),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use regex_automata::{Input, meta};

    use super::*;

    fn all(text: &str, mut search: impl FnMut(usize) -> Option<Span>) -> Vec<Span> {
        let (mut spans, mut start) = (Vec::new(), 0);
        while let Some(span) = (start <= text.len()).then(|| search(start)).flatten() {
            spans.push(span);
            let next = text[span.end..].chars().next().map_or(1, char::len_utf8);
            start = span.end + if span.is_empty() { next } else { 0 };
        }
        spans
    }

    #[test]
    fn it_finds_what_the_fast_engine_does() {
        let branches =
            ["", "a", "é+", "a*b", ".*?b", "(aa)*é", r"\b.", ".*$", "(a|)*", r"[aé]+ \B"];
        let mut texts = vec![String::new()];
        for _ in 0..4 {
            texts = texts
                .iter()
                .flat_map(|it| ["a", "b", "é", " "].map(|ch| it.clone() + ch))
                .collect();
        }
        for pattern in branches.iter().flat_map(|a| branches.map(|b| format!("{a}|{b}"))) {
            let (nfa, fast) = (NFA::new(&pattern).unwrap(), meta::Regex::new(&pattern).unwrap());
            for text in &texts {
                let mut searcher = Searcher::new(&nfa, text);
                let expected =
                    all(text, |at| Some(fast.search(&Input::new(text).range(at..))?.span()));
                assert_eq!(all(text, |at| searcher.search(at)), expected, "{pattern} on {text}");
            }
        }
    }

    #[test]
    fn each_byte_is_read_a_few_times() {
        for (pattern, unit) in
            [("a*b|a", "a"), ("(aaa)*b|a", "a"), (r".*\bx|é", "é"), (".*x|", "é")]
        {
            let (nfa, text) = (NFA::new(pattern).unwrap(), unit.repeat(2000));
            let mut searcher = Searcher::new(&nfa, &text);
            assert!(all(&text, |at| searcher.search(at)).len() >= 2000);
            assert!(searcher.round < 10 * text.len() as u64, "{pattern}: {}", searcher.round);
        }
    }
}
