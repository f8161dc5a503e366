//! `--compare`. It starts `ks` itself, so these tests do nothing under a runner such as an emulator.

use std::process::Stdio;

use serde_json::{Value, json};

use super::support::{Outcome, Running, Sandbox, ks, runner};

/// Prints how many times it has run in this folder.
const COUNTER: &str =
    "f = open('n', 'a'); f.write('x'); f.close(); print('same'); print(len(open('n').read()))";

fn report(outcome: &Outcome) -> Value {
    serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:#?}"))
}

#[test]
fn json_is_one_object_with_every_figure() {
    if runner().is_empty() {
        let outcome = ks(&["--compare=json", "--runs=2", "-e", "print('hidden')"]);
        let report = report(&outcome);
        assert_eq!((outcome.code, &report["same_output"]), (Some(0), &json!(true)));
        assert!(report["speedup"].as_f64().unwrap() > 0.0);
        for side in [&report["interpreter"], &report["jit"]] {
            assert_eq!(side["times_ms"].as_array().unwrap().len(), 2);
            assert!(side["min_ms"].as_f64() <= side["median_ms"].as_f64());
            assert!(side["peak_memory_bytes"].as_u64().unwrap() > 1 << 20);
        }
    }
}

#[test]
fn differing_output_is_shown_with_the_timings() {
    if runner().is_empty() {
        let outcome = ks(&["--compare", "--runs=1", "-c", COUNTER]);
        assert_eq!(outcome.code, Some(1));
        for part in ["Speedup: ", "line 2 of stdout\n  interpreter  1\n  JIT          2\n"] {
            assert!(outcome.stdout.contains(part), "{outcome:#?}");
        }
        let report = report(&ks(&["--compare=json", "-c", COUNTER]));
        assert_eq!(report["same_output"], false);
        assert_eq!(report["first_difference"]["line"], 2);
    }
}

#[test]
fn every_run_gets_the_input_the_arguments_and_the_options() {
    if runner().is_empty() {
        let source = "assert len(os.stdin.read()) == 300000 && os.argv[1] == '--runs'";
        let sandbox = Sandbox::new().with("a.ks", source);
        let args = ["--compare=json", "-i", "os", "a.ks", "--runs"];
        let outcome = sandbox.run_with_input(&args, &"ab\n".repeat(100_000));
        assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
        assert_eq!(report(&sandbox.run_with_input(&["--compare=json"], "exit(5)"))["exit_code"], 5);
    }
}

#[test]
fn input_that_never_ends_is_not_waited_for() {
    if runner().is_empty() {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&["--compare", "-e", "1"]);
        assert_eq!(Running::start(command.stdin(Stdio::piped())).finish().code, Some(0));
    }
}

#[test]
fn a_failing_script_shows_its_error() {
    if runner().is_empty() {
        ks(&["--compare", "--runs=1", "-e", "1 / 0"]).assert_fails(1, "MathError: Division by 0");
    }
}
