//! Values, heap, types and builtins.

pub mod format_spec;
pub mod operator;
pub mod source;
