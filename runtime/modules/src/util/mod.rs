//! The module `util`: containers beyond the builtin ones.

mod bitset;
mod bst;
mod heap;
mod queue;
mod rank_tree;

use ksjit_runtime::{Gc, Items, List, ModuleDef, Obj, Payload, Res, TypeDef, Value, Vm};

pub static MODULE: ModuleDef = ModuleDef {
    name: "util",
    help: "Queues, sorted mappings, sets of small ints and heaps.",
    functions: &[],
    types: &[&queue::QUEUE, &bst::BST, &bitset::BITSET, &heap::HEAP],
    setup: None,
};

/// `__new`: an instance of the subtype of `base` that is the first argument.
fn instantiate<T: Payload>(vm: &mut Vm, args: &[Value], base: &'static TypeDef, empty: T) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(base));
    vm.expect_subtype(ty, base)?;
    Ok(vm.new_native(ty, empty).value())
}

/// What a container prints before its items, such as `util.Queue([`.
fn opening(vm: &Vm, container: Value, bracket: char) -> String {
    format!("{}({bracket}", vm.type_of(container))
}

fn copy_list(vm: &mut Vm, items: Items) -> Res<Gc<List>> {
    vm.reserve(items.bytes())?;
    Ok(vm.new_list(items))
}

/// Ends a `__copy(self)` or a `__deepcopy(self, copier)`. `payload` is a shallow copy that keeps its
/// values in `lists`.
fn finish_copy<T: Payload>(vm: &mut Vm, args: &[Value], payload: T, lists: &[Gc<List>]) -> Res {
    let copy: Obj<T> = vm.new_native(vm.type_of(args[0]), payload);
    let copier = args.get(1).copied();
    let part = |vm: &mut Vm, value| copier.map_or(Ok(value), |copier| vm.call(copier, &[value]));
    if let Some(copier) = copier {
        vm.call(copier, &[args[0], copy.value()])?;
        for list in lists {
            for (position, item) in list.iter().enumerate() {
                let item = part(vm, item)?;
                list.set(vm, position, item);
            }
        }
    }
    if let Some(holder) = vm.holder(args[0]) {
        for (name, value) in holder.attributes(vm)?.iter() {
            let (name, value) = (vm.expect_str("name", name)?, part(vm, value)?);
            let name = vm.intern(name.as_str());
            vm.store_attr(copy.value(), name, value)?;
        }
    }
    Ok(copy.value())
}
