//! The type `complex`: a pair of floats.

use ksjit_runtime::complex_math::{divide, multiply, power};
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Builtin, Core, Intrinsic, Res, Sym, TypeDef, Value, Vm, fail};
use num_complex::Complex64;
use num_traits::Zero;

use super::parse;
use super::text::complex_text;
use super::tower::{Num, by_zero, cannot_convert, coerce, expect_number};
use crate::argument::given;

pub static COMPLEX: TypeDef = TypeDef::new(
    "complex",
    "A number with a real and an imaginary part.",
    &[
        Builtin::new("complex.__new(self, re=0, im=0)", "re + im * 1i, or parses text.", new),
        Builtin::new("complex.__repr(self)", "Its parts, as repr gives floats.", |vm, args| {
            receiver(vm, args).map(|z| vm.new_str(&complex_text(z, true)))
        }),
        Builtin::new("complex.__str(self)", "Its parts, as str gives floats.", |vm, args| {
            receiver(vm, args).map(|z| vm.new_str(&complex_text(z, false)))
        }),
        Builtin::new("complex.__complex(self)", "The plain complex.", |vm, args| {
            receiver(vm, args).map(|z| vm.new_complex(z))
        }),
        Builtin::new("complex.re", "The real part.", real).intrinsic(Intrinsic::ComplexRe),
        Builtin::new("complex.real", "The real part.", real).intrinsic(Intrinsic::ComplexRe),
        Builtin::new("complex.im", "The imaginary part.", imag).intrinsic(Intrinsic::ComplexIm),
        Builtin::new("complex.imag", "The imaginary part.", imag).intrinsic(Intrinsic::ComplexIm),
    ],
)
.extends(Core::Number);

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Complex64> {
    args[0].as_complex().ok_or_else(|| vm.wrong_type("self", "a complex", args[0]))
}

fn real(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(receiver(vm, args)?.re.into())
}

fn imag(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(receiver(vm, args)?.im.into())
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    let mut re = given(args, 1).unwrap_or(Value::ZERO);
    let z = match given(args, 2) {
        None => convert(vm, re)?,
        // Real parts are taken as they are: arithmetic would lose the sign of a zero.
        Some(mut im) => {
            match (expect_number(vm, "re", &mut re)?, expect_number(vm, "im", &mut im)?) {
                (re, Num::Complex(im)) => re.complex(vm)? + Complex64::new(-im.im, im.re),
                (Num::Complex(re), im) => Complex64::new(re.re, re.im + im.real(vm)?),
                (re, im) => Complex64::new(re.real(vm)?, im.real(vm)?),
            }
        }
    };
    let value = vm.new_complex(z);
    vm.as_subtype(ty, value)
}

fn convert(vm: &mut Vm, object: Value) -> Res<Complex64> {
    if let Some(text) = parse::text_of(&object) {
        return parse::complex(text).map_or_else(|| parse::invalid(vm, object, "complex", 10), Ok);
    }
    if let Some(method) = vm.special(object, Sym::COMPLEX) {
        let result = vm.call(method, &[object])?;
        let z = Num::of(&result).ok_or_else(|| vm.wrong_result(Sym::COMPLEX, "a complex", result));
        return z?.complex(vm);
    }
    match coerce(vm, object)?.as_ref().and_then(Num::of) {
        Some(number) => number.complex(vm),
        None => cannot_convert(vm, object, "complex"),
    }
}

#[inline(always)]
pub(super) fn binary(vm: &mut Vm, op: BinOp, a: Complex64, b: Complex64) -> Res {
    let result = match op {
        BinOp::Add => a + b,
        BinOp::Sub => a - b,
        BinOp::Mul => multiply(a, b),
        BinOp::Div if b.is_zero() => return by_zero(vm, op),
        BinOp::Div => divide(a, b),
        BinOp::Pow if a.is_zero() && b.re <= 0.0 && !b.is_zero() => return by_zero(vm, op),
        BinOp::Pow => power(a, b),
        BinOp::FloorDiv => return fail!(vm, MathError, "Cannot 'floordiv' complex numbers"),
        BinOp::Mod => return fail!(vm, MathError, "Cannot 'mod' complex numbers"),
        _ => return Ok(Value::UNDEFINED),
    };
    Ok(vm.new_complex(result))
}
