//! `util.Heap`: a binary min-heap.
//!
//! An operation makes all its comparisons before it moves anything, so one that throws leaves the
//! heap as it was. Popping goes down to a leaf and back up (Floyd's bottom-up method), which about
//! halves the comparisons.

use ksjit_builtins::argument::given;
use ksjit_builtins::collection::{less, repr_items, sorted, unhashable};
use ksjit_runtime::{Builtin, Gc, List, Payload, Res, TypeDef, Value, Vm, fail};

use super::{copy_list, finish_copy, instantiate, opening};

pub(super) static HEAP: TypeDef =
    TypeDef::new("util.Heap", "Items that leave least first.", MEMBERS)
        .iterable()
        .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("util.Heap.__new(tp, *args)", "An empty heap.", |vm, args| {
        let heap = Heap(vm.empty_list());
        instantiate(vm, args, &HEAP, heap)
    }),
    Builtin::new("util.Heap.__init(self, objs=none)", "Adds the items of an iterable.", init),
    Builtin::new("util.Heap.__repr(self)", "The call that makes it, least first.", |vm, args| {
        let items = in_order(vm, args)?;
        repr_items(vm, args[0], [&opening(vm, args[0], '['), "])"], items.iter())
    }),
    Builtin::new("util.Heap.__len(self)", "The number of items.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.len()))
    }),
    Builtin::new(
        "util.Heap.__iter(self)",
        "An iterator over the present items, least first.",
        |vm, args| {
            let items = in_order(vm, args)?;
            vm.iter(items.value())
        },
    ),
    Builtin::new("util.Heap.__contains(self, item)", "Whether an item is equal.", |vm, args| {
        let items = receiver(vm, args)?;
        vm.contains(items.value(), args[1]).map(Value::from)
    }),
    Builtin::new("util.Heap.__eq(L, R)", "Whether the items are equal, least first.", equal),
    Builtin::new("util.Heap.__copy(self)", "A heap of the same items.", copy),
    Builtin::new("util.Heap.__deepcopy(self, copier)", "A heap of copies of the items.", copy),
    Builtin::new("util.Heap.push(self, *objs)", "Adds items.", |vm, args| {
        let items = receiver(vm, args)?;
        args[1..].iter().try_for_each(|&item| push(vm, items, item)).map(|()| Value::NONE)
    }),
    Builtin::new("util.Heap.pop(self)", "Removes the least item and gives it.", pop),
    Builtin::new("util.Heap.peek(self)", "The least item.", |vm, args| {
        receiver(vm, args)?.get(0).map_or_else(|| empty(vm), Ok)
    }),
    Builtin::new("util.Heap.clear(self)", "Removes all items.", |vm, args| {
        receiver(vm, args)?.truncate(0);
        Ok(Value::NONE)
    }),
];

/// No item is less than its parent, the one at `(position - 1) / 2`.
struct Heap(Gc<List>);

impl Payload for Heap {}

#[inline]
fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Gc<List>> {
    Ok(vm.expect_self::<Heap>("a util.Heap", args[0])?.0)
}

fn empty(vm: &mut Vm) -> Res {
    fail!(vm, IndexError, "The heap is empty")
}

fn in_order(vm: &mut Vm, args: &[Value]) -> Res<Gc<List>> {
    let items = receiver(vm, args)?;
    sorted(vm, items.value(), None)
}

#[inline(always)]
fn parent(position: usize) -> usize {
    (position - 1) / 2
}

/// `a < b`, provided that asking leaves the heap with `len` items.
#[inline(always)]
fn precedes(vm: &mut Vm, items: Gc<List>, len: usize, a: Value, b: Value) -> Res<bool> {
    let answer = less(vm, a, b)?;
    if items.len() != len {
        return fail!(vm, Error, "The heap changed size while its items were compared");
    }
    Ok(answer)
}

#[inline]
fn push(vm: &mut Vm, items: Gc<List>, item: Value) -> Res<()> {
    let (len, mut target) = (items.len(), items.len());
    while target > 0 && precedes(vm, items, len, item, items.items().at(parent(target)))? {
        target = parent(target);
    }
    items.push(vm, item)?;
    let mut hole = len;
    while hole > target {
        items.set(vm, hole, items.items().at(parent(hole)));
        hole = parent(hole);
    }
    items.set(vm, target, item);
    Ok(())
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let items = receiver(vm, args)?;
    let (len, at) = (items.len(), |position: usize| items.items().at(position));
    let Some(last) = len.checked_sub(1) else { return empty(vm) };
    let mut target = 0;
    while let left = 2 * target + 1
        && left < last
    {
        let right_wins = left + 1 < last && !precedes(vm, items, len, at(left), at(left + 1))?;
        target = left + usize::from(right_wins);
    }
    while target > 0 && precedes(vm, items, len, at(last), at(target))? {
        target = parent(target);
    }
    // The last item goes to the target, and each item from there to the root moves up one level.
    let mut carried = at(last);
    loop {
        let displaced = at(target);
        items.set(vm, target, carried);
        if target == 0 {
            items.pop();
            return Ok(displaced);
        }
        (carried, target) = (displaced, parent(target));
    }
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let items = receiver(vm, args)?;
    if let Some(source) = given(args, 1) {
        for item in vm.collect_list(source)?.iter() {
            vm.poll()?;
            push(vm, items, item)?;
        }
    }
    Ok(Value::NONE)
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    if args.iter().any(|operand| operand.as_native::<Heap>().is_none()) {
        return Ok(Value::UNDEFINED);
    }
    let (left, right) = (in_order(vm, args)?, in_order(vm, &args[1..])?);
    vm.same_item(left.value(), right.value()).map(Value::from)
}

fn copy(vm: &mut Vm, args: &[Value]) -> Res {
    let items = receiver(vm, args)?;
    let items = copy_list(vm, items.items())?;
    finish_copy(vm, args, Heap(items), &[items])
}
