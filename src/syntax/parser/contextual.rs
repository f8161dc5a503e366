//! The lookahead that tells a keyword from a name, and a body from a display.
//!
//! `func`, `type`, `enum`, `match`, `yield`, `from`, `del` and `outer` are not reserved. Mostly the
//! next token decides, because a name directly before another operand is never an expression. The
//! rest, such as `yield (a, b)`, could be read either way: there the word is a keyword unless the
//! source binds it as a name, for then the other reading is the one that can work.

use ksjit_runtime::operator::BinOp;

use super::{CLOSE_BRACE, Context, OPEN_BRACE, OPEN_PAREN, OPEN_SQUARE, Parser};
use crate::syntax::token::{Keyword, Kind};

impl<'a> Parser<'a> {
    /// Which of `yield` and `del` occur where only a name can.
    pub(super) fn find_bound_words(&self) -> Vec<&'a str> {
        let binds = |index: usize| {
            let before = index.checked_sub(1).map(|at| (self.tokens[at].kind, self.text_at(at)));
            match before {
                Some((Kind::Dot | Kind::QuestionDot, _)) => false,
                Some((Kind::Keyword(Keyword::As | Keyword::Import) | Kind::Comma, _))
                    if self.peek_at(index + 1).ends_statement() =>
                {
                    true
                }
                Some((Kind::Keyword(Keyword::As), _) | (Kind::Name, "func" | "type" | "enum")) => {
                    true
                }
                _ => {
                    matches!(
                        self.token_at(index + 1).kind,
                        Kind::Assign(_)
                            | Kind::Comma
                            | Kind::Colon
                            | Kind::Arrow
                            | Kind::Keyword(Keyword::In)
                    ) || self.text_at(index + 1) == ")"
                }
            }
        };
        let is_bound = |word: &&str| {
            self.tokens.iter().enumerate().any(|(index, token)| {
                token.kind == Kind::Name && self.source.slice(token.span) == *word && binds(index)
            })
        };
        ["yield", "del"].into_iter().filter(is_bound).collect()
    }

    pub(super) fn yield_follows(&self) -> bool {
        let next = self.at + 1;
        let unbound = !self.bound_words.contains(&"yield");
        match self.peek_at(next) {
            kind if kind.only_starts_operand() => true,
            Kind::Increment(_) => self.peek_at(next + 1) == Kind::Name,
            _ if !self.in_function => false,
            // As expressions, these statements would compute a value only to drop it.
            Kind::Binary(BinOp::Add | BinOp::Sub) => true,
            OPEN_SQUARE => unbound || self.peek_at(self.skip(next)).ends_statement(),
            kind => unbound && (kind == OPEN_PAREN || kind.ends_statement()),
        }
    }

    pub(super) fn del_follows(&self) -> bool {
        match self.peek_at(self.at + 1) {
            OPEN_PAREN => !self.bound_words.contains(&"del"),
            kind => kind == Kind::Name || kind.is_literal(),
        }
    }

    pub(super) fn match_follows(&self) -> bool {
        let mut index = self.at + 1;
        match self.peek_at(index) {
            OPEN_PAREN | OPEN_SQUARE | OPEN_BRACE | Kind::Binary(BinOp::Add | BinOp::Sub) => {}
            kind => return kind.only_starts_operand(),
        }
        if self.context == Context::Header {
            return false;
        }
        // Stopping at the next `match` keeps the scans of one long line from overlapping.
        while self.text_at(index) != "match" || self.token_at(index - 1).kind == Kind::Dot {
            if self.token_at(index).kind == OPEN_BRACE && self.holds_arms(index) {
                return true;
            }
            let kind = self.peek_at(index);
            if matches!(
                kind,
                Kind::Newline | Kind::End | Kind::Semicolon | Kind::Close(_) | Kind::FieldEnd
            ) {
                break;
            }
            index = self.skip(index);
        }
        false
    }

    /// Whether the brace at `open` holds the arms of a `match`, or is waiting for them.
    fn holds_arms(&self, open: usize) -> bool {
        let is_empty = matches!(self.token_at(open + 1).kind, CLOSE_BRACE | Kind::End);
        (is_empty
            && matches!(self.token_at(open - 1).kind, Kind::Close(_))
            && self.peek_at(open) == OPEN_BRACE)
            || self.children(open).any(|index| self.tokens[index].kind == Kind::FatArrow)
    }

    /// The indexes of the tokens directly inside the bracket at `open`.
    fn children(&self, open: usize) -> impl Iterator<Item = usize> {
        let close = self.skip(open) - 1;
        std::iter::successors(Some(open + 1), |&index| Some(self.skip(index)))
            .take_while(move |&index| index < close)
    }

    /// Whether the `func`, `type` or `enum` here opens a definition.
    pub(super) fn definition_follows(&self, word: &str) -> bool {
        let next = self.at + 1;
        let body = match self.peek_at(next) {
            Kind::Name => return true,
            Kind::Keyword(_) | Kind::Constant(_) => {
                // A definition with a reserved word for a name, which gets its own error.
                return !matches!(
                    self.text_at(next),
                    "in" | "as" | "if" | "else" | "for" | "∈" | "∀"
                ) && matches!(self.peek_at(next + 1), OPEN_PAREN | OPEN_BRACE)
                    && !self.peek_at(next).ends_statement();
            }
            OPEN_BRACE => next,
            OPEN_PAREN if word == "func" => self.skip(next),
            _ => return false,
        };
        match self.token_at(body).kind {
            Kind::Arrow => true,
            // In `if func(x) { … }` the braces belong to the `if`, unless the header goes on.
            OPEN_BRACE if self.context == Context::Header => matches!(
                self.peek_at(self.skip(body)),
                OPEN_PAREN | OPEN_BRACE | Kind::Dot | Kind::Comma
            ),
            kind => kind == OPEN_BRACE,
        }
    }

    pub(super) fn lambda_follows(&self) -> bool {
        matches!(self.token().kind, Kind::Name | OPEN_PAREN)
            && self.peek_at(self.skip(self.at)) == Kind::Arrow
    }

    /// Where either could stand, whether a body starts here rather than a dict or a set. Braces
    /// are a display only if their first line reads like one and nothing in them is a statement.
    pub(super) fn body_follows(&self) -> bool {
        use Keyword::{Assert, Break, Cont, For, Import, Ret, Throw, Try, While};
        if self.token().kind != OPEN_BRACE {
            return false;
        }
        let first = self.at + 1;
        let opens_statement = matches!(self.token_at(first).kind, Kind::Keyword(_))
            || matches!(self.text_at(first), "yield" | "del" | "outer" | "from" | "func" | "match");
        let holds_statement = self.children(self.at).any(|index| {
            matches!(
                self.tokens[index].kind,
                Kind::Assign(_)
                    | Kind::Semicolon
                    | Kind::Keyword(Assert | Break | Cont | Import | Ret | Throw | Try | While)
            )
        });
        let reads_as_display = self
            .children(self.at)
            .take_while(|&index| index == first || !self.tokens[index].starts_line)
            .any(|index| {
                matches!(self.tokens[index].kind, Kind::Colon | Kind::Comma | Kind::Keyword(For))
            });
        opens_statement || holds_statement || !reads_as_display
    }
}
