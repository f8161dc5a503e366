//! Statements, and the shape of loops.
//!
//! Every loop is `LoopHead; test or IterNext; body; Loop`. A `cont` jumps forward to the `Loop`, so
//! each loop has one back edge, which is where it is counted and where native code takes over.

use ksjit_runtime::source::Span;

use super::Lowering;
use super::builder::Label;
use super::unwind::{Exit, Region};
use crate::ir::{Constant, FunctionKind, Op, Operand, Reg, Test};
use crate::syntax::ast::{Branches, Expr, Ident, Import, ImportedName, Stmt, StmtKind, Target};

/// A loop whose body is being compiled.
pub struct OpenLoop {
    head: Label,
    /// The end of one turn.
    pub next: Label,
    span: Span,
}

/// What decides whether a loop takes another turn.
#[derive(Clone, Copy)]
enum Header<'a> {
    While(&'a Expr),
    For(&'a Target, &'a Expr),
}

impl<'a> Lowering<'a> {
    pub(super) fn block(&mut self, block: &'a [Stmt]) {
        for statement in block {
            let top = self.code.top;
            self.statement(statement);
            self.code.top = top;
        }
    }

    fn statement(&mut self, statement: &'a Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Expr(expr) => self.discard(expr),
            StmtKind::HintedAssign { name, hint, value } => {
                let value = self.operand(value);
                self.check_hint(&name.name, value, hint, span);
                self.store_name(&name.name, value, name.span);
            }
            StmtKind::If(branches) => self.branches(branches, span),
            StmtKind::While { condition, body, if_never_ran } => {
                self.loop_statement(Header::While(condition), body, if_never_ran, span);
            }
            StmtKind::For { target, iterable, body, if_never_ran } => {
                self.loop_statement(Header::For(target, iterable), body, if_never_ran, span);
            }
            StmtKind::Break => self.leave(Exit::Break, span),
            StmtKind::Cont => self.leave(Exit::Cont, span),
            StmtKind::Ret(value) => self.return_value(value.as_ref(), span),
            StmtKind::Yield(value) => self.yield_value(value, span),
            StmtKind::Throw(Some(value)) => {
                let exception = self.operand(value);
                self.code.effect(Op::Throw, &[exception], span);
            }
            StmtKind::Throw(None) => self.rethrow(span),
            StmtKind::Try { body, catches, finally } => match finally {
                Some(finally) => self.try_finally(body, catches, finally, span),
                None => self.try_catch(body, catches, span),
            },
            StmtKind::Assert { condition, message } => {
                self.assertion(condition, message.as_deref(), span);
            }
            StmtKind::Import(imports) => imports.iter().for_each(|import| self.import(import)),
            StmtKind::FromImport { path, names } => self.import_from(path, names, span),
            StmtKind::Outer(_) => {
                if self.code.function.kind == FunctionKind::Module || self.is_in_type_body() {
                    self.reject("'outer' is only allowed in a function", span);
                }
            }
            StmtKind::Del(targets) => targets.iter().for_each(|target| self.delete(target)),
        }
    }

    fn branches(&mut self, branches: &'a Branches, span: Span) {
        let end = self.code.label();
        for arm in &branches.arms {
            let next = self.code.label();
            self.branch_on(&arm.condition, false, next);
            self.block(&arm.body);
            self.code.jump(end, span);
            self.code.place(next);
        }
        self.block(branches.otherwise.as_deref().unwrap_or_default());
        self.code.place(end);
    }

    fn loop_statement(
        &mut self,
        header: Header<'a>,
        body: &'a [Stmt],
        if_never_ran: &'a Branches,
        span: Span,
    ) {
        let has_clauses = !if_never_ran.arms.is_empty() || if_never_ran.otherwise.is_some();
        let ran = has_clauses.then(|| self.code.temporary());
        if let Some(ran) = ran {
            self.code.load(ran, Constant::Bool(false), span);
        }
        let (done, end) = (self.code.label(), self.code.label());
        let turn = match header {
            Header::While(condition) => {
                let turn = self.open_loop(condition.span);
                self.branch_on(condition, false, done);
                turn
            }
            Header::For(target, iterable) => {
                let state = self.start_iteration(iterable);
                let turn = self.open_loop(iterable.span);
                self.next_item(state, target, done, iterable.span);
                turn
            }
        };
        if let Some(ran) = ran {
            self.code.load(ran, Constant::Bool(true), span);
        }
        self.frame.regions.push(Region::Loop { next: turn.next, end });
        self.block(body);
        self.frame.regions.pop();
        self.close_loop(turn);
        self.code.place(done);
        if let Some(ran) = ran {
            self.code.branch(Test::Truth, &[Operand::Reg(ran)], true, end, span);
            self.branches(if_never_ran, span);
        }
        self.code.place(end);
    }

    pub(super) fn open_loop(&mut self, span: Span) -> OpenLoop {
        let (head, next) = (self.code.label(), self.code.label());
        self.code.place(head);
        // Layout fills in the end, once it knows that the loop can repeat.
        self.code.effect(Op::LoopHead { end: 0 }, &[], span);
        self.frame.loop_starts.push(self.clock);
        OpenLoop { head, next, span }
    }

    pub(super) fn close_loop(&mut self, turn: OpenLoop) {
        self.frame.loop_starts.pop();
        self.code.place(turn.next);
        self.code.effect(Op::Loop { head: turn.head.0 }, &[], turn.span);
    }

    /// Reserves and fills the two registers of a `for` loop's state.
    pub(super) fn start_iteration(&mut self, iterable: &'a Expr) -> [Reg; 2] {
        let top = self.code.top;
        let value = self.operand(iterable);
        self.code.top = top;
        let (source, position) = (self.code.temporary(), self.code.temporary());
        self.code.compute_pair(source, position, Op::IterStart, &[value], iterable.span);
        [source, position]
    }

    /// Assigns the next item to `target`, or jumps to `done`.
    pub(super) fn next_item(
        &mut self,
        state: [Reg; 2],
        target: &'a Target,
        done: Label,
        span: Span,
    ) {
        let top = self.code.top;
        let item = self.target_register(target).unwrap_or_else(|| self.code.temporary());
        let op = Op::IterNext { done: done.0 };
        self.code.compute_pair(item, state[1], op, &state.map(Operand::Reg), span);
        self.assign(target, Operand::Reg(item));
        self.code.top = top;
    }

    fn assertion(&mut self, condition: &'a Expr, message: Option<&'a Expr>, span: Span) {
        let holds = self.code.label();
        self.branch_on(condition, true, holds);
        let message = match message {
            Some(message) => self.operand(message),
            None => {
                let source = self.source_text(condition.span);
                self.code.text(&format!("Assertion failed: '{source}'"))
            }
        };
        self.code.effect(Op::AssertFailed, &[message], span);
        self.code.place(holds);
    }

    fn import(&mut self, import: &'a Import) {
        let Some(name) = import.alias.as_ref().or(import.path.first()) else { return };
        let top = self.code.top;
        let mut module = self.load_module(&import.path, import.span);
        if import.alias.is_none() && import.path.len() > 1 {
            module = self.load_module(&import.path[..1], import.span);
        }
        self.store_name(&name.name, module, name.span);
        self.code.top = top;
    }

    fn import_from(&mut self, path: &[Ident], names: &'a [ImportedName], span: Span) {
        let module = self.load_module(path, span);
        for ImportedName { name, alias } in names {
            let (top, bound) = (self.code.top, alias.as_ref().unwrap_or(name));
            let (value, op) = (self.register_for(&bound.name), self.code.name(&name.name));
            self.code.compute(value, Op::ImportFrom(op), &[module], name.span);
            self.store_name(&bound.name, Operand::Reg(value), bound.span);
            self.code.top = top;
        }
    }

    fn load_module(&mut self, path: &[Ident], span: Span) -> Operand {
        let parts: Vec<&str> = path.iter().map(|part| part.name.as_str()).collect();
        let name = self.code.name(&parts.join("."));
        self.code.produce(Op::Import(name), &[], span)
    }
}
