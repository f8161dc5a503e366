//! What is proved about a value, and what is merely expected of an int.
//!
//! Three things look like a set of types, and each has a Rust type of its own so that none can pass
//! for another:
//!
//! | Type | Comes from | May be used to |
//! |---|---|---|
//! | [`Known`] | a constant, an operation's meaning, or a guard on this path | drop a check, fold a test, read a field |
//! | `Likely`, in `build` | the interpreter's feedback | choose which guard to emit |
//! | [`Expected`] | the feedback of the operation that made an unboxed int | choose between two correct ways to box it |

use ksjit_runtime::Value;
use ksjit_runtime::shape::ShapeId;

use crate::interp::feedback::Types;

/// The types that a value is sure to be among. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Known(Types);

impl Known {
    pub const ANY: Known = Known(Types::ANY);

    /// For the result of an operation that can give nothing else.
    pub const fn always(types: Types) -> Known {
        assert!(types.0 != 0);
        Known(types)
    }

    pub fn of(constant: Value) -> Known {
        Known(Types::of(constant))
    }

    pub fn types(self) -> Types {
        self.0
    }

    pub fn is(self, types: Types) -> bool {
        self.0.within(types)
    }

    pub fn may_be(self, types: Types) -> bool {
        self.0.meets(types)
    }

    /// The shape that the value must have.
    pub fn shape(self) -> Option<ShapeId> {
        self.0.shape()
    }

    /// What is known where two paths meet.
    pub fn or(self, other: Known) -> Known {
        Known(self.0 | other.0)
    }

    /// What is known from two proofs. If they conflict, the code cannot be reached and either will do.
    pub fn and(self, other: Known) -> Known {
        if self.0.meets(other.0) { Known(self.0.and(other.0)) } else { other }
    }
}

/// The size that an unboxed int will probably have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expected {
    Small,
    AnySize,
    /// It has been seen to need a cell.
    Wide,
}

impl Expected {
    pub fn or(self, other: Expected) -> Expected {
        self.max(other)
    }
}
