//! Operators and protocols that a type implements by a method, called directly or inlined.
//!
//! Such a method is not the whole instruction: its answer may be `undefined`, or need negating or
//! testing. The fast path handles the usual answer, and the [`After`] of the call lets `deopt` finish
//! the instruction for any other.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Sym, Value};

use super::{call, compare, iterate, queue};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, facts, invoke, specialize};
use crate::jit::routines;
use crate::jit::ssa::{After, Cause, Interval, Target, V};

/// A function or a builtin, and the shapes of the operand whose types have it.
pub struct Overload {
    method: Value,
    shapes: Vec<ShapeId>,
}

/// The shapes of an operand whose operators are all looked up on its type. It may also have been
/// `none` if they are those of objects.
fn operand_shapes(cx: &mut Builder, value: V, nth: usize) -> Option<Vec<ShapeId>> {
    let cores = [
        (Likely::LIST, Core::List),
        (Likely::TUPLE, Core::Tuple),
        (Likely::DICT, Core::Dict),
        (Likely::SET, Core::Set),
        (Likely::BYTES, Core::Bytes),
        (Likely::RANGE, Core::Range),
    ];
    match guess::likely(cx, value, nth) {
        likely if likely == Likely::OTHER || likely.without(Types::NONE) == Likely::OBJECT => {
            guess::likely_shapes(cx, value, nth)
        }
        likely => cores.iter().find(|it| it.0 == likely).map(|it| vec![it.1.shape()]),
    }
}

/// What the types of an operand all have under `name`, which may be empty.
fn shared_method(cx: &mut Builder, value: V, nth: usize, name: Sym) -> Option<Overload> {
    let shapes = operand_shapes(cx, value, nth)?;
    let method = cx.world.rely_on_lookup(shapes[0], name)?;
    let is_shared =
        shapes.iter().all(|&shape| cx.world.rely_on_lookup(shape, name) == Some(method));
    is_shared.then_some(Overload { method, shapes })
}

fn find_overload(cx: &mut Builder, value: V, nth: usize, name: Sym) -> Option<Overload> {
    shared_method(cx, value, nth, name).filter(|it| it.method.is_bindable())
}

/// The same for an operand that has not been `none`, which is then checked to be as it was.
pub fn method_of_object(cx: &mut Builder, value: V, nth: usize, name: Sym) -> Built<Option<V>> {
    let found = find_overload(cx, value, nth, name)
        .filter(|_| !guess::likely(cx, value, nth).meets(Types::NONE));
    found.map(|it| expect_overload(cx, value, &it)).transpose()
}

fn expect_overload(cx: &mut Builder, value: V, overload: &Overload) -> Built {
    guess::expect_shapes(cx, value, &overload.shapes)?;
    Ok(cx.tagged_constant(overload.method))
}

/// Calls a method while the frame holds `held`, and lets `finish` guard its answer.
fn call_overload(
    cx: &mut Builder,
    (method, args): (V, &[V]),
    (after, held): (After, &[V]),
    finish: impl FnOnce(&mut Builder, V) -> Built,
) -> Built<Option<V>> {
    cx.set_held(held);
    let answer = call::call_special(cx, method, args, after)?;
    let result = answer.map(|answer| {
        if cx.state.checkpoint.is_none() {
            cx.state.checkpoint = Some(exit::snapshot_after(cx, after, answer));
        }
        finish(cx, answer)
    });
    let result = result.transpose()?;
    cx.set_held(&[]);
    Ok(result)
}

pub fn call_operator(cx: &mut Builder, name: Sym, method: V, operands: &[V]) -> Built<Option<V>> {
    call_overload(
        cx,
        (method, operands),
        (After::Operator(name), &[&[method], operands].concat()),
        |cx, answer| {
            let is_undefined = convert::is_word(cx, answer, Value::UNDEFINED);
            let is_answer = cx.emit.not(is_undefined);
            exit::require(cx, is_answer, Cause::Type).map(|()| answer)
        },
    )
}

/// A binary operator.
pub fn binary(cx: &mut Builder, name: Sym, a: V, b: V) -> Built<Option<V>> {
    let left = guess::likely(cx, a, 0);
    if !left.within(Types::REAL) {
        let Some(method) = method_of_object(cx, a, 0, name)? else { return Ok(None) };
        return call_operator(cx, name, method, &[a, b]);
    }
    // A number passes on an object unless that says how to become a number.
    let is_number = |cx: &Builder, shape| {
        cx.world.vm.shape(shape).ty.is_subtype_of(cx.world.vm.core(Core::Number))
    };
    if !compare::lacks(cx, b, 1, &[Sym::INTEGRAL, Sym::FLOAT, Sym::COMPLEX])
        || guess::likely_shapes(cx, b, 1)
            .is_none_or(|all| all.into_iter().any(|it| is_number(cx, it)))
    {
        return Ok(None);
    }
    let Some(method) = method_of_object(cx, b, 1, name)? else { return Ok(None) };
    let a = if cx.known(a).is(Types::INT | Types::FLOAT) { a } else { guess::expect(cx, a, left)? };
    call_operator(cx, name, method, &[a, b])
}

/// A comparison whose answers have been bools: by its own method, `__eq` for `!=`, or `__cmp`.
pub fn comparison(cx: &mut Builder, op: CmpOp, a: V, b: V) -> Built<Option<V>> {
    let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
    let (name, overload) = match find_overload(cx, a, 0, op.into()) {
        Some(own) => (op.into(), Some(own)),
        None if op == CmpOp::Ne && are_like_containers(cx, a, b) => {
            return unequal_containers(cx, a, b);
        }
        None if !compare::lacks(cx, a, 0, &[op.into()]) => return Ok(None),
        None if guess::likely(cx, b, 1) != Likely::NONE
            && !compare::lacks(cx, b, 1, &[op.into()]) =>
        {
            return Ok(None);
        }
        None if is_equality => (Sym::EQ, find_overload(cx, a, 0, Sym::EQ)),
        None => (Sym::CMP, find_overload(cx, a, 0, Sym::CMP)),
    };
    let Some(overload) = overload else { return Ok(None) };
    let (after, is_own) = (After::Operator(name), name == op.into());
    if !is_own {
        compare::expect_object_or_none(cx, b, 1)?;
    }
    let is_none = if guess::likely(cx, a, 0).meets(Types::NONE) {
        convert::is_word(cx, a, Value::NONE)
    } else {
        cx.emit.bool(false)
    };
    let answer = flow::either(cx, is_none, |cx, is_none| {
        let (a, b) = (cx.arg(0), cx.arg(1));
        let answer = if is_none {
            (is_equality && cx.known(b).is(Types::NONE)).then(|| cx.emit.bool(op == CmpOp::Eq))
        } else {
            let method = expect_overload(cx, a, &overload)?;
            call_overload(
                cx,
                (method, &[a, b]),
                (after, &[method, a, b]),
                |cx, answer| match name {
                    _ if is_own => guess::expect(cx, answer, Likely::BOOL),
                    Sym::CMP => {
                        let order = guess::real(
                            cx,
                            answer,
                            if cx.known(answer).is(Types::INT64) {
                                Likely::INT64
                            } else {
                                Likely::REAL
                            },
                            false,
                        )?;
                        Ok(cx.emit.compare_to(op, order, 0))
                    }
                    _ => guess::expect(cx, answer, Likely::BOOL).map(|equal| cx.emit.not(equal)),
                },
            )?
        };
        answer.map_or_else(
            || specialize::general(cx).and_then(|answer| guess::expect(cx, answer, Likely::BOOL)),
            Ok,
        )
    });
    answer.map(Some)
}

fn are_like_containers(cx: &Builder, a: V, b: V) -> bool {
    let likely = guess::likely(cx, a, 0);
    [Likely::LIST, Likely::DICT, Likely::SET].contains(&likely) && guess::likely(cx, b, 1) == likely
}

/// Containers have `__eq` alone.
fn unequal_containers(cx: &mut Builder, a: V, b: V) -> Built<Option<V>> {
    let Some(method) = method_of_object(cx, a, 0, Sym::EQ)? else { return Ok(None) };
    let b = guess::expect(cx, b, guess::likely(cx, b, 1))?;
    call_overload(
        cx,
        (method, &[a, b]),
        (After::Operator(Sym::EQ), &[method, a, b]),
        |cx, equal| guess::expect(cx, equal, Likely::BOOL).map(|equal| cx.emit.not(equal)),
    )
}

/// The truth of an object that has `__bool` or `__len`.
pub fn truth(cx: &mut Builder, value: V) -> Built<Option<V>> {
    let lacks_own = shared_method(cx, value, 0, Sym::BOOL).is_some_and(|it| it.method.is_empty());
    let name = if lacks_own { Sym::LEN } else { Sym::BOOL };
    let Some(method) = method_of_object(cx, value, 0, name)? else { return Ok(None) };
    call_overload(cx, (method, &[value]), (After::Truth, &[]), |cx, answer| {
        if name == Sym::BOOL {
            return guess::expect(cx, answer, Likely::BOOL);
        }
        let count = guess::expect(cx, answer, Likely::SMALL)?;
        Ok(cx.emit.compare_to(CmpOp::Ne, count, 0))
    })
}

pub fn contains(cx: &mut Builder, item: V, container: V) -> Built<Option<V>> {
    let Some(method) = method_of_object(cx, container, 1, Sym::CONTAINS)? else {
        return Ok(None);
    };
    call_overload(cx, (method, &[container, item]), (After::Truth, &[]), |cx, answer| {
        guess::expect(cx, answer, Likely::BOOL)
    })
}

/// `len(value)`, where `len` is the builtin, which has a frame in the call stack of any error.
pub fn length(cx: &mut Builder, len: V, value: V) -> Built<Option<V>> {
    let method =
        if cx.site().has(Site::THREW) { None } else { method_of_object(cx, value, 0, Sym::LEN)? };
    let Some(method) = method else { return Ok(None) };
    call_overload(cx, (method, &[value]), (After::Length, &[len]), |cx, answer| {
        let count = guess::expect(cx, answer, Likely::SMALL)?;
        guess::expect_range(cx, count, Interval::NATURAL, Cause::Domain)
    })
}

/// `next(generator)`, with or without a default, or `next(object)`. The builtin `next` has a frame in
/// the call stack of any error.
pub fn next(cx: &mut Builder, next: V, iterator: V, default: Option<V>) -> Built<Option<V>> {
    if cx.site().has(Site::THREW) {
        return Ok(None);
    }
    if guess::likely(cx, iterator, 0) == Likely::OBJECT {
        let method =
            if default.is_none() { method_of_object(cx, iterator, 0, Sym::NEXT)? } else { None };
        let Some(method) = method else { return Ok(None) };
        return call_overload(cx, (method, &[iterator]), (After::Pull(true), &[next]), |_, it| {
            Ok(it)
        });
    }
    let inputs = iterate::resumption(cx, iterator)?;
    cx.set_held(&[next].into_iter().chain(default).collect::<Vec<_>>());
    let item = call::emit_call(cx, Target::Resume, &inputs, After::Pull(false))?;
    let (is_done, default) = (convert::is_word(cx, item, Value::DONE), cx.held(1));
    cx.set_held(&[]);
    let item = flow::either(cx, is_done, |cx, is_done| match (is_done, default) {
        (false, _) => Ok(item),
        (_, Some(default)) => Ok(default),
        _ => Err(exit::leave(cx, Cause::Bounds)),
    });
    item.map(Some)
}

/// `object.name = value`, if the object's type has a `__setattr` that is a script's.
pub fn set_attribute(cx: &mut Builder, object: V, name: Sym, value: V) -> Built<Option<V>> {
    let found = find_overload(cx, object, 0, Sym::SETATTR);
    let Some(overload) = found.filter(|it| it.method.as_function().is_some()) else {
        return Ok(None);
    };
    let (method, key) = (expect_overload(cx, object, &overload)?, cx.world.vm.name_value(name));
    let args = [object, cx.tagged_constant(key), value];
    call::call_function(cx, method, &args, After::Call)
}

/// The iterator of an object whose type has `__iter`.
pub fn iterator(cx: &mut Builder, value: V) -> Built<Option<V>> {
    let method = if cx.may_be_bold() { method_of_object(cx, value, 0, Sym::ITER)? } else { None };
    let Some(method) = method else { return Ok(None) };
    call_overload(cx, (method, &[value]), (After::Iter, &[value]), |cx, answer| {
        let next = facts::known_shape(cx, answer)
            .and_then(|shape| cx.world.rely_on_lookup(shape, Sym::NEXT));
        if next.is_none_or(Value::is_empty) {
            let inputs = [cx.vm_address(), convert::tagged(cx, answer)];
            invoke::attempt(cx, routines::has_next(), &inputs, 0, Cause::Type)?;
        }
        Ok(answer)
    })
}

pub fn element(cx: &mut Builder, name: Sym, args: &[V]) -> Built<Option<V>> {
    let Some(method) = method_of_object(cx, args[0], 0, name)? else { return Ok(None) };
    if cx.value_of(method).and_then(Value::as_builtin).is_none() {
        return call::call_function(cx, method, args, After::Call);
    }
    if let Some(result) = queue::method(cx, method, args)? {
        return Ok(Some(result));
    }
    let args = [&[method], args].concat();
    call::call_slowly(cx, "builtin", routines::call_builtin::<false>, &args, After::Call).map(Some)
}
