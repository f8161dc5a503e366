//! A long run of the differential fuzzer. `docs/testing.md` explains it.

#[path = "../tests/differential/campaign.rs"]
mod campaign;
#[path = "../tests/differential/generate.rs"]
mod generate;
#[path = "../tests/differential/grammar.rs"]
mod grammar;
#[path = "../tests/differential/run.rs"]
mod run;
#[path = "../tests/differential/shrink.rs"]
mod shrink;
#[path = "../tests/differential/worker.rs"]
mod worker;

use std::error::Error;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use lexopt::prelude::*;

const USAGE: &str = "\
Usage: differential [options]
  --programs N   how many programs to try (1000)
  --seed S       the seed of the first; the others count up from it (0)
  --jobs J       how many to run at once (one for each core)
  --failures N   stop after this many (5)
  --show S       print the program of a seed, and run nothing
  --replay FILE  run a saved program in each tier, and print what it writes";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    worker::serve_if_worker();
    let (mut programs, mut seed, mut max_failures) = (1000, 0_u64, 5);
    let mut jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("programs") => programs = parser.value()?.parse()?,
            Long("seed") => seed = parser.value()?.parse()?,
            Long("jobs") => jobs = parser.value()?.parse()?,
            Long("failures") => max_failures = parser.value()?.parse()?,
            Long("show") => {
                print!("{}", generate::program(parser.value()?.parse()?));
                return Ok(ExitCode::SUCCESS);
            }
            Long("replay") => {
                let source = std::fs::read_to_string(parser.value()?)?;
                for tier in run::Tier::ALL {
                    println!("== {tier:?}");
                    let run::Run { output, report, .. } = run::execute(&source, tier);
                    print!("{output}{report}");
                }
                return Ok(ExitCode::SUCCESS);
            }
            _ => {
                eprintln!("{USAGE}");
                return Ok(ExitCode::from(2));
            }
        }
    }
    let campaign = campaign::Campaign {
        seeds: seed..seed.saturating_add(programs),
        jobs,
        max_failures,
        patience: Duration::from_secs(10),
        worker: vec![std::env::current_exe()?.display().to_string()],
        folder: "target/differential".into(),
    };
    let started = Instant::now();
    let summary = campaign.run(|summary| {
        if summary.programs % 250 == 0 {
            eprintln!("{:.0?}: {summary}", started.elapsed());
        }
    });
    println!("{summary}");
    Ok(if summary.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
