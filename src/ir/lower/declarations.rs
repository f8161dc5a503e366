//! Finds the names that a scope binds, before any of its code is compiled.
//!
//! An assignment anywhere in a function makes the name a local of the whole function, so a read
//! cannot be compiled until the rest has been seen. The search stops at the bodies of nested
//! functions and types, which get searches of their own.

use std::collections::BTreeSet;

use foldhash::HashMap;
use ksjit_runtime::source::Span;

use crate::syntax::ast::{
    ArmBody, Branches, Clause, Element, Expr, ExprKind, Ident, Item, LinkKind, Pattern,
    PatternKind, Stmt, StmtKind, StringPart, Subscript, Target, TargetKind,
};

#[derive(Default)]
pub struct Declarations<'a> {
    /// The names that are assigned or deleted, in the order they first appear.
    pub names: Vec<&'a str>,
    /// The names in `outer` statements.
    pub outer: Vec<&'a Ident>,
    pub yields: bool,
    /// For each name, the source offsets at which it is assigned or deleted.
    writes: HashMap<&'a str, BTreeSet<u32>>,
}

impl<'a> Declarations<'a> {
    pub fn of_block(block: &'a [Stmt]) -> Declarations<'a> {
        let mut declarations = Declarations::default();
        declarations.block(block);
        declarations
    }

    pub fn binds(&self, name: &str) -> bool {
        self.writes.contains_key(name)
    }

    /// Whether the source between two offsets assigns to `name`.
    pub fn writes_between(&self, name: &str, start: u32, end: u32) -> bool {
        let first = self.writes.get(name).and_then(|offsets| offsets.range(start..).next());
        first.is_some_and(|&offset| offset < end)
    }

    fn write(&mut self, name: &'a str, span: Span) {
        let offsets = self.writes.entry(name).or_default();
        if offsets.is_empty() {
            self.names.push(name);
        }
        offsets.insert(span.start);
    }

    fn bind(&mut self, names: impl IntoIterator<Item = &'a Ident>) {
        names.into_iter().for_each(|ident| self.write(&ident.name, ident.span));
    }

    pub fn block(&mut self, block: &'a [Stmt]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Expr(value) => self.expression(value),
            StmtKind::HintedAssign { name, hint, value } => {
                self.bind([name]);
                self.expressions([&hint.ty, &**value]);
            }
            StmtKind::If(branches) => self.branches(branches),
            StmtKind::While { condition, body, if_never_ran } => {
                self.expression(condition);
                self.block(body);
                self.branches(if_never_ran);
            }
            StmtKind::For { target, iterable, body, if_never_ran } => {
                self.target(target, true);
                self.expression(iterable);
                self.block(body);
                self.branches(if_never_ran);
            }
            StmtKind::Break | StmtKind::Cont => {}
            StmtKind::Ret(value) | StmtKind::Throw(value) => self.expressions(value),
            StmtKind::Yield(value) => {
                self.yields = true;
                self.expression(value);
            }
            StmtKind::Try { body, catches, finally } => {
                self.block(body);
                for catch in catches {
                    self.expressions(&catch.types);
                    self.bind(&catch.name);
                    self.block(&catch.body);
                }
                finally.iter().for_each(|block| self.block(block));
            }
            StmtKind::Assert { condition, message } => {
                self.expression(condition);
                self.expressions(message.as_deref());
            }
            StmtKind::Import(imports) => self.bind(
                imports.iter().filter_map(|import| import.alias.as_ref().or(import.path.first())),
            ),
            StmtKind::FromImport { names, .. } => {
                self.bind(names.iter().map(|item| item.alias.as_ref().unwrap_or(&item.name)));
            }
            StmtKind::Outer(names) => self.outer.extend(names),
            StmtKind::Del(targets) => targets.iter().for_each(|target| self.target(target, true)),
        }
    }

    fn branches(&mut self, branches: &'a Branches) {
        for arm in &branches.arms {
            self.expression(&arm.condition);
            self.block(&arm.body);
        }
        branches.otherwise.iter().for_each(|block| self.block(block));
    }

    /// Searches the expressions in a target, and takes its names too if `binds`.
    pub fn target(&mut self, target: &'a Target, binds: bool) {
        match &target.kind {
            TargetKind::Name(name) if binds => self.write(name, target.span),
            TargetKind::Name(_) => {}
            TargetKind::Hinted { name, hint } => {
                self.bind(binds.then_some(name));
                self.expression(&hint.ty);
            }
            TargetKind::Attr { object, .. } => self.expression(object),
            TargetKind::Index { object, subscripts } => {
                self.expression(object);
                self.subscripts(subscripts);
            }
            TargetKind::Tuple { items, .. } => {
                items.iter().for_each(|item| self.target(item, binds));
            }
        }
    }

    fn subscripts(&mut self, subscripts: &'a [Subscript]) {
        for subscript in subscripts {
            match subscript {
                Subscript::Value(value) => self.expression(value),
                Subscript::Slice(slice) => {
                    self.expressions(slice.start.iter().chain(&slice.end).chain(&slice.step));
                }
            }
        }
    }

    fn items(&mut self, items: &'a [Item]) {
        self.expressions(items.iter().map(|item| &item.value));
    }

    pub fn expressions(&mut self, values: impl IntoIterator<Item = &'a Expr>) {
        values.into_iter().for_each(|value| self.expression(value));
    }

    pub fn expression(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::None
            | ExprKind::Ellipsis
            | ExprKind::Bool(_)
            | ExprKind::Int(_)
            | ExprKind::Float(_)
            | ExprKind::Imaginary(_)
            | ExprKind::Str(_)
            | ExprKind::Bytes(_)
            | ExprKind::Regex(_)
            | ExprKind::Name(_) => {}
            ExprKind::Interpolated(parts) => {
                for part in parts {
                    if let StringPart::Field { value, spec, .. } = part {
                        self.expressions([value, spec]);
                    }
                }
            }
            ExprKind::List(items) | ExprKind::Tuple(items) | ExprKind::Set(items) => {
                self.items(items);
            }
            ExprKind::Dict(pairs) => {
                self.expressions(pairs.iter().flat_map(|(key, value)| [key, value]));
            }
            ExprKind::Comprehension(comprehension) => {
                match &comprehension.element {
                    Element::List(item) | Element::Tuple(item) | Element::Set(item) => {
                        self.expression(item);
                    }
                    Element::Dict(key, value) => self.expressions([key, value]),
                }
                for clause in &comprehension.clauses {
                    match clause {
                        Clause::For { target, iterable } => {
                            self.target(target, false);
                            self.expression(iterable);
                        }
                        Clause::If(condition) => self.expression(condition),
                    }
                }
            }
            ExprKind::Unary { operand, .. } | ExprKind::Not(operand) => self.expression(operand),
            ExprKind::Increment { target, .. } => self.target(target, true),
            ExprKind::Binary { first, rest } => {
                self.expression(first);
                self.expressions(rest.iter().map(|term| &term.operand));
            }
            ExprKind::Compare { first, rest } => {
                self.expression(first);
                self.expressions(rest.iter().map(|term| &term.operand));
            }
            ExprKind::Power(operands)
            | ExprKind::And(operands)
            | ExprKind::Or(operands)
            | ExprKind::Fallback(operands) => self.expressions(operands),
            ExprKind::Convert { value, functions } => {
                self.expression(value);
                self.expressions(functions);
            }
            ExprKind::Pipe { value, stages } => {
                self.expression(value);
                for stage in stages {
                    self.expression(&stage.callee);
                    self.items(&stage.args);
                }
            }
            ExprKind::Conditional { arms, otherwise } => {
                self.expressions(arms.iter().flat_map(|arm| [&arm.value, &arm.condition]));
                self.expressions(otherwise.as_deref());
            }
            ExprKind::Assign { targets, value } => {
                targets.iter().for_each(|assignment| self.target(&assignment.target, true));
                self.expression(value);
            }
            ExprKind::Chain { base, links } => {
                self.expression(base);
                for link in links {
                    match &link.kind {
                        LinkKind::Attr(_) => {}
                        LinkKind::Call(args) => self.items(args),
                        LinkKind::Index(subscripts) => self.subscripts(subscripts),
                    }
                }
            }
            ExprKind::Func(func) => {
                self.bind(&func.name);
                self.expressions(func.params.iter().flat_map(|param| &param.default));
            }
            ExprKind::Type(definition) => {
                self.bind(&definition.name);
                self.expressions(&definition.base);
            }
            ExprKind::Enum(definition) => {
                self.bind(&definition.name);
                self.expressions(definition.members.iter().flat_map(|member| &member.value));
            }
            ExprKind::Match(selection) => {
                self.expression(&selection.subject);
                for arm in &selection.arms {
                    self.pattern(&arm.pattern);
                    self.expressions(&arm.guard);
                    match &arm.body {
                        ArmBody::Value(value) => self.expression(value),
                        ArmBody::Block(block) => self.block(block),
                    }
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(name) => self.write(name, pattern.span),
            PatternKind::Hinted { name, hint } => {
                self.bind(name);
                self.expression(&hint.ty);
            }
            PatternKind::Value(value) => self.expression(value),
            PatternKind::Alternatives(items) | PatternKind::Sequence { items, .. } => {
                items.iter().for_each(|item| self.pattern(item));
            }
            PatternKind::Dict(entries) => {
                for (key, value) in entries {
                    self.expression(key);
                    self.pattern(value);
                }
            }
        }
    }
}

/// Adds the names that `target` itself binds, leaving out any assigned by expressions inside it.
pub fn target_names<'a>(target: &'a Target, names: &mut Vec<&'a str>) {
    match &target.kind {
        TargetKind::Name(name) | TargetKind::Hinted { name: Ident { name, .. }, .. } => {
            names.push(name);
        }
        TargetKind::Tuple { items, .. } => items.iter().for_each(|item| target_names(item, names)),
        TargetKind::Attr { .. } | TargetKind::Index { .. } => {}
    }
}
