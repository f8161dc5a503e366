//! Where an adaptor gets its items.

use ksjit_runtime::ops::Cursor;
use ksjit_runtime::{Res, Slot, Value, Vm};

/// A [`Cursor`] kept inside an adaptor, so one over a list or a range needs no second object.
pub(super) struct Source {
    source: Value,
    position: Slot,
}

impl Source {
    #[inline]
    pub fn new(vm: &mut Vm, iterable: Value) -> Res<Source> {
        let Cursor { source, position } = Cursor::new(vm, iterable)?;
        Ok(Source { source, position: Slot::new(position) })
    }

    /// The next item. This is a safepoint, so a loop over it needs no other.
    #[inline(always)]
    pub fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        vm.poll()?;
        self.advance(vm)
    }

    /// The next item, for a caller that has its own safepoint.
    #[inline(always)]
    pub fn advance(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let mut cursor = Cursor { source: self.source, position: self.position.get() };
        let item = cursor.advance(vm)?;
        self.position.set(vm, cursor.position);
        Ok(item)
    }

    /// Passes over `count` items, or all that are left.
    pub fn discard(&self, vm: &mut Vm, count: u64) -> Res<()> {
        if let Some(at) = self.position.get().as_small() {
            let count = count.min(i64::MAX as u64) as i64;
            let range = self.source.as_range().and_then(|range| range.compact());
            let sequence = self.source.as_items().map(|items| (0, items.len() as i64, 1));
            if let Some((_, end, step)) = range.or(sequence) {
                let left = ((end - at + step - step.signum()) / step).max(0);
                self.position.set(vm, Value::small(at + count.min(left) * step));
                return Ok(());
            }
        }
        for _ in 0..count {
            if self.next(vm)?.is_none() {
                break;
            }
        }
        Ok(())
    }
}
