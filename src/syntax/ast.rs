//! The syntax tree.
//!
//! Whatever reads as a flat sequence in the source is a `Vec` here: the terms of `a + b - c`, the
//! links of `a.b(c)[d]`, the arms of an `if`. The depth of a tree therefore follows only the
//! nesting of its source, which the parser limits, so code that walks or drops it may recurse.
//!
//! Parentheses leave no node. An expression's span excludes parentheses around the whole of it,
//! unless they make it a tuple or a comprehension.

use ksjit_runtime::operator::{BinOp, CmpOp, UnOp};
use ksjit_runtime::source::Span;
use num_bigint::BigInt;

/// The statements of a file or a body. A docstring is an ordinary first statement.
pub type Block = Vec<Stmt>;

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    /// Also assignments, definitions, `match` and `...`, which are all expressions.
    Expr(Expr),
    /// `name: hint = value`
    HintedAssign {
        name: Ident,
        hint: Box<Hint>,
        value: Box<Expr>,
    },
    If(Branches),
    /// `if_never_ran` holds the `elif` and `else` clauses, and is empty when there are none.
    While {
        condition: Box<Expr>,
        body: Block,
        if_never_ran: Branches,
    },
    For {
        target: Box<Target>,
        iterable: Box<Expr>,
        body: Block,
        if_never_ran: Branches,
    },
    Break,
    Cont,
    Ret(Option<Expr>),
    Yield(Expr),
    /// With no expression, a rethrow.
    Throw(Option<Expr>),
    Try {
        body: Block,
        catches: Vec<Catch>,
        finally: Option<Block>,
    },
    Assert {
        condition: Box<Expr>,
        message: Option<Box<Expr>>,
    },
    /// `import a.b, c as d`
    Import(Vec<Import>),
    /// `from a.b import c, d as e`
    FromImport {
        path: Vec<Ident>,
        names: Vec<ImportedName>,
    },
    Outer(Vec<Ident>),
    /// Each target is a name, an attribute or an element.
    Del(Vec<Target>),
}

/// Conditions tried in order, and the `else` body for when none holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Branches {
    pub arms: Vec<Branch>,
    pub otherwise: Option<Block>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    pub condition: Expr,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    /// Evaluates to a type or a tuple of types.
    pub types: Option<Expr>,
    pub name: Option<Ident>,
    pub body: Block,
    /// From `catch` to the start of the body.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub path: Vec<Ident>,
    /// Binds the last module of the path. Without it, the first is bound under its own name.
    pub alias: Option<Ident>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ImportedName {
    pub name: Ident,
    pub alias: Option<Ident>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    None,
    /// `...`; as the base of a chain that starts with a call, the running function.
    Ellipsis,
    Bool(bool),
    Int(BigInt),
    /// Also `inf` and `nan`.
    Float(f64),
    Imaginary(f64),
    Str(String),
    Bytes(Vec<u8>),
    /// The pattern, not yet validated.
    Regex(String),
    Interpolated(Vec<StringPart>),
    Name(String),

    List(Vec<Item>),
    Tuple(Vec<Item>),
    Set(Vec<Item>),
    Dict(Vec<(Expr, Expr)>),
    Comprehension(Box<Comprehension>),

    Unary {
        op: UnOp,
        operand: Box<Expr>,
    },
    Not(Box<Expr>),
    /// `++x`, `x--` and so on; `op` adds or subtracts. The target is a name, attribute or element.
    Increment {
        op: BinOp,
        postfix: bool,
        target: Box<Target>,
    },
    /// Left-associative operators of one precedence: `a + b - c`.
    Binary {
        first: Box<Expr>,
        rest: Vec<Term<BinOp>>,
    },
    /// `a ** b ** c`: two or more operands, evaluated from the left and combined from the right.
    Power(Vec<Expr>),
    /// `a < b <= c`
    Compare {
        first: Box<Expr>,
        rest: Vec<Term<Comparison>>,
    },
    /// `a && b && c`
    And(Vec<Expr>),
    /// `a || b || c`
    Or(Vec<Expr>),
    /// `a ?? b ?? c`
    Fallback(Vec<Expr>),
    /// `value as f as g`, which is `g(f(value))`.
    Convert {
        value: Box<Expr>,
        functions: Vec<Expr>,
    },
    /// `value |> f |> g(x)`
    Pipe {
        value: Box<Expr>,
        stages: Vec<PipeStage>,
    },
    /// `a if c else b if d else e`
    Conditional {
        arms: Vec<ConditionalArm>,
        otherwise: Option<Box<Expr>>,
    },
    /// `a = b += value`, with the targets in source order. They are assigned from the right.
    Assign {
        targets: Vec<Assignment>,
        value: Box<Expr>,
    },
    /// `base.a(b)[c]`, with at least one link. Parentheses end a chain: in `(a?.b).c` the base is
    /// itself a chain.
    Chain {
        base: Box<Expr>,
        links: Vec<Link>,
    },

    Func(Box<Func>),
    Type(Box<TypeDef>),
    Enum(Box<EnumDef>),
    Match(Box<Match>),
}

/// An operator and its right operand.
#[derive(Clone, Debug, PartialEq)]
pub struct Term<Op> {
    pub op: Op,
    pub operand: Expr,
    /// From the start of the first operand (for a comparison, the previous one) to the end of this.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Op(CmpOp),
    Identical,
    In,
    NotIn,
}

/// An item of a display or an argument of a call.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// Written `*value`.
    pub spread: bool,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StringPart {
    Text(String),
    /// `{value:spec}`. The spec is a valid `Str`, empty when there is none, or else `Interpolated`.
    Field {
        value: Expr,
        spec: Box<Expr>,
        span: Span,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Comprehension {
    pub element: Element,
    /// Outermost first. The first is a `for`.
    pub clauses: Vec<Clause>,
}

/// What a comprehension builds, and from what.
#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    List(Expr),
    Tuple(Expr),
    Set(Expr),
    Dict(Expr, Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Clause {
    For { target: Target, iterable: Expr },
    If(Expr),
}

/// Calls `callee` with the piped value and then `args`.
#[derive(Clone, Debug, PartialEq)]
pub struct PipeStage {
    pub callee: Expr,
    pub args: Vec<Item>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ConditionalArm {
    pub value: Expr,
    pub condition: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    /// Never a tuple when there is an operator.
    pub target: Target,
    /// The operator of `+=` and its kin.
    pub op: Option<BinOp>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub kind: LinkKind,
    /// Written `?.name` or `?[i]`: a `none` receiver makes the whole chain `none`.
    pub optional: bool,
    /// From the start of the chain to the end of this link.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LinkKind {
    Attr(Ident),
    Call(Vec<Item>),
    /// Any number of subscripts, including none: `object[]`.
    Index(Vec<Subscript>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Subscript {
    Value(Expr),
    Slice(Box<Slice>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Slice {
    pub start: Option<Expr>,
    pub end: Option<Expr>,
    pub step: Option<Expr>,
    pub span: Span,
}

/// A place that receives a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub kind: TargetKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TargetKind {
    Name(String),
    /// `name: hint`, in the target of a `for` or inside an unpacking parameter.
    Hinted {
        name: Ident,
        hint: Box<Hint>,
    },
    Attr {
        object: Box<Expr>,
        name: Ident,
    },
    Index {
        object: Box<Expr>,
        subscripts: Vec<Subscript>,
    },
    /// `rest` is the position of the item written `*item`.
    Tuple {
        items: Vec<Target>,
        rest: Option<usize>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    pub ty: Expr,
    /// Written `T?`.
    pub optional: bool,
    pub span: Span,
}

/// A `func` or a lambda.
#[derive(Clone, Debug, PartialEq)]
pub struct Func {
    pub name: Option<Ident>,
    pub params: Vec<Param>,
    pub result: Option<Hint>,
    pub body: FuncBody,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FuncBody {
    Block(Block),
    Lambda(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    /// A name, or a tuple that holds only names, hinted names and such tuples. No name occurs twice
    /// in one parameter list, except `_`.
    pub target: Target,
    /// Written `*name`. At most one parameter is, and it has no default.
    pub rest: bool,
    pub hint: Option<Hint>,
    pub default: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDef {
    pub name: Option<Ident>,
    pub base: Option<Expr>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EnumDef {
    pub name: Option<Ident>,
    pub members: Vec<EnumMember>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EnumMember {
    pub name: Ident,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub subject: Expr,
    pub arms: Vec<MatchArm>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MatchArm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: ArmBody,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ArmBody {
    Value(Expr),
    /// Statements in braces, or one such as `ret x` without them. The arm's value is `none`.
    Block(Block),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// `_`
    Wildcard,
    Bind(String),
    /// `name: hint`, or `_: hint` with no name.
    Hinted {
        name: Option<Ident>,
        hint: Box<Hint>,
    },
    /// A literal, a signed number or a dotted name, compared with `==`.
    Value(Expr),
    /// `a | b`
    Alternatives(Vec<Pattern>),
    /// `(a, *rest)` or `[a, *rest]`. The item at `rest` is a wildcard or a binding.
    Sequence {
        items: Vec<Pattern>,
        rest: Option<usize>,
    },
    /// `{key: pattern}`. A dict matches even if it has further keys.
    Dict(Vec<(Expr, Pattern)>),
}
