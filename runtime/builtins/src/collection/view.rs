//! Walking dicts and sets, and the views that `keys`, `values` and `items` give.
//!
//! A view copies nothing: it shows the dict as it is at each use.

use std::cell::Cell;

use ksjit_runtime::object::Class;
use ksjit_runtime::object::Obj;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Gc, Payload, Res, Table, TypeDef, Value, Vm, fail};

use super::set::{self, Operator};
use super::{repr_items, slice_bounds, unhashable};

/// What an entry of a table stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Part {
    Keys,
    Values,
    Items,
}

impl Part {
    #[inline(always)]
    pub fn of(self, vm: &mut Vm, (key, value): (Value, Value)) -> Value {
        match self {
            Part::Keys => key,
            Part::Values => value,
            Part::Items => vm.new_tuple(&[key, value]),
        }
    }
}

/// The iterator of a dict, a set or a view. It throws once a key has been added or removed.
pub struct TableIterator {
    pub table: Gc<Table>,
    /// Where to look for the next entry, or [`TableIterator::FINISHED`].
    pub position: Cell<usize>,
    /// The table's version when the walk began.
    pub version: u32,
    pub part: Part,
}

impl TableIterator {
    pub const FINISHED: usize = usize::MAX;

    pub fn new(table: Gc<Table>, part: Part) -> TableIterator {
        TableIterator { table, position: Cell::new(0), version: table.version(), part }
    }

    /// Whether a key has been added or removed under the walk.
    #[inline]
    pub fn is_outdated(&self) -> bool {
        self.table.version() != self.version && self.position.get() != Self::FINISHED
    }

    /// Moves on, and returns the position, key and value of the entry passed.
    #[inline]
    pub fn step(&self) -> Option<(usize, Value, Value)> {
        let entry = self.table.entry_from(self.position.get());
        self.position.set(entry.map_or(Self::FINISHED, |(position, ..)| position + 1));
        entry
    }

    /// The next key and value, for a caller that has no use for a pair.
    #[inline]
    pub fn next_entry(&self, vm: &mut Vm) -> Res<Option<(Value, Value)>> {
        if self.is_outdated() {
            let ty = vm.type_of(self.table.value());
            return fail!(vm, Error, "'{ty}' object changed size during iteration");
        }
        Ok(self.step().map(|(_, key, value)| (key, value)))
    }
}

impl Payload for TableIterator {
    const CLASS: Class = Class::Keys;
    const IS_ITERATOR: bool = true;

    #[inline]
    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        Ok(self.next_entry(vm)?.map(|entry| self.part.of(vm, entry)))
    }
}

pub struct View {
    pub table: Gc<Table>,
    pub part: Part,
    /// The table's version, an index and its position, from the last time that indexing had to
    /// count its way past holes. It makes a loop over the indexes linear.
    landmark: Cell<(u32, usize, usize)>,
}

impl Payload for View {}

static VIEW: TypeDef =
    TypeDef::new("dict_view", "A live view of a dict.", MEMBERS).iterable().setup(unhashable);
static TYPES: [TypeDef; 3] = [
    TypeDef::new("dict_keys", "The keys of a dict.", &[]).extends_def(&VIEW),
    TypeDef::new("dict_values", "The values of a dict.", &[]).extends_def(&VIEW),
    TypeDef::new("dict_items", "The (key, value) pairs of a dict.", &[]).extends_def(&VIEW),
];

static MEMBERS: &[Builtin] = &[
    Builtin::new("dict_view.__repr(self)", "The type's name and the items.", repr),
    Builtin::new("dict_view.__len(self)", "The number of items.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.table.len()))
    }),
    Builtin::new("dict_view.__iter(self)", "An iterator over the items.", |vm, args| {
        let view = receiver(vm, args)?;
        Ok(vm.new_iterator(TableIterator::new(view.table, view.part)))
    }),
    Builtin::new("dict_view.__contains(self, item)", "Whether an item is equal.", |vm, args| {
        Ok(receiver(vm, args)?.contains(vm, args[1])?.into())
    }),
    Builtin::new("dict_view.__getelem(self, index)", "An item, or a list of a slice.", get),
    Builtin::new("dict_view.__eq(L, R)", "Compares with a list in order, or as a set.", equal),
    Builtin::new("dict_view.__lt(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Lt, args)
    }),
    Builtin::new("dict_view.__le(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Le, args)
    }),
    Builtin::new("dict_view.__gt(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Gt, args)
    }),
    Builtin::new("dict_view.__ge(L, R)", "As for sets.", |vm, args| {
        set::compare(vm, CmpOp::Ge, args)
    }),
    Builtin::new("dict_view.__binior(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Union, args)
    }),
    Builtin::new("dict_view.__binand(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Intersection, args)
    }),
    Builtin::new("dict_view.__sub(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Difference, args)
    }),
    Builtin::new("dict_view.__binxor(L, R)", "As for sets.", |vm, args| {
        set::combine(vm, Operator::Exclusive, args)
    }),
];

impl View {
    pub(super) fn make(vm: &mut Vm, table: Gc<Table>, part: Part) -> Value {
        let ty = vm.type_for(&TYPES[part as usize]);
        vm.new_native(ty, View { table, part, landmark: Cell::default() }).value()
    }

    /// The entry that has `index` others before it.
    fn nth(&self, index: usize) -> Option<(Value, Value)> {
        let table = self.table;
        let (first, last) = (table.entry_from(0)?.0, table.last_position()?);
        let position = if index + 1 == table.len() {
            last
        } else if last - first + 1 == table.len() {
            first + index
        } else {
            let (version, known, at) = self.landmark.get();
            let (known, mut at) =
                if version == table.version() && known <= index { (known, at) } else { (0, first) };
            for _ in known..index {
                at = table.entry_from(at)?.0 + 1;
            }
            self.landmark.set((table.version(), index, at));
            at
        };
        table.entry_from(position).map(|(_, key, value)| (key, value))
    }

    fn contains(&self, vm: &mut Vm, item: Value) -> Res<bool> {
        match (self.part, item.as_tuple().as_ref().map(|pair| pair.as_slice())) {
            (Part::Keys, _) => self.table.contains(vm, item),
            (Part::Items, Some(&[key, value])) => {
                self.table.get(vm, key)?.map_or(Ok(false), |own| vm.same_item(own, value))
            }
            (Part::Items, _) => Ok(false),
            (Part::Values, _) => {
                for (_, value) in self.table.iter() {
                    if vm.same_item(value, item)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<View>> {
    vm.expect_self("a view of a dict", args[0])
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (view, ty) = (receiver(vm, args)?, vm.type_of(args[0]));
    let items = vm.collect_list(view.value())?;
    repr_items(vm, args[0], [&format!("{ty}(["), "])"], items.iter())
}

fn get(vm: &mut Vm, args: &[Value]) -> Res {
    let view = receiver(vm, args)?;
    let item =
        |vm: &mut Vm, index| view.nth(index).map_or(Value::NONE, |entry| view.part.of(vm, entry));
    let Some(slice) = args[1].as_slice() else {
        let index = vm.expect_position(args[1], || view.table.len())?;
        return Ok(item(vm, index));
    };
    let (bounds, selected) = (slice_bounds(vm, slice, || view.table.len())?, vm.empty_list());
    // Counting past holes is only quick from front to back.
    let first = bounds.positions().next_back().map_or(0, |last| last.min(bounds.start));
    for index in (first..).step_by(bounds.step.unsigned_abs()).take(bounds.count) {
        let item = item(vm, index);
        selected.push(vm, item)?;
    }
    if bounds.step < 0 {
        selected.permute(vm, <[Value]>::reverse);
    }
    Ok(selected.value())
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    let part = |at: usize| args[at].as_native::<View>().map(|view| view.part);
    let is_list = |at: usize| args[at].as_list().is_some();
    match (part(0), part(1)) {
        // Values need not be hashable, so they cannot go through a set.
        (Some(Part::Items), Some(Part::Items)) => {
            let [left, right] = [0, 1].map(|at| {
                args[at].as_native::<View>().map_or(Value::NONE, |view| view.table.value())
            });
            super::dict::equal(vm, &[left, right])
        }
        parts
            if is_list(0) && parts.1.is_some()
                || parts.0.is_some() && is_list(1)
                || parts == (Some(Part::Values), Some(Part::Values)) =>
        {
            let (left, right) = (vm.collect_list(args[0])?, vm.collect_list(args[1])?);
            vm.compare(CmpOp::Eq, left.value(), right.value())
        }
        _ => set::compare(vm, CmpOp::Eq, args),
    }
}
