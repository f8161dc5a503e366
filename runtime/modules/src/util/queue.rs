//! `util.Queue`: a list that is read from a moving front. The used-up part is cut off once it is
//! half the list, so each operation takes constant time on average.

use std::cell::Cell;

use ksjit_builtins::argument::given;
use ksjit_builtins::collection::{repr_items, unhashable};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Gc, Items, List, Obj, Payload, Res, TypeDef, Value, Vm, fail};

use super::{copy_list, finish_copy, instantiate, opening};

pub(super) static QUEUE: TypeDef =
    TypeDef::new("util.Queue", "Items that leave in the order they came.", MEMBERS)
        .iterable()
        .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("util.Queue.__new(tp, *args)", "An empty queue.", |vm, args| {
        let queue = Queue::holding(vm.empty_list());
        instantiate(vm, args, &QUEUE, queue)
    }),
    Builtin::new("util.Queue.__init(self, objs=none)", "Adds the items of an iterable.", init),
    Builtin::new("util.Queue.__repr(self)", "The call that makes it.", repr),
    Builtin::new("util.Queue.__len(self)", "The number of items.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.waiting().len()))
    }),
    Builtin::new("util.Queue.__iter(self)", "An iterator from front to back.", |vm, args| {
        let queue = receiver(vm, args)?;
        Ok(vm.new_iterator(Walk { queue, ticket: Cell::new(0) }))
    }),
    Builtin::new("util.Queue.__getelem(self, index)", "An item, counting from the front.", get),
    Builtin::new("util.Queue.__eq(L, R)", "Whether the items are equal, in order.", equal),
    Builtin::new("util.Queue.__copy(self)", "A queue of the same items.", copy),
    Builtin::new("util.Queue.__deepcopy(self, copier)", "A queue of copies of the items.", copy),
    Builtin::new("util.Queue.push(self, *objs)", "Adds items at the back.", push),
    Builtin::new("util.Queue.pop(self)", "Removes the front item and gives it.", pop),
    Builtin::new("util.Queue.peek(self)", "The front item.", |vm, args| {
        receiver(vm, args)?.front_item(vm)
    }),
    Builtin::new("util.Queue.clear(self)", "Removes all items.", |vm, args| {
        let queue = receiver(vm, args)?;
        queue.cut(vm, queue.items.len()).map(|()| Value::NONE)
    }),
];

/// Cutting off fewer items than this is not worth a call.
const LEAST_CUT: usize = 32;

struct Queue {
    items: Gc<List>,
    front: Cell<usize>,
    /// How many items were cut off. With a position, this gives a ticket that an item keeps.
    cut_count: Cell<usize>,
}

impl Payload for Queue {}

impl Queue {
    fn holding(items: Gc<List>) -> Queue {
        Queue { items, front: Cell::new(0), cut_count: Cell::new(0) }
    }

    #[inline]
    fn waiting(&self) -> Items<'_> {
        self.items.items().slice(self.front.get()..usize::MAX)
    }

    #[inline]
    fn front_item(&self, vm: &mut Vm) -> Res {
        self.items
            .get(self.front.get())
            .map_or_else(|| fail!(vm, IndexError, "The queue is empty"), Ok)
    }

    fn cut(&self, vm: &mut Vm, count: usize) -> Res<()> {
        self.items.splice(vm, 0..count, &[])?;
        self.cut_count.set(self.cut_count.get() + count);
        self.front.set(0);
        Ok(())
    }
}

/// Sees items that are pushed meanwhile, and passes over those that are popped.
struct Walk {
    queue: Obj<Queue>,
    ticket: Cell<usize>,
}

impl Payload for Walk {
    const IS_ITERATOR: bool = true;

    fn next(&self, _: &mut Vm) -> Res<Option<Value>> {
        let cut_count = self.queue.cut_count.get();
        let position = self.ticket.get().saturating_sub(cut_count).max(self.queue.front.get());
        Ok(self.queue.items.get(position).inspect(|_| self.ticket.set(cut_count + position + 1)))
    }
}

#[inline]
fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Queue>> {
    vm.expect_self("a util.Queue", args[0])
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    if let Some(items) = given(args, 1) {
        let items = vm.collect_list(items)?;
        queue.items.extend_from_slice(vm, items.items())?;
    }
    Ok(Value::NONE)
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    let items = (0..).map_while(|at| queue.waiting().get(at));
    repr_items(vm, args[0], [&opening(vm, args[0], '['), "])"], items)
}

fn get(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    let position = vm.expect_position(args[1], || queue.waiting().len())?;
    Ok(queue.waiting().at(position))
}

fn equal(vm: &mut Vm, args: &[Value]) -> Res {
    let (Some(left), Some(right)) = (args[0].as_native::<Queue>(), args[1].as_native::<Queue>())
    else {
        return Ok(Value::UNDEFINED);
    };
    if left.waiting().len() != right.waiting().len() {
        return Ok(Value::FALSE);
    }
    let (left, right) = (copy_list(vm, left.waiting())?, copy_list(vm, right.waiting())?);
    vm.compare(CmpOp::Eq, left.value(), right.value())
}

fn copy(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    let items = copy_list(vm, queue.waiting())?;
    finish_copy(vm, args, Queue::holding(items), &[items])
}

fn push(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    args[1..].iter().try_for_each(|&item| queue.items.push(vm, item))?;
    Ok(Value::NONE)
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    let (item, front) = (queue.front_item(vm)?, queue.front.get() + 1);
    if item.is_cell() {
        // This lets the item be collected before the cut.
        queue.items.set(vm, front - 1, Value::NONE);
    }
    queue.front.set(front);
    if front >= LEAST_CUT && front * 2 >= queue.items.len() {
        queue.cut(vm, front)?;
    }
    Ok(item)
}
