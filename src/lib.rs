//! A JIT-compiling runtime for the kscript language.

pub mod engine;
pub mod interp;
pub mod ir;
pub mod jit;
pub mod syntax;
