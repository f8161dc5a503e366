//! Finds the first place where two runs disagree.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek};

use super::Side;
use super::child::Run;

/// How many characters of a line are shown before the difference, and in all.
const LEAD: usize = 30;
const WIDTH: usize = 90;

pub struct Difference {
    /// Whose run differs from the interpreter's first.
    pub side: Side,
    /// `stdout`, `stderr` or `exit code`.
    pub place: &'static str,
    pub line: Option<usize>,
    /// What the first run and the other one have there; `None` past the end of the output.
    pub texts: [Option<String>; 2],
}

impl Difference {
    pub fn find(first: &Run, other: &Run, side: Side) -> io::Result<Option<Difference>> {
        let streams = [
            ("stdout", [&first.output, &other.output]),
            ("stderr", [&first.errors, &other.errors]),
        ];
        for (place, files) in streams {
            if let Some((line, lines)) = first_unequal_lines(files)? {
                let texts = excerpts(&lines);
                return Ok(Some(Difference { side, place, line: Some(line), texts }));
            }
        }
        let texts = [first, other].map(|run| Some(run.exit_code.to_string()));
        Ok((texts[0] != texts[1]).then_some(Difference {
            side,
            place: "exit code",
            line: None,
            texts,
        }))
    }
}

fn first_unequal_lines(files: [&File; 2]) -> io::Result<Option<(usize, [Vec<u8>; 2])>> {
    let mut readers = files.map(BufReader::new);
    readers.iter_mut().try_for_each(Seek::rewind)?;
    let (mut number, mut lines) = (0, [Vec::new(), Vec::new()]);
    loop {
        number += 1;
        for (reader, line) in readers.iter_mut().zip(&mut lines) {
            line.clear();
            reader.read_until(b'\n', line)?;
        }
        if lines[0] != lines[1] {
            return Ok(Some((number, lines)));
        }
        if lines[0].is_empty() {
            return Ok(None);
        }
    }
}

/// The part of each line around the first character that differs.
fn excerpts(lines: &[Vec<u8>; 2]) -> [Option<String>; 2] {
    let texts = lines.each_ref().map(|line| String::from_utf8_lossy(line));
    let shared = texts[0].chars().zip(texts[1].chars()).take_while(|(a, b)| a == b).count();
    let skipped = if shared < WIDTH - LEAD { 0 } else { shared - LEAD };
    texts.map(|text| {
        let mut rest = text.strip_suffix('\n').unwrap_or(&text).chars().skip(skipped);
        let shown: String = rest.by_ref().take(WIDTH).collect();
        let cut = |is_cut: bool| if is_cut { "…" } else { "" };
        let excerpt = format!("{}{shown}{}", cut(skipped > 0), cut(rest.next().is_some()));
        (!text.is_empty()).then_some(excerpt)
    })
}
