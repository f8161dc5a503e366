//! The contents of string, bytes and regex literals.
//!
//! `\xXX` is one byte, so escapes expand to bytes first. In a str, bytes that spell a character
//! in UTF-8 are that character (`'\xC3\xA9'` is `'é'`), and any other byte is the code point with
//! its number (so is `'\xE9'`).

use ksjit_runtime::source::Span;
use ksjit_runtime::unicode::character_named;

use super::SyntaxError;

/// No character's name is longer.
const LONGEST_NAME: usize = 128;

/// The text between a literal's quotes, or between the fields of an interpolated string.
pub struct Body<'a> {
    pub text: &'a str,
    /// Where `text` starts in the source.
    pub offset: usize,
    pub raw: bool,
    /// Braces are doubled.
    pub interpolated: bool,
}

impl Body<'_> {
    pub fn string(&self) -> Result<String, SyntaxError> {
        let bytes = self.bytes()?;
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().copied().map(char::from));
        }
        Ok(text)
    }

    pub fn bytes(&self) -> Result<Vec<u8>, SyntaxError> {
        let mut out = Vec::with_capacity(self.text.len());
        let mut at = 0;
        loop {
            at += match self.text.as_bytes()[at..] {
                [] => return Ok(out),
                [b'\r', b'\n', ..] => 1,
                [b'\\', ..] if !self.raw => self.escape(at, &mut out)?,
                [byte, ..] => {
                    out.push(byte);
                    if self.interpolated && matches!(byte, b'{' | b'}') { 2 } else { 1 }
                }
            };
        }
    }

    /// Expands the escape whose backslash is at `at`, and returns its length.
    fn escape(&self, at: usize, out: &mut Vec<u8>) -> Result<usize, SyntaxError> {
        let text = &self.text[at..];
        let error = |message: String, length: usize| {
            SyntaxError::new(message, Span::new(self.offset + at, self.offset + at + length))
        };
        let hex = |digits: usize| {
            text.get(2..2 + digits)
                .filter(|number| number.bytes().all(|byte| byte.is_ascii_hexdigit()))
                .and_then(|number| u32::from_str_radix(number, 16).ok())
                .ok_or_else(|| {
                    error(format!("Expected {digits} hex digits after '{}'", &text[..2]), 2)
                })
        };
        let (character, length) = match text[1..].chars().next() {
            Some('\n') => return Ok(2),
            Some('\r') if text[2..].starts_with('\n') => return Ok(3),
            Some(itself @ ('\\' | '\'' | '"')) => (itself, 2),
            Some('a') => ('\x07', 2),
            Some('b') => ('\x08', 2),
            Some('f') => ('\x0C', 2),
            Some('n') => ('\n', 2),
            Some('r') => ('\r', 2),
            Some('t') => ('\t', 2),
            Some('v') => ('\x0B', 2),
            Some('x') => {
                out.push(hex(2)? as u8);
                return Ok(4);
            }
            Some(letter @ ('u' | 'U')) => {
                let digits = if letter == 'u' { 4 } else { 8 };
                let code = hex(digits)?;
                let invalid =
                    || error(format!("U+{code:04X} is not a Unicode character"), 2 + digits);
                (char::from_u32(code).ok_or_else(invalid)?, 2 + digits)
            }
            Some('N') => {
                let (name, _) = text[2..]
                    .strip_prefix('[')
                    .and_then(|rest| rest.split_once(']'))
                    .filter(|(name, _)| name.len() <= LONGEST_NAME && !name.contains('\n'))
                    .ok_or_else(|| {
                        error("Expected a character's name after '\\N'".into(), 2)
                            .with_hint("the name goes in square brackets: '\\N[SNOWMAN]'")
                    })?;
                let length = name.len() + "\\N[]".len();
                let unknown = || error(format!("Unknown character name '{name}'"), length);
                (character_named(name).ok_or_else(unknown)?, length)
            }
            other => {
                let length = 1 + other.map_or(0, char::len_utf8);
                let hint = match other {
                    Some('0'..='7') => "write a character's code in hex, as in '\\x00' or '\\x1B'",
                    None => "write '{{' or '}}' for a brace",
                    _ => "write '\\\\' for a backslash, or use a raw string: r'...'",
                };
                let message = format!("Unknown escape sequence '{}'", &text[..length]);
                return Err(error(message, length).with_hint(hint));
            }
        };
        out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        Ok(length)
    }
}

/// The pattern between a regex literal's backticks. Each backtick in it is escaped, and every
/// other escape belongs to the pattern.
pub fn regex_pattern(body: &str) -> String {
    body.replace("\\`", "`")
}
