//! Which method answers a binary operator, and what follows when one passes.
//!
//! The left operand's type is asked, then the right's, and last the operands are taken as numbers. A
//! comparison tries several names in turn. Native code calls the method that it expects to answer; if
//! that answer is not one it can use, the search here goes on from an [`Asked`].

use crate::{Core, Res, Sym, Value, Vm, fail};

/// A method that has been called on the operands. Whatever comes before it in the search has passed.
#[derive(Clone, Copy)]
pub struct Asked {
    pub name: Sym,
    pub method: Value,
    pub answer: Value,
}

impl Vm {
    /// The answer under one name. `None` if neither type knows the operands.
    pub(super) fn dispatch(
        &mut self,
        name: Sym,
        left: Value,
        right: Value,
        asked: &mut Option<Asked>,
    ) -> Res<Option<Value>> {
        let (first, mut answer) = match asked.take_if(|asked| asked.name == name) {
            Some(asked) => (Some(asked.method), asked.answer),
            None if asked.is_some() => return Ok(None),
            None => match self.special(left, name) {
                Some(method) => (Some(method), self.call(method, &[left, right])?),
                None => (None, Value::UNDEFINED),
            },
        };
        if answer == Value::UNDEFINED
            && let Some(second) = self.special(right, name).filter(|&it| Some(it) != first)
        {
            answer = self.call(second, &[left, right])?;
        }
        Ok(Some(answer).filter(|&it| it != Value::UNDEFINED))
    }

    /// The last resort of an operator: objects that convert to numbers are numbers, even if neither
    /// has the method.
    pub(super) fn as_numbers(&mut self, name: Sym, symbol: &str, left: Value, right: Value) -> Res {
        if (self.is_numeric(left) && self.is_numeric(right))
            && let Some(method) = self.lookup(self.core(Core::Number), name).present()
            && let result = self.call(method, &[left, right])?
            && result != Value::UNDEFINED
        {
            return Ok(result);
        }
        let (left, right) = (self.type_of(left), self.type_of(right));
        fail!(self, TypeError, "Binary operator '{symbol}' undefined for '{left}' and '{right}'")
    }
}
