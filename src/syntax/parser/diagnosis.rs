//! What to say when the parser is stuck.
//!
//! Most syntax errors are habits from another language, or characters that a word processor
//! swapped in. Recognizing them only after the parse has failed costs valid code nothing and
//! reserves no words: `let` and `not` are names until they cause an error.

use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::source::Span;

use super::{EQUALS, OPEN_BRACE, OPEN_PAREN, Parser, STAR};
use crate::syntax::SyntaxError;
use crate::syntax::token::{Fault, Keyword, Kind, Token};

const COMMENT_HINT: &str = "a comment starts with '#'";
const BODY_HINT: &str =
    "a body goes in braces, as in 'if x { ... }', or after a comma: 'if x, ...'";

impl Parser<'_> {
    /// The error for a token that cannot start an operand.
    pub(super) fn unexpected(&self) -> Box<SyntaxError> {
        self.stuck("")
    }

    pub(super) fn expected(&self, what: &str) -> Box<SyntaxError> {
        self.stuck(&format!(", expected {what}"))
    }

    #[cold]
    fn stuck(&self, expectation: &str) -> Box<SyntaxError> {
        let token = self.token();
        let mut error = match token.kind {
            Kind::Invalid(fault) => invalid_token(fault, token.span, self.text_at(self.at)),
            Kind::End => self.early_end(expectation),
            _ => SyntaxError::new(format!("Unexpected token{expectation}"), token.span),
        };
        if error.hint.is_none() && !error.incomplete {
            error.hint = self.habit(expectation).or_else(|| self.unclosed_bracket_hint());
        }
        Box::new(error)
    }

    /// The innermost bracket before the current token that nothing closes.
    fn unclosed_bracket(&self) -> Option<usize> {
        (0..self.at).rev().find(|&index| {
            matches!(self.tokens[index].kind, Kind::Open(_))
                && self.skip(index) == self.tokens.len()
        })
    }

    fn early_end(&self, expectation: &str) -> SyntaxError {
        let (detail, span) = match self.unclosed_bracket() {
            Some(open) => {
                (format!(", '{}' was never closed", self.text_at(open)), self.tokens[open].span)
            }
            None => {
                let end = self.token_at(self.at.saturating_sub(1)).span.end;
                (expectation.to_owned(), Span { start: end, end })
            }
        };
        SyntaxError {
            incomplete: true,
            ..SyntaxError::new(format!("Unexpected end of input{detail}"), span)
        }
    }

    fn unclosed_bracket_hint(&self) -> Option<String> {
        let open = self.unclosed_bracket()?;
        let line = self.source.line(self.tokens[open].span.start);
        (line < self.source.line(self.token().span.start)).then(|| {
            format!("the '{}' on line {line} may be missing its partner", self.text_at(open))
        })
    }

    /// Advice for a spelling from another language, at the current token or earlier in its statement.
    fn habit(&self, expectation: &str) -> Option<String> {
        let name_at =
            |index: usize| (self.token_at(index).kind == Kind::Name).then(|| self.text_at(index));
        // The word before this token, or before its parameters in `function (x) {`.
        let after_word = (self.statement_start..self.at)
            .rfind(|&index| self.tokens[index].kind == OPEN_PAREN && self.skip(index) == self.at)
            .filter(|_| self.token().kind == OPEN_BRACE)
            .unwrap_or(self.at);
        let previous =
            after_word.checked_sub(1).filter(|_| !self.token().starts_line).and_then(name_at);
        let here = name_at(self.at);
        let word_hint = (name_at(self.statement_start)
            .filter(|&word| word != "print")
            .and_then(statement_word))
        .or_else(|| here.and_then(operator_word))
        .or_else(|| previous.and_then(|word| operator_word(word).or_else(|| statement_word(word))))
        .or_else(|| statement_word(here.filter(|_| expectation.contains("'catch'"))?));
        if let Some(hint) = word_hint.or_else(|| self.punctuation_habit()) {
            return Some(hint.to_owned());
        }
        let is_reserved = matches!(self.token().kind, Kind::Keyword(_) | Kind::Constant(_));
        let wanted_name =
            expectation.ends_with("a name") || self.token_at(self.at + 1).kind == EQUALS;
        if is_reserved && wanted_name {
            return Some(format!("'{}' is a reserved word", self.text_at(self.at)));
        }
        expectation.ends_with("'{' or ','").then(|| BODY_HINT.to_owned())
    }

    fn punctuation_habit(&self) -> Option<&'static str> {
        let before = &self.tokens[self.statement_start.min(self.at)..self.at];
        let opener = before.first().map(|token| token.kind);
        let opening_word = self.text_at(self.statement_start);
        let previous =
            self.at.checked_sub(1).map_or(Kind::Newline, |index| self.tokens[index].kind);
        let next = self.token_at(self.at + 1);
        let follows =
            |kinds: [Kind; 2]| before.windows(2).any(|pair| [pair[0].kind, pair[1].kind] == kinds);
        let is_slashes = |token: &Token| token.kind == Kind::Binary(BinOp::FloorDiv);
        Some(match (previous, self.token().kind) {
            (Kind::Keyword(Keyword::Import), STAR) => {
                "import each name, as in 'from m import sqrt, pi'"
            }
            (_, Kind::Binary(BinOp::FloorDiv)) | (Kind::Binary(BinOp::Div), STAR) => COMMENT_HINT,
            (_, Kind::Binary(BinOp::Div)) if next.kind == STAR => COMMENT_HINT,
            (Kind::Compare(CmpOp::Ne), EQUALS) => "write '!=', or '!(a === b)' for identity",
            (Kind::Compare(CmpOp::Lt), Kind::Compare(CmpOp::Gt)) => "write '!='",
            (_, Kind::Tilde) if next.kind == EQUALS => "write '!='",
            (Kind::Colon, EQUALS) => "assign with '='",
            (_, Kind::Colon) if next.kind == EQUALS => "assign with '='",
            (_, Kind::Colon)
                if matches!(opener, Some(Kind::Keyword(_)))
                    || matches!(opening_word, "func" | "type" | "enum" | "match") =>
            {
                BODY_HINT
            }
            (Kind::Keyword(_), Kind::Colon) => BODY_HINT,
            (_, Kind::Question) => "a conditional is written 'a if condition else b'",
            (_, Kind::FatArrow) => {
                "a lambda is written 'x -> x + 1'; the arms of a 'match' end at a newline or ';'"
            }
            (_, Kind::Bang)
                if next.kind == Kind::Name
                    && matches!(self.peek_at(self.at + 2), Kind::FieldEnd | Kind::FieldSpec) =>
            {
                "write '{x:r}' for the repr of a value"
            }
            (_, Kind::Binary(BinOp::Pow)) => "there are no keyword arguments, and only '*' spreads",
            (_, EQUALS | Kind::Semicolon) if opener == Some(Kind::Keyword(Keyword::For)) => {
                "count with 'for i in range(n) { ... }'"
            }
            (_, OPEN_PAREN | Kind::Colon) if opening_word == "type" => {
                "a base type is written 'type Name extends Base { ... }'"
            }
            (_, Kind::Keyword(Keyword::Elif | Keyword::Else)) => {
                "this clause follows no 'if', 'while' or 'for'; a body of several statements needs braces"
            }
            (_, Kind::Keyword(Keyword::Catch | Keyword::Finally)) => {
                "this clause follows no 'try'; a body of several statements needs braces"
            }
            (Kind::Str(_), Kind::Str(_)) => "put a ',' between two strings, or join them with '+'",
            (Kind::Increment(_), Kind::Name | Kind::Number) => {
                "'++' and '--' change a variable; put a space between two signs"
            }
            _ if follows([Kind::Arrow, OPEN_BRACE]) => {
                "a lambda holds one expression; for statements write 'func (x) { ... }'"
            }
            _ if before.iter().rev().take_while(|token| !token.starts_line).any(is_slashes) => {
                "'//' divides; a comment starts with '#'"
            }
            _ => return None,
        })
    }
}

/// Advice for a word that is an operator elsewhere.
fn operator_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "and" => "write '&&' for 'and'",
        "or" => "write '||' for 'or'",
        "not" => "write '!' for 'not', and '!in' for 'not in'",
        "is" => "write '===' for 'is'",
        "instanceof" => "write 'isinst(x, T)'",
        "typeof" => "write 'type(x)'",
        "of" => "a loop is written 'for x in xs { ... }'",
        "new" => "call the type itself, without 'new'",
        "lambda" => "a lambda is written 'x -> x + 1'",
        "then" | "do" => BODY_HINT,
        "yield" => "'yield' is a statement, and has no value",
        "from" => "write 'from module import name'; to yield each item, 'for x in xs, yield x'",
        _ => return None,
    })
}

/// Advice for a word that opens a statement elsewhere.
fn statement_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "return" => "did you mean 'ret'?",
        "continue" => "did you mean 'cont'?",
        "raise" => "did you mean 'throw'?",
        "except" | "rescue" => "did you mean 'catch'?",
        "elseif" | "elsif" => "did you mean 'elif'?",
        "foreach" => "did you mean 'for'?",
        "delete" => "did you mean 'del'?",
        "global" | "nonlocal" => "did you mean 'outer'?",
        "switch" | "case" => "did you mean 'match'? Its arms are written 'pattern => value'",
        "def" | "function" | "fn" | "fun" => "did you mean 'func'? Write 'func name(a, b) { ... }'",
        "class" | "struct" => "did you mean 'type'? Write 'type Name { ... }'",
        "let" | "var" | "const" | "local" => "a variable needs no declaration: write 'x = 1'",
        "print" => "'print' is a function: write 'print(x)'",
        _ => return None,
    })
}

fn invalid_token(fault: Fault, span: Span, text: &str) -> SyntaxError {
    let error = |message: &str| SyntaxError::new(message, span);
    match fault {
        Fault::Character => invalid_character(text.chars().next().unwrap_or_default(), span),
        Fault::DanglingBackslash => {
            SyntaxError { incomplete: true, ..error("Unexpected end of input after '\\'") }
        }
        Fault::UnclosedString { triple: true } => {
            SyntaxError { incomplete: true, ..error("Unterminated string") }
        }
        Fault::UnclosedString { triple: false } => error("Unterminated string")
            .with_hint("close it on the same line, or use triple quotes for several lines"),
        Fault::UnclosedRegex => {
            error("Unterminated regex").with_hint("close it with '`' on the same line")
        }
        Fault::UnclosedField => error("Expected '}' to close the field in this string")
            .with_hint("write '{{' for a brace that is only text"),
        Fault::LoneBrace => {
            error("Single '}' in an interpolated string").with_hint("write '}}' for a brace")
        }
    }
}

fn invalid_character(character: char, span: Span) -> SyntaxError {
    let code = u32::from(character);
    let message = match unicode_names2::name(character) {
        _ if character.is_ascii_graphic() => format!("Unexpected character '{character}'"),
        Some(name) => format!("Unexpected character U+{code:04X} ({name})"),
        None => format!("Unexpected character U+{code:04X}"),
    };
    let hint = match character {
        '‘' | '’' | '‚' | '′' | '´' => {
            Some("this is a curly quote; write a straight one: '".to_owned())
        }
        '“' | '”' | '„' | '″' => {
            Some("this is a curly quote; write a straight one: \"".to_owned())
        }
        '\u{A0}' | '\u{202F}' => {
            Some("this is a no-break space; write an ordinary space".to_owned())
        }
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => {
            Some("this character is invisible; delete it".to_owned())
        }
        '\0' => Some(
            "the file may be UTF-16 without a byte-order mark; save it in the UTF-8 encoding"
                .to_owned(),
        ),
        '\\' => Some("outside a string, '\\' must be the last character of its line".to_owned()),
        _ if character.is_whitespace() => Some("write an ordinary space".to_owned()),
        _ => look_alike(character).map(|plain| format!("did you mean '{plain}'?")),
    };
    SyntaxError { hint, ..SyntaxError::new(message, span) }
}

/// The ASCII spelling of a typographic character.
fn look_alike(character: char) -> Option<String> {
    /// How far the fullwidth forms lie above ASCII.
    const FULLWIDTH_OFFSET: u32 = 0xFEE0;
    let plain = match character {
        '\u{2010}'..='\u{2015}' | '−' => "-",
        '×' => "*",
        '÷' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '∉' => "!in",
        '⇒' => "=>",
        '…' => "...",
        '！'..='～' => {
            return char::from_u32(u32::from(character) - FULLWIDTH_OFFSET).map(String::from);
        }
        _ => return None,
    };
    Some(plain.to_owned())
}
