//! The sampling profiler.
//!
//! | Step | Where | When |
//! |---|---|---|
//! | Walking the stack, into a tree of bare addresses | `sampler` | in a signal handler |
//! | Keeping what those addresses will be looked up in | `journal` | as code is loaded, compiled and left |
//! | From addresses to functions and lines | `resolve` | at the end |
//! | Why a line is slow | `diagnosis` | at the end |
//!
//! A sample never makes code exit or reach a safepoint, so it changes no decision of the JIT's and
//! favours no instruction.

mod diagnosis;
mod journal;
mod resolve;
mod sampler;

use std::time::Duration;

pub(super) use journal::Journal;
pub(super) use sampler::Call;
pub use sampler::Sampler;

/// What a thread was doing. Builtins and the runtime count toward the tier that called them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Activity {
    Native,
    Interpreted,
    Collecting,
    /// Only the part that the script waits for.
    Compiling,
    /// Outside any script function, as when the main script is parsed.
    Other,
}

/// Processor time, by activity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Times([Duration; 5]);

impl Times {
    pub fn of(&self, activity: Activity) -> Duration {
        self.0[activity as usize]
    }

    pub fn all(&self) -> Duration {
        self.0.iter().sum()
    }

    fn add(&mut self, activity: Activity, time: Duration) {
        self.0[activity as usize] += time;
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// Where it is defined, such as `nbody.ks:12`.
    pub location: String,
    pub own: Times,
    /// With the functions that it calls.
    pub total: Duration,
}

#[derive(Debug)]
pub struct Line {
    pub location: String,
    pub text: String,
    pub own: Times,
}

/// A reason that a line is slow.
#[derive(Debug, PartialEq, Eq)]
pub struct Note {
    pub location: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// An index into [`Profile::functions`], and the tier that ran it.
    Function(usize, Activity),
    /// Work that belongs to no function.
    Runtime(Activity),
    /// The outer frames of a stack that was too deep to record.
    Omitted,
}

#[derive(Debug, Default)]
pub struct Profile {
    pub samples: u64,
    pub times: Times,
    pub functions: Vec<Function>,
    /// The hottest first.
    pub lines: Vec<Line>,
    /// Those of the hottest lines first.
    pub notes: Vec<Note>,
    /// Outermost frame first. A function that calls itself is there once.
    pub stacks: Vec<(Vec<Frame>, Duration)>,
}
