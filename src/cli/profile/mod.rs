//! `--profile`: runs the library's sampler off a timer, and reports what it found.

mod destination;
mod flame;
mod report;
mod timer;

use std::path::Path;

use ksjit::internals::engine::Engine;

use self::destination::Destination;
pub use self::destination::check_destination;
use super::{Refusal, terminal};

pub struct Session {
    /// Made before the script runs, which may take long and may change folder.
    picture: Option<Destination>,
}

impl Session {
    /// `None` unless the engine was made to be profiled. It must never be dropped.
    pub fn start(engine: &Engine, picture: Option<&Path>) -> Result<Option<Session>, Refusal> {
        let Some(sampler) = engine.jit().sampler() else { return Ok(None) };
        let picture = picture.map(Destination::open).transpose()?;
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
        self.picture.map_or(Ok(()), |picture| picture.write(flame::render(&profile, title)))
    }
}

/// Text from the script, without the characters that would steer a terminal or that XML forbids.
fn printable(text: &str) -> String {
    let is_unprintable = |it: char| it.is_control() || matches!(it, '\u{FFFE}' | '\u{FFFF}');
    text.replace('\t', " ").replace(is_unprintable, "\u{FFFD}")
}
