//! The public API: a safe front for the engine.
//!
//! The runtime's values are bare words that live only while the collector can see them, and its
//! exceptions wait inside the runtime. Neither gets out of this module: values leave as rooted
//! handles ([`value`]) and exceptions as owned errors ([`error`]). All traffic passes through
//! [`boundary`] on the way in and [`function`] on the way out.

mod arguments;
mod boundary;
mod builder;
mod convert;
mod error;
mod function;
mod integer;
mod interrupt;
mod output;
mod stats;
mod value;
mod vm;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use arguments::{FromArgs, IntoArgs};
pub use boundary::Vm;
pub use builder::{Builder, JitMode};
pub use convert::{Bytes, FromValue, IntoValue};
pub use error::{Error, ErrorKind, Result};
pub use integer::Integer;
pub use interrupt::InterruptHandle;
use ksjit_runtime::{Value as Word, Vm as Runtime};
pub use output::Capture;
pub use stats::Stats;
pub use value::Value;

/// Nothing behind these mutexes is ever left half changed, so poisoning means nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
