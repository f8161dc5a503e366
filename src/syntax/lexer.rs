//! From text to tokens, in one pass that neither fails nor recurses.
//!
//! An interpolated string is not one token. The lexer alternates between its text and the
//! ordinary tokens of its fields, and keeps a stack of the strings it is inside. A field can
//! therefore hold any expression, even a string in the same quotes, and has real spans.

use ksjit_runtime::source::Span;

use super::number;
use super::token::{Fault, Kind, Quoting, Token, continues_name, starts_name};

/// Every token of `text`, comments included, and then one [`Kind::End`].
pub fn tokenize(text: &str) -> Vec<Token> {
    let at = if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
    let mut lexer = Lexer { text, at, tokens: Vec::new(), starts_line: false, formats: Vec::new() };
    loop {
        match lexer.formats.last().copied() {
            Some(Format { quoting, field_depth: None, start, specs: 0 }) => {
                lexer.format_text(quoting, start);
            }
            Some(Format { quoting, field_depth: None, .. }) => {
                lexer.spec_text(quoting, Kind::FormatText);
            }
            _ if lexer.skip_space() => lexer.token(),
            _ => break,
        }
    }
    lexer.end_line();
    lexer.push(Kind::End, 0);
    lexer.tokens
}

/// An interpolated string that has not ended yet.
#[derive(Clone, Copy)]
struct Format {
    quoting: Quoting,
    /// The index of its first token.
    start: usize,
    /// Inside a field, how many brackets are open there.
    field_depth: Option<usize>,
    /// How many specs are open. There can be several, since a spec may hold fields.
    specs: usize,
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token>,
    starts_line: bool,
    formats: Vec<Format>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, kind: Kind, length: usize) {
        let span = Span::new(self.at, self.at + length);
        self.tokens.push(Token { kind, span, starts_line: self.starts_line });
        self.at += length;
        self.starts_line &= kind == Kind::Comment;
    }

    /// Skips to the next token, and tells whether there is one.
    fn skip_space(&mut self) -> bool {
        loop {
            self.at += match self.rest().as_bytes() {
                [b' ' | b'\t' | b'\r' | b'\x0B' | b'\x0C', ..] => 1,
                [b'\n', ..] => {
                    self.end_line();
                    self.starts_line = true;
                    1
                }
                [b'\\', after @ ..] => {
                    let blanks = after.iter().take_while(|byte| b" \t\r".contains(byte)).count();
                    match &after[blanks..] {
                        [b'\n', _, ..] => blanks + 2,
                        _ => return true,
                    }
                }
                rest => return !rest.is_empty(),
            };
        }
    }

    /// Ends the interpolated strings that cannot go on to another line. They nest only in fields,
    /// so each is in the middle of one.
    fn end_line(&mut self) {
        while self.formats.last().is_some_and(|format| !format.quoting.triple) {
            self.abandon_field(0);
        }
    }

    fn token(&mut self) {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return };
        if starts_name(first) {
            return self.word();
        }
        if let Some(number) = number::scan(rest) {
            return self.push(Kind::Number, number.length);
        }
        match first {
            '\'' | '"' => self.string(""),
            '`' => match find_closing(&rest[1..], "`", false) {
                Ok(length) => self.push(Kind::Regex, length + 2),
                Err(length) => self.push(Kind::Invalid(Fault::UnclosedRegex), length + 1),
            },
            '#' => self.push(Kind::Comment, rest.find('\n').unwrap_or(rest.len())),
            '\\' if rest[1..].trim_start().is_empty() => {
                self.push(Kind::Invalid(Fault::DanglingBackslash), 1);
            }
            _ => match Kind::of_punctuation(rest) {
                Some((kind, length)) => self.punctuation(kind, length),
                None => self.push(Kind::Invalid(Fault::Character), first.len_utf8()),
            },
        }
    }

    fn word(&mut self) {
        let rest = self.rest();
        let (word, after) = rest.split_at(rest.find(|c| !continues_name(c)).unwrap_or(rest.len()));
        let is_prefix = |prefix: &&str| prefix.eq_ignore_ascii_case(word);
        if after.starts_with(['\'', '"'])
            && let Some(prefix) =
                ["r", "b", "f", "rb", "br", "rf", "fr"].into_iter().find(is_prefix)
            && !self.quote_ends_format(after)
        {
            return self.string(prefix);
        }
        let previous = self.tokens.last().map(|token| token.kind);
        let is_attribute = matches!(previous, Some(Kind::Dot | Kind::QuestionDot));
        self.push(if is_attribute { Kind::Name } else { Kind::of_word(word) }, word.len());
    }

    fn punctuation(&mut self, kind: Kind, length: usize) {
        if let Some(Format { quoting, field_depth: Some(depth), specs, .. }) =
            self.formats.last_mut()
        {
            let quoting = *quoting;
            match kind {
                Kind::Open(_) => *depth += 1,
                Kind::Close(_) if *depth > 0 => *depth -= 1,
                Kind::Colon if *depth == 0 => {
                    *specs += 1;
                    return self.spec_text(quoting, Kind::FieldSpec);
                }
                Kind::Close(_) if self.rest().starts_with('}') => return self.end_field(),
                _ => {}
            }
        }
        self.push(kind, length);
    }

    fn string(&mut self, prefix: &str) {
        let opening = &self.rest()[prefix.len()..];
        let quoting = Quoting {
            quote: if opening.starts_with('"') { b'"' } else { b'\'' },
            triple: opening.starts_with("'''") || opening.starts_with("\"\"\""),
            raw: prefix.contains('r'),
            bytes: prefix.contains('b'),
        };
        let delimiter = quoting.delimiter();
        let head = prefix.len() + delimiter.len();
        if prefix.contains('f') {
            let start = self.tokens.len();
            self.formats.push(Format { quoting, start, field_depth: None, specs: 0 });
            return self.push(Kind::FormatStart(quoting), head);
        }
        match find_closing(&opening[delimiter.len()..], delimiter, quoting.triple) {
            Ok(length) => self.push(Kind::Str(quoting), head + length + delimiter.len()),
            Err(_) if self.quote_ends_format(opening) => self.abandon_field(head),
            Err(length) => {
                let fault = Fault::UnclosedString { triple: quoting.triple };
                self.push(Kind::Invalid(fault), head + length);
            }
        }
    }

    /// Whether `text` starts with the quote of the enclosing interpolated string and opens no
    /// string of its own, as in `f'{x'`.
    fn quote_ends_format(&self, text: &str) -> bool {
        self.formats.last().is_some_and(|&Format { quoting, .. }| {
            let delimiter = quoting.delimiter();
            text.strip_prefix(delimiter)
                .is_some_and(|body| find_closing(body, delimiter, quoting.triple).is_err())
        })
    }

    /// Reads the text of an interpolated string, and the token that interrupts it.
    fn format_text(&mut self, quoting: Quoting, start: usize) {
        let rest = self.rest().as_bytes();
        let delimiter = quoting.delimiter();
        let mut length = 0;
        let stop = loop {
            length += match &rest[length..] {
                [b'{', b'{', ..] | [b'}', b'}', ..] => 2,
                [b'{', ..] => break Some((Kind::FieldStart, 1)),
                [b'}', ..] => break Some((Kind::Invalid(Fault::LoneBrace), 1)),
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', next, ..] if !b"{}".contains(next) => 2,
                [b'\n', ..] if !quoting.triple => break None,
                [] => break None,
                here if here.starts_with(delimiter.as_bytes()) => {
                    break Some((Kind::FormatEnd, delimiter.len()));
                }
                _ => 1,
            };
        };
        if length > 0 {
            self.push(Kind::FormatText, length);
        }
        let Some((kind, length)) = stop else {
            // The opening quote is the place to point at.
            self.tokens[start].kind =
                Kind::Invalid(Fault::UnclosedString { triple: quoting.triple });
            self.formats.pop();
            return;
        };
        self.push(kind, length);
        match kind {
            Kind::FieldStart => self.set_field_depth(Some(0)),
            Kind::FormatEnd => self.formats.truncate(self.formats.len() - 1),
            _ => {}
        }
    }

    /// Reads the text of a spec as a token of this kind, and the token that interrupts it.
    fn spec_text(&mut self, quoting: Quoting, kind: Kind) {
        let rest = self.rest();
        // A brace before an alignment is the fill. No expression starts like that.
        let is_fill = matches!(rest.as_bytes(), [b':', b'{', b'<' | b'^' | b'>' | b'=', ..]);
        let head = if is_fill && kind == Kind::FieldSpec { 2 } else { 0 };
        let end = rest[head..].find(['{', '}', '\n', char::from(quoting.quote)]);
        let length = end.map_or(rest.len(), |end| head + end);
        if length > 0 {
            self.push(kind, length);
        }
        match self.rest().as_bytes() {
            [b'{', ..] => {
                self.push(Kind::FieldStart, 1);
                self.set_field_depth(Some(0));
            }
            [b'}', ..] => {
                if let Some(format) = self.formats.last_mut() {
                    format.specs -= 1;
                }
                self.end_field();
            }
            [b'\n', ..] | [] => self.abandon_field(0),
            _ => self.abandon_field(1),
        }
    }

    fn end_field(&mut self) {
        self.push(Kind::FieldEnd, 1);
        self.set_field_depth(None);
    }

    /// Gives up on the innermost interpolated string, whose field lacks its `}`.
    fn abandon_field(&mut self, length: usize) {
        self.push(Kind::Invalid(Fault::UnclosedField), length);
        self.formats.pop();
    }

    fn set_field_depth(&mut self, depth: Option<usize>) {
        if let Some(format) = self.formats.last_mut() {
            format.field_depth = depth;
        }
    }
}

/// The length of a literal's body before its unescaped `delimiter`, or else how far it reaches.
fn find_closing(body: &str, delimiter: &str, multiline: bool) -> Result<usize, usize> {
    let mut length = 0;
    loop {
        length += match &body.as_bytes()[length..] {
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            [b'\n', ..] if !multiline => return Err(length),
            [] => return Err(length),
            here if here.starts_with(delimiter.as_bytes()) => return Ok(length),
            _ => 1,
        };
    }
}
