//! `print` and `printf`.

use crate::builtins::text;
use crate::{Builtin, Res, Value, Vm};

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("print(*args)", "Writes the arguments, with spaces between, as a line.", print),
    Builtin::new("printf(fmt, *args)", "Writes the arguments as the format says.", printf),
];

fn print(vm: &mut Vm, args: &[Value]) -> Res {
    let mut line = std::mem::take(&mut vm.output.line);
    for (index, &arg) in args.iter().enumerate() {
        if index > 0 {
            line.push(' ');
        }
        text::write_str(vm, &mut line, arg)?;
    }
    line.push('\n');
    emit(vm, line)
}

fn printf(vm: &mut Vm, args: &[Value]) -> Res {
    let format = vm.expect_str("fmt", args[0])?;
    let mut line = std::mem::take(&mut vm.output.line);
    text::printf(vm, &mut line, format.as_str(), &args[1..])?;
    emit(vm, line)
}

fn emit(vm: &mut Vm, mut line: String) -> Res {
    vm.write_stdout(line.as_bytes())?;
    line.clear();
    line.shrink_to(4096);
    vm.output.line = line;
    Ok(Value::NONE)
}
