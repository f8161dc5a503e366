//! The two forms of a `rational`, which is always in lowest terms with a positive denominator.
//!
//! One whose parts both fit a word is a [`Ratio`], which needs no destructor and no `num-bigint`.
//! Only a longer one is a `BigRational`, so equal rationals have the same form.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::{Obj, Payload};
use crate::ratio::Ratio;
use crate::{Core, Type, Value, Vm, big};

impl Payload for Ratio {}

impl Payload for BigRational {
    fn external_bytes(&self) -> usize {
        self.numer().external_bytes() + self.denom().external_bytes()
    }
}

/// A view of a rational of any size.
#[derive(Clone, Copy)]
pub enum Fraction {
    Small(Ratio),
    Big(Obj<BigRational>),
}

impl Fraction {
    pub fn to_big(&self) -> Cow<'_, BigRational> {
        match self {
            Fraction::Small(it) => {
                Cow::Owned(BigRational::new_raw(it.numer().into(), it.denom().into()))
            }
            Fraction::Big(it) => Cow::Borrowed(it),
        }
    }

    /// How it compares with zero.
    pub fn sign(self) -> Ordering {
        match self {
            Fraction::Small(it) => it.numer().cmp(&0),
            Fraction::Big(it) if it.is_negative() => Ordering::Less,
            Fraction::Big(_) => Ordering::Greater,
        }
    }

    pub fn is_whole(self) -> bool {
        match self {
            Fraction::Small(it) => it.denom() == 1,
            Fraction::Big(it) => it.is_integer(),
        }
    }

    /// The nearest float, which may be infinite.
    pub fn to_float(self) -> f64 {
        match self {
            Fraction::Small(it) => big::divide_fixed(it.numer().into(), it.denom().into()),
            Fraction::Big(it) => big::divide_to_float(it.numer(), it.denom()),
        }
    }

    #[inline]
    pub fn numer(self, vm: &mut Vm) -> Value {
        match self {
            Fraction::Small(it) => vm.int(it.numer()),
            Fraction::Big(it) => vm.big(it.numer().clone()),
        }
    }

    #[inline]
    pub fn denom(self, vm: &mut Vm) -> Value {
        match self {
            Fraction::Small(it) => vm.int(it.denom()),
            Fraction::Big(it) => vm.big(it.denom().clone()),
        }
    }
}

impl Value {
    /// Instances of subtypes count.
    #[inline]
    pub fn as_fraction(self) -> Option<Fraction> {
        match self.as_native::<Ratio>() {
            Some(ratio) => Some(Fraction::Small(**ratio)),
            None => self.as_native().map(Fraction::Big),
        }
    }

    /// Whether it is an `int` or a `rational`, and not of a subtype.
    #[inline]
    pub fn is_plain_exact(self) -> bool {
        self.is_exactly(Core::Int) || self.is_exactly(Core::Rational)
    }

    /// A plain int or rational whose parts fit words.
    #[inline(always)]
    pub fn as_ratio(self) -> Option<Ratio> {
        if self.is_exactly(Core::Rational) {
            return self.as_native::<Ratio>().map(|ratio| **ratio);
        }
        Ratio::whole(self.as_fixed()?.try_into().ok()?)
    }

    /// Whether two ints or rationals are equal, which in lowest terms takes no arithmetic.
    pub(crate) fn equals_exactly(self, other: Value) -> Option<bool> {
        if let (Some(a), Some(b)) = (self.as_ratio(), other.as_ratio()) {
            return Some(a.order(b).is_eq());
        }
        Some(self.to_big_ratio()?.into_raw() == other.to_big_ratio()?.into_raw())
    }

    fn to_big_ratio(self) -> Option<BigRational> {
        match self.as_fraction() {
            Some(fraction) => Some(fraction.to_big().into_owned()),
            None => Some(BigRational::from_integer(self.as_int()?.to_big().into_owned())),
        }
    }

    /// The order of two ints or rationals, unless they are so long that finding it needs safepoints.
    pub(crate) fn order_exactly(self, other: Value) -> Option<Ordering> {
        const QUICK_BYTES: usize = 1 << 16;
        if let (Some(a), Some(b)) = (self.as_ratio(), other.as_ratio()) {
            return Some(a.order(b));
        }
        let (a, b) = (self.to_big_ratio()?, other.to_big_ratio()?);
        let is_quick = a.external_bytes() + b.external_bytes() <= QUICK_BYTES;
        is_quick.then(|| big::unpaced(|pace| big::order_ratios(pace, &a, &b)))
    }
}

impl Vm {
    #[inline(always)]
    pub fn new_ratio(&mut self, ratio: Ratio) -> Value {
        self.new_exactly(Core::Rational, ratio).value()
    }

    /// An instance of `ty`, which is `rational` or a subtype, for a fraction in lowest terms.
    pub fn new_fraction(&mut self, ty: Type, fraction: BigRational) -> Value {
        let parts = fraction.numer().to_i64().zip(fraction.denom().to_i64());
        match parts.and_then(|(numer, denom)| Ratio::in_lowest_terms(numer, denom)) {
            Some(ratio) => self.new_native(ty, ratio).value(),
            None => self.new_native(ty, fraction).value(),
        }
    }
}
