//! File descriptors, and the numbers by which scripts name them.
//!
//! A number is only ever looked up among the descriptors that the script has, never trusted, so no
//! script can close or write to one that belongs to the program that embeds it.

use std::cell::RefCell;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use foldhash::HashMap;

use super::{as_file, flush_files};
use crate::builtins::exception::os_error;
use crate::{Res, Value, Vm};

/// Shared by all the streams on it. It closes when one of them is closed, or all are collected.
pub struct Descriptor {
    number: i32,
    /// A thread that is blocked on the file keeps it open for that long.
    file: RefCell<Option<Arc<File>>>,
}

#[derive(Default)]
struct Descriptors {
    by_number: HashMap<i32, Weak<Descriptor>>,
    /// Those that the script has only the number of.
    bare: Vec<Rc<Descriptor>>,
}

impl Descriptor {
    pub fn new(vm: &mut Vm, file: impl Into<OwnedFd>) -> Rc<Descriptor> {
        let file = file.into();
        Descriptor::numbered(vm, file.as_raw_fd(), file)
    }

    fn numbered(vm: &mut Vm, number: i32, file: OwnedFd) -> Rc<Descriptor> {
        let file = RefCell::new(Some(Arc::new(file.into())));
        let descriptor = Rc::new(Descriptor { number, file });
        vm.state::<Descriptors>().by_number.insert(number, Rc::downgrade(&descriptor));
        descriptor
    }

    /// One that the script opened, or a copy of one that the process was started with.
    pub(super) fn find(vm: &mut Vm, number: i32) -> Res<Rc<Descriptor>> {
        let known = vm.state::<Descriptors>().by_number.get(&number).and_then(Weak::upgrade);
        if let Some(descriptor) = known.filter(|it| it.is_open()) {
            return Ok(descriptor);
        }
        match with_spare_descriptors(vm, |_| copy_inherited(number))? {
            Ok(file) => Ok(Descriptor::numbered(vm, number, file)),
            Err(error) => Err(os_error(vm, &error, &format!("Failed to use descriptor {number}"))),
        }
    }

    pub fn number(&self) -> i32 {
        self.number
    }

    pub fn file(&self) -> io::Result<Arc<File>> {
        self.file.borrow().clone().ok_or_else(not_open)
    }

    #[inline]
    pub(super) fn is_open(&self) -> bool {
        self.file.borrow().is_some()
    }

    pub(super) fn close(&self) {
        self.file.take();
    }

    /// Gives the number, and keeps the descriptor open until a stream is made on it.
    pub fn into_bare(self: Rc<Self>, vm: &mut Vm) -> Value {
        let number = Value::small(self.number.into());
        vm.state::<Descriptors>().bare.push(self);
        number
    }

    pub(super) fn claim(self: &Rc<Self>, vm: &mut Vm) {
        vm.state::<Descriptors>().bare.retain(|bare| !Rc::ptr_eq(bare, self));
    }
}

fn not_open() -> io::Error {
    io::Error::from_raw_os_error(libc::EBADF)
}

fn copy_inherited(number: i32) -> io::Result<OwnedFd> {
    match number {
        0 => io::stdin().as_fd().try_clone_to_owned(),
        1 => io::stdout().as_fd().try_clone_to_owned(),
        2 => io::stderr().as_fd().try_clone_to_owned(),
        _ => reopen_inherited(number).map(OwnedFd::from),
    }
}

/// Opens anew what a shell passed with a redirection such as `3<file`. What Rust code in this
/// process opens is marked close-on-exec, and what was inherited cannot be.
fn reopen_inherited(number: i32) -> io::Result<File> {
    let info = std::fs::read_to_string(format!("/proc/self/fdinfo/{number}")).unwrap_or_default();
    let flags = info.lines().find_map(|line| line.strip_prefix("flags:"));
    let flags = flags.and_then(|flags| i32::from_str_radix(flags.trim(), 8).ok());
    let access = flags.filter(|it| it & libc::O_CLOEXEC == 0).ok_or_else(not_open)?;
    let access = access & libc::O_ACCMODE;
    OpenOptions::new()
        .read(access != libc::O_WRONLY)
        .append(access != libc::O_RDONLY)
        .open(format!("/dev/fd/{number}"))
}

/// An argument that is a file stream or a descriptor's number.
pub fn expect_descriptor(vm: &mut Vm, parameter: &str, value: Value) -> Res<Rc<Descriptor>> {
    if let Some(file) = as_file(value) {
        file.expect_open(vm)?;
        return Ok(file.descriptor.clone());
    }
    match value.as_int() {
        Some(number) => Descriptor::find(vm, number.saturated().try_into().unwrap_or(-1)),
        None => Err(vm.wrong_type(parameter, "an int or a file stream", value)),
    }
}

/// Runs a call that makes descriptors. If there are none left, collects the streams that the script
/// dropped without closing, and tries once more.
pub fn with_spare_descriptors<T>(
    vm: &mut Vm,
    mut make: impl FnMut(&mut Vm) -> io::Result<T>,
) -> Res<io::Result<T>> {
    match make(vm) {
        Err(error) if matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE)) => {
            vm.collect(true);
            flush_files(vm)?;
            Ok(make(vm))
        }
        outcome => Ok(outcome),
    }
}
