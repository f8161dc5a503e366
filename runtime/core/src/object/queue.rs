//! What `util.Queue` holds: a list that is read from a moving front. The used-up part is cut off once
//! it is half the list, so each operation takes constant time on average.
//!
//! Native code reads its first two words, and moves the front.

use std::cell::Cell;

use super::{Class, ClassOf};
use crate::{Gc, Items, List, Payload, Res, Slot, Value, Vm};

#[repr(C)]
pub struct Queue {
    items: Value,
    /// A small int.
    front: Slot,
    /// How many items were cut off. With a position, this gives a ticket that an item keeps.
    cut_count: Cell<usize>,
}

impl Payload for Queue {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Queue);
}

impl Queue {
    /// Cutting off fewer items than this is not worth a call.
    pub const LEAST_CUT: usize = 32;

    pub fn of(vm: &mut Vm, items: Items) -> Res<Queue> {
        vm.reserve(items.bytes())?;
        let (items, front) = (vm.new_list(items).value(), Slot::new(Value::ZERO));
        Ok(Queue { items, front, cut_count: Cell::new(0) })
    }

    /// The items that are waiting, after some that are not.
    #[inline]
    pub fn list(&self) -> Gc<List> {
        self.items.as_list().expect("made with a list")
    }

    #[inline]
    fn front(&self) -> usize {
        self.front.get().small_unchecked() as usize
    }

    #[inline]
    pub fn waiting(&self) -> Items<'_> {
        self.items.as_items().unwrap_or_default().slice(self.front()..usize::MAX)
    }

    /// The first waiting item whose ticket is at least this, and the next ticket.
    pub fn item_from(&self, ticket: usize) -> Option<(Value, usize)> {
        let position = ticket.saturating_sub(self.cut_count.get()).max(self.front());
        Some((self.list().get(position)?, self.cut_count.get() + position + 1))
    }

    #[inline]
    pub fn pop(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(item) = self.list().get(self.front()) else { return Ok(None) };
        if item.is_cell() {
            // This lets the item be collected before the cut.
            self.list().set(vm, self.front(), Value::NONE);
        }
        self.front.set(vm, Value::size(self.front() + 1));
        self.tidy(vm).map(|()| Some(item))
    }

    /// Cuts off the used-up part, if it is time to.
    #[inline]
    pub fn tidy(&self, vm: &mut Vm) -> Res<()> {
        let front = self.front();
        let is_due = front >= Self::LEAST_CUT && front * 2 >= self.list().len();
        if is_due { self.cut(vm, front) } else { Ok(()) }
    }

    pub fn clear(&self, vm: &mut Vm) -> Res<()> {
        self.cut(vm, self.list().len())
    }

    fn cut(&self, vm: &mut Vm, count: usize) -> Res<()> {
        self.list().splice(vm, 0..count, &[])?;
        self.cut_count.set(self.cut_count.get() + count);
        self.front.set(vm, Value::ZERO);
        Ok(())
    }
}
