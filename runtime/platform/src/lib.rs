//! What the runtime needs from the operating system and the processor, and `std` does not offer
//! everywhere. No other crate of the product names a system.
//!
//! The public modules are the interface, and hold all the logic that systems share. Each rests on
//! `sys`, a folder for one family of systems; a port is another folder with the same items.
//!
//! This crate is an implementation detail of `ksjit`, and has no stable interface.

pub mod error;
pub mod file;
pub mod limits;
pub mod memory;
pub mod name;
pub mod process;
pub mod profiling;
pub mod stack;
pub mod stdout;
pub mod stream;
pub mod supervision;
pub mod terminal;

#[cfg(unix)]
mod unix;
#[cfg(unix)]
use unix as sys;

#[cfg(not(unix))]
compile_error!("ksjit has not been ported to this system");
