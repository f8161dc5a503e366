//! Values, heap, types and operations: all of kscript except its builtins and how its code is run.
//!
//! This crate is an implementation detail of `ksjit`, and has no stable interface. Start with
//! [`value`] and [`heap`], whose rule about collection binds all code here. [`ops`] holds the
//! meaning of each operation, once, for the interpreter and native code alike.

pub mod big;
pub mod binding;
pub mod builtin;
pub mod caller;
pub mod chance;
pub mod complex_math;
pub mod contents;
pub mod error;
pub mod format_spec;
pub mod heap;
mod import;
pub mod layout;
mod library;
pub mod limbs;
pub mod module;
pub mod object;
pub mod operator;
pub mod ops;
pub mod os_name;
pub mod output;
mod powers;
pub mod ratio;
pub mod report;
pub mod safepoint;
pub mod sampling;
pub mod shape;
pub mod source;
pub mod symbol;
pub mod thread;
pub mod types;
pub mod unicode;
pub mod value;
pub mod vm;
pub mod word;

pub use builtin::{Builtin, Intrinsic, ModuleDef, TextMethod, TypeDef};
pub use error::{Res, Thrown};
pub use heap::{Gc, Kept, Kind, Slot};
pub use library::Library;
pub use module::Module;
pub use object::{Int, Items, List, Obj, Payload, Rooted, Str, Table, Trusted};
pub use powers::Powers;
pub use symbol::{Name, Spelled, Sym};
pub use types::{Core, Type};
pub use value::Value;
pub use vm::Vm;

#[cfg(doctest)]
#[doc = include_str!("../soundness.md")]
mod soundness {}
