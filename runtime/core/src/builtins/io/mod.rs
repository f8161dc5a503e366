use crate::Builtin;
pub static FUNCTIONS: &[Builtin] = &[];
