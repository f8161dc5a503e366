//! Values, heap, types and builtins.

pub mod operator;
pub mod source;
