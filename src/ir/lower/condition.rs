//! Conditions, compiled to jumps.
//!
//! Where only the truth of an expression matters, no bool is made: a comparison becomes the test of
//! a branch, `!` exchanges the outcomes, and `&&` and `||` jump straight to where they lead.

use ksjit_runtime::source::Span;
use num_traits::Zero;

use super::Lowering;
use super::builder::Label;
use super::expression::constant_item;
use crate::ir::{Constant, Op, Operand, Reg, Test};
use crate::syntax::ast::{Comparison, Expr, ExprKind, Item, Term};

/// How many registers a chain of comparisons takes before it starts to reuse them.
const CHAIN_REGISTERS: u32 = 4;

impl<'a> Lowering<'a> {
    /// Jumps to `target` if the truth of `expr` is `when`, and otherwise goes on.
    pub(super) fn branch_on(&mut self, expr: &'a Expr, when: bool, target: Label) {
        let top = self.code.top;
        let known = match &expr.kind {
            ExprKind::None => Some(false),
            ExprKind::Bool(value) => Some(*value),
            ExprKind::Int(value) => Some(!value.is_zero()),
            _ => None,
        };
        match &expr.kind {
            _ if known == Some(when) => self.code.jump(target, expr.span),
            _ if known.is_some() => {}
            ExprKind::Not(operand) => self.branch_on(operand, !when, target),
            ExprKind::And(operands) => self.branch_on_series(operands, false, when, target),
            ExprKind::Or(operands) => self.branch_on_series(operands, true, when, target),
            ExprKind::Compare { first, rest } => {
                let skip = self.code.label();
                self.each_comparison(first, rest, |this, term, args, is_last| {
                    let (when, target) =
                        if is_last || !when { (when, target) } else { (false, skip) };
                    this.branch_on_comparison(term, args, when, target);
                });
                self.code.place(skip);
            }
            _ => {
                let value = self.operand(expr);
                self.code.branch(Test::Truth, &[value], when, target, expr.span);
            }
        }
        self.code.top = top;
    }

    /// Branches on operands of which the first whose truth is `decisive` settles the whole.
    fn branch_on_series(&mut self, operands: &'a [Expr], decisive: bool, when: bool, to: Label) {
        let Some((last, leading)) = operands.split_last() else { return };
        let skip = self.code.label();
        for operand in leading {
            self.branch_on(operand, decisive, if decisive == when { to } else { skip });
        }
        self.branch_on(last, when, to);
        self.code.place(skip);
    }

    fn branch_on_comparison(
        &mut self,
        term: &Term<Comparison>,
        args: &[Operand],
        when: bool,
        target: Label,
    ) {
        let test = match term.op {
            Comparison::Op(op) => Test::Compare(op),
            Comparison::Identical => Test::Identical,
            Comparison::In | Comparison::NotIn => {
                let when = when == (term.op == Comparison::In);
                return self.branch_on_result(Op::Contains, args, when, target, term.span);
            }
        };
        self.code.branch(test, args, when, target, term.span);
    }

    /// Branches on the bool that an operation gives.
    pub(super) fn branch_on_result(
        &mut self,
        op: Op,
        args: &[Operand],
        when: bool,
        target: Label,
        span: Span,
    ) {
        let result = self.code.produce(op, args, span);
        self.code.branch(Test::Truth, &[result], when, target, span);
        self.code.top -= 1;
    }

    /// The value of `a < b < c`: that of the first comparison that is false, or else of the last.
    pub(super) fn comparison_value(
        &mut self,
        first: &'a Expr,
        rest: &'a [Term<Comparison>],
        dst: Reg,
        span: Span,
    ) {
        let result = if rest.len() > 1 { self.scratch(dst) } else { dst };
        let end = self.code.label();
        self.each_comparison(first, rest, |this, term, args, is_last| {
            let op = match term.op {
                Comparison::Op(op) => Op::Compare(op),
                Comparison::Identical => Op::Identical,
                Comparison::In | Comparison::NotIn => Op::Contains,
            };
            this.code.compute(result, op, args, term.span);
            if term.op == Comparison::NotIn {
                this.code.compute(result, Op::Not, &[Operand::Reg(result)], term.span);
            }
            if !is_last {
                this.code.branch(Test::Truth, &[Operand::Reg(result)], false, end, term.span);
            }
        });
        self.code.place(end);
        self.code.copy(dst, Operand::Reg(result), span);
    }

    /// Evaluates each operand of a chain once, and hands each neighbouring pair to `compare`, with
    /// whether it is the last.
    fn each_comparison(
        &mut self,
        first: &'a Expr,
        rest: &'a [Term<Comparison>],
        mut compare: impl FnMut(&mut Self, &Term<Comparison>, &[Operand], bool),
    ) {
        let base = self.code.top;
        let mut left = self.operand(first);
        for (index, term) in rest.iter().enumerate() {
            if self.code.top - base > CHAIN_REGISTERS {
                self.code.top = base;
                left = self.code.produce(Op::Move, &[left], term.span);
            }
            left = self.preserve(left, term.operand.span.start, term.operand.span.end);
            // A later comparison in the chain would see what stands in for the display.
            let is_searched =
                matches!(term.op, Comparison::In | Comparison::NotIn) && index + 1 == rest.len();
            let right = match fixed_container(&term.operand).filter(|_| is_searched) {
                Some(constant) => self.code.constant(constant),
                None => self.operand(&term.operand),
            };
            compare(self, term, &[left, right], index + 1 == rest.len());
            left = right;
        }
    }
}

/// A constant that holds what a list or set display of constants does, so it need not be rebuilt.
fn fixed_container(expr: &Expr) -> Option<Constant> {
    let constants = |items: &[Item]| items.iter().map(constant_item).collect::<Option<_>>();
    match &expr.kind {
        ExprKind::List(items) => constants(items).map(Constant::Tuple),
        ExprKind::Set(items) => constants(items).map(Constant::Set),
        _ => None,
    }
}
