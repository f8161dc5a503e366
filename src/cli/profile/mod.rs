//! `--profile`: runs the library's sampler off a timer, and reports what it found.

mod destination;
mod flame;
mod json;
mod report;

use std::path::Path;

use ksjit::internals::engine::Engine;
use ksjit_platform::profiling;

use self::destination::Destination;
pub use self::destination::check_destination;
use super::{Refusal, terminal};

pub struct Session {
    /// Made before the script runs, which may take long and may change folder.
    file: Option<Destination>,
}

impl Session {
    /// `None` unless the engine was made to be profiled.
    pub fn start(engine: &mut Engine, path: Option<&Path>) -> Result<Option<Session>, Refusal> {
        let Some(sampler) = engine.jit().sampler() else { return Ok(None) };
        let file = path.map(Destination::open).transpose()?;
        engine.enter(|vm| sampler.start(vm)).map_err(|error| {
            Refusal::failure(format!("cannot profile: {}", terminal::reason(&error)))
        })?;
        Ok(Some(Session { file }))
    }

    pub fn finish(self, engine: &mut Engine, title: &str) -> Result<(), Refusal> {
        profiling::stop_ticks();
        let jit = engine.jit();
        let profile = engine.enter(|vm| jit.finish_profile(vm));
        terminal::print_error(&report::render(&profile, terminal::wants_color(&std::io::stderr())));
        let Some(file) = self.file else { return Ok(()) };
        let text = if file.is_json() {
            Ok(json::render(&profile))
        } else {
            flame::render(&profile, title)
        };
        file.write(text)
    }
}

/// Text from the script, without the characters that would steer a terminal or that XML forbids.
fn printable(text: &str) -> String {
    let is_unprintable = |it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}');
    text.replace('\t', " ").replace(is_unprintable, "\u{FFFD}")
}
