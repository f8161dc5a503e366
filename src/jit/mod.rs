//! The JIT: hot code goes from IR and feedback to typed SSA, through our passes, and through
//! Cranelift to machine code.
//!
//! | Stage | Where | Thread |
//! |---|---|---|
//! | When to compile, install and discard | `tiering` | the script's |
//! | Specializing, inlining, escape analysis | `build` | the script's |
//! | Hoisting, range analysis, dead code | `passes` | the compiler's |
//! | To Cranelift's IR, and to code | `lower`, `backend` | the compiler's |
//! | What the code calls | `routines`, `deopt` | the script's |
//! | Where the time goes, and why | `profile` | the script's |

mod backend;
mod build;
mod deopt;
mod explain;
mod lower;
mod module;
mod options;
mod passes;
pub mod profile;
mod routines;
mod shape_cache;
mod ssa;
mod tiering;
mod unit;

pub use module::MODULE;
pub use options::{Figure, Mode, Options, Stage, Stats};
pub use tiering::Jit;
