//! Guesses, and the guards that turn them into knowledge.
//!
//! Only this file can see inside a [`Likely`]. Elsewhere a guess can choose between paths, but the
//! one way to make it [`Known`] is to pass it to a guard here.

use std::ops::BitOr;

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Kind, Type, Value, layout};

use super::context::{Builder, Built};
use super::control::flow::{self, Split};
use super::control::merge;
use super::invoke;
use super::memory::objects;
use super::{convert, exit, facts, memory};
use crate::interp::feedback::Types;
use crate::jit::routines;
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

    /// Whether [`machine_int`] takes these types.
    pub fn is_machine_int(self) -> bool {
        self == Likely::BOOL || self.within(Types::INT64 | Types::UNSIGNED)
    }

    /// Whether [`real`] takes these types.
    pub fn is_real(self) -> bool {
        self.is_machine_int() || self.within(Types::REAL)
    }

    /// Whether `sequence::length` takes these types.
    pub fn has_length(self) -> bool {
        use Types as T;
        [T::LIST, T::TUPLE, T::STR, T::BYTES, T::DICT, T::SET].contains(&self.0)
    }

    pub fn size(self) -> Expected {
        match self {
            Likely::SMALL => Expected::Small,
            _ if self.meets(Types::LONG | Types::UNSIGNED) => Expected::Wide,
            _ => Expected::AnySize,
        }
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

/// What the instruction's `nth` operand has been.
pub fn seen(cx: &Builder, nth: usize) -> Likely {
    Likely(cx.site().arg(nth))
}

pub fn likely_result(cx: &Builder) -> Likely {
    Likely(cx.site().result.get())
}

/// What the instruction's `nth` operand is likely to be: what it was, as far as it can be.
pub fn likely(cx: &Builder, value: V, nth: usize) -> Likely {
    let (known, seen) = (cx.known(value).types(), seen(cx, nth).0);
    Likely(if known.meets(seen) { known.and(seen) } else { known })
}

/// The constant, which `value` is from here on known to be.
pub fn expect_word(cx: &mut Builder, value: V, word: Value, cause: Cause) -> Built {
    let is_it = convert::is_word(cx, value, word);
    exit::require(cx, is_it, cause)?;
    let constant = cx.constant(word);
    facts::note(cx, value, |fact| fact.simplest = Some(constant));
    Ok(constant)
}

pub fn expect_tag(cx: &mut Builder, value: V, tag: Tag) -> Built {
    let value = cx.simplest(value);
    let has_it = convert::has_tag(cx, value, tag);
    // A fact that is not the node's own may hold only on this path.
    let is_own = cx.known(value) == cx.emit[value].known;
    if cx.emit.constant(has_it) == Some(1) && !is_own {
        return Ok(convert::trust(cx, value, tag));
    }
    let checked = exit::guard(cx, value, has_it, Cause::Type)?;
    Ok(convert::unbox(cx, checked, tag))
}

pub fn load_shape(cx: &mut Builder, cell: V, is_stable: bool) -> V {
    let part = if is_stable { Effects::NONE } else { Effects::SHAPE };
    memory::load(cx, cell, Access { offset: layout::SHAPE, width: Width::Half, part }, Repr::Raw)
}

pub fn has_kind(cx: &mut Builder, cell: V, kind: Kind) -> V {
    let access = Access { offset: layout::KIND, width: Width::Byte, part: Effects::NONE };
    let actual = memory::load(cx, cell, access, Repr::Raw);
    cx.emit.compare_to(CmpOp::Eq, actual, kind as u64)
}

/// The cell, known from here on to have the shape.
pub fn expect_shape(cx: &mut Builder, value: V, shape: ShapeId) -> Built {
    let types = Types::of_shape(cx.world.vm, shape);
    if !cx.known(value).may_be(types) {
        return Err(exit::leave(cx, Cause::Shape));
    }
    let cell = expect_tag(cx, value, Tag::Cell)?;
    if facts::known_shape(cx, cell) == Some(shape) && is_refined(cx, cell) {
        return Ok(cell);
    }
    if is_known_among(cx, cell, &[shape]) {
        facts::note_shape(cx, cell, shape);
        return Ok(cell);
    }
    let is_stable = cx.world.rely_on_shape(shape);
    let actual = load_shape(cx, cell, is_stable);
    let has_it = cx.emit.compare_to(CmpOp::Eq, actual, shape.0.into());
    let checked = exit::guard(cx, cell, has_it, Cause::Shape)?;
    note_checked(cx, checked, types);
    facts::note_shape(cx, checked, shape);
    Ok(checked)
}

/// `value`, known from here on to be `none` or an instance that has the shape, which is stable.
pub fn expect_link(cx: &mut Builder, value: V, shape: ShapeId) -> Built {
    let (value, known) = (cx.simplest(value), cx.known(value));
    if known.is(Types::NONE) || facts::link(cx, value) == Some(shape) {
        return Ok(value);
    }
    if !known.may_be(Types::NONE) {
        return expect_shape(cx, value, shape);
    }
    let (word, types) = (convert::tagged(cx, value), Types::OBJECT | Types::NONE);
    let checked = exit::fallible(cx, Op::ExpectLink(shape), Repr::Tagged, &[word], Cause::Shape);
    cx.emit[checked].known = Known::always(types);
    cx.emit[checked].link = cx.world.rely_on_shape(shape).then_some(shape);
    note_checked(cx, checked, types);
    Ok(checked)
}

/// Whether a load through `cell` cannot be moved above whatever showed what the cell is.
fn is_refined(cx: &Builder, cell: V) -> bool {
    let fact = cx.state.facts.get(cx.emit.root(cell));
    fact.is_none_or(|fact| fact.simplest.is_none_or(|simplest| simplest == cell))
}

/// Makes `checked` the form in which its value is used from here on.
pub fn note_checked(cx: &mut Builder, checked: V, types: Types) {
    if cx.emit[checked].op != Op::Virtual {
        facts::note(cx, checked, |fact| {
            (fact.known, fact.simplest) = (fact.known.and(Known::always(types)), Some(checked))
        });
    }
}

/// The cell, known from here on to be of `types`, which has one member.
pub fn expect_cell(cx: &mut Builder, value: V, Likely(types): Likely) -> Built {
    if !cx.known(value).may_be(types) {
        return Err(exit::leave(cx, Cause::Type));
    }
    // An unallocated list has only its items, which `specialize/fixed.rs` knows how to use.
    let value = if types == Types::LIST { objects::allocate(cx, value) } else { value };
    let Some(kind) = types.kind() else {
        return expect_shape(cx, value, types.shape().expect("a builtin type"));
    };
    let cell = expect_tag(cx, value, Tag::Cell)?;
    if cx.known(cell).is(types) && is_refined(cx, cell) {
        return Ok(cell);
    }
    let has_it = has_kind(cx, cell, kind);
    let checked = exit::guard(cx, cell, has_it, Cause::Type)?;
    note_checked(cx, checked, types);
    Ok(checked)
}

/// `value` in its simplest form, known from here on to be of these types. The sizes of
/// int that need a cell are not told apart, and `OTHER` never passes.
pub fn expect(cx: &mut Builder, value: V, likely: Likely) -> Built {
    let (value, known) = (cx.simplest(value), cx.known(value).types());
    let types = likely.0.without(Types::OTHER);
    let is_unboxed_int = matches!(cx.emit[value].repr, Repr::Int | Repr::UInt);
    match known.and(types) {
        Types::NOTHING => Err(exit::leave(cx, Cause::Type)),
        _ if is_unboxed_int && known.within(types) => Ok(value),
        Types::SMALL if is_unboxed_int => expect_range(cx, value, Interval::SMALL, Cause::Size),
        Types::SMALL => expect_tag(cx, value, Tag::Small),
        Types::FLOAT => expect_tag(cx, value, Tag::Float),
        Types::BOOL => expect_tag(cx, value, Tag::Bool),
        Types::NONE => expect_word(cx, value, Value::NONE, Cause::Type),
        both if !both.meets(Types::INT) && both.0.is_power_of_two() => {
            expect_cell(cx, value, Likely(both))
        }
        _ if known.within(types) => Ok(value),
        both => {
            let both =
                if both.without(Types::SMALL).meets(Types::INT) { both | Types::INT } else { both };
            let value = convert::tagged(cx, value);
            let checked = exit::fallible(cx, Op::Expect(both), Repr::Tagged, &[value], Cause::Type);
            cx.emit[checked].known = Known::always(both);
            note_checked(cx, checked, both);
            Ok(checked)
        }
    }
}

/// An unboxed int as a signed one, known from here on to be in `range`.
pub fn expect_range(cx: &mut Builder, int: V, range: Interval, cause: Cause) -> Built {
    let mut checked = int;
    let known = cx.emit[int].range;
    if known.low < range.low && range.high < known.high && cx.emit[int].repr == Repr::Int {
        let is_inside =
            cx.emit.pure(Op::Within(range.low as i64, range.high as i64), Repr::Bool, &[int]);
        checked = exit::guard(cx, int, is_inside, cause)?;
        cx.emit[checked].range = range;
    }
    for (op, bound) in [(CmpOp::Ge, range.low), (CmpOp::Le, range.high)] {
        let known = cx.emit[checked].range;
        let holds = match Interval::decide(op, known, Interval::point(bound)) {
            Some(outcome) => cx.emit.bool(outcome),
            None => cx.emit.compare_to(op, checked, bound as u64),
        };
        checked = exit::guard(cx, checked, holds, cause)?;
        cx.emit[checked].range = known.given(op, Interval::point(bound));
    }
    Ok(cx
        .emit
        .cast_int(checked, if range.within(Interval::SIGNED) { Repr::Int } else { Repr::UInt }))
}

/// Builds `arm` for each of the builtin types that a value has been.
pub fn by_type(
    cx: &mut Builder,
    value: V,
    likely: Likely,
    mut arm: impl FnMut(&mut Builder, V, Likely) -> Built,
) -> Built {
    let members: Vec<Likely> = likely.members().collect();
    let (&last, others) = members.split_last().expect("some type");
    let cell = expect_tag(cx, value, Tag::Cell)?;
    let shape = |member: Likely| member.0.shape().expect("a builtin type");
    let test = |cx: &mut Builder, types: Likely| {
        let actual = load_shape(cx, cell, true);
        cx.emit.compare_to(CmpOp::Eq, actual, shape(types).0.into())
    };
    flow::cases(cx, others, test, |cx, types| {
        let checked = match types {
            Some(types) => assume_shape(cx, cell, shape(types)),
            None => expect_cell(cx, cell, last)?,
        };
        arm(cx, checked, types.unwrap_or(last))
    })
}

/// The paths on which a value is of one builtin type of cell, which is then known, and the others.
pub fn split_by_type(cx: &mut Builder, value: V, Likely(types): Likely) -> Split {
    let known = cx.known(value);
    if known.is(types) || !known.may_be(types) {
        let is_it = cx.emit.bool(known.is(types));
        return flow::branch(cx, is_it);
    }
    let (is_cell, shape) =
        (convert::has_tag(cx, value, Tag::Cell), types.shape().expect("builtin"));
    let mut split = flow::branch(cx, is_cell);
    if merge::paths(cx, std::mem::take(&mut split.yes)).is_ok() {
        let cell = convert::trust(cx, value, Tag::Cell);
        let actual = load_shape(cx, cell, true);
        let has_it = cx.emit.compare_to(CmpOp::Eq, actual, shape.0.into());
        let by_shape = flow::branch(cx, has_it);
        split.no.extend(by_shape.no);
        if merge::paths(cx, by_shape.yes).is_ok() {
            assume_shape(cx, cell, shape);
            split.yes.push(flow::set_aside(cx));
        }
    }
    split
}

/// An int or a bool of the `likely` types in a register: signed if it can be.
pub fn machine_int(cx: &mut Builder, value: V, likely: Likely) -> Built {
    let value = cx.simplest(value);
    if !cx.known(value).may_be(Types::INT | Types::BOOL) {
        return Err(exit::leave(cx, Cause::Type));
    }
    match (cx.emit[value].repr, likely) {
        (Repr::Int | Repr::UInt, _) => Ok(value),
        (Repr::Bool, _) | (_, Likely::BOOL) => {
            let truth = expect_tag(cx, value, Tag::Bool)?;
            Ok(cx.emit.cast_int(truth, Repr::Int))
        }
        (_, Likely::SMALL) => expect_tag(cx, value, Tag::Small),
        _ => {
            let repr = if likely.meets(Types::UNSIGNED) { Repr::UInt } else { Repr::Int };
            let value = convert::tagged(cx, value);
            let int = exit::fallible(cx, Op::UnboxWide, repr, &[value], Cause::Type);
            cx.emit[int].expected = Expected::Wide;
            facts::note(cx, value, |fact| fact.simplest = Some(int));
            Ok(int)
        }
    }
}

/// The same as a signed int.
pub fn signed(cx: &mut Builder, value: V, likely: Likely) -> Built {
    let int = machine_int(cx, value, likely)?;
    expect_range(cx, int, Interval::SIGNED, Cause::Overflow)
}

/// A real number of the `likely` types as a float. If `exactly`, an int must need no rounding.
pub fn real(cx: &mut Builder, value: V, likely: Likely, exactly: bool) -> Built {
    let value = cx.simplest(value);
    if likely == Likely::FLOAT {
        return expect_tag(cx, value, Tag::Float);
    }
    if likely.meets(Types::FLOAT) {
        let value = convert::tagged(cx, value);
        return Ok(exit::fallible(cx, Op::ToReal, Repr::Float, &[value], Cause::Type));
    }
    let mut int = machine_int(cx, value, likely)?;
    if exactly {
        int = expect_range(cx, int, Interval::EXACT, Cause::Size)?;
    }
    Ok(match cx.emit.constant(int) {
        Some(_) => cx.emit.float(cx.emit[int].range.low as f64),
        None => cx.emit.pure(Op::ToFloat, Repr::Float, &[int]),
    })
}

/// The shapes that an operand is likely to have: at least one, and not too many.
pub fn likely_shapes(cx: &mut Builder, value: V, nth: usize) -> Option<Vec<ShapeId>> {
    let mut shapes = facts::known_shape(cx, value)
        .map(|it| vec![it])
        .or_else(|| cx.site().objects().shapes[nth].all())?;
    let known = cx.known(value);
    shapes.retain(|&shape| known.may_be(Types::of_shape(cx.world.vm, shape)));
    if let Some(among) =
        facts::known_shapes(cx, value).filter(|it| it.iter().any(|it| shapes.contains(it)))
    {
        shapes.retain(|shape| among.contains(shape));
    }
    (!shapes.is_empty()).then_some(shapes)
}

/// The cell and its shape, which is one of these from here on.
pub fn expect_shapes(cx: &mut Builder, value: V, shapes: &[ShapeId]) -> Built<(V, V)> {
    if let [shape] = *shapes {
        return Ok((expect_shape(cx, value, shape)?, cx.emit.raw(shape.0 as usize)));
    }
    let cell = expect_tag(cx, value, Tag::Cell)?;
    let is_stable = shapes.iter().all(|&shape| cx.world.rely_on_shape(shape));
    let actual = load_shape(cx, cell, is_stable);
    if is_known_among(cx, cell, shapes) {
        return Ok((cell, actual));
    }
    let is_known = cx.emit.is_among(actual, shapes);
    let checked = exit::guard(cx, cell, is_known, Cause::Shape)?;
    let types =
        shapes.iter().fold(Types::NOTHING, |all, &shape| all | Types::of_shape(cx.world.vm, shape));
    note_checked(cx, checked, types);
    facts::note_shapes(cx, checked, shapes);
    Ok((checked, actual))
}

fn is_known_among(cx: &Builder, cell: V, shapes: &[ShapeId]) -> bool {
    let is_pinned =
        cx.state.facts.get(cx.emit.root(cell)).is_some_and(|it| it.simplest == Some(cell));
    is_pinned
        && facts::known_shapes(cx, cell).is_some_and(|all| all.iter().all(|it| shapes.contains(it)))
}

/// Builds `arm` for each shape that an operand may have, with the operand checked to have it.
pub fn by_shape(
    cx: &mut Builder,
    value: V,
    shapes: &[ShapeId],
    mut arm: impl FnMut(&mut Builder, V, ShapeId) -> Built,
) -> Built {
    if let [shape] = *shapes {
        let checked = match Types::of_shape(cx.world.vm, shape) {
            types if types.is_cell() || types == Types::OTHER => expect_shape(cx, value, shape)?,
            types => expect(cx, value, types.into())?,
        };
        return arm(cx, checked, shape);
    }
    let cell = expect_tag(cx, value, Tag::Cell)?;
    let actual = load_shape(cx, cell, false);
    let test =
        |cx: &mut Builder, shape: ShapeId| cx.emit.compare_to(CmpOp::Eq, actual, shape.0.into());
    let sure = shapes.split_last().filter(|_| is_known_among(cx, cell, shapes));
    shapes.iter().for_each(|&shape| facts::enrol(cx, shape));
    flow::cases(cx, sure.map_or(shapes, |it| it.1), test, |cx, shape| {
        let shape = shape.or(sure.map(|it| *it.0)).ok_or_else(|| exit::leave(cx, Cause::Shape))?;
        let checked = assume_shape(cx, cell, shape);
        arm(cx, checked, shape)
    })
}

/// The same, where `arm` is given the one of `plans` that is in the shape's place.
pub fn by_plan<T: Copy>(
    cx: &mut Builder,
    value: V,
    shapes: &[ShapeId],
    plans: &[T],
    mut arm: impl FnMut(&mut Builder, V, T) -> Built,
) -> Built {
    by_shape(cx, value, shapes, |cx, checked, shape| {
        arm(cx, checked, plans[shapes.iter().position(|&it| it == shape).expect("one of them")])
    })
}

/// The cell, on a path where a branch has shown that it has the shape.
pub fn assume_shape(cx: &mut Builder, cell: V, shape: ShapeId) -> V {
    let pinned = cx.emit.pin(cell);
    note_checked(cx, pinned, Types::of_shape(cx.world.vm, shape));
    facts::note_shape(cx, pinned, shape);
    pinned
}

/// The same for one of several shapes, which are stable.
pub fn assume_shapes(cx: &mut Builder, cell: V, shapes: &[ShapeId]) -> V {
    if let [shape] = *shapes {
        return assume_shape(cx, cell, shape);
    }
    let (pinned, types) = (cx.emit.pin(cell), cx.known(cell).types());
    note_checked(cx, pinned, types);
    facts::note_shapes(cx, pinned, shapes);
    pinned
}

/// A number of the `likely` types as the parts of a complex one.
pub fn complex_parts(cx: &mut Builder, value: V, likely: Likely) -> Built<[V; 2]> {
    if likely != Likely::COMPLEX {
        return Ok([real(cx, value, likely, false)?, cx.emit.float(0.0)]);
    }
    let cell = expect_cell(cx, value, likely)?;
    Ok([layout::COMPLEX_RE, layout::COMPLEX_IM]
        .map(|at| memory::load(cx, cell, Access::word(at, Effects::NONE), Repr::Float)))
}

/// Whether a value is an instance of a type, with no guess made.
pub fn is_instance(cx: &mut Builder, value: V, ty: Type) -> V {
    if let Some(shape) = facts::known_shape(cx, value) {
        return cx.emit.bool(cx.world.vm.shape(shape).ty.is_subtype_of(ty));
    }
    let inputs = [cx.vm_address(), convert::tagged(cx, value), cx.tagged_constant(ty.value())];
    let is_it = invoke::routine(cx, routines::is_instance(), Repr::Raw, &inputs);
    cx.emit.compare_to(CmpOp::Ne, is_it, 0)
}
