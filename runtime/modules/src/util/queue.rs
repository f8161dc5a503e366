//! The methods of `util.Queue`.

use std::cell::Cell;

use ksjit_builtins::argument::given;
use ksjit_builtins::collection::{repr_items, unhashable};
use ksjit_runtime::object::Queue;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Intrinsic, Items, Obj, Payload, Res, TypeDef, Value, Vm, fail};

use super::{copy_list, finish_copy, instantiate, opening};

pub(super) static QUEUE: TypeDef =
    TypeDef::new("util.Queue", "Items that leave in the order they came.", MEMBERS)
        .iterable()
        .setup(unhashable);

static MEMBERS: &[Builtin] = &[
    Builtin::new("util.Queue.__new(tp, *args)", "An empty queue.", |vm, args| {
        let queue = Queue::of(vm, Items::default())?;
        instantiate(vm, args, &QUEUE, queue)
    }),
    Builtin::new("util.Queue.__init(self, objs=none)", "Adds the items of an iterable.", init),
    Builtin::new("util.Queue.__repr(self)", "The call that makes it.", repr),
    Builtin::new("util.Queue.__len(self)", "The number of items.", |vm, args| {
        Ok(Value::size(receiver(vm, args)?.waiting().len()))
    })
    .intrinsic(Intrinsic::QueueLen),
    Builtin::new("util.Queue.__iter(self)", "An iterator from front to back.", |vm, args| {
        let queue = receiver(vm, args)?;
        Ok(vm.new_iterator(Walk { queue, ticket: Cell::new(0) }))
    }),
    Builtin::new("util.Queue.__getelem(self, index)", "An item, counting from the front.", get)
        .intrinsic(Intrinsic::QueueGet),
    Builtin::new("util.Queue.__eq(L, R)", "Whether the items are equal, in order.", equal),
    Builtin::new("util.Queue.__copy(self)", "A queue of the same items.", copy),
    Builtin::new("util.Queue.__deepcopy(self, copier)", "A queue of copies of the items.", copy),
    Builtin::new("util.Queue.push(self, *objs)", "Adds items at the back.", push)
        .intrinsic(Intrinsic::QueuePush),
    Builtin::new("util.Queue.pop(self)", "Removes the front item and gives it.", pop)
        .intrinsic(Intrinsic::QueuePop),
    Builtin::new("util.Queue.peek(self)", "The front item.", |vm, args| {
        receiver(vm, args)?.waiting().get(0).map_or_else(|| empty(vm), Ok)
    })
    .intrinsic(Intrinsic::QueuePeek),
    Builtin::new("util.Queue.clear(self)", "Removes all items.", |vm, args| {
        receiver(vm, args)?.clear(vm).map(|()| Value::NONE)
    }),
];

/// Sees items that are pushed meanwhile, and passes over those that are popped.
struct Walk {
    queue: Obj<Queue>,
    ticket: Cell<usize>,
}

impl Payload for Walk {
    const IS_ITERATOR: bool = true;

    fn next(&self, _: &mut Vm) -> Res<Option<Value>> {
        let Some((item, next)) = self.queue.item_from(self.ticket.get()) else { return Ok(None) };
        self.ticket.set(next);
        Ok(Some(item))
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
        queue.list().extend_from_slice(vm, items.items())?;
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
    let copy = Queue::of(vm, queue.waiting())?;
    let items = copy.list();
    finish_copy(vm, args, copy, &[items])
}

fn push(vm: &mut Vm, args: &[Value]) -> Res {
    let queue = receiver(vm, args)?;
    args[1..].iter().try_for_each(|&item| queue.list().push(vm, item))?;
    Ok(Value::NONE)
}

fn pop(vm: &mut Vm, args: &[Value]) -> Res {
    receiver(vm, args)?.pop(vm)?.map_or_else(|| empty(vm), Ok)
}

fn empty(vm: &mut Vm) -> Res {
    fail!(vm, IndexError, "The queue is empty")
}
