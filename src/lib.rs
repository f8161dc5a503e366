//! A JIT-compiling runtime for the kscript language.
//!
//! A [`Vm`] runs source, calls the script's functions, and lets the script call Rust closures:
//!
//! ```
//! use ksjit::{Capture, Vm};
//!
//! let output = Capture::new();
//! let vm = Vm::builder().max_heap(64 << 20).stdout(output.clone()).build()?;
//! vm.register("shout", |_, (text,): (String,)| Ok(text.to_uppercase()))?;
//! vm.run(
//!     "func announce(names) {
//!         for name in names { print(shout(name)) }
//!         ret len(names)
//!     }",
//! )?;
//!
//! let count: usize = vm.call("announce", (["ada", "grace"],))?;
//! assert_eq!(count, 2);
//! assert_eq!(output.take(), "ADA\nGRACE\n");
//! # Ok::<(), ksjit::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | choose the JIT mode, limits and output | [`Builder`], [`Capture`] |
//! | run source | [`Vm::run`], [`Vm::eval`], [`Vm::run_file`] |
//! | reach globals and functions | [`Vm::get`], [`Vm::set`], [`Vm::call`] |
//! | let the script call Rust | [`Vm::register`] |
//! | copy data in and out | [`IntoValue`], [`FromValue`] |
//! | keep a script's object | [`Value`] |
//! | stop a script | [`InterruptHandle`], [`Builder::timeout`] |
//! | learn what went wrong | [`Error`] |
//!
//! A `Vm` is not a sandbox: a script can use files and start processes as its host can.

#![warn(missing_docs)]

mod embed;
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

pub use embed::{
    Builder, Bytes, Capture, Error, ErrorKind, FromArgs, FromValue, Integer, InterruptHandle,
    IntoArgs, IntoValue, JitMode, Result, Stats, Value, Vm,
};

/// Has the examples of the guide tested.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Guide;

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
