//! Tests of the front end through its public functions.
//!
//! Parentheses leave no node, so most tests state a tree by spelling the same code more explicitly.

mod errors;
mod grammar;
mod limits;
mod text;

use ksjit_runtime::source::Source;

use super::ast::{Block, Expr, Stmt, StmtKind};
use super::{SyntaxError, parse};

fn statements(text: &str) -> Block {
    let source = Source::new("t", text);
    parse(&source).unwrap_or_else(|error| panic!("{}", error.render(&source))).module.body
}

fn expression(text: &str) -> Expr {
    match statements(text).pop() {
        Some(Stmt { kind: StmtKind::Expr(expr), .. }) => expr,
        other => panic!("{text} ends with {other:?}"),
    }
}

fn error(text: &str) -> SyntaxError {
    parse(&Source::new("t", text)).expect_err(text)
}

/// The tree's debug text without its spans.
fn shape(text: &str) -> String {
    let tree = format!("{:?}", statements(text));
    let mut pieces = tree.split("Span {");
    let first = pieces.next().unwrap();
    std::iter::once(first).chain(pieces.map(|piece| piece.split_once('}').unwrap().1)).collect()
}

fn assert_same(pairs: &[(&str, &str)]) {
    for (text, explicit) in pairs {
        assert_eq!(shape(text), shape(explicit), "{text}");
    }
}

/// Asserts that each tree holds the given piece of debug text.
fn assert_holds(pairs: &[(&str, &str)]) {
    for (text, piece) in pairs {
        assert!(shape(text).contains(piece), "{text} gave {}", shape(text));
    }
}
