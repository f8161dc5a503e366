//! Prints containers, and notices one that is reached again while it is being printed.

use foldhash::HashSet;
use ksjit_runtime::{Res, Value, Vm};

use crate::text::write_repr;

/// The words of the containers being printed, each with its thread.
#[derive(Default)]
struct Printing(HashSet<(usize, u64)>);

/// Runs `write`, unless `container` is already being printed. Returns whether it ran.
pub fn guard_cycle(
    vm: &mut Vm,
    container: Value,
    write: impl FnOnce(&mut Vm) -> Res<()>,
) -> Res<bool> {
    let key = (vm.thread_id(), container.bits());
    if !vm.state::<Printing>().0.insert(key) {
        return Ok(false);
    }
    let result = write(vm);
    vm.state::<Printing>().0.remove(&key);
    result.map(|()| true)
}

/// The `repr` of a container: its items between `brackets`, or `...` there if it holds itself.
pub fn repr_items(
    vm: &mut Vm,
    container: Value,
    brackets: [&str; 2],
    items: impl Iterator<Item = Value>,
) -> Res {
    repr_with(vm, container, brackets, items, write_repr)
}

/// Like [`repr_items`], for keys and values.
pub fn repr_pairs(
    vm: &mut Vm,
    container: Value,
    brackets: [&str; 2],
    pairs: impl Iterator<Item = (Value, Value)>,
) -> Res {
    repr_with(vm, container, brackets, pairs, |vm, text, (key, value)| {
        write_repr(vm, text, key)?;
        text.push_str(": ");
        write_repr(vm, text, value)
    })
}

pub(super) fn repr_with<T>(
    vm: &mut Vm,
    container: Value,
    [open, close]: [&str; 2],
    entries: impl Iterator<Item = T>,
    write: impl Fn(&mut Vm, &mut String, T) -> Res<()>,
) -> Res {
    let mut text = open.to_owned();
    let is_written = guard_cycle(vm, container, |vm| {
        for (nth, entry) in entries.enumerate() {
            if nth > 0 {
                text.push_str(", ");
            }
            write(vm, &mut text, entry)?;
            vm.poll()?;
        }
        Ok(())
    })?;
    text.push_str(if is_written { close } else { "..." });
    if !is_written {
        // The comma of a tuple of one belongs to its item.
        text.push_str(close.trim_start_matches(','));
    }
    vm.try_str(&text)
}
