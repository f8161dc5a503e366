//! The terms in which a script asks things of a stream: a mode, data to write, an origin to seek from.

use std::fmt;

#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// `r`, `w` or `a`.
    pub letter: char,
    pub reads: bool,
    pub writes: bool,
    pub appends: bool,
    pub is_binary: bool,
}

impl Mode {
    pub const READ: Mode = Mode::new('r', false, false);
    pub const WRITE: Mode = Mode::new('w', false, false);

    const fn new(letter: char, both_ways: bool, is_binary: bool) -> Mode {
        let (reads, writes) = (both_ways || letter == 'r', both_ways || letter != 'r');
        Mode { letter, reads, writes, appends: letter == 'a', is_binary }
    }

    pub fn parse(text: &str) -> Option<Mode> {
        let (letter, rest) = text.split_at_checked(1)?;
        let letter = letter.parse().ok().filter(|letter| "rwa".contains(*letter))?;
        matches!(rest, "" | "+" | "b" | "t" | "b+" | "+b" | "t+" | "+t")
            .then(|| Mode::new(letter, rest.contains('+'), rest.contains('b')))
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let binary = if self.is_binary { "b" } else { "" };
        let both_ways = if self.reads && self.writes { "+" } else { "" };
        write!(f, "{}{binary}{both_ways}", self.letter)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Data<'a> {
    Text(&'a str),
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy)]
pub(super) enum Whence {
    Start,
    Current,
    End,
}
