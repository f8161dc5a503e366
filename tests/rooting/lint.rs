//! The lint that finds values where the collector does not look: `cargo run --example rooting`.
//!
//! Clippy can forbid `Vec`, but not `Vec<Value>`, and it sees only the types that are written out.
//! So this reads the compiler's MIR, which has the type of every variable and temporary. That text
//! may change with the compiler, so each run first proves itself on `samples.rs`.

mod holders;
mod mir;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, ExitCode};

use holders::Holders;
use mir::Body;

const CRATES: [&str; 2] = ["ksjit-builtins", "ksjit-modules"];

fn main() -> ExitCode {
    let samples = compile("samples", &["--example", "rooting-samples"]);
    let found = faults(&samples, &mut Holders::default());
    let sample = |name: &str| name.split("::").next().unwrap_or(name).to_owned();
    let flagged: BTreeSet<_> = found.iter().map(|(name, _)| sample(name)).collect();
    let mut bad: BTreeSet<_> = samples.iter().map(|body| sample(&body.name)).collect();
    bad.retain(|name| name.starts_with("bad_"));
    let wrong: Vec<_> = flagged.symmetric_difference(&bad).collect();
    assert!(!bad.is_empty() && wrong.is_empty(), "the lint is wrong about the samples {wrong:?}");

    let (mut holders, mut count) = (Holders::default(), 0);
    for name in CRATES {
        for (function, fault) in faults(&compile(name, &["-p", name, "--lib"]), &mut holders) {
            eprintln!("{name}: in {function}:\n    {fault}");
            count += 1;
        }
    }
    if count > 0 {
        eprintln!("The rule is at the top of runtime/core/src/heap/mod.rs.");
        return ExitCode::FAILURE;
    }
    println!("Caught all {} bad samples, and found nothing in {}", bad.len(), CRATES.join(" or "));
    ExitCode::SUCCESS
}

fn compile(name: &str, target: &[&str]) -> Vec<Body> {
    let program = std::env::current_exe().expect("this program has a path");
    let output = program.with_file_name(format!("{name}.mir"));
    let status = Command::new(env!("CARGO"))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")))
        .args(["rustc", "--quiet"])
        .args(target)
        .args(["--", &format!("--emit=mir={}", output.display())])
        .status();
    assert!(status.is_ok_and(|status| status.success()), "{name} does not compile");
    mir::parse(&std::fs::read_to_string(output).expect("the compiler writes the MIR"))
}

/// Each function that breaks the rule, and how.
fn faults(bodies: &[Body], holders: &mut Holders) -> BTreeSet<(String, String)> {
    holders.learn(bodies);
    let mut faults = BTreeSet::new();
    for body in bodies {
        let mut report = |fault: String| faults.insert((body.name.clone(), fault));
        let may_collect =
            body.locals.values().any(|ty| mir::names(ty).any(|it| it.ends_with("Vm")));
        for (container, contents) in body.locals.values().flat_map(|ty| mir::generics(ty)) {
            let (is_allocation, is_cell) = (allocates(container), container.contains("::cell::"));
            if is_allocation && holders.has_value(contents) {
                report(format!("{container}<{contents}> hides values: use Rooted, a List or Kept"));
            } else if is_cell && holders.has_value(contents) {
                report(format!("{container}<{contents}> has no write barrier: use Slot"));
            } else if is_allocation && may_collect && holders.has_text(contents) {
                report(format!(
                    "{container}<{contents}> may outlive a str: own it, or use offsets"
                ));
            }
        }
        for ty in body.states.iter().filter(|ty| holders.has_value(ty)) {
            report(format!("the state {ty} hides values: use Kept"));
        }
        if body.name.ends_with(">::drop") && holders.has_value(&body.locals["_1"]) {
            report("a destructor can reach values that are freed already".to_owned());
        }
    }
    faults
}

/// Whether a generic type keeps its contents anywhere but in itself.
fn allocates(container: &str) -> bool {
    let standard = ["vec", "boxed", "collections", "rc", "sync", "thread", "borrow"];
    let others = ["hashbrown", "indexmap", "smallvec"];
    match container.split("::").collect::<Vec<_>>()[..] {
        ["std" | "alloc", module, ..] => standard.contains(&module),
        [library, ..] => others.contains(&library),
        [] => false,
    }
}
