//! Comparisons, identity, truth and type tests.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Type, Value};

use super::flow::{Outcome, Split};
use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::Types;
use crate::jit::routines::{self, UNSURE};
use crate::jit::ssa::{Cause, Repr, Routine, Tag, V};

/// The types of which two values are identical only if they are the same word.
const UNIQUE: Types = Types(
    Types::ANY.0 & !(Types::FLOAT.0 | Types::STR.0 | Types::COMPLEX.0 | Types::INT.0)
        | Types::SMALL.0,
);

impl Builder<'_> {
    /// A comparison of builtin values, or of objects that do not overload it.
    pub(super) fn comparison(&mut self, op: CmpOp, a: V, b: V) -> Built<Option<Outcome>> {
        let (a, left) = self.plain_number(a, 0, op.into())?;
        let (b, right) = self.plain_number(b, 1, op.into())?;
        let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
        let is_unsigned = (left | right).meets(Types::UNSIGNED);
        let answer = if left.is_machine_int()
            && right.is_machine_int()
            && (!is_unsigned || self.may_be_bold())
        {
            let (mut x, mut y) = (self.machine_int(a, left)?, self.machine_int(b, right)?);
            if self.graph[x].repr != self.graph[y].repr {
                let convert = |this: &mut Self, it, likely| {
                    if is_unsigned { this.unsigned((it, likely)) } else { this.signed(it, likely) }
                };
                (x, y) = (convert(self, x, left)?, convert(self, y, right)?);
            }
            self.compare(op, x, y)
        } else if left.is_real() && right.is_real() && (left | right).meets(Types::FLOAT) {
            let (x, y) = (self.real(a, left, true)?, self.real(b, right, true)?);
            self.compare(op, x, y)
        } else if left == Likely::STR && right == Likely::STR {
            self.compare_text(op, a, b)?
        } else if is_equality && let Some(equal) = self.equality((a, left), (b, right))? {
            return Ok(Some(if op == CmpOp::Eq { equal } else { self.negate(equal) }));
        } else if (left | right).within(
            Types::INT | Types::FLOAT | Types::STR | Types::TUPLE | Types::NONE | Types::BOOL,
        ) && self.may_be_bold()
        {
            let inputs = [self.raw(op as usize), self.tagged(a), self.tagged(b)];
            self.answer_of(routines::compare(), &inputs)?
        } else {
            return Ok(None);
        };
        Ok(Some(Outcome::Value(answer)))
    }

    fn negate(&mut self, outcome: Outcome) -> Outcome {
        match outcome {
            Outcome::Value(truth) => Outcome::Value(self.not(truth)),
            Outcome::Split(split) => Outcome::Split(split.negated()),
        }
    }

    /// The yes or no of a routine, which is [`UNSURE`] if the interpreter must decide.
    pub(super) fn answer_of(&mut self, routine: Routine, inputs: &[V]) -> Built {
        let answer = self.routine(routine, Repr::Raw, inputs);
        let is_sure = self.compare_to(CmpOp::Ne, answer, UNSURE);
        let answer = self.guard(answer, is_sure, Cause::Type)?;
        Ok(self.compare_to(CmpOp::Ne, answer, 0))
    }

    fn compare_text(&mut self, op: CmpOp, a: V, b: V) -> Built {
        let (x, y) = (self.character_code(a), self.character_code(b));
        if let (Some(x), Some(y)) = (x, y) {
            return Ok(self.compare(op, x, y));
        }
        let (a, b) = (self.expect_cell(a, Likely::STR)?, self.expect_cell(b, Likely::STR)?);
        if !matches!(op, CmpOp::Eq | CmpOp::Ne) {
            let order = self.routine(routines::order_text(), Repr::Int, &[a, b]);
            return Ok(self.compare_to(op, order, 0));
        }
        // There is only one str of each ASCII character.
        if x.or(y).is_some() {
            return Ok(self.compare(op, a, b));
        }
        let (same, lengths) =
            (self.compare(CmpOp::Eq, a, b), [a, b].map(|it| self.byte_length(it)));
        let first_byte = self.value_of(b).and_then(|literal| literal.as_str()?.bytes().next());
        let equal = self.either(same, |this, same| {
            let may_be_equal = if same {
                this.bool(false)
            } else {
                this.compare(CmpOp::Eq, lengths[0], lengths[1])
            };
            let may_be_equal = match first_byte {
                Some(byte) => this.either(may_be_equal, |this, is_as_long| {
                    if !is_as_long {
                        return Ok(this.bool(false));
                    }
                    let start = this.int(0);
                    let start = this.pin(start);
                    let first = this.byte_at(a, start);
                    Ok(this.compare_to(CmpOp::Eq, first, byte.into()))
                })?,
                None => may_be_equal,
            };
            this.either(may_be_equal, |this, may_be_equal| {
                if !may_be_equal {
                    return Ok(this.bool(same));
                }
                let inputs = [this.pin(a), b];
                let order = this.routine(routines::order_text(), Repr::Int, &inputs);
                Ok(this.compare_to(CmpOp::Eq, order, 0))
            })
        })?;
        Ok(if op == CmpOp::Eq { equal } else { self.not(equal) })
    }

    /// `a == b` where that is identity: with `none`, or among objects and types.
    fn equality(&mut self, a: (V, Likely), b: (V, Likely)) -> Built<Option<Outcome>> {
        let operators = [Sym::EQ, Sym::NE];
        if a.1 == Likely::TYPE && b.1 == Likely::TYPE {
            let (x, y) = (self.expect_cell(a.0, a.1)?, self.expect_cell(b.0, b.1)?);
            return Ok(Some(Outcome::Value(self.compare(CmpOp::Eq, x, y))));
        }
        for (nth, (value, likely), other) in [(0, a, b), (1, b, a)] {
            if other.1 == Likely::NONE
                && (!likely.meets(Types::SHAPED) || self.lacks(value, nth, &operators))
            {
                self.expect(other.0, Likely::NONE)?;
                let split = self.split_off_none(value, |this| {
                    if this.known(value).may_be(Types::SHAPED) {
                        this.expect_likely(value, nth, likely.without(Types::NONE))?;
                    }
                    Ok(Outcome::Value(this.bool(false)))
                });
                return Ok(Some(Outcome::Split(split)));
            }
            let has_known_objects = likely.without(Types::NONE) == Likely::OBJECT
                && self.likely_shapes(value, nth).is_some();
            if self.value_of(other.0) == Some(Value::NONE)
                && self.may_be_bold()
                && !has_known_objects
            {
                let inputs = [self.vm_address(), self.tagged(value)];
                return self
                    .answer_of(routines::equals_none(), &inputs)
                    .map(|it| Some(Outcome::Value(it)));
            }
        }
        let sides = [(0, a), (1, b)];
        if !sides.iter().all(|&(nth, it)| {
            it.1.within(Types::OBJECT | Types::NONE) && self.lacks(it.0, nth, &operators)
        }) {
            return Ok(None);
        }
        for (nth, (value, _)) in sides {
            self.expect_object_or_none(value, nth)?;
        }
        let (x, y) = (self.arg(0), self.arg(1));
        Ok(Some(Outcome::Value(self.same_word(x, y))))
    }

    /// Checks that an operand is what it has been: `none`, or an object of a shape it has had.
    pub(super) fn expect_object_or_none(&mut self, value: V, nth: usize) -> Built<()> {
        let likely = self.likely(value, nth);
        let is_none = if likely.meets(Types::NONE) {
            self.is_word(value, Value::NONE)
        } else {
            self.bool(false)
        };
        let checked =
            self.either(is_none, |this, is_none| match (is_none, likely.meets(Types::OBJECT)) {
                (true, _) => Ok(this.none()),
                (_, true) => this.expect_likely(value, nth, Likely::OBJECT).map(|()| this.none()),
                _ => Err(this.leave(Cause::Type)),
            });
        checked.map(drop)
    }

    /// Whether an operand has been objects and perhaps `none`, whose types have none of these methods.
    pub(super) fn lacks(&mut self, value: V, nth: usize, names: &[Sym]) -> bool {
        self.likely(value, nth).without(Types::NONE) == Likely::OBJECT
            && self.likely_shapes(value, nth).is_some_and(|shapes| {
                let mut all =
                    shapes.iter().flat_map(|&shape| names.iter().map(move |&name| (shape, name)));
                all.all(|(shape, name)| self.rely_on_lookup(shape, name) == Some(Value::EMPTY))
            })
    }

    /// Checks that an operand is of these types, and if those have shapes, of the shapes it has had.
    fn expect_likely(&mut self, value: V, nth: usize, types: Likely) -> Built<()> {
        match types.meets(Types::SHAPED).then(|| self.likely_shapes(value, nth)) {
            Some(shapes) => self.expect_shapes(value, &shapes.unwrap_or_default()).map(drop),
            None => self.expect(value, types).map(drop),
        }
    }

    /// The paths on which `value` is `none` count as yes; on the others, `otherwise` decides.
    fn split_off_none(
        &mut self,
        value: V,
        otherwise: impl FnOnce(&mut Self) -> Built<Outcome>,
    ) -> Split {
        let is_none = self.is_word(value, Value::NONE);
        let mut split = self.branch(is_none);
        let rest = std::mem::take(&mut split.no);
        if let Ok(outcome) = self.merge(rest).and_then(|()| otherwise(self)) {
            split.absorb(self.split(outcome));
        }
        split
    }

    fn same_word(&mut self, a: V, b: V) -> V {
        let (a, b) = (self.simplest(a), self.simplest(b));
        if [a, b].iter().any(|&it| self.state.virtual_of(it).is_some())
            || !self.known(a).may_be(self.known(b).types())
        {
            return self.bool(a == b);
        }
        let is_alike =
            self.graph[a].repr == self.graph[b].repr && self.graph[a].repr != Repr::Float;
        let [a, b] = if is_alike { [a, b] } else { [a, b].map(|it| self.tagged(it)) };
        self.compare(CmpOp::Eq, a, b)
    }

    pub(super) fn identical(&mut self, a: V, b: V) -> Built {
        if self.known(a).is(UNIQUE) || self.known(b).is(UNIQUE) {
            return Ok(self.same_word(a, b));
        }
        for (nth, value) in [a, b].into_iter().enumerate() {
            let likely = self.likely(value, nth);
            if likely.within(UNIQUE.without(Types::OTHER)) {
                self.expect(value, likely)?;
                return Ok(self.same_word(a, b));
            }
        }
        let inputs = [self.tagged(a), self.tagged(b)];
        self.answer_of(routines::identical(), &inputs)
    }

    pub(super) fn truth(&mut self, value: V, likely: Likely) -> Built<Option<Outcome>> {
        if let Some(truth) =
            self.value_of(value).filter(|it| !it.is_cell()).and_then(Value::quick_truth)
        {
            return Ok(Some(Outcome::Value(self.bool(truth))));
        }
        let rest = likely.without(Types::NONE);
        let is_simple = rest.is_empty()
            || rest.is_machine_int()
            || [Likely::FLOAT, Likely::FUNCTION].contains(&rest)
            || rest.has_length()
            || self.lacks(value, 0, &[Sym::BOOL, Sym::LEN]);
        if !is_simple {
            if let Some(truth) = self.overloaded_truth(value)? {
                return Ok(Some(Outcome::Value(truth)));
            }
            if !self.may_be_bold() {
                return Ok(None);
            }
            let inputs = [self.vm_address(), self.tagged(value)];
            return self.answer_of(routines::truth(), &inputs).map(|it| Some(Outcome::Value(it)));
        }
        if !likely.meets(Types::NONE) {
            return self.simple_truth(value, rest).map(|it| Some(Outcome::Value(it)));
        }
        let is_false = self.split_off_none(value, |this| {
            let truth = this.simple_truth(value, rest)?;
            Ok(Outcome::Value(this.not(truth)))
        });
        Ok(Some(Outcome::Split(is_false.negated())))
    }

    fn simple_truth(&mut self, value: V, likely: Likely) -> Built {
        let number = match likely {
            Likely::BOOL => return self.expect_tag(value, Tag::Bool),
            Likely::FLOAT => self.expect_tag(value, Tag::Float)?,
            _ if likely.is_machine_int() => self.machine_int(value, likely)?,
            _ if likely.has_length() => self.length(value, likely)?,
            _ => return self.expect_likely(value, 0, likely).map(|()| self.bool(true)),
        };
        Ok(self.compare_to(CmpOp::Ne, number, 0))
    }

    /// `isinst(value, of)`, where `value` is the first operand and `of` a constant.
    pub(super) fn instance_test(&mut self, value: V, of: V) -> Built<Option<V>> {
        let Some(constant) = self.value_of(of) else { return Ok(None) };
        let options = constant.as_tuple().map_or(vec![constant], |tuple| tuple.as_slice().to_vec());
        let Some(options) = options.into_iter().map(Value::as_type).collect::<Option<Vec<Type>>>()
        else {
            return Ok(None);
        };
        let fits = |this: &Self, shape: ShapeId| {
            options.iter().any(|&it| this.vm.shape(shape).ty.is_subtype_of(it))
        };
        let likely = self.likely(value, 0);
        let is_worth_a_guard =
            self.known_shape(value).is_none() && likely.has_one_shape() && self.may_be_bold();
        let value = if is_worth_a_guard { self.expect(value, likely)? } else { value };
        if let Some(shape) = self.known_shape(value) {
            return Ok(Some(self.bool(fits(self, shape))));
        }
        if likely.within(Types::OBJECT | Types::BOXED)
            && let Some(shapes) = self.likely_shapes(value, 0)
        {
            let (_, shape) = self.expect_shapes(value, &shapes)?;
            let fitting: Vec<ShapeId> =
                shapes.iter().copied().filter(|&it| fits(self, it)).collect();
            return Ok(Some(if fitting.len() == shapes.len() {
                self.bool(true)
            } else {
                self.is_among(shape, &fitting)
            }));
        }
        let mut answer = self.bool(false);
        for ty in options {
            let is_it = if ty == self.vm.core(Core::Float)
                && !likely.meets(Types::SHAPED)
                && self.may_be_bold()
            {
                self.expect(value, likely)?;
                self.has_tag(value, Tag::Float)
            } else {
                let inputs =
                    [self.vm_address(), self.tagged(value), self.tagged_constant(ty.value())];
                let is_it = self.routine(routines::is_instance(), Repr::Raw, &inputs);
                self.compare_to(CmpOp::Ne, is_it, 0)
            };
            let yes = self.bool(true);
            answer = self.select(answer, yes, is_it);
        }
        Ok(Some(answer))
    }

    /// A type hint becomes a guard, so the code after it need not check again.
    pub(super) fn check_hint(&mut self, value: V, hint: V, optional: bool) -> Built<Option<V>> {
        let Some(mut fits) = self.instance_test(value, hint)? else { return Ok(None) };
        if optional {
            let (is_none, yes) = (self.is_word(value, Value::NONE), self.bool(true));
            fits = self.select(is_none, yes, fits);
        }
        self.require(fits, Cause::Type).map(|()| Some(value))
    }
}
