//! `for` loops. Over a range, a list, a tuple or a str, one is a counter and a comparison.
//!
//! ```text
//! for i in range(n) { … }    range(n) is an unallocated object of three ints: 0, n and 1
//! head:  at = Phi(0, next)    the position is the item
//!        if at < n            the step is known to be 1, so there is one comparison
//!        next = Add at, 1     no overflow check, since the end is a small int
//! ```

use ksjit_runtime::object::{Generator, Range};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::Part;
use ksjit_runtime::{Core, Kind, Sym, Value, layout};

use super::{adaptor, call, fixed, overload, sequence, step, subtype, text};
use crate::interp::feedback::{Site, Steps, Types};
use crate::ir::Pc;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, merge, walk};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit, specialize};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{
    Access, After, Cause, Effects, Expected, IntOp, Interval, Object, Repr, Tag, Target, V, Width,
};

const SEQUENCES: Types =
    Types(Types::RANGE.0 | Types::LIST.0 | Types::TUPLE.0 | Types::STR.0 | Types::BYTES.0);

/// `range(...)` of small ints.
pub fn new_range(cx: &mut Builder, args: &[V]) -> Built<Option<V>> {
    if !(1..=3).contains(&args.len())
        || (0..args.len()).any(|nth| guess::likely(cx, args[nth], nth) != Likely::SMALL)
    {
        return Ok(None);
    }
    let mut parts = [cx.emit.int(0), cx.emit.int(0), cx.emit.int(1)];
    parts[usize::from(args.len() == 1)..][..args.len()].copy_from_slice(args);
    // A step of one cannot carry a position past the end, so any small ints will do.
    let is_unit = matches!(cx.int_of(parts[2]), Some(1 | -1));
    let bound = i128::from(Range::COMPACT_BOUND);
    for part in &mut parts {
        let int = guess::machine_int(cx, *part, Likely::SMALL)?;
        *part = guess::expect_range(
            cx,
            int,
            if is_unit { Interval::SMALL } else { Interval::new(-bound, bound - 1) },
            Cause::Size,
        )?;
    }
    let has_step = cx.emit.compare_to(CmpOp::Ne, parts[2], 0);
    exit::require(cx, has_step, Cause::Domain)?;
    Ok(Some(compact_range(cx, parts)))
}

fn compact_range(cx: &mut Builder, parts: [V; 3]) -> V {
    let (shape, words, bytes) = (Core::Range.shape(), parts[..].into(), layout::RANGE_SIZE);
    objects::add(cx, Object { shape, kind: Kind::Range, detail: Range::COMPACT, bytes, words })
}

/// A part of a range that is known to be compact.
fn range_part(cx: &mut Builder, range: V, offset: u16) -> V {
    let part = memory::load(cx, range, Access::word(offset, Effects::NONE), Repr::Tagged);
    convert::unbox(cx, part, Tag::Small)
}

pub fn start(cx: &mut Builder, iterable: V) -> Built<Option<V>> {
    let iterable = subtype::view(cx, iterable, 0, Types::LIST | Types::TUPLE, &[Sym::ITER])?;
    let cursor = match fixed::list_items(cx, iterable) {
        Some(_) => Some([iterable, cx.emit.int(0)]),
        None => match cursor(cx, iterable, 0)? {
            None => overload::iterator(cx, iterable)?.map(|iterator| [iterator, cx.none()]),
            cursor => cursor,
        },
    };
    Ok(cursor.map(|[source, position]| {
        cx.assign(cx.inst().aux, position);
        source
    }))
}

/// The source and the first position of a walk over the `nth` operand, if no iterator has to be made.
pub fn cursor(cx: &mut Builder, iterable: V, nth: usize) -> Built<Option<[V; 2]>> {
    let likely = guess::likely(cx, iterable, nth);
    let position = match likely {
        Likely::OTHER => {
            return Ok(adaptor::iterator_of(cx, iterable, nth)?.map(|it| [it, cx.none()]));
        }
        Likely::DICT | Likely::SET => {
            let table = guess::expect_cell(cx, iterable, likely)?;
            return Ok(Some([adaptor::new_table_iterator(cx, table, Part::Keys), cx.none()]));
        }
        _ if likely.within(Types::LIST | Types::TUPLE | Types::STR | Types::BYTES) => {
            cx.emit.int(0)
        }
        Likely::GENERATOR => cx.none(),
        Likely::RANGE if !cx.site().has(Site::UNUSUAL) => {
            let range = guess::expect_cell(cx, iterable, likely)?;
            let detail = memory::load(
                cx,
                range,
                Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::NONE },
                Repr::Raw,
            );
            let is_compact = cx.emit.compare_to(CmpOp::Eq, detail, Range::COMPACT.into());
            exit::require(cx, is_compact, Cause::Size)?;
            range_part(cx, range, layout::RANGE_START)
        }
        _ => return Ok(None),
    };
    Ok(Some([guess::expect(cx, iterable, likely)?, position]))
}

/// The same for `reversed(range)`, if its step is one.
pub fn backward_cursor(cx: &mut Builder, range: V) -> Built<Option<[V; 2]>> {
    if cx.site().steps() != Steps::One || !cx.may_be_bold() {
        return Ok(None);
    }
    let Some([range, start]) = cursor(cx, range, 0)? else { return Ok(None) };
    let [end, step] = [layout::RANGE_END, layout::RANGE_STEP].map(|it| range_part(cx, range, it));
    guess::expect_range(cx, step, Interval::point(1), Cause::Domain)?;
    let mut parts = [end, start, cx.emit.int(-1)];
    for part in &mut parts[..2] {
        let above_least = Interval::new(Interval::SMALL.low + 1, Interval::SMALL.high);
        let checked = guess::expect_range(cx, *part, above_least, Cause::Size)?;
        *part = cx.emit.int_by(IntOp::Sub, checked, 1);
    }
    Ok(Some([compact_range(cx, parts), parts[0]]))
}

pub fn next(cx: &mut Builder, done: Pc) -> Built<()> {
    let (source, position) = (cx.arg(0), cx.arg(1));
    if let Some((items, at)) = fixed::items(cx, source).zip(cx.int_of(position)) {
        let Some(&item) = items.get(at as usize) else { return Err(walk::go_to(cx, done)) };
        let next = cx.emit.int(at as i64 + 1);
        cx.assign(cx.inst().aux, next);
        cx.assign(cx.inst().dst, item);
        return Ok(());
    }
    let likely = if cx.may_speculate() { guess::likely(cx, source, 0) } else { Likely::ANY };
    let iterators = likely.without(SEQUENCES);
    let item = if iterators.is_empty() {
        next_of_sequence(cx, likely, done)?
    } else if iterators == likely {
        next_of_iterator(cx, likely, done)?
    } else if cx.may_be_bold() {
        // Only a sequence has a position.
        let is_iterator = convert::is_word(cx, position, Value::NONE);
        flow::either(cx, is_iterator, |cx, is_iterator| match is_iterator {
            true => next_of_iterator(cx, iterators, done),
            false => next_of_sequence(cx, likely.without(Types::ANY.without(SEQUENCES)), done),
        })?
    } else {
        let item = specialize::general(cx)?;
        unless_done(cx, item, done)?
    };
    cx.assign(cx.inst().dst, item);
    Ok(())
}

fn next_of_sequence(cx: &mut Builder, likely: Likely, done: Pc) -> Built {
    let (source, position) = (cx.arg(0), cx.arg(1));
    guess::by_type(cx, source, likely, |cx, cell, _| {
        let (item, next) = step(cx, cell, position, |cx| walk::go_to(cx, done))?;
        cx.assign(cx.inst().aux, next);
        Ok(item)
    })
}

fn next_of_iterator(cx: &mut Builder, likely: Likely, done: Pc) -> Built {
    let (source, position) = (cx.arg(0), cx.arg(1));
    let inlined = match likely {
        Likely::OTHER => step::of_loop(cx, source, done)?,
        _ => next_of_object(cx, source, likely)?,
    };
    let item = match inlined {
        Some(item) => return Ok(item),
        None if likely == Likely::GENERATOR => {
            let inputs = resumption(cx, source)?;
            call::emit_call(cx, Target::Resume, &inputs, After::Call)?
        }
        None if cx.may_be_bold() => {
            let is_iterator = convert::is_word(cx, position, Value::NONE);
            exit::require(cx, is_iterator, Cause::Type)?;
            step::in_runtime(cx, source)?
        }
        None => specialize::general(cx)?,
    };
    unless_done(cx, item, done)
}

/// Leaves the loop if an item is [`Value::DONE`].
fn unless_done(cx: &mut Builder, item: V, done: Pc) -> Built {
    let is_done = convert::is_word(cx, item, Value::DONE);
    finish_if(cx, is_done, |cx| walk::go_to(cx, done)).map(|()| item)
}

/// The next item from a script's `__next`, whose `OutOfIterException` goes to the end of the loop.
fn next_of_object(cx: &mut Builder, iterator: V, likely: Likely) -> Built<Option<V>> {
    if likely != Likely::OBJECT {
        return Ok(None);
    }
    let Some(method) = overload::method_of_object(cx, iterator, 0, Sym::NEXT)? else {
        return Ok(None);
    };
    call::call_special(cx, method, &[iterator], After::Next)
}

/// Builds `finish` where the loop is done, and goes on where it is not.
pub fn finish_if(
    cx: &mut Builder,
    is_done: V,
    finish: impl FnOnce(&mut Builder) -> Ended,
) -> Built<()> {
    let split = flow::branch(cx, is_done);
    if merge::paths(cx, split.yes).is_ok() {
        finish(cx);
    }
    merge::paths(cx, split.no)
}

/// The next item of a sequence, whose position is sure to be a small int, and the next position.
pub fn step(
    cx: &mut Builder,
    source: V,
    position: V,
    finish: impl FnOnce(&mut Builder) -> Ended,
) -> Built<(V, V)> {
    let (types, at) = (cx.known(source).types(), convert::trust(cx, position, Tag::Small));
    if types == Types::STR && cx.site().has(Site::UNUSUAL) {
        return step_unicode(cx, source, at, finish);
    }
    let (has_more, step) = match types {
        Types::RANGE => range_test(cx, source, at)?,
        _ => {
            let length = if types == Types::STR {
                text::indexed_length(cx, source)?
            } else {
                sequence::length(cx, source, types.into())?
            };
            (cx.emit.in_bounds(at, length), cx.emit.int(1))
        }
    };
    let is_done = cx.emit.not(has_more);
    finish_if(cx, is_done, finish)?;
    let item = match types {
        Types::RANGE => at,
        _ => {
            let at = cx.emit.pin(at);
            sequence::item_at(cx, source, at)?
        }
    };
    let next = cx.emit.int_op(IntOp::Add, Repr::Int, at, step);
    if cx.emit.constant(next).is_none() {
        cx.emit[next].expected = Expected::Small;
    }
    Ok((item, next))
}

fn step_unicode(
    cx: &mut Builder,
    text: V,
    offset: V,
    finish: impl FnOnce(&mut Builder) -> Ended,
) -> Built<(V, V)> {
    let length = text::byte_length(cx, text);
    let is_done = cx.emit.compare(CmpOp::Ge, offset, length);
    finish_if(cx, is_done, finish)?;
    let (character, next) = text::next_character(cx, text, offset);
    cx.emit[next].expected = Expected::Small;
    Ok((character, next))
}

/// Whether a range has the item `at`, and its step.
fn range_test(cx: &mut Builder, range: V, at: V) -> Built<(V, V)> {
    let (end, mut step) =
        (range_part(cx, range, layout::RANGE_END), range_part(cx, range, layout::RANGE_STEP));
    let guess = match cx.site().steps() {
        _ if cx.emit.constant(step).is_some() || !cx.may_be_bold() => None,
        Steps::One => Some(Interval::point(1)),
        Steps::Up => Some(Interval::new(1, Interval::SMALL.high)),
        Steps::Down => Some(Interval::new(Interval::SMALL.low, -1)),
        Steps::Any => None,
    };
    if let Some(guess) = guess {
        step = guess::expect_range(cx, step, guess, Cause::Domain)?;
        step = if guess.low == guess.high { cx.emit.int(1) } else { step };
    }
    let goes_up = cx.emit.compare_to(CmpOp::Gt, step, 0);
    let (is_below, is_above) =
        (cx.emit.compare(CmpOp::Lt, at, end), cx.emit.compare(CmpOp::Gt, at, end));
    Ok((cx.emit.select(goes_up, is_below, is_above), step))
}

/// The inputs of the call that runs a generator to its next `yield`, or gives [`Value::DONE`].
pub fn resumption(cx: &mut Builder, generator: V) -> Built<[V; 2]> {
    let cell = guess::expect_cell(cx, generator, Likely::GENERATOR)?;
    let cell = objects::allocate(cx, cell);
    let state =
        memory::load(cx, cell, Access::word(layout::GENERATOR_STATE, Effects::VOLATILE), Repr::Raw);
    let is_suspended = cx.emit.compare_to(CmpOp::Lt, state, Generator::RUNNING);
    exit::require(cx, is_suspended, Cause::Domain)?;
    let function = memory::load(
        cx,
        cell,
        Access::word(layout::GENERATOR_FUNCTION, Effects::NONE),
        Repr::Tagged,
    );
    let function = convert::unbox(cx, function, Tag::Cell);
    let proto = call::proto_of(cx, function);
    Ok([
        memory::load(cx, proto, Access::word(layout::PROTO_RESUME, Effects::VOLATILE), Repr::Raw),
        convert::tagged(cx, cell),
    ])
}
