//! The object model's own types: `object`, the constants, `type`, `func` and `module`.
//!
//! The other files use `base`, and not each other.

mod base;
mod func;
mod module;
mod types;

pub use base::{ELLIPSIS, NONE, OBJECT, UNDEFINED, expect_name, identity, name_on};
pub use func::{FUNC, doc_of, signature_of};
pub use module::MODULE;
pub use types::{TYPE, template};
