//! Source text, positions in it, and the underlined excerpts that error reports show.
//!
//! Everything upstream carries byte offsets alone. Lines and columns matter only once something
//! is reported, so the index of line starts is built on first use.

use std::sync::OnceLock;

use unicode_width::UnicodeWidthChar;

/// The most characters of one line that an excerpt shows.
const WINDOW: usize = 160;
/// How many of them come before the span when the line has to be cut.
const LEAD_IN: usize = 60;
/// Stands for the part of a line that is cut.
const CUT: &str = "...";

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of `start..end`. Offsets that do not fit saturate.
    pub fn new(start: usize, end: usize) -> Span {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { start: narrow(start), end: narrow(end) }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// One script's decoded text and the name that reports call it by.
///
/// Its methods accept any offset: one inside a character means that character, and one past the
/// end means the end.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Box<[usize]>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    /// The text that `span` covers.
    pub fn slice(&self, span: Span) -> &str {
        let start = self.boundary(span.start);
        &self.text[start..self.boundary(span.end).max(start)]
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.locate(self.boundary(offset)).0
    }

    /// The line and the column (in characters) of a byte offset, both counted from 1.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let offset = self.boundary(offset);
        let (line, line_start) = self.locate(offset);
        (line, self.text[line_start..offset].chars().count() + 1)
    }

    /// The first line of `span`, and under it a line that marks the span with `^~~`.
    ///
    /// A very long line is cut to a window around the start of the span. Control characters are
    /// replaced, so that the excerpt is safe to write to a terminal.
    pub fn excerpt(&self, span: Span) -> (String, String) {
        let start = self.boundary(span.start);
        let (_, line_start) = self.locate(start);
        let line = self.text[line_start..].lines().next().unwrap_or("");
        let start = (start - line_start).min(line.len());
        let end = self.boundary(span.end).saturating_sub(line_start);
        let (from, to) = window(line, start);

        let mut shown = String::from(if from > 0 { CUT } else { "" });
        let mut marker = " ".repeat(shown.len());
        let mut marked_width = 0;
        for (at, character) in line[from..to].char_indices() {
            let character = printable(character);
            let width = character.width().unwrap_or(1);
            shown.push(character);
            if from + at >= start {
                marked_width += if from + at < end { width } else { 0 };
            } else if character == '\t' {
                // Only another tab is as wide as a tab, wherever the terminal puts its stops.
                marker.push('\t');
            } else {
                marker.extend(std::iter::repeat_n(' ', width));
            }
        }
        if to < line.len() {
            shown.push_str(CUT);
        }
        marker.push('^');
        marker.extend(std::iter::repeat_n('~', marked_width.saturating_sub(1)));
        (shown, marker)
    }

    fn boundary(&self, offset: u32) -> usize {
        self.text.floor_char_boundary(offset as usize)
    }

    /// The number of the line that holds `offset`, and where that line starts.
    fn locate(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|at| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1])
    }
}

/// The byte range of `line` to show so that `focus` is in view.
fn window(line: &str, focus: usize) -> (usize, usize) {
    if line.chars().nth(WINDOW).is_none() {
        return (0, line.len());
    }
    let from = line[..focus].char_indices().nth_back(LEAD_IN - 1).map_or(0, |(at, _)| at);
    let to = line[from..].char_indices().nth(WINDOW).map_or(line.len(), |(at, _)| from + at);
    (from, to)
}

fn printable(character: char) -> char {
    if character.is_control() && character != '\t' {
        char::REPLACEMENT_CHARACTER
    } else {
        character
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpt_of(text: &str, part: &str) -> (String, String) {
        let start = text.find(part).unwrap();
        Source::new("t", text).excerpt(Span::new(start, start + part.len()))
    }

    #[test]
    fn positions_count_characters() {
        let source = Source::new("t", "a\né = b\n");
        assert_eq!(source.position(0), (1, 1));
        assert_eq!(source.position(1), (1, 2));
        assert_eq!(source.position(7), (2, 5));
        assert_eq!(source.position(u32::MAX), (3, 1));
    }

    #[test]
    fn the_marker_lines_up() {
        assert_eq!(
            excerpt_of("x\r\nprint(f(1))\r\n", "f(1)"),
            ("print(f(1))".into(), "      ^~~~".into())
        );
        assert_eq!(excerpt_of("\t長 = 長さ", "長さ").1, "\t     ^~~~");
        assert_eq!(excerpt_of("f(a,\n  b)", "f(a,\n  b)"), ("f(a,".into(), "^~~~".into()));
    }

    #[test]
    fn long_lines_are_cut_around_the_span() {
        let (line, marker) = excerpt_of(&format!("{0}here{0}", "1 + ".repeat(9999)), "here");
        assert_eq!(line.len(), WINDOW + 2 * CUT.len());
        assert_eq!(line.find("here"), marker.find("^~~~"));
    }

    #[test]
    fn any_span_has_an_excerpt() {
        for text in ["", "\n", "é\r\n😀\x1b\r"] {
            let source = Source::new("t", text);
            for (start, end) in (0..14).flat_map(|start| (0..14).map(move |end| (start, end))) {
                let (line, marker) = source.excerpt(Span { start, end });
                assert!(marker.contains('^') && !line.contains(char::is_control));
                assert!(text.contains(source.slice(Span { start, end })));
            }
        }
    }
}
