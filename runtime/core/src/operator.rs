//! The names of the language's operators, shared by every stage from the parser to the JIT.

/// An arithmetic or bitwise operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    MatMul,
    Div,
    FloorDiv,
    Mod,
    Pow,
    Shl,
    Shr,
    Or,
    Xor,
    And,
}

impl BinOp {
    /// The operator as it is written in source.
    pub const fn symbol(self) -> &'static str {
        ["+", "-", "*", "@", "/", "//", "%", "**", "<<", ">>", "|", "^", "&"][self as usize]
    }
}

/// A comparison that a type can overload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum CmpOp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl CmpOp {
    /// The operator as it is written in source.
    pub const fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    /// Applies the comparison to two Rust values.
    #[inline(always)]
    pub fn test<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            CmpOp::Eq => left == right,
            CmpOp::Ne => left != right,
            CmpOp::Lt => left < right,
            CmpOp::Le => left <= right,
            CmpOp::Gt => left > right,
            CmpOp::Ge => left >= right,
        }
    }

    /// The comparison that gives the same answer with its operands exchanged.
    pub const fn swapped(self) -> CmpOp {
        [CmpOp::Eq, CmpOp::Ne, CmpOp::Gt, CmpOp::Ge, CmpOp::Lt, CmpOp::Le][self as usize]
    }

    /// The opposite comparison. Valid for totally ordered operands only, so not for floats.
    pub const fn negated(self) -> CmpOp {
        [CmpOp::Ne, CmpOp::Eq, CmpOp::Ge, CmpOp::Gt, CmpOp::Le, CmpOp::Lt][self as usize]
    }
}

/// A prefix operator that a type can overload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum UnOp {
    Pos,
    Neg,
    /// `~`: bitwise not on ints, conjugation on other numbers.
    Sqig,
}

impl UnOp {
    /// The operator as it is written in source.
    pub const fn symbol(self) -> &'static str {
        ["+", "-", "~"][self as usize]
    }
}
