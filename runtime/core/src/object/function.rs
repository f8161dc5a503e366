//! Things that can be called: closures, builtins, and bound methods.

use super::{Obj, Proto, ProtoRef, Script};
use crate::heap::{Gc, Header, Kind, Slot};
use crate::shape::ShapeId;
use crate::{Builtin, Core, Trusted, Value, Vm};

/// A closure. Its defaults follow it, and then its captures.
#[repr(C)]
pub struct Function {
    header: Header,
    pub(crate) proto: ProtoRef,
    pub(crate) attributes: Slot,
}

impl Function {
    #[inline(always)]
    pub fn proto(&self) -> &Proto {
        &self.proto
    }
}

impl Gc<Function> {
    /// The defaults, then the captures.
    #[inline(always)]
    pub fn closed_over(&self, _: Trusted) -> &[Slot] {
        self.trailing()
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
        self.cast()
    }

    #[inline(always)]
    pub fn as_builtin(self) -> Option<&'static Builtin> {
        self.cast::<BuiltinFunction>().map(|it| it.declaration)
    }

    #[inline(always)]
    pub fn as_method(self) -> Option<Gc<Method>> {
        self.cast()
    }

    #[inline(always)]
    pub fn as_variable(self) -> Option<Gc<Variable>> {
        self.cast()
    }
}

impl Vm {
    /// `closed_over` is the defaults, then the captures.
    #[inline]
    pub fn new_function<T>(&mut self, script: Obj<Script<T>>, closed_over: &[Value]) -> Value {
        let header = Header::new(Core::Func.shape(), Kind::Function, 0);
        let fixed = Function { header, proto: ProtoRef::of(script), attributes: Slot::new(0.0) };
        self.heap.make_filled(fixed, closed_over.into()).value()
    }

    pub fn new_builtin(&mut self, declaration: &'static Builtin) -> Value {
        let header = Header::new(Core::Func.shape(), Kind::Builtin, 0);
        header.raise(Header::EXTENDED);
        self.heap.make(BuiltinFunction { header, declaration }).value()
    }

    #[inline]
    pub fn new_method(&mut self, function: Value, receiver: Value) -> Value {
        assert!(matches!(function.kind(), Some(Kind::Function | Kind::Builtin)));
        let header = Header::new(Core::Func.shape(), Kind::Method, 0);
        self.heap.make(Method { header, function, receiver }).value()
    }

    #[inline]
    pub fn new_variable(&mut self, content: Value) -> Value {
        let header = Header::new(ShapeId::INTERNAL, Kind::Variable, 0);
        self.heap.make(Variable { header, content: Slot::new(content) }).value()
    }
}
