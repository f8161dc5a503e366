//! `os.thread` and `os.mutex`.
//!
//! Only one thread runs script code at a time, so their state is plain cells: locking a free mutex
//! is a load and a store. A thread that must wait parks, in slices so that it sees Ctrl-C.

use std::cell::{Cell, RefCell};
use std::io::IsTerminal;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use ksjit_runtime::{Builtin, Core, Obj, Payload, Res, Rooted, Slot, TypeDef, Value, Vm, fail};

use super::expect_kind;
use crate::FailedInThread;

pub static THREAD: TypeDef = TypeDef::new(
    "os.thread",
    "A function call that runs alongside the rest of the script.",
    &[
        Builtin::new("os.thread.__new(tp, *args)", "Makes a thread with nothing to run.", new),
        Builtin::new(
            "os.thread.__init(self, f, args=(), name=none)",
            "Prepares to call `f(*args)`.",
            init,
        ),
        Builtin::new("os.thread.__repr(self)", "The type and the name.", repr),
        Builtin::new("os.thread.name", "What error reports call it.", |vm, args| {
            Ok(expect_thread(vm, args[0])?.name.get())
        }),
        Builtin::new("os.thread.start(self)", "Starts the call.", start),
        Builtin::new("os.thread.join(self)", "Waits for the call to end.", join),
        Builtin::new("os.thread.isalive(self)", "Whether it has started and not ended.", isalive),
    ],
);

pub static MUTEX: TypeDef = TypeDef::new(
    "os.mutex",
    "A lock that one thread holds at a time.",
    &[
        Builtin::new("os.mutex.__new(tp, *args)", "Makes an unlocked mutex.", |vm, args| {
            let ty = expect_kind(vm, args[0], &MUTEX)?;
            Ok(vm.new_native(ty, Mutex::default()).value())
        }),
        Builtin::new("os.mutex.lock(self)", "Waits until it is free, and takes it.", lock),
        Builtin::new(
            "os.mutex.trylock(self)",
            "Takes it if it is free, and says so.",
            |vm, args| Ok(Value::bool(expect_mutex(vm, args[0])?.try_lock(false))),
        ),
        Builtin::new("os.mutex.unlock(self)", "Frees it.", unlock),
    ],
);

const SLICE: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Sleepers(RefCell<Vec<thread::Thread>>);

impl Sleepers {
    /// Returns when woken, or after a slice.
    fn sleep(&self, vm: &mut Vm) -> Res<()> {
        let current = thread::current();
        let id = current.id();
        self.0.borrow_mut().push(current);
        vm.blocking(|| thread::park_timeout(SLICE));
        self.0.borrow_mut().retain(|sleeper| sleeper.id() != id);
        vm.poll()
    }

    #[inline]
    fn wake(&self) {
        while let Some(sleeper) = self.0.borrow_mut().pop() {
            sleeper.unpark();
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Started,
    Running(ThreadId),
    Ended,
}

struct Thread {
    function: Slot,
    /// A list that nothing else refers to.
    arguments: Slot,
    name: Slot,
    stage: Cell<Stage>,
    joiners: Sleepers,
}

impl Payload for Thread {}

/// How many threads have been named by number.
#[derive(Default)]
struct Unnamed(usize);

fn expect_thread(vm: &mut Vm, value: Value) -> Res<Obj<Thread>> {
    vm.expect_self("a thread", value)
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = expect_kind(vm, args[0], &THREAD)?;
    let [function, arguments, name] = [Value::NONE; 3].map(Slot::new);
    let (stage, joiners) = (Cell::new(Stage::New), Sleepers::default());
    Ok(vm.new_native(ty, Thread { function, arguments, name, stage, joiners }).value())
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let thread = expect_thread(vm, args[0])?;
    if !vm.is_callable(args[1]) {
        return Err(vm.wrong_type("f", "callable", args[1]));
    }
    let arguments = match args.get(2) {
        Some(&arguments) => vm.collect_list(arguments)?,
        None => vm.empty_list(),
    };
    let name = match args.get(3).filter(|name| !name.is_none()) {
        Some(&name) => vm.expect_str("name", name)?.value(),
        None => {
            let Unnamed(count) = vm.state();
            *count += 1;
            let name = format!("thread-{count}");
            vm.new_str(&name)
        }
    };
    thread.function.set(vm, args[1]);
    thread.arguments.set(vm, arguments.value());
    thread.name.set(vm, name);
    Ok(Value::NONE)
}

impl Thread {
    fn label(&self) -> String {
        self.name.get().as_str().unwrap_or_default().to_owned()
    }
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let name = expect_thread(vm, args[0])?.label();
    vm.try_str(&format!("<{} '{name}'>", vm.type_of(args[0])))
}

fn start(vm: &mut Vm, args: &[Value]) -> Res {
    let thread = expect_thread(vm, args[0])?;
    if thread.function.get().is_none() {
        return fail!(vm, Error, "The thread was never given a function by 'os.thread.__init'");
    }
    if thread.stage.get() != Stage::New {
        return fail!(vm, Error, "Thread '{}' was already started", thread.label());
    }
    vm.spawn_thread(&thread.label(), run, args[0])?;
    thread.stage.set(Stage::Started);
    Ok(Value::NONE)
}

/// The whole life of a thread. `exit` ends only the thread, and is no error.
fn run(vm: &mut Vm, thread: Value) {
    let Some(thread) = thread.as_native::<Thread>() else { return };
    thread.stage.set(Stage::Running(thread::current().id()));
    let arguments = thread.arguments.get();
    let arguments = Rooted::from_items(vm, arguments.as_items().unwrap_or_default());
    if let Err(thrown) = arguments.and_then(|args| vm.call(thread.function.get(), &args)) {
        let exception = vm.catch(thrown);
        let is_assertion = vm.is_instance(exception, Core::AssertError);
        if !vm.halting && !vm.is_instance(exception, Core::ExitException) {
            vm.state::<FailedInThread>().0 |= is_assertion;
            let color = std::io::stderr().is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            let report = vm.report(exception, color);
            vm.write_stderr(&report);
        }
    }
    thread.stage.set(Stage::Ended);
    thread.joiners.wake();
}

fn join(vm: &mut Vm, args: &[Value]) -> Res {
    let thread = expect_thread(vm, args[0])?;
    loop {
        match thread.stage.get() {
            Stage::Ended => return Ok(Value::NONE),
            Stage::New => return fail!(vm, Error, "Thread '{}' was not started", thread.label()),
            Stage::Running(id) if id == thread::current().id() => {
                return fail!(vm, Error, "Thread '{}' cannot join itself", thread.label());
            }
            Stage::Started | Stage::Running(_) => thread.joiners.sleep(vm)?,
        }
    }
}

fn isalive(vm: &mut Vm, args: &[Value]) -> Res {
    let stage = expect_thread(vm, args[0])?.stage.get();
    Ok(Value::bool(matches!(stage, Stage::Started | Stage::Running(_))))
}

/// Whoever asks first gets a free mutex, which spares a switch of threads on every unlock. But once
/// a thread has waited for a whole slice, newcomers stand back, so that none waits for ever.
#[derive(Default)]
struct Mutex {
    is_locked: Cell<bool>,
    /// How many threads have waited that long.
    overdue: Cell<usize>,
    waiters: Sleepers,
}

impl Payload for Mutex {}

impl Mutex {
    #[inline]
    fn try_lock(&self, is_overdue: bool) -> bool {
        (is_overdue || self.overdue.get() == 0) && !self.is_locked.replace(true)
    }

    #[cold]
    fn wait_and_lock(&self, vm: &mut Vm) -> Res<()> {
        let (started, mut is_overdue) = (Instant::now(), false);
        let outcome = loop {
            if !vm.has_other_threads() {
                break fail!(
                    vm,
                    Error,
                    "Deadlock: the mutex is locked, and no thread can unlock it"
                );
            }
            if let Err(thrown) = self.waiters.sleep(vm) {
                break Err(thrown);
            }
            if self.try_lock(is_overdue) {
                break Ok(());
            }
            if !is_overdue && started.elapsed() >= SLICE {
                is_overdue = true;
                self.overdue.update(|count| count + 1);
            }
        };
        self.overdue.update(|count| count - usize::from(is_overdue));
        outcome
    }
}

#[inline]
fn expect_mutex(vm: &mut Vm, value: Value) -> Res<Obj<Mutex>> {
    vm.expect_self("a mutex", value)
}

fn lock(vm: &mut Vm, args: &[Value]) -> Res {
    let mutex = expect_mutex(vm, args[0])?;
    if !mutex.try_lock(false) {
        mutex.wait_and_lock(vm)?;
    }
    Ok(Value::NONE)
}

fn unlock(vm: &mut Vm, args: &[Value]) -> Res {
    let mutex = expect_mutex(vm, args[0])?;
    if !mutex.is_locked.replace(false) {
        return fail!(vm, Error, "The mutex is not locked");
    }
    mutex.waiters.wake();
    Ok(Value::NONE)
}
