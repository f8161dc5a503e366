//! What the targets that need a runtime share.

use std::cell::RefCell;

use ksjit_runtime::vm::Config;
use ksjit_runtime::{Core, Res, Trusted, Vm, fail};

/// Small, so that a huge width or count is refused before it has cost much time.
const MAX_HEAP: usize = 8 << 20;

// SAFETY: the runtime stays in its box, and is the only one on its thread.
const OWNER: Trusted = unsafe { Trusted::new() };

thread_local! {
    static VM: RefCell<Box<Vm>> = RefCell::new(
        Vm::new(OWNER, Config {
            max_heap: Some(MAX_HEAP),
            stress_gc: false,
            library: &ksjit_builtins::LIBRARY,
            modules: Vec::new(),
            compile: |vm, _| fail!(vm, SyntaxError, "This runtime has no compiler"),
            argv: Vec::new(),
            search_path: Vec::new(),
        })
        .expect("the system reserves the address space"),
    );
}

/// Runs `work` in a runtime that lasts from one input to the next. It may throw an `Error`.
pub fn with_vm(work: impl FnOnce(&mut Vm) -> Res<()>) {
    VM.with_borrow_mut(|vm| {
        vm.enter(|vm| {
            let result = vm.poll().and_then(|()| work(vm));
            attempt(vm, result);
        });
    });
}

/// The value, or `None` after an `Error`. Any other exception is a finding.
pub fn attempt<T>(vm: &mut Vm, result: Res<T>) -> Option<T> {
    vm.catching(Core::Error, result).expect("only an `Error` is thrown")
}
