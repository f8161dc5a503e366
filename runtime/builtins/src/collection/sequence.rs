//! What lists and tuples have in common. A function here takes either.

use std::ops::Range;

use ksjit_runtime::object::{Elements, Slice};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Gc, Items, Kind, List, Res, Value, Vm, fail};

use crate::argument::given;
use crate::bounds::slice_bounds;

/// A list or a tuple, read afresh at each use.
#[derive(Clone, Copy)]
pub(super) struct Sequence(Value);

impl Sequence {
    /// The receiver of a method.
    #[inline]
    pub fn expect(vm: &mut Vm, value: Value) -> Res<Sequence> {
        match value.as_items() {
            Some(_) => Ok(Sequence(value)),
            None => Err(vm.wrong_type("self", "a list or a tuple", value)),
        }
    }

    #[inline]
    pub fn of_kind(kind: Kind, value: Value) -> Option<Sequence> {
        (value.kind() == Some(kind)).then_some(Sequence(value))
    }

    #[inline(always)]
    pub fn items(&self) -> Items<'_> {
        self.0.as_items().unwrap_or_default()
    }

    #[inline(always)]
    pub fn get(self, position: usize) -> Option<Value> {
        self.items().get(position)
    }

    /// The first position in `within` that holds an item equal to `wanted`.
    pub fn find(self, vm: &mut Vm, wanted: Value, within: Range<usize>) -> Res<Option<usize>> {
        if wanted.is_small() && self.0.as_list().is_some_and(|it| it.elements() == Elements::Ints) {
            let items = self.items().slice(within.clone());
            return Ok(items.iter().position(|it| it == wanted).map(|at| within.start + at));
        }
        if wanted.as_instance().is_some()
            && within == (0..usize::MAX)
            && self.0.quick_len().is_some()
        {
            return (vm.config.library.position)(vm, self.0, wanted);
        }
        for position in within {
            let Some(item) = self.get(position) else { break };
            if vm.same_item(item, wanted)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// Like [`Sequence::find`], but throws if there is none.
    pub fn position_of(self, vm: &mut Vm, wanted: Value, within: Range<usize>) -> Res<usize> {
        match self.find(vm, wanted, within)? {
            Some(position) => Ok(position),
            None => {
                fail!(vm, ValError, "{} is not in the {}", vm.describe(wanted)?, vm.type_of(self.0))
            }
        }
    }

    /// A sequence of the same kind as this one.
    fn like(self, vm: &mut Vm, items: Items) -> Res {
        vm.reserve(items.bytes())?;
        Ok(if self.0.as_list().is_some() {
            vm.new_list(items).value()
        } else {
            vm.new_tuple(items)
        })
    }

    /// Like [`Sequence::like`], for a fresh list, which need not be copied.
    fn adopt(self, vm: &mut Vm, items: Gc<List>) -> Res {
        if self.0.as_list().is_some() { Ok(items.value()) } else { self.like(vm, items.items()) }
    }

    fn slice(self, vm: &mut Vm, slice: Gc<Slice>) -> Res {
        let bounds = slice_bounds(vm, slice, || self.items().len())?;
        if bounds.step == 1 {
            return self.like(vm, self.items().slice(bounds.start..bounds.start + bounds.count));
        }
        if bounds.step == -1 && bounds.count > 0 {
            let items = self.items().slice(bounds.start + 1 - bounds.count..bounds.start + 1);
            vm.reserve(items.bytes())?;
            let selected = vm.new_list(items);
            selected.permute(vm, <[_]>::reverse);
            return self.adopt(vm, selected);
        }
        let (selected, items) = (vm.empty_list(), self.items());
        selected.reserve(vm, bounds.count)?;
        bounds.positions().for_each(|at| selected.push_bounded(vm, items.at(at)));
        self.adopt(vm, selected)
    }
}

pub(super) fn len(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Value::size(Sequence::expect(vm, args[0])?.items().len()))
}

pub(super) fn iter(vm: &mut Vm, args: &[Value]) -> Res {
    Sequence::expect(vm, args[0])?;
    Ok(vm.sequence_iterator(args[0]).unwrap_or(Value::NONE))
}

pub(super) fn get(vm: &mut Vm, args: &[Value]) -> Res {
    let sequence = Sequence::expect(vm, args[0])?;
    if let Some(slice) = args[1].as_slice() {
        return sequence.slice(vm, slice);
    }
    let position = vm.expect_position(args[1], || sequence.items().len())?;
    Ok(sequence.items().at(position))
}

pub(super) fn contains(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Sequence::expect(vm, args[0])?.find(vm, args[1], 0..usize::MAX)?.is_some().into())
}

pub(super) fn index(vm: &mut Vm, args: &[Value]) -> Res {
    let sequence = Sequence::expect(vm, args[0])?;
    let mut bound = |at, name, default| {
        let Some(bound) = given(args, at) else { return Ok(default) };
        Ok(clamp_position(vm.expect_i64(name, bound)?, sequence.items().len()))
    };
    let within = bound(2, "start", 0)?..bound(3, "end", usize::MAX)?;
    sequence.position_of(vm, args[1], within).map(Value::size)
}

/// The gap between items that an index names, or the nearest one.
pub(super) fn clamp_position(index: i64, len: usize) -> usize {
    (if index < 0 { index + len as i64 } else { index }).clamp(0, len as i64) as usize
}

pub(super) fn count(vm: &mut Vm, args: &[Value]) -> Res {
    let (sequence, mut from, mut count) = (Sequence::expect(vm, args[0])?, 0, 0);
    while let Some(position) = sequence.find(vm, args[1], from..usize::MAX)? {
        (from, count) = (position + 1, count + 1);
    }
    Ok(Value::size(count))
}

/// `*`, with a sequence of this kind on either side.
pub(super) fn repeat(vm: &mut Vm, kind: Kind, args: &[Value]) -> Res {
    let (sequence, times) =
        match (Sequence::of_kind(kind, args[0]), Sequence::of_kind(kind, args[1])) {
            (Some(sequence), _) => (sequence, args[1]),
            (_, Some(sequence)) => (sequence, args[0]),
            _ => return Ok(Value::UNDEFINED),
        };
    let Some(times) = vm.try_integral(times)? else { return Ok(Value::UNDEFINED) };
    let (times, repeated) = (vm.expect_i64("R", times)?.max(0), vm.empty_list());
    repeated.extend_repeated(vm, sequence.items(), times as usize)?;
    sequence.adopt(vm, repeated)
}

/// Compares two sequences of this kind by their first items that differ, or else by length.
pub(super) fn compare(vm: &mut Vm, kind: Kind, op: CmpOp, args: &[Value]) -> Res {
    let (Some(left), Some(right)) =
        (Sequence::of_kind(kind, args[0]), Sequence::of_kind(kind, args[1]))
    else {
        return Ok(Value::UNDEFINED);
    };
    if op == CmpOp::Eq && left.items().len() != right.items().len() {
        return Ok(Value::FALSE);
    }
    for (a, b) in (0..).map_while(|at| left.get(at).zip(right.get(at))) {
        if !vm.same_item(a, b)? {
            return if op == CmpOp::Eq {
                Ok(Value::FALSE)
            } else {
                vm.nested(|vm| vm.compare(op, a, b))
            };
        }
        // Data that shares its parts can take far longer to compare than its size suggests.
        vm.poll()?;
    }
    Ok(op.test(left.items().len(), right.items().len()).into())
}
