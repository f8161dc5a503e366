//! Comparisons, identity, truth and type tests.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Type, Value};

use super::{arithmetic, fixed, integer, overload, rational, sequence, subtype, text};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow::{self, Outcome, Split};
use crate::jit::build::control::merge;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, facts, invoke};
use crate::jit::routines;
use crate::jit::ssa::{Cause, Known, Repr, Tag, V};

/// The types of which two values are identical only if they are the same word.
const UNIQUE: Types = Types(
    Types::ANY.0 & !(Types::FLOAT.0 | Types::STR.0 | Types::COMPLEX.0 | Types::INT.0)
        | Types::SMALL.0,
);

/// A comparison of builtin values, or of objects that do not overload it.
pub fn comparison(cx: &mut Builder, op: CmpOp, a: V, b: V) -> Built<Option<Outcome>> {
    let (a, left) = arithmetic::plain_number(cx, a, 0, op.into())?;
    let (b, right) = arithmetic::plain_number(cx, b, 1, op.into())?;
    let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
    let is_unsigned = (left | right).meets(Types::UNSIGNED);
    let answer =
        if left.is_machine_int() && right.is_machine_int() && (!is_unsigned || cx.may_be_bold()) {
            let (mut x, mut y) =
                (guess::machine_int(cx, a, left)?, guess::machine_int(cx, b, right)?);
            if cx.emit[x].repr != cx.emit[y].repr {
                let convert = |cx: &mut Builder, it, likely| {
                    if is_unsigned {
                        integer::unsigned(cx, (it, likely))
                    } else {
                        guess::signed(cx, it, likely)
                    }
                };
                (x, y) = (convert(cx, x, left)?, convert(cx, y, right)?);
            }
            cx.emit.compare(op, x, y)
        } else if left.within(Types::INT) && right.within(Types::INT) {
            integer::compare(cx, op, a, b)?
        } else if rational::are_likely(cx, a, b) && cx.may_be_bold() {
            let inputs = [cx.emit.raw(op as usize), convert::tagged(cx, a), convert::tagged(cx, b)];
            invoke::answer_of(cx, routines::compare(), &inputs)?
        } else if left.is_real() && right.is_real() && (left | right).meets(Types::FLOAT) {
            let (x, y) = (guess::real(cx, a, left, true)?, guess::real(cx, b, right, true)?);
            cx.emit.compare(op, x, y)
        } else if left == Likely::STR && right == Likely::STR {
            text::compare(cx, op, a, b)?
        } else if (left, right) == (Likely::TUPLE, Likely::TUPLE)
            && let Some(split) = tuples(cx, op, a, b)?
        {
            return Ok(Some(Outcome::Split(split)));
        } else if is_equality && let Some(equal) = equality(cx, (a, left), (b, right))? {
            return Ok(Some(if op == CmpOp::Eq { equal } else { negate(cx, equal) }));
        } else if (left | right).within(
            Types::INT | Types::FLOAT | Types::STR | Types::TUPLE | Types::NONE | Types::BOOL,
        ) && cx.may_be_bold()
        {
            let inputs = [cx.emit.raw(op as usize), convert::tagged(cx, a), convert::tagged(cx, b)];
            invoke::answer_of(cx, routines::compare(), &inputs)?
        } else {
            return Ok(None);
        };
    Ok(Some(Outcome::Value(answer)))
}

/// Compares two tuples item by item, if one is unallocated. The other is guessed to be as long.
fn tuples(cx: &mut Builder, op: CmpOp, a: V, b: V) -> Built<Option<Split>> {
    let fresh = [a, b].into_iter().find(|&it| cx.state.objects.get(cx.simplest(it)).is_some());
    let Some(count) = fresh.filter(|_| cx.may_be_bold()).and_then(|it| fixed::items(cx, it)) else {
        return Ok(None);
    };
    let mut items_of = |tuple| match fixed::items(cx, tuple) {
        Some(items) => Ok(items),
        None => fixed::expect_count(cx, tuple, Likely::TUPLE, count.len()),
    };
    let (left, right, mut decided) = (items_of(a)?, items_of(b)?, Split::default());
    for (&x, &y) in left.iter().zip(&right) {
        let (is_tie, holds) = if [x, y].iter().all(|&it| cx.emit[it].repr == Repr::Int) {
            (cx.emit.compare(CmpOp::Eq, x, y), cx.emit.compare(op, x, y))
        } else {
            let inputs = [cx.emit.raw(op as usize), convert::tagged(cx, x), convert::tagged(cx, y)];
            let answer = invoke::routine(cx, routines::compare_items(), Repr::Raw, &inputs);
            let is_sure = cx.emit.compare_to(CmpOp::Ne, answer, routines::UNSURE);
            let Ok(answer) = exit::guard(cx, answer, is_sure, Cause::Type) else {
                return Ok(Some(decided));
            };
            [routines::TIE, 1].map(|it| cx.emit.compare_to(CmpOp::Eq, answer, it)).into()
        };
        let ties = flow::branch(cx, is_tie);
        if merge::paths(cx, ties.no).is_ok() {
            decided.absorb(flow::branch(cx, holds));
        }
        if merge::paths(cx, ties.yes).is_err() {
            return Ok(Some(decided));
        }
    }
    let by_length = cx.emit.bool(op.test(left.len(), right.len()));
    decided.absorb(flow::branch(cx, by_length));
    Ok(Some(decided))
}

fn negate(cx: &mut Builder, outcome: Outcome) -> Outcome {
    match outcome {
        Outcome::Value(truth) => Outcome::Value(cx.emit.not(truth)),
        Outcome::Split(split) => Outcome::Split(split.negated()),
    }
}

/// `a == b` where that is identity: with `none`, or among objects and types.
fn equality(cx: &mut Builder, a: (V, Likely), b: (V, Likely)) -> Built<Option<Outcome>> {
    let operators = [Sym::EQ, Sym::NE];
    if a.1 == Likely::TYPE && b.1 == Likely::TYPE {
        let (x, y) = (guess::expect_cell(cx, a.0, a.1)?, guess::expect_cell(cx, b.0, b.1)?);
        return Ok(Some(Outcome::Value(cx.emit.compare(CmpOp::Eq, x, y))));
    }
    for (nth, (value, likely), other) in [(0, a, b), (1, b, a)] {
        if other.1 == Likely::NONE
            && (!likely.meets(Types::SHAPED) || lacks(cx, value, nth, &operators))
        {
            guess::expect(cx, other.0, Likely::NONE)?;
            let split = split_off_none(cx, value, |cx| {
                if cx.known(value).may_be(Types::SHAPED) {
                    expect_likely(cx, value, nth, likely.without(Types::NONE))?;
                }
                Ok(Outcome::Value(cx.emit.bool(false)))
            });
            return Ok(Some(Outcome::Split(split)));
        }
        let has_known_objects = likely.without(Types::NONE) == Likely::OBJECT
            && guess::likely_shapes(cx, value, nth).is_some();
        if cx.value_of(other.0) == Some(Value::NONE) && cx.may_be_bold() && !has_known_objects {
            let inputs = [cx.vm_address(), convert::tagged(cx, value)];
            return invoke::answer_of(cx, routines::equals_none(), &inputs)
                .map(|it| Some(Outcome::Value(it)));
        }
    }
    let sides = [(0, a), (1, b)];
    if !sides.iter().all(|&(nth, it)| {
        it.1.within(Types::OBJECT | Types::NONE) && lacks(cx, it.0, nth, &operators)
    }) {
        return Ok(None);
    }
    for (nth, (value, _)) in sides {
        expect_object_or_none(cx, value, nth)?;
    }
    let (x, y) = (cx.arg(0), cx.arg(1));
    Ok(Some(Outcome::Value(same_word(cx, x, y))))
}

/// Checks that an operand is what it has been: `none`, or an object of a shape it has had.
pub fn expect_object_or_none(cx: &mut Builder, value: V, nth: usize) -> Built<()> {
    let likely = guess::likely(cx, value, nth);
    let is_none = if likely.meets(Types::NONE) {
        convert::is_word(cx, value, Value::NONE)
    } else {
        cx.emit.bool(false)
    };
    let checked =
        flow::either(cx, is_none, |cx, is_none| match (is_none, likely.meets(Types::OBJECT)) {
            (true, _) => Ok(cx.none()),
            (_, true) => expect_likely(cx, value, nth, Likely::OBJECT).map(|()| cx.none()),
            _ => Err(exit::leave(cx, Cause::Type)),
        });
    checked.map(drop)
}

/// Whether an operand has been objects and perhaps `none`, whose types have none of these methods.
pub fn lacks(cx: &mut Builder, value: V, nth: usize, names: &[Sym]) -> bool {
    guess::likely(cx, value, nth).without(Types::NONE) == Likely::OBJECT
        && guess::likely_shapes(cx, value, nth).is_some_and(|shapes| {
            let mut all =
                shapes.iter().flat_map(|&shape| names.iter().map(move |&name| (shape, name)));
            all.all(|(shape, name)| cx.world.rely_on_lookup(shape, name) == Some(Value::EMPTY))
        })
}

/// Checks that an operand is of these types, and if those have shapes, of the shapes it has had.
fn expect_likely(cx: &mut Builder, value: V, nth: usize, types: Likely) -> Built<()> {
    match types.meets(Types::SHAPED).then(|| guess::likely_shapes(cx, value, nth)) {
        Some(shapes) => guess::expect_shapes(cx, value, &shapes.unwrap_or_default()).map(drop),
        None => guess::expect(cx, value, types).map(drop),
    }
}

/// The paths on which `value` is `none` count as yes; on the others, `otherwise` decides.
fn split_off_none(
    cx: &mut Builder,
    value: V,
    otherwise: impl FnOnce(&mut Builder) -> Built<Outcome>,
) -> Split {
    let is_none = convert::is_word(cx, value, Value::NONE);
    let mut split = flow::branch(cx, is_none);
    let rest = std::mem::take(&mut split.no);
    if merge::paths(cx, std::mem::take(&mut split.yes)).is_ok() {
        facts::note(cx, value, |fact| fact.known = Known::always(Types::NONE));
        split.yes.push(flow::set_aside(cx));
    }
    if let Ok(outcome) = merge::paths(cx, rest).and_then(|()| {
        let others = Known::always(Types::ANY.without(Types::NONE));
        facts::note(cx, value, |fact| fact.known = fact.known.and(others));
        otherwise(cx)
    }) {
        split.absorb(flow::split(cx, outcome));
    }
    split
}

pub fn same_word(cx: &mut Builder, a: V, b: V) -> V {
    let (a, b) = (cx.simplest(a), cx.simplest(b));
    if [a, b].iter().any(|&it| cx.state.objects.get(it).is_some())
        || !cx.known(a).may_be(cx.known(b).types())
    {
        return cx.emit.bool(a == b);
    }
    let is_alike = cx.emit[a].repr == cx.emit[b].repr && cx.emit[a].repr != Repr::Float;
    let [a, b] = if is_alike { [a, b] } else { [a, b].map(|it| convert::tagged(cx, it)) };
    cx.emit.compare(CmpOp::Eq, a, b)
}

pub fn identical(cx: &mut Builder, a: V, b: V) -> Built {
    if cx.known(a).is(UNIQUE) || cx.known(b).is(UNIQUE) {
        return Ok(same_word(cx, a, b));
    }
    for (nth, value) in [a, b].into_iter().enumerate() {
        let likely = guess::likely(cx, value, nth);
        if likely.within(UNIQUE.without(Types::OTHER)) {
            guess::expect(cx, value, likely)?;
            return Ok(same_word(cx, a, b));
        }
    }
    let inputs = [convert::tagged(cx, a), convert::tagged(cx, b)];
    invoke::answer_of(cx, routines::identical(), &inputs)
}

pub fn truth(cx: &mut Builder, value: V, likely: Likely) -> Built<Option<Outcome>> {
    if let Some(truth) = cx.value_of(value).filter(|it| !it.is_cell()).and_then(Value::quick_truth)
    {
        return Ok(Some(Outcome::Value(cx.emit.bool(truth))));
    }
    if likely == Likely::OTHER {
        let view = subtype::view(cx, value, 0, subtype::CONTAINERS, &[Sym::BOOL, Sym::LEN])?;
        if cx.known(view).is(subtype::CONTAINERS) {
            return truth(cx, view, guess::likely(cx, view, 0));
        }
    }
    let rest = likely.without(Types::NONE);
    let is_simple = rest.is_empty()
        || rest.is_machine_int()
        || [Likely::FLOAT, Likely::FUNCTION].contains(&rest)
        || rest.has_length()
        || lacks(cx, value, 0, &[Sym::BOOL, Sym::LEN]);
    if !is_simple {
        if let Some(truth) = overload::truth(cx, value)? {
            return Ok(Some(Outcome::Value(truth)));
        }
        if !cx.may_be_bold() {
            return Ok(None);
        }
        let inputs = [cx.vm_address(), convert::tagged(cx, value)];
        return invoke::answer_of(cx, routines::truth(), &inputs)
            .map(|it| Some(Outcome::Value(it)));
    }
    if !likely.meets(Types::NONE) {
        return simple_truth(cx, value, rest).map(|it| Some(Outcome::Value(it)));
    }
    let is_false = split_off_none(cx, value, |cx| {
        let truth = simple_truth(cx, value, rest)?;
        Ok(Outcome::Value(cx.emit.not(truth)))
    });
    Ok(Some(Outcome::Split(is_false.negated())))
}

fn simple_truth(cx: &mut Builder, value: V, likely: Likely) -> Built {
    let number = match likely {
        Likely::BOOL => return guess::expect_tag(cx, value, Tag::Bool),
        Likely::FLOAT => guess::expect_tag(cx, value, Tag::Float)?,
        _ if likely.is_machine_int() => guess::machine_int(cx, value, likely)?,
        _ if likely.has_length() => sequence::length(cx, value, likely)?,
        _ => return expect_likely(cx, value, 0, likely).map(|()| cx.emit.bool(true)),
    };
    Ok(cx.emit.compare_to(CmpOp::Ne, number, 0))
}

/// `isinst(value, of)`, where `value` is the first operand and `of` a constant.
pub fn instance_test(cx: &mut Builder, value: V, of: V) -> Built<Option<V>> {
    let Some(constant) = cx.value_of(of) else { return Ok(None) };
    let options = constant.as_tuple().map_or(vec![constant], |tuple| tuple.as_slice().to_vec());
    let Some(options) = options.into_iter().map(Value::as_type).collect::<Option<Vec<Type>>>()
    else {
        return Ok(None);
    };
    let fits = |cx: &Builder, shape: ShapeId| {
        options.iter().any(|&it| cx.world.vm.shape(shape).ty.is_subtype_of(it))
    };
    let likely = guess::likely(cx, value, 0);
    let is_worth_a_guard =
        facts::known_shape(cx, value).is_none() && likely.has_one_shape() && cx.may_be_bold();
    let value = if is_worth_a_guard { guess::expect(cx, value, likely)? } else { value };
    if let Some(shape) = facts::known_shape(cx, value) {
        return Ok(Some(cx.emit.bool(fits(cx, shape))));
    }
    if likely.within(Types::OBJECT | Types::BOXED)
        && let Some(shapes) = guess::likely_shapes(cx, value, 0)
    {
        let (cell, shape) = guess::expect_shapes(cx, value, &shapes)?;
        let fitting: Vec<ShapeId> = shapes.iter().copied().filter(|&it| fits(cx, it)).collect();
        return Ok(Some(if fitting.len() == shapes.len() {
            cx.emit.bool(true)
        } else {
            facts::test_shapes(cx, cell, shape, fitting)
        }));
    }
    let mut answer = cx.emit.bool(false);
    for ty in options {
        let is_it = if ty == cx.world.vm.core(Core::Float)
            && !likely.meets(Types::SHAPED)
            && cx.may_be_bold()
        {
            guess::expect(cx, value, likely)?;
            convert::has_tag(cx, value, Tag::Float)
        } else {
            guess::is_instance(cx, value, ty)
        };
        let yes = cx.emit.bool(true);
        answer = cx.emit.select(answer, yes, is_it);
    }
    Ok(Some(answer))
}

/// A type hint becomes a guard, so the code after it need not check again.
pub fn check_hint(cx: &mut Builder, value: V, hint: V, optional: bool) -> Built<Option<V>> {
    let Some(mut fits) = instance_test(cx, value, hint)? else { return Ok(None) };
    if optional {
        let (is_none, yes) = (convert::is_word(cx, value, Value::NONE), cx.emit.bool(true));
        fits = cx.emit.select(is_none, yes, fits);
    }
    exit::require(cx, fits, Cause::Type).map(|()| Some(value))
}
