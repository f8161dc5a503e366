//! The JIT: hot code goes from IR and feedback to typed SSA, through our passes, and through
//! Cranelift to machine code.
//!
//! | Stage | Where | Thread |
//! |---|---|---|
//! | When to compile and discard | `tiering` | the script's |
//! | Specializing, inlining, escape analysis | `build` | the script's |
//! | Hoisting, range analysis, dead code | `passes` | the compiler's |
//! | To Cranelift's IR, and to code | `lower`, `backend`, `link` | the compiler's |
//! | Placing code, and who owns it | `install`, `code_space`, `unit` | the script's |
//! | What the code calls | `routines`, `deopt` | the script's |
//! | Where the time goes, and why | `profile` | the script's |

mod backend;
mod build;
mod code_space;
mod deopt;
mod explain;
mod install;
mod link;
mod lower;
mod module;
mod options;
mod passes;
pub mod profile;
mod routines;
mod ssa;
mod tiering;
mod unit;

pub use module::MODULE;
pub use options::{Figure, Mode, Options, Stage, Stats};
pub use tiering::Jit;
