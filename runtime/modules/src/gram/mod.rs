//! The module `gram`: a lexer that is given its rules at run time, and its tokens.

mod lexer;
mod rule;
mod scanner;
mod token;

use ksjit_runtime::ModuleDef;

pub static MODULE: ModuleDef = ModuleDef {
    name: "gram",
    help: "Splitting text into tokens by rules.",
    functions: &[],
    types: &[&lexer::LEXER, &token::TOKEN],
    setup: None,
};
