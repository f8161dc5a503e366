//! The sampling profiler.
//!
//! | Step | Where | When |
//! |---|---|---|
//! | Walking the stack, into a tree of bare addresses | `sampler` | in a signal handler |
//! | Keeping what those addresses will be looked up in | `journal` | as code is loaded, compiled and left |
//! | From addresses to functions and lines | `resolve` | at the end |
//! | What the runtime was doing for native code | `detour` | at the end |
//! | Why a line is slow | `diagnosis` | at the end |
//!
//! A sample never makes code exit or reach a safepoint, so it changes no decision of the JIT's and
//! favours no instruction.

mod detour;
mod diagnosis;
mod journal;
mod resolve;
mod sampler;

use std::fmt;
use std::time::Duration;

pub(super) use journal::Journal;
pub(super) use sampler::Call;
pub use sampler::Sampler;

use crate::interp::Script;
use crate::ir::Pc;

/// What a thread was doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Activity {
    Native,
    /// In the runtime, for an instruction of native code that has no fast path.
    General,
    /// In a builtin, or in a routine of native code such as the search of a dict.
    Builtin,
    Interpreted,
    Collecting,
    /// Only the part that the script waits for.
    Compiling,
    /// Outside any script function, as when the main script is parsed.
    Other,
}

impl Activity {
    pub const ALL: [Activity; 7] = [
        Activity::Native,
        Activity::General,
        Activity::Builtin,
        Activity::Interpreted,
        Activity::Collecting,
        Activity::Compiling,
        Activity::Other,
    ];
}

/// Processor time, by activity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Times([Duration; Activity::ALL.len()]);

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

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub file: String,
    pub line: usize,
}

impl Location {
    fn of(script: Script, offset: u32) -> Location {
        let source = &script.proto.source;
        Location { file: source.name.clone(), line: source.line(offset) }
    }

    fn of_instruction(script: Script, pc: Pc) -> Location {
        Location::of(script, script.code.ir.code[pc as usize].span.start)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// Where it is defined.
    pub location: Location,
    pub own: Times,
    /// With the functions that it calls.
    pub total: Duration,
}

#[derive(Debug)]
pub struct Line {
    pub location: Location,
    pub text: String,
    pub own: Times,
}

/// A reason that a line is slow.
#[derive(Debug, PartialEq, Eq)]
pub struct Note {
    pub location: Location,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// An index into [`Profile::functions`], and the tier that ran it.
    Function(usize, Activity),
    /// An index into [`Profile::builtins`].
    Builtin(usize),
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
    /// Each name, and the time spent there. That of the functions which it calls back is not in it.
    pub builtins: Vec<(String, Duration)>,
    /// The hottest first.
    pub lines: Vec<Line>,
    /// Those of the hottest lines first.
    pub notes: Vec<Note>,
    /// Outermost frame first. A function that calls itself is there once.
    pub stacks: Vec<(Vec<Frame>, Duration)>,
}
