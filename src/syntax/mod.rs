//! From bytes to a syntax tree.
//!
//! [`decode`] turns a file into text, and [`parse`] turns text into an [`ast::Module`]. The lexer
//! between them never fails: what it cannot read becomes an invalid token, which the parser
//! reports on reaching it. So the first mistake in the file is the one reported, and
//! [`highlight`] can colour a line that is still being typed.
//!
//! ```
//! use ksjit_runtime::source::Source;
//!
//! let source = Source::new("<expr>", "for }");
//! let error = ksjit::internals::syntax::parse(&source).unwrap_err();
//! assert_eq!(error.render(&source), "Unexpected token\nfor }\n    ^\n@ Line 1, Col 5 in '<expr>'");
//! ```

pub mod ast;
mod decode;
mod error;
mod escape;
mod highlight;
mod lexer;
mod number;
mod parser;
#[cfg(test)]
mod tests;
mod token;

pub use decode::decode;
pub use error::{SyntaxError, SyntaxWarning};
pub use highlight::{TokenClass, highlight};
pub use parser::{MAX_NESTING, Parsed, parse};
pub use token::{CONTEXTUAL_WORDS, reserved_words};
