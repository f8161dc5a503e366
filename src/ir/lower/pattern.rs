//! `match`, compiled to a series of tests that each jump to the next arm when they fail.
//!
//! A pattern's names are bound only once its tests have passed, so an arm that does not fit leaves
//! the variables as they were. The guard runs after that, and sees the names.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::source::Span;

use super::Lowering;
use super::builder::Label;
use crate::ir::{Op, Operand, Reg, Test};
use crate::syntax::ast::{ArmBody, Match, Pattern, PatternKind};

/// The names that a pattern will bind, each with its value.
type Bindings<'a> = Vec<(&'a str, Operand, Span)>;

impl<'a> Lowering<'a> {
    /// Puts the value of the chosen arm in `dst`, if there is one.
    pub(super) fn match_arms(&mut self, selection: &'a Match, dst: Option<Reg>, span: Span) {
        let subject = self.operand_until(&selection.subject, span.end);
        let end = self.code.label();
        for arm in &selection.arms {
            let next = self.code.label();
            self.match_and_bind(&arm.pattern, subject, next);
            if let Some(guard) = &arm.guard {
                self.branch_on(guard, false, next);
            }
            match &arm.body {
                ArmBody::Value(value) => self.deliver(Some(value), dst, arm.span),
                ArmBody::Block(block) => {
                    self.block(block);
                    self.deliver(None, dst, arm.span);
                }
            }
            self.code.jump(end, arm.span);
            self.code.place(next);
        }
        self.deliver(None, dst, span);
        self.code.place(end);
    }

    fn match_and_bind(&mut self, pattern: &'a Pattern, subject: Operand, mismatch: Label) {
        let (top, mut bindings) = (self.code.top, Bindings::new());
        self.test_pattern(pattern, subject, mismatch, &mut bindings);
        bindings.into_iter().for_each(|(name, value, span)| self.store_name(name, value, span));
        self.code.top = top;
    }

    fn test_pattern(
        &mut self,
        pattern: &'a Pattern,
        subject: Operand,
        mismatch: Label,
        bindings: &mut Bindings<'a>,
    ) {
        let (top, span) = (self.code.top, pattern.span);
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(name) => bindings.push((name, subject, span)),
            PatternKind::Hinted { name, hint } => {
                let fits = self.code.label();
                if hint.optional {
                    let args = [subject, self.code.none()];
                    self.code.branch(Test::Identical, &args, true, fits, span);
                }
                let args = [subject, self.operand(&hint.ty)];
                self.code.top = top;
                self.branch_on_result(Op::FitsHint, &args, false, mismatch, span);
                self.code.place(fits);
                bindings.extend(name.as_ref().map(|name| (name.name.as_str(), subject, name.span)));
            }
            PatternKind::Value(value) => {
                let args = [subject, self.operand(value)];
                self.code.branch(Test::Compare(CmpOp::Eq), &args, false, mismatch, span);
                self.code.top = top;
            }
            PatternKind::Alternatives(alternatives) => {
                self.test_alternatives(alternatives, subject, mismatch, bindings);
            }
            PatternKind::Sequence { items, rest } => {
                let (count, rest) = (items.len() as u32, rest.map(|rest| rest as u32));
                let op = Op::MatchSequence { count, rest };
                let sequence = self.code.produce(op, &[subject], span);
                self.code.branch(Test::Bound, &[sequence], false, mismatch, span);
                // Testing an item may run code that changes the sequence, so all are read first.
                let parts: Vec<_> = (0..)
                    .zip(items)
                    .filter(|(_, item)| item.kind != PatternKind::Wildcard)
                    .map(|(at, item)| (item, self.code.produce(Op::Item(at), &[sequence], span)))
                    .collect();
                for (item, value) in parts {
                    self.test_pattern(item, value, mismatch, bindings);
                }
            }
            PatternKind::Dict(entries) => {
                if entries.is_empty() {
                    self.branch_on_result(Op::IsDict, &[subject], false, mismatch, span);
                }
                for (key, item) in entries {
                    let top = self.code.top;
                    let args = [subject, self.operand(key)];
                    self.code.top = top;
                    let value = self.code.produce(Op::MatchKey, &args, key.span);
                    self.code.branch(Test::Bound, &[value], false, mismatch, key.span);
                    self.test_pattern(item, value, mismatch, bindings);
                }
            }
        }
    }

    /// A name that every alternative binds waits in a register that they share. One that only some
    /// of them bind is stored as soon as its alternative fits.
    fn test_alternatives(
        &mut self,
        alternatives: &'a [Pattern],
        subject: Operand,
        mismatch: Label,
        bindings: &mut Bindings<'a>,
    ) {
        let common = common_names(alternatives);
        let waiting: Vec<Reg> = common.iter().map(|_| self.code.temporary()).collect();
        let (top, fits) = (self.code.top, self.code.label());
        for (index, alternative) in alternatives.iter().enumerate() {
            let is_last = index + 1 == alternatives.len();
            let (next, mut own) = (self.code.label(), Bindings::new());
            self.test_pattern(
                alternative,
                subject,
                if is_last { mismatch } else { next },
                &mut own,
            );
            for (name, value, span) in own {
                match common.binary_search(&name) {
                    Ok(at) => self.code.copy(waiting[at], value, span),
                    Err(_) => self.store_name(name, value, span),
                }
            }
            self.code.jump(fits, alternative.span);
            self.code.place(next);
            self.code.top = top;
        }
        self.code.place(fits);
        let span = alternatives.first().map(|first| first.span).unwrap_or_default();
        bindings
            .extend(common.iter().zip(waiting).map(|(&name, at)| (name, Operand::Reg(at), span)));
    }
}

/// The names that all of the alternatives bind, sorted.
fn common_names(alternatives: &[Pattern]) -> Vec<&str> {
    let each = alternatives.iter().map(|alternative| {
        let mut names = certain_names(alternative);
        names.sort_unstable();
        names.dedup();
        names
    });
    let intersection = each.reduce(|mut common, names| {
        common.retain(|name| names.binary_search(name).is_ok());
        common
    });
    intersection.unwrap_or_default()
}

/// The names that a pattern binds whenever it fits.
fn certain_names(pattern: &Pattern) -> Vec<&str> {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Value(_) => Vec::new(),
        PatternKind::Bind(name) => vec![name],
        PatternKind::Hinted { name, .. } => name.iter().map(|name| name.name.as_str()).collect(),
        PatternKind::Alternatives(alternatives) => common_names(alternatives),
        PatternKind::Sequence { items, .. } => items.iter().flat_map(certain_names).collect(),
        PatternKind::Dict(entries) => {
            entries.iter().flat_map(|(_, item)| certain_names(item)).collect()
        }
    }
}
