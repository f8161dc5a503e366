//! `--test`: runs each file's top level, then its `test_*` functions between `setup` and `teardown`.

mod census;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ksjit_modules::FailedInThread;
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Core, Module, Res, Sym, Value, Vm};

use super::arguments::Origin;
use super::ending::{self, FAILURE};
use super::script::{self, Script};
use super::terminal::{self, Color};
use super::{Refusal, import_all};

const PREFIX: &str = "test_";
const FIXTURES: [&str; 2] = ["setup", "teardown"];

/// Reads the files that are named, and each `test_*.ks` in or below the folders that are.
pub fn find_files(paths: &[PathBuf]) -> Result<Vec<Script>, Refusal> {
    let mut files = Vec::new();
    let here = [PathBuf::from(".")];
    for path in if paths.is_empty() { &here } else { paths } {
        if path.is_dir() { search(path, &mut files)? } else { files.push(path.clone()) }
    }
    let shown = |path: &PathBuf| path.strip_prefix(".").unwrap_or(path).to_owned();
    files.iter().map(|path| Script::read(&Origin::File(shown(path)))).collect()
}

fn search(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Refusal> {
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|it| script::unreadable(&folder.to_string_lossy(), &it))?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let name = entry.file_name().to_string_lossy().into_owned();
        // A link to a folder is not followed, since it may lead in a circle.
        if entry.file_type().is_ok_and(|it| it.is_dir()) {
            if !name.starts_with('.') {
                search(&entry.path(), files)?;
            }
        } else if name.starts_with(PREFIX) && name.ends_with(".ks") {
            files.push(entry.path());
        }
    }
    Ok(())
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    color: bool,
}

pub fn run(vm: &mut Vm, files: &[Script], imports: &[String]) -> Res<u8> {
    let mut tally = Tally { color: terminal::wants_color(&std::io::stdout()), ..Tally::default() };
    let home = std::env::current_dir();
    for file in files {
        // Each file starts as it would alone, whatever the last one imported or where it moved.
        vm.forget_script_modules();
        let _ = home.as_ref().map(std::env::set_current_dir);
        vm.config.search_path = script::search_path(file.path.as_deref());
        match load(vm, file, imports) {
            Ok(module) => run_tests(vm, file, module, &mut tally)?,
            Err(thrown) => {
                let mut reports = String::new();
                attempt(vm, Err(thrown), &mut reports, tally.color)?;
                tally.record(vm, &file.name, &reports)?;
            }
        }
    }
    vm.join_threads()?;
    let report = thread_report(vm);
    if !report.is_empty() {
        tally.record(vm, "a thread that outlived the tests", report)?;
    }
    let Tally { passed, failed, color } = tally;
    if passed + failed == 0 {
        vm.write_stderr("ks: found no test_* function to run\n");
        return Ok(FAILURE);
    }
    let (tint, code) = if failed == 0 { (Color::Green, 0) } else { (Color::Red, FAILURE) };
    let summary = tint.paint(&format!("{passed} passed, {failed} failed"), color);
    vm.write_stdout(format!("\n{summary}\n").as_bytes())?;
    Ok(code)
}

fn load(vm: &mut Vm, file: &Script, imports: &[String]) -> Res<Module> {
    let stem = Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
    let module = vm.new_module(&stem, file.path.clone());
    import_all(vm, module, imports)?;
    vm.run_program(Program { name: &file.name, bytes: &file.bytes, module, keep_result: false })?;
    Ok(module)
}

fn run_tests(vm: &mut Vm, file: &Script, module: Module, tally: &mut Tally) -> Res<()> {
    // A test may bind names anew, so the tests are held apart from them.
    let (tests, mut names) = (vm.empty_list(), Vec::new());
    for name in module.names() {
        if let Some(test) = module.get(name).filter(|&it| is_test(vm, file, name, it)) {
            tests.push(vm, test)?;
            names.push(vm.name(name).to_owned());
        }
    }
    let known: HashSet<&str> = names.iter().map(String::as_str).collect();
    let lost = census::lost_tests(file, |name| known.contains(name));
    for (name, reason) in &lost {
        tally.record(vm, &format!("{}: {name}", file.name), reason)?;
    }
    if names.is_empty() && lost.is_empty() {
        vm.write_stderr(&format!("ks: '{}' has no test_* function\n", file.name));
    }
    for (index, name) in names.iter().enumerate() {
        let mut reports = String::new();
        let mut step = |vm: &mut Vm, name: &str, function: Option<Value>| {
            let outcome = function.map_or(Ok(()), |function| call(vm, name, function));
            attempt(vm, outcome, &mut reports, tally.color)
        };
        let [setup, teardown] = FIXTURES.map(|name| (name, vm.intern(name)));
        if step(vm, setup.0, module.get(setup.1))? {
            step(vm, name, tests.get(index))?;
            step(vm, teardown.0, module.get(teardown.1))?;
        }
        reports += thread_report(vm);
        tally.record(vm, &format!("{}: {name}", file.name), &reports)?;
    }
    Ok(())
}

/// A function of any kind is one. Any other callable is one if it has wrapped a `func` of its name.
fn is_test(vm: &mut Vm, file: &Script, name: Sym, value: Value) -> bool {
    vm.name(name).starts_with(PREFIX)
        && value.as_type().is_none()
        && vm.is_callable(value)
        && (vm.is_instance(value, Core::Func) || census::defines(file, vm.name(name)))
}

fn call(vm: &mut Vm, name: &str, function: Value) -> Res<()> {
    let result = vm.call(function, &[])?;
    if vm.is_instance(result, Core::Generator) {
        return ksjit_runtime::fail!(vm, TypeError, "'{name}' yields, so its body was never run");
    }
    Ok(())
}

/// Empty unless an assertion has ended a thread since the last call.
fn thread_report(vm: &mut Vm) -> &'static str {
    match std::mem::take(vm.state::<FailedInThread>()) {
        FailedInThread(true) => "An assertion failed in a thread, as standard error shows\n",
        FailedInThread(false) => "",
    }
}

/// Whether a step passed; if not, adds its report. A test that calls `exit` fails like any other.
fn attempt(vm: &mut Vm, outcome: Res<()>, reports: &mut String, color: bool) -> Res<bool> {
    let Err(thrown) = outcome else { return Ok(true) };
    if vm.halting || (ending::is_stopping(vm) && !ending::is_exiting(vm)) {
        return Err(thrown);
    }
    let exception = vm.catch(thrown);
    *reports += &vm.report(exception, color);
    Ok(false)
}

impl Tally {
    fn record(&mut self, vm: &mut Vm, test: &str, reports: &str) -> Res<()> {
        let (count, verdict) = match reports.is_empty() {
            true => (&mut self.passed, Color::Green.paint("ok  ", self.color)),
            false => (&mut self.failed, Color::Red.paint("FAIL", self.color)),
        };
        *count += 1;
        let details: String = reports.lines().map(|line| format!("     {line}\n")).collect();
        vm.write_stdout(format!("{verdict} {test}\n{details}").as_bytes())
    }
}
