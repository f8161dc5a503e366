//! Which script code a builtin is working for: what `eval`, `dir`, `debug` and loggers ask.
//!
//! The caller is the innermost running script frame, however much Rust lies between. Two rules keep
//! [`Thread::site`](crate::thread::Thread::site) at that frame whenever Rust code is running:
//!
//! - A tier sets it before each operation that can throw, since only those can reach a builtin.
//! - Rust code enters script code only through [`Vm::run_script`], which puts it back afterwards.
//!
//! Calls from script to script, and operations that a tier does by itself, have nothing to do.

use crate::source::Span;
use crate::{Module, Res, Trusted, Value, Vm};

/// An instruction of script code.
#[derive(Clone, Copy)]
pub struct Site {
    /// The cell of its prototype, or `none` if no script code is running.
    pub code: Value,
    /// In the form that the prototype's `span_at` takes.
    pub instruction: usize,
}

impl Site {
    pub(crate) const NONE: Site = Site { code: Value::NONE, instruction: 0 };
}

/// Generated code that is doing a builtin's work, and that builtin's caller.
#[derive(Clone, Copy)]
pub(crate) struct StandIn {
    pub code: Value,
    pub caller: Site,
}

impl StandIn {
    pub const NONE: StandIn = StandIn { code: Value::NONE, caller: Site::NONE };
}

impl Vm {
    /// Has `enter` call an entry point, at the depth that it is given.
    #[inline(always)]
    pub(crate) fn run_script(&mut self, enter: impl FnOnce(usize) -> Value) -> Value {
        let (depth, site) = (self.thread.depth, self.thread.site);
        let result = enter(depth + 1);
        (self.thread.depth, self.thread.site) = (depth, site);
        result
    }

    /// Calls generated code that does a builtin's work. What it does counts as done by the present
    /// caller, and its frame is in no call stack and counts toward no depth.
    pub fn call_unseen(&mut self, function: Value, args: &[Value]) -> Res {
        let code = function.as_function().map_or(Value::NONE, |it| it.proto().value());
        let (depth, stand_in) = (self.thread.depth, StandIn { code, caller: self.caller() });
        let outer = std::mem::replace(&mut self.thread.stand_in, stand_in);
        self.thread.depth = depth.saturating_sub(1);
        let result = self.call(function, args);
        (self.thread.depth, self.thread.stand_in) = (depth, outer);
        result.inspect_err(|_| self.drop_frame_if(|it| it == code))
    }

    pub(crate) fn caller(&self) -> Site {
        let (site, stand_in) = (self.thread.site, self.thread.stand_in);
        if site.code == stand_in.code { stand_in.caller } else { site }
    }

    /// A number that tells the calling instruction from others.
    #[inline]
    pub fn calling_instruction(&self) -> usize {
        self.thread.site.instruction
    }

    /// A call that comes straight from Rust counts as the main module's.
    pub fn calling_module(&self) -> Option<Module> {
        let module = self.caller().code.as_proto().map(|proto| proto.module);
        module.or_else(|| self.modules.get("__main").copied())
    }

    /// As `file:line`.
    pub fn calling_position(&self) -> String {
        let Site { code, instruction } = self.caller();
        let Some(proto) = code.as_proto() else { return "<native>".to_owned() };
        let Span { start, .. } = proto.span_at.get(Trusted::CORE)(proto, instruction);
        format!("{}:{}", proto.source.name, proto.source.line(start))
    }
}
