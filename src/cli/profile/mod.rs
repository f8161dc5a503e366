//! `--profile`: runs the library's sampler off a timer, and reports what it found.

mod flame;
mod report;
mod timer;

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use ksjit::internals::engine::Engine;

use super::{Refusal, terminal};

pub struct Session {
    /// Made before the script runs, which may take long and may change folder.
    picture: Option<(PathBuf, File)>,
}

impl Session {
    /// `None` unless the engine was made to be profiled. It must never be dropped.
    pub fn start(engine: &Engine, picture: Option<&Path>) -> Result<Option<Session>, Refusal> {
        let Some(sampler) = engine.jit().sampler() else { return Ok(None) };
        let create = |path: &Path| match File::create(path) {
            Ok(file) => Ok((path.to_owned(), file)),
            Err(error) => Err(Refusal::usage(unwritable(path, &error))),
        };
        let picture = picture.map(create).transpose()?;
        timer::start(sampler).map_err(|error| {
            Refusal::failure(format!("cannot profile: {}", terminal::reason(&error)))
        })?;
        Ok(Some(Session { picture }))
    }

    pub fn finish(self, engine: &mut Engine, title: &str) -> Result<(), Refusal> {
        timer::stop();
        let jit = engine.jit();
        let profile = engine.enter(|vm| jit.finish_profile(vm));
        terminal::print_error(&report::render(&profile, terminal::wants_color(&std::io::stderr())));
        let Some((path, mut file)) = self.picture else { return Ok(()) };
        flame::render(&profile, title)
            .and_then(|svg| file.write_all(svg.as_bytes()))
            .map_err(|error| Refusal::failure(unwritable(&path, &error)))
    }
}

fn unwritable(path: &Path, error: &std::io::Error) -> String {
    format!("cannot write '{}': {}", path.display(), terminal::reason(error))
}

/// Text from the script, without the characters that would steer a terminal or that XML forbids.
fn printable(text: &str) -> String {
    let is_unprintable = |it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}');
    text.replace('\t', " ").replace(is_unprintable, "\u{FFFD}")
}
