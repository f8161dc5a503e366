//! The type `int`.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Builtin, Core, Int, Intrinsic, Res, Sym, TypeDef, Value, Vm, fail};

use super::rounding::{Rounding, round_to_int};
use super::tower::{cannot_convert, coerce};
use super::whole;
use super::{int_text, parse};
use crate::argument::given;

pub static INT: TypeDef = TypeDef::new(
    "int",
    "A whole number of any size.",
    &[
        Builtin::new("int.__new(self, obj=none, base=10)", "Parses text, or rounds down.", new),
        Builtin::new("int.__repr(self)", "Its decimal digits.", repr),
        Builtin::new("int.__int(self)", "The plain int.", plain),
        Builtin::new("int.__integral(self)", "The plain int.", plain),
        Builtin::new("int.__sqig(self)", "~self, with every bit inverted.", invert),
        Builtin::new("int.bit_length(self)", "How many bits its magnitude needs.", bit_length)
            .intrinsic(Intrinsic::BitLength),
        Builtin::new("int.bit_count(self)", "How many bits of its magnitude are 1.", bit_count)
            .intrinsic(Intrinsic::BitCount),
    ],
)
.extends(Core::Number);

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    if ty.is_subtype_of(vm.core(Core::Enum)) {
        return fail!(vm, TypeError, "'int.__new' cannot make a member of '{ty}'");
    }
    let object = given(args, 1).unwrap_or(Value::ZERO);
    let base = parse::expect_base(vm, object, given(args, 2))?;
    let value = match parse::text_of(&object) {
        Some(text) => match parse::int(vm, text, base)? {
            Some(value) => value,
            None => parse::invalid(vm, object, "int", base)?,
        },
        None => convert(vm, object)?,
    };
    vm.as_subtype(ty, value)
}

fn convert(vm: &mut Vm, object: Value) -> Res {
    if object.is_cell()
        && let Some(method) = vm.special(object, Sym::INT)
    {
        let result = vm.call(method, &[object])?;
        return vm.try_integral(result)?.ok_or_else(|| vm.wrong_result(Sym::INT, "an int", result));
    }
    match coerce(vm, object)? {
        Some(real) if real.as_complex().is_none() => round_to_int(vm, "obj", real, Rounding::Down),
        _ => cannot_convert(vm, object, "int"),
    }
}

/// An argument as an int. An object with `__integral` is replaced by its int.
#[inline]
pub fn expect_int<'a>(vm: &mut Vm, parameter: &str, value: &'a mut Value) -> Res<Int<'a>> {
    *value = vm.expect_integral(parameter, *value)?;
    value.as_int().ok_or_else(|| vm.wrong_type(parameter, "an int", *value))
}

pub(super) fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(n) = args[0].as_small() {
        return Ok(vm.new_str(itoa::Buffer::new().format(n)));
    }
    let mut value = args[0];
    let n = expect_int(vm, "self", &mut value)?;
    let text = int_text(vm, n, 10)?;
    vm.try_str(&text)
}

pub(super) fn plain(vm: &mut Vm, args: &[Value]) -> Res {
    match args[0].as_int() {
        Some(_) => Ok(args[0].unboxed()),
        None => Err(vm.wrong_type("self", "an int", args[0])),
    }
}

fn invert(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(match expect_int(vm, "self", &mut { args[0] })? {
        Int::Fixed(n) => vm.int128(!n),
        n @ Int::Medium(_) => whole::binary(vm, BinOp::Sub, Int::Fixed(-1), n)?,
        Int::Big(n) => vm.big(!n),
    })
}

fn bit_length(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Value::size(expect_int(vm, "self", &mut { args[0] })?.bits()))
}

fn bit_count(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Value::small(match expect_int(vm, "self", &mut { args[0] })? {
        Int::Fixed(n) => n.unsigned_abs().count_ones().into(),
        Int::Medium(n) => n.magnitude.iter().map(|limb| i64::from(limb.count_ones())).sum(),
        Int::Big(n) => n.magnitude().count_ones() as i64,
    }))
}
