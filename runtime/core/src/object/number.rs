//! The numbers that need a cell: ints past 50 bits, complex numbers, and instances of subtypes.
//!
//! An int has exactly one form, the first of these that it fits:
//!
//! | Form | Size | Where |
//! |---|---|---|
//! | small | 50 bits | in the value |
//! | wide | 128 bits, in two's complement | in a cell |
//! | medium | a sign and 32 limbs of 64 bits | in a cell |
//! | big | any | in a `BigInt`, which needs `malloc` and a destructor |

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_complex::Complex64;
use num_traits::ToPrimitive;

use super::{Native, Payload};
use crate::heap::{Gc, Header, Kind};
use crate::{Core, Type, Value, Vm, big, limbs};

#[repr(C)]
pub struct Wide {
    header: Header,
    pub(crate) low: u64,
    pub(crate) high: i64,
}

/// Its limbs follow. The header's `detail` has their count, and the sign.
#[repr(C)]
pub struct Medium {
    header: Header,
}

impl Medium {
    const NEGATIVE: u8 = 0x80;

    #[inline(always)]
    fn new(int: Limbs) -> Medium {
        let detail = int.len() as u8 | if int.is_negative { Medium::NEGATIVE } else { 0 };
        Medium { header: Header::new(Core::Int.shape(), Kind::Medium, detail) }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        (self.header.detail.get() & !Medium::NEGATIVE).into()
    }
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

/// A sign and a magnitude, which has no zero limb at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limbs<'a> {
    pub is_negative: bool,
    pub magnitude: &'a [u64],
}

impl Limbs<'_> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.magnitude.len()
    }

    #[inline(always)]
    pub(crate) fn negated(self) -> Self {
        Limbs { is_negative: !self.is_negative, ..self }
    }

    #[inline(always)]
    pub(crate) fn low_pair(self) -> [u64; 2] {
        [limbs::at(self.magnitude, 0), limbs::at(self.magnitude, 1)]
    }

    #[inline(always)]
    fn to_fixed(self) -> Option<i128> {
        let size = match *self.magnitude {
            [] => 0,
            [low] => low.into(),
            [low, high] => u128::from(high) << 64 | u128::from(low),
            _ => return None,
        };
        if self.is_negative { 0i128.checked_sub_unsigned(size) } else { size.try_into().ok() }
    }

    fn to_big(self) -> BigInt {
        let mut halves = [[0; 2]; limbs::MOST];
        for (pair, &limb) in halves.iter_mut().zip(self.magnitude) {
            *pair = [limb as u32, (limb >> 32) as u32];
        }
        let sign = if self.is_negative { Sign::Minus } else { Sign::Plus };
        BigInt::from_slice(sign, halves[..self.len()].as_flattened())
    }
}

/// A view of an int of any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int<'a> {
    Fixed(i128),
    /// Does not fit `i128`.
    Medium(Limbs<'a>),
    /// Has more than [`limbs::MOST`] limbs.
    Big(&'a BigInt),
}

impl<'a> Int<'a> {
    #[inline]
    pub fn to_big(self) -> Cow<'a, BigInt> {
        match self {
            Int::Fixed(n) => Cow::Owned(n.into()),
            Int::Medium(n) => Cow::Owned(n.to_big()),
            Int::Big(n) => Cow::Borrowed(n),
        }
    }

    /// `None` for a big int. A fixed one's limbs go in `room`.
    #[inline(always)]
    pub(crate) fn limbs<'b>(self, room: &'b mut [u64; 2]) -> Option<Limbs<'b>>
    where
        'a: 'b,
    {
        match self {
            Int::Fixed(n) => {
                *room = [n.unsigned_abs() as u64, (n.unsigned_abs() >> 64) as u64];
                Some(Limbs { is_negative: n < 0, magnitude: limbs::trimmed(room) })
            }
            Int::Medium(n) => Some(n),
            Int::Big(_) => None,
        }
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        match self {
            Int::Fixed(n) => n < 0,
            Int::Medium(n) => n.is_negative,
            Int::Big(n) => n.sign() == Sign::Minus,
        }
    }

    /// How many bits its magnitude needs.
    #[inline]
    pub fn bits(self) -> usize {
        match self {
            Int::Fixed(n) => (u128::BITS - n.unsigned_abs().leading_zeros()) as usize,
            Int::Medium(n) => limbs::bits(n.magnitude),
            Int::Big(n) => n.bits() as usize,
        }
    }

    /// The low 64 bits in two's complement.
    #[inline]
    pub fn low_bits(self) -> u64 {
        match self {
            Int::Fixed(n) => n as u64,
            Int::Medium(n) if n.is_negative => n.magnitude[0].wrapping_neg(),
            Int::Medium(n) => n.magnitude[0],
            Int::Big(n) => big::low_bits(n) as u64,
        }
    }

    /// The remainder by a word that is not zero.
    #[inline]
    pub fn mod_word(self, modulus: u64) -> u64 {
        match self {
            Int::Fixed(n) if let Ok(n) = u64::try_from(n) => n % modulus,
            Int::Fixed(n) => n.rem_euclid(modulus.into()) as u64,
            Int::Medium(n) => match limbs::divide_by_limb(&mut [], n.magnitude, modulus) {
                remainder if remainder != 0 && n.is_negative => modulus - remainder,
                remainder => remainder,
            },
            Int::Big(n) => big::mod_word(n, modulus),
        }
    }

    #[inline]
    pub fn order(self, other: Int) -> Ordering {
        let by_size = match (self, other) {
            (Int::Fixed(a), Int::Fixed(b)) => return a.cmp(&b),
            (Int::Big(a), Int::Big(b)) => return a.cmp(b),
            _ if self.is_negative() != other.is_negative() => Ordering::Greater,
            (Int::Medium(a), Int::Medium(b)) => limbs::order(a.magnitude, b.magnitude),
            (Int::Fixed(_), _) | (_, Int::Big(_)) => Ordering::Less,
            (_, Int::Fixed(_)) | (Int::Big(_), _) => Ordering::Greater,
        };
        if self.is_negative() { by_size.reverse() } else { by_size }
    }

    #[inline]
    pub fn to_i64(self) -> Option<i64> {
        match self {
            Int::Fixed(n) => n.try_into().ok(),
            Int::Medium(_) | Int::Big(_) => None,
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
        let nearest = match self {
            // Converting 128 bits is a library call; 64 take one instruction.
            Int::Fixed(n) => return Some(self.to_i64().map_or_else(|| n as f64, |n| n as f64)),
            Int::Medium(n) if n.is_negative => -limbs::to_float(n.magnitude),
            Int::Medium(n) => limbs::to_float(n.magnitude),
            Int::Big(n) => big::to_float(n),
        };
        nearest.is_finite().then_some(nearest)
    }
}

impl Value {
    /// Any int: bools, enum members and instances of other subtypes count.
    #[inline]
    pub fn as_int(&self) -> Option<Int<'_>> {
        if let Some(n) = self.as_small() {
            return Some(Int::Fixed(n.into()));
        }
        match (self.as_bool(), self.view::<Boxed>()) {
            (Some(truth), _) => Some(Int::Fixed(truth.into())),
            (_, boxed) => boxed.map_or(self, |boxed| &boxed.value).as_plain_int(),
        }
    }

    /// An int that is not of a subtype.
    #[inline(always)]
    pub fn as_plain_int(&self) -> Option<Int<'_>> {
        if let Some(n) = self.as_fixed() {
            return Some(Int::Fixed(n));
        }
        if let Some((int, magnitude)) = self.view_whole::<Medium>() {
            let is_negative = int.header.detail.get() & Medium::NEGATIVE != 0;
            return Some(Int::Medium(Limbs { is_negative, magnitude }));
        }
        self.view::<Native<BigInt>>().map(|big| Int::Big(big))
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
        if let Some(n) = n.to_i128() {
            return self.int128(n);
        }
        let medium =
            self.computed_int(n.sign() == Sign::Minus, n.iter_u64_digits().len(), |room| {
                room.iter_mut().zip(n.iter_u64_digits()).for_each(|(limb, digit)| *limb = digit);
            });
        medium.unwrap_or_else(|| self.make_core_native(Core::Int, n).value())
    }

    /// The int with these few limbs, which may have zeros at the top.
    #[inline(always)]
    pub(crate) fn short_int<const N: usize>(&mut self, is_negative: bool, all: [u64; N]) -> Value {
        let int = Limbs { is_negative, magnitude: limbs::trimmed(&all) };
        if let Some(n) = int.to_fixed() {
            return self.int128(n);
        }
        let fill = |room: &mut [u64]| {
            room.copy_from_slice(&all);
            Medium::new(int)
        };
        self.heap.make_computed(N, fill).value()
    }

    /// The int whose magnitude `fill` writes over `len` zero limbs, unless those are too many.
    #[inline(always)]
    pub(crate) fn computed_int(
        &mut self,
        is_negative: bool,
        len: usize,
        fill: impl FnOnce(&mut [u64]),
    ) -> Option<Value> {
        if len > limbs::MOST {
            return None;
        }
        let mut fixed = None;
        let cell = self.heap.make_computed(
            len,
            #[inline(always)]
            |room| {
                fill(room);
                let int = Limbs { is_negative, magnitude: limbs::trimmed(room) };
                fixed = int.to_fixed();
                Medium::new(int)
            },
        );
        Some(if let Some(n) = fixed { self.int128(n) } else { cell.value() })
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
