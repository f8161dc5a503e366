//! From a file's bytes to its text.
//!
//! A script is UTF-8, or UTF-16 if a byte-order mark says so. Nothing else is guessed at: a wrong
//! guess would silently change the script's strings.

use ksjit_runtime::source::{Source, Span};

use super::SyntaxError;

/// Text, with the offset of the first replacement character if its encoding was invalid.
type Decoded = (String, Option<usize>);

/// Decodes a script, dropping a byte-order mark and turning CRLF and a lone CR into LF.
///
/// On failure the source holds as much as could be read, so that the error can show its line.
#[allow(clippy::result_large_err, reason = "called once for each file")]
pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Source, (Source, SyntaxError)> {
    let (encoding, (text, invalid_at)) = match bytes {
        [0xFF, 0xFE, rest @ ..] => ("UTF-16", utf16(rest, u16::from_le_bytes)),
        [0xFE, 0xFF, rest @ ..] => ("UTF-16", utf16(rest, u16::from_be_bytes)),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => ("UTF-8", utf8(rest)),
    };
    let invalid_at = invalid_at.map(|at| with_line_feeds(text[..at].to_owned()).len());
    let source = Source::new(name, with_line_feeds(text));
    let Some(at) = invalid_at else { return Ok(source) };
    let span = Span::new(at, at + char::REPLACEMENT_CHARACTER.len_utf8());
    let line = source.line(span.start);
    let message = format!("Invalid encoding: line {line} is not valid {encoding}");
    let hint = "the file may be in another encoding, such as Latin-1; save it as UTF-8";
    Err((source, SyntaxError::new(message, span).with_hint(hint)))
}

fn with_line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn utf8(bytes: &[u8]) -> Decoded {
    match str::from_utf8(bytes) {
        Ok(text) => (text.to_owned(), None),
        Err(error) => (String::from_utf8_lossy(bytes).into_owned(), Some(error.valid_up_to())),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let mut text = String::with_capacity(pairs.len());
    let mut invalid_at = None;
    for character in characters.chain(odd_byte.iter().map(|_| None)) {
        if character.is_none() {
            invalid_at.get_or_insert(text.len());
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, invalid_at)
}
