//! `copy` and `deepcopy`.
//!
//! Both make the object without running `__new` or `__init`, then fill it in. A deep copy records
//! each object before it follows what the object holds, which keeps cycles and sharing. A type takes
//! over with `__copy(self)` or `__deepcopy(self, copier)`; `copier(x)` continues the same deep copy,
//! and `copier(self, copy)` records an unfinished copy, for cycles that lead back to it.

use std::cell::RefCell;

use foldhash::HashMap;
use ksjit_runtime::object::Instance;
use ksjit_runtime::shape::Layout;
use ksjit_runtime::{
    Builtin, Core, Gc, Kind, List, Obj, Payload, Res, Sym, Table, Value, Vm, fail,
};

/// What one deep copy has made so far.
struct Memo {
    /// For the address of each original, where its copy is in `kept`.
    positions: RefCell<HashMap<usize, usize>>,
    /// Originals and copies in turn. An original must outlive its entry, or its address may be reused.
    kept: Gc<List>,
    hook: Sym,
}

impl Payload for Memo {}

impl Memo {
    fn find(&self, original: Value) -> Option<Value> {
        self.kept.get(*self.positions.borrow().get(&original.as_cell()?.address())?)
    }

    fn record(&self, vm: &mut Vm, original: Value, copy: Value) -> Res<()> {
        self.kept.extend_from_slice(vm, &[original, copy])?;
        if let Some(cell) = original.as_cell() {
            self.positions.borrow_mut().insert(cell.address(), self.kept.len() - 1);
        }
        Ok(())
    }
}

static COPIER: Builtin = Builtin::new(
    "copier(self, obj, copy=undefined)",
    "Copies an object as part of a deep copy, or notes its copy.",
    |vm, args| {
        let memo = vm.expect_self::<Memo>("a deep copy", args[0])?;
        match args.get(2) {
            Some(&copy) => memo.record(vm, args[1], copy).map(|()| copy),
            None => deep(vm, memo, args[1]),
        }
    },
);

pub(super) fn copy(vm: &mut Vm, args: &[Value]) -> Res {
    let (original, hook) = (args[0], vm.intern("__copy"));
    if is_atom(original) {
        return Ok(original);
    }
    match vm.special(original, hook) {
        Some(method) => vm.call(method, &[original]),
        None => duplicate(vm, None, original),
    }
}

pub(super) fn deepcopy(vm: &mut Vm, args: &[Value]) -> Res {
    let (kept, hook) = (vm.empty_list(), vm.intern("__deepcopy"));
    let memo = Memo { positions: RefCell::default(), kept, hook };
    let memo = vm.new_native(vm.core(Core::Object), memo);
    let result = deep(vm, memo, args[0]);
    // The table is not counted toward the heap, so it must not wait for a collection.
    memo.positions.take();
    result
}

/// Whether the value stands for itself in any copy.
#[inline]
fn is_atom(value: Value) -> bool {
    value.as_cell().is_none_or(|cell| match cell.kind() {
        Kind::Str | Kind::Bytes | Kind::Complex | Kind::Range | Kind::Slice => !cell.is_extended(),
        Kind::Wide
        | Kind::Medium
        | Kind::Big
        | Kind::Type
        | Kind::Module
        | Kind::Function
        | Kind::Builtin => true,
        _ => false,
    })
}

fn deep(vm: &mut Vm, memo: Obj<Memo>, original: Value) -> Res {
    if is_atom(original) {
        return Ok(original);
    }
    if let Some(copy) = memo.find(original) {
        return Ok(copy);
    }
    vm.poll()?;
    vm.nested(|vm| {
        let Some(method) = vm.special(original, memo.hook) else {
            return duplicate(vm, Some(memo), original);
        };
        let copier = vm.new_builtin(&COPIER);
        let copier = vm.new_method(copier, memo.value());
        let copy = vm.call(method, &[original, copier])?;
        memo.record(vm, original, copy).map(|()| copy)
    })
}

/// What a copy holds in place of `item`.
#[inline]
fn part(vm: &mut Vm, memo: Option<Obj<Memo>>, item: Value) -> Res {
    memo.map_or(Ok(item), |memo| deep(vm, memo, item))
}

fn duplicate(vm: &mut Vm, memo: Option<Obj<Memo>>, original: Value) -> Res {
    let Some(copy) = make(vm, memo, original)? else { return Ok(original) };
    if let Some(memo) = memo {
        // A cycle through a tuple's items has copied the tuple already.
        if let Some(earlier) = original.as_tuple().and_then(|_| memo.find(original)) {
            return Ok(earlier);
        }
        memo.record(vm, original, copy)?;
    }
    if let (Some(from), Some(to)) = (original.as_list(), copy.as_list()) {
        to.extend_from_slice(vm, from.items())?;
        if let Some(memo) = memo {
            copy_items(vm, memo, to)?;
        }
    } else if let (Some(from), Some(to)) = (as_table(original), as_table(copy)) {
        fill_table(vm, memo, from, to)?;
    }
    if let Some(from) = vm.holder(original)
        && let Some(to) = vm.holder_for_writing(copy)
    {
        fill_attributes(vm, memo, from, to)?;
    }
    Ok(copy)
}

/// An object like `original`, still empty if it is mutable. `None` if the original serves.
fn make(vm: &mut Vm, memo: Option<Obj<Memo>>, original: Value) -> Res<Option<Value>> {
    let ty = vm.type_of(original);
    let base = if original.as_instance().is_some() {
        return Ok(Some(vm.new_object(ty)));
    } else if original.as_list().is_some() {
        vm.empty_list().value()
    } else if original.as_dict().is_some() {
        vm.new_dict().value()
    } else if original.as_set().is_some() {
        vm.new_set().value()
    } else if let Some(tuple) = original.as_tuple() {
        let is_plain = original.is_exactly(Core::Tuple);
        if is_plain && (memo.is_none() || tuple.as_slice().iter().all(|&item| is_atom(item))) {
            return Ok(None);
        }
        let items = vm.empty_list();
        items.extend_from_slice(vm, tuple.as_slice())?;
        memo.map_or(Ok(()), |memo| copy_items(vm, memo, items))?;
        vm.reserve(items.len() * 8)?;
        vm.new_tuple(items.items())
    } else if let (Some(method), Some(memo)) = (original.as_method(), memo) {
        let receiver = deep(vm, memo, method.receiver)?;
        vm.new_method(method.function, receiver)
    } else if let Some(text) = original.as_str() {
        vm.try_str(text)?
    } else if let Some(bytes) = original.as_bytes() {
        vm.try_bytes(bytes.as_bytes())?
    } else if let Some(z) = original.as_complex() {
        vm.new_complex(z)
    } else if original.as_boxed().is_some() && !vm.is_instance(original, Core::Enum) {
        original.unboxed()
    } else if original.kind() != Some(Kind::Range)
        && [Sym::ITER, Sym::NEXT, Sym::LEN]
            .into_iter()
            .any(|name| vm.special(original, name).is_some())
    {
        // Handing back an iterator or a container itself would share what is meant to be separate.
        return fail!(vm, TypeError, "'{ty}' object cannot be copied");
    } else {
        return Ok(None);
    };
    vm.as_subtype(ty, base).map(Some)
}

fn copy_items(vm: &mut Vm, memo: Obj<Memo>, list: Gc<List>) -> Res<()> {
    for at in 0..list.len() {
        if let Some(item) = list.get(at).filter(|&item| !is_atom(item)) {
            let copy = deep(vm, memo, item)?;
            list.set(vm, at, copy);
        }
    }
    Ok(())
}

fn as_table(value: Value) -> Option<Gc<Table>> {
    value.as_dict().or(value.as_set())
}

fn fill_table(vm: &mut Vm, memo: Option<Obj<Memo>>, from: Gc<Table>, to: Gc<Table>) -> Res<()> {
    if memo.is_none() || from.iter().all(|(key, value)| is_atom(key) && is_atom(value)) {
        return to.copy_from(vm, &from);
    }
    to.reserve(vm, from.len())?;
    for (key, value) in from.iter().take(from.len()) {
        let (key, value) = (part(vm, memo, key)?, part(vm, memo, value)?);
        to.set(vm, key, value)?;
    }
    Ok(())
}

/// Adds the attributes in their order, so that the copy gets the original's shape.
fn fill_attributes(
    vm: &mut Vm,
    memo: Option<Obj<Memo>>,
    from: Gc<Instance>,
    to: Gc<Instance>,
) -> Res<()> {
    let shape = vm.shape(from.header().shape());
    if shape.layout == Layout::Dictionary {
        let (from, to) = (from.dictionary(vm)?, to.dictionary(vm)?);
        return fill_table(vm, memo, from, to);
    }
    for name in shape.fields().map(|(name, _)| name).collect::<Vec<_>>() {
        if let Some(value) = from.get(vm, name)? {
            let value = part(vm, memo, value)?;
            to.set(vm, name, value)?;
        }
    }
    Ok(())
}
