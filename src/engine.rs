//! Puts the pieces together: a runtime, the interpreter, and the JIT above it.

use std::path::PathBuf;
use std::rc::Rc;

use ksjit_runtime::Vm;
use ksjit_runtime::vm::Config;

use crate::interp::{self, Context};
use crate::jit::{self, Jit};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub jit: jit::Options,
    pub stress_gc: bool,
    /// In bytes. By default, three quarters of the memory available to the process.
    pub max_heap: Option<usize>,
    /// The script, then its arguments.
    pub argv: Vec<String>,
    /// Where `import` looks after the builtin modules, in order.
    pub search_path: Vec<PathBuf>,
}

pub struct Engine {
    // The heap goes first: native code and the context must outlive all that refers to them.
    vm: Box<Vm>,
    jit: Rc<Jit>,
    _context: Box<Context>,
}

impl Engine {
    /// `None` if the system will not reserve the address space.
    pub fn new(options: Options) -> Option<Engine> {
        let mut vm = Vm::new(
            interp::TIER,
            Config {
                max_heap: options.max_heap,
                stress_gc: options.stress_gc,
                library: &ksjit_builtins::LIBRARY,
                modules: [ksjit_modules::MODULES, &[&jit::MODULE]].concat(),
                compile: interp::compile,
                argv: options.argv,
                search_path: options.search_path,
            },
        )?;
        let jit = Jit::new(&mut vm, options.jit);
        let mut context = Box::new(Context { tier: jit.clone() });
        vm.engine.set(interp::TIER, (&raw mut *context).cast());
        Some(Engine { vm, jit, _context: context })
    }

    /// Gives `work` the runtime, on the runtime's own stack. Values do not outlive the call unless
    /// the heap keeps them.
    pub fn enter<R>(&mut self, work: impl FnOnce(&mut Vm) -> R) -> R {
        self.vm.enter(work)
    }

    pub fn jit(&self) -> Rc<Jit> {
        self.jit.clone()
    }

    pub fn stats(&self) -> jit::Stats {
        self.jit.stats(&self.vm)
    }
}
