//! The layouts of heap cells, each behind a safe interface. Nothing here runs script code.

mod elements;
mod fraction;
mod function;
mod generator;
mod instance;
mod list;
pub(crate) mod native;
mod number;
pub(crate) mod offsets;
mod packing;
mod proto;
mod range;
mod table;
mod text;
mod tuple;

pub use elements::Elements;
pub use fraction::Fraction;
pub use function::{BuiltinFunction, Function, Method, Variable};
pub use generator::Generator;
pub use instance::Instance;
pub use list::{Items, List, Movable, Rooted};
pub use native::{Class, ClassOf, Native, Obj, Payload};
pub use number::{Boxed, Complex, Int, Limbs, Medium, Wide};
pub use packing::Packing;
pub(crate) use proto::ProtoRef;
pub use proto::{ENTRY_ARGS, Entry, Guarded, Proto, Resume, Script, Trusted};
pub use range::{Range, Slice};
pub(crate) use table::Entry as TableEntry;
pub use table::Table;
pub(crate) use table::UNINDEXED;
pub(crate) use text::BUFFER_HEAD;
pub use text::{Bytes, Str, Text};
pub use tuple::Tuple;
