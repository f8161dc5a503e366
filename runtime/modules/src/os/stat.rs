//! `os.stat`, `os.lstat` and `os.fstat`: what the system records about a file.

use std::io;
use std::path::Path;

use ksjit_builtins::exception::os_error;
use ksjit_builtins::io::{expect_descriptor, expect_path, flush_files, path_error};
use ksjit_platform::file::Status;
use ksjit_runtime::{Builtin, Payload, Res, Type, TypeDef, Value, Vm};

use super::expect_kind;

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("os.lstat(path)", "As `stat`, but of a link itself.", |vm, args| {
        let ty = vm.type_for(&STAT);
        stat_path(vm, ty, args[0], Status::of_link)
    }),
    Builtin::new("os.fstat(fd)", "As `stat`, but of an open stream or descriptor.", fstat),
];

pub static STAT: TypeDef = TypeDef::new(
    "os.stat",
    "What the system records about a file.",
    &[
        Builtin::new("os.stat.__new(tp, path)", "Looks a file up, following links.", |vm, args| {
            let ty = expect_kind(vm, args[0], &STAT)?;
            stat_path(vm, ty, args[1], Status::of_path)
        }),
        Builtin::new("os.stat.__repr(self)", "The type, the size and the mode.", repr),
        Builtin::new("os.stat.dev", "The device that it is on.", |vm, args| {
            number(vm, args[0], |it| it.device)
        }),
        Builtin::new("os.stat.inode", "Its number on that device.", |vm, args| {
            number(vm, args[0], |it| it.serial)
        }),
        Builtin::new("os.stat.gid", "Its group.", |vm, args| number(vm, args[0], |it| it.group)),
        Builtin::new("os.stat.uid", "Its owner.", |vm, args| number(vm, args[0], |it| it.owner)),
        Builtin::new("os.stat.size", "Its length in bytes.", |vm, args| {
            number(vm, args[0], |it| it.size)
        }),
        Builtin::new("os.stat.mode", "The bits for its kind and permissions.", |vm, args| {
            number(vm, args[0], |it| it.mode)
        }),
        Builtin::new("os.stat.mtime", "When it was last written.", |vm, args| {
            seconds(vm, args[0], |it| it.written)
        }),
        Builtin::new("os.stat.atime", "When it was last read.", |vm, args| {
            seconds(vm, args[0], |it| it.read)
        }),
        Builtin::new("os.stat.ctime", "When this record last changed.", |vm, args| {
            seconds(vm, args[0], |it| it.changed)
        }),
    ],
);

struct Stat(Status);

impl Payload for Stat {}

fn stat_path(vm: &mut Vm, ty: Type, path: Value, query: fn(&Path) -> io::Result<Status>) -> Res {
    let path = expect_path(vm, "path", path)?;
    flush_files(vm)?;
    let status = query(&path).map_err(|error| path_error(vm, &error, "stat", &path))?;
    Ok(vm.new_native(ty, Stat(status)).value())
}

fn fstat(vm: &mut Vm, args: &[Value]) -> Res {
    let descriptor = expect_descriptor(vm, "fd", args[0])?;
    flush_files(vm)?;
    let status = descriptor.file().and_then(|file| Status::of_file(&file)).map_err(|error| {
        os_error(vm, &error, &format!("Failed to stat descriptor {}", descriptor.number()))
    })?;
    let ty = vm.type_for(&STAT);
    Ok(vm.new_native(ty, Stat(status)).value())
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let stat = vm.expect_self::<Stat>("a stat", args[0])?;
    let (ty, size, mode) = (vm.type_of(args[0]), stat.0.size, stat.0.mode);
    vm.try_str(&format!("<{ty} (size={size}, mode={mode:#o})>"))
}

fn number<N: Into<i128>>(vm: &mut Vm, stat: Value, field: fn(&Status) -> N) -> Res {
    let stat = vm.expect_self::<Stat>("a stat", stat)?;
    Ok(vm.int128(field(&stat.0).into()))
}

fn seconds(vm: &mut Vm, stat: Value, field: fn(&Status) -> f64) -> Res {
    Ok(Value::float(field(&vm.expect_self::<Stat>("a stat", stat)?.0)))
}
