//! Expressions, compiled toward a destination.
//!
//! [`Lowering::evaluate_into`] puts a value in a given register, and [`Lowering::operand`] puts it
//! wherever is cheapest: a constant or a local costs no instruction at all.
//!
//! The destination may be a variable that the expression reads, or the next free register, which
//! the expression's own temporaries will use. So it is written only by the last instruction on
//! each path. A construct that builds its value in steps asks for [`Lowering::scratch`].

use ksjit_runtime::operator::{BinOp, UnOp};
use ksjit_runtime::source::Span;

use super::Lowering;
use crate::ir::{Constant, Op, Operand, Reg, Test};
use crate::syntax::ast::{ConditionalArm, Expr, ExprKind, Item, Term};

/// The value of a literal, a signed number, or a tuple of those.
pub fn constant_of(expr: &Expr) -> Option<Constant> {
    Some(match &expr.kind {
        ExprKind::None => Constant::None,
        ExprKind::Ellipsis => Constant::Ellipsis,
        ExprKind::Bool(value) => Constant::Bool(*value),
        ExprKind::Int(value) => Constant::Int(value.clone()),
        ExprKind::Float(value) => Constant::Float(*value),
        ExprKind::Imaginary(value) => Constant::Imaginary(*value),
        ExprKind::Str(text) => Constant::Str(text.clone()),
        ExprKind::Bytes(bytes) => Constant::Bytes(bytes.clone()),
        ExprKind::Regex(pattern) => Constant::Regex(pattern.clone()),
        ExprKind::Tuple(items) => {
            Constant::Tuple(items.iter().map(constant_item).collect::<Option<_>>()?)
        }
        ExprKind::Unary { op, operand } => match (op, constant_of(operand)?) {
            (UnOp::Neg, Constant::Int(value)) => Constant::Int(-value),
            (UnOp::Neg, Constant::Float(value)) if !value.is_nan() => Constant::Float(-value),
            (UnOp::Pos, number @ (Constant::Int(_) | Constant::Float(_))) => number,
            _ => return None,
        },
        _ => return None,
    })
}

pub fn constant_item(item: &Item) -> Option<Constant> {
    if item.spread { None } else { constant_of(&item.value) }
}

impl<'a> Lowering<'a> {
    /// Evaluates `expr`. A temporary that holds the result stays reserved.
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Operand {
        if let Some(value) = self.immediate(expr) {
            return value;
        }
        if let Some(value) = self.binding_expression(expr, true) {
            return value;
        }
        self.compute(expr, self.code.top);
        Operand::Reg(self.code.temporary())
    }

    /// Evaluates `expr` for use after the source up to offset `end` has run.
    pub(super) fn operand_until(&mut self, expr: &'a Expr, end: u32) -> Operand {
        let value = self.operand(expr);
        self.preserve(value, expr.span.end, end)
    }

    pub(super) fn evaluate_into(&mut self, expr: &'a Expr, dst: Reg) {
        let top = self.code.top;
        match self.immediate(expr).or_else(|| self.binding_expression(expr, true)) {
            Some(value) => self.code.copy(dst, value, expr.span),
            None => self.compute(expr, dst),
        }
        self.code.top = top;
    }

    /// Evaluates `expr` for its effects alone.
    pub(super) fn discard(&mut self, expr: &'a Expr) {
        let top = self.code.top;
        match &expr.kind {
            ExprKind::Str(_) | ExprKind::Ellipsis | ExprKind::None => {}
            ExprKind::Match(selection) => self.match_arms(selection, None, expr.span),
            ExprKind::Conditional { arms, otherwise } => {
                self.conditional(arms, otherwise.as_deref(), None, expr.span);
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                let (decisive, end) = (matches!(expr.kind, ExprKind::Or(_)), self.code.label());
                if let Some((last, leading)) = operands.split_last() {
                    leading.iter().for_each(|operand| self.branch_on(operand, decisive, end));
                    self.discard(last);
                }
                self.code.place(end);
            }
            _ => {
                if self.binding_expression(expr, false).is_none() {
                    self.operand(expr);
                }
            }
        }
        self.code.top = top;
    }

    /// Evaluates `expr` into `dst`, or for its effects if there is none. A missing `expr` is `none`.
    pub(super) fn deliver(&mut self, expr: Option<&'a Expr>, dst: Option<Reg>, span: Span) {
        match (expr, dst) {
            (Some(expr), Some(dst)) => self.evaluate_into(expr, dst),
            (Some(expr), None) => self.discard(expr),
            (None, Some(dst)) => self.code.load(dst, Constant::None, span),
            (None, None) => {}
        }
    }

    /// A reserved register for a value on its way to `dst`: `dst` itself whenever that is safe.
    pub(super) fn scratch(&mut self, dst: Reg) -> Reg {
        if dst < self.code.top && self.owner(dst).is_none() { dst } else { self.code.temporary() }
    }

    /// Where one step of a left-to-right sequence puts its result: in `dst` for the last, and
    /// otherwise in `base`, the first register that the sequence used.
    pub(super) fn step_result(&mut self, is_last: bool, base: Reg, dst: Reg) -> Reg {
        self.code.top = base;
        if is_last { dst } else { self.code.temporary() }
    }

    /// The operand for an expression that needs no code.
    fn immediate(&mut self, expr: &Expr) -> Option<Operand> {
        match &expr.kind {
            ExprKind::Name(name) => self.readable_register(name).map(Operand::Reg),
            _ => constant_of(expr).map(|constant| self.code.constant(constant)),
        }
    }

    /// Compiles an expression that binds something, whose value is then wherever it was put.
    fn binding_expression(&mut self, expr: &'a Expr, wanted: bool) -> Option<Operand> {
        let span = expr.span;
        Some(match &expr.kind {
            ExprKind::Assign { targets, value } => self.assignment(targets, value, wanted, span),
            ExprKind::Increment { op, postfix, target } => {
                self.increment(*op, *postfix && wanted, target, span)
            }
            ExprKind::Func(func) if func.name.is_some() => self.named_function(func, span),
            _ => return None,
        })
    }

    fn compute(&mut self, expr: &'a Expr, dst: Reg) {
        let (top, span) = (self.code.top, expr.span);
        match &expr.kind {
            ExprKind::Name(name) => self.load_name(name, dst, span),
            ExprKind::Interpolated(parts) => self.interpolation(parts, dst, span),
            ExprKind::List(items) => self.list(None, items, dst, span),
            ExprKind::Tuple(items) => self.tuple(items, dst, span),
            ExprKind::Set(items) => self.set(items, dst, span),
            ExprKind::Dict(pairs) => self.dict(pairs, dst, span),
            ExprKind::Comprehension(comprehension) => self.comprehension(comprehension, dst, span),
            ExprKind::Unary { op, operand } => self.unary(Op::Unary(*op), operand, dst, span),
            ExprKind::Not(operand) => self.unary(Op::Not, operand, dst, span),
            ExprKind::Binary { first, rest } => self.binary(first, rest, dst),
            ExprKind::Power(operands) => self.power(operands, dst, span),
            ExprKind::Compare { first, rest } => self.comparison_value(first, rest, dst, span),
            ExprKind::And(operands) => self.short_circuit(operands, false, dst, span),
            ExprKind::Or(operands) => self.short_circuit(operands, true, dst, span),
            ExprKind::Fallback(operands) => self.fallback(operands, dst),
            ExprKind::Convert { value, functions } => self.convert(value, functions, dst, span),
            ExprKind::Pipe { value, stages } => self.pipe(value, stages, dst),
            ExprKind::Conditional { arms, otherwise } => {
                self.conditional(arms, otherwise.as_deref(), Some(dst), span);
            }
            ExprKind::Chain { base, links } => self.chain(base, links, dst, span),
            ExprKind::Func(func) => self.closure(func, None, dst, span),
            ExprKind::Type(definition) => self.type_definition(definition, dst, span),
            ExprKind::Enum(definition) => self.enum_definition(definition, dst, span),
            ExprKind::Match(selection) => self.match_arms(selection, Some(dst), span),
            ExprKind::None
            | ExprKind::Ellipsis
            | ExprKind::Bool(_)
            | ExprKind::Int(_)
            | ExprKind::Float(_)
            | ExprKind::Imaginary(_)
            | ExprKind::Str(_)
            | ExprKind::Bytes(_)
            | ExprKind::Regex(_)
            | ExprKind::Assign { .. }
            | ExprKind::Increment { .. } => self.evaluate_into(expr, dst),
        }
        self.code.top = top;
    }

    fn unary(&mut self, op: Op, operand: &'a Expr, dst: Reg, span: Span) {
        let value = self.operand(operand);
        self.code.compute(dst, op, &[value], span);
    }

    fn binary(&mut self, first: &'a Expr, rest: &'a [Term<BinOp>], dst: Reg) {
        let base = self.code.top;
        let mut left = self.operand(first);
        for (index, term) in rest.iter().enumerate() {
            left = self.preserve(left, term.operand.span.start, term.operand.span.end);
            let right = self.operand(&term.operand);
            let result = self.step_result(index + 1 == rest.len(), base, dst);
            self.code.compute(result, Op::Binary(term.op), &[left, right], term.span);
            left = Operand::Reg(result);
        }
    }

    fn power(&mut self, operands: &'a [Expr], dst: Reg, span: Span) {
        let mut values = self.operands(operands, span.end);
        let Some(mut exponent) = values.pop() else { return };
        let partial = if values.len() > 1 { self.code.temporary() } else { dst };
        for (index, &base) in values.iter().enumerate().rev() {
            let (result, start) =
                if index == 0 { (dst, span.start) } else { (partial, operands[index].span.start) };
            let span = Span { start, end: span.end };
            self.code.compute(result, Op::Binary(BinOp::Pow), &[base, exponent], span);
            exponent = Operand::Reg(result);
        }
    }

    /// Evaluates expressions in order, for use together at source offset `end`.
    pub(super) fn operands(
        &mut self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        end: u32,
    ) -> Vec<Operand> {
        exprs.into_iter().map(|expr| self.operand_until(expr, end)).collect()
    }

    /// Gives the first operand whose truth is `decisive`, or else the last.
    fn short_circuit(&mut self, operands: &'a [Expr], decisive: bool, dst: Reg, span: Span) {
        let (result, end) = (self.scratch(dst), self.code.label());
        for (index, operand) in operands.iter().enumerate() {
            self.evaluate_into(operand, result);
            if index + 1 < operands.len() {
                self.code.branch(Test::Truth, &[Operand::Reg(result)], decisive, end, operand.span);
            }
        }
        self.code.place(end);
        self.code.copy(dst, Operand::Reg(result), span);
    }

    fn conditional(
        &mut self,
        arms: &'a [ConditionalArm],
        otherwise: Option<&'a Expr>,
        dst: Option<Reg>,
        span: Span,
    ) {
        let end = self.code.label();
        for arm in arms {
            let next = self.code.label();
            self.branch_on(&arm.condition, false, next);
            self.deliver(Some(&arm.value), dst, span);
            self.code.jump(end, span);
            self.code.place(next);
        }
        self.deliver(otherwise, dst, span);
        self.code.place(end);
    }
}
