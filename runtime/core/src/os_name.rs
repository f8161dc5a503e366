//! The system's names, which are bytes, as strs, which are UTF-8, and back again without loss.
//!
//! A byte that is not UTF-8 becomes U+FFFD and then a variation selector that says which byte it
//! was. The selector is invisible, so the name looks as it does in other programs. If a name really
//! holds such a pair, the three bytes of its U+FFFD are escaped, so no two names give one str.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};

use ksjit_platform::name::{as_bytes, from_bytes};

const MARK: &str = "\u{FFFD}";
/// The selector for the byte 0x80. ASCII needs none, so no escape can hide a `/` or a NUL.
const FIRST_SELECTOR: u32 = 0xE0100;

/// A file's name, an argument or a part of the environment, as a script sees it.
pub fn name_to_text(name: &OsStr) -> Cow<'_, str> {
    if let Some(text) = name.to_str().filter(|text| !text.contains(MARK)) {
        return text.into();
    }
    let mut text = String::new();
    for chunk in as_bytes(name).utf8_chunks() {
        let mut pieces = chunk.valid().split(MARK);
        text.extend(pieces.next());
        for piece in pieces {
            match selected_byte(piece) {
                Some(_) => escape(&mut text, MARK.as_bytes()),
                None => text += MARK,
            }
            text += piece;
        }
        escape(&mut text, chunk.invalid());
    }
    text.into()
}

/// The inverse of [`name_to_text`].
pub fn text_to_name(text: &str) -> OsString {
    let mut pieces = text.split(MARK);
    let mut name = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match selected_byte(piece) {
            Some((byte, rest)) => name.extend([byte].into_iter().chain(rest.bytes())),
            None => name.extend(MARK.bytes().chain(piece.bytes())),
        }
    }
    from_bytes(name)
}

fn escape(text: &mut String, bytes: &[u8]) {
    for &byte in bytes {
        *text += MARK;
        text.extend(char::from_u32(FIRST_SELECTOR + u32::from(byte & 0x7F)));
    }
}

/// The byte that the first character selects, if it does, and the text after it.
fn selected_byte(text: &str) -> Option<(u8, &str)> {
    let mut characters = text.chars();
    let index = u32::from(characters.next()?).checked_sub(FIRST_SELECTOR)?;
    (index < 0x80).then_some((index as u8 | 0x80, characters.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_as_it_was() {
        let selectors = ["\u{E0100}", "\u{E017F}", "\u{E0180}"].map(str::as_bytes);
        let others: [&[u8]; 7] =
            [b"", b"a", b"\x80", b"\xFF", b"\xEF\xBF", "é".as_bytes(), MARK.as_bytes()];
        let pieces = [&selectors[..], &others].concat();
        for choice in 0..pieces.len().pow(4) {
            let piece = |place| pieces[choice / pieces.len().pow(place) % pieces.len()];
            let name = from_bytes([0, 1, 2, 3].map(piece).concat());
            assert_eq!(text_to_name(&name_to_text(&name)), name);
        }
    }

    #[test]
    fn only_what_is_not_utf8_is_escaped() {
        assert_eq!(name_to_text("é\u{FFFD}.txt".as_ref()), "é\u{FFFD}.txt");
        assert_eq!(name_to_text(&from_bytes(b"caf\xE9.txt".into())), "caf\u{FFFD}\u{E0169}.txt");
    }
}
