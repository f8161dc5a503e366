//! Arithmetic operators, and their rules on machine numbers. The functions here return `None` where
//! the result needs a big int or an error, which `number`'s own methods then give.

use super::Asked;
use crate::operator::{BinOp, UnOp};
use crate::{Core, Res, Sym, Trusted, Value, Vm, complex_math, fail};

#[inline(always)]
pub fn floor_div(a: i64, b: i64) -> Option<i64> {
    let quotient = a.checked_div(b)?;
    Some(quotient - i64::from(a % b != 0 && (a ^ b) < 0))
}

/// The remainder with the sign of `b`.
#[inline(always)]
pub fn floor_mod(a: i64, b: i64) -> Option<i64> {
    let remainder = a.checked_rem(b)?;
    Some(if remainder != 0 && (remainder ^ b) < 0 { remainder + b } else { remainder })
}

/// An operator on ints, where the result is an int.
#[inline(always)]
pub fn on_ints(op: BinOp, a: i128, b: i128) -> Option<i128> {
    use num_integer::Integer;
    let narrow = || i64::try_from(a).ok().zip(i64::try_from(b).ok());
    match op {
        BinOp::Add => a.checked_add(b),
        BinOp::Sub => a.checked_sub(b),
        BinOp::Mul => a.checked_mul(b),
        BinOp::FloorDiv | BinOp::Mod if b == 0 || a == i128::MIN => None,
        BinOp::FloorDiv => {
            let quick = narrow().and_then(|(a, b)| floor_div(a, b));
            Some(quick.map_or_else(|| Integer::div_floor(&a, &b), i128::from))
        }
        BinOp::Mod => {
            let quick = narrow().and_then(|(a, b)| floor_mod(a, b));
            Some(quick.map_or_else(|| a.mod_floor(&b), i128::from))
        }
        BinOp::Pow => a.checked_pow(b.try_into().ok()?),
        BinOp::Shl => (0..127).contains(&b).then(|| a << b).filter(|shifted| shifted >> b == a),
        BinOp::Shr => (b >= 0).then(|| a >> b.min(127)),
        BinOp::Or => Some(a | b),
        BinOp::Xor => Some(a ^ b),
        BinOp::And => Some(a & b),
        BinOp::Div | BinOp::MatMul => None,
    }
}

/// `a % b`, without the long division of `fmod` when the quotient is modest. The rounded quotient is
/// right or one too large, and either way the fused product leaves an exact remainder.
fn truncated_remainder(a: f64, b: f64) -> f64 {
    let (size, modulus) = (a.abs(), b.abs());
    let quotient = size / modulus;
    if !(quotient < 1e15 && modulus.is_finite()) {
        return a % b;
    }
    let remainder = (quotient as i64 as f64).mul_add(-modulus, size);
    (if remainder < 0.0 { remainder + modulus } else { remainder }).copysign(a)
}

/// The remainder with the sign of `b`, which is not zero.
pub extern "C" fn float_mod(a: f64, b: f64) -> f64 {
    let remainder = truncated_remainder(a, b);
    if remainder == 0.0 {
        0f64.copysign(b)
    } else if remainder.is_nan() {
        f64::NAN
    } else if (remainder < 0.0) != (b < 0.0) {
        remainder + b
    } else {
        remainder
    }
}

/// The float nearest to the floor of the exact quotient, which `(a / b).floor()` is not always: the
/// division may round up to a whole number. The fused product leaves the exact remainder, which tells.
pub extern "C" fn float_floor_div(a: f64, b: f64) -> f64 {
    /// Below this every whole number is a float.
    const DENSE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let quotient = a / b;
    if quotient.is_nan() || a.is_infinite() {
        return f64::NAN;
    }
    let floor = quotient.floor();
    // Floats this large are too far apart for a fraction to decide between two of them.
    if floor != quotient || floor.abs() > 4.0 * DENSE * DENSE {
        return floor;
    }
    let remainder = if floor == 0.0 { a } else { floor.mul_add(-b, a) };
    if floor.abs() > DENSE {
        return floor + float_floor_div(remainder, b);
    }
    if remainder != 0.0 && (remainder < 0.0) != (b < 0.0) { floor - 1.0 } else { floor }
}

/// Squares and square roots are defined by the operations that native code uses for them.
pub extern "C" fn float_pow(a: f64, b: f64) -> f64 {
    match b {
        2.0 => a * a,
        0.5 if a > 0.0 => a.sqrt(),
        _ => a.powf(b),
    }
}

#[inline(always)]
pub fn on_floats(op: BinOp, a: f64, b: f64) -> Option<f64> {
    match op {
        BinOp::Add => Some(a + b),
        BinOp::Sub => Some(a - b),
        BinOp::Mul => Some(a * b),
        BinOp::Div => (b != 0.0).then(|| a / b),
        BinOp::FloorDiv => (b != 0.0).then(|| float_floor_div(a, b)),
        BinOp::Mod => (b != 0.0).then(|| float_mod(a, b)),
        BinOp::Pow => {
            let is_complex = a < 0.0 && a.is_finite() && b.is_finite() && b.fract() != 0.0;
            (!is_complex && (a != 0.0 || b >= 0.0 || b.is_nan())).then(|| float_pow(a, b))
        }
        _ => None,
    }
}

impl Vm {
    #[inline]
    pub fn binary(&mut self, op: BinOp, left: Value, right: Value) -> Res {
        if let (Some(a), Some(b), true) = (left.as_fixed(), right.as_fixed(), op != BinOp::Div) {
            if let Some(result) = on_ints(op, a, b) {
                return Ok(self.int128(result));
            }
        } else if let (Some(a), Some(b)) = (left.as_real(), right.as_real()) {
            if let Some(result) = on_floats(op, a, b) {
                return Ok(Value::float(result));
            }
        } else if let (Some(a), Some(b), BinOp::Add | BinOp::Sub | BinOp::Mul) =
            (left.as_complex(), right.as_complex(), op)
            && left.is_exactly(Core::Complex)
            && right.is_exactly(Core::Complex)
        {
            return Ok(self.new_complex(match op {
                BinOp::Add => a + b,
                BinOp::Sub => a - b,
                _ => complex_math::multiply(a, b),
            }));
        } else if op == BinOp::Add
            && left.is_exactly(Core::Str)
            && right.is_exactly(Core::Str)
            && let (Some(a), Some(b)) = (left.as_string(), right.as_string())
        {
            return self.concat(a, b);
        }
        match self.exact_binary(op, left, right) {
            Some(result) => Ok(result),
            None => self.binary_by_type(op, left, right, None),
        }
    }

    /// An operator on plain ints and rationals that needs no `BigInt`. It neither throws nor collects.
    pub fn exact_binary(&mut self, op: BinOp, left: Value, right: Value) -> Option<Value> {
        if left.is_exactly(Core::Int) && right.is_exactly(Core::Int) {
            return self.plain_int_binary(op, left, right);
        }
        let result = left.as_ratio()?.binary(op, right.as_ratio()?)?;
        Some(if op == BinOp::FloorDiv { self.int(result.numer()) } else { self.new_ratio(result) })
    }

    /// A sum, difference, product, bit operation or short shift of two ints of a few words each. It
    /// neither throws nor collects.
    pub fn exact_int_op(&mut self, op: BinOp, left: Value, right: Value) -> Value {
        let [a, b] = [left, right].map(|it| it.as_int().expect("an int").to_big().into_owned());
        self.big(match op {
            BinOp::Add => a + b,
            BinOp::Sub => a - b,
            BinOp::Mul => a * b,
            BinOp::And => a & b,
            BinOp::Or => a | b,
            BinOp::Xor => a ^ b,
            BinOp::Shl => a << right.small_unchecked(),
            _ => unreachable!("{op:?} can fail"),
        })
    }

    #[inline(never)]
    pub fn binary_by_type(
        &mut self,
        op: BinOp,
        left: Value,
        right: Value,
        mut asked: Option<Asked>,
    ) -> Res {
        match self.dispatch(op.into(), left, right, &mut asked)? {
            Some(result) => Ok(result),
            None => self.as_numbers(op.into(), op.symbol(), left, right),
        }
    }

    pub fn unary(&mut self, op: UnOp, operand: Value) -> Res {
        match (op, operand.as_small(), operand.as_float()) {
            (UnOp::Neg, Some(n), _) => return Ok(self.int(-n)),
            (UnOp::Sqig, Some(n), _) => return Ok(Value::small(!n)),
            (UnOp::Neg, _, Some(x)) => return Ok(Value::computed(Trusted::CORE, -x)),
            _ => {}
        }
        self.unary_by_type(op, operand, None)
    }

    pub fn unary_by_type(&mut self, op: UnOp, operand: Value, asked: Option<Asked>) -> Res {
        let answer = match asked {
            Some(asked) => asked.answer,
            None => match self.unary_method(op, operand) {
                Some(method) => self.call(method, &[operand])?,
                None => Value::UNDEFINED,
            },
        };
        if answer != Value::UNDEFINED {
            return Ok(answer);
        }
        let (symbol, ty) = (op.symbol(), self.type_of(operand));
        fail!(self, TypeError, "Unary operator '{symbol}' undefined for '{ty}'")
    }

    fn unary_method(&mut self, op: UnOp, operand: Value) -> Option<Value> {
        let own = self.special(operand, op.into());
        if own.is_some() || !self.is_numeric(operand) {
            return own;
        }
        let is_integral = self.special(operand, Sym::INTEGRAL).is_some();
        let like = self.core(if is_integral { Core::Int } else { Core::Number });
        self.lookup(like, op.into()).present()
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use crate::big;

    #[test]
    fn floor_division_agrees_with_rationals() {
        let exact = |x| BigRational::from_float(x).unwrap();
        let sizes = (-20..140).map(|n| 1.9_f64.powi(n)).chain([5e-324, 1e16, f64::MAX]);
        for a in sizes.flat_map(|x| [x, -x, x.next_down()]) {
            for b in [0.1, -0.1, 1.0, 1.5, 3.0, -7.0, 1e-310, 1e300] {
                let expected = big::to_float(&(exact(a) / exact(b)).floor().to_integer());
                assert_eq!(super::float_floor_div(a, b), expected, "{a} // {b}");
            }
        }
    }

    #[test]
    fn the_quick_remainder_is_exact() {
        let sizes = [0.0, 5e-324, 1e-300, 0.1, 0.3, 1.0 / 3.0, 1.0, 2.5, 360.0, 1e14 + 0.25, 1e300];
        let values =
            || sizes.into_iter().flat_map(|x: f64| [x, -x, x.next_up(), x.next_down(), x * 7.0]);
        for (a, b) in values().flat_map(|a| values().map(move |b| (a, b))).filter(|it| it.1 != 0.0)
        {
            assert_eq!(super::truncated_remainder(a, b).to_bits(), (a % b).to_bits(), "{a} % {b}");
        }
    }
}
