//! Running source, and reaching the script's globals. All source runs in one module, `__main`.

use std::path::Path;

use ksjit_builtins::exception::os_error;
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Res, fail};

use super::{Builder, FromValue, InterruptHandle, IntoArgs, IntoValue, Result, Runtime, Value, Vm};

/// What reports call source that was given no name.
const UNNAMED: &str = "<source>";

impl Vm {
    /// A `Vm` with the default options. It fails as [`Builder::build`] does.
    pub fn new() -> Result<Vm> {
        Vm::builder().build()
    }

    /// Starts on a `Vm` with other options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Runs source. The globals that it defines stay for later calls.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.run("count = 1")?;
    /// vm.run("count += 1")?;
    /// assert_eq!(vm.get::<i64>("count")?, 2);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn run(&self, source: &str) -> Result<()> {
        self.run_named(UNNAMED, source)
    }

    /// Like [`Vm::run`], with a name for reports to call the source by.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// assert!(vm.run_named("rules.ks", "1 / 0").unwrap_err().report().contains("rules.ks"));
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn run_named(&self, name: &str, source: &str) -> Result<()> {
        self.with(|runtime| self.execute(runtime, name, source.as_bytes(), false).map(drop))
    }

    /// Runs source, and gives the value of its last statement if that is an expression, or `none`.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let words: Vec<String> = vm.eval("line = 'to be'; line.split(' ')")?;
    /// assert_eq!(words, ["to", "be"]);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn eval<T: FromValue>(&self, source: &str) -> Result<T> {
        self.scope(|vm| {
            let result = vm.make(|runtime| vm.execute(runtime, UNNAMED, source.as_bytes(), true));
            T::from_value(result?, vm)
        })
    }

    /// Runs a file. It sets `__file`, and from then on `import` looks first in the file's folder.
    /// A file that cannot be read is an `OSError`.
    ///
    /// ```no_run
    /// let vm = ksjit::Vm::new()?;
    /// vm.run_file("settings.ks")?;
    /// let port: u16 = vm.get("port")?;
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn run_file(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        self.with(|runtime| {
            let bytes = std::fs::read(path)
                .map_err(|error| os_error(runtime, &error, &format!("Failed to read '{name}'")))?;
            let real = path.canonicalize().ok();
            if let Some(folder) = real.as_deref().and_then(Path::parent) {
                runtime.config.search_path.retain(|listed| listed != folder);
                runtime.config.search_path.insert(0, folder.to_owned());
            }
            let file = runtime.try_str(&name)?;
            runtime.define(self.host.main, "__file", file);
            self.execute(runtime, &name, &bytes, false).map(drop)
        })
    }

    fn execute(&self, runtime: &mut Runtime, name: &str, bytes: &[u8], keep_result: bool) -> Res {
        runtime.run_program(Program { name, bytes, module: self.host.main, keep_result })
    }

    /// Reads a global or a builtin. A name that is not bound is a `NameError`.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.set("sizes", [3, 4])?;
    /// vm.run("area = sizes[0] * sizes[1]")?;
    /// assert_eq!(vm.get::<u32>("area")?, 12);
    /// assert_eq!(vm.get::<u32>("volume").unwrap_err().type_name(), "NameError");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn get<T: FromValue>(&self, name: &str) -> Result<T> {
        self.scope(|vm| T::from_value(vm.global(name)?, vm))
    }

    fn global(&self, name: &str) -> Result<Value> {
        self.make(|runtime| {
            let modules = [self.host.main, runtime.builtins()];
            match runtime.find_name(name).and_then(|it| modules.iter().find_map(|m| m.get(it))) {
                Some(word) => Ok(word),
                None => fail!(runtime, NameError, "Unknown name: '{name}'"),
            }
        })
    }

    /// Assigns a global. Modules that the script imports have globals of their own.
    pub fn set(&self, name: &str, value: impl IntoValue) -> Result<()> {
        self.scope(|vm| {
            vm.read(&value.into_value(vm)?, |runtime, word| {
                runtime.define(vm.host.main, name, word);
                Ok(())
            })
        })
    }

    /// Calls a global function or a builtin. [`Value::call`] calls any other.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.run("func greet(name, mark='!') { ret 'Hello, ' + name + mark }")?;
    /// assert_eq!(vm.call::<String>("greet", ("Ada",))?, "Hello, Ada!");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn call<T: FromValue>(&self, name: &str, args: impl IntoArgs) -> Result<T> {
        self.scope(|vm| vm.global(name)?.call(vm, args))
    }

    /// Imports a module, and gives it without binding a name.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// assert_eq!(vm.import("m")?.call_method::<f64>(&vm, "sqrt", (16,))?, 4.0);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn import(&self, name: &str) -> Result<Value> {
        self.make(|runtime| Ok(runtime.import(name)?.value()))
    }

    /// Copies a Rust value into the heap, so that many calls can share one copy.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let primes = vm.value([2, 3, 5])?;
    /// assert_eq!(vm.call::<i64>("len", (&primes,))?, 3);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn value(&self, value: impl IntoValue) -> Result<Value> {
        self.scope(|vm| value.into_value(vm))
    }

    /// A handle with which another thread can stop the script.
    pub fn interrupt_handle(&self) -> InterruptHandle {
        self.host.interrupt.clone()
    }

    /// Fails if the script has been interrupted, halted or timed out. A closure that may run for
    /// long should call this now and then, which also lets the script's other threads run.
    ///
    /// ```
    /// let vm = ksjit::Vm::builder().timeout(std::time::Duration::from_millis(20)).build()?;
    /// vm.register("spin", |vm, ()| -> ksjit::Result<()> { loop { vm.check_interrupt()? } })?;
    /// assert_eq!(vm.run("spin()").unwrap_err().kind(), ksjit::ErrorKind::TimedOut);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn check_interrupt(&self) -> Result<()> {
        self.with(Runtime::poll)
    }

    /// Waits until the threads that the script started have ended. They run only during a call into
    /// the `Vm`, and pause between calls. From one of those threads, this is an error.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.run("import os; done = []; os.thread(done.push, (1,)).start()")?;
    /// vm.join_threads()?;
    /// assert_eq!(vm.get::<Vec<i64>>("done")?, [1]);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn join_threads(&self) -> Result<()> {
        self.with(|runtime| match runtime.is_main_thread() {
            true => runtime.join_threads(),
            false => fail!(runtime, Error, "Only the main thread can wait for all the others"),
        })
    }

    /// Collects the whole heap now. The `Vm` does so by itself whenever it needs to.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.collect_garbage()?;
    /// assert!(vm.stats().full_collections >= 1);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn collect_garbage(&self) -> Result<()> {
        self.with(|runtime| {
            runtime.collect(true);
            Ok(())
        })
    }
}
