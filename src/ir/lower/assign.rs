//! Assignment in all its forms, and `del`.
//!
//! `=` evaluates its value and then the parts of its target. `+=` and `++` evaluate the parts once,
//! read the old value, and only then evaluate the right side.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::source::Span;

use super::Lowering;
use crate::ir::{Constant, Name, Op, Operand, Reg};
use crate::syntax::ast::{Assignment, Expr, ExprKind, Hint, Item, Target, TargetKind};

/// A single place, with its parts evaluated.
enum Location<'a> {
    Name(&'a str),
    Attr(Operand, Name),
    /// The object, then its subscripts.
    Element(Vec<Operand>),
}

impl<'a> Lowering<'a> {
    /// Gives the assigned value, which means nothing unless it is `wanted`.
    pub(super) fn assignment(
        &mut self,
        targets: &'a [Assignment],
        value: &'a Expr,
        wanted: bool,
        span: Span,
    ) -> Operand {
        if let ([Assignment { target, op: None }], false) = (targets, wanted)
            && let (TargetKind::Tuple { items, rest: None }, ExprKind::Tuple(values)) =
                (&target.kind, &value.kind)
            && items.len() == values.len()
            && !values.iter().any(|value| value.spread)
        {
            self.assign_in_parallel(items, values, span);
            return self.code.none();
        }

        let mut updates = Vec::new();
        for Assignment { target, op } in targets {
            updates.push(op.and_then(|op| {
                let location = self.locate(target, span.end)?;
                let old = self.fetch(&location, target.span);
                Some((op, location, self.preserve(old, target.span.end, span.end)))
            }));
        }
        let direct = targets.last().filter(|last| last.op.is_none());
        let mut value = match direct.and_then(|last| self.target_register(&last.target)) {
            Some(reg) => {
                self.evaluate_into(value, reg);
                Operand::Reg(reg)
            }
            None => self.operand(value),
        };
        for (index, (Assignment { target, .. }, update)) in
            targets.iter().zip(updates).enumerate().rev()
        {
            if let Some((op, location, old)) = update {
                let span = Span { start: target.span.start, end: span.end };
                value = self.update(&location, op, [old, value], target.span, span);
                continue;
            }
            let outlives_target = match target.kind {
                TargetKind::Name(_) => false,
                TargetKind::Tuple { .. } => wanted || index > 0,
                _ => true,
            };
            if outlives_target {
                value = self.preserve(value, target.span.start, target.span.end);
            }
            self.assign(target, value);
        }
        value
    }

    /// `a, b = x, y`, without the tuple.
    fn assign_in_parallel(&mut self, targets: &'a [Target], items: &'a [Item], span: Span) {
        let all_names = targets.iter().all(|target| matches!(target.kind, TargetKind::Name(_)));
        let mut values = Vec::with_capacity(items.len());
        for (index, (target, item)) in targets.iter().zip(items).enumerate() {
            // The last value can go straight to its variable, if no other store involves that.
            let direct = (all_names && index + 1 == targets.len())
                .then(|| self.target_register(target))
                .flatten()
                .filter(|&reg| !values.contains(&Operand::Reg(reg)))
                .filter(|_| !targets[..index].iter().any(|earlier| earlier.kind == target.kind));
            if let Some(reg) = direct {
                self.evaluate_into(&item.value, reg);
                values.push(Operand::Reg(reg));
                continue;
            }
            let value = self.operand_until(&item.value, span.end);
            let is_name = matches!(target.kind, TargetKind::Name(_));
            let used_at = if is_name { target.span.start } else { target.span.end };
            values.push(self.preserve(value, targets[0].span.start, used_at));
        }
        targets.iter().zip(values).for_each(|(target, value)| self.assign(target, value));
    }

    /// Gives the new value, or the old one if `keep_old`.
    pub(super) fn increment(
        &mut self,
        op: BinOp,
        keep_old: bool,
        target: &'a Target,
        span: Span,
    ) -> Operand {
        let one = self.code.constant(Constant::Int(1.into()));
        let Some(location) = self.locate(target, target.span.end) else { return one };
        let mut old = self.fetch(&location, target.span);
        if keep_old {
            old = self.preserve(old, target.span.start, target.span.end);
        }
        let new = self.update(&location, op, [old, one], target.span, span);
        if keep_old { old } else { new }
    }

    /// The register that may receive the value for `target` before [`Lowering::assign`] is called.
    pub(super) fn target_register(&self, target: &Target) -> Option<Reg> {
        match &target.kind {
            TargetKind::Name(name) => self.writable_register(name),
            _ => None,
        }
    }

    /// The register in which to compute a value that is about to be stored under `name`.
    pub(super) fn register_for(&mut self, name: &str) -> Reg {
        self.writable_register(name).unwrap_or_else(|| self.code.temporary())
    }

    pub(super) fn assign(&mut self, target: &'a Target, value: Operand) {
        let top = self.code.top;
        match &target.kind {
            TargetKind::Tuple { items, rest } => self.unpack(items, *rest, value, target.span),
            TargetKind::Hinted { name, hint } => {
                self.check_hint(&name.name, value, hint, target.span);
                self.store_name(&name.name, value, name.span);
            }
            _ => {
                if let Some(location) = self.locate(target, target.span.end) {
                    self.store(&location, value, target.span);
                }
            }
        }
        self.code.top = top;
    }

    pub(super) fn check_hint(&mut self, name: &str, value: Operand, hint: &'a Hint, span: Span) {
        let top = self.code.top;
        let args = [self.preserve(value, hint.span.start, hint.span.end), self.operand(&hint.ty)];
        let what = self.code.name(&format!("'{name}'"));
        self.code.effect(Op::CheckHint { what, optional: hint.optional }, &args, span);
        self.code.top = top;
    }

    fn unpack(&mut self, targets: &'a [Target], rest: Option<usize>, value: Operand, span: Span) {
        let op = Op::Unpack { count: targets.len() as u32, rest: rest.map(|rest| rest as u32) };
        let sequence = self.code.produce(op, &[value], span);
        // Storing to anything but a name may run code that changes the sequence, so from the first
        // such target on, the items wait in temporaries.
        let mut waiting = Vec::new();
        for (index, target) in (0..).zip(targets) {
            match &target.kind {
                TargetKind::Name(name) if waiting.is_empty() => {
                    let top = self.code.top;
                    let reg = self.register_for(name);
                    self.code.compute(reg, Op::Item(index), &[sequence], target.span);
                    self.store_name(name, Operand::Reg(reg), target.span);
                    self.code.top = top;
                }
                _ => waiting.push((target, self.code.produce(Op::Item(index), &[sequence], span))),
            }
        }
        waiting.into_iter().for_each(|(target, item)| self.assign(target, item));
    }

    pub(super) fn delete(&mut self, target: &'a Target) {
        let (top, span) = (self.code.top, target.span);
        match self.locate(target, span.end) {
            Some(Location::Name(name)) => self.delete_name(name, span),
            Some(Location::Attr(object, name)) => {
                self.code.effect(Op::DelAttr(name), &[object], span);
            }
            Some(Location::Element(args)) => self.code.effect(Op::DelElem, &args, span),
            None => {}
        }
        self.code.top = top;
    }

    /// Evaluates the parts of a target, for use at source offset `end`.
    fn locate(&mut self, target: &'a Target, end: u32) -> Option<Location<'a>> {
        Some(match &target.kind {
            TargetKind::Name(name) => Location::Name(name),
            TargetKind::Attr { object, name } => {
                if matches!(&object.kind, ExprKind::Name(name) if self.frame.receiver == Some(name))
                {
                    self.frame.fields.push(&name.name);
                }
                Location::Attr(self.operand_until(object, end), self.code.name(&name.name))
            }
            TargetKind::Index { object, subscripts } => {
                let object = self.operand_until(object, end);
                Location::Element(self.element(object, subscripts, end))
            }
            TargetKind::Hinted { .. } | TargetKind::Tuple { .. } => {
                self.reject("Expected a name, an attribute or an element", target.span);
                return None;
            }
        })
    }

    fn fetch(&mut self, location: &Location, span: Span) -> Operand {
        match location {
            Location::Name(name) => {
                Operand::Reg(self.readable_register(name).unwrap_or_else(|| {
                    let reg = self.code.temporary();
                    self.load_name(name, reg, span);
                    reg
                }))
            }
            Location::Attr(object, name) => self.code.produce(Op::GetAttr(*name), &[*object], span),
            Location::Element(args) => self.code.produce(Op::GetElem, args, span),
        }
    }

    fn store(&mut self, location: &Location, value: Operand, span: Span) {
        match location {
            Location::Name(name) => self.store_name(name, value, span),
            Location::Attr(object, name) => {
                self.code.effect(Op::SetAttr(*name), &[*object, value], span);
            }
            Location::Element(args) => {
                self.code.effect(Op::SetElem, &[args, &[value][..]].concat(), span);
            }
        }
    }

    /// Stores the result of a binary operation, and gives it.
    fn update(
        &mut self,
        location: &Location,
        op: BinOp,
        args: [Operand; 2],
        target_span: Span,
        span: Span,
    ) -> Operand {
        let result = match location {
            Location::Name(name) => self.register_for(name),
            _ => self.code.temporary(),
        };
        self.code.compute(result, Op::Binary(op), &args, span);
        self.store(location, Operand::Reg(result), target_span);
        Operand::Reg(result)
    }
}
