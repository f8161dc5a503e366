//! Operators and protocols that a script's type implements, called directly or inlined.
//!
//! Such a method is not the whole instruction: its answer may be `undefined`, or need negating or
//! testing. The fast path handles the usual answer, and the [`After`] of the call lets `deopt` finish
//! the instruction for any other.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Value};

use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::{Site, Types};
use crate::jit::ssa::{After, Cause, Interval, V};

/// A script function, and the shapes of the operand whose types have it.
pub struct Overload {
    method: Value,
    shapes: Vec<ShapeId>,
}

impl Builder<'_> {
    /// What the types of an operand that has been objects, and perhaps `none`, all have under `name`.
    fn find_overload(&mut self, value: V, nth: usize, name: Sym) -> Option<Overload> {
        (self.likely(value, nth).without(Types::NONE) == Likely::OBJECT).then_some(())?;
        let shapes = self.likely_shapes(value, nth)?;
        let method =
            self.rely_on_lookup(shapes[0], name).filter(|it| it.as_function().is_some())?;
        let is_shared =
            shapes.iter().all(|&shape| self.rely_on_lookup(shape, name) == Some(method));
        is_shared.then_some(Overload { method, shapes })
    }

    /// The same for an operand that has only been objects, which it is then checked to be.
    pub(super) fn method_of_object(&mut self, value: V, nth: usize, name: Sym) -> Built<Option<V>> {
        let found = self
            .find_overload(value, nth, name)
            .filter(|_| self.likely(value, nth) == Likely::OBJECT);
        found.map(|it| self.expect_overload(value, &it)).transpose()
    }

    fn expect_overload(&mut self, value: V, overload: &Overload) -> Built {
        self.expect_shapes(value, &overload.shapes)?;
        Ok(self.tagged_constant(overload.method))
    }

    /// Calls a method while the frame holds `held`, and lets `finish` guard its answer.
    fn call_overload(
        &mut self,
        (method, args): (V, &[V]),
        (after, held): (After, &[V]),
        finish: impl FnOnce(&mut Self, V) -> Built,
    ) -> Built<Option<V>> {
        self.set_held(held);
        let answer = self.call_function(method, args, after)?;
        let result = answer.map(|answer| {
            if self.state.checkpoint.is_none() {
                self.state.checkpoint = Some(self.snapshot_after(after, answer));
            }
            finish(self, answer)
        });
        let result = result.transpose()?;
        self.set_held(&[]);
        Ok(result)
    }

    pub(super) fn call_operator(&mut self, method: V, operands: &[V]) -> Built<Option<V>> {
        self.call_overload(
            (method, operands),
            (After::Operator, &[&[method], operands].concat()),
            |this, answer| {
                let is_undefined = this.is_word(answer, Value::UNDEFINED);
                let is_answer = this.not(is_undefined);
                this.require(is_answer, Cause::Type).map(|()| answer)
            },
        )
    }

    /// A binary operator.
    pub(super) fn overloaded(&mut self, name: Sym, a: V, b: V) -> Built<Option<V>> {
        let left = self.likely(a, 0);
        if !left.within(Types::REAL) {
            let Some(method) = self.method_of_object(a, 0, name)? else { return Ok(None) };
            return self.call_operator(method, &[a, b]);
        }
        // A number passes on an object unless that says how to become a number.
        let is_number =
            |this: &Self, shape| this.vm.shape(shape).ty.is_subtype_of(this.vm.core(Core::Number));
        if !self.lacks(b, 1, &[Sym::INTEGRAL, Sym::FLOAT, Sym::COMPLEX])
            || self
                .likely_shapes(b, 1)
                .is_none_or(|all| all.into_iter().any(|it| is_number(self, it)))
        {
            return Ok(None);
        }
        let Some(method) = self.method_of_object(b, 1, name)? else { return Ok(None) };
        let a = if self.known(a).is(Types::INT | Types::FLOAT) { a } else { self.expect(a, left)? };
        self.call_operator(method, &[a, b])
    }

    /// A comparison whose answers have been bools: by its own method, `__eq` for `!=`, or `__cmp`.
    pub(super) fn overloaded_comparison(&mut self, op: CmpOp, a: V, b: V) -> Built<Option<V>> {
        let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
        let (after, overload) = match self.find_overload(a, 0, op.into()) {
            Some(own) => (After::Operator, Some(own)),
            None if !self.lacks(a, 0, &[op.into()]) => return Ok(None),
            None if self.likely(b, 1) != Likely::NONE && !self.lacks(b, 1, &[op.into()]) => {
                return Ok(None);
            }
            None if is_equality => (After::Equality, self.find_overload(a, 0, Sym::EQ)),
            None => (After::Ordering, self.find_overload(a, 0, Sym::CMP)),
        };
        let Some(overload) = overload else { return Ok(None) };
        if after != After::Operator {
            self.expect_object_or_none(b, 1)?;
        }
        let is_none = if self.likely(a, 0).meets(Types::NONE) {
            self.is_word(a, Value::NONE)
        } else {
            self.bool(false)
        };
        let answer = self.either(is_none, |this, is_none| {
            let (a, b) = (this.arg(0), this.arg(1));
            let answer = if is_none {
                (is_equality && this.known(b).is(Types::NONE)).then(|| this.bool(op == CmpOp::Eq))
            } else {
                let method = this.expect_overload(a, &overload)?;
                this.call_overload((method, &[a, b]), (after, &[method, a, b]), |this, answer| {
                    match after {
                        After::Ordering => {
                            let order = this.real(
                                answer,
                                if this.known(answer).is(Types::INT64) {
                                    Likely::INT64
                                } else {
                                    Likely::REAL
                                },
                                false,
                            )?;
                            Ok(this.compare_to(op, order, 0))
                        }
                        After::Equality => {
                            this.expect(answer, Likely::BOOL).map(|equal| this.not(equal))
                        }
                        _ => this.expect(answer, Likely::BOOL),
                    }
                })?
            };
            answer.map_or_else(
                || this.general().and_then(|answer| this.expect(answer, Likely::BOOL)),
                Ok,
            )
        });
        answer.map(Some)
    }

    /// The truth of an object that has `__bool` or `__len`.
    pub(super) fn overloaded_truth(&mut self, value: V) -> Built<Option<V>> {
        let name = if self.lacks(value, 0, &[Sym::BOOL]) { Sym::LEN } else { Sym::BOOL };
        let Some(method) = self.method_of_object(value, 0, name)? else { return Ok(None) };
        self.call_overload((method, &[value]), (After::Truth, &[]), |this, answer| {
            if name == Sym::BOOL {
                return this.expect(answer, Likely::BOOL);
            }
            let count = this.expect(answer, Likely::SMALL)?;
            Ok(this.compare_to(CmpOp::Ne, count, 0))
        })
    }

    pub(super) fn overloaded_contains(&mut self, item: V, container: V) -> Built<Option<V>> {
        let Some(method) = self.method_of_object(container, 1, Sym::CONTAINS)? else {
            return Ok(None);
        };
        self.call_overload((method, &[container, item]), (After::Truth, &[]), |this, answer| {
            this.expect(answer, Likely::BOOL)
        })
    }

    /// `len(value)`, where `len` is the builtin, which has a frame in the call stack of any error.
    pub(super) fn overloaded_length(&mut self, len: V, value: V) -> Built<Option<V>> {
        let method = if self.site().has(Site::THREW) {
            None
        } else {
            self.method_of_object(value, 0, Sym::LEN)?
        };
        let Some(method) = method else { return Ok(None) };
        self.call_overload((method, &[value]), (After::Length, &[len]), |this, answer| {
            let count = this.expect(answer, Likely::SMALL)?;
            this.expect_range(count, Interval::NATURAL, Cause::Domain)
        })
    }

    pub(super) fn overloaded_element(&mut self, name: Sym, args: &[V]) -> Built<Option<V>> {
        let Some(method) = self.method_of_object(args[0], 0, name)? else { return Ok(None) };
        self.call_function(method, args, After::Call)
    }
}
