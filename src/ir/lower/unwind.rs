//! Exceptions, and the other ways of leaving a construct early.
//!
//! A `break`, `cont` or `ret` walks out through the open [`Region`]s. Leaving a `catch` restores
//! the exception that was being handled before it. Reaching a `finally` ends the walk: its body is
//! emitted once, each way in leaves its number in a selector register, and the code after the body
//! tests that number and resumes the walk.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::source::Span;

use super::Lowering;
use super::builder::Label;
use crate::ir::{Constant, FunctionKind, Op, Operand, Reg, Test};
use crate::syntax::ast::{Catch, Expr, Stmt};

pub enum Region {
    Loop {
        next: Label,
        end: Label,
    },
    /// The clauses that handle `exception`; `previous` holds what was being handled before.
    Catch {
        exception: Reg,
        previous: Reg,
    },
    /// The body of a `finally`, which handles the exception that brought it there, if one did.
    Finally {
        previous: Reg,
    },
    /// Code that a `finally` guards. `pending` holds the value being returned or thrown.
    Guarded {
        entry: Label,
        selector: Reg,
        pending: Reg,
        exits: Vec<Exit>,
    },
    /// Nothing but an exception can leave it early.
    TypeBody,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    Break,
    Cont,
    Return(Operand),
}

/// The selector's value when the guarded code ran to its end, and when it threw. The exits follow.
const COMPLETED: usize = 0;
const THREW: usize = 1;
const FIRST_EXIT: usize = 2;

impl<'a> Lowering<'a> {
    pub(super) fn is_in_type_body(&self) -> bool {
        self.frame.regions.iter().any(|region| matches!(region, Region::TypeBody))
    }

    pub(super) fn return_value(&mut self, value: Option<&'a Expr>, span: Span) {
        if self.is_in_type_body() {
            return self.reject("'ret' is not allowed in a type body", span);
        }
        let value = match value {
            Some(value) => self.operand(value),
            None => self.code.none(),
        };
        if self.code.function.kind != FunctionKind::Generator {
            self.check_result("the result", value, span);
        }
        self.leave(Exit::Return(value), span);
    }

    fn check_result(&mut self, role: &str, value: Operand, span: Span) {
        if let Some((hint, optional)) = self.frame.result_hint {
            let what = self.code.name(&format!("{role} of '{}'", self.code.function.name));
            self.code.effect(Op::CheckHint { what, optional }, &[value, hint], span);
        }
    }

    pub(super) fn leave(&mut self, exit: Exit, span: Span) {
        let is_loop = |region: &Region| matches!(region, Region::Loop { .. });
        let is_barrier = |region: &&Region| is_loop(region) || matches!(region, Region::TypeBody);
        if matches!(exit, Exit::Break | Exit::Cont)
            && !self.frame.regions.iter().rfind(is_barrier).is_some_and(is_loop)
        {
            let word = if exit == Exit::Break { "break" } else { "cont" };
            return self.reject(format!("'{word}' is only allowed in a loop"), span);
        }
        let code = &mut self.code;
        for region in self.frame.regions.iter_mut().rev() {
            match (region, exit) {
                (Region::Loop { end, .. }, Exit::Break) => return code.jump(*end, span),
                (Region::Loop { next, .. }, Exit::Cont) => return code.jump(*next, span),
                (Region::Loop { .. } | Region::TypeBody, _) => {}
                (&mut (Region::Catch { previous, .. } | Region::Finally { previous }), _) => {
                    code.compute(previous, Op::SwapHandled, &[Operand::Reg(previous)], span);
                }
                (Region::Guarded { entry, selector, pending, exits }, mut exit) => {
                    if let Exit::Return(value) = exit {
                        code.copy(*pending, value, span);
                        exit = Exit::Return(Operand::Reg(*pending));
                    }
                    let index =
                        exits.iter().position(|&known| known == exit).unwrap_or_else(|| {
                            exits.push(exit);
                            exits.len() - 1
                        });
                    code.load(*selector, Constant::Int((FIRST_EXIT + index).into()), span);
                    return code.jump(*entry, span);
                }
            }
        }
        if let Exit::Return(value) = exit {
            code.effect(Op::Return, &[value], span);
        }
    }

    pub(super) fn yield_value(&mut self, value: &'a Expr, span: Span) {
        if self.code.function.kind != FunctionKind::Generator || self.is_in_type_body() {
            return self.reject("'yield' is only allowed in a function", span);
        }
        let value = self.operand(value);
        self.check_result("an item", value, span);
        // The outermost `catch` saved what the generator's caller was handling. One swap gives that
        // back, and another on resuming saves what the next caller is handling.
        let saved = self.frame.regions.iter().find_map(|region| match region {
            Region::Catch { previous, .. } | Region::Finally { previous } => Some(*previous),
            _ => None,
        });
        saved.into_iter().for_each(|saved| self.swap_handled(saved, span));
        self.code.effect(Op::Yield, &[value], span);
        saved.into_iter().for_each(|saved| self.swap_handled(saved, span));
    }

    pub(super) fn rethrow(&mut self, span: Span) {
        let caught = self.frame.regions.iter().rev().find_map(|region| match region {
            Region::Catch { exception, .. } => Some(*exception),
            _ => None,
        });
        match caught {
            Some(exception) => self.code.effect(Op::Rethrow, &[Operand::Reg(exception)], span),
            None => self.reject("'throw' needs an exception, except in a 'catch'", span),
        }
    }

    fn swap_handled(&mut self, saved: Reg, span: Span) {
        self.code.compute(saved, Op::SwapHandled, &[Operand::Reg(saved)], span);
    }

    /// Runs `emit` with exceptions going to `exception` and the label that this returns.
    fn protected(&mut self, exception: Reg, emit: impl FnOnce(&mut Self)) -> Label {
        let outer = self.code.catcher;
        let handler = self.code.protect(exception);
        emit(self);
        self.code.catcher = outer;
        handler
    }

    pub(super) fn try_catch(&mut self, body: &'a [Stmt], catches: &'a [Catch], span: Span) {
        let (top, end) = (self.code.top, self.code.label());
        let exception = self.code.temporary();
        let handler = self.protected(exception, |this| this.block(body));
        self.code.jump(end, span);

        self.code.place(handler);
        let previous = self.code.temporary();
        self.code.compute(previous, Op::SwapHandled, &[Operand::Reg(exception)], span);
        self.frame.regions.push(Region::Catch { exception, previous });
        let handled = self.code.label();
        let failed = self.protected(exception, |this| {
            catches.iter().for_each(|catch| this.catch_clause(catch, exception, handled));
        });
        self.frame.regions.pop();

        // No clause took the exception, or one threw another: either way it is in `exception`.
        self.swap_handled(previous, span);
        self.code.effect(Op::Rethrow, &[Operand::Reg(exception)], span);
        self.code.place(failed);
        self.swap_handled(previous, span);
        self.code.effect(Op::Rethrow, &[Operand::Reg(exception)], span);

        self.code.place(handled);
        self.swap_handled(previous, span);
        self.code.place(end);
        self.code.top = top;
    }

    fn catch_clause(&mut self, catch: &'a Catch, exception: Reg, handled: Label) {
        let (top, next) = (self.code.top, self.code.label());
        let mut args = vec![Operand::Reg(exception)];
        args.extend(catch.types.as_ref().map(|types| self.operand(types)));
        self.code.top = top;
        self.branch_on_result(Op::Catches, &args, false, next, catch.span);
        if let Some(name) = &catch.name {
            self.store_name(&name.name, Operand::Reg(exception), name.span);
        }
        self.block(&catch.body);
        self.code.jump(handled, catch.span);
        self.code.place(next);
    }

    pub(super) fn try_finally(
        &mut self,
        body: &'a [Stmt],
        catches: &'a [Catch],
        finally: &'a [Stmt],
        span: Span,
    ) {
        let (selector, pending) = (self.code.temporary(), self.code.temporary());
        let entry = self.code.label();
        // Only the selector tells which paths read `pending`, so every path must have written it.
        self.code.load(pending, Constant::None, span);
        self.frame.regions.push(Region::Guarded { entry, selector, pending, exits: Vec::new() });
        let handler = self.protected(pending, |this| match catches {
            [] => this.block(body),
            _ => this.try_catch(body, catches, span),
        });
        let Some(Region::Guarded { exits, .. }) = self.frame.regions.pop() else { return };
        let completes = self.code.is_reachable();
        self.code.load(selector, Constant::Int(COMPLETED.into()), span);
        self.code.place(entry);
        // With no exception of its own, the body goes on handling whatever was being handled.
        let (previous, unused) = (self.code.temporary(), self.code.temporary());
        let (none, start) = (self.code.none(), self.code.label());
        self.code.compute(previous, Op::SwapHandled, &[none], span);
        self.code.compute(unused, Op::SwapHandled, &[Operand::Reg(previous)], span);
        self.code.jump(start, span);
        self.code.place(handler);
        self.code.load(selector, Constant::Int(THREW.into()), span);
        self.code.compute(previous, Op::SwapHandled, &[Operand::Reg(pending)], span);
        self.code.place(start);
        self.frame.regions.push(Region::Finally { previous });
        let failed = self.protected(pending, |this| this.block(finally));
        self.frame.regions.pop();
        self.swap_handled(previous, span);

        let end = self.code.label();
        if completes {
            self.branch_on_selector(selector, COMPLETED, true, end, span);
        }
        for (number, exit) in (FIRST_EXIT..).zip(exits) {
            let next = self.code.label();
            self.branch_on_selector(selector, number, false, next, span);
            self.leave(exit, span);
            self.code.place(next);
        }
        self.code.effect(Op::Rethrow, &[Operand::Reg(pending)], span);
        self.code.place(failed);
        self.swap_handled(previous, span);
        self.code.effect(Op::Rethrow, &[Operand::Reg(pending)], span);
        self.code.place(end);
    }

    fn branch_on_selector(
        &mut self,
        selector: Reg,
        number: usize,
        when: bool,
        to: Label,
        span: Span,
    ) {
        let args = [Operand::Reg(selector), self.code.constant(Constant::Int(number.into()))];
        self.code.branch(Test::Compare(CmpOp::Eq), &args, when, to, span);
    }

    /// `a ?? b`
    pub(super) fn fallback(&mut self, operands: &'a [Expr], dst: Reg) {
        let Some((last, attempts)) = operands.split_last() else { return };
        let (result, end) = (self.scratch(dst), self.code.label());
        let exception = self.code.temporary();
        for attempt in attempts {
            let (span, next) = (attempt.span, self.code.label());
            let handler = self.protected(exception, |this| this.evaluate_into(attempt, result));
            self.code.jump(end, span);
            self.code.place(handler);
            self.branch_on_result(Op::Catches, &[Operand::Reg(exception)], true, next, span);
            self.code.effect(Op::Rethrow, &[Operand::Reg(exception)], span);
            self.code.place(next);
        }
        self.evaluate_into(last, result);
        self.code.place(end);
        self.code.copy(dst, Operand::Reg(result), last.span);
    }
}
