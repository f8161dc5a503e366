//! The interface on Unix. It is tested on Linux, and `cfg` marks what only that has.

mod cgroup;
pub mod error;
pub mod file;
pub mod memory;
pub mod process;
pub mod signals;
pub mod stream;
