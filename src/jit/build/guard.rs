//! Guesses, and the guards that turn them into knowledge.
//!
//! Only this file can see inside a [`Likely`]. Elsewhere a guess can choose between paths, but the
//! one way to make it [`Known`] is to pass it to a guard here.

use std::ops::BitOr;

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Kind, Value, layout};

use super::{Builder, Built};
use crate::interp::feedback::Types;
use crate::jit::ssa::{Access, Cause, Effects, Expected, Interval, Known, Op, Repr, Tag, V, Width};

/// The types that a value is guessed to be among.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Likely(Types);

macro_rules! guesses {
    ($($name:ident)*) => { impl Likely { $(pub const $name: Likely = Likely(Types::$name);)* } };
}

guesses! {
    ANY SMALL INT64 UNSIGNED INT FLOAT REAL BOOL NONE COMPLEX STR BYTES LIST TUPLE DICT SET RANGE
    SLICE FUNCTION GENERATOR TYPE BOXED OBJECT OTHER
}

impl Likely {
    pub fn within(self, types: Types) -> bool {
        self.0.within(types)
    }

    pub fn meets(self, types: Types) -> bool {
        self.0.meets(types)
    }

    pub fn without(self, types: Types) -> Likely {
        Likely(self.0.without(types))
    }

    pub fn is_empty(self) -> bool {
        self.0 == Types::NOTHING
    }

    pub fn members(self) -> impl Iterator<Item = Likely> {
        self.0.members().map(Likely)
    }

    pub fn has_one_shape(self) -> bool {
        self.0.shape().is_some()
    }

    /// Whether [`Builder::machine_int`] takes these types.
    pub fn is_machine_int(self) -> bool {
        self == Likely::BOOL || self.within(Types::INT64 | Types::UNSIGNED)
    }

    /// Whether [`Builder::real`] takes these types.
    pub fn is_real(self) -> bool {
        self.is_machine_int() || self.within(Types::REAL)
    }

    /// Whether [`Builder::length`] takes these types.
    pub fn has_length(self) -> bool {
        use Types as T;
        [T::LIST, T::TUPLE, T::STR, T::BYTES, T::DICT, T::SET].contains(&self.0)
    }

    pub fn size(self) -> Expected {
        if self == Likely::SMALL { Expected::Small } else { Expected::AnySize }
    }
}

/// Anything may be guessed.
impl From<Types> for Likely {
    fn from(types: Types) -> Likely {
        Likely(types)
    }
}

impl BitOr for Likely {
    type Output = Likely;

    fn bitor(self, other: Likely) -> Likely {
        Likely(self.0 | other.0)
    }
}

impl Builder<'_> {
    /// What the instruction's `nth` operand has been.
    pub(super) fn seen(&self, nth: usize) -> Likely {
        Likely(self.site().arg(nth))
    }

    pub(super) fn likely_result(&self) -> Likely {
        Likely(self.site().result.get())
    }

    /// What the instruction's `nth` operand is likely to be: what it was, as far as it can be.
    pub(super) fn likely(&self, value: V, nth: usize) -> Likely {
        let (known, seen) = (self.known(value).types(), self.seen(nth).0);
        Likely(if known.meets(seen) { known.and(seen) } else { known })
    }

    /// The constant, which `value` is from here on known to be.
    pub(super) fn expect_word(&mut self, value: V, word: Value, cause: Cause) -> Built {
        let is_it = self.is_word(value, word);
        self.require(is_it, cause)?;
        let constant = self.constant(word);
        self.note(value, |fact| fact.simplest = Some(constant));
        Ok(constant)
    }

    pub(super) fn expect_tag(&mut self, value: V, tag: Tag) -> Built {
        let value = self.simplest(value);
        let has_it = self.has_tag(value, tag);
        // A fact that is not the node's own may hold only on this path.
        let is_own = self.known(value) == self.graph[value].known;
        if self.graph.constant(has_it) == Some(1) && !is_own {
            return Ok(self.trust(value, tag));
        }
        let checked = self.guard(value, has_it, Cause::Type)?;
        Ok(self.unbox(checked, tag))
    }

    pub(super) fn load_shape(&mut self, cell: V, is_stable: bool) -> V {
        let part = if is_stable { Effects::NONE } else { Effects::SHAPE };
        self.load(cell, Access { offset: layout::SHAPE, width: Width::Half, part }, Repr::Raw)
    }

    pub(super) fn has_kind(&mut self, cell: V, kind: Kind) -> V {
        let access = Access { offset: layout::KIND, width: Width::Byte, part: Effects::NONE };
        let actual = self.load(cell, access, Repr::Raw);
        self.compare_to(CmpOp::Eq, actual, kind as u64)
    }

    /// The cell, known from here on to have the shape.
    pub(super) fn expect_shape(&mut self, value: V, shape: ShapeId) -> Built {
        let types = Types::of_shape(self.vm, shape);
        if !self.known(value).may_be(types) {
            return Err(self.leave(Cause::Shape));
        }
        let cell = self.expect_tag(value, Tag::Cell)?;
        if self.known_shape(cell) == Some(shape) && self.is_refined(cell) {
            return Ok(cell);
        }
        let is_stable = self.rely_on_shape(shape);
        let actual = self.load_shape(cell, is_stable);
        let has_it = self.compare_to(CmpOp::Eq, actual, shape.0.into());
        let checked = self.guard(cell, has_it, Cause::Shape)?;
        self.note_checked(checked, types);
        self.note_shape(checked, shape);
        Ok(checked)
    }

    /// Whether a load through `cell` cannot be moved above whatever showed what the cell is.
    fn is_refined(&self, cell: V) -> bool {
        let fact = self.state.fact(self.graph.root(cell));
        fact.is_none_or(|fact| fact.simplest.is_none_or(|simplest| simplest == cell))
    }

    /// Makes `checked` the form in which its value is used from here on.
    pub(super) fn note_checked(&mut self, checked: V, types: Types) {
        if self.graph[checked].op != Op::Virtual {
            self.note(checked, |fact| {
                (fact.known, fact.simplest) = (fact.known.and(Known::always(types)), Some(checked))
            });
        }
    }

    /// The cell, known from here on to be of `types`, which has one member.
    pub(super) fn expect_cell(&mut self, value: V, Likely(types): Likely) -> Built {
        if !self.known(value).may_be(types) {
            return Err(self.leave(Cause::Type));
        }
        let Some(kind) = types.kind() else {
            return self.expect_shape(value, types.shape().expect("a builtin type"));
        };
        let cell = self.expect_tag(value, Tag::Cell)?;
        if self.known(cell).is(types) && self.is_refined(cell) {
            return Ok(cell);
        }
        let has_it = self.has_kind(cell, kind);
        let checked = self.guard(cell, has_it, Cause::Type)?;
        self.note_checked(checked, types);
        Ok(checked)
    }

    /// `value` in its simplest form, known from here on to be of these types. The sizes of
    /// int that need a cell are not told apart, and `OTHER` never passes.
    pub(super) fn expect(&mut self, value: V, likely: Likely) -> Built {
        let (value, known) = (self.simplest(value), self.known(value).types());
        let types = likely.0.without(Types::OTHER);
        let is_unboxed_int = matches!(self.graph[value].repr, Repr::Int | Repr::UInt);
        match known.and(types) {
            Types::NOTHING => Err(self.leave(Cause::Type)),
            _ if is_unboxed_int && known.within(types) => Ok(value),
            Types::SMALL if is_unboxed_int => {
                self.expect_range(value, Interval::SMALL, Cause::Size)
            }
            Types::SMALL => self.expect_tag(value, Tag::Small),
            Types::FLOAT => self.expect_tag(value, Tag::Float),
            Types::BOOL => self.expect_tag(value, Tag::Bool),
            Types::NONE => self.expect_word(value, Value::NONE, Cause::Type),
            both if !both.meets(Types::INT) && both.0.is_power_of_two() => {
                self.expect_cell(value, Likely(both))
            }
            _ if known.within(types) => Ok(value),
            both => {
                let both = if both.without(Types::SMALL).meets(Types::INT) {
                    both | Types::INT
                } else {
                    both
                };
                let value = self.tagged(value);
                let checked = self.fallible(Op::Expect(both), Repr::Tagged, &[value], Cause::Type);
                self.graph[checked].known = Known::always(both);
                self.note_checked(checked, both);
                Ok(checked)
            }
        }
    }

    /// An unboxed int as a signed one, known from here on to be in `range`.
    pub(super) fn expect_range(&mut self, int: V, range: Interval, cause: Cause) -> Built {
        let mut checked = int;
        let known = self.graph[int].range;
        if known.low < range.low && range.high < known.high && self.graph[int].repr == Repr::Int {
            let is_inside =
                self.pure(Op::Within(range.low as i64, range.high as i64), Repr::Bool, &[int]);
            checked = self.guard(int, is_inside, cause)?;
            self.graph[checked].range = range;
        }
        for (op, bound) in [(CmpOp::Ge, range.low), (CmpOp::Le, range.high)] {
            let known = self.graph[checked].range;
            let holds = match Interval::decide(op, known, Interval::point(bound)) {
                Some(outcome) => self.bool(outcome),
                None => self.compare_to(op, checked, bound as u64),
            };
            checked = self.guard(checked, holds, cause)?;
            self.graph[checked].range = known.given(op, Interval::point(bound));
        }
        Ok(self
            .cast_int(checked, if range.within(Interval::SIGNED) { Repr::Int } else { Repr::UInt }))
    }

    /// Builds `arm` for each of the builtin types that a value has been.
    pub(super) fn by_type(
        &mut self,
        value: V,
        likely: Likely,
        mut arm: impl FnMut(&mut Self, V, Likely) -> Built,
    ) -> Built {
        let members: Vec<Likely> = likely.members().collect();
        let (&last, others) = members.split_last().expect("some type");
        let cell = self.expect_tag(value, Tag::Cell)?;
        let shape = |member: Likely| member.0.shape().expect("a builtin type");
        let test = |this: &mut Self, types: Likely| {
            let actual = this.load_shape(cell, true);
            this.compare_to(CmpOp::Eq, actual, shape(types).0.into())
        };
        self.cases(others, test, |this, types| {
            let checked = match types {
                Some(types) => this.assume_shape(cell, shape(types)),
                None => this.expect_cell(cell, last)?,
            };
            arm(this, checked, types.unwrap_or(last))
        })
    }

    /// An int or a bool of the `likely` types in a register: signed if it can be.
    pub(super) fn machine_int(&mut self, value: V, likely: Likely) -> Built {
        let value = self.simplest(value);
        if !self.known(value).may_be(Types::INT | Types::BOOL) {
            return Err(self.leave(Cause::Type));
        }
        match (self.graph[value].repr, likely) {
            (Repr::Int | Repr::UInt, _) => Ok(value),
            (Repr::Bool, _) | (_, Likely::BOOL) => {
                let truth = self.expect_tag(value, Tag::Bool)?;
                Ok(self.cast_int(truth, Repr::Int))
            }
            (_, Likely::SMALL) => self.expect_tag(value, Tag::Small),
            _ => {
                let repr = if likely.meets(Types::UNSIGNED) { Repr::UInt } else { Repr::Int };
                let value = self.tagged(value);
                let int = self.fallible(Op::UnboxWide, repr, &[value], Cause::Type);
                self.note(value, |fact| fact.simplest = Some(int));
                Ok(int)
            }
        }
    }

    /// The same as a signed int.
    pub(super) fn signed(&mut self, value: V, likely: Likely) -> Built {
        let int = self.machine_int(value, likely)?;
        self.expect_range(int, Interval::SIGNED, Cause::Overflow)
    }

    /// A real number of the `likely` types as a float. If `exactly`, an int must need no rounding.
    pub(super) fn real(&mut self, value: V, likely: Likely, exactly: bool) -> Built {
        let value = self.simplest(value);
        if likely == Likely::FLOAT {
            return self.expect_tag(value, Tag::Float);
        }
        if likely.meets(Types::FLOAT) {
            let value = self.tagged(value);
            return Ok(self.fallible(Op::ToReal, Repr::Float, &[value], Cause::Type));
        }
        let mut int = self.machine_int(value, likely)?;
        if exactly {
            int = self.expect_range(int, Interval::EXACT, Cause::Size)?;
        }
        Ok(match self.graph.constant(int) {
            Some(_) => self.float(self.graph[int].range.low as f64),
            None => self.pure(Op::ToFloat, Repr::Float, &[int]),
        })
    }
}
