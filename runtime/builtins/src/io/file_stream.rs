//! An open file as a script's value.

use std::cell::RefCell;
use std::rc::Rc;

use ksjit_runtime::{Payload, Res, Value, Vm, fail};

use super::file::{FIRST_READ, OpenFile};

/// What an `io.FileIO` holds: nothing until its `__init` has run.
#[derive(Default)]
pub(super) struct FileStream(pub RefCell<Option<Rc<OpenFile>>>);

impl FileStream {
    #[inline]
    pub fn file(&self, vm: &mut Vm) -> Res<Rc<OpenFile>> {
        match self.0.borrow().clone() {
            Some(file) => Ok(file),
            None => fail!(vm, IOError, "The stream was never opened by 'io.FileIO.__init'"),
        }
    }
}

impl Payload for FileStream {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        self.file(vm)?.read_line(vm)
    }

    fn external_bytes(&self) -> usize {
        FIRST_READ
    }
}

/// The file of an `io.FileIO`.
pub fn as_file(value: Value) -> Option<Rc<OpenFile>> {
    value.as_native::<FileStream>()?.0.borrow().clone()
}
