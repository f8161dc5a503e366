//! The differential fuzzer: random programs must do the same in native code as in the interpreter.
//!
//! The tests here are a short run. `examples/differential.rs` makes long ones from the same parts.

mod campaign;
mod generate;
mod grammar;
mod run;
mod shrink;
mod worker;

use std::path::Path;

use crate::suite::support::{DEADLINE, runner};

#[test]
fn tiers_agree() {
    worker::serve_if_worker();
    let mut command = runner();
    command.push(std::env::current_exe().unwrap().display().to_string());
    command.extend(["--exact", "differential::tiers_agree", "--nocapture"].map(str::to_owned));
    let campaign = campaign::Campaign {
        seeds: 0..100,
        jobs: std::thread::available_parallelism().map_or(1, usize::from),
        max_failures: 1,
        patience: DEADLINE,
        worker: command,
        folder: Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential"),
    };
    let summary = campaign.run(|_| {});
    assert!(summary.failures.is_empty() && summary.unusable.is_empty(), "{summary}");
    // Agreement means nothing unless native code ran.
    assert!(summary.active.iter().all(|&count| count >= 25), "{summary}");
}

#[test]
fn a_seed_names_one_program() {
    assert_eq!(generate::program(1), generate::program(1));
    assert_ne!(generate::program(1), generate::program(2));
}

#[test]
fn shrinking_keeps_only_what_fails() {
    let source = "a = 1\nif a {\nb = 2\n} else {\nc = (a + (b * (x // 0)))\nd = 4\n}\nprint(c)\n";
    let small = shrink::shrink(source, |it| it.contains("c = ") && it.contains("// 0"));
    assert_eq!(small, "c = (x // 0)\n");
}
