//! The routines that make and extend lists, tuples, dicts and sets.

use ksjit_runtime::object::{Queue, Tuple};
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Gc, Items, List, Obj, Powers, Res, Table, Value, Vm};

use super::{LIST_CONTENTS, RESERVE, UNSURE, quietly, reading, routines, writing};
use crate::interp::{fold, update};
use crate::ir::Consumer;
use crate::jit::ssa::{Effects, Routine};

const TABLE_CONTENTS: Effects = Effects::TABLE_KEYS.union(Effects::TABLE_VALUE);
const LIST_PLACE: Effects = Effects::LIST_STORAGE.union(Effects::LIST_KIND);

routines! {
    join_lists = do_join_lists, joining();
    join_item = do_join_item, joining();
    join_tuples = do_join_tuples, reading(LIST_CONTENTS, RESERVE);
    fill_list = do_fill_list, reading(Effects::VOLATILE, RESERVE);
    repeat_list = do_repeat_list, reading(LIST_CONTENTS, RESERVE);
    list_of = do_list_of, reading(LIST_CONTENTS, RESERVE);
    tuple_of = do_tuple_of, reading(LIST_CONTENTS, RESERVE);
    table_of = do_table_of, reading(Effects::VOLATILE, RESERVE);
    presize_list = do_presize_list, writing(Effects::LIST_STORAGE, Powers::COLLECT);
    extend_list = do_extend_list, writing(LIST_CONTENTS | LIST_PLACE, RESERVE);
    update = do_update, writing(LIST_CONTENTS | LIST_PLACE | TABLE_CONTENTS, RESERVE);
    unshare = do_unshare, writing(LIST_PLACE | Effects::LIST_SHARING, Powers::COLLECT);
    tidy_queue = do_tidy_queue, writing(LIST_CONTENTS | LIST_PLACE | Effects::VARIABLE, RESERVE);
    hash_key = do_hash_key, reading(Effects::VOLATILE, Powers::NONE);
    take_entry = do_take_entry, writing(TABLE_CONTENTS, RESERVE);
    skip_holes = do_skip_holes, reading(Effects::TABLE_KEYS, Powers::NONE);
    fold = do_fold, writing(Effects::VOLATILE, RESERVE);
}

/// It may leave a list shared, which no script can see.
fn joining(name: &'static str, address: usize) -> Routine {
    Routine { writes: Effects::LIST_SHARING, ..reading(name, address, LIST_CONTENTS, RESERVE) }
}

#[inline(always)]
fn made(vm: &mut Vm, make: impl FnOnce(&mut Vm) -> Res) -> Value {
    vm.collect_if_due();
    let result = make(vm);
    quietly(vm, result)
}

#[inline(always)]
fn join(
    vm: &mut Vm,
    left: Gc<List>,
    count: usize,
    add: impl FnOnce(&mut Vm, &List) -> Res<()>,
) -> Value {
    // The first lists to share break an assumption of the code that is running.
    if !vm.lists_share() && left.would_share(count) {
        return Value::EMPTY;
    }
    made(vm, |vm| left.continued(vm, count).and_then(|list| add(vm, &list).map(|()| list.value())))
}

extern "C" fn do_join_lists(vm: &mut Vm, left: Gc<List>, right: Gc<List>) -> Value {
    join(vm, left, right.len(), |vm, list| list.extend_from_slice(vm, right.items()))
}

extern "C" fn do_join_item(vm: &mut Vm, left: Gc<List>, item: Value) -> Value {
    join(vm, left, 1, |vm, list| list.push(vm, item))
}

extern "C" fn do_join_tuples(vm: &mut Vm, left: Gc<Tuple>, right: Gc<Tuple>) -> Value {
    made(vm, |vm| vm.join_tuples(left.as_slice(), right.as_slice()))
}

extern "C" fn do_fill_list(vm: &mut Vm, item: Value, times: i64) -> Value {
    made(vm, |vm| vm.filled_list(item, times.max(0) as usize).map(Gc::value))
}

extern "C" fn do_repeat_list(vm: &mut Vm, items: Gc<List>, times: i64) -> Value {
    made(vm, |vm| {
        let list = vm.empty_list();
        list.extend_repeated(vm, items.items(), times.max(0) as usize).map(|()| list.value())
    })
}

/// A part of a list or a tuple.
extern "C" fn do_list_of(vm: &mut Vm, cell: Gc<List>, start: usize, end: usize) -> Value {
    let sequence = cell.value();
    let items: Items = sequence.as_items().unwrap_or_default().slice(start..end);
    made(vm, |vm| vm.reserve(items.bytes()).map(|()| vm.new_list(items).value()))
}

extern "C" fn do_tuple_of(vm: &mut Vm, list: Gc<List>) -> Value {
    made(vm, |vm| vm.reserve(list.items().bytes()).map(|()| vm.new_tuple(list.items())))
}

/// A set if `stride` is one, and a dict if it is two. Empty if a key needs script code.
extern "C" fn do_table_of(vm: &mut Vm, parts: Gc<Tuple>, stride: usize) -> Value {
    made(vm, |vm| {
        let table = if stride == 1 { vm.new_set() } else { vm.new_dict() };
        table.reserve(vm, parts.as_slice().len() / stride)?;
        for entry in parts.as_slice().chunks_exact(stride) {
            let Some(search) = table.quick_search(vm, entry[0]) else { return Ok(Value::EMPTY) };
            table.put(vm, search, entry[0], entry.get(1).copied().unwrap_or(Value::NONE))?;
        }
        Ok(table.value())
    })
}

/// `more` is a list or a tuple.
extern "C" fn do_extend_list(vm: &mut Vm, list: Gc<List>, more: Value) -> u64 {
    let items = more.as_items().unwrap_or_default();
    (!made(vm, |vm| list.extend_from_slice(vm, items).map(|()| Value::NONE)).is_empty()).into()
}

extern "C" fn do_update(vm: &mut Vm, op: BinOp, a: Value, b: Value) -> Value {
    made(vm, |vm| update::in_place(vm, op, a, b).map(Value::bool))
}

extern "C" fn do_unshare(vm: &mut Vm, list: Gc<List>) -> u64 {
    vm.collect_if_due();
    list.unshare(vm);
    1
}

/// A queue that cannot be tidied is as good as it was.
extern "C" fn do_tidy_queue(vm: &mut Vm, queue: Obj<Queue>) -> Value {
    let tidied = queue.tidy(vm).map(|()| Value::NONE);
    quietly(vm, tidied)
}

extern "C" fn do_hash_key(vm: &mut Vm, key: Value) -> u64 {
    vm.plain_key_hash(key).map_or(UNSURE, u64::from)
}

/// Removes the entry at a position, and gives its value.
extern "C" fn do_take_entry(vm: &mut Vm, table: Gc<Table>, position: usize) -> Value {
    let taken = table.take_at(vm, position).map(|entry| entry.1);
    quietly(vm, taken)
}

/// The position of the entry that follows a hole. A table never ends with one.
extern "C" fn do_skip_holes(table: Gc<Table>, hole: usize) -> usize {
    table.entry_from(hole).map_or(hole, |entry| entry.0)
}

extern "C" fn do_fold(vm: &mut Vm, consumer: usize, partial: Value, item: Value) -> Value {
    made(vm, |vm| fold::step(vm, Consumer::ALL[consumer], partial, item))
}

/// Makes room for the items that a loop is about to push. The loop may yet end early, so this takes
/// only what the heap can spare.
extern "C" fn do_presize_list(vm: &mut Vm, list: Gc<List>, additional: usize) {
    const MOST: usize = 1 << 22;
    vm.collect_if_due();
    list.reserve_if_spare(vm, additional.min(MOST));
}
