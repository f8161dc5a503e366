//! `print`, `printf` and `input`, and the standard streams that they use.
//!
//! They go by whatever `os.stdout` and `os.stdin` hold. Until `os` is imported nothing can have
//! changed those, so no stream object is made or looked at.

use ksjit_runtime::{Builtin, Kept, Module, Res, Value, Vm, fail};

use super::acquire::find_descriptor;
use super::codec::Choice;
use super::open::{FILE_IO, attach, new_stream, open};
use super::request::Mode;
use super::stream::write_text;
use crate::text;

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("print(*args)", "Writes the arguments, with spaces between, as a line.", print),
    Builtin::new("printf(fmt, *args)", "Writes the arguments as the format says.", printf),
    Builtin::new("input(prompt='')", "Writes the prompt, and reads a line.", input),
    Builtin::new("open(src, mode='r', encoding=none)", "A stream on the file at a path.", open),
];

#[derive(Default)]
struct StandardInput {
    stream: Option<Kept>,
    /// The binding of `os.stdin`.
    variable: Option<Kept>,
}

fn standard_stream(vm: &mut Vm, number: i32, name: &str, mode: Mode) -> Res<Kept> {
    let descriptor = find_descriptor(vm, number)?;
    // Output is UTF-8 even when it is appended to a file that starts with some other mark.
    let choice = if mode.reads { Choice::BY_MARK } else { Choice::BINARY };
    let file = attach(vm, name, descriptor, (mode, choice), true)?;
    let stream = new_stream(vm, &FILE_IO, file);
    Ok(vm.heap.keep_forever(stream))
}

fn standard_input(vm: &mut Vm) -> Res {
    if let Some(stream) = vm.state::<StandardInput>().stream {
        return Ok(vm.heap.kept(stream));
    }
    let stream = standard_stream(vm, 0, "<stdin>", Mode::READ)?;
    vm.state::<StandardInput>().stream = Some(stream);
    Ok(vm.heap.kept(stream))
}

/// Gives module `os` its `stdin`, `stdout` and `stderr`, and has the builtins follow them.
pub fn define_standard_streams(vm: &mut Vm, module: Module) -> Res<()> {
    let stdin = standard_input(vm)?;
    let stdout = standard_stream(vm, 1, "<stdout>", Mode::WRITE).map(|it| vm.heap.kept(it))?;
    let stderr = standard_stream(vm, 2, "<stderr>", Mode::WRITE).map(|it| vm.heap.kept(it))?;
    let [input, output, _] =
        [("stdin", stdin), ("stdout", stdout), ("stderr", stderr)].map(|(name, stream)| {
            let name = vm.intern(name);
            vm.set_global(module, name, stream);
            vm.global(module, name)
        });
    vm.state::<StandardInput>().variable = Some(vm.heap.keep_forever(input.value()));
    vm.follow_stdout(output);
    Ok(())
}

#[inline]
fn emit(vm: &mut Vm, text: &str) -> Res {
    match vm.replaced_stdout() {
        Some(stream) => write_text(vm, stream, text)?,
        None => vm.write_stdout(text.as_bytes())?,
    }
    Ok(Value::NONE)
}

fn print(vm: &mut Vm, args: &[Value]) -> Res {
    vm.with_line(|vm, line| {
        for (index, &arg) in args.iter().enumerate() {
            if index > 0 {
                line.push(' ');
            }
            text::write_str(vm, line, arg)?;
        }
        line.push('\n');
        emit(vm, line)
    })
}

fn printf(vm: &mut Vm, args: &[Value]) -> Res {
    let format = vm.expect_str("fmt", args[0])?;
    vm.with_line(|vm, line| {
        text::printf(vm, line, format.as_str(), &args[1..])?;
        emit(vm, line)
    })
}

fn input(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(&prompt) = args.first() {
        let prompt = vm.to_str(prompt)?;
        emit(vm, prompt.as_str())?;
    }
    let variable = vm.state::<StandardInput>().variable;
    let stream = match variable.and_then(|it| vm.heap.kept(it).as_binding()?.get().present()) {
        Some(stream) => stream,
        None => standard_input(vm)?,
    };
    match vm.next(stream)? {
        Some(line) => Ok(line),
        None => fail!(vm, OutOfIterException, "End of input"),
    }
}
