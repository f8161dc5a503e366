//! The numbers that need a cell: ints past 50 bits, complex numbers, and instances of subtypes.
//!
//! An int has exactly one form: small if it can be, else wide if it fits 128 bits, else big. The
//! wide form needs no destructor, and holds every 64-bit hash and most products of two.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Native, Payload};
use crate::heap::{Gc, Header, Kind};
use crate::{Core, Type, Value, Vm, big};

#[repr(C)]
pub struct Wide {
    header: Header,
    pub(crate) low: u64,
    pub(crate) high: i64,
}

#[repr(C)]
pub struct Complex {
    header: Header,
    pub(crate) re: f64,
    pub(crate) im: f64,
}

/// An instance of a subtype of `int` or `float`.
#[repr(C)]
pub struct Boxed {
    header: Header,
    /// A plain int or float.
    pub value: Value,
    /// An enum member's name; otherwise `none`.
    pub name: Value,
}

impl Payload for BigInt {
    fn external_bytes(&self) -> usize {
        self.bits().div_ceil(8) as usize
    }
}

/// A `rational` is a native cell that holds one of these.
impl Payload for BigRational {
    fn external_bytes(&self) -> usize {
        self.numer().external_bytes() + self.denom().external_bytes()
    }
}

/// A view of an int of any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int<'a> {
    Fixed(i128),
    /// Does not fit `i128`.
    Big(&'a BigInt),
}

impl<'a> Int<'a> {
    #[inline]
    pub fn to_big(self) -> Cow<'a, BigInt> {
        match self {
            Int::Fixed(n) => Cow::Owned(n.into()),
            Int::Big(n) => Cow::Borrowed(n),
        }
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        match self {
            Int::Fixed(n) => n < 0,
            Int::Big(n) => n.sign() == num_bigint::Sign::Minus,
        }
    }

    #[inline]
    pub fn to_i64(self) -> Option<i64> {
        match self {
            Int::Fixed(n) => n.try_into().ok(),
            Int::Big(_) => None,
        }
    }

    /// The nearest `i64`.
    #[inline]
    pub fn saturated(self) -> i64 {
        self.to_i64().unwrap_or(if self.is_negative() { i64::MIN } else { i64::MAX })
    }

    /// The nearest float, unless that is infinite.
    #[inline]
    pub fn to_f64(self) -> Option<f64> {
        match self {
            // Converting 128 bits is a library call; 64 take one instruction.
            Int::Fixed(n) => Some(self.to_i64().map_or_else(|| n as f64, |n| n as f64)),
            Int::Big(n) => Some(big::to_float(n)).filter(|x| x.is_finite()),
        }
    }
}

impl Value {
    /// Any int: bools, enum members and instances of other subtypes count.
    #[inline]
    pub fn as_int(&self) -> Option<Int<'_>> {
        if let Some(n) = self.as_small() {
            return Some(Int::Fixed(n.into()));
        }
        if let Some(n) = self.unboxed().as_fixed() {
            return Some(Int::Fixed(n));
        }
        let plain = self.view::<Boxed>().map_or(self, |boxed| &boxed.value);
        plain.view::<Native<BigInt>>().map(|big| Int::Big(big))
    }

    /// A plain int that fits 128 bits.
    #[inline(always)]
    pub fn as_fixed(self) -> Option<i128> {
        if let Some(n) = self.as_small() {
            return Some(n.into());
        }
        let wide = self.cast::<Wide>()?;
        Some((wide.high as i128) << 64 | wide.low as i128)
    }

    /// Instances of subtypes count.
    #[inline]
    pub fn as_complex(self) -> Option<Complex64> {
        self.cast::<Complex>().map(|z| Complex64::new(z.re, z.im))
    }

    #[inline]
    pub fn as_boxed(self) -> Option<Gc<Boxed>> {
        self.cast()
    }

    /// The plain int or float behind a bool or an instance of a subtype; anything else as it is.
    #[inline]
    pub fn unboxed(self) -> Value {
        match (self.as_bool(), self.as_boxed()) {
            (Some(truth), _) => Value::small(truth.into()),
            (_, Some(boxed)) => boxed.value,
            _ => self,
        }
    }
}

impl Vm {
    #[inline(always)]
    pub fn int(&mut self, n: i64) -> Value {
        Value::try_small(n).unwrap_or_else(|| self.wide(n.into()))
    }

    #[inline]
    pub fn int128(&mut self, n: i128) -> Value {
        n.try_into().ok().and_then(Value::try_small).unwrap_or_else(|| self.wide(n))
    }

    #[inline(never)]
    fn wide(&mut self, n: i128) -> Value {
        let header = Header::new(Core::Int.shape(), Kind::Wide, 0);
        self.heap.make(Wide { header, low: n as u64, high: (n >> 64) as i64 }).value()
    }

    pub fn big(&mut self, n: BigInt) -> Value {
        match n.to_i128() {
            Some(n) => self.int128(n),
            None => self.make_core_native(Core::Int, n).value(),
        }
    }

    #[inline]
    pub fn new_complex(&mut self, z: Complex64) -> Value {
        let header = Header::new(Core::Complex.shape(), Kind::Complex, 0);
        // Native code makes values of the parts as they are.
        let [re, im] = [z.re, z.im].map(|part| f64::from_bits(Value::float(part).bits()));
        self.heap.make(Complex { header, re, im }).value()
    }

    /// An instance of `ty`, a subtype of `int` or `float`, for a plain number.
    pub fn new_boxed(&mut self, ty: Type, value: Value, name: Value) -> Value {
        let fits = match ty.core {
            Core::Int | Core::Enum | Core::Bool => value.is_exactly(Core::Int),
            core => core == Core::Float && value.is_float(),
        };
        let is_unboxed =
            [Core::Int, Core::Bool, Core::Float].map(Core::shape).contains(&ty.cell_shape());
        assert!(fits && !is_unboxed, "a '{ty}' cannot be a boxed {value:?}");
        let header = Header::new(ty.cell_shape(), Kind::Boxed, 0);
        header.raise(Header::EXTENDED);
        self.heap.make(Boxed { header, value, name }).value()
    }
}
