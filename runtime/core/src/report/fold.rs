//! Shortens a call stack: recursion is shown once and counted, and a stack that is still long loses
//! its middle.

/// The longest cycle of frames that is recognized.
const MAX_PERIOD: usize = 32;
/// A run is folded only if that hides at least this many frames.
const MIN_HIDDEN: usize = 8;
/// How many entries a long stack keeps at each end.
const KEPT_AT_ENDS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// The frame with this number.
    Frame(usize),
    /// The last `period` frames come `times` more times.
    Repeats { period: usize, times: usize },
    /// This many frames are left out.
    Omitted(usize),
}

impl Entry {
    fn frame_count(self) -> usize {
        match self {
            Entry::Frame(_) => 1,
            Entry::Repeats { period, times } => period * times,
            Entry::Omitted(count) => count,
        }
    }
}

pub(super) fn fold<T: PartialEq>(frames: &[T]) -> Vec<Entry> {
    let (mut entries, mut at) = (Vec::new(), 0);
    while at < frames.len() {
        let (shown, repeats) = longest_run(&frames[at..]).unzip();
        let shown = shown.unwrap_or(1);
        entries.extend((at..at + shown).map(Entry::Frame).chain(repeats));
        at += shown + repeats.map_or(0, Entry::frame_count);
    }
    if entries.len() > 3 * KEPT_AT_ENDS {
        let mut end = entries.len() - KEPT_AT_ENDS;
        // A count of repeats makes no sense without the frames that it counts.
        for position in (KEPT_AT_ENDS..entries.len()).rev() {
            if let (true, Entry::Repeats { period, .. }) = (position >= end, entries[position]) {
                end = end.min(position.saturating_sub(period)).max(KEPT_AT_ENDS + 1);
            }
        }
        let count = entries[KEPT_AT_ENDS..end].iter().map(|entry| entry.frame_count()).sum();
        entries.splice(KEPT_AT_ENDS..end, [Entry::Omitted(count)]);
    }
    entries
}

/// For the run at the start that reaches furthest: how many frames to show, and what follows them.
fn longest_run<T: PartialEq>(frames: &[T]) -> Option<(usize, Entry)> {
    let (mut best, mut reach) = (None, 0);
    for period in 1..=MAX_PERIOD.min(frames.len() / 3) {
        let matching = frames.iter().zip(&frames[period..]).take_while(|(a, b)| a == b).count();
        let (turns, shown_turns) = (matching / period + 1, if period == 1 { 3 } else { 1 });
        let times = turns.saturating_sub(shown_turns);
        if times >= 2 && times * period >= MIN_HIDDEN && turns * period > reach {
            best = Some((shown_turns * period, Entry::Repeats { period, times }));
            reach = turns * period;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::Entry::{Frame, Omitted, Repeats};
    use super::*;

    #[test]
    fn short_recursion_is_shown_whole() {
        assert_eq!(fold(b"maaaaaaz"), (0..8).map(Frame).collect::<Vec<_>>());
    }

    #[test]
    fn a_run_is_counted() {
        let frames = format!("m{}z", "a".repeat(100));
        let repeats = Repeats { period: 1, times: 97 };
        assert_eq!(
            fold(frames.as_bytes()),
            [Frame(0), Frame(1), Frame(2), Frame(3), repeats, Frame(101)]
        );
    }

    #[test]
    fn a_cycle_is_counted() {
        let frames = format!("m{}a", "ab".repeat(50));
        let repeats = Repeats { period: 2, times: 49 };
        assert_eq!(fold(frames.as_bytes()), [Frame(0), Frame(1), Frame(2), repeats, Frame(101)]);
    }

    #[test]
    fn a_stack_with_no_pattern_loses_its_middle() {
        let entries = fold(&(0..1000).collect::<Vec<_>>());
        assert_eq!(entries[29..32], [Frame(29), Omitted(940), Frame(970)]);
        assert_eq!(entries.iter().map(|entry| entry.frame_count()).sum::<usize>(), 1000);
    }
}
