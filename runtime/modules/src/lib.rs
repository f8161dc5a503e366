//! The standard modules. Each is made when it is first imported, so start-up pays for none.

mod m;
mod rand;

use ksjit_runtime::ModuleDef;

pub static MODULES: &[&ModuleDef] = &[&m::MODULE, &rand::MODULE];
