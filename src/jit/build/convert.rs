//! Boxing and unboxing, and the guards that find out what a value is.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Kind, Value, layout};

use super::{Builder, Built};
use crate::interp::feedback::Types;
use crate::jit::ssa::{Access, Cause, Effects, Interval, Op, Repr, Tag, V, Width};

impl Builder<'_> {
    /// What the instruction's `nth` operand is likely to be: what it was, as far as it can be.
    pub(super) fn likely(&self, value: V, nth: usize) -> Types {
        let (known, seen) = (self.types(value), self.site().arg(nth));
        if known.meets(seen) { known.and(seen) } else { known }
    }

    /// `value` as a whole value. An object that was not allocated is now.
    pub(super) fn tagged(&mut self, value: V) -> V {
        let value = self.allocate(value);
        if let Some(constant) = self.value_of(value) {
            return self.tagged_constant(constant);
        }
        let types = self.types(value);
        let node = &self.graph[value];
        let unboxed_from =
            node.inputs.first().copied().filter(|&it| self.graph[it].repr == Repr::Tagged);
        match (node.op, node.repr, unboxed_from) {
            (_, Repr::Tagged | Repr::Raw | Repr::Nothing, _) => value,
            (Op::Decode | Op::Cast | Op::UnboxWide, _, Some(original)) => original,
            (_, Repr::Cell, _) => match self.graph.root(value) {
                root if self.graph[root].repr == Repr::Tagged => root,
                _ => self.typed(Op::TagCell, Repr::Tagged, &[value], self.graph[value].types),
            },
            (_, Repr::Float, _) => self.typed(Op::Cast, Repr::Tagged, &[value], types),
            (_, Repr::Bool, _) => self.typed(Op::BoxBool, Repr::Tagged, &[value], types),
            _ if types == Types::SMALL => self.typed(Op::Encode, Repr::Tagged, &[value], types),
            _ if self.is_likely_small(value) && self.state.checkpoint.is_some() => {
                self.box_small(value)
            }
            _ => self.typed(Op::BoxInt, Repr::Tagged, &[value], types),
        }
    }

    fn is_likely_small(&self, int: V) -> bool {
        self.graph[int].types == Types::SMALL && self.site().failures.get() == 0
    }

    /// An unboxed int as a value that is known to be small.
    pub(super) fn box_small(&mut self, int: V) -> V {
        if self.graph[int].range.within(Interval::SMALL) {
            return self.tagged(int);
        }
        let boxed = self.fallible(Op::BoxSmall, Repr::Tagged, &[int], Cause::Size);
        self.graph[boxed].types = Types::SMALL;
        boxed
    }

    /// `value` as a word for the heap. A float's bits are its value already.
    pub(super) fn storable(&mut self, value: V) -> V {
        let value = self.simplest(value);
        if self.graph[value].repr == Repr::Float { value } else { self.tagged(value) }
    }

    pub(super) fn has_tag(&mut self, value: V, tag: Tag) -> V {
        let immediate = Types::REAL | Types::BOOL | Types::NONE;
        let (sure, possible) = match tag {
            Tag::Small => (Types::SMALL, Types::SMALL),
            Tag::Float => (Types::FLOAT, Types::FLOAT),
            Tag::Bool => (Types::BOOL, Types::BOOL),
            Tag::Cell => {
                (Types::ANY.without(immediate | Types::OTHER), Types::ANY.without(immediate))
            }
        };
        let (value, types) = (self.simplest(value), self.types(value));
        if types.within(sure) || (tag == Tag::Cell && self.graph[value].repr == Repr::Cell) {
            self.bool(true)
        } else if !types.meets(possible) {
            self.bool(false)
        } else {
            let value = self.tagged(value);
            self.pure(Op::Is(tag), Repr::Bool, &[value])
        }
    }

    /// Whether `value` is this very word.
    pub(super) fn is_word(&mut self, value: V, word: Value) -> V {
        if !self.types(value).meets(Types::of(word))
            || self.state.virtual_of(self.simplest(value)).is_some()
        {
            return self.bool(false);
        }
        let (value, word) = (self.tagged(value), self.tagged_constant(word));
        self.compare(CmpOp::Eq, value, word)
    }

    /// The constant, which `value` is from here on known to be.
    pub(super) fn expect_word(&mut self, value: V, word: Value, cause: Cause) -> Built {
        let is_it = self.is_word(value, word);
        self.require(is_it, cause)?;
        let constant = self.constant(word);
        self.note(value, |fact| fact.simplest = Some(constant));
        Ok(constant)
    }

    /// A tagged value that has the tag, in the form that goes with it. If only a branch shows that
    /// it has, it must be pinned.
    pub(super) fn unbox(&mut self, checked: V, tag: Tag) -> V {
        if self.graph[checked].repr != Repr::Tagged {
            return checked;
        }
        let unboxed = match tag {
            Tag::Small => self.ranged(Op::Decode, Repr::Int, &[checked], Interval::SMALL),
            Tag::Float => self.pure(Op::Cast, Repr::Float, &[checked]),
            Tag::Bool => self.pure(Op::Cast, Repr::Bool, &[checked]),
            Tag::Cell => match self.graph.constant(checked) {
                Some(bits) => {
                    let cell = self.bits(bits & Value::ADDRESS_MASK, Repr::Cell);
                    self.graph[cell].types = self.graph[checked].types;
                    return cell;
                }
                None => self.typed(Op::Untag, Repr::Cell, &[checked], self.graph[checked].types),
            },
        };
        if tag == Tag::Small {
            self.graph[unboxed].types = Types::SMALL;
        }
        self.note(checked, |fact| fact.simplest = Some(unboxed));
        unboxed
    }

    /// `value` unboxed, on a path where a branch or the IR itself has shown that it has the tag.
    pub(super) fn trust(&mut self, value: V, tag: Tag) -> V {
        let value = self.simplest(value);
        if self.graph[value].repr != Repr::Tagged || self.graph.constant(value).is_some() {
            return self.unbox(value, tag);
        }
        let pinned = self.pin(value);
        self.unbox(pinned, tag)
    }

    pub(super) fn expect_tag(&mut self, value: V, tag: Tag) -> Built {
        let value = self.simplest(value);
        let has_it = self.has_tag(value, tag);
        // A fact that is not the node's own may hold only on this path.
        let is_own = self.types(value) == self.graph[value].types;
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
        let cell = self.expect_tag(value, Tag::Cell)?;
        if self.known_shape(cell) == Some(shape) && self.is_refined(cell) {
            return Ok(cell);
        }
        let is_stable = self.rely_on_shape(shape);
        let actual = self.load_shape(cell, is_stable);
        let has_it = self.compare_to(CmpOp::Eq, actual, shape.0.into());
        let checked = self.guard(cell, has_it, Cause::Shape)?;
        self.note_checked(checked, Types::of_shape(self.vm, shape));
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
                (fact.types, fact.simplest) = (fact.types.and(types), Some(checked))
            });
        }
    }

    /// The cell, known from here on to be of `types`, which has one member.
    pub(super) fn expect_cell(&mut self, value: V, types: Types) -> Built {
        if !self.types(value).meets(types) {
            return Err(self.leave(Cause::Type));
        }
        let Some(kind) = types.kind() else {
            return self.expect_shape(value, types.shape().expect("a builtin type"));
        };
        let cell = self.expect_tag(value, Tag::Cell)?;
        if self.types(cell) == types && self.is_refined(cell) {
            return Ok(cell);
        }
        let has_it = self.has_kind(cell, kind);
        let checked = self.guard(cell, has_it, Cause::Type)?;
        self.note_checked(checked, types);
        Ok(checked)
    }

    /// `value` in its simplest form, known from here on to be of these types, which are not `OTHER`.
    pub(super) fn expect(&mut self, value: V, types: Types) -> Built {
        let (value, known) = (self.simplest(value), self.types(value));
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
                self.expect_cell(value, both)
            }
            _ if known.within(types) => Ok(value),
            both => {
                // The sizes of int are not told apart here.
                let both = if both.without(Types::SMALL).meets(Types::INT) {
                    both | Types::INT
                } else {
                    both
                };
                let value = self.tagged(value);
                let checked = self.fallible(Op::Expect(both), Repr::Tagged, &[value], Cause::Type);
                self.graph[checked].types = both;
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

    /// The same 64 bits as another kind of int.
    pub(super) fn cast_int(&mut self, int: V, repr: Repr) -> V {
        let node = &self.graph[int];
        let (range, types) = (node.range.wrapped(repr), node.types);
        match (node.op, node.inputs.first()) {
            _ if node.repr == repr => int,
            (Op::Const(bits), _) => self.bits(bits, repr),
            (Op::Cast, Some(&original)) if self.graph[original].repr == repr => original,
            _ => {
                let cast = self.ranged(Op::Cast, repr, &[int], range);
                self.graph[cast].types = types;
                cast
            }
        }
    }

    /// An int or a bool of the `likely` types in a register: signed if it can be.
    pub(super) fn machine_int(&mut self, value: V, likely: Types) -> Built {
        let value = self.simplest(value);
        match (self.graph[value].repr, likely) {
            (Repr::Int | Repr::UInt, _) => Ok(value),
            (Repr::Bool, _) | (_, Types::BOOL) => {
                let truth = self.expect_tag(value, Tag::Bool)?;
                Ok(self.cast_int(truth, Repr::Int))
            }
            (_, Types::SMALL) => self.expect_tag(value, Tag::Small),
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
    pub(super) fn signed(&mut self, value: V, likely: Types) -> Built {
        let int = self.machine_int(value, likely)?;
        self.expect_range(int, Interval::SIGNED, Cause::Overflow)
    }

    /// A real number of the `likely` types as a float. If `exactly`, an int must need no rounding.
    pub(super) fn real(&mut self, value: V, likely: Types, exactly: bool) -> Built {
        let value = self.simplest(value);
        if likely == Types::FLOAT {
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

/// Whether [`Builder::machine_int`] takes these types.
pub fn is_machine_int(types: Types) -> bool {
    types == Types::BOOL || types.within(Types::INT64 | Types::UNSIGNED)
}

/// Whether [`Builder::real`] takes these types.
pub fn is_real(types: Types) -> bool {
    is_machine_int(types) || types.within(Types::REAL)
}
