//! A recursive-descent parser, with precedence climbing for the operators.
//!
//! It never backtracks. Where the first token does not settle what follows, as in `(a, b) -> a` or
//! `match (x) {`, it looks ahead and jumps over brackets with a table of their partners, so the
//! time stays linear.
//!
//! A line break matters only where the statement could stop. So code that asks "is there more?"
//! uses [`Parser::peek`], which shows such a break as [`Kind::Newline`], and code that needs more
//! uses [`Parser::token`], which looks past it.

mod contextual;
mod definition;
mod diagnosis;
mod expression;
mod operand;
mod pattern;
mod statement;
mod target;

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::source::{Source, Span};

use super::ast::{Expr, ExprKind, Ident, Module};
use super::lexer::tokenize;
use super::token::{Bracket, Kind, Token};
use super::{SyntaxError, SyntaxWarning};

/// How many statements, operands and patterns may be open at once. One level of nesting as a
/// reader counts it can open several, as `f(func { if c { … } })` does.
pub const MAX_NESTING: usize = 2048;

const STAR: Kind = Kind::Binary(BinOp::Mul);
const EQUALS: Kind = Kind::Assign(None);
const OPEN_PAREN: Kind = Kind::Open(Bracket::Round);
const OPEN_SQUARE: Kind = Kind::Open(Bracket::Square);
const OPEN_BRACE: Kind = Kind::Open(Bracket::Curly);
const CLOSE_BRACE: Kind = Kind::Close(Bracket::Curly);

/// The error is boxed to keep the frames of deep recursion small.
type Parse<T> = Result<T, Box<SyntaxError>>;

#[derive(Debug)]
pub struct Parsed {
    pub module: Module,
    pub warnings: Vec<SyntaxWarning>,
}

/// Parses a whole script, stopping at its first error.
///
/// It recurses up to [`MAX_NESTING`] levels, for which an unoptimized build needs 64 MB of stack.
pub fn parse(source: &Source) -> Result<Parsed, SyntaxError> {
    if u32::try_from(source.text.len()).is_err() {
        return Err(SyntaxError::new("The source is larger than 4 GB", Span::default()));
    }
    let mut parser = Parser::new(source);
    let body = parser.statements(Kind::End).map_err(|error| *error)?;
    let module = Module { body, span: Span::new(0, source.text.len()) };
    Ok(Parsed { module, warnings: parser.warnings })
}

/// What surrounds the current token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    /// A line break can end the statement.
    Statement,
    /// Likewise, and a `{` is expected to open a body, as after `if`.
    Header,
    /// Line breaks are blanks.
    Brackets,
}

struct Parser<'a> {
    source: &'a Source,
    /// Without comments. The last is [`Kind::End`].
    tokens: Vec<Token>,
    /// For an opening bracket, the index of the token that closes it, or else of the last token.
    /// For any other token, its own index.
    partners: Vec<u32>,
    at: usize,
    context: Context,
    depth: usize,
    in_function: bool,
    /// The index of the first token of the innermost statement.
    statement_start: usize,
    /// The index of the token after the latest body in braces.
    after_body: usize,
    /// The contextual words that this source binds as names.
    bound_words: Vec<&'a str>,
    warnings: Vec<SyntaxWarning>,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source) -> Parser<'a> {
        let mut tokens = tokenize(&source.text);
        tokens.retain(|token| token.kind != Kind::Comment);
        let mut parser = Parser {
            source,
            partners: pair_brackets(&tokens),
            tokens,
            at: 0,
            context: Context::Statement,
            depth: 0,
            in_function: false,
            statement_start: 0,
            after_body: usize::MAX,
            bound_words: Vec::new(),
            warnings: Vec::new(),
        };
        parser.bound_words = parser.find_bound_words();
        parser
    }

    fn token_at(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn token(&self) -> Token {
        self.token_at(self.at)
    }

    fn peek_at(&self, index: usize) -> Kind {
        let token = self.token_at(index);
        let breaks = token.starts_line && self.context != Context::Brackets;
        if breaks { Kind::Newline } else { token.kind }
    }

    fn peek(&self) -> Kind {
        self.peek_at(self.at)
    }

    fn text_at(&self, index: usize) -> &'a str {
        self.source.slice(self.token_at(index).span)
    }

    /// The index after the token at `index`, or after its partner if it opens a bracket.
    fn skip(&self, index: usize) -> usize {
        self.partners.get(index).map_or(index, |&partner| partner as usize) + 1
    }

    fn advance(&mut self) -> Token {
        let token = self.token();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    /// Takes a token of this kind if it continues the statement.
    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    /// Takes a token of this kind, on whichever line it is.
    fn eat_on_any_line(&mut self, kind: Kind) -> bool {
        let found = self.token().kind == kind;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Parse<()> {
        if self.eat_on_any_line(kind) { Ok(()) } else { Err(self.expected(expected)) }
    }

    fn name(&mut self) -> Parse<Ident> {
        let (name, span) = (self.text_at(self.at), self.token().span);
        self.expect(Kind::Name, "a name")?;
        Ok(Ident { name: name.to_owned(), span })
    }

    /// From `start` to the end of the last token taken.
    fn span_from(&self, start: Span) -> Span {
        start.to(self.token_at(self.at.saturating_sub(1)).span)
    }

    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }

    /// Runs `parse` one level deeper. Every cycle of the recursion passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth >= MAX_NESTING {
            return Err(error("Too deeply nested", self.token().span));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn within<T>(
        &mut self,
        context: Context,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let result = parse(self);
        self.context = outer;
        result
    }

    /// Takes an opening bracket, the items that `item` parses between commas, and its partner.
    fn bracketed<T>(
        &mut self,
        bracket: Bracket,
        item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.advance();
        self.within(Context::Brackets, |parser| parser.finish_list(bracket, Vec::new(), item))
    }

    /// Parses what remains of a list in brackets, of which `items` have been read.
    fn finish_list<T>(
        &mut self,
        bracket: Bracket,
        mut items: Vec<T>,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let close = Kind::Close(bracket);
        while !self.eat(close) {
            let follows_comma = self.eat(Kind::Comma);
            if follows_comma && self.eat(close) {
                break;
            }
            match (follows_comma, items.is_empty()) {
                (false, false) => return Err(self.expected(&format!("',' or {}", closer(bracket)))),
                (true, true) => return Err(self.expected(closer(bracket))),
                _ => items.push(item(self)?),
            }
        }
        Ok(items)
    }

    /// One or more of `item`, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Whether the bracket just closed held one item and no comma, so that it only groups.
    fn only_grouped(&self, items: usize) -> bool {
        items == 1
            && self.token_at(self.at - 1).kind == Kind::Close(Bracket::Round)
            && self.token_at(self.at - 2).kind != Kind::Comma
    }
}

fn closer(bracket: Bracket) -> &'static str {
    match bracket {
        Bracket::Round => "')'",
        Bracket::Square => "']'",
        Bracket::Curly => "'}'",
    }
}

fn error(message: impl Into<String>, span: Span) -> Box<SyntaxError> {
    Box::new(SyntaxError::new(message, span))
}

fn error_with_hint(message: impl Into<String>, span: Span, hint: &str) -> Box<SyntaxError> {
    Box::new(SyntaxError::new(message, span).with_hint(hint))
}

/// Builds [`Parser::partners`]. A mismatched pair still counts: the parser rejects it on arrival.
fn pair_brackets(tokens: &[Token]) -> Vec<u32> {
    let last = (tokens.len() - 1) as u32;
    let mut partners: Vec<u32> = (0..=last).collect();
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(_) | Kind::FieldStart => {
                partners[index] = last;
                open.push(index);
            }
            Kind::Close(_) | Kind::FieldEnd => {
                if let Some(opener) = open.pop() {
                    partners[opener] = index as u32;
                }
            }
            _ => {}
        }
    }
    partners
}
