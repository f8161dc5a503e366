//! The standard modules. Each is made when it is first imported, so start-up pays for none.

#![forbid(unsafe_code)]

mod getarg;
mod gram;
mod io;
mod json;
mod m;
mod os;
mod rand;
mod test;
mod time;
mod ucd;
mod util;

use ksjit_runtime::ModuleDef;

pub use self::test::FailedInThread;

pub static MODULES: &[&ModuleDef] = &[
    &getarg::MODULE,
    &gram::MODULE,
    &io::MODULE,
    &json::MODULE,
    &m::MODULE,
    &os::MODULE,
    &rand::MODULE,
    &test::MODULE,
    &time::MODULE,
    &ucd::MODULE,
    &util::MODULE,
];
