//! Putting strs together, and going between them and numbers.

use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::{Core, Sym, Value};

use super::character::code_of;
use super::compare::literal;
use super::view::{self, View};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, merge, throw};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::specialize::fixed;
use crate::jit::build::{convert, exit, invoke};
use crate::jit::routines;
use crate::jit::ssa::{Cause, IntOp, Interval, Known, Op, Repr, Routine, TextOp, V};

/// The values that become text without a method being called.
const PLAIN: Types = Types(Types::IMMEDIATE.0 | Types::INT64.0 | Types::STR.0);
/// The most inputs of an operation that takes any number.
const MAX_PARTS: usize = 64;

fn has_text(types: Likely) -> bool {
    types == Likely::STR || types.within(Types::INT64) || types.within(Types::REAL)
}

/// `str(x)`, where `x` is the `nth` operand.
pub fn of(cx: &mut Builder, x: V, nth: usize) -> Built<Option<V>> {
    let types = guess::likely(cx, x, nth);
    let number = match types {
        Likely::STR => return guess::expect(cx, x, types).map(Some),
        _ if types.within(Types::INT64) => guess::signed(cx, x, types)?,
        _ if types.within(Types::REAL) => guess::expect(cx, x, types)?,
        _ if types.within(PLAIN) => return made_from(cx, TextOp::Join, &[x]).map(Some),
        _ => return Ok(None),
    };
    let number = convert::tagged(cx, number);
    Ok(Some(view::defer(cx, TextOp::Number, &[number])))
}

fn made_by(cx: &mut Builder, routine: Routine, inputs: &[V]) -> Built<Option<V>> {
    let inputs = [&[cx.vm_address()], inputs].concat();
    invoke::made_by(cx, routine, &inputs, Known::always(Types::STR)).map(Some)
}

fn made_from(cx: &mut Builder, op: TextOp, values: &[V]) -> Built {
    let inputs: Vec<V> = values.iter().map(|&value| convert::tagged(cx, value)).collect();
    let result = cx.emit.pure(Op::Text(op), Repr::Tagged, &inputs);
    let is_made = cx.emit.compare_to(CmpOp::Ne, result, Value::EMPTY.bits());
    let checked = exit::guard(cx, result, is_made, Cause::Type)?;
    cx.emit[checked].known = Known::always(Types::STR);
    Ok(checked)
}

/// The parts of an interpolated string, which are strs. A number's digits go straight into the whole.
pub fn join(cx: &mut Builder, parts: &[V]) -> Built<Option<V>> {
    if parts.len() > MAX_PARTS {
        return Ok(None);
    }
    let source = |&part: &V| match cx.emit.graph.deferred_text(part) {
        Some((TextOp::Number, &[number])) => number,
        _ => part,
    };
    let parts: Vec<V> = parts.iter().map(source).collect();
    made_from(cx, TextOp::Join, &parts).map(Some)
}

/// One field of an interpolated string.
pub fn field(cx: &mut Builder, value: V, spec: V) -> Built<Option<V>> {
    if literal(cx, spec).is_some_and(|it| it.is_empty()) {
        return of(cx, value, 0);
    }
    if !guess::likely(cx, value, 0).within(Types::REAL | Types::STR) || !cx.may_be_bold() {
        return Ok(None);
    }
    let inputs = [convert::tagged(cx, value), guess::expect_cell(cx, spec, Likely::STR)?];
    made_by(cx, routines::text::format(), &inputs)
}

/// `+`, `*` and `%`, where an operand is likely to be a str.
pub fn binary(cx: &mut Builder, op: BinOp, a: (V, Likely), b: (V, Likely)) -> Built<Option<V>> {
    match (op, a, b) {
        (BinOp::Add, ..) if has_text(a.1) && has_text(b.1) => {
            let Some((a, b)) = of(cx, a.0, 0)?.zip(of(cx, b.0, 1)?) else { return Ok(None) };
            let inputs =
                [guess::expect_cell(cx, a, Likely::STR)?, guess::expect_cell(cx, b, Likely::STR)?];
            made_by(cx, routines::text::concat(), &inputs)
        }
        (BinOp::Mul, (text, _), (count, Likely::SMALL))
        | (BinOp::Mul, (count, Likely::SMALL), (text, _)) => {
            let inputs = [
                guess::expect_cell(cx, text, Likely::STR)?,
                guess::expect(cx, count, Likely::SMALL)?,
            ];
            made_by(cx, routines::text::repeat(), &inputs)
        }
        (BinOp::Mod, (format, Likely::STR), (args, types)) if cx.may_be_bold() => {
            let is_tuple = cx.known(args).is(Types::TUPLE);
            let args = match fixed::items(cx, args).filter(|_| is_tuple) {
                Some(items) if items.len() < MAX_PARTS => items,
                _ if types.within(PLAIN) => vec![args],
                _ => return Ok(None),
            };
            if args.iter().any(|&arg| !cx.known(arg).may_be(PLAIN)) {
                return Ok(None);
            }
            let format = guess::expect_cell(cx, format, Likely::STR)?;
            made_from(cx, TextOp::Printf, &[&[format], &args[..]].concat()).map(Some)
        }
        _ => Ok(None),
    }
}

/// `int(text)`, `int(text, base)` or `float(text)`.
pub fn parse(cx: &mut Builder, ty: Core, args: &[V]) -> Built<Option<V>> {
    let (text, base) = match (ty, args) {
        (Core::Float, &[text]) => (text, routines::text::FLOAT),
        (Core::Int, &[text]) => (text, 10),
        (Core::Int, &[text, base]) => match cx.value_of(base).and_then(Value::as_small) {
            Some(base @ 2..=36) => (text, base as usize),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let takes_a_digit = (2..=10).contains(&base) && cx.may_be_bold() && !cx.site().has(Site::THREW);
    if let Some(code) = code_of(cx, text).filter(|_| takes_a_digit) {
        let digit = cx.emit.int_by(IntOp::Sub, code, b'0'.into());
        let digits = Interval::new(0, base as i128 - 1);
        return guess::expect_range(cx, digit, digits, Cause::Domain).map(Some);
    }
    let part = View::of(cx, text)?.inputs();
    let (routine, inputs, types) = if ty == Core::Float {
        (routines::text::parse_float(), part.to_vec(), Types::FLOAT)
    } else {
        let inputs = [&[cx.vm_address()], &part[..], &[cx.emit.raw(base)]].concat();
        (routines::text::parse_int(), inputs, Types::INT)
    };
    let result = invoke::made_by(cx, routine, &inputs, Known::always(types | Types::NONE))?;
    let is_number = cx.emit.compare_to(CmpOp::Ne, result, Value::NONE.bits());
    let number = if throw::is_caught(cx) {
        let split = flow::branch(cx, is_number);
        if merge::paths(cx, split.no).is_ok() {
            _ = throw_invalid(cx, ty, text, base);
        }
        merge::paths(cx, split.yes)?;
        cx.emit.pin(result)
    } else {
        exit::guard(cx, result, is_number, Cause::Domain)?
    };
    cx.emit[number].known = Known::always(types);
    Ok(Some(number))
}

/// Throws `ValError` to a handler in this code. Unless that reads the message, none is made.
fn throw_invalid(cx: &mut Builder, ty: Core, text: V, base: usize) -> Built<()> {
    let inputs = [cx.vm_address(), convert::tagged(cx, text), cx.emit.raw(base)];
    let what =
        invoke::unchecked_routine(cx, routines::text::invalid_number(), Repr::Tagged, &inputs);
    cx.emit[what].known = Known::always(Types::STR);
    let exception = throw::new_exception(cx, cx.world.vm.core(Core::ValError), what);
    let builtin = cx.world.vm.lookup(cx.world.vm.core(ty), Sym::NEW);
    throw::fresh_from_builtin(cx, exception, builtin)?;
    unreachable!("the exception is unallocated, and caught")
}
