//! One machine word for any value.
//!
//! A double has far more NaN patterns than arithmetic ever produces, and the other kinds of value
//! live in the spare ones:
//!
//! | Top 16 bits        | Value                                                       |
//! |--------------------|-------------------------------------------------------------|
//! | up to `FFF8`       | a float, stored as itself                                   |
//! | `FFF9`             | a pointer to a heap cell                                    |
//! | `FFFA`             | `false`, `true`, `none`, `undefined`, `...` and two markers |
//! | `FFFC` to `FFFF`   | an int of 50 bits, stored as `n - 2^49`                     |
//!
//! Floats need no decoding, ints compare without it, and zeroed memory reads as `0.0`, so the
//! collector may look at a cell that is not filled in yet.

use std::fmt;
use std::marker::PhantomData;

use crate::{Kind, Trusted};

/// A kscript value. Equality on this type compares words; see [`Value::identical`] for `===`.
///
/// It is neither `Send` nor `Sync`, so no static holds one, and a `Send` bound means "holds no cell".
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64, PhantomData<*const ()>);

/// No caller gives it the pointer tag: only the heap makes such a word.
#[inline(always)]
const fn word(bits: u64) -> Value {
    Value(bits, PhantomData)
}

impl Value {
    pub const POINTER_TAG: u64 = 0xFFF9 << 48;
    pub const ADDRESS_MASK: u64 = (1 << 48) - 1;
    const SPECIAL_TAG: u64 = 0xFFFA << 48;
    pub const INT_BITS: u32 = 50;
    /// Subtracting this from a small int gives its word.
    pub const INT_BIAS: i64 = 1 << (Self::INT_BITS - 1);
    pub const MIN_SMALL: i64 = -Self::INT_BIAS;
    pub const MAX_SMALL: i64 = Self::INT_BIAS - 1;

    pub const FALSE: Value = word(Self::SPECIAL_TAG);
    pub const TRUE: Value = word(Self::SPECIAL_TAG | 1);
    pub const NONE: Value = word(Self::SPECIAL_TAG | 2);
    /// What an operator method returns to pass on an operand it does not know.
    pub const UNDEFINED: Value = word(Self::SPECIAL_TAG | 3);
    pub const ELLIPSIS: Value = word(Self::SPECIAL_TAG | 4);
    /// Never seen by scripts: an unbound variable, a missing entry, or, returned from an entry
    /// point, a thrown exception.
    pub const EMPTY: Value = word(Self::SPECIAL_TAG | 5);
    /// Never seen by scripts: what resuming a finished iterator returns to native code.
    pub const DONE: Value = word(Self::SPECIAL_TAG | 6);
    pub const ZERO: Value = Value::small(0);

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The value with this word, unless that is a cell's or no value's.
    pub fn immediate(bits: u64) -> Option<Value> {
        let value = word(bits);
        let is_special = (Self::FALSE.0..=Self::DONE.0).contains(&bits);
        (value.is_small() || value.is_float() || is_special).then_some(value)
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Value {
        word(Self::SPECIAL_TAG | truth as u64)
    }

    /// An int known to fit 50 bits, such as a length. `Vm::int` takes any. One that does not fit is a
    /// bug, which panics in a debug build and otherwise gives a wrong int, never a pointer.
    #[inline(always)]
    pub const fn small(n: i64) -> Value {
        debug_assert!(Self::MIN_SMALL <= n && n <= Self::MAX_SMALL);
        Value::wrapped(n)
    }

    /// The small int that has the low 50 bits of `n`.
    #[inline(always)]
    const fn wrapped(n: i64) -> Value {
        word((n.wrapping_sub(Self::INT_BIAS) | -1 << Self::INT_BITS) as u64)
    }

    #[inline(always)]
    pub const fn try_small(n: i64) -> Option<Value> {
        let value = word(n.wrapping_sub(Self::INT_BIAS) as u64);
        if value.is_small() { Some(value) } else { None }
    }

    /// A length or a position.
    #[inline(always)]
    pub const fn size(n: usize) -> Value {
        Value::small(n as i64)
    }

    #[inline(always)]
    pub const fn float(x: f64) -> Value {
        word(if x.is_nan() { f64::NAN } else { x }.to_bits())
    }

    /// The result of hardware arithmetic on floats that came out of values. Such a NaN has no
    /// payload, so it needs no canonicalizing.
    #[inline(always)]
    pub const fn computed(_: Trusted, x: f64) -> Value {
        debug_assert!(x.to_bits() < Self::POINTER_TAG);
        word(x.to_bits())
    }

    #[inline(always)]
    pub const fn is_small(self) -> bool {
        (self.0 as i64) >> Self::INT_BITS == -1
    }

    #[inline(always)]
    pub const fn is_float(self) -> bool {
        self.0 < Self::POINTER_TAG
    }

    #[inline(always)]
    pub const fn is_cell(self) -> bool {
        self.0 >> 48 == Self::POINTER_TAG >> 48
    }

    #[inline(always)]
    pub const fn is_none(self) -> bool {
        self.0 == Self::NONE.0
    }

    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.0 == Self::EMPTY.0
    }

    /// `None` for [`Value::EMPTY`].
    #[inline(always)]
    pub const fn present(self) -> Option<Value> {
        if self.is_empty() { None } else { Some(self) }
    }

    #[inline(always)]
    pub const fn as_small(self) -> Option<i64> {
        if self.is_small() { Some(self.small_unchecked()) } else { None }
    }

    /// Meaningless unless the value is a small int.
    #[inline(always)]
    pub const fn small_unchecked(self) -> i64 {
        (self.0 as i64).wrapping_add(Self::INT_BIAS)
    }

    #[inline(always)]
    pub const fn as_float(self) -> Option<f64> {
        if self.is_float() { Some(f64::from_bits(self.0)) } else { None }
    }

    /// A float, or a small int as one. Small ints all convert exactly.
    #[inline(always)]
    pub const fn as_real(self) -> Option<f64> {
        if self.is_small() { Some(self.small_unchecked() as f64) } else { self.as_float() }
    }

    #[inline(always)]
    pub const fn as_bool(self) -> Option<bool> {
        if self.0 & !1 == Self::SPECIAL_TAG { Some(self.0 & 1 == 1) } else { None }
    }

    #[inline(always)]
    pub fn kind(self) -> Option<Kind> {
        self.as_cell().map(|cell| cell.kind())
    }

    /// `===`: the same object, or ints, floats, complex numbers or strs of the same type and value.
    #[inline]
    pub fn identical(self, other: Value) -> bool {
        if self == other {
            return true;
        }
        let (Some(a), Some(b)) = (self.as_cell(), other.as_cell()) else {
            return self.as_float().is_some_and(f64::is_nan)
                && other.as_float().is_some_and(f64::is_nan);
        };
        a.shape() == b.shape()
            && !a.is_extended()
            && match a.kind() {
                Kind::Str => self.as_str() == other.as_str(),
                Kind::Wide | Kind::Medium | Kind::Big => self.as_int() == other.as_int(),
                Kind::Complex => {
                    let parts = |it: Value| it.as_complex().map(|z| [z.re, z.im].map(Value::float));
                    parts(self) == parts(other)
                }
                _ => false,
            }
    }
}

/// A value that is no cell, and so may be sent to any thread or runtime.
#[derive(Clone, Copy)]
pub struct Immediate(u64);

impl Immediate {
    pub const fn of(value: Value) -> Option<Immediate> {
        if value.is_cell() { None } else { Some(Immediate(value.0)) }
    }

    pub const fn value(self) -> Value {
        word(self.0)
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::bool(truth)
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(x: f64) -> Value {
        Value::float(x)
    }
}

/// Never follows a pointer, so it is safe on any thread.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SPECIALS: [&str; 7] = ["false", "true", "none", "undefined", "...", "empty", "done"];
        if let Some(n) = self.as_small() {
            write!(f, "{n}")
        } else if let Some(x) = self.as_float() {
            write!(f, "{x:?}")
        } else if self.is_cell() {
            write!(f, "@{:x}", self.0 & Self::ADDRESS_MASK)
        } else {
            f.write_str(SPECIALS.get((self.0 & Self::ADDRESS_MASK) as usize).unwrap_or(&"?"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_ints_round_trip_up_to_their_edges() {
        for n in [0, 1, -1, Value::MIN_SMALL, Value::MAX_SMALL] {
            assert_eq!(Value::try_small(n).and_then(Value::as_small), Some(n));
        }
        for n in [Value::MIN_SMALL - 1, Value::MAX_SMALL + 1, i64::MIN, i64::MAX] {
            assert_eq!(Value::try_small(n), None);
        }
    }

    #[test]
    fn an_int_out_of_range_cannot_pose_as_a_pointer() {
        let forged = (Value::POINTER_TAG | 0x1000) as i64 + Value::INT_BIAS;
        for n in [forged, Value::MIN_SMALL - 1, Value::MAX_SMALL + 1, i64::MIN, i64::MAX] {
            assert!(Value::wrapped(n).is_small());
        }
    }

    #[test]
    fn a_nan_with_a_payload_cannot_pose_as_a_pointer() {
        let value = Value::float(f64::from_bits(Value::POINTER_TAG | 0x1000));
        assert!(value.as_float().is_some_and(f64::is_nan));
    }
}
