//! A JIT-compiling runtime for the kscript language.

#![warn(missing_docs)]

#[doc(hidden)]
mod engine;
#[doc(hidden)]
mod interp;
#[doc(hidden)]
mod ir;
#[doc(hidden)]
mod jit;
#[doc(hidden)]
mod syntax;

/// What the `ks` command, the benchmarks and the fuzz targets need from the pipeline.
///
/// **Not stable.** Anything here may change or go in any release.
#[doc(hidden)]
pub mod internals {
    macro_rules! expose {
        ($($stage:ident)*) => { $(pub mod $stage { pub use crate::$stage::*; })* };
    }

    expose!(engine interp ir jit syntax);
}
