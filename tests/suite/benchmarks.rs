//! Holds each benchmark program, at its small size, to the output on which its twins agree.

use std::fs;

use super::scripts::TIERS;
use super::support::Sandbox;

#[path = "../../benches/suite/programs.rs"]
#[expect(dead_code, reason = "the runner uses the rest")]
pub mod programs;

use programs::{PROGRAMS, write_words};

#[test]
fn each_prints_what_its_twins_do_in_every_tier() {
    let mut failures = Vec::new();
    for program in PROGRAMS {
        let (script, size) = (program.source("ks").unwrap(), program.small.to_string());
        let expected = fs::read_to_string(program.expected()).unwrap();
        let mut input = Vec::new();
        if program.reads_input() {
            write_words(program.small, &mut input).unwrap();
        }
        for tier in TIERS {
            let args = [tier, &[script.to_str().unwrap(), &size]].concat();
            let outcome = Sandbox::new().run_with_input(&args, str::from_utf8(&input).unwrap());
            if (outcome.code, &outcome.stdout, &*outcome.stderr) != (Some(0), &expected, "") {
                failures
                    .push(format!("ks {}\nexpected {expected:?}\n{outcome:#?}", args.join(" ")));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn the_table_lists_every_program() {
    let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/programs")).unwrap();
    for folder in folders.map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        let name = folder.file_name();
        assert!(PROGRAMS.iter().any(|program| name == program.name), "{name:?} has no row");
    }
}

#[test]
fn every_twin_defaults_to_the_size_in_the_table() {
    for program in PROGRAMS.iter().filter(|program| !program.reads_input()) {
        let size = program.full.to_string();
        for path in ["ks", "js", "lua", "py", "c"].iter().filter_map(|it| program.source(it)) {
            let text = fs::read_to_string(&path).unwrap();
            let line = text.lines().rfind(|line| line.contains("argv[") || line.contains("arg["));
            let default = line.and_then(|it| it.trim_end_matches([')', ';']).rsplit(' ').next());
            assert_eq!(default, Some(&*size), "{}", path.display());
        }
    }
}
