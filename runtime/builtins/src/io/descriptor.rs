//! File descriptors, and the numbers by which scripts name them.
//!
//! A number is only ever looked up among the descriptors that the script has, never trusted, so no
//! script can close or write to one that belongs to the program that embeds it.

use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use ksjit_runtime::{Res, Value, Vm, inherited};
use rustix::event::{PollFd, PollFlags};
use rustix::io::Errno;

use super::child::{End, wait_until_ready};
use super::{as_file, flush_files};
use crate::exception::os_error;

/// The longest that a wait goes without a safepoint. A signal wakes only the main thread.
const SLICE: Duration = Duration::from_millis(20);

/// Shared by all the streams on it. It closes when one of them is closed, or all are collected.
pub struct Descriptor {
    number: i32,
    /// A thread that is blocked on the file keeps it open for that long.
    file: RefCell<Option<Arc<File>>>,
    /// Whether children of this process have it too.
    pub(super) is_inherited: bool,
    /// Set if it is a pipe to a child process.
    pub(super) end: OnceCell<End>,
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
        let is_inherited = number != file.as_raw_fd();
        let file = RefCell::new(Some(Arc::new(file.into())));
        let descriptor = Rc::new(Descriptor { number, file, is_inherited, end: OnceCell::new() });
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
        if let (Some(_), Some(end)) = (self.file.take(), self.end.get()) {
            end.close();
        }
    }

    /// A new descriptor for the same open file.
    pub fn duplicate(&self, vm: &mut Vm) -> io::Result<Rc<Descriptor>> {
        let copy = Descriptor::new(vm, self.file()?.try_clone()?);
        if let Some(end) = self.end.get() {
            copy.end.get_or_init(|| end.copy());
        }
        Ok(copy)
    }

    /// One read of `file`, which is this descriptor's.
    pub(super) fn read(&self, vm: &mut Vm, mut file: &File, into: &mut [u8]) -> io::Result<usize> {
        match self.end.get() {
            Some(end) => end.read(file, into),
            None => vm.blocking(|| file.read(into)),
        }
    }

    /// Waits a moment for what would have blocked. The caller polls, and tries again.
    pub(super) fn pause(&self, vm: &mut Vm, readiness: PollFlags) -> Res<()> {
        self.wait(vm, readiness, SLICE).map(drop)
    }

    /// Waits until a read would not block, and returns whether that was before the deadline.
    pub(super) fn is_readable_by(&self, vm: &mut Vm, deadline: Instant) -> Res<bool> {
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let is_ready = self.wait(vm, PollFlags::IN, left.min(SLICE))?;
            if is_ready || left.is_zero() {
                return Ok(is_ready);
            }
            vm.poll()?;
        }
    }

    fn wait(&self, vm: &mut Vm, readiness: PollFlags, slice: Duration) -> Res<bool> {
        let Ok(file) = self.file() else { return Ok(true) };
        let awaited = PollFd::new(&file, readiness);
        match self.end.get() {
            Some(end) => end.wait(vm, awaited, slice),
            None => Ok(wait_until_ready(vm, &mut [awaited], slice)),
        }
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
    Errno::BADF.into()
}

fn copy_inherited(number: i32) -> io::Result<OwnedFd> {
    match number {
        0 => io::stdin().as_fd().try_clone_to_owned(),
        1 => io::stdout().as_fd().try_clone_to_owned(),
        2 => io::stderr().as_fd().try_clone_to_owned(),
        _ => inherited::copy(number),
    }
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
