//! The methods of the builtin collections. Their layouts are in [`ksjit_runtime::object`].
//!
//! Any comparison, hash or conversion may run script code that changes the collection at hand. So
//! these methods walk by position and read each item afresh, and convert their arguments before
//! they look at a length.

mod attrtuple;
mod bounds;
mod cycle;
mod dict;
mod list;
mod order;
mod range;
mod sequence;
mod set;
mod slice;
mod sort;
mod tuple;
mod view;

pub use bounds::{SliceBounds, slice_bounds};
pub use cycle::{guard_cycle, repr_items, repr_pairs};
pub use dict::{DICT, for_each_pair};
use ksjit_runtime::{Sym, Type, TypeDef, Value, Vm};
pub use list::LIST;
pub use order::less;
pub use range::RANGE;
pub(crate) use range::reversed_range;
pub use set::SET;
pub use slice::SLICE;
pub use sort::sorted;
pub use tuple::TUPLE;
pub use view::{Part, TableIterator, View};

pub static TYPES: &[&TypeDef] = &[&attrtuple::ATTRTUPLE];

/// The `setup` of a type whose instances change, and so cannot be keys.
pub fn unhashable(vm: &mut Vm, ty: Type) {
    vm.set_type_attr(ty, Sym::HASH, Some(Value::NONE));
}

/// An optional argument, unless it was left out or is `none`.
#[inline]
pub fn given(args: &[Value], position: usize) -> Option<Value> {
    args.get(position).copied().filter(|value| !value.is_none())
}
