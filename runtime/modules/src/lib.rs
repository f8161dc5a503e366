//! The standard modules. Each is made when it is first imported, so start-up pays for none.

mod getarg;
mod m;
mod rand;
mod test;
mod time;

use ksjit_runtime::ModuleDef;

pub static MODULES: &[&ModuleDef] =
    &[&getarg::MODULE, &m::MODULE, &rand::MODULE, &test::MODULE, &time::MODULE];
