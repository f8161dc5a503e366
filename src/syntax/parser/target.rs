//! Targets: the places that `=`, `for`, `del` and parameters bind.
//!
//! The left side of `=` is parsed as an expression and converted when the `=` turns up. After `for`
//! and among parameters a target is known to come, so it is parsed as one and may carry hints.

use ksjit_runtime::source::Span;

use super::operand::join_chain;
use super::{OPEN_PAREN, OPEN_SQUARE, Parse, Parser, STAR, error, error_with_hint};
use crate::syntax::ast::{Expr, ExprKind, Hint, Ident, Link, LinkKind, Target, TargetKind};
use crate::syntax::token::{Keyword, Kind};

const IN: Kind = Kind::Keyword(Keyword::In);

/// Converts the left side of `=`.
pub(super) fn assignable(expr: Expr) -> Parse<Target> {
    let (ExprKind::Tuple(items) | ExprKind::List(items)) = expr.kind else { return place(expr) };
    let items = items.into_iter().map(|item| Ok((item.spread, assignable(item.value)?)));
    tuple(items.collect::<Parse<_>>()?, expr.span)
}

/// Converts an expression that must be a name, an attribute or an element.
pub(super) fn place(Expr { kind, span }: Expr) -> Parse<Target> {
    let what = match kind {
        ExprKind::Name(name) => return Ok(Target { kind: TargetKind::Name(name), span }),
        ExprKind::Chain { links, .. } if links.iter().any(|link| link.optional) => {
            "an optional chain"
        }
        ExprKind::Chain { base, mut links } => {
            let last = links.pop().map(|Link { kind, .. }| kind);
            let object = Box::new(join_chain(*base, links));
            let kind = match last {
                Some(LinkKind::Attr(name)) => TargetKind::Attr { object, name },
                Some(LinkKind::Index(subscripts)) => TargetKind::Index { object, subscripts },
                _ => return Err(not_a_place("a call", span)),
            };
            return Ok(Target { kind, span });
        }
        ExprKind::Tuple(_) | ExprKind::List(_) => "several targets with this operator",
        ExprKind::None | ExprKind::Bool(_) | ExprKind::Ellipsis => "a constant",
        ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Str(_) => "a literal",
        _ => "this expression",
    };
    Err(not_a_place(what, span))
}

fn not_a_place(what: &str, span: Span) -> Box<crate::syntax::SyntaxError> {
    let hint = "only a name, an attribute or an element can change; to compare, write '=='";
    error_with_hint(format!("Cannot assign to {what}"), span, hint)
}

/// Separates items from their marks, and finds the one that is marked `*`.
pub(super) fn split_rest<T>(
    items: Vec<(bool, T)>,
    span_of: fn(&T) -> Span,
) -> Parse<(Vec<T>, Option<usize>)> {
    let mut starred = items.iter().enumerate().filter(|(_, (is_starred, _))| *is_starred);
    let rest = starred.next().map(|(position, _)| position);
    if let Some((_, (_, second))) = starred.next() {
        return Err(error("Only one item can take the rest with '*'", span_of(second)));
    }
    Ok((items.into_iter().map(|(_, item)| item).collect(), rest))
}

fn tuple(items: Vec<(bool, Target)>, span: Span) -> Parse<Target> {
    let (items, rest) = split_rest(items, |target| target.span)?;
    Ok(Target { kind: TargetKind::Tuple { items, rest }, span })
}

impl Parser<'_> {
    /// What stands between `for` and `in`, and the `in`.
    pub(super) fn loop_target(&mut self) -> Parse<Target> {
        let start = self.token().span;
        let first = self.target_item()?;
        let target = if first.0 || self.peek() == Kind::Comma {
            let mut items = vec![first];
            while self.eat(Kind::Comma) && self.peek() != IN {
                items.push(self.target_item()?);
            }
            tuple(items, self.span_from(start))?
        } else {
            first.1
        };
        self.expect(IN, "'in'")?;
        Ok(target)
    }

    /// A target with its hint, and whether a `*` came before it.
    fn target_item(&mut self) -> Parse<(bool, Target)> {
        let starred = self.eat_on_any_line(STAR);
        let Target { kind, span } = self.nested(Self::target)?;
        let kind = match kind {
            TargetKind::Name(name) if self.eat(Kind::Colon) => {
                TargetKind::Hinted { name: Ident { name, span }, hint: Box::new(self.hint()?) }
            }
            other => return Ok((starred, Target { kind: other, span })),
        };
        Ok((starred, Target { kind, span: self.span_from(span) }))
    }

    pub(super) fn target(&mut self) -> Parse<Target> {
        let start = self.token().span;
        let has_links =
            matches!(self.peek_at(self.skip(self.at)), Kind::Dot | OPEN_PAREN | OPEN_SQUARE);
        match self.token().kind {
            kind @ Kind::Open(bracket)
                if matches!(kind, OPEN_PAREN | OPEN_SQUARE) && !has_links =>
            {
                let mut items = self.bracketed(bracket, Self::target_item)?;
                let grouped = self.only_grouped(items.len());
                match items.pop_if(|(starred, _)| grouped && !*starred) {
                    Some((_, only)) => Ok(only),
                    None => tuple(items, self.span_from(start)),
                }
            }
            _ => place(self.chain()?),
        }
    }

    /// The hint after a `:` or a `->`.
    pub(super) fn hint(&mut self) -> Parse<Hint> {
        let start = self.token().span;
        let ty = self.nested(Self::chain)?;
        let optional = self.eat(Kind::Question);
        Ok(Hint { ty, optional, span: self.span_from(start) })
    }
}
