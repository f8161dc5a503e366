//! Coarse classes of tokens, for colouring source that may be unfinished or wrong.

use ksjit_runtime::source::Span;

use super::lexer::tokenize;
use super::token::{CONTEXTUAL_WORDS, Fault, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    /// `true`, `none`, `...` and the like.
    Constant,
    Name,
    Number,
    /// Also one that is not closed yet.
    String,
    Regex,
    Comment,
    Operator,
    /// Brackets and separators.
    Punctuation,
    Invalid,
}

/// The tokens of `text` in order. They do not overlap, and only blanks and line continuations lie
/// between them.
pub fn highlight(text: &str) -> Vec<(Span, TokenClass)> {
    let tokens = tokenize(text);
    let classified = tokens.iter().zip(&tokens[1..]).map(|(token, next)| {
        let spelling = text.get(token.span.start as usize..token.span.end as usize).unwrap_or("");
        let is_keyword = token.kind == Kind::Name
            && CONTEXTUAL_WORDS.contains(&spelling)
            && next.kind.only_starts_operand()
            && !next.starts_line;
        (token.span, if is_keyword { TokenClass::Keyword } else { class_of(token.kind) })
    });
    classified.filter(|(span, _)| span.start < span.end).collect()
}

fn class_of(kind: Kind) -> TokenClass {
    match kind {
        Kind::Name => TokenClass::Name,
        Kind::Keyword(_) | Kind::NotIn => TokenClass::Keyword,
        Kind::Constant(_) | Kind::Ellipsis => TokenClass::Constant,
        Kind::Number => TokenClass::Number,
        Kind::Str(_)
        | Kind::FormatStart(_)
        | Kind::FormatText
        | Kind::FieldSpec
        | Kind::FormatEnd
        | Kind::Invalid(Fault::UnclosedString { .. }) => TokenClass::String,
        Kind::Regex | Kind::Invalid(Fault::UnclosedRegex) => TokenClass::Regex,
        Kind::Comment => TokenClass::Comment,
        Kind::Open(_)
        | Kind::Close(_)
        | Kind::FieldStart
        | Kind::FieldEnd
        | Kind::Dot
        | Kind::Comma
        | Kind::Colon
        | Kind::Semicolon
        | Kind::Invalid(Fault::DanglingBackslash) => TokenClass::Punctuation,
        Kind::Invalid(_) => TokenClass::Invalid,
        _ => TokenClass::Operator,
    }
}
