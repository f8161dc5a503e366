//! The shape of the IR: functions, instructions and their operands.
//!
//! Every instruction has the same form, `dst, aux = op(args)`, so liveness, the interpreter's slow
//! path and the JIT's generic path each treat all operations alike. An instruction reads all its
//! arguments before it writes, and writes nothing if it throws.
//!
//! Control flow is structured. Every jump goes forward, except the one [`Op::Loop`] that ends each
//! loop; a loop is the contiguous range from its [`Op::LoopHead`] to that instruction, and is
//! entered only through its head. A handler lies after the range it protects, and inside no loop
//! that does not also hold that range.

use std::rc::Rc;

use ksjit_runtime::operator::{BinOp, CmpOp, UnOp};
use ksjit_runtime::source::Span;
use num_bigint::BigInt;

/// A slot in a function's frame. Parameters come first, in the order they are written. Other
/// registers start with arbitrary contents, so each is written before it is read.
pub type Reg = u32;
/// An index into [`Function::code`].
pub type Pc = u32;
/// An index into [`Function::names`].
pub type Name = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Reg(Reg),
    /// An index into [`Function::constants`].
    Const(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// The content of a variable that is not bound. Only the operations that say so accept it.
    Unbound,
    None,
    Ellipsis,
    Bool(bool),
    Int(BigInt),
    Float(f64),
    Imaginary(f64),
    Str(String),
    Bytes(Vec<u8>),
    /// A regex literal's pattern.
    Regex(String),
    /// A tuple display whose items are all constants.
    Tuple(Vec<Constant>),
    /// Such a set display after `in`, where nothing can change it.
    Set(Vec<Constant>),
}

/// What inference knows about an instruction's result without running it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StaticType {
    #[default]
    Any,
    None,
    Bool,
    /// An int of any size.
    Int,
    Float,
    Str,
    List,
    Tuple,
    Dict,
    Set,
    Func,
}

/// The condition of an [`Op::Branch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// `(x)`: the truth of `x`.
    Truth,
    /// `(a, b)`: the truth of `a op b`.
    Compare(CmpOp),
    /// `(a, b)`: `a === b`.
    Identical,
    /// `(x)`: `x` is not [`Constant::Unbound`].
    Bound,
}

/// A builtin that can take the items of a comprehension as they come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Consumer {
    Sum,
    Min,
    Max,
    Any,
    All,
    Len,
}

impl Consumer {
    pub const ALL: [Consumer; 6] =
        [Self::Sum, Self::Min, Self::Max, Self::Any, Self::All, Self::Len];

    pub fn name(self) -> &'static str {
        ["sum", "min", "max", "any", "all", "len"][self as usize]
    }
}

/// An operation. Each comment starts with the arguments it takes, and `->` gives its results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// `(x) -> x`. Accepts unbound.
    Move,

    /// `() -> value` of the module variable, or else of the builtin, with this name. If there is
    /// neither: unbound when `optional`, otherwise `NameError`.
    GetGlobal { name: Name, optional: bool },
    /// `(x)`. Unbound deletes the variable, with a `NameError` if the module does not bind it.
    SetGlobal(Name),
    /// `(x)`: throws `NameError` for the name if `x` is unbound.
    CheckBound(Name),
    /// `(x) -> cell`: a box for a variable that closures share. Accepts unbound.
    NewCell,
    /// `(cell) -> content`, which may be unbound.
    GetCell,
    /// `(cell, x)`. Accepts unbound.
    SetCell,
    /// `() -> capture` of the running function: a cell, or the value itself for a variable that
    /// cannot change once the closure exists.
    GetCapture(u32),
    /// `() -> function` that is running.
    Callee,

    /// `(a, b) -> a op b`
    Binary(BinOp),
    /// `(is_sole, a, b) -> bool`: whether it has done `a op= b` in place. See `sole.rs`.
    Update(BinOp),
    /// `(a, b) -> bool`: whether `a op b` is sure to be a container that nothing else has.
    MakesFresh(BinOp),
    /// `(is_sole, callee) -> bool`: `is_sole`, if the callee keeps no reference to its one argument.
    Lend,
    /// `(a, b) -> a op b`, which is any value if a type overloads it.
    Compare(CmpOp),
    /// `(x) -> op x`
    Unary(UnOp),
    /// `(x) -> !x`
    Not,
    /// `(a, b) -> a === b`
    Identical,
    /// `(item, container) -> item in container`, a bool.
    Contains,

    /// `(object) -> object.name`
    GetAttr(Name),
    /// `(object, x)`: `object.name = x`
    SetAttr(Name),
    /// `(object)`: `del object.name`
    DelAttr(Name),
    /// `(object, indexes...) -> object[indexes]`
    GetElem,
    /// `(object, indexes..., x)`: `object[indexes] = x`
    SetElem,
    /// `(object, indexes...)`: `del object[indexes]`
    DelElem,

    /// `(callee, args...) -> result`
    Call,
    /// `(object) -> callee, receiver`: `object.name` without making a bound method. The receiver
    /// is `object` if the callee wants it as its first argument, and otherwise unbound.
    GetMethod(Name),
    /// `(callee, receiver, args...) -> result`, taking the results of [`Op::GetMethod`].
    CallMethod,
    /// `(callee, list) -> result`: a call whose arguments were gathered in a list.
    CallSpread,

    /// `(items...) -> list`
    NewList,
    /// `(items...) -> tuple`
    NewTuple,
    /// `(items...) -> set`
    NewSet,
    /// `(key, value, key, value...) -> dict`
    NewDict,
    /// `(start, end, step) -> slice`
    NewSlice,
    /// `(list, x)`: appends to a list made by [`Op::NewList`].
    ListPush,
    /// `(list, iterable)`: likewise, each item.
    ListExtend,
    /// `(list) -> tuple` of its items.
    ListToTuple,
    /// `(callee) -> partial`: begins a call such as `sum(… for …)`. A partial result stands for the
    /// items so far; see `interp/fold.rs`.
    FoldStart(Consumer),
    /// `(partial, x) -> partial`
    Fold(Consumer),
    /// `(callee, partial) -> result` of the call, whose argument is a tuple or else a list.
    FoldEnd { is_tuple: bool },
    /// `(set, x)`: adds to a set made by [`Op::NewSet`].
    SetAdd,
    /// `(set, iterable)`: likewise, each item.
    SetExtend,
    /// `(iterable) -> sequence` of exactly `count` items, or `SizeError`. The item at `rest`, if
    /// any, is a list of those left over. The sequence may be the argument itself, so all its items
    /// are read with [`Op::Item`] before any script code can run.
    Unpack { count: u32, rest: Option<u32> },
    /// `(sequence) -> item` of the result of [`Op::Unpack`] or [`Op::MatchSequence`].
    Item(u32),

    /// `(defaults..., captures...) -> function` for the entry of [`Function::children`].
    Closure(u32),
    /// `(name, doc, base?) -> type`, with no attributes yet. Its instances get room for `fields`
    /// attributes: the number of distinct names its functions assign on their first parameter.
    NewType { fields: u32 },
    /// `(type) -> value` of the attribute that the type itself defines, or unbound.
    GetTypeVar(Name),
    /// `(name, member, value, member, value...) -> type`. An unbound value counts on from the last.
    NewEnum,
    /// `() -> module` with this dotted name, after importing each package on the way to it.
    Import(Name),
    /// `(module) -> value` of its attribute or submodule, or `ImportError`.
    ImportFrom(Name),

    /// `(iterable) -> source, position`: the state of a `for` loop.
    IterStart,
    /// `(source, position) -> item, position`, where `aux` is the register of the second argument.
    /// When there are no more items it writes nothing and jumps to `done`.
    IterNext { done: Pc },

    /// `()`
    Jump(Pc),
    /// Jumps to `target` if `test` gives `when`.
    Branch { test: Test, when: bool, target: Pc },
    /// `()`: the first instruction of the loop that `end` closes. Does nothing.
    LoopHead { end: Pc },
    /// `()`: jumps back to `head`. The place where hot loops are counted and interrupts are seen.
    Loop { head: Pc },
    /// `(x)`
    Return,
    /// `(x)`: suspends a generator, which resumes at the next instruction.
    Yield,

    /// `(x)`: throws `x` with a fresh call stack, or `TypeError` if it is not an exception.
    Throw,
    /// `(exception)`: throws a caught exception onward. Its call stack already names this frame.
    Rethrow,
    /// `(exception, types?) -> bool`: whether a `catch` for this type or tuple of types takes the
    /// exception. With no types, whether an untyped `catch` or `??` does.
    Catches,
    /// `(exception or none) -> previous`: sets the exception being handled, which becomes the
    /// `cause` of any thrown meanwhile. Every way out of a `catch` or `finally` undoes it.
    SwapHandled,
    /// `(message)`: throws `AssertError` with the `str` of the message.
    AssertFailed,

    /// `(x, spec) -> str`: one field of an interpolated string. The spec is a str.
    Format,
    /// `(strs...) -> str`
    Concat,
    /// `(x, hint)`: throws `TypeError` unless `x` fits the hint, or is `none` and that is
    /// `optional`. `what` is the subject of the message, such as `'n'` or `the result of 'f'`.
    CheckHint { what: Name, optional: bool },
    /// `(x, hint) -> bool`: whether `x` fits the hint.
    FitsHint,
    /// `(x) -> sequence` as for [`Op::Unpack`] if `x` is a tuple or list that fits, else unbound.
    MatchSequence { count: u32, rest: Option<u32> },
    /// `(x, key) -> x[key]` if `x` is a dict that has the key, else unbound.
    MatchKey,
    /// `(x) -> bool`: whether `x` is a dict, for the pattern `{}`.
    IsDict,
    /// `(callee, x, text) -> callee(x)`: a call spelled `debug(x)`. If the callee is the builtin,
    /// it is told the argument's source text.
    CallDebug,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    /// Present exactly when the operation has a result.
    pub dst: Option<Reg>,
    /// The second result, for the operations that have two.
    pub aux: Option<Reg>,
    pub args: Box<[Operand]>,
    /// The static type of `dst`.
    pub ty: StaticType,
    /// What an error report underlines.
    pub span: Span,
}

/// Where an exception thrown in `start..end` goes.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    pub start: Pc,
    pub end: Pc,
    pub target: Pc,
    /// Receives the exception.
    pub exception: Reg,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// A file's top level. Type bodies are part of the function that holds them.
    Module,
    Plain,
    /// Calling it binds the parameters and returns an iterator that starts at instruction 0.
    Generator,
}

#[derive(Debug)]
pub struct Function {
    pub kind: FunctionKind,
    /// `f`, `<lambda>`, `<anon>` for a `func` with no name, or `<module>`.
    pub name: String,
    /// As reports show it: `f(a, b=1, *rest)`, or `T.f(self)` inside a type.
    pub signature: String,
    pub doc: Option<String>,
    /// The name of each parameter, the `*rest` one included.
    pub params: Vec<String>,
    /// The position of the `*rest` parameter.
    pub rest: Option<u32>,
    /// The positions of the parameters that have defaults, ascending.
    pub defaults: Vec<u32>,
    /// The name of each captured variable.
    pub captures: Vec<String>,
    /// The names of the local variables, for "did you mean".
    pub locals: Vec<String>,
    pub registers: u32,
    /// Ends with an instruction that does not fall through.
    pub code: Vec<Inst>,
    /// Innermost first: the first whose range holds an instruction is its handler.
    pub handlers: Vec<Handler>,
    pub constants: Vec<Constant>,
    pub names: Vec<String>,
    pub children: Vec<Rc<Function>>,
    pub span: Span,
}
