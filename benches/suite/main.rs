//! Runs the benchmark programs side by side on `ks` and its peers: `cargo bench --bench suite`.
//!
//! Progress goes to standard error and the results, as Markdown, to standard output. The exit code
//! is 1 if any run failed or printed something else than the others did.

mod chart;
mod engine;
mod measure;
mod options;
mod process;
mod programs;
mod report;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use engine::Engine;
use measure::Bench;
use options::Options;

fn main() -> ExitCode {
    // `cargo test --all-targets` runs this program too, and only `cargo bench` passes `--bench`.
    if env::var_os("CARGO").is_some() && !env::args_os().any(|word| word == "--bench") {
        return ExitCode::SUCCESS;
    }
    // SAFETY: this installs no handler. It makes a closed pipe end the program quietly.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
    let options = match Options::from_command_line() {
        Ok(options) => options,
        Err(error) => {
            eprintln!("suite: {error} (see --help)");
            return ExitCode::from(2);
        }
    };
    let scratch =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("suite-{}", std::process::id()));
    let outcome = fs::create_dir_all(&scratch).and_then(|()| run(&options, &scratch));
    _ = fs::remove_dir_all(&scratch);
    outcome.unwrap_or_else(|error| {
        eprintln!("suite: {error}");
        ExitCode::FAILURE
    })
}

fn run(options: &Options, scratch: &Path) -> io::Result<ExitCode> {
    let mut engines = Vec::new();
    for &engine in &options.engines {
        let chosen = options.executable_of(engine);
        let executable = chosen.unwrap_or(engine.usual_executable());
        match engine.locate(executable) {
            Some(installed) => engines.push(installed),
            None if chosen.is_some() || matches!(engine, Engine::Ks | Engine::KsOff) => {
                let (path, name) = (executable.display(), engine.name());
                return Err(io::Error::other(format!("cannot run {path} as {name}")));
            }
            None => eprintln!("{} is missing", engine.name()),
        }
    }

    let bench = Bench { options, engines: &engines, scratch };
    let rows = (0..options.programs.len()).map(|index| bench.measure(index));
    let rows = rows.collect::<io::Result<Vec<_>>>()?;
    report::print(options, &engines, &rows, &bench.start_up());

    let mut code = ExitCode::SUCCESS;
    for row in &rows {
        for series in &row.series {
            if let Some(fault) = &series.fault {
                eprintln!("{} failed on {}: {fault}", row.program.name, series.engine.name());
                code = ExitCode::FAILURE;
            }
        }
    }
    if let Some(path) = &options.chart {
        let svg = chart::draw(&rows)
            .ok_or(io::Error::other("a chart needs node, bun, luajit or pypy3"))?;
        fs::write(path, svg).map_err(|error| {
            io::Error::other(format!("cannot write {}: {error}", path.display()))
        })?;
    }
    Ok(code)
}
