//! `os.stat`, `os.lstat` and `os.fstat`: what the system records about a file.

use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use ksjit_builtins::exception::os_error;
use ksjit_builtins::io::{expect_descriptor, expect_path, flush_files, path_error};
use ksjit_runtime::{Builtin, Payload, Res, Type, TypeDef, Value, Vm};

use super::expect_kind;

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("os.lstat(path)", "As `stat`, but of a link itself.", |vm, args| {
        let ty = vm.type_for(&STAT);
        stat_path(vm, ty, args[0], |path| fs::symlink_metadata(path))
    }),
    Builtin::new("os.fstat(fd)", "As `stat`, but of an open stream or descriptor.", fstat),
];

pub static STAT: TypeDef = TypeDef::new(
    "os.stat",
    "What the system records about a file.",
    &[
        Builtin::new("os.stat.__new(tp, path)", "Looks a file up, following links.", |vm, args| {
            let ty = expect_kind(vm, args[0], &STAT)?;
            stat_path(vm, ty, args[1], |path| fs::metadata(path))
        }),
        Builtin::new("os.stat.__repr(self)", "The type, the size and the mode.", repr),
        Builtin::new("os.stat.dev", "The device that it is on.", |vm, args| {
            number(vm, args[0], Metadata::dev)
        }),
        Builtin::new("os.stat.inode", "Its number on that device.", |vm, args| {
            number(vm, args[0], Metadata::ino)
        }),
        Builtin::new("os.stat.gid", "Its group.", |vm, args| number(vm, args[0], Metadata::gid)),
        Builtin::new("os.stat.uid", "Its owner.", |vm, args| number(vm, args[0], Metadata::uid)),
        Builtin::new("os.stat.size", "Its length in bytes.", |vm, args| {
            number(vm, args[0], Metadata::size)
        }),
        Builtin::new("os.stat.mode", "The bits for its kind and permissions.", |vm, args| {
            number(vm, args[0], Metadata::mode)
        }),
        Builtin::new("os.stat.mtime", "When it was last written.", |vm, args| {
            seconds(vm, args[0], |it| (it.mtime(), it.mtime_nsec()))
        }),
        Builtin::new("os.stat.atime", "When it was last read.", |vm, args| {
            seconds(vm, args[0], |it| (it.atime(), it.atime_nsec()))
        }),
        Builtin::new("os.stat.ctime", "When this record last changed.", |vm, args| {
            seconds(vm, args[0], |it| (it.ctime(), it.ctime_nsec()))
        }),
    ],
);

struct Stat(Metadata);

impl Payload for Stat {}

fn stat_path(vm: &mut Vm, ty: Type, path: Value, query: fn(&Path) -> io::Result<Metadata>) -> Res {
    let path = expect_path(vm, "path", path)?;
    flush_files(vm)?;
    let metadata = query(&path).map_err(|error| path_error(vm, &error, "stat", &path))?;
    Ok(vm.new_native(ty, Stat(metadata)).value())
}

fn fstat(vm: &mut Vm, args: &[Value]) -> Res {
    let descriptor = expect_descriptor(vm, "fd", args[0])?;
    flush_files(vm)?;
    let metadata = descriptor.file().and_then(|file| file.metadata()).map_err(|error| {
        os_error(vm, &error, &format!("Failed to stat descriptor {}", descriptor.number()))
    })?;
    let ty = vm.type_for(&STAT);
    Ok(vm.new_native(ty, Stat(metadata)).value())
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let stat = vm.expect_self::<Stat>("a stat", args[0])?;
    let (ty, size, mode) = (vm.type_of(args[0]), stat.0.size(), stat.0.mode());
    vm.try_str(&format!("<{ty} (size={size}, mode={mode:#o})>"))
}

fn number<N: Into<i128>>(vm: &mut Vm, stat: Value, field: fn(&Metadata) -> N) -> Res {
    let stat = vm.expect_self::<Stat>("a stat", stat)?;
    Ok(vm.int128(field(&stat.0).into()))
}

fn seconds(vm: &mut Vm, stat: Value, field: fn(&Metadata) -> (i64, i64)) -> Res {
    let (seconds, nanoseconds) = field(&vm.expect_self::<Stat>("a stat", stat)?.0);
    Ok(Value::float(seconds as f64 + nanoseconds as f64 / 1e9))
}
