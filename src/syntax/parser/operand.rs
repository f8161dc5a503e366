//! Operands: literals, displays and comprehensions, and the chains of links that follow them.

use ksjit_runtime::format_spec::{FormatSpec, GRAMMAR};
use ksjit_runtime::source::Span;

use super::target::place;
use super::{Context, OPEN_PAREN, OPEN_SQUARE, Parse, Parser, closer, error, error_with_hint};
use crate::syntax::ast::{
    Clause, Comprehension, Element, Expr, ExprKind, Item, Link, LinkKind, Slice, StringPart,
    Subscript,
};
use crate::syntax::escape::{Body, regex_pattern};
use crate::syntax::number;
use crate::syntax::token::{Bracket, Constant, Keyword, Kind, Quoting};

const FOR: Kind = Kind::Keyword(Keyword::For);

/// `base` followed by `links`, of which there may be none.
pub(super) fn join_chain(base: Expr, links: Vec<Link>) -> Expr {
    match links.last() {
        Some(&Link { span, .. }) => {
            Expr { kind: ExprKind::Chain { base: Box::new(base), links }, span }
        }
        None => base,
    }
}

impl Parser<'_> {
    /// An operand with its postfix operators.
    pub(super) fn chain(&mut self) -> Parse<Expr> {
        let start = self.token().span;
        let base = self.primary()?;
        let mut links = Vec::new();
        while let Some((kind, optional)) = self.link()? {
            links.push(Link { kind, optional, span: self.span_from(start) });
        }
        let chain = join_chain(base, links);
        let Kind::Increment(op) = self.peek() else { return Ok(chain) };
        self.advance();
        let target = Box::new(place(chain)?);
        Ok(self.node(start, ExprKind::Increment { op, postfix: true, target }))
    }

    /// The next link, if there is one, and whether it is optional.
    fn link(&mut self) -> Parse<Option<(LinkKind, bool)>> {
        // A line that starts with `.name` or `?.` continues the one before.
        if let dot @ (Kind::Dot | Kind::QuestionDot) = self.token().kind {
            self.advance();
            return Ok(Some((LinkKind::Attr(self.name()?), dot == Kind::QuestionDot)));
        }
        let optional = self.peek() == Kind::Question && self.peek_at(self.at + 1) == OPEN_SQUARE;
        self.at += usize::from(optional);
        let kind = match self.peek() {
            OPEN_PAREN => LinkKind::Call(self.bracketed(Bracket::Round, Self::argument)?),
            OPEN_SQUARE => LinkKind::Index(self.bracketed(Bracket::Square, Self::subscript)?),
            _ => return Ok(None),
        };
        Ok(Some((kind, optional)))
    }

    fn item(&mut self) -> Parse<Item> {
        self.spreadable(Self::expression)
    }

    /// An argument. A comprehension that is the only one needs no parentheses of its own.
    fn argument(&mut self) -> Parse<Item> {
        let is_first = self.token_at(self.at - 1).kind == OPEN_PAREN;
        let start = self.token().span;
        let item = self.item()?;
        if !is_first || item.spread || self.peek() != FOR {
            return Ok(item);
        }
        let kind = self.comprehension(Element::Tuple(item.value))?;
        if self.peek() != Kind::Close(Bracket::Round) {
            return Err(self.expected("')'"));
        }
        Ok(Item { spread: false, value: self.node(start, kind) })
    }

    fn subscript(&mut self) -> Parse<Subscript> {
        let from = self.token().span;
        let start = if self.peek() == Kind::Colon { None } else { Some(self.expression()?) };
        match start {
            Some(value) if self.peek() != Kind::Colon => Ok(Subscript::Value(value)),
            start => {
                let (end, step) = (self.slice_part()?, self.slice_part()?);
                Ok(Subscript::Slice(Box::new(Slice {
                    start,
                    end,
                    step,
                    span: self.span_from(from),
                })))
            }
        }
    }

    fn slice_part(&mut self) -> Parse<Option<Expr>> {
        if !self.eat(Kind::Colon)
            || matches!(self.peek(), Kind::Colon | Kind::Comma | Kind::Close(_))
        {
            return Ok(None);
        }
        self.expression().map(Some)
    }

    fn primary(&mut self) -> Parse<Expr> {
        let start = self.token().span;
        let kind = match self.token().kind {
            Kind::Open(bracket) => {
                return self.within(Context::Brackets, |parser| parser.display(bracket));
            }
            Kind::Name => self.word(),
            Kind::FormatStart(quoting) => {
                self.within(Context::Brackets, |parser| parser.interpolated(quoting))
            }
            _ => self.literal(),
        }?;
        Ok(self.node(start, kind))
    }

    fn word(&mut self) -> Parse<ExprKind> {
        match self.text_at(self.at) {
            "func" if self.definition_follows("func") => self.func(),
            "type" if self.definition_follows("type") => self.type_definition(),
            "enum" if self.definition_follows("enum") => self.enum_definition(),
            "match" if self.match_follows() => self.match_expression(),
            _ => Ok(ExprKind::Name(self.name()?.name)),
        }
    }

    /// A literal that is one token.
    pub(super) fn literal(&mut self) -> Parse<ExprKind> {
        let (token, text) = (self.token(), self.text_at(self.at));
        let kind = match token.kind {
            Kind::Ellipsis => ExprKind::Ellipsis,
            Kind::Constant(Constant::True) => ExprKind::Bool(true),
            Kind::Constant(Constant::False) => ExprKind::Bool(false),
            Kind::Constant(Constant::None) => ExprKind::None,
            Kind::Constant(Constant::Inf) => ExprKind::Float(f64::INFINITY),
            Kind::Constant(Constant::Nan) => ExprKind::Float(f64::NAN),
            Kind::Regex => ExprKind::Regex(regex_pattern(&text[1..text.len() - 1])),
            Kind::Number => {
                let number = number::scan(text).ok_or_else(|| self.unexpected())?;
                let message = || format!("Invalid digit in a base {} number", number.radix());
                number.value().ok_or_else(|| error(message(), token.span))?
            }
            Kind::Str(quoting) => {
                let quotes = quoting.delimiter().len();
                let head = usize::from(quoting.raw) + usize::from(quoting.bytes) + quotes;
                let body = Body {
                    text: &text[head..text.len() - quotes],
                    offset: token.span.start as usize + head,
                    raw: quoting.raw,
                    interpolated: false,
                };
                if quoting.bytes {
                    ExprKind::Bytes(body.bytes()?)
                } else {
                    ExprKind::Str(body.string()?)
                }
            }
            _ => return Err(self.unexpected()),
        };
        self.advance();
        Ok(kind)
    }

    fn interpolated(&mut self, quoting: Quoting) -> Parse<ExprKind> {
        self.advance();
        let mut parts = Vec::new();
        while !self.eat(Kind::FormatEnd) {
            let (start, text) = (self.token().span, self.text_at(self.at));
            if self.eat(Kind::FormatText) {
                let body = Body {
                    text,
                    offset: start.start as usize,
                    raw: quoting.raw,
                    interpolated: true,
                };
                parts.push(StringPart::Text(body.string()?));
                continue;
            }
            parts.push(self.field(0)?);
        }
        Ok(ExprKind::Interpolated(parts))
    }

    /// A field that is inside so many `specs`.
    fn field(&mut self, specs: usize) -> Parse<StringPart> {
        let start = self.token().span;
        self.expect(Kind::FieldStart, "the end of the string")?;
        if specs > 1 {
            return Err(error("Invalid format spec: its fields are nested too deeply", start));
        }
        if matches!(self.peek(), Kind::FieldEnd | Kind::FieldSpec) {
            let hint = "put an expression in the braces, or write '{{}}' for the braces themselves";
            return Err(error_with_hint(
                "Empty field in a string",
                start.to(self.token().span),
                hint,
            ));
        }
        let value = self.expression_list()?;
        let spec = Box::new(self.format_spec(specs)?);
        self.expect(Kind::FieldEnd, "'}'")?;
        Ok(StringPart::Field { value, spec, span: self.span_from(start) })
    }

    fn format_spec(&mut self, specs: usize) -> Parse<Expr> {
        let (span, text) = (self.token().span, self.text_at(self.at));
        if !self.eat(Kind::FieldSpec) {
            return Ok(Expr { kind: ExprKind::Str(String::new()), span });
        }
        let spec = &text[1..];
        if self.peek() == Kind::FieldStart {
            let mut parts = vec![StringPart::Text(spec.to_owned())];
            loop {
                parts.push(match (self.peek(), self.text_at(self.at)) {
                    (Kind::FieldStart, _) => self.field(specs + 1)?,
                    (_, text) if self.eat(Kind::FormatText) => StringPart::Text(text.to_owned()),
                    _ => return Ok(self.node(span, ExprKind::Interpolated(parts))),
                });
            }
        }
        if let Err((offset, problem)) = FormatSpec::parse(spec) {
            let span = Span::new(span.start as usize + 1 + offset, span.end as usize);
            let hint = format!("a spec is {GRAMMAR}");
            return Err(error_with_hint(format!("Invalid format spec: {problem}"), span, &hint));
        }
        Ok(Expr { kind: ExprKind::Str(spec.to_owned()), span })
    }

    /// Anything in brackets: a display, a comprehension, or an expression in parentheses.
    fn display(&mut self, bracket: Bracket) -> Parse<Expr> {
        let start = self.advance().span;
        if matches!(self.peek(), Kind::Comma | Kind::Close(_)) {
            let kind = self.finish_display(bracket, Vec::new())?;
            return Ok(self.node(start, kind));
        }
        let first = self.item()?;
        if bracket == Bracket::Round && !first.spread && self.eat(Kind::Close(bracket)) {
            return Ok(first.value);
        }
        let kind = match self.peek() {
            _ if first.spread => self.finish_display(bracket, vec![first]),
            Kind::Colon if bracket == Bracket::Curly => self.finish_dict(first.value),
            FOR => self.finish_comprehension(
                bracket,
                match bracket {
                    Bracket::Round => Element::Tuple(first.value),
                    Bracket::Square => Element::List(first.value),
                    Bracket::Curly => Element::Set(first.value),
                },
            ),
            _ => self.finish_display(bracket, vec![first]),
        }?;
        Ok(self.node(start, kind))
    }

    fn finish_display(&mut self, bracket: Bracket, items: Vec<Item>) -> Parse<ExprKind> {
        let items = self.finish_list(bracket, items, Self::item)?;
        Ok(match bracket {
            Bracket::Round => ExprKind::Tuple(items),
            Bracket::Square => ExprKind::List(items),
            Bracket::Curly if items.is_empty() => ExprKind::Dict(Vec::new()),
            Bracket::Curly => ExprKind::Set(items),
        })
    }

    fn finish_dict(&mut self, key: Expr) -> Parse<ExprKind> {
        self.advance();
        let value = self.expression()?;
        if self.peek() == FOR {
            return self.finish_comprehension(Bracket::Curly, Element::Dict(key, value));
        }
        let entries = self.finish_list(Bracket::Curly, vec![(key, value)], |parser| {
            let key = parser.expression()?;
            parser.expect(Kind::Colon, "':'")?;
            Ok((key, parser.expression()?))
        })?;
        Ok(ExprKind::Dict(entries))
    }

    fn finish_comprehension(&mut self, bracket: Bracket, element: Element) -> Parse<ExprKind> {
        let kind = self.comprehension(element)?;
        self.expect(Kind::Close(bracket), closer(bracket))?;
        Ok(kind)
    }

    fn comprehension(&mut self, element: Element) -> Parse<ExprKind> {
        let depth = self.depth;
        let mut clauses = Vec::new();
        loop {
            if self.eat(FOR) {
                let target = self.loop_target()?;
                clauses.push(Clause::For { target, iterable: self.operation()? });
                // Each `for` is a loop inside the one before, so it counts as nesting.
                self.depth += 1;
            } else if self.eat(Kind::Keyword(Keyword::If)) {
                clauses.push(Clause::If(self.operation()?));
            } else {
                self.depth = depth;
                return Ok(ExprKind::Comprehension(Box::new(Comprehension { element, clauses })));
            }
        }
    }
}
