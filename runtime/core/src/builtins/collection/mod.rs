mod bounds;
mod cycle;

pub use bounds::{SliceBounds, slice_bounds};
pub use cycle::guard_cycle;

use crate::TypeDef;
pub static TYPES: &[&TypeDef] = &[];
pub static LIST: TypeDef = TypeDef::new("list", "", &[]).iterable();
pub static TUPLE: TypeDef = TypeDef::new("tuple", "", &[]).iterable();
pub static SET: TypeDef = TypeDef::new("set", "", &[]).iterable();
pub static DICT: TypeDef = TypeDef::new("dict", "", &[]).iterable();
pub static RANGE: TypeDef = TypeDef::new("range", "", &[]).iterable();
pub static SLICE: TypeDef = TypeDef::new("slice", "", &[]);
