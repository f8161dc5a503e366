//! The text that a lexer has read and not yet used, and the choice among its rules.

use super::rule::Rule;

#[derive(Default)]
pub(super) struct Scanner {
    rules: Vec<Rule>,
    buffer: String,
    /// Where the next token starts in the buffer.
    at: usize,
    /// Where the buffer starts in the whole text.
    origin: Position,
    /// Whether the source may have more.
    is_open: bool,
}

/// Both count from 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    fn after(self, text: &str) -> Position {
        let breaks = text.bytes().filter(|&byte| byte == b'\n').count();
        let tail = text.chars().rev().take_while(|&ch| ch != '\n').count();
        Position {
            line: self.line + breaks,
            column: if breaks == 0 { self.column } else { 0 } + tail,
        }
    }
}

pub(super) enum Scan<'a> {
    /// The rule's index, and the text that it took.
    Token(usize, &'a str),
    /// Nothing is decided until more is read. So many bytes are waiting.
    Starved(usize),
    Unmatched(char, Position),
    End,
}

impl Scanner {
    pub fn new(rules: Vec<Rule>) -> Scanner {
        Scanner { rules, is_open: true, ..Scanner::default() }
    }

    /// Takes the longest match, and of those the earliest rule's. An empty match does not count.
    pub fn scan(&mut self) -> Scan<'_> {
        let (text, at) = (self.buffer.as_str(), self.at);
        let Some(first) = text[at..].chars().next() else {
            return if self.is_open { Scan::Starved(0) } else { Scan::End };
        };
        let (mut winner, mut longest) = (0, 0);
        for (index, rule) in self.rules.iter_mut().enumerate() {
            match rule.length(text, at, !self.is_open) {
                None => return Scan::Starved(text.len() - at),
                Some(length) if length > longest => (winner, longest) = (index, length),
                Some(_) => {}
            }
        }
        if longest == 0 {
            return Scan::Unmatched(first, self.origin.after(&text[..at]));
        }
        self.at += longest;
        Scan::Token(winner, &text[at..at + longest])
    }

    /// Adds what was read, and drops what is used. One character stays, for `^` and `\b` to see.
    pub fn feed(&mut self, text: &str) {
        let used = self.buffer.floor_char_boundary(self.at.saturating_sub(1));
        self.origin = self.origin.after(&self.buffer[..used]);
        self.buffer.drain(..used);
        self.at -= used;
        self.buffer.push_str(text);
    }

    /// No more text will be fed.
    pub fn close(&mut self) {
        self.is_open = false;
    }

    pub fn bytes(&self) -> usize {
        self.buffer.capacity() + self.rules.iter().map(Rule::bytes).sum::<usize>()
    }
}
