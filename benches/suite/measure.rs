//! Runs a program on every engine and judges the outputs.
//!
//! The engines take turns, one run each, so that a busy spell of the machine slows them all alike.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal};
use std::path::Path;

use crate::engine::{Engine, Installed};
use crate::options::Options;
use crate::process::{self, Sample};
use crate::programs::{self, Program};

/// The runs of one program on one engine.
pub struct Series {
    pub engine: Engine,
    /// Why the runs do not count.
    pub fault: Option<String>,
    command: Vec<OsString>,
    samples: Vec<Sample>,
}

impl Series {
    /// A long run varies little for its length, and repeating it would take most of the suite's time.
    fn is_slow(&self, options: &Options) -> bool {
        let is_long = |sample: &Sample| sample.seconds > options.stretched(5.0);
        self.engine.is_interpreter() || self.samples.iter().any(is_long)
    }
}

pub struct Row {
    pub program: &'static Program,
    pub size: u64,
    pub series: Vec<Series>,
}

impl Row {
    pub fn on(&self, engine: Engine) -> Option<&Series> {
        self.series.iter().find(|series| series.engine == engine)
    }

    /// The median of a figure, if the engine ran the program and printed the right thing.
    pub fn median(&self, engine: Engine, figure: impl Fn(&Sample) -> Option<f64>) -> Option<f64> {
        let series = self.on(engine).filter(|series| series.fault.is_none())?;
        median(series.samples.iter().filter_map(figure).collect())
    }

    pub fn seconds(&self, engine: Engine) -> Option<f64> {
        self.median(engine, |sample| Some(sample.seconds))
    }

    pub fn peak_bytes(&self, engine: Engine) -> Option<f64> {
        self.median(engine, |sample| Some(sample.peak_bytes))
    }

    /// The time of `engine` over the least time among `others`.
    pub fn ratio(&self, engine: Engine, others: &[Engine]) -> Option<f64> {
        let best = others.iter().filter_map(|&other| self.seconds(other)).reduce(f64::min)?;
        Some(self.seconds(engine)? / best)
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some(upper.midpoint(values[(values.len() - 1) / 2]))
}

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

pub struct Bench<'a> {
    pub options: &'a Options,
    pub engines: &'a [Installed],
    pub scratch: &'a Path,
}

impl Bench<'_> {
    /// Measures the program at `index` among those chosen.
    pub fn measure(&self, index: usize) -> io::Result<Row> {
        let Bench { options, engines, scratch } = *self;
        let program = options.programs[index];
        let size = options.size_of(program);
        let input = program.reads_input().then(|| scratch.join("stdin"));
        if let Some(path) = &input {
            programs::write_words(size, &mut BufWriter::new(File::create(path)?))?;
        }

        let mut all = Vec::new();
        for installed in engines {
            let Some(mut command) = installed.command(program, scratch)? else { continue };
            command.extend(input.is_none().then(|| size.to_string().into()));
            all.push(Series { engine: installed.engine, fault: None, command, samples: vec![] });
        }

        let heading = format!("[{}/{}] {}", index + 1, options.programs.len(), program.name);
        for run in 1..=options.runs {
            let is_due = |it: &&mut Series| {
                it.fault.is_none() && (run <= options.slow_runs || !it.is_slow(options))
            };
            for series in all.iter_mut().filter(is_due) {
                show_status(&format!("{heading}: {}, run {run}", series.engine.name()));
                match process::run(&series.command, input.as_deref(), scratch, options.limit()) {
                    Ok(sample) => series.samples.push(sample),
                    Err(error) => series.fault = Some(error.to_string()),
                }
            }
        }
        let expected =
            options.small.then(|| process::hash_file(&program.expected())).transpose()?;
        check_outputs(&mut all, expected);

        let row = Row { program, size, series: all };
        let outcomes = row.series.iter().map(|series| match row.seconds(series.engine) {
            Some(seconds) => format!("{} {seconds:.3}", series.engine.name()),
            None => format!("{} FAILED", series.engine.name()),
        });
        show_status("");
        eprintln!("{heading}: {}", outcomes.collect::<Vec<_>>().join(", "));
        Ok(row)
    }

    /// The median seconds that each engine takes to start and stop.
    pub fn start_up(&self) -> Vec<(Engine, f64)> {
        let time = |installed: &Installed| {
            let command = installed.idle_command()?;
            let run = |_| process::run(&command, None, self.scratch, self.options.limit()).ok();
            let samples = (0..3 * self.options.runs).filter_map(run);
            Some((installed.engine, median(samples.map(|sample| sample.seconds).collect())?))
        };
        self.engines.iter().filter_map(time).collect()
    }
}

/// Faults each series with a run that did not print the expected output or, with none given, the
/// output of most engines. A tie goes against `ks`, which is first.
fn check_outputs(all: &mut [Series], expected: Option<u64>) {
    let outputs: Vec<u64> =
        all.iter().filter_map(|it| Some(it.samples.first()?.output_hash)).collect();
    let votes = |output: &u64| outputs.iter().filter(|&other| other == output).count();
    let right = expected.or_else(|| outputs.iter().copied().max_by_key(votes));
    let standard = if expected.is_some() { "expected.txt" } else { "that of other runs" };
    for series in all {
        if series.samples.iter().any(|sample| Some(sample.output_hash) != right) {
            series.fault.get_or_insert(format!("its output differs from {standard}"));
        }
    }
}

/// Rewrites the last line of a terminal. A log gets only the line for each finished program.
fn show_status(text: &str) {
    if io::stderr().is_terminal() {
        eprint!("\r\x1b[K{text}");
    }
}
