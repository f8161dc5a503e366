//! Making, listing and removing files and directories, and the working directory.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use ksjit_builtins::exception::os_error;
use ksjit_builtins::io::{expect_path, path_error, with_spare_descriptors};
use ksjit_platform::error::Failure;
use ksjit_platform::file::make_directory;
use ksjit_platform::name;
use ksjit_runtime::os_name::name_to_text;
use ksjit_runtime::{Builtin, Res, Value, Vm, fail};

use super::path::new_path;
use super::{flag, new_strs};

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("os.cwd()", "The working directory, as a path.", cwd),
    Builtin::new("os.chdir(path)", "Changes the working directory.", chdir),
    Builtin::new(
        "os.mkdir(path, mode=0o777, parents=false)",
        "Makes a directory; with `parents`, any that are missing on the way to it.",
        mkdir,
    ),
    Builtin::new(
        "os.rm(path, parents=false)",
        "Removes a file, a link or an empty directory; with `parents`, a full one too.",
        rm,
    ),
    Builtin::new(
        "os.listdir(path='.')",
        "The sorted names in a directory: (dirs, files).",
        listdir,
    ),
];

fn cwd(vm: &mut Vm, _: &[Value]) -> Res {
    match std::env::current_dir() {
        Ok(path) => Ok(new_path(vm, &path)),
        Err(error) => Err(os_error(vm, &error, "Failed to find the working directory")),
    }
}

fn chdir(vm: &mut Vm, args: &[Value]) -> Res {
    let path = expect_path(vm, "path", args[0])?;
    std::env::set_current_dir(&path).map_err(|error| path_error(vm, &error, "enter", &path))?;
    Ok(Value::NONE)
}

fn mkdir(vm: &mut Vm, args: &[Value]) -> Res {
    let path = expect_path(vm, "path", args[0])?;
    let mode = args.get(1).map_or(Ok(0o777), |&mode| vm.expect_i64("mode", mode))?;
    if args.get(1).is_some_and(|mode| mode.as_bool().is_some()) {
        // This is what `mkdir(path, parents=true)` passes, there being no keyword arguments.
        return Err(vm.wrong_type(
            "mode",
            "an int such as 0o777, with 'parents' after it",
            args[1],
        ));
    }
    if !(0..=0o7777).contains(&mode) {
        return fail!(vm, ValError, "Invalid mode {mode}: it must be from 0 to 0o7777");
    }
    let made = make_directory(&path, mode as u32, flag(vm, args.get(2))?);
    made.map_err(|error| path_error(vm, &error, "make the directory", &path))?;
    Ok(Value::NONE)
}

fn rm(vm: &mut Vm, args: &[Value]) -> Res {
    let given = expect_path(vm, "path", args[0])?;
    let mut parts = name::as_bytes(given.as_os_str()).rsplit(name::is_separator);
    if matches!(parts.find(|part| !part.is_empty()), Some(b"." | b"..")) {
        // The system would refuse too, but only after the directory had been emptied.
        return Err(path_error(vm, &Failure::InvalidArgument.into(), "remove", &given));
    }
    // With a trailing `/` left on, the system would follow a link.
    let path: PathBuf = given.components().collect();
    let is_recursive = flag(vm, args.get(1))?;
    let remove = || match fs::symlink_metadata(&path)?.is_dir() {
        false => fs::remove_file(&path),
        // `/` cannot be removed, so it is not emptied first either.
        true if is_recursive && path.file_name().is_some() => fs::remove_dir_all(&path),
        true => fs::remove_dir(&path),
    };
    let removed = with_spare_descriptors(vm, |vm| vm.blocking(remove))?;
    removed.map_err(|error| path_error(vm, &error, "remove", &path))?;
    Ok(Value::NONE)
}

/// The sorted names in a directory. A link to a directory counts as one.
#[derive(Default)]
pub struct Listing {
    pub directories: Vec<OsString>,
    pub files: Vec<OsString>,
}

impl Listing {
    pub fn of(vm: &mut Vm, path: &Path) -> Res<io::Result<Listing>> {
        with_spare_descriptors(vm, |vm| vm.blocking(|| Listing::read(path)))
    }

    fn read(path: &Path) -> io::Result<Listing> {
        let mut listing = Listing::default();
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            let kind = entry.file_type()?;
            if kind.is_dir() || (kind.is_symlink() && entry.path().is_dir()) {
                listing.directories.push(entry.file_name());
            } else {
                listing.files.push(entry.file_name());
            }
        }
        sort_names(&mut listing.directories);
        sort_names(&mut listing.files);
        Ok(listing)
    }
}

/// Sorts names as their strs sort.
pub fn sort_names(names: &mut [impl AsRef<OsStr>]) {
    if names.iter().all(|name| name.as_ref().is_ascii()) {
        names.sort_unstable_by(|a, b| a.as_ref().cmp(b.as_ref()));
    } else {
        names.sort_by_cached_key(|name| name_to_text(name.as_ref()).into_owned());
    }
}

fn listdir(vm: &mut Vm, args: &[Value]) -> Res {
    let path = args.first().map_or(Ok(".".into()), |&path| expect_path(vm, "path", path))?;
    let listing = Listing::of(vm, &path)?.map_err(|error| path_error(vm, &error, "list", &path))?;
    let directories = new_strs(vm, &listing.directories)?;
    let files = new_strs(vm, &listing.files)?;
    Ok(vm.new_tuple(&[directories, files]))
}
