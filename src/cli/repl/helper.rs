//! What the line editor knows of kscript: how to complete a name, and how to colour a line.

use std::borrow::Cow;
use std::sync::mpsc::{self, Sender};

use ksjit::internals::syntax::{self, TokenClass};
use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::Request;
use crate::cli::terminal::Color;

const INDENT: &str = "    ";

pub struct Helper {
    pub requests: Sender<Request>,
    /// The lines of this input above the one being edited, which may leave a string open.
    pub earlier_lines: String,
}

impl rustyline::Helper for Helper {}

impl Validator for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..at];
        if before.rsplit('\n').next().is_some_and(|row| row.trim().is_empty()) {
            return Ok((at, vec![INDENT.to_owned()]));
        }
        let is_part = |c: char| c == '.' || unicode_ident::is_xid_continue(c);
        let word = &before[before.trim_end_matches(is_part).len()..];
        let mut chain: Vec<String> = word.split('.').map(str::to_owned).collect();
        let prefix = chain.pop().unwrap_or_default();
        let mut names = Vec::new();
        if chain.is_empty() {
            let words = syntax::reserved_words().chain(syntax::CONTEXTUAL_WORDS.iter().copied());
            names.extend(words.map(str::to_owned));
        }
        let (answer, wait) = mpsc::channel();
        if self.requests.send(Request::Names(chain, answer)).is_ok() {
            names.extend(wait.recv().unwrap_or_default());
        }
        names.retain(|name| {
            name.starts_with(&prefix) && !(prefix.is_empty() && name.starts_with('_'))
        });
        names.sort_unstable();
        names.dedup();
        Ok((at - prefix.len(), names))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let text = format!("{}{line}", self.earlier_lines);
        let (mut painted, mut done) = (String::new(), self.earlier_lines.len());
        for (span, class) in syntax::highlight(&text) {
            let (start, end) = (done.max(span.start as usize), span.end as usize);
            if let Some(color) = color_of(class).filter(|_| start < end) {
                painted += &text[done..start];
                painted += &color.paint(&text[start..end], true);
                done = end;
            }
        }
        Cow::Owned(painted + &text[done..])
    }

    /// Any edit may change the colour of the whole line.
    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

fn color_of(class: TokenClass) -> Option<Color> {
    match class {
        TokenClass::Keyword => Some(Color::Magenta),
        TokenClass::Constant | TokenClass::Number => Some(Color::Cyan),
        TokenClass::String => Some(Color::Green),
        TokenClass::Regex => Some(Color::Yellow),
        TokenClass::Comment => Some(Color::Faint),
        TokenClass::Invalid => Some(Color::Red),
        TokenClass::Name | TokenClass::Operator | TokenClass::Punctuation => None,
    }
}
