//! The type `rational`: a fraction in lowest terms, with a positive denominator.

use ksjit_runtime::object::Fraction;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Builtin, Core, Payload, Res, Type, TypeDef, Value, Vm, fail};
use num_rational::BigRational;
use num_traits::Signed;

use super::fraction::{add, floor_quotient, multiply, new};
use super::text::big_text;
use super::tower::{Num, by_zero, cannot_convert, coerce};
use super::{float, float_repr, parse, whole};
use crate::argument::given;

pub static RATIONAL: TypeDef = TypeDef::new(
    "rational",
    "An exact fraction.",
    &[
        Builtin::new("rational.__new(self, num=0, den=1)", "num / den, or parses text.", construct),
        Builtin::new("rational.__repr(self)", "Such as 1/3; a whole one has no slash.", repr),
        Builtin::new("rational.__float(self)", "The nearest float.", |vm, args| {
            Ok(Num::Rational(receiver(vm, args)?).real(vm)?.into())
        }),
        Builtin::new("rational.num", "The numerator, which has the sign.", |vm, args| {
            receiver(vm, args).map(|ratio| ratio.numer(vm))
        }),
        Builtin::new("rational.den", "The denominator.", |vm, args| {
            receiver(vm, args).map(|ratio| ratio.denom(vm))
        }),
    ],
)
.extends(Core::Number);

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Fraction> {
    args[0].as_fraction().ok_or_else(|| vm.wrong_type("self", "a rational", args[0]))
}

fn construct(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    vm.expect_subtype(ty, vm.core(Core::Rational))?;
    quotient(vm, ty, given(args, 1).unwrap_or(Value::ZERO), given(args, 2))
}

/// `ty(num, den)`, where `ty` is `rational` or a subtype.
pub fn quotient(vm: &mut Vm, ty: Type, num: Value, den: Option<Value>) -> Res {
    let small = num.as_ratio().zip(den.unwrap_or(Value::small(1)).as_ratio());
    if let Some(ratio) = small.and_then(|(num, den)| num.binary(BinOp::Div, den)) {
        return Ok(vm.new_native(ty, ratio).value());
    }
    let mut ratio = convert(vm, num)?;
    if let Some(den) = den {
        let den = convert(vm, den)?;
        if den.numer().bits() == 0 {
            return by_zero(vm, BinOp::Div);
        }
        ratio = multiply(vm, &ratio, &den.recip())?;
    }
    Ok(vm.new_fraction(ty, ratio))
}

fn convert(vm: &mut Vm, object: Value) -> Res<BigRational> {
    if let Some(text) = parse::text_of(&object) {
        let parsed = parse::rational(vm, text)?;
        return parsed.map_or_else(|| parse::invalid(vm, object, "rational", 10), Ok);
    }
    match coerce(vm, object)?.as_ref().and_then(Num::of) {
        Some(Num::Float(x)) if !x.is_finite() => {
            fail!(vm, ValError, "Cannot convert '{}' to rational", float_repr(x))
        }
        number => match number.and_then(|number| number.exactly(BigRational::clone)) {
            Some(ratio) => Ok(ratio),
            None => cannot_convert(vm, object, "rational"),
        },
    }
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let fraction = receiver(vm, args)?;
    let ratio = fraction.to_big();
    let mut text = big_text(vm, ratio.numer(), 10)?;
    if !ratio.is_integer() {
        text = text + "/" + &big_text(vm, ratio.denom(), 10)?;
    }
    vm.try_str(&text)
}

/// An operator on ints and rationals.
pub(super) fn binary(vm: &mut Vm, op: BinOp, left: Num, right: Num) -> Res {
    if let Some(result) = left.ratio().zip(right.ratio()).and_then(|(a, b)| a.binary(op, b)) {
        return Ok(if op == BinOp::FloorDiv {
            vm.int(result.numer())
        } else {
            vm.new_ratio(result)
        });
    }
    match right {
        Num::Rational(exponent) if op == BinOp::Pow && !exponent.is_whole() => {
            float::binary(vm, op, left, right)
        }
        _ if right.is_zero() && matches!(op, BinOp::Div | BinOp::FloorDiv | BinOp::Mod) => {
            by_zero(vm, op)
        }
        _ => (left.exactly(|a| right.exactly(|b| exact_binary(vm, op, a, b))).flatten())
            .unwrap_or(Ok(Value::UNDEFINED)),
    }
}

fn exact_binary(vm: &mut Vm, op: BinOp, a: &BigRational, b: &BigRational) -> Res {
    whole::reserve_bits(vm, (a.external_bytes() + b.external_bytes()) as f64 * 8.0)?;
    let result = match op {
        BinOp::Add => add(vm, a, b)?,
        BinOp::Sub => add(vm, a, &-b)?,
        BinOp::Mul => multiply(vm, a, b)?,
        BinOp::Div => multiply(vm, a, &b.recip())?,
        BinOp::FloorDiv => return floor_quotient(vm, a, b).map(|it| vm.big(it)),
        BinOp::Mod => {
            let count = -floor_quotient(vm, a, b)?;
            let multiple = multiply(vm, b, &count.into())?;
            add(vm, a, &multiple)?
        }
        BinOp::Pow if a.numer().bits() == 0 && b.is_negative() => return by_zero(vm, op),
        BinOp::Pow => {
            let count = vm.big(b.numer().clone());
            let count = count.as_int().expect("an int");
            let (numer, denom) =
                (whole::power(vm, a.numer(), count)?, whole::power(vm, a.denom(), count)?);
            let result = BigRational::new_raw(numer, denom);
            if count.is_negative() { result.recip() } else { result }
        }
        _ => return Ok(Value::UNDEFINED),
    };
    Ok(new(vm, result))
}
