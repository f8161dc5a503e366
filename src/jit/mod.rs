//! The JIT.

mod options;

use std::rc::Rc;

use ksjit_runtime::{ModuleDef, Value, Vm};
pub use options::{Figure, Mode, Options, Stage, Stats};

use crate::interp::{Script, Start, Tier};

pub static MODULE: ModuleDef =
    ModuleDef { name: "jit", help: "", functions: &[], types: &[], setup: None };

pub struct Jit(Options);

impl Jit {
    pub fn new(_: &mut Vm, options: Options) -> Rc<Jit> {
        Rc::new(Jit(options))
    }

    pub fn stats(&self, _: &Vm) -> Stats {
        Stats::default()
    }
}

impl Tier for Jit {
    fn threshold(&self) -> u32 {
        u32::MAX
    }

    fn hot_function(&self, _: &mut Vm, _: Script) -> u32 {
        u32::MAX
    }

    unsafe fn hot_loop(
        &self,
        _: &mut Vm,
        _: Script,
        _: u32,
        _: *mut Value,
    ) -> (u32, Option<Start>) {
        (u32::MAX, None)
    }

    fn loaded(&self, vm: &mut Vm, script: Script) {
        if self.0.dumps.iter().any(|dump| dump.0 == Stage::Ir) {
            vm.write_stderr(&format!("{}\n", script.code.ir));
        }
    }
}
