//! The typed register IR that the interpreter runs and the JIT compiles.

mod inst;

pub use inst::*;
