//! The runner's command line.

use std::path::{Path, PathBuf};

use lexopt::Arg::{Long, Short, Value};
use lexopt::{Error, Parser, ValueExt};

use crate::engine::Engine;
use crate::programs::{PROGRAMS, Program};

const USAGE: &str = "\
Usage: cargo bench --bench suite -- [NAME...] [OPTION...]

A NAME is a program, or a group: core, objects, loops, features, streams, runtime, idioms.
With none, all run.

  --runs N        Runs of each program on each engine (5)
  --slow-runs N   The most runs on ks-off and python3, and of anything that takes over 5 s (1)
  --only LIST     Engines, from ks,ks-off,node,bun,luajit,pypy3,python3,c
  --with E=PATH   The executable of engine E, in place of the one on PATH; may be repeated
  --scale X       Do about X times the work in each program (1). Above 1, it also
                  multiplies the 5 s of --slow-runs and the 600 of --limit
  --small         Run at the small sizes, and compare with each expected.txt
  --limit SECONDS Stop a run that has used this much processor time (600)
  --ks PATH       The ks to measure, in place of the one just built
  --chart FILE    Also draw the results as SVG";

pub struct Options {
    pub programs: Vec<&'static Program>,
    pub engines: Vec<Engine>,
    pub runs: usize,
    pub slow_runs: usize,
    pub scale: f64,
    pub small: bool,
    pub chart: Option<PathBuf>,
    limit: Option<u64>,
    executables: Vec<(Engine, PathBuf)>,
}

impl Options {
    pub fn from_command_line() -> Result<Options, Error> {
        let mut options = Options {
            programs: Vec::new(),
            engines: Engine::ALL.to_vec(),
            runs: 5,
            slow_runs: 1,
            scale: 1.0,
            small: false,
            chart: None,
            limit: None,
            executables: Vec::new(),
        };
        let mut names = Vec::new();
        let mut parser = Parser::from_env();
        while let Some(argument) = parser.next()? {
            match argument {
                Value(name) => names.push(name.string()?),
                Long("runs") => options.runs = parser.value()?.parse()?,
                Long("slow-runs") => options.slow_runs = parser.value()?.parse()?,
                Long("only") => options.engines = engines(&parser.value()?.string()?)?,
                Long("scale") => options.scale = parser.value()?.parse()?,
                Long("small") => options.small = true,
                Long("limit") => options.limit = Some(parser.value()?.parse()?),
                Long("ks") => options.executables.push((Engine::Ks, parser.value()?.into())),
                Long("with") => options.executables.push(executable(&parser.value()?.string()?)?),
                Long("chart") => options.chart = Some(parser.value()?.into()),
                Long("bench") => {}
                Short('h') | Long("help") => {
                    println!("{USAGE}");
                    std::process::exit(0);
                }
                _ => return Err(argument.unexpected()),
            }
        }
        if options.runs == 0 || options.slow_runs == 0 || options.limit == Some(0) {
            return Err("--runs, --slow-runs and --limit must be at least 1".into());
        }
        if !(options.scale.is_finite() && options.scale > 0.0) {
            return Err("--scale must be a positive number".into());
        }
        options.slow_runs = options.slow_runs.min(options.runs);
        options.programs = programs(&names)?;
        Ok(options)
    }

    pub fn size_of(&self, program: &Program) -> u64 {
        if self.small { program.small } else { program.scaled(self.scale) }
    }

    /// The one that the command line names, if any. `ks-off` follows `ks` unless it has its own.
    pub fn executable_of(&self, engine: Engine) -> Option<&Path> {
        match self.executables.iter().rfind(|(named, _)| *named == engine) {
            Some((_, path)) => Some(path),
            None if engine == Engine::KsOff => self.executable_of(Engine::Ks),
            None => None,
        }
    }

    /// A bound on the time of a run at the full size, made to suit a greater scale.
    pub fn stretched(&self, seconds: f64) -> f64 {
        seconds * self.scale.max(1.0)
    }

    /// The seconds of processor time after which a run is stopped.
    pub fn limit(&self) -> u64 {
        self.limit.unwrap_or(self.stretched(600.0) as u64)
    }
}

fn programs(names: &[String]) -> Result<Vec<&'static Program>, String> {
    let selects = |name: &str, it: &Program| name == it.name || name == it.group.name();
    if let Some(name) = names.iter().find(|name| !PROGRAMS.iter().any(|it| selects(name, it))) {
        let known: Vec<_> = PROGRAMS.iter().map(|it| it.name).collect();
        return Err(format!("no program or group '{name}'; the programs are {}", known.join(", ")));
    }
    let wanted = |it: &&Program| names.is_empty() || names.iter().any(|name| selects(name, it));
    Ok(PROGRAMS.iter().filter(wanted).collect())
}

fn engine(name: &str) -> Result<Engine, String> {
    Engine::ALL.into_iter().find(|it| it.name() == name).ok_or_else(|| {
        format!("no engine '{name}'; the engines are {}", Engine::ALL.map(Engine::name).join(", "))
    })
}

fn engines(list: &str) -> Result<Vec<Engine>, String> {
    let chosen = list.split(',').map(engine).collect::<Result<Vec<_>, _>>()?;
    Ok(Engine::ALL.into_iter().filter(|it| chosen.contains(it)).collect())
}

fn executable(setting: &str) -> Result<(Engine, PathBuf), String> {
    match setting.split_once('=') {
        Some((name, path)) if !path.is_empty() => Ok((engine(name)?, path.into())),
        _ => Err(format!("--with takes ENGINE=PATH, not '{setting}'")),
    }
}
