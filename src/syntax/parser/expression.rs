//! Operators, from assignment down to the prefixes.
//!
//! All the operators of one precedence that follow each other are gathered by a loop into one
//! node, whichever way they associate, so a long expression costs no stack.

use ksjit_runtime::operator::{BinOp, UnOp};
use ksjit_runtime::source::Span;

use super::target::{assignable, place};
use super::{Parse, Parser, STAR, error_with_hint};
use crate::syntax::SyntaxWarning;
use crate::syntax::ast::{
    Assignment, Comparison, ConditionalArm, Expr, ExprKind, Item, Link, LinkKind, PipeStage, Term,
};
use crate::syntax::token::{Keyword, Kind};

/// The precedences of the infix operators, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// Looser than every operator.
    Any,
    Fallback,
    Pipe,
    Or,
    And,
    Compare,
    Convert,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Power,
}

fn comparison(kind: Kind) -> Option<Comparison> {
    match kind {
        Kind::Compare(op) => Some(Comparison::Op(op)),
        Kind::Identical => Some(Comparison::Identical),
        Kind::Keyword(Keyword::In) => Some(Comparison::In),
        Kind::NotIn => Some(Comparison::NotIn),
        _ => None,
    }
}

fn level(kind: Kind) -> Level {
    match kind {
        Kind::Fallback => Level::Fallback,
        Kind::Pipe => Level::Pipe,
        Kind::OrOr => Level::Or,
        Kind::AndAnd => Level::And,
        Kind::Keyword(Keyword::As) => Level::Convert,
        Kind::Binary(BinOp::Or) => Level::BitOr,
        Kind::Binary(BinOp::Xor) => Level::BitXor,
        Kind::Binary(BinOp::And) => Level::BitAnd,
        Kind::Binary(BinOp::Shl | BinOp::Shr) => Level::Shift,
        Kind::Binary(BinOp::Add | BinOp::Sub) => Level::Sum,
        Kind::Binary(BinOp::Pow) => Level::Power,
        Kind::Binary(_) => Level::Product,
        _ if comparison(kind).is_some() => Level::Compare,
        _ => Level::Any,
    }
}

impl Parser<'_> {
    /// An expression that a comma ends.
    pub(super) fn expression(&mut self) -> Parse<Expr> {
        self.assignment(Self::conditional)
    }

    /// An expression in which commas make tuples: `a, b = b, a`.
    pub(super) fn expression_list(&mut self) -> Parse<Expr> {
        self.assignment(Self::bare_tuple)
    }

    fn assignment(&mut self, side: fn(&mut Self) -> Parse<Expr>) -> Parse<Expr> {
        let start = self.token().span;
        let mut value = side(self)?;
        let mut targets = Vec::new();
        while let Kind::Assign(op) = self.peek() {
            let target = if op.is_some() { place(value) } else { assignable(value) }?;
            targets.push(Assignment { target, op });
            self.advance();
            value = side(self)?;
        }
        if targets.is_empty() {
            return Ok(value);
        }
        Ok(self.node(start, ExprKind::Assign { targets, value: Box::new(value) }))
    }

    fn bare_tuple(&mut self) -> Parse<Expr> {
        let start = self.token().span;
        let first = self.spreadable(Self::conditional)?;
        if self.peek() != Kind::Comma {
            if first.spread {
                let hint = "add a comma to make a tuple";
                return Err(error_with_hint("Nothing to spread into", self.span_from(start), hint));
            }
            return Ok(first.value);
        }
        let mut items = vec![first];
        while self.eat(Kind::Comma) {
            let next = self.token().kind;
            if next.ends_statement() || matches!(next, Kind::Assign(_)) {
                break;
            }
            items.push(self.spreadable(Self::conditional)?);
        }
        Ok(self.node(start, ExprKind::Tuple(items)))
    }

    pub(super) fn spreadable(&mut self, value: fn(&mut Self) -> Parse<Expr>) -> Parse<Item> {
        let spread = self.eat_on_any_line(STAR);
        Ok(Item { spread, value: value(self)? })
    }

    pub(super) fn conditional(&mut self) -> Parse<Expr> {
        let start = self.token().span;
        let mut value = self.operation()?;
        let mut arms = Vec::new();
        while self.eat(Kind::Keyword(Keyword::If)) {
            arms.push(ConditionalArm { value, condition: self.operation()? });
            if !self.eat(Kind::Keyword(Keyword::Else)) {
                return Ok(self.node(start, ExprKind::Conditional { arms, otherwise: None }));
            }
            value = self.operation()?;
        }
        if arms.is_empty() {
            return Ok(value);
        }
        Ok(self.node(start, ExprKind::Conditional { arms, otherwise: Some(Box::new(value)) }))
    }

    /// An expression that `if` ends too.
    pub(super) fn operation(&mut self) -> Parse<Expr> {
        self.tighter_than(Level::Any)
    }

    fn infix_level(&self) -> Level {
        // A line that starts with `|>` continues the one before.
        level(if self.token().kind == Kind::Pipe { Kind::Pipe } else { self.peek() })
    }

    fn tighter_than(&mut self, floor: Level) -> Parse<Expr> {
        let start = self.token().span;
        let mut left = self.nested(Self::prefixed)?;
        while self.infix_level() > floor {
            let kind = self.run(left, start)?;
            left = self.node(start, kind);
        }
        Ok(left)
    }

    /// Gathers the operators of the next one's precedence, with their operands.
    fn run(&mut self, first: Expr, start: Span) -> Parse<ExprKind> {
        let level = self.infix_level();
        let mut terms = Vec::new();
        let mut previous = start;
        while self.infix_level() == level {
            if level == Level::Power {
                let base = terms.last().map_or(&first, |term: &Term<Kind>| &term.operand);
                self.check_power_base(base, previous);
            }
            let op = self.advance().kind;
            let operand_start = self.token().span;
            let operand = self.tighter_than(level)?;
            let from = match level {
                Level::Compare => previous,
                Level::Pipe => operand_start,
                _ => start,
            };
            terms.push(Term { op, operand, span: self.span_from(from) });
            previous = operand_start;
        }
        Ok(combine(level, first, terms))
    }

    /// Warns of `-x ** y`, which most languages read the other way.
    fn check_power_base(&mut self, base: &Expr, start: Span) {
        if matches!(base.kind, ExprKind::Unary { op: UnOp::Neg, .. })
            && base.span.start == start.start
        {
            let message =
                "'-a ** b' means '(-a) ** b'; add parentheses: '(-a) ** b' or '-(a ** b)'";
            self.warnings.push(SyntaxWarning {
                message: message.into(),
                span: base.span.to(self.token().span),
            });
        }
    }

    fn prefixed(&mut self) -> Parse<Expr> {
        if self.lambda_follows() {
            return self.lambda();
        }
        let prefix = self.token();
        if !matches!(
            prefix.kind,
            Kind::Binary(BinOp::Add | BinOp::Sub) | Kind::Tilde | Kind::Bang | Kind::Increment(_)
        ) {
            return self.chain();
        }
        self.advance();
        let operand = Box::new(self.nested(Self::prefixed)?);
        let kind = match prefix.kind {
            Kind::Binary(BinOp::Add) => ExprKind::Unary { op: UnOp::Pos, operand },
            Kind::Binary(_) => ExprKind::Unary { op: UnOp::Neg, operand },
            Kind::Tilde => ExprKind::Unary { op: UnOp::Sqig, operand },
            Kind::Increment(op) => {
                ExprKind::Increment { op, postfix: false, target: Box::new(place(*operand)?) }
            }
            _ => ExprKind::Not(operand),
        };
        Ok(self.node(prefix.span, kind))
    }
}

/// The node for a run of operators of one level.
fn combine(level: Level, first: Expr, terms: Vec<Term<Kind>>) -> ExprKind {
    fn operands(first: Option<Expr>, terms: Vec<Term<Kind>>) -> Vec<Expr> {
        first.into_iter().chain(terms.into_iter().map(|term| term.operand)).collect()
    }
    fn typed<Op>(terms: Vec<Term<Kind>>, op_of: fn(Kind) -> Option<Op>) -> Vec<Term<Op>> {
        let convert = |Term { op, operand, span }| Some(Term { op: op_of(op)?, operand, span });
        terms.into_iter().filter_map(convert).collect()
    }
    match level {
        Level::Fallback => ExprKind::Fallback(operands(Some(first), terms)),
        Level::Or => ExprKind::Or(operands(Some(first), terms)),
        Level::And => ExprKind::And(operands(Some(first), terms)),
        Level::Power => ExprKind::Power(operands(Some(first), terms)),
        Level::Convert => {
            ExprKind::Convert { value: Box::new(first), functions: operands(None, terms) }
        }
        Level::Pipe => ExprKind::Pipe {
            value: Box::new(first),
            stages: terms.into_iter().map(pipe_stage).collect(),
        },
        Level::Compare => {
            ExprKind::Compare { first: Box::new(first), rest: typed(terms, comparison) }
        }
        _ => ExprKind::Binary {
            first: Box::new(first),
            rest: typed(terms, |kind| if let Kind::Binary(op) = kind { Some(op) } else { None }),
        },
    }
}

/// Splits `f(y)` into its callee and arguments. In parentheses, the whole of it is the callee.
fn pipe_stage(Term { operand, span, .. }: Term<Kind>) -> PipeStage {
    let ExprKind::Chain { base, mut links } = operand.kind else {
        return PipeStage { callee: operand, args: Vec::new(), span };
    };
    let call = links.pop_if(|link| matches!(link.kind, LinkKind::Call(_)) && operand.span == span);
    let args = match call {
        Some(Link { kind: LinkKind::Call(args), .. }) => args,
        _ => Vec::new(),
    };
    PipeStage { callee: super::operand::join_chain(*base, links), args, span }
}
