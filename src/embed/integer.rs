//! Ints: Rust's own widths, and [`Integer`] for any size. No conversion wraps or truncates.

use std::fmt;
use std::str::FromStr;

use ksjit_runtime::{big, fail};
use num_bigint::{BigInt, Sign};

use super::{Error, FromValue, IntoValue, Result, Value, Vm, Word};

/// An int of any size, to carry one into or out of a script. It does no arithmetic: convert it
/// through text or bytes to the big-integer type of your choice.
///
/// ```
/// use ksjit::Integer;
///
/// let vm = ksjit::Vm::new()?;
/// let huge: Integer = vm.eval("10 ** 40")?;
/// assert_eq!(huge.to_string(), format!("1{}", "0".repeat(40)));
/// vm.set("n", "-340282366920938463463374607431768211456".parse::<Integer>()?)?;
/// assert!(vm.eval::<bool>("n == -(2 ** 128)")?);
/// # Ok::<(), ksjit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(BigInt);

impl Integer {
    /// From two's complement, least significant byte first.
    ///
    /// ```
    /// let n = ksjit::Integer::from_le_bytes(&[0x00, 0xFF]);
    /// assert_eq!(n, (-256).into());
    /// assert_eq!(n.to_le_bytes(), [0x00, 0xFF]);
    /// ```
    pub fn from_le_bytes(bytes: &[u8]) -> Integer {
        Integer(BigInt::from_signed_bytes_le(bytes))
    }

    /// As two's complement, least significant byte first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_signed_bytes_le()
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = big::unpaced(|pace| big::to_digits(pace, &self.0, 10));
        f.pad_integral(!text.starts_with('-'), "", text.trim_start_matches('-'))
    }
}

/// Reads decimal digits, after an optional sign.
impl FromStr for Integer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Integer> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let magnitude = Some(digits)
            .filter(|digits| !digits.starts_with('_'))
            .map(|digits| digits.replace('_', ""))
            .and_then(|digits| big::unpaced(|pace| big::parse_digits(pace, digits.as_bytes(), 10)))
            .ok_or_else(|| Error::new("ValError", format!("Invalid int: {text:?}")))?;
        let sign = if text.starts_with('-') { Sign::Minus } else { Sign::Plus };
        Ok(Integer(BigInt::from_biguint(sign, magnitude)))
    }
}

impl IntoValue for Integer {
    fn into_value(self, vm: &Vm) -> Result<Value> {
        let bytes = usize::try_from(self.0.bits() / 8).unwrap_or(usize::MAX);
        vm.make(|runtime| runtime.reserve(bytes).map(|()| runtime.big(self.0)))
    }
}

impl FromValue for Integer {
    fn from_value(value: Value, vm: &Vm) -> Result<Integer> {
        vm.read(&value, |runtime, word| {
            let int = runtime.expect_integral("value", word)?;
            Ok(Integer(int.as_int().map(|it| it.to_big().into_owned()).unwrap_or_default()))
        })
    }
}

/// `name` is that of `T`.
fn narrow<T: TryFrom<i64> + TryFrom<BigInt>>(value: Value, vm: &Vm, name: &str) -> Result<T> {
    let narrowed = match value.as_immediate().and_then(Word::as_small) {
        Some(small) => T::try_from(small).ok(),
        None => T::try_from(Integer::from_value(value.clone(), vm)?.0).ok(),
    };
    match narrowed {
        Some(n) => Ok(n),
        None => vm.read(&value, |runtime, word| {
            fail!(runtime, OverflowError, "{} does not fit {name}", runtime.describe(word)?)
        }),
    }
}

fn widen<T: Copy + TryInto<i64> + Into<BigInt>>(n: T, vm: &Vm) -> Result<Value> {
    match n.try_into().ok().and_then(Word::try_small) {
        Some(word) => Ok(Value::immediate(word)),
        None => Integer(n.into()).into_value(vm),
    }
}

macro_rules! integers {
    ($($ty:ident)+) => {$(
        impl From<$ty> for Integer {
            fn from(n: $ty) -> Integer {
                Integer(n.into())
            }
        }

        impl IntoValue for $ty {
            fn into_value(self, vm: &Vm) -> Result<Value> {
                widen(self, vm)
            }
        }

        impl FromValue for $ty {
            fn from_value(value: Value, vm: &Vm) -> Result<$ty> {
                narrow(value, vm, stringify!($ty))
            }
        }
    )+};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
