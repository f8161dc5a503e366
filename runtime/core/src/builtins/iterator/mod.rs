use crate::{Builtin, Core, TypeDef};
pub static FUNCTIONS: &[Builtin] = &[];
pub static TYPES: &[&TypeDef] = &[];
pub static ITERATOR: TypeDef = TypeDef::new("iterator", "", &[]);
pub static GENERATOR: TypeDef = TypeDef::new("generator", "", &[]).extends(Core::Iterator);
