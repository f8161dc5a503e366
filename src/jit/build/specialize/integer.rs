//! Arithmetic on ints, which never overflow.
//!
//! Where the feedback says that operands and result fit 64 bits, an operation is a machine one with
//! a check. Where it does not, the operation is a call that makes a big int, but a *deferred* one:
//! if all that happens to the result is a mask or a remainder, those are computed from the machine
//! operands instead, and the call is dead code:
//!
//! ```text
//! h = (h * PRIME + c) & MASK      the product has been a big int, and MASK fits 64 bits
//! v1 = Big(Mul) h, PRIME          deferred: it cannot fail, so an exit could work it out
//! v2 = Big(Add) v1, c             deferred too
//! v3 = And (Add (Mul h, PRIME), c), MASK    the mask needs only the low bits, which wrap
//! ```
//!
//! Nothing uses `v1` or `v2`, so they are removed.

use foldhash::HashMap;
use ksjit_runtime::Value;
use ksjit_runtime::operator::{BinOp, CmpOp};

use super::product;
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, invoke};
use crate::jit::routines::exact;
use crate::jit::ssa::{Cause, Expected, IntOp, Interval, Known, Op, Repr, V};

/// An int and its likely types.
pub type Operand = (V, Likely);

const SHIFT: Interval = Interval::new(0, 63);
const POSITIVE: Interval = Interval::new(1, i64::MAX as i128);
pub const MACHINE: Types = Types(Types::INT64.0 | Types::UNSIGNED.0);
/// The most operations in one deferred expression.
const MAX_DEFERRED: usize = 12;

/// The operation whose low bits depend only on the low bits of its operands.
fn wrapping(op: BinOp) -> Option<IntOp> {
    match op {
        BinOp::Add => Some(IntOp::Add),
        BinOp::Sub => Some(IntOp::Sub),
        BinOp::Mul => Some(IntOp::Mul),
        BinOp::And => Some(IntOp::And),
        BinOp::Or => Some(IntOp::Or),
        BinOp::Xor => Some(IntOp::Xor),
        BinOp::Shl => Some(IntOp::Shl),
        _ => None,
    }
}

#[derive(Default)]
pub struct Deferred {
    /// For each constant operand of a big operation, the machine int that it was made from.
    unboxed_operands: HashMap<V, V>,
}

pub fn binary(cx: &mut Builder, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
    let gives_floats = op == BinOp::Pow
        && guess::likely_result(cx).meets(Types::FLOAT)
        && cx.int_of(b.0).is_none_or(|n| n < 0);
    if op == BinOp::MatMul || gives_floats {
        return Ok(None);
    }
    if let Some((a, b)) = cx.value_of(a.0).zip(cx.value_of(b.0))
        && let Some((a, b)) = a.as_plain_int().zip(b.as_plain_int())
        && let Some(folded) = cx.world.vm.medium_binary(op, a, b)
    {
        return Ok(Some(cx.constant(folded)));
    }
    let seen = guess::likely_result(cx).without(Types::ANY.without(Types::INT));
    let is_signed = |types: Likely| types.is_machine_int() && !types.meets(Types::UNSIGNED);
    let are_machine = [a, b].iter().all(|it| it.1.is_machine_int() && deferred(cx, it.0).is_none());
    let mut result = narrowing(cx, op, a, b)?;
    if result.is_none() && are_machine && !seen.meets(Types::BIG) {
        result = match is_signed(a.1) && is_signed(b.1) && !seen.meets(Types::UNSIGNED) {
            true => signed_binary(cx, op, a, b)?,
            false if cx.may_be_bold() => unsigned_binary(cx, op, a, b)?,
            false => None,
        };
    }
    let Some(result) = result else { return big_binary(cx, op, a, b).map(Some) };
    let result = narrowest(cx, result);
    if cx.emit.constant(result).is_none() && seen.within(MACHINE) {
        cx.emit[result].expected = seen.size();
    }
    Ok(Some(result))
}

/// An unsigned int as a signed one if it is known to fit.
fn narrowest(cx: &mut Builder, int: V) -> V {
    if cx.emit[int].range.within(Interval::SIGNED) { cx.emit.cast_int(int, Repr::Int) } else { int }
}

fn checked(cx: &mut Builder, op: IntOp, a: V, b: V) -> V {
    let exact = Interval::apply(op, cx.emit[a].range, cx.emit[b].range);
    if exact.within(Interval::SIGNED) {
        return cx.emit.int_op(op, Repr::Int, a, b);
    }
    let (a, b) = if op != IntOp::Sub && cx.emit.constant(a).is_some() { (b, a) } else { (a, b) };
    let result = exit::fallible(cx, Op::Checked(op), Repr::Int, &[a, b], Cause::Overflow);
    cx.emit[result].range = exact.intersect(Interval::SIGNED);
    result
}

/// `int`, checked to be in `range` if it is not known to be and a guess is allowed.
pub fn guess_range(cx: &mut Builder, int: V, range: Interval) -> Built<Option<V>> {
    let known = cx.emit[int].range;
    let is_possible = known.high >= range.low && known.low <= range.high;
    (known.within(range) || (is_possible && cx.may_be_bold()))
        .then(|| guess::expect_range(cx, int, range, Cause::Domain))
        .transpose()
}

pub fn signed_binary(cx: &mut Builder, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
    let (a, b) = (guess::signed(cx, a.0, a.1)?, guess::signed(cx, b.0, b.1)?);
    let one = cx.emit.int(1);
    Ok(match op {
        BinOp::Add => Some(checked(cx, IntOp::Add, a, b)),
        BinOp::Sub => Some(checked(cx, IntOp::Sub, a, b)),
        BinOp::Mul => Some(checked(cx, IntOp::Mul, a, b)),
        BinOp::And | BinOp::Or | BinOp::Xor => {
            wrapping(op).map(|op| cx.emit.int_op(op, Repr::Int, a, b))
        }
        BinOp::Shl => guess_range(cx, b, Interval::new(0, 62))?.map(|count| {
            let factor = cx.emit.int_op(IntOp::Shl, Repr::Int, one, count);
            if a == one { factor } else { checked(cx, IntOp::Mul, a, factor) }
        }),
        BinOp::Shr => {
            let mut count = guess::expect_range(cx, b, Interval::NATURAL, Cause::Domain)?;
            count = guess_range(cx, count, SHIFT)?
                .unwrap_or_else(|| cx.emit.int_by(IntOp::Min, count, 63));
            Some(cx.emit.int_op(IntOp::Shr, Repr::Int, a, count))
        }
        BinOp::FloorDiv | BinOp::Mod => guess_range(cx, b, POSITIVE)?.map(|b| divide(cx, op, a, b)),
        BinOp::Pow => match (cx.int_of(a), cx.int_of(b)) {
            (_, Some(exponent @ 1..=4)) => {
                Some((1..exponent).fold(a, |it, _| checked(cx, IntOp::Mul, it, a)))
            }
            (Some(2), _) => {
                signed_binary(cx, BinOp::Shl, (one, Likely::SMALL), (b, Likely::SMALL))?
            }
            _ => None,
        },
        BinOp::Div | BinOp::MatMul => None,
    })
}

/// `b` is positive, and in the same representation as `a`.
pub fn divide(cx: &mut Builder, op: BinOp, a: V, b: V) -> V {
    let (repr, is_natural) = (cx.emit[a].repr, cx.emit[a].range.low >= 0);
    let (op, b) = match (op, cx.emit.constant(b).filter(|it| it.is_power_of_two())) {
        (BinOp::Mod, Some(power)) => (IntOp::And, cx.emit.bits(power - 1, repr)),
        (_, Some(power)) => (IntOp::Shr, cx.emit.int(power.trailing_zeros().into())),
        (BinOp::Mod, None) => (if is_natural { IntOp::Remainder } else { IntOp::Mod }, b),
        (_, None) => (if is_natural { IntOp::Quotient } else { IntOp::FloorDiv }, b),
    };
    cx.emit.int_op(op, repr, a, b)
}

pub fn unsigned(cx: &mut Builder, (value, likely): Operand) -> Built {
    let int = guess::machine_int(cx, value, likely)?;
    guess::expect_range(cx, int, Interval::UNSIGNED, Cause::Domain)
}

fn unsigned_binary(cx: &mut Builder, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
    let is_negative =
        |cx: &Builder, value: V| cx.emit[value].repr == Repr::Int && cx.emit[value].range.high < 0;
    let is_negation = op == BinOp::Sub && cx.int_of(a.0) == Some(0);
    if op == BinOp::Pow || is_negation || is_negative(cx, a.0) || is_negative(cx, b.0) {
        return Ok(None);
    }
    let (a, mut b) = (unsigned(cx, a)?, unsigned(cx, b)?);
    match op {
        BinOp::Shl | BinOp::Shr => b = guess::expect_range(cx, b, SHIFT, Cause::Domain)?,
        BinOp::FloorDiv | BinOp::Mod => {
            b = guess::expect_range(cx, b, Interval::new(1, u64::MAX.into()), Cause::Domain)?;
            return Ok(Some(divide(cx, op, a, b)));
        }
        _ => {}
    }
    let int_op = wrapping(op).unwrap_or(IntOp::Shr);
    let result = cx.emit.int_op(int_op, Repr::UInt, a, b);
    if !Interval::apply(int_op, cx.emit[a].range, cx.emit[b].range).within(Interval::UNSIGNED) {
        let fits = match int_op {
            IntOp::Add => cx.emit.compare(CmpOp::Ge, result, a),
            IntOp::Sub => cx.emit.compare(CmpOp::Ge, a, b),
            IntOp::Mul => {
                let high = cx.emit.int_op(IntOp::MulHigh, Repr::UInt, a, b);
                cx.emit.compare_to(CmpOp::Eq, high, 0)
            }
            _ => {
                let back = cx.emit.int_op(IntOp::Shr, Repr::UInt, result, b);
                cx.emit.compare(CmpOp::Eq, back, a)
            }
        };
        exit::require(cx, fits, Cause::Overflow)?;
    }
    Ok(Some(result))
}

/// A comparison of ints of any size.
pub fn compare(cx: &mut Builder, op: CmpOp, a: V, b: V) -> Built {
    let ints = [guess::expect(cx, a, Likely::INT)?, guess::expect(cx, b, Likely::INT)?];
    let inputs = ints.map(|int| convert::tagged(cx, int));
    let order = invoke::routine(cx, exact::order_ints(), Repr::Int, &inputs);
    Ok(cx.emit.compare_to(op, order, 0))
}

/// The value as an unboxed int, if it is at hand as one and boxing it is likely to take a cell.
pub fn unboxed_wide(cx: &Builder, value: V) -> Option<V> {
    let int = cx.simplest(value);
    let is_unboxed = matches!(cx.emit[int].repr, Repr::Int | Repr::UInt);
    (is_unboxed && cx.emit[int].size() != Expected::Small).then_some(int)
}

/// The operator and the operands of a deferred operation.
pub fn deferred(cx: &Builder, value: V) -> Option<(BinOp, V, V)> {
    let node = &cx.emit[cx.emit.root(cx.simplest(value))];
    let operand = |nth: usize| {
        let boxed = node.inputs[nth];
        cx.deferred.unboxed_operands.get(&boxed).copied().unwrap_or_else(|| cx.simplest(boxed))
    };
    match node.op {
        Op::Big { op, deferred: true } => Some((op, operand(0), operand(1))),
        _ => None,
    }
}

/// How many operations it takes to work a value out from machine ints, if it can be.
pub fn deferred_size(cx: &Builder, value: V) -> Option<usize> {
    match deferred(cx, value) {
        Some((_, a, b)) => Some(1 + deferred_size(cx, a)? + deferred_size(cx, b)?),
        None => matches!(cx.emit[value].repr, Repr::Int | Repr::UInt).then_some(0),
    }
}

/// An operand checked to be an int, and unboxed if it is likely to fit.
fn any_int(cx: &mut Builder, (value, likely): Operand) -> Built {
    // Ints of both signs that fill 64 bits fit no one register.
    let fits = likely.is_machine_int() && (cx.may_be_bold() || !likely.meets(Types::UNSIGNED));
    match deferred(cx, value) {
        None if fits => guess::machine_int(cx, value, likely),
        _ => guess::expect(cx, value, Likely::INT),
    }
}

/// The mask or the shift that does for a division by a constant power of two.
fn without_division(cx: &mut Builder, op: BinOp, divisor: V) -> Option<(BinOp, V)> {
    let divisor = cx.value_of(divisor).filter(|_| matches!(op, BinOp::FloorDiv | BinOp::Mod))?;
    let mask = cx.world.vm.exact_binary(BinOp::Sub, divisor, Value::small(1))?;
    let is_power = cx.world.vm.exact_binary(BinOp::And, divisor, mask)? == Value::ZERO;
    let count = mask.as_plain_int().filter(|mask| is_power && !mask.is_negative())?.bits();
    Some(match op {
        BinOp::Mod => (BinOp::And, cx.constant(mask)),
        _ => (BinOp::Shr, cx.emit.int(count as i64)),
    })
}

/// `divmod(a, b)` for ints of any size, with one division.
pub fn wide_div_mod(cx: &mut Builder, a: Operand, b: Operand) -> Built<[V; 2]> {
    let (whole, divisor) = (any_int(cx, a)?, any_int(cx, b)?);
    let quotient = big_binary(cx, BinOp::FloorDiv, (whole, a.1), (divisor, b.1))?;
    if cx.emit[divisor].repr == Repr::Int
        && let Some(divisor) = guess_range(cx, divisor, POSITIVE)?
    {
        // The remainder fits a word, so the low bits of the others are enough.
        let [whole, factor, word] = [whole, quotient, divisor].map(|int| low_bits(cx, int));
        let multiple = cx.emit.int_op(IntOp::Mul, Repr::UInt, factor, word);
        let remainder = cx.emit.int_op(IntOp::Sub, Repr::UInt, whole, multiple);
        let remainder = cx.emit.pin(remainder);
        cx.emit[remainder].range = Interval::new(0, cx.emit[divisor].range.high - 1);
        return Ok([quotient, narrowest(cx, remainder)]);
    }
    let multiple = big_binary(cx, BinOp::Mul, (quotient, Likely::INT), (divisor, b.1))?;
    Ok([quotient, big_binary(cx, BinOp::Sub, (whole, a.1), (multiple, Likely::INT))?])
}

fn big_binary(cx: &mut Builder, op: BinOp, a: Operand, b: Operand) -> Built {
    let (op, b) = without_division(cx, op, b.0).map_or((op, b), |(op, b)| (op, (b, Likely::INT)));
    let (a, mut b) = (any_int(cx, a)?, any_int(cx, b)?);
    let size = deferred_size(cx, a).zip(deferred_size(cx, b)).map(|(a, b)| a + b + 1);
    let mut deferred = wrapping(op).is_some() && size.is_some_and(|size| size <= MAX_DEFERRED);
    if deferred && op == BinOp::Shl {
        let count = if self::deferred(cx, b).is_none() { guess_range(cx, b, SHIFT)? } else { None };
        (deferred, b) = (count.is_some(), count.unwrap_or(b));
    }
    let inputs = [a, b].map(|int| match (cx.emit[int].repr, cx.emit.constant(int)) {
        (Repr::Int | Repr::UInt, None) if deferred => {
            cx.emit.pure(Op::BoxInt, Repr::Tagged, &[int])
        }
        (Repr::Int | Repr::UInt, Some(_)) => {
            let boxed = convert::tagged(cx, int);
            cx.deferred.unboxed_operands.insert(boxed, int);
            boxed
        }
        _ => convert::tagged(cx, int),
    });
    let result = exit::fallible(cx, Op::Big { op, deferred }, Repr::Tagged, &inputs, Cause::Domain);
    cx.emit[result].known = Known::always(Types::INT);
    Ok(result)
}

/// The low 64 bits of a checked int, with no big int made on the way.
fn low_bits(cx: &mut Builder, int: V) -> V {
    if let Some((op, a, b)) = deferred(cx, int)
        && let Some(op) = wrapping(op)
    {
        let [a, b] = [a, b].map(|part| low_bits(cx, part));
        return cx.emit.int_op(op, Repr::UInt, a, b);
    }
    match (cx.emit[int].repr, cx.int_of(int)) {
        (_, Some(n)) => cx.emit.bits(n as u64, Repr::UInt),
        (Repr::Int | Repr::UInt, _) => cx.emit.cast_int(int, Repr::UInt),
        _ => {
            let value = convert::tagged(cx, int);
            let value = cx.emit.pin(value);
            cx.emit.pure(Op::LowBits, Repr::UInt, &[value])
        }
    }
}

/// A mask, a remainder or a shift, whose result fits a register even if its operand does not.
fn narrowing(cx: &mut Builder, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
    let is_wide = |cx: &Builder, it: Operand| {
        !it.1.within(Types::INT64 | Types::BOOL) || deferred(cx, it.0).is_some()
    };
    let is_natural = |cx: &Builder, it: Operand| {
        matches!(cx.emit[it.0].repr, Repr::Int | Repr::UInt) && cx.emit[it.0].range.low >= 0
    };
    let is_likely_natural = |cx: &Builder, mask: Operand, other: Operand| {
        let is_negative = cx.emit[mask.0].range.high < 0;
        let is_machine = mask.1.is_machine_int() && deferred(cx, mask.0).is_none();
        is_machine && !is_negative && cx.may_be_bold() && (is_wide(cx, other) || is_wide(cx, mask))
    };
    let (value, mask) = match (op, cx.int_of(b.0)) {
        (BinOp::And, _) if is_natural(cx, b) => (a, b),
        (BinOp::And, _) if is_natural(cx, a) => (b, a),
        (BinOp::And, _) if is_likely_natural(cx, a, b) && a.1.meets(Types::UNSIGNED) => (b, a),
        (BinOp::And, _) if is_likely_natural(cx, b, a) => (a, b),
        (BinOp::And, _) if is_likely_natural(cx, a, b) => (b, a),
        (BinOp::Mod, Some(n @ 1..=0x1_0000_0000_0000_0000)) if n & (n - 1) == 0 => {
            (a, (cx.emit.bits((n - 1) as u64, Repr::UInt), Likely::UNSIGNED))
        }
        (BinOp::Mod, _) if b.1.is_machine_int() && deferred(cx, b.0).is_none() => {
            return product::remainder(cx, a.0, b);
        }
        (BinOp::Shr, Some(count @ 1..128)) => return product::shifted(cx, a.0, count as i64),
        (BinOp::FloorDiv, Some(n @ 2..)) if n & (n - 1) == 0 => {
            return product::shifted(cx, a.0, n.trailing_zeros().into());
        }
        _ => return Ok(None),
    };
    let (mask, value) = (unsigned(cx, mask)?, any_int(cx, value)?);
    let bits = low_bits(cx, value);
    Ok(Some(cx.emit.int_op(IntOp::And, Repr::UInt, bits, mask)))
}
