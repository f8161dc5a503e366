//! The builtin types and functions of kscript, which a runtime gets through [`LIBRARY`].
//!
//! This crate is an implementation detail of `ksjit`, and has no stable interface.
//!
//! Each module uses only those before it: `argument`, `bounds`, `number`, `object`, `exception`,
//! `text`, `collection`, `iterator`, `io`, `functions`.

#![forbid(unsafe_code)]

pub mod argument;
pub mod bounds;
pub mod collection;
pub mod exception;
pub mod functions;
pub mod io;
pub mod iterator;
pub mod number;
pub mod object;
pub mod text;

use ksjit_runtime::{Builtin, Core, Library, Module, TypeDef, Value, Vm};

pub static LIBRARY: Library = Library {
    core_type,
    install,
    os_error: exception::os_error,
    flush_files: io::flush_files,
    flush_all_files: io::flush_all_files,
    collect: iterator::collect,
    position: iterator::position_of,
};

static FUNCTIONS: &[&[Builtin]] =
    &[functions::FUNCTIONS, io::FUNCTIONS, iterator::FUNCTIONS, number::FUNCTIONS, text::FUNCTIONS];

/// The types that have a global name, besides the core ones.
static TYPES: &[&[&TypeDef]] = &[collection::TYPES, functions::TYPES, iterator::TYPES];

fn install(vm: &mut Vm, module: Module) {
    let unnamed = [Core::None, Core::Undefined, Core::Ellipsis, Core::Iterator, Core::Generator];
    let core = Core::ALL.iter().filter(|core| !unnamed.contains(core)).map(|&core| core_type(core));
    for def in core.chain(TYPES.iter().flat_map(|types| types.iter().copied())) {
        let ty = vm.type_for(def);
        vm.define(module, def.name, ty);
    }
    FUNCTIONS.iter().for_each(|functions| vm.define_functions(module, functions));
    vm.define(module, "undefined", Value::UNDEFINED);
}

fn core_type(core: Core) -> &'static TypeDef {
    match core {
        Core::Object => &object::OBJECT,
        Core::Type => &object::TYPE,
        Core::None => &object::NONE,
        Core::Undefined => &object::UNDEFINED,
        Core::Ellipsis => &object::ELLIPSIS,
        Core::Func => &object::FUNC,
        Core::Module => &object::MODULE,
        Core::Number => &number::NUMBER,
        Core::Int => &number::INT,
        Core::Enum => &number::ENUM,
        Core::Bool => &number::BOOL,
        Core::Rational => &number::RATIONAL,
        Core::Float => &number::FLOAT,
        Core::Complex => &number::COMPLEX,
        Core::Str => &text::STR,
        Core::Bytes => &text::BYTES,
        Core::Regex => &text::REGEX,
        Core::List => &collection::LIST,
        Core::Tuple => &collection::TUPLE,
        Core::Set => &collection::SET,
        Core::Dict => &collection::DICT,
        Core::Range => &collection::RANGE,
        Core::Slice => &collection::SLICE,
        Core::Iterator => &iterator::ITERATOR,
        Core::Generator => &iterator::GENERATOR,
        Core::Exception => &exception::EXCEPTION,
        Core::OutOfIterException => &exception::OUT_OF_ITER,
        Core::InterruptException => &exception::INTERRUPT,
        Core::ExitException => &exception::EXIT,
        Core::Warning => &exception::WARNING,
        Core::PlatformWarning => &exception::PLATFORM_WARNING,
        Core::SyntaxWarning => &exception::SYNTAX_WARNING,
        Core::Error => &exception::ERROR,
        Core::InternalError => &exception::INTERNAL,
        Core::SyntaxError => &exception::SYNTAX,
        Core::ImportError => &exception::IMPORT,
        Core::NameError => &exception::NAME,
        Core::AttrError => &exception::ATTR,
        Core::AssertError => &exception::ASSERT,
        Core::OverflowError => &exception::OVERFLOW,
        Core::ArgError => &exception::ARG,
        Core::SizeError => &exception::SIZE,
        Core::IOError => &exception::IO,
        Core::OSError => &exception::OS_ERROR,
        Core::TypeError => &exception::TYPE,
        Core::TemplateError => &exception::TEMPLATE,
        Core::KeyError => &exception::KEY,
        Core::IndexError => &exception::INDEX,
        Core::ValError => &exception::VAL,
        Core::MathError => &exception::MATH,
        Core::ResourceError => &exception::RESOURCE,
        Core::MemoryError => &exception::MEMORY,
        Core::RecursionError => &exception::RECURSION,
    }
}
