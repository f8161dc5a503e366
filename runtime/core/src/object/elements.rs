//! What kinds of item a list has held.

use super::Items;
use crate::{Kind, Value};

/// What a list may hold, as a set of bits that only grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Elements {
    Nothing = 0,
    Ints = 1,
    Floats = 2,
    Anything = 3,
}

impl Elements {
    #[inline(always)]
    pub fn of(value: Value) -> Elements {
        match value {
            _ if value.is_small() => Elements::Ints,
            _ if value.is_float() => Elements::Floats,
            _ => Elements::Anything,
        }
    }

    #[inline]
    pub fn of_all(values: Items) -> Elements {
        if values.get(0).is_some_and(Value::is_cell) {
            return Elements::Anything;
        }
        Elements::from_bits(values.iter().fold(0, |bits, value| bits | Elements::of(value) as u8))
    }

    #[inline(always)]
    pub fn from_bits(bits: u8) -> Elements {
        [Elements::Nothing, Elements::Ints, Elements::Floats, Elements::Anything][bits as usize & 3]
    }

    #[inline(always)]
    pub fn union(self, other: Elements) -> Elements {
        Elements::from_bits(self as u8 | other as u8)
    }

    /// The kind of cell that stores such items.
    #[inline(always)]
    pub fn storage(self) -> Kind {
        if self == Elements::Anything { Kind::Words } else { Kind::Raw }
    }
}
