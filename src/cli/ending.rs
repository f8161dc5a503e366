//! How a run ends: the report of what was not caught, the wait for threads, the flush, the code.

use ksjit_runtime::{Core, Res, Thrown, Value, Vm};

use super::{signals, terminal};

pub const FAILURE: u8 = 1;
pub const USAGE: u8 = 2;
pub const TIMED_OUT: u8 = 124;
pub const INTERRUPTED: u8 = 130;

/// The exit code of a task. An error leaves other threads to finish; `exit` and Ctrl-C do not.
pub fn finish(vm: &mut Vm, outcome: Res<u8>) -> u8 {
    let waits = outcome.is_ok() || !is_stopping(vm);
    let mut code = outcome.unwrap_or_else(|thrown| settle(vm, thrown));
    if waits && let Err(thrown) = vm.join_threads() {
        code = settle(vm, thrown);
    }
    if let Err(thrown) = vm.shut_down() {
        code = code.max(settle(vm, thrown));
    }
    if code == TIMED_OUT && vm.halting {
        vm.write_stderr(signals::timeout_message());
    }
    code
}

/// Whether the pending exception asks for the process to end, as opposed to being a fault.
pub fn is_stopping(vm: &Vm) -> bool {
    is_exiting(vm) || vm.is_instance(vm.pending(), Core::InterruptException)
}

/// Like [`is_stopping`], but for the REPL, which outlives Ctrl-C.
pub fn is_exiting(vm: &Vm) -> bool {
    vm.halting || vm.is_instance(vm.pending(), Core::ExitException)
}

pub fn report(vm: &mut Vm, exception: Value) {
    let report = vm.report(exception, terminal::wants_color(&std::io::stderr()));
    vm.write_stderr(&report);
}

/// Takes an uncaught exception, says what there is to say, and gives the exit code for it.
fn settle(vm: &mut Vm, thrown: Thrown) -> u8 {
    let exception = vm.catch(thrown);
    if vm.halting {
        return TIMED_OUT;
    }
    if vm.is_instance(exception, Core::ExitException) {
        return requested_code(vm, exception).unwrap_or_else(|thrown| {
            let exception = vm.catch(thrown);
            report(vm, exception);
            FAILURE
        });
    }
    report(vm, exception);
    if vm.is_instance(exception, Core::InterruptException) { INTERRUPTED } else { FAILURE }
}

/// `exit(n)` keeps the low byte of `n`, as the system does; any other value is a message.
fn requested_code(vm: &mut Vm, exit: Value) -> Res<u8> {
    let name = vm.intern("code");
    let code = vm.get_attr(exit, name)?;
    if code.is_none() {
        return Ok(0);
    }
    if let Some(integral) = vm.try_integral(code)? {
        return Ok(integral.as_int().map_or(FAILURE, |it| it.saturated() as u8));
    }
    let message = format!("{}\n", vm.to_str(code)?.as_str());
    vm.write_stderr(&message);
    Ok(FAILURE)
}
