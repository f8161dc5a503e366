//! How functions, types and modules written in Rust are declared.
//!
//! A declaration is the one place that has a builtin's signature and help line. The check of its
//! argument count, its frame in a call stack, `help` and completion all come from there.

use crate::chance::Draw;
use crate::{Core, Module, Res, Type, Value, Vm};

/// Gets at least as many arguments as the signature requires and no more than it allows. Defaults
/// are not filled in. The first argument of a method may be anything, as in `str.upper(1)`.
pub type NativeFn = fn(&mut Vm, &[Value]) -> Res;

/// What the JIT may do in place of calling a builtin.
#[derive(Clone, Copy, Debug)]
pub enum Intrinsic {
    Len,
    Abs,
    Ord,
    Chr,
    Min,
    Max,
    Sum,
    Any,
    All,
    IsInst,
    HasAttr,
    GetAttr,
    SetAttr,
    /// `object.__setattr`
    StoreAttr,
    InitException,
    DivMod,
    Iter,
    Next,
    Reversed,
    Enumerate,
    Zip,
    Map,
    Filter,
    BitCount,
    BitLength,
    ListPush,
    ListPop,
    DictGet,
    DictPop,
    DictSetDefault,
    DictView(crate::ops::Part),
    SetAdd,
    SetRemove,
    SetDiscard,
    QueueLen,
    QueueGet,
    QueuePeek,
    QueuePush,
    QueuePop,
    NewAttrTuple,
    EnumName,
    EnumValue,
    Text(TextMethod),
    ComplexRe,
    ComplexIm,
    Sqrt,
    /// These give ints.
    Floor,
    Ceil,
    Trunc,
    /// Halves go up.
    Round,
    /// On small ints and floats, the builtin's result is this function's whenever that is finite.
    Float1(extern "C" fn(f64) -> f64),
    Float2(extern "C" fn(f64, f64) -> f64),
    /// Takes no arguments.
    DrawFloat(Draw<extern "C" fn(&mut Vm) -> f64>),
    /// For two small ints of which the first is less, gives one between them.
    DrawInt(Draw<extern "C" fn(&mut Vm, i64, i64) -> i64>),
}

/// A method of `str` that, given only strs and small ints, neither polls nor runs script code.
#[derive(Clone, Copy, Debug)]
pub enum TextMethod {
    /// Whether there are characters, and all pass this test.
    All(fn(char) -> bool),
    Upper,
    Lower,
    StartsWith,
    EndsWith,
    /// Any other, by the type of its result. An int is small.
    Gives(Core),
}

#[derive(Debug)]
pub struct Builtin {
    /// Such as `list.pop(self, n=none)` or `print(*args)`. A property has no parentheses:
    /// `complex.re`.
    pub signature: &'static str,
    pub help: &'static str,
    pub run: NativeFn,
    pub min_args: usize,
    pub max_args: usize,
    pub is_property: bool,
    pub intrinsic: Option<Intrinsic>,
}

impl Builtin {
    pub const fn new(signature: &'static str, help: &'static str, run: NativeFn) -> Builtin {
        let text = signature.as_bytes();
        let (mut required, mut count, mut variadic) = (0, 0, false);
        let (mut at, mut depth, mut quoted, mut is_property) = (0, 0, false, true);
        let (mut named, mut optional) = (false, false);
        while at < text.len() {
            match text[at] {
                b'\'' => quoted = !quoted,
                _ if quoted => {}
                b'(' | b'[' => (depth, is_property) = (depth + 1, false),
                b',' | b')' if depth == 1 => {
                    count += named as usize;
                    required += (named && !optional) as usize;
                    (named, optional) = (false, false);
                }
                b')' | b']' => depth -= 1,
                b'*' if depth == 1 && !named => (variadic, optional) = (true, true),
                b'=' if depth == 1 => optional = true,
                b' ' => {}
                _ => named |= depth == 1,
            }
            at += 1;
        }
        let (min_args, max_args) = match (is_property, variadic) {
            (true, _) => (1, 1),
            (_, true) => (required, usize::MAX),
            _ => (required, count),
        };
        Builtin { signature, help, run, min_args, max_args, is_property, intrinsic: None }
    }

    pub const fn intrinsic(mut self, intrinsic: Intrinsic) -> Builtin {
        self.intrinsic = Some(intrinsic);
        self
    }

    pub const fn on_text(self, method: TextMethod) -> Builtin {
        self.intrinsic(Intrinsic::Text(method))
    }

    /// Lets a property be assigned. Its function then gets the new value as a second argument.
    pub const fn writable(mut self) -> Builtin {
        self.max_args = 2;
        self
    }

    /// Such as `list.pop`.
    pub fn full_name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }

    /// Such as `pop`.
    pub fn name(&self) -> &'static str {
        self.full_name().rsplit('.').next().unwrap_or_default()
    }
}

#[derive(Clone, Copy)]
pub enum Base {
    Core(Core),
    Def(&'static TypeDef),
}

/// A builtin type. `Vm::type_for` makes it on first use, and its members come on first lookup.
pub struct TypeDef {
    /// With its module, if it has one: `io.FileIO`.
    pub name: &'static str,
    pub help: &'static str,
    pub base: Base,
    pub members: &'static [Builtin],
    /// Adds attributes other than functions, with `Vm::define_type_attr`. It may call nothing that
    /// returns `Res`.
    pub setup: Option<fn(&mut Vm, Type)>,
    /// Has the methods of iterators wherever it has none of its own by the name.
    pub iterable: bool,
    /// Its native instances take attributes.
    pub open: bool,
}

impl TypeDef {
    pub const fn new(name: &'static str, help: &'static str, members: &'static [Builtin]) -> Self {
        let base = Base::Core(Core::Object);
        TypeDef { name, help, base, members, setup: None, iterable: false, open: false }
    }

    pub const fn extends(mut self, base: Core) -> Self {
        self.base = Base::Core(base);
        self
    }

    pub const fn extends_def(mut self, base: &'static TypeDef) -> Self {
        self.base = Base::Def(base);
        self
    }

    pub const fn setup(mut self, setup: fn(&mut Vm, Type)) -> Self {
        self.setup = Some(setup);
        self
    }

    pub const fn iterable(mut self) -> Self {
        self.iterable = true;
        self
    }

    pub const fn open(mut self) -> Self {
        self.open = true;
        self
    }
}

/// A builtin module, made when it is first imported.
pub struct ModuleDef {
    pub name: &'static str,
    pub help: &'static str,
    pub functions: &'static [&'static [Builtin]],
    pub types: &'static [&'static TypeDef],
    /// Adds anything else, with `Vm::define`.
    pub setup: Option<fn(&mut Vm, Module) -> Res<()>>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn argument_counts_come_from_the_signature() {
        let counts = |signature| {
            let builtin = Builtin::new(signature, "", |_, _| Ok(Value::NONE));
            (builtin.name(), builtin.min_args, builtin.max_args)
        };
        assert_eq!(counts("os.cwd()"), ("cwd", 0, 0));
        assert_eq!(counts("printf(fmt, *args)"), ("printf", 1, usize::MAX));
        assert_eq!(counts("os.thread(f, args=(), sep=', ')"), ("thread", 1, 3));
        assert_eq!(counts("complex.re"), ("re", 1, 1));
    }
}
