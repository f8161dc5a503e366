//! Prototypes: where the runtime meets the tiers that run script code.
//!
//! The runtime does not know how script code runs. A [`Proto`] holds an entry pointer, which leads
//! to the interpreter at first and to native code once there is some. That code trusts what it finds
//! in prototypes, frames and threads, so changing those takes a [`Trusted`], which no builtin has.

use std::cell::Cell;
use std::mem::offset_of;
use std::ops::Deref;
use std::ptr::NonNull;
use std::rc::Rc;

use super::{Class, ClassOf, Function, Generator, List, Native, Obj, Payload};
use crate::heap::{Gc, Header, Kind};
use crate::source::{Source, Span};
use crate::{Module, Res, Value, Vm, fail};

/// Proof that the caller is the runtime or a tier. A function that takes one can corrupt the heap if
/// it is misused.
#[derive(Clone, Copy)]
pub struct Trusted(());

impl Trusted {
    pub(crate) const CORE: Trusted = Trusted(());

    /// # Safety
    /// All code that the result reaches must keep to the documentation of what it gives it to.
    pub const unsafe fn new() -> Trusted {
        Trusted(())
    }
}

/// A field that only trusted code reads or writes. A write has no barrier.
#[repr(transparent)]
pub struct Guarded<T>(Cell<T>);

impl<T: Copy> Guarded<T> {
    #[inline(always)]
    pub const fn new(_: Trusted, value: T) -> Guarded<T> {
        Guarded(Cell::new(value))
    }

    #[inline(always)]
    pub fn get(&self, _: Trusted) -> T {
        self.0.get()
    }

    #[inline(always)]
    pub fn set(&self, _: Trusted, value: T) {
        self.0.set(value);
    }
}

/// How many arguments travel in registers. `Thread::extra_args` points to any more.
pub const ENTRY_ARGS: usize = 4;

/// Runs a function whose parameters are all given, at a call depth that counts this call. Returns
/// the result, or [`Value::EMPTY`] with an exception pending.
pub type Entry = unsafe extern "C" fn(Value, usize, Value, Value, Value, Value) -> Value;

/// Runs a generator to its next `yield`, as [`Entry`] does, or returns [`Value::DONE`].
pub type Resume = unsafe extern "C" fn(Value, usize) -> Value;

/// What all the closures of one function share.
#[repr(C)]
pub struct Proto {
    pub entry: Guarded<Entry>,
    pub resume: Guarded<Resume>,
    pub vm: *mut Vm,
    /// The number of parameters, or `usize::MAX` if one of them is a `*rest`.
    pub arity: usize,
    pub params: Vec<String>,
    pub rest: Option<usize>,
    /// The positions of the parameters that have defaults, ascending.
    pub defaults: Vec<usize>,
    pub captures: usize,
    pub name: String,
    pub signature: String,
    pub doc: Option<String>,
    /// The names of the variables that the code can see, other than its module's.
    pub locals: Vec<String>,
    pub is_module: bool,
    pub source: Rc<Source>,
    /// Where in `source` the instruction of a [`Site`](crate::caller::Site) is.
    pub span_at: Guarded<fn(&Proto, usize) -> Span>,
    pub module: Module,
    /// Keeps alive whatever the code refers to from outside the heap.
    pub keep: Guarded<Gc<List>>,
}

/// A prototype together with its code, in whatever form the tier above wants.
#[repr(C)]
pub struct Script<T> {
    pub proto: Proto,
    pub code: T,
}

impl<T: Payload> Payload for Script<T> {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Script);

    fn external_bytes(&self) -> usize {
        self.code.external_bytes()
    }
}

const PROTO_OFFSET: usize = offset_of!(Native<Script<()>>, payload);

impl Proto {
    /// The cell that holds this prototype.
    pub fn value(&self) -> Value {
        // SAFETY: only a tier can make a prototype, and it lends none that is not in its cell.
        unsafe { Gc::<Header>::from_address(self as *const Proto as usize - PROTO_OFFSET) }.value()
    }
}

/// How a function holds its prototype. The collector keeps that alive for as long as the function is.
#[repr(transparent)]
pub(crate) struct ProtoRef(NonNull<Proto>);

impl ProtoRef {
    #[inline(always)]
    pub fn of<T>(script: Obj<Script<T>>) -> ProtoRef {
        ProtoRef(NonNull::from(&script.proto))
    }

    pub fn cell(&self) -> usize {
        self.0.as_ptr() as usize - PROTO_OFFSET
    }
}

impl Deref for ProtoRef {
    type Target = Proto;

    #[inline(always)]
    fn deref(&self) -> &Proto {
        // SAFETY: it points into a cell, which it keeps alive as a `Gc` would.
        unsafe { self.0.as_ref() }
    }
}

impl Value {
    /// The prototype in a cell made by [`Vm::new_script`].
    pub fn as_proto(&self) -> Option<&Proto> {
        let cell = self.as_cell().filter(|it| it.kind() == Kind::Native)?;
        // SAFETY: only a script has this class.
        (cell.detail.get() == Class::Script as u8)
            .then(|| unsafe { &*((cell.address() + PROTO_OFFSET) as *const Proto) })
    }
}

impl Vm {
    pub fn new_script<T: Payload>(&mut self, proto: Proto, code: T) -> Obj<Script<T>> {
        self.new_internal(Script { proto, code })
    }

    /// Panics unless `args` has a value for each parameter.
    #[inline(always)]
    pub(crate) fn enter_function(&mut self, function: Gc<Function>, args: &[Value]) -> Res {
        let proto = function.proto();
        assert!(args.len() == proto.arity || args.len() == proto.params.len());
        let arg = |at| args.get(at).copied().unwrap_or(Value::ZERO);
        self.thread.extra_args = args.as_ptr().wrapping_add(ENTRY_ARGS);
        let entry = proto.entry.get(Trusted::CORE);
        // SAFETY: this is the function's own entry, and every parameter is given.
        let enter =
            |depth| unsafe { entry(function.value(), depth, arg(0), arg(1), arg(2), arg(3)) };
        let result = self.run_script(enter);
        self.result_of(result)
    }

    /// Runs a generator to its next `yield`.
    #[inline]
    pub fn resume(&mut self, generator: Gc<Generator>) -> Res<Option<Value>> {
        let function = generator.function();
        match generator.state.get(Trusted::CORE) {
            Generator::FINISHED => return Ok(None),
            Generator::RUNNING => {
                let name = &function.proto().name;
                return fail!(self, ValError, "Generator '{name}' was resumed while it is running");
            }
            _ => {}
        }
        let resume = function.proto().resume.get(Trusted::CORE);
        // SAFETY: the generator is suspended, and this is its own function's entry.
        let item = self.run_script(|depth| unsafe { resume(generator.value(), depth) });
        self.result_of(item).map(|item| (item != Value::DONE).then_some(item))
    }
}
