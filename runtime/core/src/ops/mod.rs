//! The meaning of each operation of the language, as methods of `Vm`.
//!
//! Each tries the common operands first and otherwise looks on their types, where the builtin
//! methods are. The interpreter and native code have fast paths of their own, but only for cases
//! that succeed; everything else comes here, so the tiers cannot disagree.

pub mod arith;
mod attribute;
mod attribute_names;
mod call;
mod compare;
mod convert;
mod dispatch;
mod element;
mod iterate;
mod key;
mod mapped;
mod medium;
mod nested;
mod plain;
mod stepped;

pub use attribute_names::attribute_names;
pub use call::Argument;
pub use dispatch::Asked;
pub use element::OUT_OF_RANGE;
pub use iterate::Cursor;
pub use key::Search;
pub use mapped::{Filter, Map, SpreadMap};
pub use nested::Parts;
pub use stepped::{Enumerate, Part, Reversed, StoredCursor, TableIterator, Zip};
