//! Exceptions as Rust errors, and Rust errors as exceptions.
//!
//! An error is plain text plus a handle, so it can outlive its `Vm` and cross threads. When a
//! closure passes on an error that came from the script, the same exception goes on its way.

use std::fmt;

use ksjit_runtime::safepoint::Signal;
use ksjit_runtime::{Core, Res, Thrown};

use super::boundary::Host;
use super::{Runtime, Value, Word};

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad reason for an [`Error`]. [`Error::type_name`] has the exception's exact type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Source, or a pattern in it, is not valid: a `SyntaxError`.
    Syntax,
    /// The heap or the depth of calls reached its limit: a `ResourceError`.
    Limit,
    /// The script called `exit`; see [`Error::exit_code`].
    Exit,
    /// The script did not catch an [interrupt](crate::InterruptHandle::interrupt).
    Interrupted,
    /// The script was [halted](crate::InterruptHandle::halt).
    Halted,
    /// The script ran past the [timeout](crate::Builder::timeout).
    TimedOut,
    /// Any other exception, a failed conversion included.
    Exception,
}

const KINDS: [(Core, ErrorKind); 6] = [
    (Core::SyntaxError, ErrorKind::Syntax),
    (Core::ResourceError, ErrorKind::Limit),
    (Core::MemoryError, ErrorKind::Limit),
    (Core::RecursionError, ErrorKind::Limit),
    (Core::ExitException, ErrorKind::Exit),
    (Core::InterruptException, ErrorKind::Interrupted),
];

/// An exception that a script did not catch, or one for a Rust closure to throw.
///
/// It displays as `Type: message`, and is `Send + Sync + 'static`.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// let error = vm.run("throw ValError('too cold')").unwrap_err();
/// assert_eq!(error.kind(), ksjit::ErrorKind::Exception);
/// assert_eq!((error.type_name(), error.message()), ("ValError", "too cold"));
/// assert_eq!(error.to_string(), "ValError: too cold");
/// assert!(error.report().contains("line 1"));
/// # Ok::<(), ksjit::Error>(())
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    type_name: String,
    message: String,
    report: String,
    exit_code: Option<i32>,
    exception: Option<Value>,
    source: Option<Box<dyn std::error::Error + Send + Sync>>,
}

impl Error {
    /// An error that a script sees as an exception of the named type: a builtin one, or a global of
    /// the script. If there is no such type, the script sees an `Error`.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.register("find", |_, (key,): (String,)| Err::<(), _>(ksjit::Error::new("KeyError", key)))?;
    /// vm.run("try { find('door') } catch KeyError as e { missing = e.what }")?;
    /// assert_eq!(vm.get::<String>("missing")?, "door");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn new(type_name: impl Into<String>, message: impl Into<String>) -> Error {
        let (type_name, message) = (type_name.into(), message.into());
        let kind = KINDS.iter().find(|(core, _)| core.name() == type_name);
        let mut error = Error(Box::new(Details {
            kind: kind.map_or(ErrorKind::Exception, |it| it.1),
            type_name,
            message,
            report: String::new(),
            exit_code: None,
            exception: None,
            source: None,
        }));
        error.0.report = format!("{error}\n");
        error
    }

    /// Any Rust error, which a script sees as an `Error` with the same text.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// vm.register("port", |_, (text,): (String,)| text.parse::<u16>().map_err(ksjit::Error::other))?;
    /// assert_eq!(vm.run("port('x')").unwrap_err().message(), "invalid digit found in string");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        let source = error.into();
        Error::new("Error", source.to_string()).with_source(source)
    }

    /// The broad reason.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The name of the exception's type, such as `KeyError`.
    pub fn type_name(&self) -> &str {
        &self.0.type_name
    }

    /// The exception's text, without its type.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What `ks` would print: the error, its call stack with lines of source, and its causes.
    pub fn report(&self) -> &str {
        &self.0.report
    }

    /// What the script gave to `exit`, or 1 if that was a message.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// assert_eq!(vm.run("exit(3)").unwrap_err().exit_code(), Some(3));
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn exit_code(&self) -> Option<i32> {
        self.0.exit_code
    }

    /// The object that was thrown, unless the error never passed through the `Vm`.
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let error = vm.run("e = Error('gone'); e.status = 410; throw e").unwrap_err();
    /// assert_eq!(error.exception().unwrap().attr::<u16>(&vm, "status")?, 410);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn exception(&self) -> Option<&Value> {
        self.0.exception.as_ref()
    }

    fn with_source(mut self, source: Box<dyn std::error::Error + Send + Sync>) -> Error {
        self.0.source = Some(source);
        self
    }

    /// Takes the pending exception.
    #[cold]
    pub(super) fn caught(runtime: &mut Runtime, host: &Host, thrown: Thrown) -> Error {
        let exception = runtime.catch(thrown);
        let expired = host.watchdog.as_ref().filter(|it| it.has_expired());
        let mut kind = KINDS.iter().find(|it| runtime.is_instance(exception, it.0)).map(|it| it.1);
        if runtime.halting {
            kind = Some(if expired.is_some() { ErrorKind::TimedOut } else { ErrorKind::Halted });
        }
        if let (Some(ErrorKind::TimedOut), Some(watchdog)) = (kind, expired) {
            let what = format!("Timed out after {} s", watchdog.limit.as_secs_f64());
            let (name, what) = (runtime.intern("what"), runtime.new_str(&what));
            _ = describing(runtime, |runtime| runtime.store_attr(exception, name, what));
        }
        let report = describing(runtime, |runtime| Ok(runtime.report(exception, false)));
        let message = describing(runtime, |runtime| runtime.to_str(exception));
        let message = message.map(|text| text.as_str().to_owned()).unwrap_or_default();
        let exit_code = (kind == Some(ErrorKind::Exit))
            .then(|| describing(runtime, |runtime| exit_code(runtime, exception)).unwrap_or(1));
        Error(Box::new(Details {
            kind: kind.unwrap_or(ErrorKind::Exception),
            type_name: runtime.type_of(exception).to_string(),
            message,
            report: report.unwrap_or_default(),
            exit_code,
            exception: describing(runtime, |runtime| host.roots.hold(runtime, exception)),
            source: None,
        }))
    }

    /// Makes this the pending exception.
    #[cold]
    pub(super) fn throw(&self, runtime: &mut Runtime, host: &Host) -> Thrown {
        if let Some(exception) = self.exception().and_then(|it| host.roots.find(it)) {
            return runtime.rethrow(exception);
        }
        let named = runtime.find_name(self.type_name()).and_then(|name| {
            host.main.get(name).or_else(|| runtime.builtins().get(name))?.as_type()
        });
        let ty = named.filter(|ty| ty.is_subtype_of(runtime.core(Core::Exception)));
        let what = match ty {
            Some(_) => runtime.try_str(self.message()),
            None => runtime.try_str(&self.to_string()),
        };
        what.map_or_else(std::convert::identity, |what| {
            let exception = runtime.new_exception(ty.unwrap_or(runtime.core(Core::Error)), what);
            runtime.throw(exception)
        })
    }
}

/// Runs a step of describing an exception, which may call its `__str`. A second exception is
/// dropped, and a script that is being stopped does not get to run again.
fn describing<T>(runtime: &mut Runtime, step: impl FnOnce(&mut Runtime) -> Res<T>) -> Option<T> {
    if runtime.halting {
        runtime.signals().raise(Signal::Halt);
    }
    step(runtime).map_err(|thrown| runtime.catch(thrown)).ok()
}

fn exit_code(runtime: &mut Runtime, exit: Word) -> Res<i32> {
    let name = runtime.intern("code");
    let code = runtime.get_attr(exit, name)?;
    Ok(runtime.expect_i64("code", code)?.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.message().is_empty() { "" } else { ": " };
        write!(f, "{}{separator}{}", self.type_name(), self.message())
    }
}

/// The whole report, since that is what `unwrap` and a failing `main` should show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report().trim_end())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

/// An `OSError`, so that `?` works on I/O in a closure.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::new("OSError", error.to_string()).with_source(error.into())
    }
}
