//! The operations of the SSA, and what they read and write.

use std::hash::BuildHasher;
use std::ops::{BitOr, BitOrAssign};

use ksjit_runtime::Powers;
use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::shape::ShapeId;

use super::TextOp;
use crate::interp::feedback::Types;

/// A set of parts of the heap. Two accesses can touch the same word only if their sets meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects(u64);

impl Effects {
    /// For what never changes.
    pub const NONE: Effects = Effects(0);
    pub const SHAPE: Effects = Effects(1);
    pub const LIST_LEN: Effects = Effects(1 << 1);
    /// A list's pointer to its items, and its capacity.
    pub const LIST_STORAGE: Effects = Effects(1 << 2);
    pub const LIST_KIND: Effects = Effects(1 << 3);
    /// The items of lists that are known to hold only small ints, or only floats. A list never
    /// goes from one of these to the other.
    pub const INT_ITEM: Effects = Effects(1 << 12);
    pub const FLOAT_ITEM: Effects = Effects(1 << 13);
    /// The items of other lists.
    pub const MIXED_ITEM: Effects = Effects(1 << 4);
    pub const LIST_ITEM: Effects =
        Effects::INT_ITEM.union(Effects::FLOAT_ITEM).union(Effects::MIXED_ITEM);
    pub const VARIABLE: Effects = Effects(1 << 5);
    /// Which keys a table has, and where.
    pub const TABLE_KEYS: Effects = Effects(1 << 6);
    pub const TABLE_VALUE: Effects = Effects(1 << 7);
    pub const OVERFLOW: Effects = Effects(1 << 8);
    /// State that is read afresh each time, such as a generator's or the thread's.
    pub const VOLATILE: Effects = Effects(1 << 9);
    /// Only in [`Effects::ALL`]: script code may run.
    pub const CALL: Effects = Effects(1 << 10);
    /// Whether a list shares its storage.
    pub const LIST_SHARING: Effects = Effects(1 << 11);
    pub const ALL: Effects = Effects(!0);

    /// The attributes or module variables that share a hash with `key`.
    pub fn named(key: impl std::hash::Hash) -> Effects {
        Effects(1 << (14 + foldhash::fast::FixedState::default().hash_one(key) % 50))
    }

    pub const fn union(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }

    pub fn meets(self, other: Effects) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether this is some or all of `other`, and no more.
    pub fn is_part_of(self, other: Effects) -> bool {
        self.0 != 0 && self.0 & !other.0 == 0
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        self.union(other)
    }
}

impl BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Effects) {
        self.0 |= other.0;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte = 1,
    Half = 4,
    Word = 8,
}

/// Memory at `base + offset`, plus an index times the width if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub offset: u16,
    pub width: Width,
    pub part: Effects,
}

impl Access {
    pub const fn word(offset: u16, part: Effects) -> Access {
        Access { offset, width: Width::Word, part }
    }
}

/// A Rust function during which no script code runs. Its arguments and result are words, or floats
/// where the node's are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Routine {
    pub name: &'static str,
    pub address: usize,
    pub reads: Effects,
    pub writes: Effects,
    pub powers: Powers,
    /// Takes a bounded time and makes nothing, so it may run where the script would not have run it.
    pub is_cheap: bool,
}

/// On 64 bits, wrapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    /// The upper half of an unsigned product.
    MulHigh,
    And,
    Or,
    Xor,
    /// The shifts count modulo 64.
    Shl,
    /// Signed or not, as the operand is.
    Shr,
    /// The divisor is positive.
    FloorDiv,
    Mod,
    /// The same, where the dividend is not negative either.
    Quotient,
    Remainder,
    Min,
    Max,
    /// One operand, not negative.
    BitCount,
    BitLength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Trunc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    Small,
    Float,
    Bool,
    Cell,
}

/// What an [`Op::Call`] calls. The first input is always the call depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// `(depth, entry point, callee, args...)`
    Entry,
    /// `(depth, callee, args...)`: the code being compiled.
    Itself,
    /// `(depth, resume point, generator)`
    Resume,
    /// `(depth, script, pc, args...)`: a `routines::Slow`.
    Slow { name: &'static str, address: usize },
}

/// Each comment starts with the inputs. Those that say "or exits" have an exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// These bits, in the node's representation. It is in no block.
    Const(u64),
    Param(u8),
    Phi,
    /// An object that has not been allocated. It is in no block, and only snapshots use it.
    Virtual,

    /// `(int)`: as a value. It is known to be small.
    Encode,
    /// `(int)`: as a value, or exits unless it is small.
    BoxSmall,
    /// `(int or unsigned)`: as a value, allocated if need be.
    BoxInt,
    BoxBool,
    TagCell,
    /// `(value)`: the small int it is known to be.
    Decode,
    /// `(value)`: the cell it is known to be.
    Untag,
    /// `(x)`: the same bits in another representation. From a tagged bool, its truth.
    Cast,
    /// `(value)`: an int that fits the node's representation, or exits.
    UnboxWide,
    /// `(value)`: the low 64 bits of the int it is known to be.
    LowBits,
    /// `(value)`: a small int or a float as a float, or exits.
    ToReal,
    /// `(int or unsigned)`: the nearest float.
    ToFloat,
    /// `(float)`: the int it is known to equal.
    ToInt,

    /// `(x, condition)`: `x`, or exits unless the condition holds.
    Guard,
    /// `(value)`: the same, or exits unless it is of these types.
    Expect(Types),
    /// `(value)`: the same, or exits unless it is `none` or has this shape.
    ExpectLink(ShapeId),
    /// `(x)`: `x`, kept in this block because a branch is what proves something about it.
    Pin,
    /// `(x)`: `x`. What is left of a node that a pass found needless.
    Same,
    /// `()`: exits if a signal is pending.
    Poll,

    Int(IntOp),
    /// `(a, b)`: a sum, difference or product, or exits if that overflows.
    Checked(IntOp),
    /// `(a, b)`: on ints of any size as values, or exits if the result is not an int. A deferred one
    /// cannot fail, so an exit may work it out instead.
    Big {
        op: BinOp,
        deferred: bool,
    },
    Float(FloatOp),
    Text(TextOp),
    /// `(a, b)`: signed for ints, unsigned for other words, and as IEEE says for floats.
    Compare(CmpOp),
    /// `(int, int)`: whether the first is an index into a sequence whose length is the second.
    InBounds,
    /// `(int)`: whether it is from the first of these to the second.
    Within(i64, i64),
    /// `(value)`
    Is(Tag),
    /// `(bool)`
    Not,
    /// `(condition, a, b)`
    Select,

    /// `(a, b)`: the two as lanes. Arithmetic, comparisons, `Is`, `Not`, `Select`, `Cast`, loads and
    /// stores work on each lane.
    Pair,
    /// `(lanes)`: one of them.
    Lane(u8),
    /// `(lanes)`: whether any bit is set.
    AnyLane,

    /// `(base, index?)`
    Load(Access),
    /// `(base, value, index?)`, with the write barrier if the value may be a cell.
    Store {
        access: Access,
        barrier: bool,
    },
    /// `(words...)`: a cell with this header, then the words, then zeros. It may collect first.
    Allocate {
        header: u64,
        bytes: u16,
    },
    /// `(length, items...)`: the same for a list that has its items in its own cell.
    AllocateList {
        header: u64,
        capacity: u8,
    },
    /// `(list, elements)`: lets the list hold such elements and, if `grow`, one more item; or exits.
    Prepare {
        grow: bool,
    },
    /// One that gives nothing has two inputs, is passed the `Vm` before them, and changes no register.
    Routine(Routine),
    /// Exits afterwards if the code's assumptions broke or, unless `caught`, the call threw.
    Call {
        target: Target,
        caught: bool,
    },
}

impl Op {
    /// What the Rust code behind the node may do. Debug builds hold it to this.
    pub fn powers(self) -> Powers {
        match self {
            Op::Call { .. } => Powers::ALL,
            Op::Routine(routine) => routine.powers,
            Op::Text(op) => op.powers(),
            Op::Big { .. } | Op::Prepare { grow: true } => Powers::COLLECT | Powers::THROW,
            Op::Allocate { .. } | Op::AllocateList { .. } | Op::BoxInt => Powers::COLLECT,
            _ => Powers::NONE,
        }
    }

    pub fn reads(self) -> Effects {
        match self {
            Op::Load(access) => access.part,
            Op::Routine(routine) => routine.reads,
            _ => Effects::NONE,
        }
    }

    pub fn writes(self) -> Effects {
        match self {
            _ if self.powers().let_scripts_run() => Effects::ALL,
            Op::Store { access, .. } => access.part,
            Op::Prepare { grow: false } => Effects::LIST_KIND,
            Op::Prepare { grow: true } => Effects::LIST_KIND | Effects::LIST_STORAGE,
            Op::Routine(routine) => routine.writes,
            _ => Effects::NONE,
        }
    }

    /// Whether two nodes with this operation and the same inputs always agree.
    pub fn is_pure(self) -> bool {
        !matches!(self, Op::Phi | Op::Virtual | Op::Poll | Op::Pin)
            && !matches!(self, Op::Allocate { .. } | Op::AllocateList { .. })
            && self.reads() | self.writes() == Effects::NONE
    }

    /// Whether the node matters even if its result is not used. An overflow check does, because a
    /// comparison may have been folded on the strength of the result fitting.
    pub fn is_required(self) -> bool {
        matches!(
            self,
            Op::Guard | Op::Expect(_) | Op::UnboxWide | Op::ToReal | Op::BoxSmall | Op::Poll
        ) || matches!(self, Op::ExpectLink(_) | Op::Checked(_) | Op::Big { deferred: false, .. })
            || self.writes() != Effects::NONE
    }
}
