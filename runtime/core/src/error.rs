//! Throwing and catching.
//!
//! An exception is not carried in a `Result`: it waits in `Thread::pending`, and [`Thrown`] only
//! says so. Each frame that it passes adds itself to the exception's call stack on the way out, so
//! entering a function or a `try` costs nothing, and every tier reports the same frames.

use crate::source::Span;
use crate::{Core, Name, Sym, Type, Value, Vm};

/// An exception is pending. Only the `Vm` makes these.
#[derive(Debug)]
pub struct Thrown(());

pub type Res<T = Value> = Result<T, Thrown>;

/// `Err` with a new exception pending: `return fail!(vm, ValError, "Bad base: {base}")`.
#[macro_export]
macro_rules! fail {
    ($vm:expr, $kind:ident, $($message:tt)+) => {{
        // With room for most messages, since a script may catch one on every turn.
        let mut message = String::with_capacity(120);
        _ = std::fmt::Write::write_fmt(&mut message, format_args!($($message)+));
        Err($vm.throw_new($crate::Core::$kind, &message))
    }};
}

/// The reserved slots of an exception: its call stack, and what was looked for and not found.
pub(crate) const TRACE: usize = 0;
pub(crate) const MISSING: usize = 1;

/// How many slots instances of `ty` reserve, and the attributes that they start with.
pub(crate) fn built_in_slots(vm: &Vm, ty: Type) -> (usize, &'static [Sym]) {
    if ty.is_subtype_of(vm.core(Core::Exception)) {
        (2, &[Sym::WHAT, Sym::CAUSE])
    } else {
        (0, &[])
    }
}

/// One entry of an exception's call stack.
#[derive(Clone, Copy)]
pub struct Frame {
    /// A prototype's cell or a builtin function.
    pub code: Value,
    pub span: Span,
}

impl Frame {
    /// As a call stack holds it.
    pub fn words(self) -> [Value; 3] {
        [self.code, Value::small(self.span.start.into()), Value::small(self.span.end.into())]
    }
}

impl Vm {
    /// An exception of any type, made without running `__init`.
    pub fn new_exception(&mut self, ty: Type, what: Value) -> Value {
        let exception = self.new_instance(ty);
        exception.set_fields(self, &[what, Value::NONE]);
        exception.value()
    }

    /// Usually reached through [`fail!`].
    #[cold]
    #[inline(never)]
    pub fn throw_new(&mut self, kind: Core, message: &str) -> Thrown {
        let what = self.new_str(&message[..message.floor_char_boundary(1 << 20)]);
        let exception = self.new_exception(self.core(kind), what);
        self.throw(exception)
    }

    /// Throws with a fresh call stack, or throws `TypeError` if the value is not an exception.
    pub fn throw(&mut self, exception: Value) -> Thrown {
        self.exercise(crate::Powers::THROW);
        let (Some(instance), Some(trace)) =
            (exception.as_instance(), self.reserved_slot(&exception, TRACE))
        else {
            let message = match exception.as_type() {
                Some(ty) => format!("Cannot throw the type '{ty}'; throw an instance of it"),
                None => format!(
                    "Cannot throw '{}' object; it must be an Exception",
                    self.type_of(exception)
                ),
            };
            return self.throw_new(Core::TypeError, &message);
        };
        trace.set(self, Value::NONE);
        let cause = self.thread.handling;
        if !cause.is_none()
            && cause != exception
            && let Err(thrown) = instance.set(self, Sym::CAUSE, cause)
        {
            return thrown;
        }
        self.rethrow(exception)
    }

    /// Throws a caught exception onward, with the call stack it has.
    pub fn rethrow(&mut self, exception: Value) -> Thrown {
        self.thread.pending = exception;
        Thrown(())
    }

    /// The value that an entry point returned, as a result.
    #[inline(always)]
    pub fn result_of(&self, returned: Value) -> Res {
        returned.present().ok_or(Thrown(()))
    }

    /// The exception that is being thrown, or `none`.
    #[inline]
    pub fn pending(&self) -> Value {
        self.thread.pending
    }

    /// Runs `work` as if in a `catch` that took `exception`, which is then the cause of any other.
    pub fn while_handling<R>(&mut self, exception: Value, work: impl FnOnce(&mut Vm) -> R) -> R {
        let outer = std::mem::replace(&mut self.thread.handling, exception);
        let result = work(self);
        self.thread.handling = outer;
        result
    }

    /// Takes the pending exception.
    pub fn catch(&mut self, _: Thrown) -> Value {
        std::mem::replace(&mut self.thread.pending, Value::NONE)
    }

    /// `None`, and the exception dropped, if `result` failed with one of this kind.
    #[inline]
    pub fn catching<T>(&mut self, kind: Core, result: Res<T>) -> Res<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(thrown) if self.is_instance(self.thread.pending, kind) && !self.halting => {
                self.catch(thrown);
                Ok(None)
            }
            Err(thrown) => Err(thrown),
        }
    }

    /// Adds a frame that the pending exception is leaving or being caught in.
    #[inline(never)]
    pub fn add_frame(&mut self, frame: Frame) {
        let exception = self.thread.pending;
        let Some(slot) = self.reserved_slot(&exception, TRACE) else { return };
        let words = frame.words();
        match slot.get().as_list() {
            Some(trace) => {
                words.into_iter().for_each(|it| trace.push_bounded(self, it));
            }
            None if slot.get().as_tuple().is_none() => {
                // With room for the next few frames.
                let trace = self.new_list([words; 4].as_flattened());
                trace.truncate(words.len());
                slot.set(self, trace.value());
            }
            // Native code gives the exceptions that it throws at one place one tuple of frames.
            None => {
                let earlier = slot.get();
                let trace = self.new_list(earlier.as_items().unwrap_or_default());
                words.into_iter().for_each(|it| trace.push_bounded(self, it));
                slot.set(self, trace.value());
            }
        }
        // What filled the heap must become garbage once the script lets go of it.
        if self.type_of(exception) == self.core(Core::MemoryError) {
            crate::thread::wipe_finished_frames();
        }
    }

    /// Takes back the frame that was last added to the pending exception, if its code is unwanted.
    pub fn drop_frame_if(&self, is_unwanted: impl FnOnce(Value) -> bool) {
        if let Some(trace) =
            self.reserved_slot(&self.thread.pending, TRACE).and_then(|it| it.get().as_list())
            && let Some(last) = trace.len().checked_sub(3)
            && is_unwanted(trace.items().at(last))
        {
            trace.truncate(last);
        }
    }

    /// An exception's call stack, innermost first. The exception keeps the frames alive.
    pub fn frames(&self, exception: Value) -> Vec<Frame> {
        let trace = self.reserved_slot(&exception, TRACE).map_or(Value::NONE, |it| it.get());
        let Some(words) = trace.as_items() else { return Vec::new() };
        let offset = |at: usize| words.at(at).small_unchecked() as usize;
        let frame =
            |at| Frame { code: words.at(at), span: Span::new(offset(at + 1), offset(at + 2)) };
        (0..words.len()).step_by(3).map(frame).collect()
    }

    /// Throws for a name that was not found. A report can then suggest a similar one from `scope`:
    /// the prototype's cell for a `NameError`, the object for an `AttrError`, and for an
    /// `ImportError` the module that was searched or `none`.
    #[cold]
    pub fn throw_missing(
        &mut self,
        kind: Core,
        message: &str,
        scope: Value,
        name: impl Name,
    ) -> Thrown {
        let thrown = self.throw_new(kind, message);
        let (exception, name) = (self.thread.pending, name.to_str(self));
        let missing = self.new_tuple(&[scope, name]);
        self.reserved_slot(&exception, MISSING).inspect(|slot| slot.set(self, missing));
        thrown
    }

    /// The scope and the name, as a str, that [`Vm::throw_missing`] was given.
    pub fn missing(&self, exception: Value) -> Option<(Value, Value)> {
        let pair = self.reserved_slot(&exception, MISSING)?.get();
        pair.as_items().map(|pair| (pair.at(0), pair.at(1)))
    }

    /// The `TypeError` for an argument of the wrong type. `expected` reads like `'str'` or `a list`.
    #[cold]
    pub fn wrong_type(&mut self, parameter: &str, expected: &str, got: Value) -> Thrown {
        let ty = self.type_of(got);
        let message = format!("Expected '{parameter}' to be {expected}, but got '{ty}' object");
        self.throw_new(Core::TypeError, &message)
    }
}
