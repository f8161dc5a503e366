//! `--check`: compiles each file, for its syntax errors and warnings, and runs none.

use std::path::PathBuf;

use ksjit_runtime::{Res, Vm};

use super::arguments::Origin;
use super::ending::{self, FAILURE};
use super::script::Script;
use super::terminal;

/// Goes on after a bad file, and gives the worst of their exit codes.
pub fn run(vm: &mut Vm, paths: &[PathBuf]) -> Res<u8> {
    paths.iter().try_fold(0, |worst, path| {
        let is_stdin = path.as_os_str() == "-";
        let origin = if is_stdin { Origin::StandardInput } else { Origin::File(path.clone()) };
        Ok(check(vm, &origin)?.max(worst))
    })
}

fn check(vm: &mut Vm, origin: &Origin) -> Res<u8> {
    vm.poll()?;
    let script = match Script::read(origin) {
        Ok(script) => script,
        Err(refusal) => {
            terminal::complain(&refusal.message);
            return Ok(refusal.code);
        }
    };
    match ksjit::internals::interp::check(vm, &script.name, &script.bytes) {
        Ok(()) => Ok(0),
        Err(thrown) if ending::is_stopping(vm) => Err(thrown),
        Err(thrown) => {
            let exception = vm.catch(thrown);
            ending::report(vm, exception);
            Ok(FAILURE)
        }
    }
}
