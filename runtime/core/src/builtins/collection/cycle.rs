//! Notices a container that is reached again while it is being printed.

use foldhash::HashSet;

use crate::{Res, Value, Vm};

/// The containers being printed, each with the stack limit of its thread, which tells threads
/// apart. Their printers keep them alive.
#[derive(Default)]
struct Printing(HashSet<(usize, Value)>);

/// Runs `write`, unless `container` is already being printed. Returns whether it ran.
pub fn guard_cycle(
    vm: &mut Vm,
    container: Value,
    write: impl FnOnce(&mut Vm) -> Res<()>,
) -> Res<bool> {
    let key = (vm.thread.stack_limit, container);
    if !vm.state::<Printing>().0.insert(key) {
        return Ok(false);
    }
    let result = write(vm);
    vm.state::<Printing>().0.remove(&key);
    result.map(|()| true)
}
