//! `--compare`: runs a script in fresh processes with the JIT off and on, and reports both.
//!
//! The two sides take turns, so that a machine which speeds up or slows down affects them alike.
//! Every run is checked against the first, in its output, its error output and its exit code.

mod child;
mod difference;
mod replay;
mod summary;

use std::ffi::OsString;
use std::io::{self, Cursor, IsTerminal};
use std::process::Command;

use ksjit::internals::jit::Mode;
use ksjit_platform::stream::Patient;

use self::child::Run;
use self::difference::Difference;
use self::replay::Replay;
use self::summary::Summary;
use super::arguments::{Comparison, Format, Invocation, Origin};
use super::ending::FAILURE;
use super::script::Script;
use super::{Refusal, terminal};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Interpreter,
    Jit,
}

impl Side {
    const BOTH: [Side; 2] = [Side::Interpreter, Side::Jit];

    fn label(self) -> &'static str {
        match self {
            Side::Interpreter => "interpreter",
            Side::Jit => "JIT",
        }
    }
}

pub fn run(invocation: &Invocation, origin: &Origin, settings: Comparison) -> Result<u8, Refusal> {
    let script = Script::read(origin)?;
    // A script from a pipe can be read only once, so each run gets a copy as its standard input.
    let is_piped = matches!(origin, Origin::StandardInput)
        || script.path.as_ref().is_some_and(|path| !path.is_file());
    let (origin, input) = match is_piped {
        true => (&Origin::StandardInput, Replay::new(Cursor::new(script.bytes))),
        false if io::stdin().is_terminal() => (origin, Replay::new(io::empty())),
        false => (origin, Replay::new(Patient(io::stdin()))),
    };
    let measured = input.and_then(|input| measure(invocation, origin, settings.runs, input));
    show_progress("");
    let summary = measured.map_err(|error| {
        Refusal::failure(format!("cannot run the comparison: {}", terminal::reason(&error)))
    })?;
    terminal::print(&match settings.format {
        Format::Text => summary.table(&script.name, terminal::wants_color(&io::stdout())),
        Format::Json => summary.json(&script.name),
    })?;
    if summary.exit_code != 0 {
        terminal::complain(&format!("the script ended with exit code {}", summary.exit_code));
        terminal::print_error(&summary.errors);
    }
    Ok(if summary.difference.is_some() { FAILURE } else { summary.exit_code })
}

fn measure(
    invocation: &Invocation,
    origin: &Origin,
    runs: u32,
    mut input: Replay,
) -> io::Result<Summary> {
    let mut summary = Summary::default();
    let mut first: Option<Run> = None;
    for turn in 1..=runs {
        for side in Side::BOTH {
            show_progress(&format!("run {turn} of {runs}: {}", side.label()));
            let run = child::run(command(invocation, origin, side)?, &mut input)?;
            summary.samples[side as usize].push(run.sample);
            match &first {
                None => {
                    (summary.exit_code, summary.errors) = (run.exit_code, run.error_text()?);
                    first = Some(run);
                }
                Some(first) if summary.difference.is_none() => {
                    summary.difference = Difference::find(first, &run, side)?;
                }
                Some(_) => {}
            }
        }
    }
    Ok(summary)
}

fn command(invocation: &Invocation, origin: &Origin, side: Side) -> io::Result<Command> {
    let mode = match (side, invocation.engine.jit.mode) {
        (Side::Interpreter, _) => "--jit=off",
        (Side::Jit, Mode::Eager) => "--jit=eager",
        (Side::Jit, _) => "--jit=on",
    };
    let script: Vec<OsString> = match origin {
        Origin::Expression(code) | Origin::Code(code) => {
            vec![origin.first_argument(), code.clone()]
        }
        Origin::File(_) | Origin::StandardInput => vec!["--".into(), origin.first_argument()],
    };
    let mut command = Command::new(std::env::current_exe()?);
    command.args([mode, "--jit-stats=json"]).args(&invocation.inherited);
    command.args(script).args(&invocation.script_arguments);
    Ok(command)
}

/// Replaces the last line of progress, if there is a terminal to see it.
fn show_progress(line: &str) {
    if terminal::is_capable(&io::stderr()) {
        terminal::print_error(&format!("\r\x1b[K{line}"));
    }
}
