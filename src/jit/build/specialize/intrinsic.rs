//! Builtins that compile to a few instructions. Each fast path gives exactly what the builtin would,
//! and leaves every error to it.

use ksjit_builtins::collection::NOTHING_TO_POP;
use ksjit_builtins::number::Rounding;
use ksjit_runtime::object::Class;
use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::{Builtin, Core, Intrinsic, Type};

use super::{
    adaptor, arithmetic, attribute, compare, failure, gather, integer, iterate, list, overload,
    rational, reflection, sequence, step, subtype, table, text,
};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::throw;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::objects;
use crate::jit::build::{convert, exit, facts, invoke};
use crate::jit::routines;
use crate::jit::ssa::{Cause, FloatOp, IntOp, Interval, Known, Op, Repr, V};

pub fn builtin(
    cx: &mut Builder,
    callee: V,
    builtin: &'static Builtin,
    args: &[V],
) -> Built<Option<V>> {
    let Some(intrinsic) = builtin.intrinsic.filter(|_| args.len() <= 3) else {
        return Ok(None);
    };
    let args = &subtype::with_view_of_receiver(cx, intrinsic, args)?[..];
    let typed: Vec<(V, Likely)> =
        args.iter().enumerate().map(|(nth, &arg)| (arg, guess::likely(cx, arg, nth))).collect();
    let takes_key = matches!(
        intrinsic,
        Intrinsic::SetAdd
            | Intrinsic::SetRemove
            | Intrinsic::SetDiscard
            | Intrinsic::DictGet
            | Intrinsic::DictPop
            | Intrinsic::DictSetDefault
    );
    if takes_key && args.get(1).is_some_and(|&key| table::is_hashed_by_script(cx, key, 1)) {
        return Ok(None);
    }
    let is_signed = |types: Likely| types.within(Types::INT64);
    Ok(Some(match (intrinsic, &typed[..]) {
        (Intrinsic::Len, &[(x, types)]) if types.has_length() => sequence::length(cx, x, types)?,
        (Intrinsic::Len, &[(x, types)]) if types.members().all(Likely::has_length) => {
            guess::by_type(cx, x, types, sequence::length)?
        }
        (Intrinsic::Len, &[(x, Likely::OBJECT | Likely::OTHER)]) => {
            return overload::length(cx, callee, x);
        }
        (Intrinsic::Abs, &[(x, types)]) => return absolute(cx, x, types),
        (Intrinsic::Ord, &[(x, types @ (Likely::STR | Likely::BYTES))]) => {
            text::ordinal(cx, x, types)?
        }
        (Intrinsic::Chr, &[(x, Likely::SMALL)]) => text::from_int(cx, x)?,
        (Intrinsic::Text(method), _) => return text::call_method(cx, builtin, method, &typed),
        (Intrinsic::Min | Intrinsic::Max, [_, _, ..]) => {
            return extreme(cx, intrinsic, &typed);
        }
        (Intrinsic::Enumerate, [_] | [_, _]) => return adaptor::new_enumerate(cx, &typed),
        (Intrinsic::Zip, _) => return adaptor::new_zip(cx, args, 0),
        (Intrinsic::Map, _) => return adaptor::new_mapping(cx, Class::Map, args, 1),
        (Intrinsic::Filter, _) => return adaptor::new_mapping(cx, Class::Filter, args, 1),
        (Intrinsic::DictView(part), &[(dict, Likely::DICT)]) => adaptor::new_view(cx, dict, part)?,
        (Intrinsic::Reversed, &[(x, types)]) => return adaptor::new_reversed(cx, x, types),
        (Intrinsic::Iter, &[(x, types)]) => return adaptor::new_cursor(cx, x, types),
        (Intrinsic::Next, &[(x, Likely::OTHER)] | &[(x, Likely::OTHER), _]) => {
            return step::next(cx, callee, x, args.get(1).copied());
        }
        (Intrinsic::Next, &[(x, Likely::GENERATOR | Likely::OBJECT), ..]) if args.len() <= 2 => {
            return overload::next(cx, callee, x, args.get(1).copied());
        }
        (Intrinsic::IsInst, &[(x, _), (of, _)]) => return compare::instance_test(cx, x, of),
        (Intrinsic::HasAttr, [_, _]) => return reflection::has(cx, args[0], args[1]),
        (Intrinsic::GetAttr, [_, _, ..]) => {
            return reflection::get(cx, args[0], args[1], args.get(2).copied());
        }
        (Intrinsic::SetAttr | Intrinsic::StoreAttr, &[(x, _), (name, _), (value, _)]) => {
            return reflection::set(cx, x, name, value, matches!(intrinsic, Intrinsic::SetAttr));
        }
        (Intrinsic::InitException, [_] | [_, _]) => {
            return attribute::init_exception(cx, args[0], args.get(1).copied(), 1);
        }
        (Intrinsic::DivMod, &[a, b]) if is_signed(a.1) && is_signed(b.1) => {
            let pair = integer::signed_binary(cx, BinOp::FloorDiv, a, b)?
                .zip(integer::signed_binary(cx, BinOp::Mod, a, b)?);
            return Ok(pair.map(|pair| sequence::new_tuple(cx, &<[V; 2]>::from(pair))));
        }
        (Intrinsic::DivMod, &[a, b]) if (a.1 | b.1).within(Types::INT) => {
            let pair = integer::wide_div_mod(cx, a, b)?;
            sequence::new_tuple(cx, &pair)
        }
        (Intrinsic::BitCount | Intrinsic::BitLength, &[x])
            if x.1.is_machine_int() && cx.may_be_bold() =>
        {
            let op = if matches!(intrinsic, Intrinsic::BitCount) {
                IntOp::BitCount
            } else {
                IntOp::BitLength
            };
            let bits = integer::unsigned(cx, x)?;
            cx.emit.ranged(Op::Int(op), Repr::Int, &[bits], Interval::new(0, 64))
        }
        (Intrinsic::ListPush, &[(list, Likely::LIST), (item, types)]) => {
            list::push(cx, list, item, types)?
        }
        (Intrinsic::ListPop, &[(list, Likely::LIST)]) => {
            if throw::is_caught(cx) {
                let length = sequence::length(cx, list, Likely::LIST)?;
                let is_empty = cx.emit.compare_to(CmpOp::Eq, length, 0);
                iterate::finish_if(cx, is_empty, |cx| {
                    failure::from_builtin(cx, callee, Core::IndexError, NOTHING_TO_POP)
                })?;
            }
            list::pop(cx, list)?
        }
        (Intrinsic::SetAdd, &[(set, Likely::SET), (item, _)]) => table::add_to_set(cx, set, item)?,
        (Intrinsic::DictGet, &[(dict, Likely::DICT), (key, _), ..]) => {
            let default = args.get(2).copied().unwrap_or_else(|| cx.none());
            table::get_or(cx, dict, key, Some(default))?
        }
        (Intrinsic::DictSetDefault, &[(dict, Likely::DICT), (key, _), ..]) => {
            let default = args.get(2).copied().unwrap_or_else(|| cx.none());
            table::get_or_add(cx, dict, key, default)?
        }
        (Intrinsic::DictPop, &[(dict, Likely::DICT), (key, _), (default, _)]) => {
            table::remove(cx, dict, Likely::DICT, key, Some(default))?
        }
        (Intrinsic::SetDiscard, &[(set, Likely::SET), (item, _)]) => {
            let none = cx.none();
            table::remove(cx, set, Likely::SET, item, Some(none))?
        }
        (Intrinsic::DictPop, &[(table, likely @ Likely::DICT), (key, _)])
        | (Intrinsic::SetRemove, &[(table, likely @ Likely::SET), (key, _)])
            if !cx.site().has(Site::THREW) =>
        {
            table::remove(cx, table, likely, key, None)?
        }
        (Intrinsic::Sqrt, &[(x, types)]) if types.is_real() => {
            let x = guess::real(cx, x, types, true)?;
            arithmetic::square_root(cx, x)?
        }
        (Intrinsic::Floor, &[x]) => return round_to_int(cx, Rounding::Down, x),
        (Intrinsic::Ceil, &[x]) => return round_to_int(cx, Rounding::Up, x),
        (Intrinsic::Trunc, &[x]) => return round_to_int(cx, Rounding::TowardZero, x),
        (Intrinsic::Round, &[x]) => return round_to_int(cx, Rounding::Nearest, x),
        (Intrinsic::Float1(function), &[_]) => {
            return on_floats(cx, builtin, function as usize, &typed);
        }
        (Intrinsic::Float2(function), &[_, _]) => {
            return on_floats(cx, builtin, function as usize, &typed);
        }
        (Intrinsic::DrawFloat(function), []) => {
            let vm = cx.vm_address();
            invoke::routine(
                cx,
                routines::draw(builtin, function.routine() as usize),
                Repr::Float,
                &[vm],
            )
        }
        (Intrinsic::DrawInt(function), &[(low, Likely::SMALL), (high, Likely::SMALL)]) => {
            let inputs = [
                cx.vm_address(),
                guess::expect(cx, low, Likely::SMALL)?,
                guess::expect(cx, high, Likely::SMALL)?,
            ];
            let has_room = cx.emit.compare(CmpOp::Lt, inputs[1], inputs[2]);
            exit::require(cx, has_room, Cause::Domain)?;
            let drawn = invoke::routine(
                cx,
                routines::draw(builtin, function.routine() as usize),
                Repr::Int,
                &inputs,
            );
            cx.emit[drawn].range = cx.emit[inputs[1]].range.union(cx.emit[inputs[2]].range);
            drawn
        }
        _ => return Ok(None),
    }))
}

/// A call of a builtin type.
pub fn convert_to(cx: &mut Builder, ty: Type, args: &[V]) -> Built<Option<V>> {
    if ty == cx.world.vm.core(Core::Rational) {
        return rational::new(cx, args);
    }
    if let Some(class) = adaptor::class_made_by(ty) {
        return adaptor::new_mapping(cx, class, args, 0);
    }
    let targets = [
        Core::Range,
        Core::Int,
        Core::Float,
        Core::Complex,
        Core::Type,
        Core::Str,
        Core::List,
        Core::Tuple,
        Core::Dict,
        Core::Set,
    ];
    let Some(core) = targets.into_iter().find(|&core| cx.world.vm.core(core) == ty) else {
        return Ok(None);
    };
    let likely = |cx: &Builder, nth: usize| guess::likely(cx, args[nth], nth);
    match (core, args) {
        (Core::Str, &[x]) => text::of(cx, x, 0),
        (Core::Int | Core::Float, [_, ..]) if likely(cx, 0) == Likely::STR => {
            text::parse(cx, core, args)
        }
        (Core::List, &[x]) if likely(cx, 0) == Likely::LIST => {
            let inputs = [
                cx.vm_address(),
                guess::expect_cell(cx, x, Likely::LIST)?,
                cx.emit.int(0),
                cx.emit.int(i64::MAX),
            ];
            invoke::made_by(cx, routines::slice(), &inputs, Known::always(Types::LIST)).map(Some)
        }
        (Core::Tuple, &[x]) if likely(cx, 0) == Likely::LIST => gather::tuple_of(cx, x).map(Some),
        (Core::List, []) => Ok(Some(list::new(cx, &[]))),
        (Core::Dict | Core::Set, []) => gather::new_table(cx, core, &[]),
        (Core::Range, _) => iterate::new_range(cx, args),
        (Core::Int, &[x]) if likely(cx, 0) == Likely::BOOL => {
            guess::machine_int(cx, x, Likely::BOOL).map(Some)
        }
        (Core::Int, &[x]) if likely(cx, 0).meets(Types::OTHER | Types::UNSIGNED | Types::BIG) => {
            rational::to_int(cx, x)
        }
        (Core::Int, &[x]) => round_to_int(cx, Rounding::Down, (x, likely(cx, 0))),
        (Core::Float, &[x]) if likely(cx, 0).is_real() => {
            guess::real(cx, x, likely(cx, 0), false).map(Some)
        }
        (Core::Float, &[x]) => rational::to_float(cx, x),
        (Core::Complex, &[re, im]) if likely(cx, 0).is_real() && likely(cx, 1).is_real() => {
            let (re, im) = (
                guess::real(cx, re, likely(cx, 0), false)?,
                guess::real(cx, im, likely(cx, 1), false)?,
            );
            Ok(Some(objects::new_complex(cx, re, im)))
        }
        (Core::Type, &[x]) => type_of(cx, x).map(Some),
        _ => Ok(None),
    }
}

fn type_of(cx: &mut Builder, value: V) -> Built {
    let likely = guess::likely(cx, value, 0);
    let is_worth_a_guard =
        facts::known_shape(cx, value).is_none() && likely.has_one_shape() && cx.may_be_bold();
    let value = if is_worth_a_guard { guess::expect(cx, value, likely)? } else { value };
    if let Some(shape) = facts::known_shape(cx, value) {
        return Ok(cx.tagged_constant(cx.world.vm.shape(shape).ty.value()));
    }
    let (inputs, known) =
        ([cx.vm_address(), convert::tagged(cx, value)], Known::always(Types::TYPE));
    Ok(cx.emit.typed(Op::Routine(routines::type_of()), Repr::Tagged, &inputs, known))
}

fn absolute(cx: &mut Builder, x: V, types: Likely) -> Built<Option<V>> {
    Ok(Some(match types {
        Likely::FLOAT => {
            let x = guess::expect(cx, x, types)?;
            cx.emit.float_op(FloatOp::Abs, &[x])
        }
        Likely::COMPLEX => {
            let parts = guess::complex_parts(cx, x, types)?;
            invoke::routine(cx, routines::hypot(), Repr::Float, &parts)
        }
        _ if types.within(Types::INT64) => {
            let (x, zero) = (guess::signed(cx, x, types)?, cx.emit.int(0));
            let negated = integer::signed_binary(cx, BinOp::Sub, (zero, types), (x, types))?
                .expect("machine ints");
            let Interval { low, high } = cx.emit[x].range;
            let range = Interval::new(0, high.max(-low)).intersect(Interval::NATURAL);
            let size = cx.emit.ranged(Op::Int(IntOp::Max), Repr::Int, &[x, negated], range);
            cx.emit[size].expected = types.size();
            size
        }
        _ => return Ok(None),
    }))
}

pub fn extreme(cx: &mut Builder, which: Intrinsic, args: &[(V, Likely)]) -> Built<Option<V>> {
    let (order, op) = if matches!(which, Intrinsic::Min) {
        (CmpOp::Lt, IntOp::Min)
    } else {
        (CmpOp::Gt, IntOp::Max)
    };
    let all = args.iter().fold(args[0].1, |all, arg| all | arg.1);
    let are_ints = all.within(Types::INT64);
    if [Likely::TUPLE, Likely::STR].contains(&all) && cx.may_be_bold() {
        let mut best = convert::tagged(cx, args[0].0);
        for &(value, _) in &args[1..] {
            let inputs = [cx.emit.raw(order as usize), convert::tagged(cx, value), best];
            let wins = invoke::answer_of(cx, routines::compare(), &inputs)?;
            best = cx.emit.select(wins, inputs[1], best);
        }
        return Ok(Some(best));
    }
    if !are_ints && !all.within(Types::REAL) {
        return Ok(None);
    }
    // The best so far, and what it is compared as.
    let mut best: Option<(V, V)> = None;
    for &(value, types) in args {
        let rank = if are_ints {
            guess::signed(cx, value, types)?
        } else {
            guess::real(cx, value, types, true)?
        };
        let value =
            if are_ints || all == Likely::FLOAT { rank } else { convert::tagged(cx, value) };
        best = Some(match best {
            None => (value, rank),
            Some((best, _)) if are_ints => {
                let best = cx.emit.int_op(op, Repr::Int, best, value);
                cx.emit[best].expected = all.size();
                (best, best)
            }
            Some((best, best_rank)) => {
                let wins = cx.emit.compare(order, rank, best_rank);
                (cx.emit.select(wins, value, best), cx.emit.select(wins, rank, best_rank))
            }
        });
    }
    Ok(best.map(|best| best.0))
}

fn round_to_int(cx: &mut Builder, rounding: Rounding, (x, types): (V, Likely)) -> Built<Option<V>> {
    if types.within(Types::INT64) {
        return guess::machine_int(cx, x, types).map(Some);
    }
    if !types.within(Types::REAL) || !guess::likely_result(cx).within(Types::INT64) {
        return Ok(None);
    }
    let is_small = guess::likely_result(cx) == Likely::SMALL;
    let range = if is_small { Interval::SMALL } else { Interval::SIGNED };
    let x = guess::real(cx, x, types, true)?;
    let op = match rounding {
        Rounding::Down | Rounding::Nearest => FloatOp::Floor,
        Rounding::Up => FloatOp::Ceil,
        Rounding::TowardZero => FloatOp::Trunc,
    };
    let whole = cx.emit.float_op(op, &[x]);
    let whole = arithmetic::expect_below(cx, whole, range.high as f64, Cause::Overflow)?;
    let int =
        cx.emit.ranged(Op::ToInt, Repr::Int, &[whole], Interval::new(range.low, range.high - 1));
    if !matches!(rounding, Rounding::Nearest) {
        return Ok(Some(int));
    }
    let fraction = cx.emit.float_op(FloatOp::Sub, &[x, whole]);
    let goes_up = cx.emit.compare_to(CmpOp::Ge, fraction, 0.5f64.to_bits());
    let goes_up = cx.emit.cast_int(goes_up, Repr::Int);
    Ok(Some(cx.emit.int_op(IntOp::Add, Repr::Int, int, goes_up)))
}

fn on_floats(
    cx: &mut Builder,
    builtin: &'static Builtin,
    address: usize,
    args: &[(V, Likely)],
) -> Built<Option<V>> {
    if !args.iter().all(|arg| arg.1.within(Types::REAL)) {
        return Ok(None);
    }
    let inputs = args
        .iter()
        .map(|&(x, types)| guess::real(cx, x, types, true))
        .collect::<Built<Vec<V>>>()?;
    let result = invoke::routine(cx, routines::math(builtin, address), Repr::Float, &inputs);
    arithmetic::expect_finite(cx, result).map(Some)
}
