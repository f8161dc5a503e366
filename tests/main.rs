//! The tests of `ks` and of the library. They share one binary, since each binary costs a link.
//!
//! To add a Rust test, put a file in `suite/` and name it below. A script under `scripts/` needs no
//! registering: see [`suite::scripts`].

mod differential;

mod suite {
    mod benchmarks;
    mod coming_from;
    mod command;
    mod compare;
    mod embed;
    mod idioms;
    mod jit;
    mod lanes;
    mod layers;
    mod limits;
    mod nesting;
    mod profile;
    mod properties;
    mod repl;
    mod reports;
    mod scripts;
    mod signals;
    mod soundness;
    mod streams;
    pub mod support;
    mod tools;
}
