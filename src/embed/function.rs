//! Rust closures as script functions.
//!
//! A builtin is a plain function pointer, so a closure is a method: one trampoline, bound to a cell
//! that owns the closure. No panic gets past the trampoline, since native frames cannot be unwound.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use ksjit_runtime::{Builtin, Payload, Res, TypeDef, fail};

use super::boundary::{Host, check_halting};
use super::{FromArgs, IntoValue, Result, Runtime, Value, Vm, Word};

/// How deeply closures may nest on one thread, whichever `Vm`s they belong to. An error is described
/// anew at each level that it passes, so the limit on script calls would be far too high.
const MAX_REENTRY: usize = 200;

thread_local!(static REENTRY: Cell<usize> = const { Cell::new(0) });

static CLOSURE: TypeDef = TypeDef::new("closure", "A closure of the embedding program.", &[]);

type Body = dyn Fn(&Vm, Vec<Value>) -> Result<Value> + Send + Sync;

struct Closure {
    /// `None` only while it is being dropped.
    body: Option<Box<Body>>,
    name: String,
    host: Rc<Host>,
}

impl Payload for Closure {}

/// This runs inside a collection, which a panic must not cut short.
impl Drop for Closure {
    fn drop(&mut self) {
        drop_quietly(self.body.take());
    }
}

/// A panic's own payload could panic when dropped in turn, so it is leaked.
pub(super) fn drop_quietly<T>(foreign: T) {
    catch_unwind(AssertUnwindSafe(|| drop(foreign))).unwrap_or_else(std::mem::forget);
}

/// Each closure is declared as this is, but for the signature.
static TRAMPOLINE: Builtin =
    Builtin::new("closure(self, *args)", "A function of the embedding program.", trampoline);

fn trampoline(runtime: &mut Runtime, args: &[Word]) -> Res {
    let cell = runtime.expect_self::<Closure>("a closure", args[0])?;
    let Closure { body: Some(body), name, host } = &**cell else { return Ok(Word::NONE) };
    if REENTRY.get() >= MAX_REENTRY {
        return fail!(runtime, RecursionError, "Rust functions are nested too deeply");
    }
    host.roots.release_dropped(runtime);
    let handles = args[1..].iter().map(|&arg| host.roots.hold(runtime, arg));
    let handles = handles.collect::<Res<Vec<Value>>>()?;
    REENTRY.set(REENTRY.get() + 1);
    let outcome = Vm::lend(runtime, host, |vm| body(vm, handles));
    REENTRY.set(REENTRY.get() - 1);
    let result = match &outcome {
        Ok(Ok(value)) => check_halting(runtime).and_then(|()| host.roots.word(runtime, value)),
        Ok(Err(error)) if runtime.halting && error.exception().is_none() => {
            check_halting(runtime).map(|()| Word::NONE)
        }
        Ok(Err(error)) => Err(error.throw(runtime, host)),
        Err(panic) => fail!(runtime, InternalError, "'{name}' panicked: {}", text_of(&**panic)),
    };
    drop_quietly(outcome);
    // The closure's own bytes are outside the heap: using them does not keep the cell alive.
    std::hint::black_box(cell);
    result
}

fn text_of(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

impl Vm {
    /// Makes a closure a global function of the script.
    ///
    /// The closure gets a `Vm` through which it can call back into the script, and its arguments as
    /// a tuple; see [`FromArgs`]. An [`Error`](crate::Error) that it returns is thrown in the
    /// script, and so is a panic, as an `InternalError`. It must be `Send + Sync` because any of
    /// the script's threads may call it.
    ///
    /// ```
    /// use ksjit::{Value, Vm};
    ///
    /// let vm = Vm::new()?;
    /// vm.register("hypot", |_, (x, y): (f64, f64)| Ok(x.hypot(y)))?;
    /// vm.register("twice", |vm, (f, x): (Value, Value)| {
    ///     let once: Value = f.call(vm, (x,))?;
    ///     f.call::<Value>(vm, (once,))
    /// })?;
    /// assert_eq!(vm.eval::<f64>("twice(x -> x * 10, hypot(3, 4))")?, 500.0);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn register<A: FromArgs, R: IntoValue>(
        &self,
        name: &str,
        closure: impl Fn(&Vm, A) -> Result<R> + Send + Sync + 'static,
    ) -> Result<()> {
        self.set(name, self.function(name, closure)?)
    }

    /// Like [`Vm::register`], but gives the function as a value; `name` is for call stacks.
    ///
    /// The closure is dropped when the function is collected. If it holds a [`Value`] that leads
    /// back to the function, that is when the `Vm` is dropped.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let double = vm.function("double", |_, (n,): (i64,)| Ok(n * 2))?;
    /// assert_eq!(vm.call::<Vec<i64>>("map", (double, [1, 2, 3]))?, [2, 4, 6]);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn function<A: FromArgs, R: IntoValue>(
        &self,
        name: &str,
        closure: impl Fn(&Vm, A) -> Result<R> + Send + Sync + 'static,
    ) -> Result<Value> {
        let body = move |vm: &Vm, args| closure(vm, A::from_args(args, vm)?)?.into_value(vm);
        let mut body = Some(Box::new(body) as Box<Body>);
        self.make(|runtime| {
            runtime.reserve(0)?;
            // Only here is the lock sure to be held: an output sink runs without it.
            let host = self.host.clone();
            let closure = Closure { body: body.take(), name: name.to_owned(), host };
            let function = runtime.new_builtin(self.host.declarations.for_name(name, &TRAMPOLINE));
            let ty = runtime.type_for(&CLOSURE);
            let cell = runtime.new_native(ty, closure);
            Ok(runtime.new_method(function, cell.value()))
        })
    }
}
