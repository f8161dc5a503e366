//! Operators on ints of up to [`limbs::MOST`] limbs, worked out in the cell of the result.
//!
//! Each gives `None` where the result might be longer, or is an error or no int. `number`'s own
//! methods then take over, with `num-bigint`.

use std::cmp::Ordering;

use super::arith;
use crate::object::Limbs;
use crate::operator::BinOp;
use crate::{Int, Value, Vm, limbs};

impl Vm {
    /// [`Vm::medium_binary`], if both values are plain ints.
    #[inline(always)]
    pub fn plain_int_binary(&mut self, op: BinOp, left: Value, right: Value) -> Option<Value> {
        self.medium_binary(op, left.as_plain_int()?, right.as_plain_int()?)
    }

    /// Neither throws nor collects. It is inlined, so that a constant `op` leaves only its own code.
    #[inline(always)]
    pub fn medium_binary(&mut self, op: BinOp, left: Int, right: Int) -> Option<Value> {
        if let (Int::Fixed(a), Int::Fixed(b)) = (left, right)
            && let Some(result) = arith::on_ints(op, a, b)
        {
            return Some(self.int128(result));
        }
        let mut room = [[0; 2]; 2];
        let [left_room, right_room] = &mut room;
        let (a, b) = (left.limbs(left_room)?, right.limbs(right_room)?);
        let count = right.to_i64().and_then(|count| usize::try_from(count).ok());
        match op {
            BinOp::Add => sum(self, a, b),
            BinOp::Sub => sum(self, a, b.negated()),
            BinOp::Mul => product(self, a, b),
            BinOp::FloorDiv | BinOp::Mod if b.magnitude.is_empty() => None,
            BinOp::FloorDiv => quotient(self, a, b),
            BinOp::Mod => remainder(self, a, b),
            BinOp::Pow => power(self, a, count?),
            BinOp::Shl => shift_left(self, a, count?),
            BinOp::Shr => shift_right(self, a, count?),
            BinOp::And if !a.is_negative && !b.is_negative => {
                bitwise(self, a.len().min(b.len()), a, b, |x, y| x & y)
            }
            BinOp::And => bitwise(self, a.len().max(b.len()), a, b, |x, y| x & y),
            BinOp::Or => bitwise(self, a.len().max(b.len()), a, b, |x, y| x | y),
            BinOp::Xor => bitwise(self, a.len().max(b.len()), a, b, |x, y| x ^ y),
            BinOp::Div | BinOp::MatMul => None,
        }
    }
}

#[inline(always)]
fn sum(vm: &mut Vm, a: Limbs, b: Limbs) -> Option<Value> {
    if a.is_negative == b.is_negative {
        return vm.computed_int(a.is_negative, a.len().max(b.len()) + 1, |sum| {
            limbs::add(sum, a.magnitude, b.magnitude);
        });
    }
    let is_less = limbs::order(a.magnitude, b.magnitude) == Ordering::Less;
    let (a, b) = if is_less { (b, a) } else { (a, b) };
    vm.computed_int(a.is_negative, a.len(), |difference| {
        limbs::subtract(difference, a.magnitude, b.magnitude);
    })
}

#[inline(always)]
fn product(vm: &mut Vm, a: Limbs, b: Limbs) -> Option<Value> {
    let is_negative = a.is_negative != b.is_negative;
    if a.len().max(b.len()) <= 2 {
        // With the lengths fixed there are no loops.
        let mut product = [0; 4];
        limbs::multiply(&mut product, &a.low_pair(), &b.low_pair());
        return Some(vm.short_int(is_negative, product));
    }
    vm.computed_int(is_negative, a.len() + b.len(), |product| {
        limbs::multiply(product, a.magnitude, b.magnitude);
    })
}

#[inline(always)]
fn quotient(vm: &mut Vm, a: Limbs, b: Limbs) -> Option<Value> {
    let is_negative = a.is_negative != b.is_negative;
    let len = (a.len() + 1).saturating_sub(b.len()) + usize::from(is_negative);
    vm.computed_int(is_negative, len, |quotient| {
        if limbs::divide(quotient, &mut [], a.magnitude, b.magnitude) && is_negative {
            limbs::increment(quotient);
        }
    })
}

#[inline(always)]
fn remainder(vm: &mut Vm, a: Limbs, b: Limbs) -> Option<Value> {
    let fill = |remainder: &mut [u64]| {
        let is_left = limbs::divide(&mut [], remainder, a.magnitude, b.magnitude);
        if is_left && a.is_negative != b.is_negative {
            limbs::subtract_from(remainder, b.magnitude);
        }
    };
    if b.len() == 1 && !b.is_negative {
        let mut word = [0];
        fill(&mut word);
        return Some(vm.int128(word[0].into()));
    }
    vm.computed_int(b.is_negative, b.len(), fill)
}

fn power(vm: &mut Vm, base: Limbs, exponent: usize) -> Option<Value> {
    if limbs::bits(base.magnitude).max(1).checked_mul(exponent)? > 64 * limbs::MOST {
        return None;
    }
    let mut result = Value::small(1);
    for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
        let (so_far, mut room) = (result, [0; 2]);
        let so_far = so_far.as_int()?.limbs(&mut room)?;
        result = product(vm, so_far, so_far)?;
        if exponent >> bit & 1 == 1 {
            let square = result;
            result = product(vm, square.as_int()?.limbs(&mut room)?, base)?;
        }
    }
    Some(result)
}

#[inline(always)]
fn shift_left(vm: &mut Vm, n: Limbs, count: usize) -> Option<Value> {
    vm.computed_int(n.is_negative, n.len() + count.div_ceil(64), |shifted| {
        limbs::shift_left(&mut shifted[count / 64..], n.magnitude, count as u32 % 64);
    })
}

#[inline(always)]
fn shift_right(vm: &mut Vm, n: Limbs, count: usize) -> Option<Value> {
    let (dropped, kept) = n.magnitude.split_at(n.len().min(count / 64));
    let rounds_away = n.is_negative
        && (dropped.iter().any(|&limb| limb != 0)
            || (limbs::at(kept, 0).trailing_zeros() as usize) < count % 64);
    vm.computed_int(n.is_negative, kept.len() + usize::from(rounds_away), |shifted| {
        limbs::shift_right(shifted, kept, count as u32 % 64);
        if rounds_away {
            limbs::increment(shifted);
        }
    })
}

/// Past `len` limbs, the result in two's complement has only its sign.
#[inline(always)]
fn bitwise(
    vm: &mut Vm,
    len: usize,
    a: Limbs,
    b: Limbs,
    combine: impl Fn(u64, u64) -> u64,
) -> Option<Value> {
    let is_negative = combine(a.is_negative.into(), b.is_negative.into()) != 0;
    if len <= 2 && !a.is_negative && !b.is_negative {
        let ([x, high_x], [y, high_y]) = (a.low_pair(), b.low_pair());
        return Some(vm.short_int(false, [combine(x, y), combine(high_x, high_y)]));
    }
    vm.computed_int(is_negative, len + usize::from(is_negative), |result| {
        let operands = (0..).map(|nth| (limbs::at(a.magnitude, nth), limbs::at(b.magnitude, nth)));
        if !a.is_negative && !b.is_negative {
            return result.iter_mut().zip(operands).for_each(|(it, (x, y))| *it = combine(x, y));
        }
        let [mut left, mut right, mut back] =
            [a.is_negative, b.is_negative, is_negative].map(complement_if);
        for (limb, (x, y)) in result.iter_mut().zip(operands) {
            *limb = back(combine(left(x), right(y)));
        }
    })
}

/// Takes limbs in order from a magnitude to two's complement, or back.
#[inline(always)]
fn complement_if(is_negative: bool) -> impl FnMut(u64) -> u64 {
    let (ones, mut carry) = (u64::from(is_negative).wrapping_neg(), is_negative);
    move |limb| {
        let sum = (limb ^ ones).overflowing_add(carry.into());
        carry = sum.1;
        sum.0
    }
}
