//! Paths as arguments. Their type is `os.path`, but `open` takes them too.

use std::io;
use std::path::{Path, PathBuf};

use ksjit_runtime::os_name::text_to_name;
use ksjit_runtime::{Payload, Res, Thrown, Value, Vm, fail};

use crate::exception::os_error;

/// What an `os.path` holds.
pub struct ScriptPath(pub PathBuf);

impl Payload for ScriptPath {
    fn external_bytes(&self) -> usize {
        self.0.capacity()
    }
}

/// An argument that is a str or an `os.path`.
pub fn expect_path(vm: &mut Vm, parameter: &str, value: Value) -> Res<PathBuf> {
    if let Some(path) = value.as_native::<ScriptPath>() {
        return Ok(path.0.clone());
    }
    match value.as_str() {
        Some(text) if text.contains('\0') => {
            fail!(vm, ValError, "A path cannot contain a NUL character: {}", vm.describe(value)?)
        }
        Some(text) => Ok(text_to_name(text).into()),
        None => Err(vm.wrong_type(parameter, "a str or a path", value)),
    }
}

/// The `OSError` for failing to `action` the path.
#[cold]
pub fn path_error(vm: &mut Vm, error: &io::Error, action: &str, path: &Path) -> Thrown {
    os_error(vm, error, &format!("Failed to {action} '{}'", path.display()))
}
