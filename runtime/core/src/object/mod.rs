//! The layouts of heap cells, each behind a safe interface. Nothing here runs script code.

mod function;
mod generator;
mod instance;
mod list;
pub(crate) mod native;
mod number;
mod range;
mod table;
mod text;
mod tuple;

pub use function::{
    BuiltinFunction, ENTRY_ARGS, Entry, Function, Method, Proto, Resume, Script, Variable,
};
pub use generator::Generator;
pub use instance::Instance;
pub use list::{Elements, List};
pub use native::{Class, Native, Obj, Payload};
pub use number::{Boxed, Complex, Int, Wide};
pub use range::{Range, Slice};
pub(crate) use table::Entry as TableEntry;
pub use table::Table;
pub use text::{Bytes, Str, Text};
pub use tuple::Tuple;
