//! A JIT-compiling runtime for the kscript language.

pub mod ir;
pub mod syntax;
