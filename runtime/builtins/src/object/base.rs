//! The type `object`, the types of the constants, and identity.
//!
//! `object` has only the methods that every value must answer. Equality, truth and iteration have
//! their fallbacks in [`ksjit_runtime::ops`], so that "does this type define it?" stays one lookup.

use std::borrow::Cow;

use ksjit_runtime::{Builtin, Core, Intrinsic, Kind, Res, Spelled, Sym, TypeDef, Value, Vm, fail};
use num_bigint::{BigInt, Sign};

pub static OBJECT: TypeDef = TypeDef::new(
    "object",
    "The base of all types. Its own instances take any attributes.",
    &[
        Builtin::new("object.__new(tp, *args)", "Makes an instance with no attributes.", new),
        Builtin::new("object.__init(self, *args)", "Does nothing.", |_, _| Ok(Value::NONE)),
        Builtin::new("object.__str(self)", "The same as repr(self).", |vm, args| {
            Ok(vm.repr(args[0])?.value())
        }),
        Builtin::new("object.__repr(self)", "The type's name and the address.", default_repr),
        Builtin::new("object.__hash(self)", "The same as id(self).", |vm, args| {
            identity(vm, args[0])
        }),
        Builtin::new(
            "object.__setattr(self, name, value)",
            "Sets an attribute without asking the object's type.",
            |vm, args| {
                let name = name_on(vm, args[0], &args[1])?;
                vm.store_attr(args[0], name, args[2]).map(|()| Value::NONE)
            },
        )
        .intrinsic(Intrinsic::StoreAttr),
        Builtin::new(
            "object.__delattr(self, name)",
            "Deletes an attribute without asking the object's type.",
            |vm, args| {
                let name = name_on(vm, args[0], &args[1])?;
                vm.remove_attr(args[0], name).map(|()| Value::NONE)
            },
        ),
        Builtin::new("object.__attr", "The dict in which the attributes are kept.", attributes),
    ],
);

macro_rules! constant_type {
    ($def:ident, $name:literal, $value:expr, $text:literal) => {
        pub static $def: TypeDef = TypeDef::new(
            $name,
            concat!("The type of '", $text, "'."),
            &[
                Builtin::new(concat!($name, ".__new(tp)"), "The one instance.", |_, _| Ok($value)),
                Builtin::new(concat!($name, ".__repr(self)"), "Its spelling.", |vm, _| {
                    Ok(vm.literal($text))
                }),
            ],
        );
    };
}

constant_type!(NONE, "none_type", Value::NONE, "none");
constant_type!(UNDEFINED, "undefined_type", Value::UNDEFINED, "undefined");
constant_type!(ELLIPSIS, "ellipsis_type", Value::ELLIPSIS, "...");

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    let builtin = ty.ancestors().find(|it| it.def.is_some()).unwrap_or(ty);
    let own_new = vm.lookup(builtin, Sym::NEW);
    // `number` is abstract: it has no contents for an instance to lack.
    if !vm.is_default(Sym::NEW, own_new) && builtin != vm.core(Core::Number) {
        return fail!(vm, TypeError, "'object.__new' cannot make a '{ty}'; use '{builtin}.__new'");
    }
    Ok(vm.new_object(ty))
}

/// The address of a cell. Any other value gets a number that no address or other value has.
pub(super) fn identity_number(value: Value) -> i128 {
    value.as_cell().map_or(1 << 64 | i128::from(value.bits()), |cell| cell.address() as i128)
}

/// `id(value)`. Where `===` goes by value so does this, since such a value may be in many cells.
pub fn identity(vm: &mut Vm, value: Value) -> Res {
    let plain = value.as_cell().filter(|cell| !cell.is_extended());
    let content: Cow<[u8]> = match plain.map(|cell| cell.kind()) {
        Some(Kind::Str) if let Some(text) = value.as_str() => text.as_bytes().into(),
        Some(Kind::Wide | Kind::Medium | Kind::Big) if let Some(n) = value.as_int() => {
            n.to_big().to_signed_bytes_le().into()
        }
        Some(Kind::Complex) if let Some(z) = value.as_complex() => {
            [z.re, z.im].map(|part| Value::float(part).bits().to_le_bytes()).concat().into()
        }
        // There is more than one NaN, and `Value::float` picks one.
        _ => return Ok(vm.int128(identity_number(value.as_float().map_or(value, Value::float)))),
    };
    vm.reserve(2 * content.len())?;
    // The last byte marks where the content ends, and lifts the number above every other id.
    let shape = plain.map_or(0, |cell| u128::from(cell.shape().0));
    let bytes = [&shape.to_le_bytes()[..9], &content, &[1]].concat();
    Ok(vm.big(BigInt::from_bytes_le(Sign::Plus, &bytes)))
}

pub(super) fn default_repr(vm: &mut Vm, args: &[Value]) -> Res {
    vm.try_str(&format!("<'{}' @ 0x{:X}>", vm.type_of(args[0]), identity_number(args[0])))
}

pub(super) fn attributes(vm: &mut Vm, args: &[Value]) -> Res {
    let object = args[0].as_method().map_or(args[0], |method| method.function);
    match vm.holder_for_writing(object) {
        Some(holder) => Ok(holder.dictionary(vm)?.value()),
        None => Ok(vm.new_dict().value()),
    }
}

/// An argument that names an attribute of `object`.
pub fn name_on<'a>(vm: &mut Vm, object: Value, name: &'a Value) -> Res<Spelled<'a>> {
    let text = name.as_str().ok_or_else(|| vm.wrong_type("name", "a str", *name))?;
    vm.attribute_name(object, text)
}

/// An argument that names an attribute which is to be made.
pub fn expect_name(vm: &mut Vm, name: Value) -> Res<Sym> {
    let name = vm.expect_str("name", name)?;
    vm.reserve(name.as_bytes().len())?;
    Ok(vm.intern(name.as_str()))
}

pub(super) fn text_or_none(vm: &mut Vm, text: Option<&str>) -> Res {
    text.map_or(Ok(Value::NONE), |text| vm.try_str(text))
}
