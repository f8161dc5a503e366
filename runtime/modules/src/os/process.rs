//! Child processes, pipes and descriptors.
//!
//! A command given as a list goes to the system as it is; only a str is read by the shell. Waiting
//! is done in short slices, so that Ctrl-C is seen. [`ChildPipes`] takes in the child's output
//! meanwhile, so that a child with much to say cannot block on a full pipe.

use std::cell::RefCell;
use std::ffi::OsString;
use std::process::{Child, Command, Stdio};
use std::rc::Rc;
use std::time::Duration;

use ksjit_builtins::exception::os_error;
use ksjit_builtins::io::{
    ChildPipes, Descriptor, ScriptPath, as_file, expect_descriptor, flush_files, new_pipe_stream,
    path_error, with_spare_descriptors,
};
use ksjit_platform::process::{Exit, Signal, shell_command};
use ksjit_platform::stream::IntoFile;
use ksjit_runtime::os_name::text_to_name;
use ksjit_runtime::{Builtin, Obj, Payload, Res, Slot, TypeDef, Value, Vm, fail};

use super::environment::Overrides;
use super::expect_kind;

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("os.exec(cmd)", "Runs a command to its end, and gives its exit code.", exec),
    Builtin::new("os.pipe()", "A new pipe, as two streams: (reader, writer).", pipe),
    Builtin::new("os.dup(fd)", "The number of a new descriptor for the same open file.", dup),
];

pub static PROC: TypeDef = TypeDef::new(
    "os.proc",
    "A child process, with a pipe to each of its standard streams.",
    &[
        Builtin::new("os.proc.__new(tp, *args)", "Makes a process that is not yet started.", new),
        Builtin::new("os.proc.__init(self, argv)", "Starts a command.", init),
        Builtin::new("os.proc.pid", "Its process id.", |vm, args| {
            let child = expect_self(vm, args[0])?.child(vm)?;
            Ok(Value::small(child.borrow().id().into()))
        }),
        Builtin::new("os.proc.stdin", "The stream that it reads.", |vm, args| {
            Ok(expect_self(vm, args[0])?.stdin.get())
        }),
        Builtin::new("os.proc.stdout", "The stream of its output.", |vm, args| {
            Ok(expect_self(vm, args[0])?.stdout.get())
        }),
        Builtin::new("os.proc.stderr", "The stream of its errors.", |vm, args| {
            Ok(expect_self(vm, args[0])?.stderr.get())
        }),
        Builtin::new("os.proc.join(self)", "Waits for it to end, and gives its exit code.", join),
        Builtin::new("os.proc.isalive(self)", "Whether it is still running.", isalive),
        Builtin::new("os.proc.signal(self, code)", "Sends it a signal, by number.", signal),
        Builtin::new("os.proc.kill(self)", "Ends it at once.", |vm, args| {
            send(vm, args[0], Signal::KILL)
        }),
    ],
);

/// The first and the longest of the slices in which a child is waited for.
const FIRST_SLICE: Duration = Duration::from_micros(100);
const LONGEST_SLICE: Duration = Duration::from_millis(5);

struct Process {
    child: Reaped,
    pipes: RefCell<Rc<ChildPipes>>,
    stdin: Slot,
    stdout: Slot,
    stderr: Slot,
}

impl Payload for Process {}

impl Process {
    fn child(&self, vm: &mut Vm) -> Res<Rc<RefCell<Child>>> {
        match self.child.0.borrow().clone() {
            Some(child) => Ok(child),
            None => fail!(vm, Error, "The process was never started by 'os.proc.__init'"),
        }
    }
}

/// Frees the system's record of a child that ended without being joined.
#[derive(Default)]
struct Reaped(RefCell<Option<Rc<RefCell<Child>>>>);

impl Drop for Reaped {
    fn drop(&mut self) {
        if let Some(child) = self.0.take() {
            let _ = child.borrow_mut().try_wait();
        }
    }
}

/// A str, a path or a number, as an argument for a child or a value in its environment.
pub fn expect_word(vm: &mut Vm, parameter: &str, value: Value) -> Res<OsString> {
    if let Some(path) = value.as_native::<ScriptPath>() {
        return Ok(path.0.clone().into());
    }
    if value.as_str().is_none() && !vm.is_numeric(value) {
        return Err(vm.wrong_type(parameter, "a str, a path or a number", value));
    }
    let text = vm.to_str(value)?;
    if text.as_str().contains('\0') {
        return fail!(vm, ValError, "{} cannot contain a NUL character", vm.describe(value)?);
    }
    Ok(text_to_name(text.as_str()))
}

fn expect_command(vm: &mut Vm, parameter: &str, value: Value) -> Res<Command> {
    let mut command = if value.as_str().is_some() {
        shell_command(&expect_word(vm, parameter, value)?)
    } else if value.as_items().is_some() {
        let mut words = Vec::new();
        vm.for_each(value, |vm, word| expect_word(vm, parameter, word).map(|it| words.push(it)))?;
        let Some((program, arguments)) = words.split_first() else {
            return fail!(
                vm,
                ValError,
                "Expected '{parameter}' to name a program, but it is empty"
            );
        };
        let mut command = Command::new(program);
        command.args(arguments);
        command
    } else {
        return Err(vm.wrong_type(parameter, "a str or a list", value));
    };
    for (key, value) in &vm.state::<Overrides>().0 {
        match value {
            Some(value) => command.env(text_to_name(key), text_to_name(value)),
            None => command.env_remove(text_to_name(key)),
        };
    }
    Ok(command)
}

fn spawn(vm: &mut Vm, command: &mut Command) -> Res<Child> {
    vm.flush_stdout()?;
    flush_files(vm)?;
    with_spare_descriptors(vm, |_| command.spawn())?
        .map_err(|error| path_error(vm, &error, "run", command.get_program().as_ref()))
}

/// `None` while it runs. For a child that a signal ended, the negated number of the signal.
fn exit_code(vm: &mut Vm, child: &RefCell<Child>) -> Res<Option<i32>> {
    let status = child.borrow_mut().try_wait();
    let status = status.map_err(|error| os_error(vm, &error, "Failed to wait for a process"))?;
    Ok(status.map(|status| match status.into() {
        Exit::Code(code) => code,
        Exit::Killed(signal) => -signal,
    }))
}

/// Calls `pause` with ever longer slices until the child has ended.
fn wait(
    vm: &mut Vm,
    child: &RefCell<Child>,
    mut pause: impl FnMut(&mut Vm, Duration) -> Res<()>,
) -> Res {
    let mut slice = FIRST_SLICE;
    loop {
        vm.poll()?;
        if let Some(code) = exit_code(vm, child)? {
            return Ok(Value::small(code.into()));
        }
        pause(vm, slice)?;
        slice = (slice * 3 / 2).min(LONGEST_SLICE);
    }
}

fn exec(vm: &mut Vm, args: &[Value]) -> Res {
    let mut command = expect_command(vm, "cmd", args[0])?;
    let child = RefCell::new(spawn(vm, &mut command)?);
    let no_pipes = ChildPipes::default();
    wait(vm, &child, |vm, slice| no_pipes.take_in(vm, slice)).inspect_err(|_| {
        // The script has no handle by which to stop it later.
        let mut child = child.borrow_mut();
        let _ = child.kill().and_then(|()| child.wait());
    })
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = expect_kind(vm, args[0], &PROC)?;
    let [stdin, stdout, stderr] = [Value::NONE; 3].map(Slot::new);
    let (child, pipes) = Default::default();
    Ok(vm.new_native(ty, Process { child, pipes, stdin, stdout, stderr }).value())
}

fn expect_self(vm: &mut Vm, value: Value) -> Res<Obj<Process>> {
    vm.expect_self("a process", value)
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let process = expect_self(vm, args[0])?;
    let mut command = expect_command(vm, "argv", args[1])?;
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = spawn(vm, &mut command)?;
    let (input, output, errors) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    process.child.0.replace(Some(Rc::new(RefCell::new(child))));
    let (Some(input), Some(output), Some(errors)) = (input, output, errors) else {
        return Ok(Value::NONE);
    };
    let (pipes, ends) =
        (Rc::default(), [input.into_file(), output.into_file(), errors.into_file()]);
    let ends = Descriptor::of_child(vm, &pipes, ends)
        .map_err(|error| os_error(vm, &error, "Failed to make a pipe"))?;
    process.pipes.replace(pipes);
    let program = command.get_program().to_string_lossy();
    let streams =
        [("stdin", &process.stdin), ("stdout", &process.stdout), ("stderr", &process.stderr)];
    for ((name, slot), end) in streams.into_iter().zip(ends) {
        let stream = new_pipe_stream(vm, &format!("<{name} of {program}>"), end, name == "stdin")?;
        slot.set(vm, stream);
    }
    Ok(Value::NONE)
}

fn join(vm: &mut Vm, args: &[Value]) -> Res {
    let process = expect_self(vm, args[0])?;
    let (child, pipes) = (process.child(vm)?, process.pipes.borrow().clone());
    let stdin = as_file(process.stdin.get());
    // With no other thread to write to it, a child that reads its input would wait for ever.
    let end_input = |vm: &mut Vm| match &stdin {
        Some(stdin) if !vm.has_other_threads() => stdin.close(vm),
        _ => Ok(()),
    };
    end_input(vm)?;
    vm.flush_stdout()?;
    wait(vm, &child, |vm, slice| end_input(vm).and_then(|()| pipes.take_in(vm, slice)))
}

fn isalive(vm: &mut Vm, args: &[Value]) -> Res {
    let process = expect_self(vm, args[0])?;
    let (child, pipes) = (process.child(vm)?, process.pipes.borrow().clone());
    pipes.relieve(vm)?;
    Ok(Value::bool(exit_code(vm, &child)?.is_none()))
}

fn signal(vm: &mut Vm, args: &[Value]) -> Res {
    let code = vm.expect_i64("code", args[1])?;
    match i32::try_from(code).ok().and_then(Signal::from_number) {
        Some(signal) => send(vm, args[0], signal),
        None => fail!(vm, ValError, "Invalid signal number {code}"),
    }
}

fn send(vm: &mut Vm, process: Value, signal: Signal) -> Res {
    let child = expect_self(vm, process)?.child(vm)?;
    let sent = signal.send(&mut child.borrow_mut());
    sent.map_err(|error| os_error(vm, &error, "Failed to signal a process"))?;
    Ok(Value::NONE)
}

fn pipe(vm: &mut Vm, _: &[Value]) -> Res {
    let (reader, writer) = with_spare_descriptors(vm, |_| std::io::pipe())?
        .map_err(|error| os_error(vm, &error, "Failed to make a pipe"))?;
    let (reader, writer) = (Descriptor::new(vm, reader), Descriptor::new(vm, writer));
    let reader = new_pipe_stream(vm, "<pipe>", reader, false)?;
    let writer = new_pipe_stream(vm, "<pipe>", writer, true)?;
    Ok(vm.new_tuple(&[reader, writer]))
}

fn dup(vm: &mut Vm, args: &[Value]) -> Res {
    let descriptor = expect_descriptor(vm, "fd", args[0])?;
    let copy = with_spare_descriptors(vm, |vm| descriptor.duplicate(vm))?.map_err(|error| {
        os_error(vm, &error, &format!("Failed to duplicate descriptor {}", descriptor.number()))
    })?;
    Ok(copy.into_bare(vm))
}
