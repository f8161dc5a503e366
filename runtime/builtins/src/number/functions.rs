//! The global functions on numbers.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Builtin, Int, Intrinsic, Res, Sym, Value, Vm, big, fail};
use num_traits::Signed;

use super::int::expect_int;
use super::operators::absolute;
use super::rounding::{Rounding, round_to_int, round_to_places};
use super::tower::by_zero;
use super::{int_text, modular};
use crate::argument::given;

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("abs(obj)", "The absolute value.", abs).intrinsic(Intrinsic::Abs),
    Builtin::new("pow(a, b, mod=none)", "a ** b; for ints, optionally modulo mod.", pow),
    Builtin::new("divmod(a, b)", "The tuple (a // b, a % b).", divmod).intrinsic(Intrinsic::DivMod),
    Builtin::new(
        "round(x, digits=none)",
        "The nearest int, or x to that many decimal places. Halves go up.",
        round,
    )
    .intrinsic(Intrinsic::Round),
    Builtin::new("bin(obj)", "An int in base 2, after 0b.", |vm, args| prefixed(vm, args, "0b", 2)),
    Builtin::new("oct(obj)", "An int in base 8, after 0o.", |vm, args| prefixed(vm, args, "0o", 8)),
    Builtin::new("hex(obj)", "An int in base 16, after 0x.", |vm, args| {
        prefixed(vm, args, "0x", 16)
    }),
];

pub fn abs(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(n) = args[0].as_small() {
        return Ok(vm.int(n.abs()));
    }
    if let Some(x) = args[0].as_float() {
        return Ok(x.abs().into());
    }
    match vm.special(args[0], Sym::ABS) {
        Some(method) => vm.call(method, args),
        None if vm.is_numeric(args[0]) => absolute(vm, args),
        None => fail!(vm, TypeError, "'{}' object has no absolute value", vm.type_of(args[0])),
    }
}

pub fn pow(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(mut modulus) = given(args, 2) else {
        return vm.binary(BinOp::Pow, args[0], args[1]);
    };
    let (mut base, mut exponent) = (args[0], args[1]);
    let (base, exponent) = (expect_int(vm, "a", &mut base)?, expect_int(vm, "b", &mut exponent)?);
    match (base, exponent, expect_int(vm, "mod", &mut modulus)?) {
        (_, _, Int::Fixed(0)) => by_zero(vm, BinOp::Mod),
        (_, Int::Fixed(count), Int::Fixed(modulus))
            if let Some(result) = modular::power_mod_word(base, count, modulus) =>
        {
            Ok(vm.int128(result.into()))
        }
        (_, _, modulus) => {
            let (base, modulus) = (base.to_big(), modulus.to_big());
            let result = if !exponent.is_negative() {
                modular::power_mod(vm, &base, &exponent.to_big(), &modulus)?
            } else if let Some(inverse) = modular::inverse(vm, &base, &modulus)? {
                match exponent {
                    Int::Fixed(-1) => inverse,
                    _ => modular::power_mod(vm, &inverse, &exponent.to_big().abs(), &modulus)?,
                }
            } else {
                let (base, modulus) = (vm.describe(args[0])?, vm.describe(args[2])?);
                return fail!(vm, MathError, "{base} has no inverse modulo {modulus}");
            };
            Ok(vm.big(result))
        }
    }
}

fn divmod(vm: &mut Vm, args: &[Value]) -> Res {
    let is_plain = |value: Value| value.unboxed() == value;
    let pair = match (args[0].as_int(), args[1].as_int()) {
        (Some(Int::Big(a)), Some(b))
            if b != Int::Fixed(0) && args.iter().copied().all(is_plain) =>
        {
            vm.reserve(a.bits() as usize / 4)?;
            let (quotient, remainder) = big::div_mod_floor(vm, a, &b.to_big())?;
            [vm.big(quotient), vm.big(remainder)]
        }
        _ => [
            vm.binary(BinOp::FloorDiv, args[0], args[1])?,
            vm.binary(BinOp::Mod, args[0], args[1])?,
        ],
    };
    Ok(vm.new_tuple(&pair))
}

fn round(vm: &mut Vm, args: &[Value]) -> Res {
    let Some(digits) = given(args, 1) else {
        return round_to_int(vm, "x", args[0], Rounding::Nearest);
    };
    let places = vm.expect_i64("digits", digits)?;
    round_to_places(vm, args[0], places)
}

fn prefixed(vm: &mut Vm, args: &[Value], prefix: &str, radix: u32) -> Res {
    let mut value = args[0];
    let n = expect_int(vm, "obj", &mut value)?;
    let after_sign = usize::from(n.is_negative());
    let mut text = int_text(vm, n, radix)?;
    text.insert_str(after_sign, prefix);
    vm.try_str(&text)
}
