//! `os.glob`: matches a pattern against the file system, one part at a time.
//!
//! A part without wildcards is kept as it is written, and a part with them is matched against a
//! listing, which never holds `.` or `..`. The search has its own stack, so depth is no risk.

use std::ffi::OsStr;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use glob::{Pattern, PatternError};
use ksjit_builtins::io::{expect_path, path_error};
use ksjit_platform::name::{as_bytes, from_bytes, is_separator};
use ksjit_runtime::{Builtin, Res, Value, Vm, fail};

use super::files::{Listing, sort_names};
use super::new_strs;

pub static FUNCTIONS: &[Builtin] =
    &[Builtin::new("os.glob(pattern)", "The sorted paths that match a shell pattern.", glob)];

/// Where [`characters`] puts the bytes that are not UTF-8: the end of the last private use area.
const STRAY_BYTES: u32 = 0x10FF00;

enum Part {
    Literal(PathBuf),
    Wildcard(Pattern),
    /// `**`
    Directories,
}

fn parse(pattern: &[u8]) -> Result<Vec<Part>, PatternError> {
    let mut parts = Vec::new();
    for part in pattern.split(is_separator).filter(|part| !part.is_empty()) {
        let name = from_bytes(part.to_vec());
        if !part.iter().any(|byte| b"*?[".contains(byte)) {
            parts.push(Part::Literal(name.into()));
        } else if part != b"**" {
            parts.push(Part::Wildcard(Pattern::new(&characters(&name))?));
        } else if !matches!(parts.last(), Some(Part::Directories)) {
            parts.push(Part::Directories);
        }
    }
    Ok(parts)
}

/// A name with one character for each byte that is not UTF-8, so that `?` matches such a byte.
fn characters(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in as_bytes(name).utf8_chunks() {
        text += chunk.valid();
        let strays = chunk.invalid().iter().map(|&byte| STRAY_BYTES + u32::from(byte));
        text.extend(strays.filter_map(char::from_u32));
    }
    text
}

/// A path that matches the first `matched` parts.
struct Candidate {
    path: PathBuf,
    matched: usize,
    /// The real paths of the directories that `**` left by a link on its way here.
    departures: Vec<PathBuf>,
}

struct Search {
    parts: Vec<Part>,
    /// Whether the pattern ends in `/`.
    wants_directories: bool,
    pending: Vec<Candidate>,
    found: Vec<PathBuf>,
}

impl Search {
    fn advance(&mut self, vm: &mut Vm, candidate: Candidate) -> Res<()> {
        let Candidate { path, matched, departures } = candidate;
        let Some(part) = self.parts.get(matched) else {
            if !self.wants_directories || path.is_dir() {
                self.found.push(path);
            }
            return Ok(());
        };
        let is_last = matched + 1 == self.parts.len();
        let next = |path| Candidate { path, matched: matched + 1, departures: Vec::new() };
        match part {
            Part::Literal(name) => {
                let path = path.join(name);
                let fits =
                    if is_last { fs::symlink_metadata(&path).is_ok() } else { path.is_dir() };
                self.pending.extend(fits.then(|| next(path)));
            }
            Part::Wildcard(pattern) => {
                let Listing { directories, files } = list(vm, &path)?;
                let names = directories.iter().chain(files.iter().filter(|_| is_last));
                let names = names
                    .filter(|name| !is_hidden(name) || is_hidden(pattern.as_str().as_ref()))
                    .filter(|name| pattern.matches(&characters(name)));
                self.pending.extend(names.map(|name| next(path.join(name))));
            }
            Part::Directories => {
                let names = list(vm, &path)?.directories;
                for name in names.iter().filter(|name| !is_hidden(name)) {
                    let inner = path.join(name);
                    let Some(departures) = enter(&path, &inner, &departures) else { continue };
                    self.pending.extend(is_last.then(|| next(inner.clone())));
                    self.pending.push(Candidate { path: inner, matched, departures });
                }
                self.pending.extend((!is_last).then(|| next(path)));
            }
        }
        Ok(())
    }
}

/// The departures on the way to `inner`, or `None` if it is a link that leads back to one of them,
/// or to a directory above one, from where the search would come round to the same link.
fn enter(outer: &Path, inner: &Path, departures: &[PathBuf]) -> Option<Vec<PathBuf>> {
    let mut departures = departures.to_vec();
    if inner.is_symlink() {
        departures.push(or_here(outer).canonicalize().ok()?);
        let target = inner.canonicalize().ok()?;
        if departures.iter().any(|departure| departure.starts_with(&target)) {
            return None;
        }
    }
    Some(departures)
}

fn is_hidden(name: &OsStr) -> bool {
    as_bytes(name).starts_with(b".")
}

fn or_here(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}

/// As in a shell, a directory that has gone or may not be read holds no matches.
fn list(vm: &mut Vm, path: &Path) -> Res<Listing> {
    Listing::of(vm, or_here(path))?.or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::PermissionDenied => {
            Ok(Listing::default())
        }
        _ => Err(path_error(vm, &error, "list", or_here(path))),
    })
}

fn glob(vm: &mut Vm, args: &[Value]) -> Res {
    let pattern = expect_path(vm, "pattern", args[0])?;
    let bytes = as_bytes(pattern.as_os_str());
    let parts = parse(bytes).or_else(|error| {
        fail!(vm, ValError, "Invalid pattern '{}': {}", pattern.display(), error.msg)
    })?;
    let wants_directories = bytes.last().is_some_and(is_separator);
    let mut search = Search { parts, wants_directories, pending: Vec::new(), found: Vec::new() };
    if !bytes.is_empty() {
        let path = if pattern.has_root() { "/" } else { "" }.into();
        search.pending.push(Candidate { path, matched: 0, departures: Vec::new() });
    }
    while let Some(candidate) = search.pending.pop() {
        vm.poll()?;
        search.advance(vm, candidate)?;
    }
    sort_names(&mut search.found);
    // Two `**` in a pattern can share the parts of one path between them in several ways.
    search.found.dedup_by(|a, b| a.as_os_str() == b.as_os_str());
    new_strs(vm, &search.found)
}
