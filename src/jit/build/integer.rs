//! Arithmetic on ints, which never overflow.
//!
//! Where the feedback says that operands and result fit 64 bits, an operation is a machine one with
//! a check. Where it does not, the operation is a call that makes a big int, but a *deferred* one:
//! if all that happens to the result is a mask or a remainder, those are computed from the machine
//! operands instead, and the call is dead code. So `(h * PRIME) & MASK` is one multiplication.

use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::ops::arith;

use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::Types;
use crate::jit::routines;
use crate::jit::ssa::{Cause, IntOp, Interval, Known, Op, Repr, V};

/// An int and its likely types.
type Operand = (V, Likely);

const SHIFT: Interval = Interval::new(0, 63);
const POSITIVE: Interval = Interval::new(1, i64::MAX as i128);
const MACHINE: Types = Types(Types::INT64.0 | Types::UNSIGNED.0);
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

impl Builder<'_> {
    pub(super) fn integer_binary(&mut self, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
        let gives_floats = op == BinOp::Pow && self.likely_result().meets(Types::FLOAT);
        if op == BinOp::MatMul || gives_floats {
            return Ok(None);
        }
        if let Some(folded) =
            self.int_of(a.0).zip(self.int_of(b.0)).and_then(|(a, b)| arith::on_ints(op, a, b))
        {
            let folded = self.vm.int128(folded);
            return Ok(Some(self.constant(folded)));
        }
        let seen = self.likely_result().without(Types::ANY.without(Types::INT));
        let is_signed = |types: Likely| types.is_machine_int() && !types.meets(Types::UNSIGNED);
        let are_machine =
            [a, b].iter().all(|it| it.1.is_machine_int() && self.deferred(it.0).is_none());
        let mut result = self.narrowing(op, a, b)?;
        if result.is_none() && are_machine && !seen.meets(Types::BIG) {
            result = match is_signed(a.1) && is_signed(b.1) && !seen.meets(Types::UNSIGNED) {
                true => self.signed_binary(op, a, b)?,
                false if self.may_be_bold() => self.unsigned_binary(op, a, b)?,
                false => None,
            };
        }
        let Some(result) = result else { return self.big_binary(op, a, b).map(Some) };
        let result = self.narrowest(result);
        if self.graph.constant(result).is_none() && seen.within(MACHINE) {
            self.graph[result].expected = seen.size();
        }
        Ok(Some(result))
    }

    /// An unsigned int as a signed one if it is known to fit.
    fn narrowest(&mut self, int: V) -> V {
        if self.graph[int].range.within(Interval::SIGNED) {
            self.cast_int(int, Repr::Int)
        } else {
            int
        }
    }

    fn checked(&mut self, op: IntOp, a: V, b: V) -> V {
        let exact = Interval::apply(op, self.graph[a].range, self.graph[b].range);
        if exact.within(Interval::SIGNED) {
            return self.int_op(op, Repr::Int, a, b);
        }
        let (a, b) =
            if op != IntOp::Sub && self.graph.constant(a).is_some() { (b, a) } else { (a, b) };
        let result = self.fallible(Op::Checked(op), Repr::Int, &[a, b], Cause::Overflow);
        self.graph[result].range = exact.intersect(Interval::SIGNED);
        result
    }

    /// `int`, checked to be in `range` if it is not known to be and a guess is allowed.
    fn guess_range(&mut self, int: V, range: Interval) -> Built<Option<V>> {
        let known = self.graph[int].range;
        let is_possible = known.high >= range.low && known.low <= range.high;
        (known.within(range) || (is_possible && self.may_be_bold()))
            .then(|| self.expect_range(int, range, Cause::Domain))
            .transpose()
    }

    pub(super) fn signed_binary(&mut self, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
        let (a, b) = (self.signed(a.0, a.1)?, self.signed(b.0, b.1)?);
        let one = self.int(1);
        Ok(match op {
            BinOp::Add => Some(self.checked(IntOp::Add, a, b)),
            BinOp::Sub => Some(self.checked(IntOp::Sub, a, b)),
            BinOp::Mul => Some(self.checked(IntOp::Mul, a, b)),
            BinOp::And | BinOp::Or | BinOp::Xor => {
                wrapping(op).map(|op| self.int_op(op, Repr::Int, a, b))
            }
            BinOp::Shl => self.guess_range(b, Interval::new(0, 62))?.map(|count| {
                let factor = self.int_op(IntOp::Shl, Repr::Int, one, count);
                if a == one { factor } else { self.checked(IntOp::Mul, a, factor) }
            }),
            BinOp::Shr => {
                let mut count = self.expect_range(b, Interval::NATURAL, Cause::Domain)?;
                count = self
                    .guess_range(count, SHIFT)?
                    .unwrap_or_else(|| self.int_by(IntOp::Min, count, 63));
                Some(self.int_op(IntOp::Shr, Repr::Int, a, count))
            }
            BinOp::FloorDiv | BinOp::Mod => {
                self.guess_range(b, POSITIVE)?.map(|b| self.divide(op, a, b))
            }
            BinOp::Pow => match (self.int_of(a), self.int_of(b)) {
                (_, Some(exponent @ 1..=4)) => {
                    Some((1..exponent).fold(a, |it, _| self.checked(IntOp::Mul, it, a)))
                }
                (Some(2), _) => {
                    self.signed_binary(BinOp::Shl, (one, Likely::SMALL), (b, Likely::SMALL))?
                }
                _ => None,
            },
            BinOp::Div | BinOp::MatMul => None,
        })
    }

    /// `b` is positive, and in the same representation as `a`.
    fn divide(&mut self, op: BinOp, a: V, b: V) -> V {
        let (repr, is_natural) = (self.graph[a].repr, self.graph[a].range.low >= 0);
        let (op, b) = match (op, self.graph.constant(b).filter(|it| it.is_power_of_two())) {
            (BinOp::Mod, Some(power)) => (IntOp::And, self.bits(power - 1, repr)),
            (_, Some(power)) => (IntOp::Shr, self.int(power.trailing_zeros().into())),
            (BinOp::Mod, None) => (if is_natural { IntOp::Remainder } else { IntOp::Mod }, b),
            (_, None) => (if is_natural { IntOp::Quotient } else { IntOp::FloorDiv }, b),
        };
        self.int_op(op, repr, a, b)
    }

    pub(super) fn unsigned(&mut self, (value, likely): Operand) -> Built {
        let int = self.machine_int(value, likely)?;
        self.expect_range(int, Interval::UNSIGNED, Cause::Domain)
    }

    fn unsigned_binary(&mut self, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
        let is_negative = |this: &Self, value: V| {
            this.graph[value].repr == Repr::Int && this.graph[value].range.high < 0
        };
        let is_negation = op == BinOp::Sub && self.int_of(a.0) == Some(0);
        if op == BinOp::Pow || is_negation || is_negative(self, a.0) || is_negative(self, b.0) {
            return Ok(None);
        }
        let (a, mut b) = (self.unsigned(a)?, self.unsigned(b)?);
        match op {
            BinOp::Shl | BinOp::Shr => b = self.expect_range(b, SHIFT, Cause::Domain)?,
            BinOp::FloorDiv | BinOp::Mod => {
                b = self.expect_range(b, Interval::new(1, u64::MAX.into()), Cause::Domain)?;
                return Ok(Some(self.divide(op, a, b)));
            }
            _ => {}
        }
        let int_op = wrapping(op).unwrap_or(IntOp::Shr);
        let result = self.int_op(int_op, Repr::UInt, a, b);
        if !Interval::apply(int_op, self.graph[a].range, self.graph[b].range)
            .within(Interval::UNSIGNED)
        {
            let fits = match int_op {
                IntOp::Add => self.compare(CmpOp::Ge, result, a),
                IntOp::Sub => self.compare(CmpOp::Ge, a, b),
                IntOp::Mul => {
                    let high = self.int_op(IntOp::MulHigh, Repr::UInt, a, b);
                    self.compare_to(CmpOp::Eq, high, 0)
                }
                _ => {
                    let back = self.int_op(IntOp::Shr, Repr::UInt, result, b);
                    self.compare(CmpOp::Eq, back, a)
                }
            };
            self.require(fits, Cause::Overflow)?;
        }
        Ok(Some(result))
    }

    fn deferred(&self, value: V) -> Option<(BinOp, V, V)> {
        let node = &self.graph[self.graph.root(self.simplest(value))];
        let operand = |nth: usize| {
            let boxed = node.inputs[nth];
            self.unboxed_operands.get(&boxed).copied().unwrap_or_else(|| self.simplest(boxed))
        };
        match node.op {
            Op::Big { op, deferred: true } => Some((op, operand(0), operand(1))),
            _ => None,
        }
    }

    /// How many operations it takes to work a value out from machine ints, if it can be.
    fn deferred_size(&self, value: V) -> Option<usize> {
        match self.deferred(value) {
            Some((_, a, b)) => Some(1 + self.deferred_size(a)? + self.deferred_size(b)?),
            None => matches!(self.graph[value].repr, Repr::Int | Repr::UInt).then_some(0),
        }
    }

    /// An operand checked to be an int, and unboxed if it is likely to fit.
    fn any_int(&mut self, (value, likely): Operand) -> Built {
        // Ints of both signs that fill 64 bits fit no one register.
        let fits =
            likely.is_machine_int() && (self.may_be_bold() || !likely.meets(Types::UNSIGNED));
        match self.deferred(value) {
            None if fits => self.machine_int(value, likely),
            _ => self.expect(value, Likely::INT),
        }
    }

    fn big_binary(&mut self, op: BinOp, a: Operand, b: Operand) -> Built {
        let (a, mut b) = (self.any_int(a)?, self.any_int(b)?);
        let size = self.deferred_size(a).zip(self.deferred_size(b)).map(|(a, b)| a + b + 1);
        let mut deferred = wrapping(op).is_some() && size.is_some_and(|size| size <= MAX_DEFERRED);
        if deferred && op == BinOp::Shl {
            let count = if self.deferred(b).is_none() { self.guess_range(b, SHIFT)? } else { None };
            (deferred, b) = (count.is_some(), count.unwrap_or(b));
        }
        let inputs = [a, b].map(|int| match (self.graph[int].repr, self.graph.constant(int)) {
            (Repr::Int | Repr::UInt, None) if deferred => {
                self.pure(Op::BoxInt, Repr::Tagged, &[int])
            }
            (Repr::Int | Repr::UInt, Some(_)) => {
                let boxed = self.tagged(int);
                self.unboxed_operands.insert(boxed, int);
                boxed
            }
            _ => self.tagged(int),
        });
        let result = self.fallible(Op::Big { op, deferred }, Repr::Tagged, &inputs, Cause::Domain);
        self.graph[result].known = Known::always(Types::INT);
        Ok(result)
    }

    /// The low 64 bits of a checked int, with no big int made on the way.
    fn low_bits(&mut self, int: V) -> V {
        if let Some((op, a, b)) = self.deferred(int)
            && let Some(op) = wrapping(op)
        {
            let [a, b] = [a, b].map(|part| self.low_bits(part));
            return self.int_op(op, Repr::UInt, a, b);
        }
        match (self.graph[int].repr, self.int_of(int)) {
            (_, Some(n)) => self.bits(n as u64, Repr::UInt),
            (Repr::Int | Repr::UInt, _) => self.cast_int(int, Repr::UInt),
            _ => {
                let value = self.tagged(int);
                let value = self.pin(value);
                self.pure(Op::LowBits, Repr::UInt, &[value])
            }
        }
    }

    /// A mask or a remainder, whose result fits a register even if its operand does not.
    fn narrowing(&mut self, op: BinOp, a: Operand, b: Operand) -> Built<Option<V>> {
        let is_wide = |this: &Self, it: Operand| {
            !it.1.within(Types::INT64 | Types::BOOL) || this.deferred(it.0).is_some()
        };
        let is_natural = |this: &Self, it: Operand| {
            matches!(this.graph[it.0].repr, Repr::Int | Repr::UInt)
                && this.graph[it.0].range.low >= 0
        };
        let is_likely_natural = |this: &Self, mask: Operand, other: Operand| {
            let is_negative = this.graph[mask.0].range.high < 0;
            let is_machine = mask.1.is_machine_int() && this.deferred(mask.0).is_none();
            is_machine
                && !is_negative
                && this.may_be_bold()
                && (is_wide(this, other) || is_wide(this, mask))
        };
        let (value, mask) = match (op, self.int_of(b.0)) {
            (BinOp::And, _) if is_natural(self, b) => (a, b),
            (BinOp::And, _) if is_natural(self, a) => (b, a),
            (BinOp::And, _) if is_likely_natural(self, a, b) && a.1.meets(Types::UNSIGNED) => {
                (b, a)
            }
            (BinOp::And, _) if is_likely_natural(self, b, a) => (a, b),
            (BinOp::And, _) if is_likely_natural(self, a, b) => (b, a),
            (BinOp::Mod, Some(n @ 1..=0x1_0000_0000_0000_0000)) if n & (n - 1) == 0 => {
                (a, (self.bits((n - 1) as u64, Repr::UInt), Likely::UNSIGNED))
            }
            (BinOp::Mod, _) if b.1.is_machine_int() && self.deferred(b.0).is_none() => {
                return self.wide_remainder(a.0, b);
            }
            _ => return Ok(None),
        };
        let (mask, value) = (self.unsigned(mask)?, self.any_int(value)?);
        let bits = self.low_bits(value);
        Ok(Some(self.int_op(IntOp::And, Repr::UInt, bits, mask)))
    }

    /// `(x * y + z) % modulus`, through 128 bits.
    fn wide_remainder(&mut self, value: V, modulus: Operand) -> Built<Option<V>> {
        let (zero, one) = (self.int(0), self.int(1));
        let as_product =
            |value: V| self.deferred(value).filter(|it| it.0 == BinOp::Mul).map(|it| (it.1, it.2));
        let mut parts = match self.deferred(value) {
            Some((BinOp::Mul, x, y)) => [x, y, zero],
            Some((BinOp::Add, a, b)) => match (as_product(a), as_product(b)) {
                (Some((x, y)), _) => [x, y, b],
                (_, Some((x, y))) => [x, y, a],
                _ => [a, one, b],
            },
            _ => return Ok(None),
        };
        if parts.iter().any(|&part| self.deferred(part).is_some()) {
            return Ok(None);
        }
        let modulus = self.machine_int(modulus.0, modulus.1)?;
        let is_signed =
            parts.iter().chain([&modulus]).all(|&part| self.graph[part].repr == Repr::Int);
        let range = Interval::of(if is_signed { Repr::Int } else { Repr::UInt });
        let Some(modulus) = self.guess_range(modulus, Interval::new(1, range.high))? else {
            return Ok(None);
        };
        for part in &mut parts {
            let Some(checked) = self.guess_range(*part, range)? else { return Ok(None) };
            *part = checked;
        }
        let routine =
            if is_signed { routines::signed_mul_mod() } else { routines::unsigned_mul_mod() };
        let result = self.routine(routine, Repr::UInt, &[parts[0], parts[1], parts[2], modulus]);
        self.graph[result].range = Interval::new(0, self.graph[modulus].range.high - 1);
        Ok(Some(result))
    }
}
