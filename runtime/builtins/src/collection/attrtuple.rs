//! The type `attrtuple`: tuples whose items also have names.
//!
//! An instance holds its items a second time, as its own attributes. So a field is read like any
//! attribute, and one named `count` or `max` wins over the method.

use ksjit_runtime::object::Tuple;
use ksjit_runtime::{Builtin, Core, Gc, Intrinsic, Res, Spelled, Type, TypeDef, Value, Vm, fail};

use super::cycle::repr_with;
use super::tuple::{collect_tuple, receiver};
use crate::object::name_on;
use crate::text::write_repr;

pub(super) static ATTRTUPLE: TypeDef =
    TypeDef::new("attrtuple", "A tuple whose items have names.", MEMBERS).extends(Core::Tuple);

static MEMBERS: &[Builtin] = &[
    Builtin::new("attrtuple.make(name, fields)", "A subtype with these field names.", make),
    Builtin::new("attrtuple.__new(tp, *objs)", "From an iterable, or from several values.", new)
        .intrinsic(Intrinsic::NewAttrTuple),
    Builtin::new("attrtuple.__repr(self)", "The type's name and the fields.", repr),
    Builtin::new(
        "attrtuple.__setattr(self, name, value)",
        "Sets an attribute other than a field.",
        |vm, args| {
            let name = changeable_name(vm, args)?;
            vm.store_attr(args[0], name, args[2]).map(|()| Value::NONE)
        },
    ),
    Builtin::new(
        "attrtuple.__delattr(self, name)",
        "Deletes an attribute other than a field.",
        |vm, args| {
            let name = changeable_name(vm, args)?;
            vm.remove_attr(args[0], name).map(|()| Value::NONE)
        },
    ),
];

/// The attribute of a type that holds its field names.
pub const FIELDS: &str = "__fields";

pub fn attrtuple_type(vm: &mut Vm) -> Type {
    vm.type_for(&ATTRTUPLE)
}

fn fields_of(vm: &mut Vm, ty: Type) -> Res<Gc<Tuple>> {
    let name = vm.intern(FIELDS);
    match vm.lookup(ty, name).as_tuple() {
        Some(fields) => Ok(fields),
        None => fail!(vm, TypeError, "'{ty}' has no fields; make a type with 'attrtuple.make'"),
    }
}

fn make(vm: &mut Vm, args: &[Value]) -> Res {
    let name = vm.expect_str("name", args[0])?;
    let (fields, seen) = (collect_tuple(vm, args[1])?, vm.new_set());
    for field in fields.as_items().unwrap_or_default().iter() {
        vm.expect_str("fields", field)?;
        if seen.contains(vm, field)? {
            return fail!(vm, ValError, "Field {} is given twice", vm.describe(field)?);
        }
        seen.set(vm, field, Value::NONE)?;
    }
    let base = attrtuple_type(vm);
    let ty = vm.new_type(name.as_str(), base, None, seen.len());
    vm.define_type_attr(ty, FIELDS, fields);
    Ok(ty.value())
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, attrtuple_type(vm));
    vm.expect_subtype(ty, base)?;
    let fields = fields_of(vm, ty)?;
    let plain = match args[1..] {
        [iterable] => collect_tuple(vm, iterable)?,
        _ => vm.new_tuple(&args[1..]),
    };
    let (fields, items) = (fields.as_slice(), plain.as_items().unwrap_or_default());
    if fields.len() != items.len() {
        return fail!(
            vm,
            SizeError,
            "Expected {} items for '{ty}', but got {}",
            fields.len(),
            items.len()
        );
    }
    let tuple = vm.as_subtype(ty, plain)?;
    for (&field, item) in fields.iter().zip(items.iter()) {
        let name = vm.expect_str(FIELDS, field)?;
        let name = vm.intern(name.as_str());
        vm.store_attr(tuple, name, item)?;
    }
    Ok(tuple)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (tuple, ty) = (receiver(vm, args)?, vm.type_of(args[0]));
    let fields = fields_of(vm, ty)?;
    let entries = fields.as_slice().iter().zip(tuple.as_slice());
    repr_with(vm, args[0], [&format!("{ty}("), ")"], entries, |vm, text, (field, &item)| {
        text.extend([field.as_str().unwrap_or_default(), "="]);
        write_repr(vm, text, item)
    })
}

fn changeable_name<'a>(vm: &mut Vm, args: &'a [Value]) -> Res<Spelled<'a>> {
    let (name, ty) = (vm.expect_str("name", args[1])?, vm.type_of(args[0]));
    let name = name.as_str();
    if fields_of(vm, ty)?.as_slice().iter().any(|field| field.as_str() == Some(name)) {
        return fail!(vm, AttrError, "Cannot change attribute '{name}' of '{ty}' object");
    }
    name_on(vm, args[0], &args[1])
}
