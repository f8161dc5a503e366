//! The type `number`, whose methods are the operators of all numbers.

use ksjit_runtime::object::Fraction;
use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::{Builtin, Core, Int, Res, Sym, TypeDef, Value, Vm, fail};

use super::tower::{Num, cannot_convert, coerce, expect_number};
use super::{compare, complex, float, fraction, parse, rational, whole};
use crate::argument::given;

macro_rules! binary {
    ($name:literal, $op:ident, $help:literal) => {
        Builtin::new(concat!("number.", $name, "(L, R)"), $help, |vm, args| {
            with_operands(vm, args, |vm, left, right| arithmetic(vm, BinOp::$op, left, right))
        })
    };
}

macro_rules! comparison {
    ($name:literal, $op:ident, $help:literal) => {
        Builtin::new(concat!("number.", $name, "(L, R)"), $help, |vm, args| {
            with_operands(vm, args, |vm, left, right| compare::test(vm, CmpOp::$op, left, right))
        })
    };
}

pub static NUMBER: TypeDef = TypeDef::new(
    "number",
    "The base of the numeric types. Calling it parses or converts to the type that fits.",
    &[
        Builtin::new("number.__new(self, *args)", "Parses text, or converts an object.", new),
        binary!("__add", Add, "L + R"),
        binary!("__sub", Sub, "L - R"),
        binary!("__mul", Mul, "L * R"),
        binary!("__div", Div, "L / R, which is a float for two ints."),
        binary!("__floordiv", FloorDiv, "L // R, the quotient rounded down."),
        binary!("__mod", Mod, "L % R, which has the sign of R."),
        binary!("__pow", Pow, "L ** R"),
        binary!("__lsh", Shl, "L << R, for ints."),
        binary!("__rsh", Shr, "L >> R, for ints."),
        binary!("__binior", Or, "L | R, for ints."),
        binary!("__binxor", Xor, "L ^ R, for ints."),
        binary!("__binand", And, "L & R, for ints."),
        comparison!("__eq", Eq, "L == R, exactly."),
        comparison!("__ne", Ne, "L != R, exactly."),
        comparison!("__lt", Lt, "L < R"),
        comparison!("__le", Le, "L <= R"),
        comparison!("__gt", Gt, "L > R"),
        comparison!("__ge", Ge, "L >= R"),
        Builtin::new("number.__pos(self)", "+self", positive),
        Builtin::new("number.__neg(self)", "-self", negative),
        Builtin::new("number.__sqig(self)", "~self, the complex conjugate.", conjugate),
        Builtin::new("number.conj(self)", "The complex conjugate.", conjugate),
        Builtin::new("number.__abs(self)", "The distance from zero.", absolute),
        Builtin::new("number.__bool(self)", "Whether it is not zero.", truth),
        Builtin::new("number.__hash(self)", "The same for all equal numbers.", hash),
    ],
);

#[inline(always)]
fn with_operands(vm: &mut Vm, args: &[Value], apply: impl Fn(&mut Vm, Num, Num) -> Res) -> Res {
    match (Num::of(&args[0]), Num::of(&args[1])) {
        (Some(left), Some(right)) => apply(vm, left, right),
        _ => with_coerced(vm, args[0], args[1], &apply),
    }
}

#[inline(never)]
fn with_coerced(
    vm: &mut Vm,
    left: Value,
    right: Value,
    apply: &dyn Fn(&mut Vm, Num, Num) -> Res,
) -> Res {
    if !vm.is_numeric(right) || !vm.is_numeric(left) {
        return Ok(Value::UNDEFINED);
    }
    let operands = [coerce(vm, left)?, coerce(vm, right)?];
    match std::hint::black_box(&operands).each_ref().map(|it| Num::of(it.as_ref()?)) {
        [Some(left), Some(right)] => apply(vm, left, right),
        _ => Ok(Value::UNDEFINED),
    }
}

/// A binary operator on builtin numbers. It gives `undefined` for one that they lack.
#[inline(always)]
pub fn arithmetic(vm: &mut Vm, op: BinOp, left: Num, right: Num) -> Res {
    use BinOp::{And, Or, Shl, Shr, Xor};
    match (left, right) {
        (Num::Int(a), Num::Int(b)) => whole::binary(vm, op, a, b),
        _ if matches!(op, Shl | Shr | Or | Xor | And) => Ok(Value::UNDEFINED),
        (Num::Complex(_), _) | (_, Num::Complex(_)) => {
            let (a, b) = (left.complex(vm)?, right.complex(vm)?);
            complex::binary(vm, op, a, b)
        }
        (Num::Float(_), _) | (_, Num::Float(_)) => float::binary(vm, op, left, right),
        _ => rational::binary(vm, op, left, right),
    }
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, number) = (vm.expect_type("self", args[0])?, vm.core(Core::Number));
    vm.expect_subtype(ty, number)?;
    if ty != number {
        // A type that extends `number` itself is an ordinary object, filled in by its `__init`.
        if ty.ancestors().find(|base| base.def.is_some()) != Some(number) {
            return fail!(vm, TypeError, "'number.__new' cannot make a '{ty}' object");
        }
        return Ok(vm.new_object(ty));
    }
    if args.len() > 2 {
        return Err(vm.wrong_count(1, 2, args.len()));
    }
    let Some(object) = given(args, 1) else { return Ok(Value::ZERO) };
    if let Some(text) = parse::text_of(&object) {
        let parsed = parse::number(vm, text)?;
        return parsed.map_or_else(|| parse::invalid(vm, object, "number", 10), Ok);
    }
    coerce(vm, object)?.map_or_else(|| cannot_convert(vm, object, "number"), Ok)
}

fn positive(vm: &mut Vm, args: &[Value]) -> Res {
    let mut value = args[0];
    Ok(match expect_number(vm, "self", &mut value)? {
        Num::Complex(z) => vm.new_complex(z),
        Num::Rational(Fraction::Small(ratio)) => vm.new_ratio(ratio),
        Num::Rational(Fraction::Big(ratio)) => fraction::new(vm, (**ratio).clone()),
        _ => value.unboxed(),
    })
}

fn negative(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(match expect_number(vm, "self", &mut { args[0] })? {
        Num::Int(Int::Big(n)) => vm.big(-n),
        Num::Int(n) => whole::binary(vm, BinOp::Sub, Int::Fixed(0), n)?,
        Num::Rational(Fraction::Small(ratio)) => vm.new_ratio(ratio.negated()),
        Num::Rational(Fraction::Big(ratio)) => fraction::new(vm, -&**ratio),
        Num::Float(x) => Value::float(-x),
        Num::Complex(z) => vm.new_complex(-z),
    })
}

fn conjugate(vm: &mut Vm, args: &[Value]) -> Res {
    let mut value = args[0];
    match expect_number(vm, "self", &mut value)? {
        Num::Complex(z) => Ok(vm.new_complex(z.conj())),
        _ => positive(vm, &[value]),
    }
}

pub(super) fn absolute(vm: &mut Vm, args: &[Value]) -> Res {
    let mut value = args[0];
    let is_negative = match expect_number(vm, "self", &mut value)? {
        Num::Float(x) => return Ok(x.abs().into()),
        Num::Complex(z) => return Ok(z.norm().into()),
        Num::Int(n) => n.is_negative(),
        Num::Rational(ratio) => ratio.sign().is_lt(),
    };
    if is_negative { negative(vm, &[value]) } else { positive(vm, &[value]) }
}

fn truth(vm: &mut Vm, args: &[Value]) -> Res {
    let number = coerce(vm, args[0])?;
    Ok((!number.as_ref().and_then(Num::of).is_some_and(Num::is_zero)).into())
}

fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(number) = coerce(vm, args[0])?.as_ref().and_then(Num::of) {
        return Ok(Value::small(compare::hash(number)));
    }
    let by_identity = vm.lookup(vm.core(Core::Object), Sym::HASH);
    vm.call(by_identity, args)
}
