//! The standard modules. Each is made when it is first imported, so start-up pays for none.

mod getarg;
mod io;
mod m;
mod os;
mod rand;
mod test;
mod time;

use ksjit_runtime::ModuleDef;

pub static MODULES: &[&ModuleDef] = &[
    &getarg::MODULE,
    &io::MODULE,
    &m::MODULE,
    &os::MODULE,
    &rand::MODULE,
    &test::MODULE,
    &time::MODULE,
];
