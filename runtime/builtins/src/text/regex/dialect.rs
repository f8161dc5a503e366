//! kscript's regex dialect, rewritten into that of `regex-syntax`. Nothing here needs a `Vm`.
//!
//! The two differ in what is literal. Here a backslash makes any punctuation literal, a `{` that
//! opens no count is itself, and a class has neither nested classes nor set operators. `\N[NAME]`
//! and named classes that know Unicode are added, as are octal escapes and `(?#comments)`.

use std::fmt::Write;

use ksjit_runtime::unicode::character_named;
use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::Hir;

/// Parsing takes memory in proportion to these, well before the automaton's own limit is checked.
/// A class that knows Unicode is thousands of bytes.
const MAX_PATTERN_BYTES: usize = 1 << 20;
const MAX_CLASSES: usize = 5_000;

/// The syntax tree of a pattern, or what is wrong with it.
pub fn parse(pattern: &str) -> Result<Hir, String> {
    regex_syntax::parse(&translate(pattern)?).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => match error.kind() {
            ErrorKind::UnsupportedLookAround => "look-around is not supported".to_owned(),
            kind => kind.to_string(),
        },
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })
}

/// The pattern as `regex-syntax` spells it, or what is wrong with it.
pub fn translate(pattern: &str) -> Result<String, String> {
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(format!("the pattern is longer than {MAX_PATTERN_BYTES} bytes"));
    }
    let mut translator = Translator { rest: pattern, ..Translator::default() };
    while let Some(ch) = translator.next() {
        match ch {
            '\\' => match translator.escape(false)? {
                Atom::Char(ch) => translator.literal(ch),
                Atom::Verbatim(text) => translator.out.push_str(&text),
            },
            '[' => translator.class()?,
            '{' => translator.count(),
            '(' => translator.open_group()?,
            ')' => translator.close_group(),
            '#' if translator.is_verbose => translator.comment(),
            _ => translator.out.push(ch),
        }
        if translator.classes > MAX_CLASSES {
            return Err(format!("the pattern has more than {MAX_CLASSES} character classes"));
        }
    }
    Ok(translator.out)
}

const BACKREFERENCE: &str = "backreferences are not supported";

enum Atom {
    Char(char),
    /// A class or an assertion, already translated.
    Verbatim(String),
}

#[derive(Default)]
struct Translator<'a> {
    rest: &'a str,
    out: String,
    classes: usize,
    /// Whether `(?x)` is in force. `regex-syntax` skips the white space, but comments are dropped here.
    is_verbose: bool,
    /// What `is_verbose` was outside each open group.
    outer: Vec<bool>,
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        chars.next().inspect(|_| self.rest = chars.as_str())
    }

    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|after| self.rest = after).is_some()
    }

    /// Takes `open`, a short text and `close`, if that is what follows, and returns the text.
    /// Without the bound, a pattern full of openings would take quadratic time.
    fn enclosed(&mut self, open: &str, close: &str) -> Option<&'a str> {
        let after = self.rest.strip_prefix(open)?;
        let length = after[..after.floor_char_boundary(128)].find(close)?;
        self.rest = &after[length + close.len()..];
        Some(&after[..length])
    }

    fn literal(&mut self, ch: char) {
        let _ = write!(self.out, "\\x{{{:X}}}", u32::from(ch));
    }

    /// Reads what follows a `(`.
    fn open_group(&mut self) -> Result<(), String> {
        if self.take("?#") {
            self.rest = self.rest.split_once(')').ok_or("unclosed comment")?.1;
            return Ok(());
        }
        // `regex-syntax` finds flags after white space too.
        while self.is_verbose && self.rest.trim_start().starts_with(['#', '?']) {
            self.rest = self.rest.trim_start();
            if !self.take("#") {
                break;
            }
            self.comment();
        }
        if self.rest.starts_with("?P=") {
            return Err(BACKREFERENCE.to_owned());
        }
        self.out.push('(');
        self.outer.push(self.is_verbose);
        let Some(flags) = self.rest.strip_prefix('?') else { return Ok(()) };
        let after = flags.trim_start_matches(|ch: char| ch.is_ascii_alphabetic() || ch == '-');
        if let Some((before, _)) = flags[..flags.len() - after.len()].split_once('x') {
            self.is_verbose = !before.contains('-');
        }
        // Flags that stand alone hold until the end of the group around them.
        if let (true, Some(outer)) = (after.starts_with(')'), self.outer.last_mut()) {
            *outer = self.is_verbose;
        }
        Ok(())
    }

    fn close_group(&mut self) {
        self.is_verbose = self.outer.pop().unwrap_or(self.is_verbose);
        self.out.push(')');
    }

    /// Skips the rest of the line.
    fn comment(&mut self) {
        self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
    }

    /// Reads what follows a backslash.
    fn escape(&mut self, in_class: bool) -> Result<Atom, String> {
        // One or two digits would be a backreference, unless they start with 0 or are in a class.
        let digits = octal_digits(self.rest);
        if digits.len() == 3 || digits.starts_with('0') || (in_class && !digits.is_empty()) {
            self.rest = &self.rest[digits.len()..];
            let code = u8::from_str_radix(digits, 8);
            let code = code.map_err(|_| format!("the octal escape \\{digits} is past \\377"))?;
            return Ok(Atom::Char(code.into()));
        }
        let letter = self.next().ok_or("the pattern ends with a backslash")?;
        Ok(Atom::Char(match letter {
            '1'..='9' | 'k' if !in_class => return Err(BACKREFERENCE.to_owned()),
            'a' => '\x07',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0B',
            'x' => self.code_point(letter, 2)?,
            'u' => self.code_point(letter, 4)?,
            'U' => self.code_point(letter, 8)?,
            'N' => {
                let name = self.enclosed("[", "]").ok_or("expected [NAME] after \\N")?;
                character_named(name).ok_or_else(|| format!("unknown character name '{name}'"))?
            }
            'p' | 'P' => {
                self.classes += 1;
                let name = self.enclosed("{", "}").map(str::to_owned);
                let name = name.or_else(|| self.next().map(String::from)).unwrap_or_default();
                return Ok(Atom::Verbatim(format!("\\{letter}{{{name}}}")));
            }
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => {
                self.classes += 1;
                return Ok(Atom::Verbatim(format!("\\{letter}")));
            }
            'A' | 'b' | 'B' => return Ok(Atom::Verbatim(format!("\\{letter}"))),
            'z' | 'Z' => return Ok(Atom::Verbatim("\\z".to_owned())),
            _ if letter.is_alphanumeric() => return Err(format!("unknown escape \\{letter}")),
            _ => letter,
        }))
    }

    /// Reads `length` hex digits, or any number of them in braces.
    fn code_point(&mut self, letter: char, length: usize) -> Result<char, String> {
        let digits = self.enclosed("{", "}").or_else(|| {
            let (digits, after) = self.rest.split_at_checked(length)?;
            self.rest = after;
            Some(digits)
        });
        digits
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
            .and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?))
            .ok_or_else(|| format!("expected a code point in {length} hex digits after \\{letter}"))
    }

    /// Reads what follows a `{`.
    fn count(&mut self) {
        let length = self.rest.bytes().take_while(|it| matches!(it, b'0'..=b'9' | b',')).count();
        let (bounds, after) = self.rest.split_at(length);
        if bounds.is_empty() || bounds.matches(',').count() > 1 || !after.starts_with('}') {
            return self.literal('{');
        }
        self.out.push_str(if bounds.starts_with(',') { "{0" } else { "{" });
    }

    /// Reads what follows a `[`. A `]` that comes first, and a `-` that makes no range, are literal.
    fn class(&mut self) -> Result<(), String> {
        self.classes += 1;
        let opening = if self.take("^") { "[^" } else { "[" };
        self.out.push_str(opening);
        loop {
            let first = self.class_member()?;
            if let Atom::Char(low) = first
                && !self.rest.starts_with("-]")
                && self.take("-")
            {
                self.literal(low);
                match self.class_member()? {
                    Atom::Char(high) => {
                        self.out.push('-');
                        self.literal(high);
                    }
                    Atom::Verbatim(text) => {
                        self.literal('-');
                        self.out.push_str(&text);
                    }
                }
            } else {
                match first {
                    Atom::Char(ch) => self.literal(ch),
                    Atom::Verbatim(text) => self.out.push_str(&text),
                }
            }
            if self.take("]") {
                self.out.push(']');
                return Ok(());
            }
        }
    }

    fn class_member(&mut self) -> Result<Atom, String> {
        if self.take("\\b") {
            return Ok(Atom::Char('\x08'));
        }
        if let Some(name) = self.enclosed("[:", ":]") {
            self.classes += 1;
            return named_class(name.trim()).map(Atom::Verbatim);
        }
        match self.next().ok_or("unclosed character class")? {
            '\\' => self.escape(true),
            ch => Ok(Atom::Char(ch)),
        }
    }
}

/// The octal digits that `text` starts with, up to three.
pub(super) fn octal_digits(text: &str) -> &str {
    &text[..text.bytes().take(3).take_while(|it| matches!(it, b'0'..=b'7')).count()]
}

/// The class that `[:name:]` stands for, after Unicode Technical Standard 18, annex C.
fn named_class(name: &str) -> Result<String, String> {
    let (negation, bare) = name.strip_prefix('^').map_or(("", name), |bare| ("^", bare));
    let members = match bare {
        "alpha" => r"\p{Alphabetic}",
        "alnum" => r"\p{Alphabetic}\d",
        "digit" => r"\d",
        "xdigit" => "[:xdigit:]",
        "upper" => r"\p{Uppercase}",
        "lower" => r"\p{Lowercase}",
        "space" => r"\s",
        "blank" => r"\p{Zs}\t",
        "punct" => r"\p{P}[:punct:]",
        "cntrl" => r"\p{Cc}",
        "graph" => r"[^\s\p{Cc}\p{Cn}]",
        "print" => r"[^\s\p{Cc}\p{Cn}]\p{Zs}",
        "word" => r"\w",
        "ascii" => "[:ascii:]",
        _ => return Err(format!("unknown character class [:{name}:]")),
    };
    Ok(format!("[{negation}{members}]"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_mean_what_their_plain_spellings_do() {
        for (ours, plain) in [
            (r"\<\;\ ", "<; "),
            (r"\N[SNOWMAN]+", "☃+"),
            ("a{,2}b{x}{", r"a{0,2}b\{x\}\{"),
            ("[]a[&&~~-]", r"[\]a\[&~\-]"),
            (r"[\w-.]", r"[\w\-.]"),
            ("[+--]", r"[+,\-]"),
            ("[^[: digit :]x]", r"[^\dx]"),
            (r"\x41\u00e9\x{1F600}\Z", r"Aé😀\z"),
        ] {
            assert_eq!(parse(ours), Ok(regex_syntax::parse(plain).unwrap()), "{ours}");
        }
    }

    #[test]
    fn every_short_pattern_is_parsed_or_refused() {
        let pieces = ["\\", "[", "]", "[:", ":]", "-", "{", "}", ",", "é", "x", "N", "p", "^", "("];
        let mut patterns = vec![String::new()];
        for _ in 0..4 {
            patterns =
                patterns.iter().flat_map(|it| pieces.map(|next| it.clone() + next)).collect();
            for pattern in &patterns {
                assert!(parse(pattern).err().is_none_or(|cause| !cause.is_empty()), "{pattern}");
            }
        }
    }
}
