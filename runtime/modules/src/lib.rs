//! The standard modules. Each is made when it is first imported, so start-up pays for none.

use ksjit_runtime::ModuleDef;

pub static MODULES: &[&ModuleDef] = &[];
