//! Calls and the chains they appear in: `a.b(c)[d]`, `x as f`, `x |> f(y)`.

use ksjit_runtime::source::Span;

use super::Lowering;
use super::collection::fits_one_instruction;
use crate::ir::{Constant, FunctionKind, Op, Operand, Reg, Test};
use crate::syntax::ast::{Expr, ExprKind, Item, Link, LinkKind, PipeStage, Subscript};

/// An operation whose arguments have been evaluated.
pub(super) type Step = (Op, Vec<Operand>);

impl<'a> Lowering<'a> {
    pub(super) fn chain(&mut self, base: &'a Expr, links: &'a [Link], dst: Reg, span: Span) {
        let first_free = self.code.top;
        let calls_itself = matches!(base.kind, ExprKind::Ellipsis)
            && matches!(links.first(), Some(Link { kind: LinkKind::Call(_), .. }))
            && self.code.function.kind != FunctionKind::Module;
        let mut value = match calls_itself {
            true => self.code.produce(Op::Callee, &[], base.span),
            false => self.operand(base),
        };
        let mut name = if let ExprKind::Name(name) = &base.kind { name.as_str() } else { "" };
        let mut value_end = base.span.end;
        let mut if_none = None;
        let mut links = links.iter().peekable();
        while let Some(link) = links.next() {
            if link.optional {
                let target = *if_none.get_or_insert_with(|| self.code.label());
                let args = [value, self.code.none()];
                self.code.branch(Test::Identical, &args, true, target, link.span);
            }
            value = self.preserve(value, value_end, link.span.end);
            let mut span = link.span;
            let (op, args) = match (&link.kind, links.peek()) {
                (LinkKind::Attr(name), Some(&next @ Link { kind: LinkKind::Call(args), .. }))
                    if !next.optional && fits_one_instruction(args) =>
                {
                    links.next();
                    span = next.span;
                    self.code.top = first_free;
                    let (callee, receiver) = (self.code.temporary(), self.code.temporary());
                    let op = Op::GetMethod(self.code.name(&name.name));
                    self.code.compute_pair(callee, receiver, op, &[value], link.span);
                    let mut all = vec![Operand::Reg(callee), Operand::Reg(receiver)];
                    all.extend(self.item_operands(args, span.end));
                    (Op::CallMethod, all)
                }
                (LinkKind::Attr(name), _) => (Op::GetAttr(self.code.name(&name.name)), vec![value]),
                (LinkKind::Call(args), _) => match &args[..] {
                    [Item { spread: false, value: shown }] if name == "debug" => {
                        let text = self.code.text(self.source_text(shown.span));
                        (Op::CallDebug, vec![value, self.operand(shown), text])
                    }
                    _ if let Some(step) = self.fold(name, value, args) => step,
                    _ => self.call(value, None, args, span),
                },
                (LinkKind::Index(subscripts), _) => {
                    (Op::GetElem, self.element(value, subscripts, span.end))
                }
            };
            let result = self.step_result(links.peek().is_none(), first_free, dst);
            self.code.compute(result, op, &args, span);
            (value, value_end, name) = (Operand::Reg(result), span.end, "");
        }
        if let Some(if_none) = if_none {
            let end = self.code.label();
            self.code.jump(end, span);
            self.code.place(if_none);
            self.code.load(dst, Constant::None, span);
            self.code.place(end);
        }
    }

    /// Evaluates the arguments of a call, after `piped` if there is one.
    fn call(
        &mut self,
        callee: Operand,
        piped: Option<Operand>,
        args: &'a [Item],
        span: Span,
    ) -> Step {
        if fits_one_instruction(args) {
            let args = self.item_operands(args, span.end);
            return (Op::Call, [callee].into_iter().chain(piped).chain(args).collect());
        }
        let list = self.code.temporary();
        self.list(piped, args, list, span);
        (Op::CallSpread, vec![callee, Operand::Reg(list)])
    }

    /// `object` followed by its subscripts, for use at source offset `end`.
    pub(super) fn element(
        &mut self,
        object: Operand,
        subscripts: &'a [Subscript],
        end: u32,
    ) -> Vec<Operand> {
        let mut args = vec![object];
        for subscript in subscripts {
            args.push(match subscript {
                Subscript::Value(value) => self.operand_until(value, end),
                Subscript::Slice(slice) => {
                    let top = self.code.top;
                    let parts = [&slice.start, &slice.end, &slice.step].map(|part| match part {
                        Some(part) => self.operand_until(part, slice.span.end),
                        None => self.code.none(),
                    });
                    self.code.top = top;
                    self.code.produce(Op::NewSlice, &parts, slice.span)
                }
            });
        }
        args
    }

    pub(super) fn convert(&mut self, value: &'a Expr, functions: &'a [Expr], dst: Reg, span: Span) {
        let base = self.code.top;
        let mut value = self.operand(value);
        for (index, function) in functions.iter().enumerate() {
            value = self.preserve(value, function.span.start, function.span.end);
            let callee = self.operand(function);
            let is_last = index + 1 == functions.len();
            let result = self.step_result(is_last, base, dst);
            let span = if is_last { span } else { Span { end: function.span.end, ..span } };
            self.code.compute(result, Op::Call, &[callee, value], span);
            value = Operand::Reg(result);
        }
    }

    pub(super) fn pipe(&mut self, value: &'a Expr, stages: &'a [PipeStage], dst: Reg) {
        let base = self.code.top;
        let mut value = self.operand(value);
        for (index, stage) in stages.iter().enumerate() {
            value = self.preserve(value, stage.callee.span.start, stage.span.end);
            let callee = self.operand_until(&stage.callee, stage.span.end);
            let (op, args) = self.call(callee, Some(value), &stage.args, stage.span);
            let result = self.step_result(index + 1 == stages.len(), base, dst);
            self.code.compute(result, op, &args, stage.span);
            value = Operand::Reg(result);
        }
    }
}
