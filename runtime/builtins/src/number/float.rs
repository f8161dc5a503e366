//! The type `float`: IEEE 754 doubles.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::ops::arith;
use ksjit_runtime::{Builtin, Core, Res, Sym, Type, TypeDef, Value, Vm, fail};

use super::tower::{Num, by_zero, cannot_convert, coerce};
use super::{float_repr, float_str, parse};
use crate::argument::given;

pub static FLOAT: TypeDef = TypeDef::new(
    "float",
    "A real number of 53 significant bits.",
    &[
        Builtin::new("float.__new(self, obj=none, base=10)", "Parses text, or converts.", new),
        Builtin::new("float.__repr(self)", "The shortest digits that read back.", |vm, args| {
            receiver(vm, args).map(|x| vm.new_str(&float_repr(x)))
        }),
        Builtin::new("float.__str(self)", "Its digits, rounded to 15 places.", |vm, args| {
            receiver(vm, args).map(|x| vm.new_str(&float_str(x)))
        }),
        Builtin::new("float.__float(self)", "The plain float.", |vm, args| {
            receiver(vm, args).map(Value::float)
        }),
        Builtin::new("float.isnan(self)", "Whether it is nan.", |vm, args| {
            Ok(receiver(vm, args)?.is_nan().into())
        }),
        Builtin::new("float.isinf(self)", "Whether it is inf or -inf.", |vm, args| {
            Ok(receiver(vm, args)?.is_infinite().into())
        }),
    ],
)
.extends(Core::Number)
.setup(define_limits);

fn define_limits(vm: &mut Vm, ty: Type) {
    for (name, limit) in [("EPS", f64::EPSILON), ("MIN", f64::MIN_POSITIVE), ("MAX", f64::MAX)] {
        vm.define_type_attr(ty, name, limit.into());
    }
    vm.define_type_attr(ty, "DIG", Value::small(f64::DIGITS.into()));
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<f64> {
    args[0].unboxed().as_real().ok_or_else(|| vm.wrong_type("self", "a float", args[0]))
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    let object = given(args, 1).unwrap_or(Value::ZERO);
    let base = parse::expect_base(vm, object, given(args, 2))?;
    let x = match parse::text_of(&object) {
        Some(text) => parse::float(vm, text, base)?
            .map_or_else(|| parse::invalid(vm, object, "float", base), Ok)?,
        None => convert(vm, object)?,
    };
    vm.as_subtype(ty, x.into())
}

fn convert(vm: &mut Vm, object: Value) -> Res<f64> {
    if object.is_cell()
        && let Some(method) = vm.special(object, Sym::FLOAT)
    {
        let result = vm.call(method, &[object])?;
        let real = result.unboxed().as_real();
        return real.ok_or_else(|| vm.wrong_result(Sym::FLOAT, "a float", result));
    }
    match coerce(vm, object)?.as_ref().and_then(Num::of) {
        None | Some(Num::Complex(_)) => cannot_convert(vm, object, "float"),
        Some(real) => real.real(vm),
    }
}

pub(super) fn binary(vm: &mut Vm, op: BinOp, left: Num, right: Num) -> Res {
    let (a, b) = (left.real(vm)?, right.real(vm)?);
    match arith::on_floats(op, a, b) {
        Some(result) => Ok(result.into()),
        None if op == BinOp::Pow && a < 0.0 => {
            fail!(vm, MathError, "Cannot raise a negative real number to a fractional power")
        }
        None => by_zero(vm, op),
    }
}
