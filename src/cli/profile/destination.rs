//! The file of `--profile=FILE`. One `=` too many makes that the script, so the profile replaces
//! only an earlier profile.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use ksjit_platform::file::{Kind, Status};
use ksjit_platform::stream::{self, Patient};

use super::{flame, json};
use crate::cli::{Refusal, terminal};

/// The legend comes after the title, which is as long as the command line.
const HEAD_BYTES: u64 = 16 << 20;
/// As many as the system follows.
const MAX_LINKS: usize = 40;

/// Refuses a path where the profile would take the place of something else.
pub fn check_destination(path: &Path) -> Result<(), Refusal> {
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let mut names = std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS);
    let is_script =
        |name: PathBuf| name.as_os_str().as_encoded_bytes().to_ascii_lowercase().ends_with(b".ks");
    let objection = if names.any(is_script) {
        "that is the name of a script. To profile a script, put a space after --profile"
    } else if holds_other_data(path).map_err(|error| Refusal::usage(unwritable(path, &error)))? {
        "it exists, and is not a profile. Remove it, or choose another name"
    } else {
        return Ok(());
    };
    Err(Refusal::usage(format!("will not write a profile to '{}': {objection}", path.display())))
}

fn holds_other_data(path: &Path) -> io::Result<bool> {
    let Ok(status) = Status::of_path(path) else { return Ok(false) };
    if status.kind != Kind::Regular {
        return Ok(status.kind == Kind::Disk);
    }
    if status.size == 0 || standard_stream(&status).is_some() {
        return Ok(false);
    }
    let mut head = Vec::new();
    File::open(path)?.take(HEAD_BYTES).read_to_end(&mut head)?;
    let head = String::from_utf8_lossy(&head);
    Ok(!flame::is_picture(&head) && !json::is_profile(&head))
}

/// Standard output or error, if it leads to this file. To open `/dev/stdout` anew would be to write
/// over what the script printed.
fn standard_stream(file: &Status) -> Option<File> {
    let is_same = |copy: &File| Status::of_file(copy).is_ok_and(|it| it.is_same_file(file));
    [1, 2].into_iter().flat_map(stream::inherited).find(is_same)
}

pub struct Destination {
    path: PathBuf,
    file: File,
    /// Whether the profile replaces what is there, as opposed to following it.
    replaces: bool,
}

impl Destination {
    /// An earlier profile stays as it is until there is a new one.
    pub fn open(path: &Path) -> Result<Destination, Refusal> {
        if let Some(file) = Status::of_path(path).ok().as_ref().and_then(standard_stream) {
            return Ok(Destination { path: path.to_owned(), file, replaces: false });
        }
        match OpenOptions::new().write(true).create(true).truncate(false).open(path) {
            Ok(file) => Ok(Destination { path: path.to_owned(), file, replaces: path.is_file() }),
            Err(error) => Err(Refusal::usage(unwritable(path, &error))),
        }
    }

    pub fn is_json(&self) -> bool {
        self.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"))
    }

    pub fn write(self, profile: io::Result<String>) -> Result<(), Refusal> {
        let written = profile.and_then(|profile| {
            if self.replaces {
                self.file.set_len(0)?;
            }
            Patient(&self.file).write_all(profile.as_bytes())
        });
        written.map_err(|error| Refusal::failure(unwritable(&self.path, &error)))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> String {
    format!("cannot write '{}': {}", path.display(), terminal::reason(error))
}
