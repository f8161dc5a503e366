//! The `ks` command. It is a client of the library, so nothing in `cli` is part of the public API.

mod cli;

fn main() {
    cli::main()
}
