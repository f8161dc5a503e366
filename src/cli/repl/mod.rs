//! The REPL: each input is compiled as more of the module `__main`, and its value is echoed.
//!
//! The line editor has a thread of its own, and this one waits for it outside the runtime's lock.
//! So a script's threads keep running at the prompt, and completion can still ask about values.

mod editor;
mod helper;

use std::sync::mpsc::{self, Sender};

use ksjit_runtime::ops::attribute_names;
use ksjit_runtime::safepoint::Signal;
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Module, Res, Value, Vm, fail};

use super::script::MAIN_MODULE;
use super::{VERSION, ending, import_all};

/// The editor parses each input to see whether it is complete, and the parser recurses.
const EDITOR_STACK_BYTES: usize = 96 << 20;

/// What the editor wants. It waits for the answer, which it gets on the enclosed channel.
enum Request {
    /// Run this, and answer when the terminal is free again.
    Run(String, Sender<()>),
    /// The names that may follow a chain such as `a.b.`; for an empty chain, those in scope.
    Names(Vec<String>, Sender<Vec<String>>),
    /// The terminal cannot be read.
    Fail(String),
}

pub fn run(vm: &mut Vm, imports: &[String]) -> Res<u8> {
    let module = vm.register_module(MAIN_MODULE, None);
    import_all(vm, module, imports)?;
    vm.write_stdout(format!("{VERSION}. help(x) describes x; Ctrl-D exits.\n").as_bytes())?;
    vm.flush_stdout()?;
    let (sender, mut requests) = mpsc::channel();
    let builder = std::thread::Builder::new().stack_size(EDITOR_STACK_BYTES);
    if let Err(error) = builder.spawn(move || editor::run(sender)) {
        return fail!(vm, ResourceError, "Failed to start the line editor ({error})");
    }
    let mut count = 0;
    // What waits without the lock must be `Send`, which a shared receiver is not.
    while let requests = &mut requests
        && let Ok(request) = vm.blocking(move || requests.recv())
    {
        match request {
            Request::Run(input, done) => {
                // A Ctrl-C that came too late for the last input is not meant for this one.
                vm.signals().take(Signal::Interrupt);
                respond(vm, module, &format!("<inter-{count}>"), &input)?;
                count += 1;
                let _ = done.send(());
            }
            Request::Names(chain, answer) => _ = answer.send(names_after(vm, module, &chain)),
            Request::Fail(why) => return fail!(vm, IOError, "Failed to read the terminal ({why})"),
        }
    }
    Ok(0)
}

/// Throws only what ends the REPL.
fn respond(vm: &mut Vm, module: Module, name: &str, input: &str) -> Res<()> {
    let program = Program { name, bytes: input.as_bytes(), module, keep_result: true };
    match vm.run_program(program).and_then(|value| echo(vm, module, value)) {
        Err(thrown) if ending::is_exiting(vm) => return Err(thrown),
        Err(thrown) => {
            let exception = vm.catch(thrown);
            finish_line(vm)?;
            ending::report(vm, exception);
        }
        Ok(()) => finish_line(vm)?,
    }
    Ok(())
}

fn echo(vm: &mut Vm, module: Module, value: Value) -> Res<()> {
    if value.is_none() {
        return Ok(());
    }
    vm.define(module, "_", value);
    let line = format!("{}\n", vm.repr(value)?.as_str());
    vm.write_stdout(line.as_bytes())
}

/// The editor clears the line that the cursor is on, so output must not be left there.
fn finish_line(vm: &mut Vm) -> Res<()> {
    vm.flush_stdout()?;
    if vm.output.is_mid_line() {
        vm.write_stdout(b"\n")?;
    }
    vm.flush_stdout()
}

fn names_after(vm: &mut Vm, module: Module, chain: &[String]) -> Vec<String> {
    let scopes = [module, vm.builtins()];
    let Some((first, attributes)) = chain.split_first() else {
        let names = scopes.into_iter().flat_map(Module::names);
        return names.map(|name| vm.name(name).to_owned()).collect();
    };
    let mut value = vm.find_name(first).and_then(|name| scopes.iter().find_map(|it| it.get(name)));
    for attribute in attributes {
        value = value.and_then(|object| {
            let name = vm.intern(attribute);
            vm.get_attr(object, name).map_err(|thrown| vm.catch(thrown)).ok()
        });
    }
    value.map_or_else(Vec::new, |value| attribute_names(vm, value))
}
