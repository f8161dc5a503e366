//! `os.path`: an immutable path, without repeated slashes or `.` parts.
//!
//! `..` is kept, because where it leads depends on the links before it.

use std::cmp::Ordering;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use ksjit_builtins::io::{ScriptPath, expect_path, path_error};
use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::{Builtin, Obj, Res, Type, TypeDef, Value, Vm};

use super::{expect_kind, new_strs};

pub static PATH: TypeDef = TypeDef::new(
    "os.path",
    "A path in the file system, which need not exist.",
    &[
        Builtin::new("os.path.__new(tp, src='.')", "The path that a str spells.", new),
        Builtin::new("os.path.__str(self)", "The path as text.", text),
        Builtin::new("os.path.__repr(self)", "The call that makes it.", repr),
        Builtin::new("os.path.__hash(self)", "The hash of its text.", |vm, args| {
            let text = text(vm, args)?;
            vm.hash(text)
        }),
        Builtin::new("os.path.__eq(L, R)", "Whether two paths are spelled alike.", |_, args| {
            Ok(compare(args).map_or(Value::UNDEFINED, |order| Value::bool(order.is_eq())))
        }),
        Builtin::new("os.path.__cmp(L, R)", "Orders paths part by part.", |_, args| {
            Ok(compare(args).map_or(Value::UNDEFINED, |order| Value::small(order as i64)))
        }),
        Builtin::new("os.path.__div(L, R)", "Joins a path and a path or a str.", divide),
        Builtin::new("os.path.__abs(self)", "The same as `real`.", real),
        Builtin::new("os.path.root", "'/' if the path is absolute, else none.", root),
        Builtin::new("os.path.parts", "A tuple of the names after the root.", parts),
        Builtin::new("os.path.parent(self)", "The directory that it is in.", parent),
        Builtin::new("os.path.last(self)", "Its last part, as a str.", last),
        Builtin::new("os.path.join(self, *paths)", "It with more parts after it.", join),
        Builtin::new("os.path.real(self)", "It made absolute, with no links or `..`.", real),
        Builtin::new("os.path.exists(self)", "Whether anything is there.", |vm, args| {
            test(vm, args[0], Path::exists)
        }),
        Builtin::new("os.path.isfile(self)", "Whether it leads to a regular file.", |vm, args| {
            test(vm, args[0], Path::is_file)
        }),
        Builtin::new("os.path.isdir(self)", "Whether it leads to a directory.", |vm, args| {
            test(vm, args[0], Path::is_dir)
        }),
        Builtin::new("os.path.islink(self)", "Whether it is a symbolic link.", |vm, args| {
            test(vm, args[0], Path::is_symlink)
        }),
    ],
);

fn new_of_type(vm: &mut Vm, ty: Type, path: &Path) -> Value {
    let path: PathBuf = path.components().filter(|&part| part != Component::CurDir).collect();
    let path = if path.as_os_str().is_empty() { ".".into() } else { path };
    vm.new_native(ty, ScriptPath(path)).value()
}

pub fn new_path(vm: &mut Vm, path: &Path) -> Value {
    let ty = vm.type_for(&PATH);
    new_of_type(vm, ty, path)
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = expect_kind(vm, args[0], &PATH)?;
    let path = args.get(1).map_or(Ok(PathBuf::new()), |&path| expect_path(vm, "src", path))?;
    Ok(new_of_type(vm, ty, &path))
}

fn expect_self(vm: &mut Vm, value: Value) -> Res<Obj<ScriptPath>> {
    vm.expect_self("a path", value)
}

fn text(vm: &mut Vm, args: &[Value]) -> Res {
    let path = expect_path(vm, "self", args[0])?;
    vm.try_str(&name_to_text(path.as_ref()))
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let text = text(vm, args)?;
    let quoted = vm.repr(text)?;
    vm.try_str(&format!("{}({})", vm.type_of(args[0]), quoted.as_str()))
}

fn compare(args: &[Value]) -> Option<Ordering> {
    Some(args[0].as_native::<ScriptPath>()?.0.cmp(&args[1].as_native::<ScriptPath>()?.0))
}

fn divide(vm: &mut Vm, args: &[Value]) -> Res {
    let is_path = |it: &Value| it.as_str().is_some() || it.as_native::<ScriptPath>().is_some();
    if args.iter().all(is_path) { join(vm, args) } else { Ok(Value::UNDEFINED) }
}

fn join(vm: &mut Vm, args: &[Value]) -> Res {
    let mut path = expect_path(vm, "self", args[0])?;
    for &next in &args[1..] {
        path.push(expect_path(vm, "paths", next)?);
        vm.reserve_text(path.as_os_str().len())?;
    }
    Ok(new_path(vm, &path))
}

fn root(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(if expect_self(vm, args[0])?.0.has_root() { vm.new_str("/") } else { Value::NONE })
}

fn names(path: &Path) -> impl DoubleEndedIterator<Item = Component<'_>> {
    path.components().filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir))
}

fn parts(vm: &mut Vm, args: &[Value]) -> Res {
    let path = expect_self(vm, args[0])?.0.clone();
    let list = new_strs(vm, &names(&path).collect::<Vec<_>>())?;
    Ok(vm.new_tuple(list.as_items().unwrap_or_default()))
}

fn parent(vm: &mut Vm, args: &[Value]) -> Res {
    let mut path = expect_path(vm, "self", args[0])?;
    match path.components().next_back() {
        Some(Component::Normal(_) | Component::RootDir) => drop(path.pop()),
        _ => path.push(".."),
    }
    Ok(new_path(vm, &path))
}

fn last(vm: &mut Vm, args: &[Value]) -> Res {
    let path = expect_path(vm, "self", args[0])?;
    let name = names(&path).next_back().map(|name| name_to_text(name.as_os_str()));
    vm.try_str(&name.unwrap_or_default())
}

fn real(vm: &mut Vm, args: &[Value]) -> Res {
    let path = expect_path(vm, "self", args[0])?;
    let real = resolve(&path).map_err(|error| path_error(vm, &error, "resolve", &path))?;
    Ok(new_path(vm, &real))
}

/// Follows links for as much of the path as exists, and takes the rest as it is spelled.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut real = if path.has_root() { PathBuf::new() } else { std::env::current_dir()? };
    for part in path.components() {
        if part == Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(part);
        match real.canonicalize() {
            Ok(resolved) => real = resolved,
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(real)
}

fn test(vm: &mut Vm, path: Value, holds: fn(&Path) -> bool) -> Res {
    Ok(Value::bool(holds(&expect_path(vm, "self", path)?)))
}
