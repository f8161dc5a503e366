//! The state of one runtime. Nothing is process-wide, so a program may have several.

use std::any::{Any, TypeId};
use std::cell::Cell;
use std::marker::PhantomPinned;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use foldhash::HashMap;
use foldhash::fast::RandomState;

use crate::binding::Reliance;
use crate::heap::Heap;
use crate::object::Guarded;
use crate::output::Output;
use crate::safepoint::Signals;
use crate::shape::{ResolutionCache, Shape};
use crate::symbol::{self, Symbols};
use crate::thread::{Thread, Threads};
use crate::{Library, Module, ModuleDef, Powers, Res, Trusted, Type, TypeDef, Value};

/// Source to be compiled as the top level of `module`.
pub struct Program<'a> {
    /// What reports call it.
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub module: Module,
    /// Whether running it gives the value of a final expression.
    pub keep_result: bool,
}

/// Turns source into a function of no arguments, or throws `SyntaxError`.
pub type Compile = fn(&mut Vm, Program) -> Res;

pub struct Config {
    /// In bytes. By default, three quarters of the memory available to the process.
    pub max_heap: Option<usize>,
    pub stress_gc: bool,
    pub library: &'static Library,
    pub modules: Vec<&'static ModuleDef>,
    pub compile: Compile,
    /// The script, then its arguments.
    pub argv: Vec<String>,
    /// Where `import` looks, in order.
    pub search_path: Vec<PathBuf>,
}

pub struct Vm {
    /// The running thread's state. Native code embeds the addresses of its fields.
    pub(crate) thread: Thread,
    pub(crate) signals: Arc<Signals>,
    pub heap: Heap,
    pub config: Config,
    pub output: Output,
    pub started: Instant,
    /// The state of the tiers that run script code, which this crate knows nothing about.
    pub engine: Guarded<*mut ()>,
    /// Set while the script is being stopped: no `catch` or `finally` runs.
    pub halting: bool,
    /// Whether running code keeps up `Thread::activation`.
    is_profiled: bool,
    /// How often native code has had no fast path for an instruction.
    pub general_calls: u64,
    /// How many calls or turns make code hot, unless no code is ever compiled.
    pub hot_threshold: Option<u32>,
    /// Set for good once a type gains `__setattr` after it has had instances, which outdates the
    /// caches of attribute stores.
    pub(crate) stores_are_intercepted: bool,
    /// Set for good once two lists share storage, which native code must check for from then on.
    pub(crate) lists_share: bool,
    /// Set for good once native code that packs lists has been built.
    pub(crate) may_pack_lists: Cell<bool>,
    /// The count of allocated bytes up to which the last `MemoryError` is not repeated.
    pub(crate) grace_until: u64,
    /// In a debug build, what the routine that native code is calling has not declared. In any
    /// build, everything while a builtin type is being set up.
    pub(crate) denied: Powers,
    /// Set inside [`Vm::without_polls`].
    pub(crate) gives_up: bool,
    /// The strs of one ASCII character.
    pub(crate) ascii: [Value; 128],
    pub(crate) single_bytes: [Value; 256],
    pub(crate) scratch_text: String,
    pub(crate) hasher: RandomState,
    pub(crate) int_seed: u64,
    pub(crate) symbols: Symbols,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) contents: crate::contents::Register,
    pub(crate) resolutions: ResolutionCache,
    pub(crate) builtin_types: HashMap<*const TypeDef, Type>,
    pub(crate) builtins: Option<Module>,
    pub(crate) modules: HashMap<String, Module>,
    pub(crate) reliance: Reliance,
    pub(crate) threads: Threads,
    states: Vec<(TypeId, Box<dyn Any>)>,
    /// Entry points find the `Vm` by its address while a `&mut Vm` is held further up the stack.
    /// This marker stops the compiler from assuming that such a reference is the only way in.
    _aliased: PhantomPinned,
}

impl Vm {
    /// `None` if the system will not reserve the address space. The box must not be moved out of, nor
    /// dropped while it has other threads, and no value of one runtime may be given to another.
    pub fn new(trusted: Trusted, config: Config) -> Option<Box<Vm>> {
        let hasher = RandomState::default();
        let mut vm = Box::new(Vm {
            thread: Thread::new("main")?,
            signals: Arc::default(),
            heap: Heap::new(config.max_heap, config.stress_gc)?,
            config,
            output: Output::default(),
            started: Instant::now(),
            engine: Guarded::new(trusted, std::ptr::null_mut()),
            halting: false,
            is_profiled: false,
            general_calls: 0,
            hot_threshold: None,
            stores_are_intercepted: false,
            lists_share: false,
            may_pack_lists: Cell::new(false),
            grace_until: 0,
            denied: Powers::NONE,
            gives_up: false,
            ascii: [Value::NONE; 128],
            single_bytes: [Value::NONE; 256],
            int_seed: std::hash::BuildHasher::hash_one(&hasher, 0u64),
            hasher,
            scratch_text: String::new(),
            symbols: Symbols::default(),
            shapes: Vec::new(),
            contents: Default::default(),
            resolutions: ResolutionCache::default(),
            builtin_types: HashMap::default(),
            builtins: None,
            modules: HashMap::default(),
            reliance: Reliance::default(),
            threads: Threads::default(),
            states: Vec::new(),
            _aliased: PhantomPinned,
        });
        for name in symbol::KNOWN {
            vm.intern(name);
        }
        vm.make_single_characters();
        vm.make_core_types();
        let module = vm.new_module("builtins", None);
        vm.heap.keep_forever(module.value());
        (vm.config.library.install)(&mut vm, module);
        vm.builtins = Some(module);
        Some(vm)
    }

    /// The running thread's state, which the tiers keep up.
    #[inline(always)]
    pub fn thread(&mut self, _: Trusted) -> &mut Thread {
        &mut self.thread
    }

    #[inline(always)]
    pub fn thread_ref(&self, _: Trusted) -> &Thread {
        &self.thread
    }

    /// Tells the threads of this runtime apart.
    #[inline]
    pub fn thread_id(&self) -> usize {
        self.thread.id()
    }

    pub fn is_main_thread(&self) -> bool {
        self.thread.is_main()
    }

    #[inline(always)]
    pub fn signals(&self) -> &Arc<Signals> {
        &self.signals
    }

    #[inline(always)]
    pub fn is_profiled(&self) -> bool {
        self.is_profiled
    }

    /// No script code may be running.
    pub fn start_profiling(&mut self, _: Trusted) {
        self.is_profiled = true;
    }

    #[inline(always)]
    pub fn stores_are_intercepted(&self) -> bool {
        self.stores_are_intercepted
    }

    pub fn lists_share(&self) -> bool {
        self.lists_share
    }

    /// The module whose names every other module sees.
    pub fn builtins(&self) -> Module {
        self.builtins.expect("set by `Vm::new`")
    }

    /// This runtime's one `T`: where a builtin keeps what would otherwise be a global. The collector
    /// does not see it, so it holds a [`Kept`](crate::Kept) in place of a value.
    pub fn state<T: Default + 'static>(&mut self) -> &mut T {
        let found = self.states.iter().position(|(id, _)| *id == TypeId::of::<T>());
        let index = found.unwrap_or_else(|| {
            self.states.push((TypeId::of::<T>(), Box::new(T::default())));
            self.states.len() - 1
        });
        self.states[index].1.downcast_mut().expect("stored under its own type id")
    }

    /// Compiles and runs source.
    pub fn run_program(&mut self, program: Program) -> Res {
        let function = (self.config.compile)(self, program)?;
        self.call(function, &[])
    }
}
