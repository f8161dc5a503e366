//! The type `dict`.

use ksjit_runtime::ops::{Part, Search, TableIterator};
use ksjit_runtime::{Builtin, Gc, Intrinsic, Items, Res, Sym, Table, TypeDef, Value, Vm};

use super::entries::equal_dicts;
use super::view::new_view;
use super::{repr_pairs, unhashable};
use crate::argument::given;

pub static DICT: TypeDef =
    TypeDef::new("dict", "Keys with values, in order of insertion.", MEMBERS)
        .iterable()
        .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("dict.__new(tp, *args)", "An empty dict.", new),
    Builtin::new("dict.__init(self, objs=none)", "Adds from a mapping, or from pairs.", update),
    Builtin::new("dict.__repr(self)", "The keys and values in braces.", repr),
    Builtin::new("dict.__len(self)", "The number of keys.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.len()))
    }),
    Builtin::new("dict.__iter(self)", "An iterator over the keys.", |vm, args| {
        let dict = receiver(vm, args)?;
        Ok(vm.new_iterator(TableIterator::new(dict, Part::Keys)))
    }),
    Builtin::new("dict.__contains(self, key)", "Whether it has the key.", |vm, args| {
        Ok(receiver(vm, args)?.contains(vm, args[1])?.into())
    }),
    Builtin::new("dict.__getelem(self, key, *more)", "The value of a key.", get_elem),
    Builtin::new("dict.__setelem(self, key, *more, value)", "Sets the value of a key.", set_elem),
    Builtin::new("dict.__delelem(self, key, *more)", "Removes a key.", delete_elem),
    Builtin::new(
        "dict.__eq(L, R)",
        "Whether keys and values are equal, in any order.",
        equal_dicts,
    ),
    Builtin::new("dict.__binior(L, R)", "A dict of the entries of both; R's values win.", merge),
    Builtin::new("dict.get(self, key, default=none)", "The value of a key, or the default.", get)
        .intrinsic(Intrinsic::DictGet),
    Builtin::new("dict.keys(self)", "A view of the keys.", |vm, args| view(vm, args, Part::Keys))
        .intrinsic(Intrinsic::DictView(Part::Keys)),
    Builtin::new("dict.values(self)", "A view of the values.", |vm, args| {
        view(vm, args, Part::Values)
    })
    .intrinsic(Intrinsic::DictView(Part::Values)),
    Builtin::new("dict.items(self)", "A view of the (key, value) pairs.", |vm, args| {
        view(vm, args, Part::Items)
    })
    .intrinsic(Intrinsic::DictView(Part::Items)),
    Builtin::new(
        "dict.pop(self, key, default=undefined)",
        "Removes a key and gives its value, or the default if there is one.",
        pop,
    )
    .intrinsic(Intrinsic::DictPop),
    Builtin::new(
        "dict.setdefault(self, key, default=none)",
        "The value of a key, which is added with the default if missing.",
        set_default,
    )
    .intrinsic(Intrinsic::DictSetDefault),
    Builtin::new("dict.update(self, objs)", "Adds from a mapping, or from pairs.", update),
    Builtin::new("dict.clear(self)", "Removes all keys.", |vm, args| {
        receiver(vm, args)?.clear();
        Ok(Value::NONE)
    }),
];

#[inline]
fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<Table>> {
    args[0].as_dict().ok_or_else(|| vm.wrong_type("self", "a dict", args[0]))
}

/// Visits the keys and values of a dict, of another mapping (which has `keys` and can be indexed),
/// or of an iterable of pairs.
pub fn for_each_pair(
    vm: &mut Vm,
    source: Value,
    mut visit: impl FnMut(&mut Vm, Value, Value) -> Res<()>,
) -> Res<()> {
    if let Some(dict) = source.as_dict() {
        let entries = TableIterator::new(dict, Part::Keys);
        while let Some((key, value)) = entries.next_entry(vm)? {
            visit(vm, key, value)?;
            vm.poll()?;
        }
        return Ok(());
    }
    let keys = vm.intern("keys");
    if vm.special(source, keys).is_some() && vm.special(source, Sym::GETELEM).is_some() {
        let keys = vm.call_method(source, keys, &[])?;
        return vm.for_each(keys, |vm, key| {
            let value = vm.get_elem(source, key)?;
            visit(vm, key, value)
        });
    }
    vm.for_each(source, |vm, pair| {
        match vm.unpack(pair, 2, None)?.as_items().and_then(Items::to_array) {
            Some([key, value]) => visit(vm, key, value),
            _ => Ok(()),
        }
    })
}

fn add_all(vm: &mut Vm, dict: Gc<Table>, source: Value) -> Res<()> {
    match source.as_dict() {
        Some(source) if dict.is_empty() => dict.copy_from(vm, &source),
        _ => for_each_pair(vm, source, |vm, key, value| dict.set(vm, key, value)),
    }
}

/// The key that the indexes in brackets mean: `d[i, j]` is `d[(i, j)]`.
fn key_of(vm: &mut Vm, indexes: &[Value]) -> Value {
    if let [key] = *indexes { key } else { vm.new_tuple(indexes) }
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, dict) = (vm.expect_type("tp", args[0])?, vm.new_dict());
    vm.as_subtype(ty, dict.value())
}

fn update(vm: &mut Vm, args: &[Value]) -> Res {
    let dict = receiver(vm, args)?;
    if let Some(source) = given(args, 1) {
        add_all(vm, dict, source)?;
    }
    Ok(Value::NONE)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let dict = receiver(vm, args)?;
    repr_pairs(vm, args[0], ["{", "}"], dict.iter())
}

fn get_elem(vm: &mut Vm, args: &[Value]) -> Res {
    let (dict, key) = (receiver(vm, args)?, key_of(vm, &args[1..]));
    dict.get(vm, key)?.ok_or_else(|| vm.missing_key(key))
}

fn set_elem(vm: &mut Vm, args: &[Value]) -> Res {
    let last = args.len() - 1;
    let (dict, key) = (receiver(vm, args)?, key_of(vm, &args[1..last]));
    dict.set(vm, key, args[last])?;
    Ok(Value::NONE)
}

fn delete_elem(vm: &mut Vm, args: &[Value]) -> Res {
    let (dict, key) = (receiver(vm, args)?, key_of(vm, &args[1..]));
    dict.remove(vm, key)?.map(|_| Value::NONE).ok_or_else(|| vm.missing_key(key))
}

fn merge(vm: &mut Vm, args: &[Value]) -> Res {
    if args.iter().any(|operand| operand.as_dict().is_none()) {
        return Ok(Value::UNDEFINED);
    }
    let merged = vm.new_dict();
    args.iter().try_for_each(|&operand| add_all(vm, merged, operand))?;
    Ok(merged.value())
}

fn get(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(receiver(vm, args)?.get(vm, args[1])?.or(given(args, 2)).unwrap_or(Value::NONE))
}

fn view(vm: &mut Vm, args: &[Value], part: Part) -> Res {
    let dict = receiver(vm, args)?;
    Ok(new_view(vm, dict, part))
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let removed = receiver(vm, args)?.remove(vm, args[1])?;
    removed.or(args.get(2).copied()).ok_or_else(|| vm.missing_key(args[1]))
}

fn set_default(vm: &mut Vm, args: &[Value]) -> Res {
    let (dict, default) = (receiver(vm, args)?, given(args, 2).unwrap_or(Value::NONE));
    match dict.search(vm, args[1])? {
        Search::Found(position) => Ok(dict.value_at(position)),
        absent => dict.put(vm, absent, args[1], default).map(|()| default),
    }
}
