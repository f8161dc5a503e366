//! The typed register IR that the interpreter runs and the JIT compiles.
//!
//! [`lower`] compiles a syntax tree to a [`Function`]. The other files here work on the result: they
//! add updates in place, infer its static types, find its live registers, check it and print it.

mod flow;
mod infer;
mod inst;
mod listing;
mod liveness;
mod lower;
mod sole;
#[cfg(test)]
mod tests;
mod verify;

pub use inst::*;
pub use liveness::Liveness;
pub use lower::{Options, lower, lower_with_globals};
pub use verify::verify;
