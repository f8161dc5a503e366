//! From the process's arguments to what is wanted. Options end at the script: the rest are its own.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use ksjit::internals::engine;
use ksjit::internals::jit::{Mode, Stage};
use ksjit_runtime::os_name::name_to_text;
use lexopt::Arg::{Long, Short, Value};
use lexopt::{Error, Parser, ValueExt};

const DEFAULT_RUNS: u32 = 3;

pub enum Request {
    Help,
    Version,
    Work(Box<Invocation>),
}

#[derive(Default)]
pub struct Invocation {
    pub task: Task,
    pub engine: engine::Options,
    pub imports: Vec<String>,
    pub verbosity: u32,
    pub stats: Option<Format>,
    pub profile_file: Option<PathBuf>,
    pub timeout: Option<Duration>,
    /// The options that a child process needs to run the script alike, but for the JIT's mode.
    pub inherited: Vec<String>,
    pub script_arguments: Vec<OsString>,
}

#[derive(Clone, Default)]
pub enum Task {
    #[default]
    Repl,
    Run(Origin),
    Check(Vec<PathBuf>),
    Test(Vec<PathBuf>),
    Compare(Origin, Comparison),
}

/// Where a script's source is.
#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    /// `-e`
    Expression(OsString),
    /// `-c`
    Code(OsString),
    StandardInput,
}

#[derive(Clone, Copy)]
pub struct Comparison {
    pub format: Format,
    pub runs: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
}

/// An option that asks for something other than one run of a script.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tool {
    Check,
    Test,
    Compare(Format),
}

pub fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Request, Error> {
    let mut parser = Parser::from_args(arguments);
    let mut invocation = Invocation::default();
    let (mut tools, mut paths, mut runs, mut origin) = (Vec::new(), Vec::new(), None, None);
    while origin.is_none()
        && let Some(argument) = parser.next()?
    {
        match argument {
            Short('h') | Long("help") => return Ok(Request::Help),
            Short('V') | Long("version") => return Ok(Request::Version),
            Short('e') => origin = Some(Origin::Expression(parser.value()?)),
            Short('c') => origin = Some(Origin::Code(parser.value()?)),
            Short('i') => {
                let name = parser.value()?.string()?;
                invocation.inherited.extend(["-i".to_owned(), name.clone()]);
                invocation.imports.push(name);
            }
            Short('v') => {
                invocation.inherited.push("-v".to_owned());
                invocation.verbosity += 1;
            }
            Long("check") => tools.push(Tool::Check),
            Long("test") => tools.push(Tool::Test),
            Long("compare") => tools.push(Tool::Compare(format(&mut parser, "compare")?)),
            Long("runs") => runs = Some(count("runs", &parser.value()?.string()?)?),
            Long(name) => invocation.set(&String::from(name), &mut parser)?,
            Value(path) if matches!(tools[..], [Tool::Check | Tool::Test, ..]) => {
                paths.push(path.into());
            }
            Value(path) if path == "-" => origin = Some(Origin::StandardInput),
            Value(path) => origin = Some(Origin::File(path.into())),
            Short(_) => return Err(argument.unexpected()),
        }
    }
    invocation.script_arguments = parser.raw_args()?.collect();
    let name = origin.as_ref().map_or("-".into(), Origin::first_argument);
    let argv = [&name].into_iter().chain(&invocation.script_arguments);
    invocation.engine.argv = argv.map(|it| name_to_text(it).into_owned()).collect();
    tools.dedup();
    if invocation.engine.jit.profile && tools.iter().any(|tool| *tool != Tool::Test) {
        return Err("--profile cannot be used with --check or --compare".into());
    }
    invocation.task = choose_task(&tools, origin, paths, runs)?;
    Ok(Request::Work(Box::new(invocation)))
}

fn choose_task(
    tools: &[Tool],
    origin: Option<Origin>,
    paths: Vec<PathBuf>,
    runs: Option<u32>,
) -> Result<Task, Error> {
    let is_typed = |origin: &Option<Origin>| {
        matches!(origin, None | Some(Origin::StandardInput)) && std::io::stdin().is_terminal()
    };
    Ok(match *tools {
        [_, _, ..] => return Err("give only one of --check, --test and --compare".into()),
        [Tool::Compare(_)] if is_typed(&origin) => return Err("--compare needs a script".into()),
        [Tool::Compare(format)] => Task::Compare(
            origin.unwrap_or(Origin::StandardInput),
            Comparison { format, runs: runs.unwrap_or(DEFAULT_RUNS) },
        ),
        _ if runs.is_some() => return Err("--runs is an option of --compare".into()),
        [_] if origin.is_some() => return Err("--check and --test take files, not -e or -c".into()),
        [Tool::Check] if paths.is_empty() => return Err("--check needs at least one file".into()),
        [Tool::Check] => Task::Check(paths),
        [Tool::Test] => Task::Test(paths),
        [] if is_typed(&origin) => Task::Repl,
        [] => Task::Run(origin.unwrap_or(Origin::StandardInput)),
    })
}

impl Origin {
    /// How it is written on the command line, and so `os.argv[0]`.
    pub fn first_argument(&self) -> OsString {
        match self {
            Origin::File(path) => path.into(),
            Origin::Expression(_) => "-e".into(),
            Origin::Code(_) => "-c".into(),
            Origin::StandardInput => "-".into(),
        }
    }
}

impl Invocation {
    /// Applies a long option that configures the engine.
    fn set(&mut self, option: &str, parser: &mut Parser) -> Result<(), Error> {
        let jit = &mut self.engine.jit;
        let mut inherited_value = || -> Result<String, Error> {
            let value = parser.value()?.string()?;
            self.inherited.push(format!("--{option}={value}"));
            Ok(value)
        };
        match option {
            "jit" => jit.mode = mode(parser)?,
            "no-jit" => jit.mode = Mode::Off,
            "jit-threshold" => jit.threshold = Some(count(option, &inherited_value()?)?),
            "jit-stats" => self.stats = Some(format(parser, option)?),
            "jit-log" => jit.log = true,
            "jit-dump" => jit.dumps.extend(dumps(&parser.value()?.string()?)?),
            "profile" => {
                jit.profile = true;
                self.profile_file = parser.optional_value().map(PathBuf::from);
            }
            "max-heap" => self.engine.max_heap = Some(size(&inherited_value()?)?),
            "timeout" => self.timeout = Some(seconds(&inherited_value()?)?),
            "stress" => {
                for kind in inherited_value()?.split(',') {
                    match kind {
                        "gc" => self.engine.stress_gc = true,
                        "deopt" => jit.stress_deopt = true,
                        _ => return Err(invalid(option, kind, "gc, deopt or gc,deopt")),
                    }
                }
            }
            _ => return Err(Long(option).unexpected()),
        }
        Ok(())
    }
}

fn invalid(option: &str, value: &str, expected: &str) -> Error {
    format!("invalid value '{value}' for --{option}: expected {expected}").into()
}

fn mode(parser: &mut Parser) -> Result<Mode, Error> {
    match parser.optional_value().map(ValueExt::string).transpose()?.as_deref() {
        None | Some("on") => Ok(Mode::On),
        Some("off") => Ok(Mode::Off),
        Some("eager") => Ok(Mode::Eager),
        Some(other) => Err(invalid("jit", other, "on, off or eager")),
    }
}

fn format(parser: &mut Parser, option: &str) -> Result<Format, Error> {
    match parser.optional_value() {
        None => Ok(Format::Text),
        Some(value) if value == "json" => Ok(Format::Json),
        Some(other) => Err(invalid(option, &other.to_string_lossy(), "json, or no value")),
    }
}

fn count(option: &str, text: &str) -> Result<u32, Error> {
    let count = text.parse().map(NonZeroU32::get);
    count.map_err(|_| invalid(option, text, &format!("a whole number from 1 to {}", u32::MAX)))
}

fn dumps(text: &str) -> Result<Vec<(Stage, Option<String>)>, Error> {
    let dump = |text: &str| {
        let (stage, function) = text.split_once(':').unwrap_or((text, ""));
        let stage = match stage {
            "ir" => Stage::Ir,
            "ssa" => Stage::Ssa,
            "clif" => Stage::Clif,
            "asm" => Stage::Asm,
            _ => return Err(invalid("jit-dump", stage, "ir, ssa, clif or asm")),
        };
        Ok((stage, (!function.is_empty()).then(|| function.to_owned())))
    };
    text.split(',').map(dump).collect()
}

/// A number of bytes, with an optional binary unit: `65536`, `64M`, `1.5GiB`.
fn size(text: &str) -> Result<usize, Error> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes = shift.zip(number.parse::<f64>().ok()).map(|(shift, n)| n * (1u64 << shift) as f64);
    match bytes {
        Some(bytes) if bytes >= (1 << 20) as f64 => Ok(bytes as usize),
        _ => Err(invalid("max-heap", text, "a size of at least 1M, such as 64M or 2G")),
    }
}

fn seconds(text: &str) -> Result<Duration, Error> {
    let duration = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    let positive = duration.filter(|duration| !duration.is_zero());
    positive.ok_or_else(|| invalid("timeout", text, "a positive number of seconds"))
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_binary_units() {
        assert_eq!(size("1048576").ok(), Some(1 << 20));
        assert_eq!(size("64m").ok(), Some(64 << 20));
        assert_eq!(size("1.5GiB").ok(), Some(3 << 29));
        for bad in ["", "M", "64", "-1G", "1Q", "nan", "1e9"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }
}
