//! `for` loops. Over a range, a list, a tuple or a str, one is a counter and a comparison.

use ksjit_runtime::object::{Generator, Range};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Kind, Value, layout};

use super::guard::Likely;
use super::{Builder, Built, Ended};
use crate::interp::feedback::{Site, Steps, Types};
use crate::ir::Pc;
use crate::jit::routines;
use crate::jit::ssa::{
    Access, After, Cause, Effects, Expected, IntOp, Interval, Known, Object, Repr, Tag, Target, V,
    Width,
};

impl Builder<'_> {
    /// `range(...)` of small ints.
    pub(super) fn new_range(&mut self, args: &[V]) -> Built<Option<V>> {
        if !(1..=3).contains(&args.len())
            || (0..args.len()).any(|nth| self.likely(args[nth], nth) != Likely::SMALL)
        {
            return Ok(None);
        }
        let mut parts = [self.int(0), self.int(0), self.int(1)];
        parts[usize::from(args.len() == 1)..][..args.len()].copy_from_slice(args);
        // A step of one cannot carry a position past the end, so any small ints will do.
        let is_unit = matches!(self.int_of(parts[2]), Some(1 | -1));
        let bound = i128::from(Range::COMPACT_BOUND);
        for part in &mut parts {
            let int = self.machine_int(*part, Likely::SMALL)?;
            *part = self.expect_range(
                int,
                if is_unit { Interval::SMALL } else { Interval::new(-bound, bound - 1) },
                Cause::Size,
            )?;
        }
        let has_step = self.compare_to(CmpOp::Ne, parts[2], 0);
        self.require(has_step, Cause::Domain)?;
        let (shape, words) = (Core::Range.shape(), parts[..].into());
        Ok(Some(self.add_virtual(Object {
            shape,
            kind: Kind::Range,
            detail: Range::COMPACT,
            bytes: layout::RANGE_SIZE,
            words,
        })))
    }

    /// A part of a range that is known to be compact.
    fn range_part(&mut self, range: V, offset: u16) -> V {
        let part = self.load(range, Access::word(offset, Effects::NONE), Repr::Tagged);
        self.unbox(part, Tag::Small)
    }

    pub(super) fn start_iteration(&mut self, iterable: V) -> Built<Option<V>> {
        let is_own_iterator =
            self.state.virtual_of(iterable).is_some_and(|it| it.object.kind == Kind::Native);
        let cursor = if is_own_iterator {
            Some([iterable, self.none()])
        } else {
            self.cursor(iterable, self.likely(iterable, 0))?
        };
        Ok(cursor.map(|[source, position]| {
            self.assign(self.inst().aux, position);
            source
        }))
    }

    /// The source and the first position of a walk that needs no iterator to be made.
    pub(super) fn cursor(&mut self, iterable: V, likely: Likely) -> Built<Option<[V; 2]>> {
        let position = match likely {
            _ if likely.within(Types::LIST | Types::TUPLE | Types::STR | Types::BYTES) => {
                self.int(0)
            }
            Likely::GENERATOR => self.none(),
            Likely::RANGE if !self.site().has(Site::UNUSUAL) => {
                let range = self.expect_cell(iterable, likely)?;
                let detail = self.load(
                    range,
                    Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::NONE },
                    Repr::Raw,
                );
                let is_compact = self.compare_to(CmpOp::Eq, detail, Range::COMPACT.into());
                self.require(is_compact, Cause::Size)?;
                self.range_part(range, layout::RANGE_START)
            }
            _ => return Ok(None),
        };
        Ok(Some([self.expect(iterable, likely)?, position]))
    }

    pub(super) fn iterate(&mut self, done: Pc) -> Built<()> {
        let (source, position) = (self.arg(0), self.arg(1));
        let likely = if self.may_speculate() { self.likely(source, 0) } else { Likely::ANY };

        let item = if likely
            .within(Types::RANGE | Types::LIST | Types::TUPLE | Types::STR | Types::BYTES)
        {
            self.by_type(source, likely, |this, cell, _| {
                let (item, next) = this.step(cell, position, |this| this.go_to(done))?;
                this.assign(this.inst().aux, next);
                Ok(item)
            })?
        } else if likely == Likely::OTHER
            && let Some(item) = self.step_adaptor(source, done)?
        {
            item
        } else {
            let item =
                if likely == Likely::GENERATOR { self.resume(source)? } else { self.general()? };
            let is_done = self.is_word(item, Value::DONE);
            self.finish_if(is_done, |this| this.go_to(done))?;
            item
        };
        self.assign(self.inst().dst, item);
        Ok(())
    }

    /// Builds `finish` where the loop is done, and goes on where it is not.
    pub(super) fn finish_if(
        &mut self,
        is_done: V,
        finish: impl FnOnce(&mut Self) -> Ended,
    ) -> Built<()> {
        let split = self.branch(is_done);
        if self.merge(split.yes).is_ok() {
            finish(self);
        }
        self.merge(split.no)
    }

    /// The next item of a sequence, whose position is sure to be a small int, and the next position.
    pub(super) fn step(
        &mut self,
        source: V,
        position: V,
        finish: impl FnOnce(&mut Self) -> Ended,
    ) -> Built<(V, V)> {
        let (types, at) = (self.known(source).types(), self.trust(position, Tag::Small));
        if types == Types::STR && self.site().has(Site::UNUSUAL) {
            return self.step_unicode(source, at, finish);
        }
        let (has_more, step) = match types {
            Types::RANGE => self.range_test(source, at)?,
            _ => {
                let length = if types == Types::STR {
                    self.ascii_length(source)?
                } else {
                    self.length(source, types.into())?
                };
                (self.in_bounds(at, length), self.int(1))
            }
        };
        let is_done = self.not(has_more);
        self.finish_if(is_done, finish)?;
        let item = match types {
            Types::RANGE => at,
            _ => {
                let at = self.pin(at);
                self.item_at(source, at)?
            }
        };
        let next = self.int_op(IntOp::Add, Repr::Int, at, step);
        if self.graph.constant(next).is_none() {
            self.graph[next].expected = Expected::Small;
        }
        Ok((item, next))
    }

    fn step_unicode(
        &mut self,
        text: V,
        offset: V,
        finish: impl FnOnce(&mut Self) -> Ended,
    ) -> Built<(V, V)> {
        let length = self.byte_length(text);
        let is_done = self.compare(CmpOp::Ge, offset, length);
        self.finish_if(is_done, finish)?;
        let inputs = [self.vm_address(), text, offset];
        let character =
            self.made_by(routines::character_from(), &inputs, Known::always(Types::STR))?;
        let cell = self.expect_cell(character, Likely::STR)?;
        let width = self.byte_length(cell);
        Ok((cell, self.int_op(IntOp::Add, Repr::Int, offset, width)))
    }

    /// Whether a range has the item `at`, and its step.
    fn range_test(&mut self, range: V, at: V) -> Built<(V, V)> {
        let (end, mut step) =
            (self.range_part(range, layout::RANGE_END), self.range_part(range, layout::RANGE_STEP));
        let guess = match self.site().steps() {
            _ if self.graph.constant(step).is_some() || !self.may_be_bold() => None,
            Steps::One => Some(Interval::point(1)),
            Steps::Up => Some(Interval::new(1, Interval::SMALL.high)),
            Steps::Down => Some(Interval::new(Interval::SMALL.low, -1)),
            Steps::Any => None,
        };
        if let Some(guess) = guess {
            step = self.expect_range(step, guess, Cause::Domain)?;
            step = if guess.low == guess.high { self.int(1) } else { step };
        }
        let goes_up = self.compare_to(CmpOp::Gt, step, 0);
        let (is_below, is_above) =
            (self.compare(CmpOp::Lt, at, end), self.compare(CmpOp::Gt, at, end));
        Ok((self.select(goes_up, is_below, is_above), step))
    }

    /// Runs a generator to its next `yield`. Gives [`Value::DONE`] if it has none.
    fn resume(&mut self, generator: V) -> Built {
        let cell = self.expect_cell(generator, Likely::GENERATOR)?;
        let cell = self.allocate(cell);
        let state =
            self.load(cell, Access::word(layout::GENERATOR_STATE, Effects::VOLATILE), Repr::Raw);
        let is_suspended = self.compare_to(CmpOp::Lt, state, Generator::RUNNING);
        self.require(is_suspended, Cause::Domain)?;
        let function =
            self.load(cell, Access::word(layout::GENERATOR_FUNCTION, Effects::NONE), Repr::Tagged);
        let function = self.unbox(function, Tag::Cell);
        let proto = self.proto_of(function);
        let inputs = [
            self.load(proto, Access::word(layout::PROTO_RESUME, Effects::VOLATILE), Repr::Raw),
            self.tagged(cell),
        ];
        self.emit_call(Target::Resume, &inputs, After::Call)
    }
}
