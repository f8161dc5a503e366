//! Getting a descriptor: from a script's argument, or from a system that may have run out of them.

use std::io;
use std::rc::Rc;

use ksjit_platform::error::is_out_of_files;
use ksjit_platform::stream::inherited;
use ksjit_runtime::{Res, Value, Vm};

use super::descriptor::Descriptor;
use super::file::flush_files;
use super::file_stream::as_file;
use crate::exception::os_error;

/// One that the script opened, or a copy of one that the process was started with.
pub(super) fn find_descriptor(vm: &mut Vm, number: i32) -> Res<Rc<Descriptor>> {
    if let Some(descriptor) = Descriptor::known(vm, number) {
        return Ok(descriptor);
    }
    match with_spare_descriptors(vm, |_| inherited(number))? {
        Ok(file) => Ok(Descriptor::numbered(vm, number, file)),
        Err(error) => Err(os_error(vm, &error, &format!("Failed to use descriptor {number}"))),
    }
}

/// An argument that is a file stream or a descriptor's number.
pub fn expect_descriptor(vm: &mut Vm, parameter: &str, value: Value) -> Res<Rc<Descriptor>> {
    if let Some(file) = as_file(value) {
        file.expect_open(vm)?;
        return Ok(file.descriptor.clone());
    }
    match value.as_int() {
        Some(number) => find_descriptor(vm, number.saturated().try_into().unwrap_or(-1)),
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
        Err(error) if is_out_of_files(&error) => {
            vm.collect(true);
            flush_files(vm)?;
            Ok(make(vm))
        }
        outcome => Ok(outcome),
    }
}
