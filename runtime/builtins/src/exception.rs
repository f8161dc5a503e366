//! The exception types. Throwing is in [`ksjit_runtime::error`].
//!
//! `what` and `cause` are ordinary attributes that every exception is made with, so they exist even
//! if a subtype's `__init` never calls its base's.

use std::io;

use ksjit_platform::error;
use ksjit_runtime::{Builtin, Core, Intrinsic, Res, Sym, Thrown, TypeDef, Value, Vm};

use super::object::template;

pub static EXCEPTION: TypeDef = TypeDef::new(
    "Exception",
    "The base of all that can be thrown. Has the attributes 'what' and 'cause'.",
    &[
        Builtin::new("Exception.__init(self, what='')", "Sets 'what' to str(what).", init)
            .intrinsic(Intrinsic::InitException),
        Builtin::new("Exception.__str(self)", "The attribute 'what'.", |vm, args| {
            let what = what_of(vm, args[0])?;
            Ok(vm.to_str(what)?.value())
        }),
        Builtin::new("Exception.__repr(self)", "Such as MathError('Division by 0').", repr),
    ],
);

pub static EXIT: TypeDef = TypeDef::new(
    "ExitException",
    "Ends the program with the exit code in its attribute 'code'.",
    &[Builtin::new("ExitException.__init(self, code=0)", "Sets 'code'.", init_exit)],
)
.extends(Core::Exception)
.setup(|vm, ty| vm.define_type_attr(ty, "code", Value::ZERO));

pub static OS_ERROR: TypeDef =
    TypeDef::new("OSError", "A system call failed. OSError[n] is the subtype for errno n.", &[])
        .extends(Core::Error)
        .setup(|vm, ty| {
            let no_arguments = vm.new_tuple(&[]);
            vm.set_type_attr(ty, Sym::TEMPLATE, Some(no_arguments));
            vm.define_type_attr(ty, "errno", Value::NONE);
        });

macro_rules! error_types {
    ($($def:ident $name:literal $base:ident $help:literal)*) => {
        $(pub(super) static $def: TypeDef = TypeDef::new($name, $help, &[]).extends(Core::$base);)*
    };
}

error_types! {
    OUT_OF_ITER "OutOfIterException" Exception "An iterator has no more items."
    INTERRUPT "InterruptException" Exception "Ctrl-C was pressed."
    WARNING "Warning" Exception "The base of all warnings."
    PLATFORM_WARNING "PlatformWarning" Warning "Something behaves differently on this platform."
    SYNTAX_WARNING "SyntaxWarning" Warning "Source is valid but likely to mislead."
    ERROR "Error" Exception "The base of all errors."
    INTERNAL "InternalError" Error "The runtime or a library broke its own rules."
    SYNTAX "SyntaxError" Error "Source or a pattern is not valid."
    IMPORT "ImportError" Error "A module could not be found or loaded."
    NAME "NameError" Error "A name is not bound."
    ATTR "AttrError" Error "An attribute is missing or read-only."
    ASSERT "AssertError" Error "An assertion failed."
    OVERFLOW "OverflowError" Error "A number is too large for its purpose."
    ARG "ArgError" Error "A call has too many or too few arguments."
    SIZE "SizeError" Error "A collection has the wrong number of items."
    IO "IOError" Error "A stream cannot be read or written as asked."
    TYPE "TypeError" Error "A value has the wrong type."
    TEMPLATE "TemplateError" TypeError "A type cannot be indexed as asked."
    KEY "KeyError" Error "A container has no such key."
    INDEX "IndexError" KeyError "An index is out of range."
    VAL "ValError" Error "A value has the right type but is not acceptable."
    MATH "MathError" ValError "An operand is outside an operation's domain."
    RESOURCE "ResourceError" Error "A limit of the runtime was reached."
    MEMORY "MemoryError" ResourceError "The heap limit would be passed."
    RECURSION "RecursionError" ResourceError "Calls or data are nested too deeply."
}

fn expect_exception(vm: &mut Vm, value: Value) -> Res {
    match vm.is_instance(value, Core::Exception) {
        true => Ok(value),
        false => Err(vm.wrong_type("self", "an Exception", value)),
    }
}

fn what_of(vm: &mut Vm, exception: Value) -> Res {
    expect_exception(vm, exception)?;
    vm.get_attr(exception, Sym::WHAT)
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let exception = expect_exception(vm, args[0])?;
    if let Some(&what) = args.get(1) {
        let what = vm.to_str(what)?.value();
        vm.store_attr(exception, Sym::WHAT, what)?;
    }
    Ok(Value::NONE)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let what = what_of(vm, args[0])?;
    let what = vm.repr(what)?;
    vm.try_str(&format!("{}({})", vm.type_of(args[0]), what.as_str()))
}

fn init_exit(vm: &mut Vm, args: &[Value]) -> Res {
    let code = match args.get(1).copied() {
        None | Some(Value::NONE) => Value::ZERO,
        Some(code) => vm.try_integral(code)?.unwrap_or(code),
    };
    init(vm, &[args[0], code])?;
    let name = vm.intern("code");
    vm.store_attr(args[0], name, code)?;
    Ok(Value::NONE)
}

/// Throws `OSError[errno]` with the message `context (reason)`.
#[cold]
pub fn os_error(vm: &mut Vm, error: &io::Error, context: &str) -> Thrown {
    let (errno, reason) = (error::number(error), error::reason(error));
    let made = template(vm, vm.core(Core::OSError), &[Value::small(errno.into())]).and_then(|ty| {
        let what = vm.try_str(&format!("{context} ({reason})"))?;
        Ok(vm.new_exception(ty, what))
    });
    made.map_or_else(|thrown| thrown, |exception| vm.throw(exception))
}
