//! The way into the runtime, and what must happen on each way out of it.
//!
//! The [`Vm`] that a program builds owns the engine. While that one is busy, Rust code that the
//! script calls is lent another `Vm`, a view of the same runtime. Only the innermost is ever idle,
//! so nested `&mut` borrows of the runtime form a stack, even if an outer `Vm` is reached through a
//! thread-local from a destructor or an output sink. That one may be used from inside any other
//! `Vm`: the runtime finds its way back onto its own stack.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::NonNull;
use std::rc::Rc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use ksjit_runtime::safepoint::Signal;
use ksjit_runtime::{Builtin, Module, Res, fail};

use super::interrupt::{InterruptHandle, Watchdog};
use super::value::Roots;
use super::{Error, Result, Runtime};
use crate::engine::Engine;
use crate::jit::Jit;

/// How long a halted script's threads get to end. Only one in a system call, a Rust closure or one
/// huge operation takes more than a moment.
const THREAD_GRACE: Duration = Duration::from_secs(2);

/// One kscript runtime, with its own heap, globals and native code.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// vm.run("func square(x) { ret x * x }")?;
/// assert_eq!(vm.call::<i64>("square", (12,))?, 144);
/// # Ok::<(), ksjit::Error>(())
/// ```
///
/// A `Vm` stays usable after any [`Error`]. Dropping it halts and joins the script's threads,
/// flushes its output and files, and frees its heap and code.
///
/// # Threads
///
/// `Vm`s share nothing, so any number may run at once. Each stays on the thread that built it: send
/// a [`Builder`](crate::Builder) instead.
///
/// ```
/// let workers = [2, 3].map(|base| {
///     std::thread::spawn(move || ksjit::Vm::new()?.eval::<i64>(&format!("{base} ** 10")))
/// });
/// assert_eq!(workers.map(|worker| worker.join().unwrap().unwrap()), [1024, 59049]);
/// ```
///
/// ```compile_fail,E0277
/// let vm = ksjit::Vm::new().unwrap();
/// std::thread::spawn(move || drop(vm));
/// ```
pub struct Vm {
    runtime: NonNull<Runtime>,
    is_busy: Cell<bool>,
    /// `None` in a view. It goes before `host`, which has what the heap points to.
    engine: Option<Engine>,
    pub(super) host: Rc<Host>,
}

/// What a `Vm` shares with its views and its closures. Only the thread that holds the runtime's
/// lock touches it, reference count included.
pub(super) struct Host {
    pub main: Module,
    pub roots: Roots,
    pub interrupt: InterruptHandle,
    pub watchdog: Option<Watchdog>,
    /// Native code goes before the declarations that it may refer to.
    pub jit: Rc<Jit>,
    pub declarations: Declarations,
}

/// One declaration for each name of a closure, so that call stacks and `help` show the name.
#[derive(Default)]
pub(super) struct Declarations(RefCell<HashMap<Rc<str>, Rc<Builtin>>>);

impl Declarations {
    pub fn for_name(&self, name: &str, template: &Builtin) -> &'static Builtin {
        let mut known = self.0.borrow_mut();
        let entry = known.entry(format!("{name}(*args)").into());
        let signature = Rc::as_ptr(entry.key());
        let declaration = entry.or_insert_with(|| {
            // SAFETY: no entry is removed, and the `Host` outlives the heap and the native code,
            // which are all that refer to a declaration.
            Rc::new(Builtin { signature: unsafe { &*signature }, ..*template })
        });
        // SAFETY: as above.
        unsafe { &*Rc::as_ptr(declaration) }
    }
}

impl Vm {
    pub(super) fn owning(mut engine: Engine, timeout: Option<Duration>) -> Result<Vm> {
        let jit = engine.jit();
        let (runtime, host) = engine.enter(|runtime| {
            let signals = runtime.signals();
            let host = Host {
                watchdog: timeout.map(|it| Watchdog::start(signals.clone(), it)).transpose()?,
                interrupt: InterruptHandle(signals.clone()),
                main: runtime.register_module("__main", None),
                roots: Roots::new(runtime),
                jit,
                declarations: Declarations::default(),
            };
            Ok::<_, Error>((NonNull::from(runtime), Rc::new(host)))
        })?;
        Ok(Vm { runtime, is_busy: Cell::new(false), engine: Some(engine), host })
    }

    /// Gives a view of the runtime to code that may panic, and catches the panic.
    pub(super) fn lend<R>(
        runtime: &mut Runtime,
        host: &Rc<Host>,
        work: impl FnOnce(&Vm) -> R,
    ) -> std::thread::Result<R> {
        let (runtime, host) = (NonNull::from(runtime), host.clone());
        let view = Vm { runtime, is_busy: Cell::new(false), engine: None, host };
        catch_unwind(AssertUnwindSafe(|| work(&view)))
    }

    /// Runs one operation on the runtime's stack. No cell may leave it but in a handle.
    pub(super) fn with<R>(&self, work: impl FnOnce(&mut Runtime) -> Res<R>) -> Result<R> {
        if self.is_busy.replace(true) {
            let message = "The Vm is already running; use the one that the closure was given";
            return Err(Error::new("InternalError", message));
        }
        // SAFETY: the runtime is boxed and outlives its views. This is the innermost `Vm`, as all
        // others are busy, and it is on the thread that holds the runtime's lock.
        let runtime = unsafe { &mut *self.runtime.as_ptr() };
        if !runtime.can_enter() {
            self.is_busy.set(false);
            return Err(Error::new(
                "InternalError",
                "A running Vm cannot be used from a coroutine",
            ));
        }
        let is_outermost = self.engine.is_some();
        let result = runtime.enter(|runtime| {
            if is_outermost {
                self.host.watchdog.as_ref().inspect(|watchdog| watchdog.arm());
            }
            self.host.roots.release_dropped(runtime);
            let result = check_halting(runtime).and_then(|()| work(runtime));
            let result = result.map_err(|thrown| Error::caught(runtime, &self.host, thrown));
            if !is_outermost {
                return result;
            }
            let settled = self.settle(runtime);
            result.and_then(|value| settled.map(|()| value))
        });
        self.is_busy.set(false);
        result
    }

    /// Makes several operations count as one, with one timeout and one flush. Since conversions
    /// recurse through here, a cyclic list ends in a `RecursionError`.
    pub(super) fn scope<R>(&self, work: impl FnOnce(&Vm) -> Result<R>) -> Result<R> {
        // Both hold the program's own types, whose destructors must not run in mid-operation.
        let (mut work, mut outcome) = (Some(work), None);
        let entered = self.with(|runtime| {
            runtime.nested(|runtime| {
                outcome = work.take().map(|work| Vm::lend(runtime, &self.host, work));
                Ok(())
            })
        });
        let outcome = outcome.transpose().unwrap_or_else(|panic| resume_unwind(panic));
        entered.and_then(|()| outcome.expect("the work was run"))
    }

    /// Looks at the runtime between operations, or gives `None` if it is in the middle of one.
    pub(super) fn inspect<R>(&self, look: impl FnOnce(&Runtime) -> R) -> Option<R> {
        // SAFETY: as in `with`.
        (!self.is_busy.get()).then(|| look(unsafe { self.runtime.as_ref() }))
    }

    /// Ends an outermost operation: delivers its output, and sees a halt through to its end.
    fn settle(&self, runtime: &mut Runtime) -> Result<()> {
        let flushed = runtime.flush_stdout();
        let flushed = flushed.map_err(|thrown| Error::caught(runtime, &self.host, thrown));
        let has_expired = self.host.watchdog.as_ref().is_some_and(Watchdog::disarm);
        if has_expired || runtime.halting {
            halt_threads(runtime);
        }
        flushed
    }
}

/// Throws while the script is being stopped, so that Rust code cannot keep it going.
pub(super) fn check_halting(runtime: &mut Runtime) -> Res<()> {
    match runtime.halting {
        true => fail!(runtime, InterruptException, "The script was stopped"),
        false => Ok(()),
    }
}

/// Stops every other thread, and leaves the runtime ready to run more.
fn halt_threads(runtime: &mut Runtime) {
    runtime.halting = true;
    let started = Instant::now();
    while runtime.has_other_threads() && started.elapsed() < THREAD_GRACE {
        runtime.blocking(|| std::thread::sleep(Duration::from_millis(1)));
    }
    runtime.halting = false;
    runtime.signals().take(Signal::Halt);
}

impl Drop for Vm {
    fn drop(&mut self) {
        let Some(mut engine) = self.engine.take() else { return };
        // Still being busy means that the runtime itself panicked, and is in no state to run.
        let is_intact = !self.is_busy.get();
        // SAFETY: no view is in use while its owner is dropped.
        let can_enter = unsafe { self.runtime.as_ref() }.can_enter();
        let is_alone = can_enter
            && engine.enter(|runtime| {
                if is_intact {
                    halt_threads(runtime);
                    runtime.signals().take(Signal::Interrupt);
                    _ = runtime.shut_down().map_err(|thrown| runtime.catch(thrown));
                }
                !runtime.has_other_threads()
            });
        if !is_alone {
            // A thread that is stuck may still be reading into the heap. It will never get the lock
            // back, so leaking what it can reach is safe, where waiting for it might never end.
            std::mem::forget((engine, self.host.clone()));
        }
    }
}

impl std::fmt::Debug for Vm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Vm").finish_non_exhaustive()
    }
}
