//! The types `enum` and `bool`: ints that have names.
//!
//! A member is a boxed int, and an attribute of its type. Scripts may reassign those attributes, so
//! each type also has a roster of its own, which calling the type and iterating over it read.

use foldhash::HashMap;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{
    Builtin, Core, Gc, Intrinsic, Items, Kept, Res, Rooted, Table, Type, TypeDef, Value, Vm, fail,
};

use super::int;

pub static ENUM: TypeDef = TypeDef::new(
    "enum",
    "The base of enumerations: types whose instances are named ints.",
    &[
        Builtin::new("enum.__new(self, obj)", "The member with this name or value.", find),
        Builtin::new("enum.make(name, members)", "An enum of (name, value) pairs.", make),
        Builtin::new("enum.__repr(self)", "Such as Color.RED.", repr),
        Builtin::new("enum.name", "The member's name.", |vm, args| name_of(vm, args[0]))
            .intrinsic(Intrinsic::EnumName),
        Builtin::new("enum.value", "The member's plain int.", int::plain)
            .intrinsic(Intrinsic::EnumValue),
    ],
)
.extends(Core::Int);

pub static BOOL: TypeDef = TypeDef::new(
    "bool",
    "true or false, which count as 1 and 0.",
    &[
        Builtin::new("bool.__new(self, obj=false)", "The truth of an object.", new_bool),
        Builtin::new("bool.__repr(self)", "true or false.", |vm, args| name_of(vm, args[0])),
    ],
)
.extends(Core::Enum);

#[derive(Clone, Copy)]
struct Roster {
    /// A tuple, in the order of definition.
    members: Value,
    /// Each name, and each value, to the first member that has it.
    index: Gc<Table>,
}

/// The two parts of each roster, by the word of its type. Types are never freed, so nor are these.
#[derive(Default)]
struct Rosters(HashMap<u64, [Kept; 2]>);

fn roster(vm: &mut Vm, ty: Type) -> Res<Option<Roster>> {
    let rosters = vm.state::<Rosters>();
    if let Some(&known) = ty.ancestors().find_map(|ty| rosters.0.get(&ty.value().bits())) {
        let [members, index] = known.map(|part| vm.heap.kept(part));
        return Ok(index.as_dict().map(|index| Roster { members, index }));
    }
    // A builtin enum defines its members in its `setup`, where a roster cannot be made because that
    // may collect. Its attributes never change, so they serve to make one later.
    let ty = ty.ancestors().find(|it| it.def.is_some()).unwrap_or(ty);
    let mut members = Rooted::new(vm);
    for (_, member) in vm.own_type_attrs(ty) {
        if vm.type_of(member) == ty {
            members.push(vm, member)?;
        }
    }
    if members.is_empty() {
        return Ok(None);
    }
    let index = vm.new_dict();
    for &member in members.iter() {
        let name = name_of(vm, member)?;
        index.set(vm, name, member)?;
        index.set(vm, member.unboxed(), member)?;
    }
    Ok(Some(enroll(vm, ty, &members, index)))
}

fn enroll(vm: &mut Vm, ty: Type, members: &[Value], index: Gc<Table>) -> Roster {
    let roster = Roster { members: vm.new_tuple(members), index };
    let kept = [roster.members, index.value()].map(|part| vm.heap.keep_forever(part));
    vm.state::<Rosters>().0.insert(ty.value().bits(), kept);
    roster
}

/// The type for an `enum` definition. `members` alternates names and values; an empty value counts
/// on from the last.
pub fn new_enum(vm: &mut Vm, name: &str, members: &[Value]) -> Res {
    let ty = vm.new_type(name, vm.core(Core::Enum), None, 0);
    let (mut list, index, mut value) = (Rooted::new(vm), vm.new_dict(), Value::small(-1));
    for pair in members.chunks_exact(2) {
        let text = vm.expect_str("name", pair[0])?;
        let symbol = vm.intern(text.as_str());
        value = match pair[1].present() {
            Some(given) => vm.expect_integral(text.as_str(), given)?,
            None => vm.binary(BinOp::Add, value, Value::small(1))?,
        };
        let member_name = vm.name_value(symbol);
        if index.contains(vm, member_name)? {
            return fail!(vm, ValError, "Enum '{ty}' has two members named '{}'", text.as_str());
        }
        let member = vm.new_boxed(ty, value, member_name);
        list.push(vm, member)?;
        index.set(vm, member_name, member)?;
        if !index.contains(vm, value)? {
            index.set(vm, value, member)?;
        }
        vm.set_type_attr(ty, symbol, Some(member));
    }
    enroll(vm, ty, &list, index);
    Ok(ty.value())
}

/// An iterator over the members of a subtype of `enum`.
pub fn enum_members(vm: &mut Vm, ty: Type) -> Res {
    let members = match roster(vm, ty)? {
        Some(roster) => roster.members,
        None if ty.is_subtype_of(vm.core(Core::Bool)) => vm.new_tuple(&[Value::FALSE, Value::TRUE]),
        None => vm.new_tuple(&[]),
    };
    vm.iter(members)
}

fn make(vm: &mut Vm, args: &[Value]) -> Res {
    let (name, mut members) = (vm.expect_str("name", args[0])?, Rooted::new(vm));
    vm.for_each(args[1], |vm, item| {
        if let Some(dict) = args[1].as_dict() {
            let value = dict.get(vm, item)?.unwrap_or(Value::NONE);
            return members.extend_from_slice(vm, &[item, value]);
        }
        match item.as_items().and_then(Items::to_array) {
            Some([name, value]) => members.extend_from_slice(vm, &[name, value]),
            _ => fail!(
                vm,
                TypeError,
                "Expected a (name, value) pair, but got {}",
                vm.describe(item)?
            ),
        }
    })?;
    new_enum(vm, name.as_str(), &members)
}

fn find(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("self", args[0])?;
    vm.expect_subtype(ty, vm.core(Core::Enum))?;
    let key = match vm.try_integral(args[1])? {
        Some(value) => value,
        None if args[1].as_str().is_some() => args[1],
        None => return Err(vm.wrong_type("obj", "a str or an int", args[1])),
    };
    match roster(vm, ty)?.map_or(Ok(None), |roster| roster.index.get(vm, key))? {
        Some(member) if vm.type_of(member) == ty => Ok(member),
        Some(inherited) => {
            name_of(vm, inherited).map(|it| vm.new_boxed(ty, inherited.unboxed(), it))
        }
        None => fail!(vm, ValError, "Enum '{ty}' has no member {}", vm.describe(key)?),
    }
}

fn name_of(vm: &mut Vm, member: Value) -> Res {
    match (member.as_bool(), member.as_boxed()) {
        (Some(truth), _) => Ok(vm.literal(if truth { "true" } else { "false" })),
        (_, Some(boxed)) if !boxed.name.is_none() => Ok(boxed.name),
        _ => Err(vm.wrong_type("self", "a member of an enum", member)),
    }
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let name = name_of(vm, args[0])?;
    let text = format!("{}.{}", vm.type_of(args[0]), name.as_str().unwrap_or_default());
    vm.try_str(&text)
}

fn new_bool(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, bool) = (vm.expect_type("self", args[0])?, vm.core(Core::Bool));
    vm.expect_subtype(ty, bool)?;
    let truth = Value::bool(vm.truth(args.get(1).copied().unwrap_or(Value::FALSE))?);
    if ty == bool {
        return Ok(truth);
    }
    let name = name_of(vm, truth)?;
    Ok(vm.new_boxed(ty, truth.unboxed(), name))
}
