//! The numeric tower: `int` (with `enum` and `bool` under it), `rational`, `float`, `complex`.
//!
//! The operators are all methods of `number`. Each views its operands as [`Num`]s, and hands them
//! to the file for the higher of their two rungs. Short numbers rarely get this far: both tiers
//! first try the rules in [`ksjit_runtime::ops::arith`], which the methods here share.
//!
//! Each file uses only those before it: `tower`, `text`, `whole`, `fraction`, `compare`, `modular`,
//! `rounding`, `parse`, `int`, `float`, `complex`, `rational`, `enumeration`, `operators`,
//! `functions`, `unpolled`.

mod compare;
mod complex;
mod enumeration;
mod float;
mod fraction;
mod functions;
mod int;
pub mod modular;
mod operators;
mod parse;
mod rational;
mod rounding;
mod text;
mod tower;
mod unpolled;
mod whole;

pub use complex::COMPLEX;
pub use enumeration::{BOOL, ENUM, enum_members, new_enum};
pub use float::FLOAT;
pub use functions::{FUNCTIONS, abs, pow};
pub use int::{INT, expect_int};
pub use operators::NUMBER;
pub use parse::{invalid_message, trimmed};
pub use rational::RATIONAL;
pub use rounding::{Rounding, round_to_int};
pub use text::{float_repr, float_str, int_text, write_bit_digits, write_float};
pub use tower::{Num, by_zero_message, expect_number, to_complex};
pub use unpolled::{arithmetic, on_ints, parse_float, parse_int, rational_of};
pub use whole::{is_quick_power, reserve_bits};
