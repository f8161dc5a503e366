//! The methods of the builtin collections. Their layouts are in [`ksjit_runtime::object`].
//!
//! Any comparison, hash or conversion may run script code that changes the collection at hand. So
//! these methods walk by position and read each item afresh, and convert their arguments before
//! they look at a length.
//!
//! Each file uses only those before it: `unhashable`, `cycle`, `order`, `runs`, `sort`, `slice`, `range`,
//! `sequence`, `tuple`, `attrtuple`, `list`, `entries`, `set`, `view`, `dict`.

mod attrtuple;
mod cycle;
mod dict;
mod entries;
mod list;
mod order;
mod range;
mod runs;
mod sequence;
mod set;
mod slice;
mod sort;
mod tuple;
mod unhashable;
mod view;

pub use attrtuple::{FIELDS, attrtuple_type};
pub use cycle::{guard_cycle, repr_items, repr_pairs};
pub use dict::{DICT, for_each_pair};
pub use entries::View;
use ksjit_runtime::TypeDef;
pub use list::{LIST, NOTHING_TO_POP};
pub use order::less;
pub use range::RANGE;
pub(crate) use range::reversed_range;
pub use set::SET;
pub use slice::SLICE;
pub use sort::sorted;
pub use tuple::TUPLE;
pub use unhashable::unhashable;
pub use view::view_type;

pub static TYPES: &[&TypeDef] = &[&attrtuple::ATTRTUPLE];
