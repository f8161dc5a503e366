//! Comparisons and truth.

use super::Asked;
use crate::operator::CmpOp;
use crate::{Core, Items, Res, Sym, Value, Vm, fail};

impl Value {
    /// A comparison of the commonest operands, which runs no script code. `None` for any others.
    #[inline(always)]
    pub fn quick_compare(self, op: CmpOp, other: Value) -> Option<bool> {
        if let (Some(a), Some(b)) = (self.as_small(), other.as_small()) {
            return Some(op.test(a, b));
        }
        if let (Some(a), Some(b)) = (self.as_real(), other.as_real()) {
            return Some(op.test(a, b));
        }
        if self.is_exactly(Core::Str) && other.is_exactly(Core::Str) {
            let (a, b) = self.as_string().zip(other.as_string())?;
            return Some(match op {
                CmpOp::Eq | CmpOp::Ne => a.has_same_bytes(&b) == (op == CmpOp::Eq),
                _ => op.test(a.as_bytes(), b.as_bytes()),
            });
        }
        if let (Some(a), Some(b)) = (self.as_fixed(), other.as_fixed()) {
            return Some(op.test(a, b));
        }
        // Of what is left, a bool may equal a number; no other two of these kinds are equal.
        let is_plain = |value: Value| !value.is_cell() || value.is_exactly(Core::Str);
        let is_number = |value: Value| value.as_real().is_some();
        let is_mixed = |a: Value, b: Value| a.as_bool().is_some() && is_number(b);
        (matches!(op, CmpOp::Eq | CmpOp::Ne)
            && (is_plain(self) && is_plain(other))
            && !(is_mixed(self, other) || is_mixed(other, self)))
        .then(|| (self == other) == (op == CmpOp::Eq))
    }

    /// The truth of the commonest values, which runs no script code. `None` for any others.
    #[inline(always)]
    pub fn quick_truth(self) -> Option<bool> {
        if !self.is_cell() {
            let is_false = [Value::FALSE, Value::NONE, Value::ZERO].contains(&self);
            return Some(!is_false && self.as_float() != Some(0.0));
        }
        self.quick_len().map(|len| len != 0)
    }

    /// The length of a builtin collection, other than a range or an instance of a subtype.
    #[inline(always)]
    pub fn quick_len(self) -> Option<usize> {
        self.as_cell().filter(|cell| !cell.is_extended())?;
        (self.as_list().map(|list| list.len()))
            .or_else(|| self.as_items().map(Items::len))
            .or_else(|| self.as_string().map(|string| string.len()))
            .or_else(|| self.as_dict().or(self.as_set()).map(|table| table.len()))
            .or_else(|| self.as_bytes().map(|bytes| bytes.len()))
    }
}

/// Whether two short lists are equal, if their items' types need not be asked.
#[inline]
fn same_lists(left: Value, right: Value) -> Option<bool> {
    let (left, right) = (left.as_items().filter(|it| it.len() <= 1024)?, right.as_items()?);
    if left.len() != right.len() {
        return Some(false);
    }
    let mut answers = left.iter().zip(right.iter()).map(|(x, y)| x.plain_same(y));
    answers.find(|&answer| answer != Some(true)).unwrap_or(Some(true))
}

impl Vm {
    #[inline]
    pub fn compare(&mut self, op: CmpOp, left: Value, right: Value) -> Res {
        match left.quick_compare(op, right) {
            Some(answer) => Ok(answer.into()),
            None => self.compare_by_type(op, left, right, None),
        }
    }

    #[inline(never)]
    pub fn compare_by_type(
        &mut self,
        op: CmpOp,
        left: Value,
        right: Value,
        mut asked: Option<Asked>,
    ) -> Res {
        if left.as_instance().is_none()
            && let Some(answer) = left.plain_compare(op, right)
        {
            return Ok(answer.into());
        }
        if let Some(result) = self.dispatch(op.into(), left, right, &mut asked)? {
            return Ok(result);
        }
        match op {
            CmpOp::Eq => return Ok(left.identical(right).into()),
            CmpOp::Ne => {
                let equal = self.compare_by_type(CmpOp::Eq, left, right, asked)?;
                return Ok((!self.truth(equal)?).into());
            }
            _ => {}
        }
        match self.dispatch(Sym::CMP, left, right, &mut asked)? {
            Some(order) => self.compare_by_order(op, order),
            None => self.as_numbers(op.into(), op.symbol(), left, right),
        }
    }

    /// The comparison that follows from what a `__cmp` has returned.
    fn compare_by_order(&mut self, op: CmpOp, order: Value) -> Res {
        if !self.is_numeric(order) {
            let ty = self.type_of(order);
            return fail!(self, TypeError, "'__cmp' returned '{ty}' object, not a number");
        }
        self.nested(|vm| vm.compare(op, order, Value::ZERO))
    }

    /// The truth of a comparison.
    #[inline]
    pub fn test(&mut self, op: CmpOp, left: Value, right: Value) -> Res<bool> {
        if let Some(answer) = left.quick_compare(op, right) {
            return Ok(answer);
        }
        let result = self.compare_by_type(op, left, right, None)?;
        self.truth(result)
    }

    /// The same where the left operand is an instance, whose own method most likely decides.
    #[inline]
    pub fn test_objects(&mut self, op: CmpOp, left: Value, right: Value) -> Res<bool> {
        let mut asked = None;
        if let Some(method) = self.special(left, op.into()) {
            let answer = self.call(method, &[left, right])?;
            if let Some(truth) = answer.as_bool() {
                return Ok(truth);
            }
            asked = Some(Asked { name: op.into(), method, answer });
        }
        let result = self.compare_by_type(op, left, right, asked)?;
        self.truth(result)
    }

    /// How containers compare their items: identical values are equal without being asked.
    #[inline]
    pub fn same_item(&mut self, left: Value, right: Value) -> Res<bool> {
        if left == right {
            return Ok(true);
        }
        if left.as_instance().is_some() {
            return self.nested(|vm| vm.test_objects(CmpOp::Eq, left, right));
        }
        let are_lists = left.is_exactly(Core::List) && right.is_exactly(Core::List);
        match if are_lists { same_lists(left, right) } else { left.plain_same(right) } {
            Some(answer) => Ok(answer),
            None => self.nested(|vm| vm.test(CmpOp::Eq, left, right)),
        }
    }

    #[inline]
    pub fn truth(&mut self, value: Value) -> Res<bool> {
        match value.quick_truth() {
            Some(truth) => Ok(truth),
            None => self.truth_by_type(value),
        }
    }

    #[inline(never)]
    fn truth_by_type(&mut self, value: Value) -> Res<bool> {
        match self.special(value, Sym::BOOL).or_else(|| self.special(value, Sym::LEN)) {
            Some(method) => {
                let result = self.call(method, &[value])?;
                self.nested(|vm| vm.truth(result))
            }
            None => Ok(true),
        }
    }
}
