//! Displays, comprehensions and interpolated strings: values built from many parts.
//!
//! A short display is one instruction. A long one starts from its first chunk and adds the rest, so
//! a frame does not grow with the length of a literal.

use ksjit_runtime::source::Span;

use super::Lowering;
use super::call::Step;
use super::declarations::{Declarations, target_names};
use super::expression::constant_item;
use super::scope::ScopeKind;
use crate::ir::{Constant, Consumer, Op, Operand, Reg};
use crate::syntax::ast::{Clause, Comprehension, Element, Expr, ExprKind, Item, StringPart};

/// The most parts that one instruction takes.
const CHUNK: usize = 64;

/// The operations that make a collection, add one item to it, and add many.
type Gathering = [Op; 3];
const LIST: Gathering = [Op::NewList, Op::ListPush, Op::ListExtend];
const SET: Gathering = [Op::NewSet, Op::SetAdd, Op::SetExtend];

pub fn fits_one_instruction(items: &[Item]) -> bool {
    items.len() <= CHUNK && !items.iter().any(|item| item.spread)
}

impl<'a> Lowering<'a> {
    pub(super) fn item_operands(&mut self, items: &'a [Item], end: u32) -> Vec<Operand> {
        self.operands(items.iter().map(|item| &item.value), end)
    }

    /// A list of `items`, after `first` if there is one.
    pub(super) fn list(&mut self, first: Option<Operand>, items: &'a [Item], dst: Reg, span: Span) {
        self.gather(LIST, first, items, dst, span);
    }

    pub(super) fn set(&mut self, items: &'a [Item], dst: Reg, span: Span) {
        self.gather(SET, None, items, dst, span);
    }

    pub(super) fn tuple(&mut self, items: &'a [Item], dst: Reg, span: Span) {
        if fits_one_instruction(items) {
            let args = self.item_operands(items, span.end);
            return self.code.compute(dst, Op::NewTuple, &args, span);
        }
        let list = self.scratch(dst);
        self.list(None, items, list, span);
        self.code.compute(dst, Op::ListToTuple, &[Operand::Reg(list)], span);
    }

    fn gather(
        &mut self,
        [new, add, extend]: Gathering,
        first: Option<Operand>,
        items: &'a [Item],
        dst: Reg,
        span: Span,
    ) {
        let leading = items.iter().take(CHUNK).take_while(|item| !item.spread).count();
        let (leading, mut rest) = items.split_at(leading);
        let base = self.code.top;
        let args: Vec<_> = first.into_iter().chain(self.item_operands(leading, span.end)).collect();
        self.code.top = base;
        let result = if rest.is_empty() { dst } else { self.scratch(dst) };
        self.code.compute(result, new, &args, span);
        while let Some(item) = rest.first() {
            let top = self.code.top;
            let constants: Vec<_> = rest.iter().map_while(constant_item).collect();
            let (op, count, value) = match constants.len() {
                0 | 1 => (if item.spread { extend } else { add }, 1, self.operand(&item.value)),
                count => (extend, count, self.code.constant(Constant::Tuple(constants))),
            };
            let span = if count == 1 { item.value.span } else { span };
            self.code.effect(op, &[Operand::Reg(result), value], span);
            self.code.top = top;
            rest = &rest[count..];
        }
        self.code.copy(dst, Operand::Reg(result), span);
    }

    pub(super) fn dict(&mut self, pairs: &'a [(Expr, Expr)], dst: Reg, span: Span) {
        let (leading, rest) = pairs.split_at(pairs.len().min(CHUNK / 2));
        let base = self.code.top;
        let args = self.operands(leading.iter().flat_map(|(key, value)| [key, value]), span.end);
        self.code.top = base;
        let result = if rest.is_empty() { dst } else { self.scratch(dst) };
        self.code.compute(result, Op::NewDict, &args, span);
        rest.iter().for_each(|(key, value)| self.add_entry(result, key, value));
        self.code.copy(dst, Operand::Reg(result), span);
    }

    fn add_entry(&mut self, dict: Reg, key: &'a Expr, value: &'a Expr) {
        let top = self.code.top;
        let args =
            [Operand::Reg(dict), self.operand_until(key, value.span.end), self.operand(value)];
        self.code.effect(Op::SetElem, &args, key.span);
        self.code.top = top;
    }

    pub(super) fn comprehension(&mut self, comprehension: &'a Comprehension, dst: Reg, span: Span) {
        let Comprehension { element, clauses } = comprehension;
        let result = self.scratch(dst);
        let new = match element {
            Element::List(_) | Element::Tuple(_) => Op::NewList,
            Element::Set(_) => Op::NewSet,
            Element::Dict(..) => Op::NewDict,
        };
        self.code.compute(result, new, &[], span);
        self.for_each_turn(clauses, span, |this| match element {
            Element::List(item) | Element::Tuple(item) | Element::Set(item) => {
                let add = if new == Op::NewSet { Op::SetAdd } else { Op::ListPush };
                let value = this.operand(item);
                this.code.effect(add, &[Operand::Reg(result), value], item.span);
            }
            Element::Dict(key, value) => this.add_entry(result, key, value),
        });
        match element {
            Element::Tuple(_) => {
                self.code.compute(dst, Op::ListToTuple, &[Operand::Reg(result)], span);
            }
            _ => self.code.copy(dst, Operand::Reg(result), span),
        }
    }

    /// The last step of a call of `callee`, which is spelled `name`, if that is a consumer's name
    /// and the only argument is a comprehension.
    pub(super) fn fold(&mut self, name: &str, callee: Operand, args: &'a [Item]) -> Option<Step> {
        let consumer = Consumer::ALL.into_iter().find(|it| it.name() == name)?;
        let [Item { spread: false, value: Expr { kind: ExprKind::Comprehension(it), span } }] =
            args
        else {
            return None;
        };
        let (Element::List(item) | Element::Tuple(item)) = &it.element else { return None };
        let partial = self.code.temporary();
        self.code.compute(partial, Op::FoldStart(consumer), &[callee], *span);
        self.for_each_turn(&it.clauses, *span, |this| {
            let args = [Operand::Reg(partial), this.operand(item)];
            this.code.compute(partial, Op::Fold(consumer), &args, item.span);
        });
        let is_tuple = matches!(it.element, Element::Tuple(_));
        Some((Op::FoldEnd { is_tuple }, vec![callee, Operand::Reg(partial)]))
    }

    /// The loops of a comprehension, around what `body` emits.
    fn for_each_turn(&mut self, clauses: &'a [Clause], span: Span, body: impl FnOnce(&mut Self)) {
        let mut loops = Vec::new();
        for clause in clauses {
            match clause {
                Clause::For { target, iterable } => {
                    let state = self.start_iteration(iterable);
                    // The first iterable is outside the scope, so that `[x for x in x]` works.
                    if loops.is_empty() {
                        self.open_comprehension(clauses, span);
                    }
                    let (turn, done) = (self.open_loop(iterable.span), self.code.label());
                    self.next_item(state, target, done, iterable.span);
                    loops.push((turn, done));
                }
                Clause::If(condition) => {
                    if let Some((turn, _)) = loops.last() {
                        self.branch_on(condition, false, turn.next);
                    }
                }
            }
        }
        body(self);
        for (turn, done) in loops.into_iter().rev() {
            self.close_loop(turn);
            self.code.place(done);
        }
        self.close_scope();
    }

    fn open_comprehension(&mut self, clauses: &'a [Clause], span: Span) {
        let mut names = Vec::new();
        for clause in clauses {
            if let Clause::For { target, .. } = clause {
                target_names(target, &mut names);
            }
        }
        self.open_scope(ScopeKind::Comprehension, Declarations::default());
        names.into_iter().for_each(|name| self.declare_local(name, span));
    }

    pub(super) fn interpolation(&mut self, parts: &'a [StringPart], dst: Reg, span: Span) {
        let base = self.code.top;
        let mut pieces = Vec::new();
        for part in parts {
            if pieces.len() == CHUNK {
                self.code.top = base;
                pieces = vec![self.code.produce(Op::Concat, &pieces, span)];
            }
            pieces.push(match part {
                StringPart::Text(text) => self.code.text(text),
                StringPart::Field { value, spec, span } => {
                    let top = self.code.top;
                    let args = [self.operand_until(value, span.end), self.operand(spec)];
                    let piece = self.step_result(parts.len() == 1, top, dst);
                    self.code.compute(piece, Op::Format, &args, *span);
                    Operand::Reg(piece)
                }
            });
        }
        match pieces[..] {
            [only] => self.code.copy(dst, only, span),
            _ => self.code.compute(dst, Op::Concat, &pieces, span),
        }
    }
}
