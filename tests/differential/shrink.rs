//! Makes a failing program small, by trying edits and keeping those after which it still fails.
//!
//! The edits know only lines, indentation and brackets. Many break the program, but a broken
//! program fails alike in every tier, so those are not kept.

use std::ops::Range;

use super::generate::indent;

pub fn shrink(source: &str, mut still_fails: impl FnMut(&str) -> bool) -> String {
    let mut best = indent(source);
    loop {
        let before = best.len();
        for edits in [line_edits, bracket_edits] {
            // From the end, since later lines use what earlier ones define.
            for at in (0..best.lines().count()).rev() {
                while let Some(smaller) = edits(&best, at).into_iter().find(|it| still_fails(it)) {
                    best = smaller;
                }
            }
        }
        if best.len() == before {
            return best;
        }
    }
}

/// The source without the statement at line `at`, or with one of that statement's blocks instead.
fn line_edits(source: &str, at: usize) -> Vec<String> {
    let lines: Vec<_> = source.lines().collect();
    let Some(line) = lines.get(at).filter(|line| !line.trim().starts_with('}')) else {
        return Vec::new();
    };
    let replace = |end: usize, kept: &[&str]| {
        indent(&[&lines[..at], kept, &lines[end + 1..]].concat().join("\n"))
    };
    if !line.ends_with('{') {
        let guarded = line.split_once(", ").filter(|_| line.trim().starts_with("if "));
        let unguarded = guarded.map(|(_, statement)| replace(at, &[statement]));
        return [replace(at, &[])].into_iter().chain(unguarded).collect();
    }
    let margin = |line: &str| line.len() - line.trim_start().len();
    let mut borders = vec![at];
    for next in (at + 1..lines.len()).filter(|&next| margin(lines[next]) == margin(line)) {
        borders.push(next);
        if !lines[next].ends_with('{') {
            break;
        }
    }
    let end = borders[borders.len() - 1];
    let blocks = borders.windows(2).map(|pair| replace(end, &lines[pair[0] + 1..pair[1]]));
    [replace(end, &[])].into_iter().chain(blocks).collect()
}

/// The source with something in brackets on line `at` made simpler.
fn bracket_edits(source: &str, at: usize) -> Vec<String> {
    let start: usize = source.split_inclusive('\n').take(at).map(str::len).sum();
    let line = source[start..].lines().next().unwrap_or_default();
    let mut edits = Vec::new();
    for (whole, inside) in groups(line) {
        let parts = split_outside_brackets(&line[inside.clone()]);
        let operands = parts.iter().map(|part| part.trim_end_matches(','));
        let operands = operands.filter(|part| part.contains(char::is_alphanumeric));
        let mut changes: Vec<_> = operands.chain(["1"]).map(|it| (&whole, it.to_owned())).collect();
        for (index, _) in parts.iter().enumerate().filter(|(_, part)| part.ends_with(',')) {
            changes.push((&inside, [&parts[..index], &parts[index + 1..]].concat().join(" ")));
        }
        for (range, text) in changes.into_iter().filter(|(range, text)| text.len() < range.len()) {
            let (before, after) = (&source[..start + range.start], &source[start + range.end..]);
            edits.push(format!("{before}{text}{after}"));
        }
    }
    edits
}

/// For each pair of brackets, outermost first: its span with any name before it, and its inside.
fn groups(line: &str) -> Vec<(Range<usize>, Range<usize>)> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (at, character) in line.char_indices() {
        if "([".contains(character) {
            open.push(at);
        } else if ")]".contains(character)
            && let Some(start) = open.pop()
        {
            let before =
                line[..start].trim_end_matches(|it: char| it.is_alphanumeric() || it == '.');
            groups.push((before.len()..at + 1, start + 1..at));
        }
    }
    groups.reverse();
    groups
}

fn split_outside_brackets(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let parts = text.split(|it| {
        depth += i32::from("([{".contains(it)) - i32::from(")]}".contains(it));
        it == ' ' && depth == 0
    });
    parts.collect()
}
