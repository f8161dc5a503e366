//! What each attribute of a type has held, so that native code need not check what it loads.
//!
//! ```text
//! self.next = none      `next` of a Node holds none
//! self.next = Node()    … or an instance of that one shape
//! self.next = Leaf()    … or any instance
//! self.next = 0         … or anything
//! ```
//!
//! Every store checks its value, and widens the contents if they do not admit it. That breaks the
//! assumptions of the code that relied on them. Contents only widen, so an old copy is safe to check by.

use foldhash::{HashMap, HashSet};

use crate::binding::Subject;
use crate::shape::ShapeId;
use crate::{Core, Kind, Sym, Value, Vm};

/// What an attribute holds when that is not `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Sort {
    #[default]
    Nothing,
    Small,
    Float,
    Bool,
    /// A plain list, tuple, dict, set or str: the one with the contents' shape.
    Builtin,
    /// An instance that had the contents' shape when it was stored.
    Link,
    Instance,
    Anything,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    pub sort: Sort,
    pub may_be_none: bool,
    /// [`ShapeId::INTERNAL`] unless the sort has one.
    pub shape: ShapeId,
}

/// An attribute of the instances of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attribute {
    ty: u64,
    pub name: Sym,
}

#[derive(Default)]
pub(crate) struct Register {
    by_attribute: HashMap<Attribute, Contents>,
    /// Those that native code stores to without knowing the type.
    untracked: HashSet<Sym>,
}

impl Contents {
    pub const ANYTHING: Contents =
        Contents { may_be_none: true, ..Contents::of_sort(Sort::Anything) };

    pub const fn of_sort(sort: Sort) -> Contents {
        Contents { sort, may_be_none: false, shape: ShapeId::INTERNAL }
    }

    fn of(value: Value) -> Contents {
        const PLAIN: [Core; 5] = [Core::List, Core::Tuple, Core::Dict, Core::Set, Core::Str];
        let shaped = |sort| Contents { shape: value.shape(), ..Contents::of_sort(sort) };
        match value {
            Value::NONE => Contents { may_be_none: true, ..Contents::default() },
            Value::TRUE | Value::FALSE => Contents::of_sort(Sort::Bool),
            _ if value.is_small() => Contents::of_sort(Sort::Small),
            _ if value.is_float() => Contents::of_sort(Sort::Float),
            _ if value.kind() == Some(Kind::Instance) => shaped(Sort::Link),
            _ if PLAIN.into_iter().any(|core| value.is_exactly(core)) => shaped(Sort::Builtin),
            _ => Contents::ANYTHING,
        }
    }

    #[inline(always)]
    pub fn admits(self, value: Value) -> bool {
        let is_of_sort = match value.as_cell() {
            Some(cell) => {
                cell.shape() == self.shape
                    || (self.sort == Sort::Instance && cell.kind() == Kind::Instance)
            }
            None if value.is_small() => self.sort == Sort::Small,
            None if value.is_float() => self.sort == Sort::Float,
            None if value.is_none() => self.may_be_none,
            None => self.sort == Sort::Bool && value.as_bool().is_some(),
        };
        is_of_sort || self.sort == Sort::Anything
    }

    pub fn union(self, other: Contents) -> Contents {
        let may_be_none = self.may_be_none || other.may_be_none;
        let both = match (self.sort, other.sort) {
            (Sort::Nothing, _) => other,
            (_, Sort::Nothing) => self,
            (a, b) if a == b && self.shape == other.shape => self,
            (Sort::Link | Sort::Instance, Sort::Link | Sort::Instance) => {
                Contents::of_sort(Sort::Instance)
            }
            _ => return Contents::ANYTHING,
        };
        Contents { may_be_none, ..both }
    }

    /// The fields as numbers, for a cache that has no room for the whole.
    pub fn to_parts(self) -> (u8, u32) {
        (self.sort as u8 | u8::from(self.may_be_none) << 3, self.shape.0)
    }

    #[inline(always)]
    pub fn from_parts(bits: u8, shape: u32) -> Contents {
        use Sort::*;
        let sort =
            [Nothing, Small, Float, Bool, Builtin, Link, Instance, Anything][usize::from(bits & 7)];
        Contents { sort, may_be_none: bits & 8 != 0, shape: ShapeId(shape) }
    }
}

impl Vm {
    /// `None` where the runtime itself stores attributes, as it does in exceptions, and where instances
    /// with nothing in common have one type.
    pub fn tracked_attribute(&self, shape: ShapeId, name: Sym) -> Option<Attribute> {
        let shape = self.shape(shape);
        let is_tracked = shape.reserved == 0
            && shape.ty != self.core(Core::Object)
            && !self.contents.untracked.contains(&name);
        is_tracked.then(|| Attribute { ty: shape.ty.value().bits(), name })
    }

    pub fn contents(&self, attribute: Option<Attribute>) -> Contents {
        let of = |it| self.contents.by_attribute.get(&it).copied().unwrap_or_default();
        attribute.map_or(Contents::ANYTHING, of)
    }

    pub fn widen_contents(&mut self, attribute: Attribute, more: Contents) {
        let contents = self.contents.by_attribute.entry(attribute).or_default();
        let wider = contents.union(more);
        if std::mem::replace(contents, wider) != wider {
            self.break_assumptions(Subject::Contents(attribute));
        }
    }

    /// Lets every attribute of this name hold anything, in types yet to be made as well.
    pub fn stop_tracking(&mut self, name: Sym) {
        if self.contents.untracked.insert(name) {
            let all = self.contents.by_attribute.keys().filter(|it| it.name == name);
            for attribute in all.copied().collect::<Vec<_>>() {
                self.widen_contents(attribute, Contents::ANYTHING);
            }
        }
    }

    /// Must come before any store to a field that [`Vm::admits`] has not allowed.
    #[inline]
    pub(crate) fn note_stored(&mut self, shape: ShapeId, name: Sym, value: Value) {
        if !self.admits(shape, name, value) {
            if let Some(attribute) = self.tracked_attribute(shape, name) {
                self.widen_contents(attribute, Contents::of(value));
            }
            self.refresh_resolution(shape, name);
        }
    }
}
