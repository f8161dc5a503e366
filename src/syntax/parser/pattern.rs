//! `match`: its arms and their patterns.

use ksjit_runtime::operator::{BinOp, UnOp};
use ksjit_runtime::source::Span;

use super::operand::join_chain;
use super::target::split_rest;
use super::{CLOSE_BRACE, Context, Parse, Parser, STAR};
use crate::syntax::ast::{
    ArmBody, Expr, ExprKind, Link, LinkKind, Match, MatchArm, Pattern, PatternKind, Stmt, StmtKind,
};
use crate::syntax::token::{Bracket, Keyword, Kind};

impl Parser<'_> {
    pub(super) fn match_expression(&mut self) -> Parse<ExprKind> {
        self.advance();
        let subject = self.within(Context::Header, Self::expression_list)?;
        let arms = self.braced(|parser| parser.lines(CLOSE_BRACE, Self::arm))?;
        Ok(ExprKind::Match(Box::new(Match { subject, arms })))
    }

    fn arm(&mut self) -> Parse<MatchArm> {
        let start = self.token().span;
        let mut items = self.separated(Kind::Comma, Self::pattern_item)?;
        let alone = items.len() == 1;
        let pattern = match items.pop_if(|(starred, _)| alone && !*starred) {
            Some((_, only)) => only,
            None => self.sequence(items, start)?,
        };
        let guard = self.eat(Kind::Keyword(Keyword::If)).then(|| self.expression()).transpose()?;
        self.expect(Kind::FatArrow, "'=>'")?;
        let body = if self.body_follows() {
            ArmBody::Block(self.block()?)
        } else {
            match self.statement()? {
                Stmt { kind: StmtKind::Expr(value), .. } => ArmBody::Value(value),
                statement => ArmBody::Block(vec![statement]),
            }
        };
        Ok(MatchArm { pattern, guard, body, span: self.span_from(start) })
    }

    /// A pattern, and whether a `*` came before it.
    fn pattern_item(&mut self) -> Parse<(bool, Pattern)> {
        if !self.eat_on_any_line(STAR) {
            return Ok((false, self.pattern()?));
        }
        let name = self.name()?;
        Ok((true, Pattern { kind: binding(name.name), span: name.span }))
    }

    fn sequence(&self, items: Vec<(bool, Pattern)>, start: Span) -> Parse<Pattern> {
        let (items, rest) = split_rest(items, |pattern| pattern.span)?;
        Ok(Pattern { kind: PatternKind::Sequence { items, rest }, span: self.span_from(start) })
    }

    fn pattern(&mut self) -> Parse<Pattern> {
        let start = self.token().span;
        let mut alternatives =
            self.separated(Kind::Binary(BinOp::Or), |parser| parser.nested(Self::alternative))?;
        if alternatives.len() == 1 {
            return Ok(alternatives.swap_remove(0));
        }
        Ok(Pattern { kind: PatternKind::Alternatives(alternatives), span: self.span_from(start) })
    }

    fn alternative(&mut self) -> Parse<Pattern> {
        let start = self.token().span;
        let kind = match self.token().kind {
            Kind::Open(Bracket::Curly) => {
                PatternKind::Dict(self.bracketed(Bracket::Curly, |parser| {
                    let key = parser.pattern_value()?;
                    parser.expect(Kind::Colon, "':'")?;
                    Ok((key, parser.pattern()?))
                })?)
            }
            Kind::Open(bracket) => {
                let mut items = self.bracketed(bracket, Self::pattern_item)?;
                let grouped = self.only_grouped(items.len());
                return match items.pop_if(|(starred, _)| grouped && !*starred) {
                    Some((_, only)) => Ok(only),
                    None => self.sequence(items, start),
                };
            }
            Kind::Name if self.peek_at(self.at + 1) != Kind::Dot => {
                let name = self.name()?;
                if self.eat(Kind::Colon) {
                    let name = Some(name).filter(|name| name.name != "_");
                    PatternKind::Hinted { name, hint: Box::new(self.hint()?) }
                } else {
                    binding(name.name)
                }
            }
            _ => PatternKind::Value(self.pattern_value()?),
        };
        Ok(Pattern { kind, span: self.span_from(start) })
    }

    /// A literal, a signed number, or a name with any number of attributes.
    fn pattern_value(&mut self) -> Parse<Expr> {
        let start = self.token().span;
        let kind = match self.token().kind {
            Kind::Name => {
                let base = Expr { kind: ExprKind::Name(self.name()?.name), span: start };
                let mut links = Vec::new();
                while self.eat(Kind::Dot) {
                    let kind = LinkKind::Attr(self.name()?);
                    links.push(Link { kind, optional: false, span: self.span_from(start) });
                }
                return Ok(join_chain(base, links));
            }
            Kind::Binary(sign @ (BinOp::Add | BinOp::Sub)) => {
                self.advance();
                let span = self.token().span;
                let operand = Box::new(Expr { kind: self.literal()?, span });
                ExprKind::Unary {
                    op: if sign == BinOp::Add { UnOp::Pos } else { UnOp::Neg },
                    operand,
                }
            }
            _ => self.literal()?,
        };
        Ok(self.node(start, kind))
    }
}

fn binding(name: String) -> PatternKind {
    if name == "_" { PatternKind::Wildcard } else { PatternKind::Bind(name) }
}
