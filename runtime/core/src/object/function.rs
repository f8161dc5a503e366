//! Things that can be called: closures and their prototypes, builtins, and bound methods.
//!
//! The runtime does not know how script code runs. A [`Proto`] holds an entry pointer, which leads
//! to the interpreter at first and to native code once there is some.

use std::cell::Cell;
use std::mem::offset_of;
use std::rc::Rc;

use super::{Class, List, Native, Obj, Payload};
use crate::heap::{Gc, Header, Kind, Slot};
use crate::shape::ShapeId;
use crate::source::{Source, Span};
use crate::{Builtin, Core, Module, Value, Vm};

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
    pub entry: Cell<Entry>,
    pub resume: Cell<Resume>,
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
    pub span_at: fn(&Proto, usize) -> Span,
    pub module: Module,
    /// Keeps alive whatever the code refers to from outside the heap.
    pub keep: Gc<List>,
}

/// A prototype together with its code, in whatever form the tier above wants.
#[repr(C)]
pub struct Script<T> {
    pub proto: Proto,
    pub code: T,
}

impl<T: Payload> Payload for Script<T> {
    const CLASS: Class = Class::Script;

    fn external_bytes(&self) -> usize {
        self.code.external_bytes()
    }
}

const PROTO_OFFSET: usize = offset_of!(Native<Script<()>>, payload);

impl Proto {
    /// The cell that holds this prototype.
    pub fn value(&self) -> Value {
        Value::from_address(self as *const Proto as usize - PROTO_OFFSET)
    }
}

/// A closure. Its defaults follow it, and then its captures.
#[repr(C)]
pub struct Function {
    header: Header,
    pub(crate) proto: *const Proto,
    pub(crate) attributes: Slot,
}

impl Function {
    #[inline(always)]
    pub fn proto(&self) -> &Proto {
        // SAFETY: a function keeps its prototype alive.
        unsafe { &*self.proto }
    }

    pub(crate) fn proto_cell(&self) -> usize {
        self.proto as usize - PROTO_OFFSET
    }
}

impl Gc<Function> {
    /// The defaults, then the captures.
    #[inline(always)]
    pub fn closed_over(&self) -> &[Slot] {
        // SAFETY: the cell was made with these counts.
        unsafe { self.trailing(self.proto().defaults.len() + self.proto().captures) }
    }
}

#[repr(C)]
pub struct BuiltinFunction {
    header: Header,
    pub declaration: &'static Builtin,
}

#[repr(C)]
pub struct Method {
    header: Header,
    pub function: Value,
    pub receiver: Value,
}

/// A local variable that closures share.
#[repr(C)]
pub struct Variable {
    header: Header,
    pub content: Slot,
}

impl Value {
    #[inline(always)]
    pub fn as_function(self) -> Option<Gc<Function>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast(Kind::Function) }
    }

    #[inline(always)]
    pub fn as_builtin(self) -> Option<&'static Builtin> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast::<BuiltinFunction>(Kind::Builtin) }.map(|it| it.declaration)
    }

    #[inline(always)]
    pub fn as_method(self) -> Option<Gc<Method>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast(Kind::Method) }
    }

    #[inline(always)]
    pub fn as_variable(self) -> Option<Gc<Variable>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast(Kind::Variable) }
    }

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

    /// `closed_over` is the defaults, then the captures.
    #[inline]
    pub fn new_function<T>(&mut self, script: Obj<Script<T>>, closed_over: &[Value]) -> Value {
        let proto = &script.proto;
        assert_eq!(closed_over.len(), proto.defaults.len() + proto.captures);
        let header = Header::new(Core::Func.shape(), Kind::Function, 0);
        let fixed = Function { header, proto, attributes: Slot::new(0.0) };
        let function = self.heap.make(fixed, size_of_val(closed_over));
        for (slot, &value) in function.closed_over().iter().zip(closed_over) {
            slot.init(value);
        }
        function.value()
    }

    pub fn new_builtin(&mut self, declaration: &'static Builtin) -> Value {
        let header = Header::new(Core::Func.shape(), Kind::Builtin, 0);
        header.raise(Header::EXTENDED);
        self.heap.make(BuiltinFunction { header, declaration }, 8).value()
    }

    #[inline]
    pub fn new_method(&mut self, function: Value, receiver: Value) -> Value {
        let header = Header::new(Core::Func.shape(), Kind::Method, 0);
        self.heap.make(Method { header, function, receiver }, 0).value()
    }

    #[inline]
    pub fn new_variable(&mut self, content: Value) -> Value {
        let header = Header::new(ShapeId::INTERNAL, Kind::Variable, 0);
        self.heap.make(Variable { header, content: Slot::new(content) }, 0).value()
    }
}
