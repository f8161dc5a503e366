//! The sets of types in which feedback is kept and the JIT reasons.

use std::fmt;
use std::ops::BitOr;

use ksjit_runtime::shape::{Layout, ShapeId};
use ksjit_runtime::{Core, Kind, Value, Vm};

/// A set of kinds of value. Apart from `BOXED`, `OBJECT` and `OTHER`, none covers subtypes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Types(pub u32);

macro_rules! types {
    ($($(#[$doc:meta])* $name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Bit { $($name),* }
        impl Types { $($(#[$doc])* pub const $name: Types = Types(1 << Bit::$name as u32);)* }
        const NAMES: &[&str] = &[$($text),*];
    };
}

types! {
    SMALL "int"
    /// An int that is not small, and fits `i64`.
    LONG "64-bit int"
    /// An int that fits `u64` but not `i64`.
    UNSIGNED "unsigned 64-bit int"
    BIG "big int"
    FLOAT "float" BOOL "bool" NONE "none" COMPLEX "complex" STR "str" BYTES "bytes" LIST "list"
    TUPLE "tuple" DICT "dict" SET "set" RANGE "range" SLICE "slice" FUNCTION "func"
    GENERATOR "generator" TYPE "type" MODULE "module"
    /// An enum member, or an instance of another subtype of `int` or `float`.
    BOXED "enum"
    OBJECT "object"
    OTHER "other"
}

impl Types {
    pub const NOTHING: Types = Types(0);
    pub const ANY: Types = Types((1 << NAMES.len()) - 1);
    pub const INT64: Types = Types(Self::SMALL.0 | Self::LONG.0);
    pub const INT: Types = Types(Self::INT64.0 | Self::UNSIGNED.0 | Self::BIG.0);
    pub const REAL: Types = Types(Self::SMALL.0 | Self::FLOAT.0);
    /// Those that are never cells.
    pub const IMMEDIATE: Types = Types(Self::REAL.0 | Self::BOOL.0 | Self::NONE.0);
    /// The kinds whose behaviour depends on their shape.
    pub const SHAPED: Types = Types(Self::BOXED.0 | Self::OBJECT.0 | Self::OTHER.0);

    #[inline(always)]
    pub fn of(value: Value) -> Types {
        match value {
            _ if value.is_small() => Types::SMALL,
            _ if value.is_float() => Types::FLOAT,
            _ => Types::of_other(value),
        }
    }

    #[inline]
    fn of_other(value: Value) -> Types {
        let Some(cell) = value.as_cell() else {
            return match value {
                Value::TRUE | Value::FALSE => Types::BOOL,
                Value::NONE => Types::NONE,
                _ => Types::OTHER,
            };
        };
        match cell.kind() {
            Kind::Boxed => Types::BOXED,
            _ if cell.is_extended() => Types::OTHER,
            Kind::Instance => Types::OBJECT,
            Kind::List => Types::LIST,
            Kind::Tuple => Types::TUPLE,
            Kind::Dict => Types::DICT,
            Kind::Set => Types::SET,
            Kind::Str => Types::STR,
            Kind::Bytes => Types::BYTES,
            Kind::Wide => match value.as_fixed() {
                Some(n) if i64::try_from(n).is_ok() => Types::LONG,
                Some(n) if u64::try_from(n).is_ok() => Types::UNSIGNED,
                _ => Types::BIG,
            },
            Kind::Medium | Kind::Big => Types::BIG,
            Kind::Complex => Types::COMPLEX,
            Kind::Range => Types::RANGE,
            Kind::Slice => Types::SLICE,
            Kind::Function => Types::FUNCTION,
            Kind::Generator => Types::GENERATOR,
            Kind::Type => Types::TYPE,
            Kind::Module => Types::MODULE,
            _ => Types::OTHER,
        }
    }

    /// What a cell of this kind is, if it is not an instance of a subtype and not an int.
    pub fn of_kind(kind: Kind) -> Types {
        CELLS.iter().find(|it| it.1 == kind).map_or(Types::OTHER, |it| it.0)
    }

    /// What a value with this shape can be.
    pub fn of_shape(vm: &Vm, id: ShapeId) -> Types {
        let exact = Types::ANY.members().filter(|member| member.shape() == Some(id));
        let is_subtype_of = |core| vm.shape(id).ty.is_subtype_of(vm.core(core));
        match exact.reduce(BitOr::bitor) {
            Some(Types::FUNCTION) => Types::FUNCTION | Types::OTHER,
            Some(types) => types,
            None if vm.shape(id).layout != Layout::Builtin => Types::OBJECT,
            None if is_subtype_of(Core::Int) || is_subtype_of(Core::Float) => Types::BOXED,
            None => Types::OTHER,
        }
    }

    /// The shape that every value of these types has.
    pub fn shape(self) -> Option<ShapeId> {
        let core = match self {
            _ if self.within(Types::INT) => Core::Int,
            Types::FLOAT => Core::Float,
            Types::BOOL => Core::Bool,
            Types::NONE => Core::None,
            _ => CELLS.iter().find(|it| it.0 == self)?.2?,
        };
        Some(core.shape())
    }

    /// The kind that marks values of this one type, where no shape does.
    pub fn kind(self) -> Option<Kind> {
        let is_by_kind = [Types::FUNCTION, Types::OBJECT, Types::BOXED].contains(&self);
        CELLS.iter().find(|it| is_by_kind && it.0 == self).map(|it| it.1)
    }

    /// Whether every value of these types is a cell.
    pub fn is_cell(self) -> bool {
        self.within(Types::ANY.without(Types::IMMEDIATE | Types::OTHER))
    }

    pub fn members(self) -> impl Iterator<Item = Types> {
        (0..NAMES.len()).map(|bit| Types(1 << bit)).filter(move |member| member.meets(self))
    }

    /// Whether the set is not empty, and has nothing that `other` lacks.
    #[inline(always)]
    pub fn within(self, other: Types) -> bool {
        self.0 != 0 && self.0 & !other.0 == 0
    }

    #[inline(always)]
    pub fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    pub fn and(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }

    pub fn without(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }
}

/// The types that are cells of one kind, with the builtin type that they have, if there is just one.
const CELLS: [(Types, Kind, Option<Core>); 15] = [
    (Types::COMPLEX, Kind::Complex, Some(Core::Complex)),
    (Types::STR, Kind::Str, Some(Core::Str)),
    (Types::BYTES, Kind::Bytes, Some(Core::Bytes)),
    (Types::LIST, Kind::List, Some(Core::List)),
    (Types::TUPLE, Kind::Tuple, Some(Core::Tuple)),
    (Types::DICT, Kind::Dict, Some(Core::Dict)),
    (Types::SET, Kind::Set, Some(Core::Set)),
    (Types::RANGE, Kind::Range, Some(Core::Range)),
    (Types::SLICE, Kind::Slice, Some(Core::Slice)),
    (Types::FUNCTION, Kind::Function, Some(Core::Func)),
    (Types::GENERATOR, Kind::Generator, Some(Core::Generator)),
    (Types::TYPE, Kind::Type, Some(Core::Type)),
    (Types::MODULE, Kind::Module, Some(Core::Module)),
    (Types::BOXED, Kind::Boxed, None),
    (Types::OBJECT, Kind::Instance, None),
];

impl BitOr for Types {
    type Output = Types;

    #[inline(always)]
    fn bitor(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }
}

impl fmt::Debug for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Types::ANY {
            return f.write_str("any");
        }
        let names = NAMES.iter().enumerate().filter(|(bit, _)| self.0 >> bit & 1 == 1);
        f.write_str(&names.map(|(_, name)| *name).collect::<Vec<_>>().join(" or "))
    }
}
