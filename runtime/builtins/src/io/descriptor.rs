//! File descriptors, and the numbers by which scripts name them.
//!
//! A number is only ever looked up among the descriptors that the script has, never trusted, so no
//! script can close or write to one that belongs to the program that embeds it.

use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::io::{self, Read};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use ksjit_platform::error::Failure;
use ksjit_platform::stream::{self, IntoFile, Readiness, wait_for_any};
use ksjit_runtime::{Res, Value, Vm};

use super::child::{ChildPipes, End};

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
    pub fn new(vm: &mut Vm, file: impl IntoFile) -> Rc<Descriptor> {
        let file = file.into_file();
        Descriptor::numbered(vm, stream::number(&file), file)
    }

    /// Our ends of a child's standard input, output and error, which `pipes` is to serve.
    pub fn of_child(
        vm: &mut Vm,
        pipes: &Rc<ChildPipes>,
        ends: [File; 3],
    ) -> io::Result<[Rc<Descriptor>; 3]> {
        let descriptors = ends.map(|end| Descriptor::new(vm, end));
        for (descriptor, index) in descriptors.iter().zip([None, Some(0), Some(1)]) {
            let end = pipes.adopt(descriptor.file()?, index)?;
            descriptor.end.get_or_init(|| end);
        }
        Ok(descriptors)
    }

    /// A copy of an inherited file goes by the number of the original.
    pub(super) fn numbered(vm: &mut Vm, number: i32, file: File) -> Rc<Descriptor> {
        let is_inherited = number != stream::number(&file);
        let file = RefCell::new(Some(Arc::new(file)));
        let descriptor = Rc::new(Descriptor { number, file, is_inherited, end: OnceCell::new() });
        vm.state::<Descriptors>().by_number.insert(number, Rc::downgrade(&descriptor));
        descriptor
    }

    /// The open one that the script has by this number.
    pub(super) fn known(vm: &mut Vm, number: i32) -> Option<Rc<Descriptor>> {
        vm.state::<Descriptors>().by_number.get(&number)?.upgrade().filter(|it| it.is_open())
    }

    pub fn number(&self) -> i32 {
        self.number
    }

    pub fn file(&self) -> io::Result<Arc<File>> {
        self.file.borrow().clone().ok_or_else(|| Failure::NotOpen.into())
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
    pub(super) fn pause(&self, vm: &mut Vm, readiness: Readiness) -> Res<()> {
        self.wait(vm, readiness, SLICE).map(drop)
    }

    /// Waits until a read would not block, and returns whether that was before the deadline.
    pub(super) fn is_readable_by(&self, vm: &mut Vm, deadline: Instant) -> Res<bool> {
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let is_ready = self.wait(vm, Readiness::Readable, left.min(SLICE))?;
            if is_ready || left.is_zero() {
                return Ok(is_ready);
            }
            vm.poll()?;
        }
    }

    fn wait(&self, vm: &mut Vm, readiness: Readiness, slice: Duration) -> Res<bool> {
        let Ok(file) = self.file() else { return Ok(true) };
        let awaited = (&*file, readiness);
        match self.end.get() {
            Some(end) => end.wait(vm, awaited, slice),
            None => Ok(vm.blocking(|| wait_for_any(&[awaited], slice))[0]),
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
