//! Loops over `enumerate`, `zip` and dicts, with no call to the iterator and no tuple made.

use ksjit_runtime::object::{Class, Native, Payload};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::Part;
use ksjit_runtime::ops::{Enumerate, Zip};
use ksjit_runtime::{Core, Kind, layout};

use super::guard::Likely;
use super::{Builder, Built};
use crate::interp::feedback::{Site, Types};
use crate::ir::Pc;
use crate::jit::routines::{self, UNSURE};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Object, Repr, V, Width};

/// The `nth` word of a native cell's Rust value. A source is two: the sequence and the position.
const fn payload(nth: u16, part: Effects) -> Access {
    Access::word(layout::NATIVE_PAYLOAD + nth * 8, part)
}

impl Builder<'_> {
    fn new_iterator<T: Payload>(&mut self, fields: &[V]) -> V {
        let words = [&[self.raw(Native::<T>::methods_address())], fields].concat();
        let bytes = layout::NATIVE_PAYLOAD + size_of::<T>() as u16;
        let (shape, detail) = (Core::Iterator.shape(), T::CLASS.get() as u8);
        self.add_virtual(Object { shape, kind: Kind::Native, detail, bytes, words: words.into() })
    }

    pub(super) fn new_enumerate(&mut self, args: &[(V, Likely)]) -> Built<Option<V>> {
        let Some([source, position]) = self.cursor(args[0].0, args[0].1)? else { return Ok(None) };
        let start = match args.get(1) {
            Some(&(start, Likely::SMALL)) => self.expect(start, Likely::SMALL)?,
            Some(_) => return Ok(None),
            None => self.int(0),
        };
        Ok(Some(self.new_iterator::<Enumerate>(&[source, position, start])))
    }

    pub(super) fn new_zip(&mut self, a: (V, Likely), b: (V, Likely)) -> Built<Option<V>> {
        let cursors = self.cursor(a.0, a.1)?.zip(self.cursor(b.0, b.1)?);
        Ok(cursors.map(|(a, b)| self.new_iterator::<Zip<2>>(&[a, b].concat())))
    }

    /// The next item of an iterator of the one class that this loop has seen, if it has a fast path.
    pub(super) fn step_adaptor(&mut self, iterator: V, done: Pc) -> Built<Option<V>> {
        let Some(class) = self.site().only_class() else { return Ok(None) };
        let count = match class {
            Class::Enumerate => 1,
            Class::Zip => 2,
            _ => 0,
        };
        let is_sequence =
            |types| [Likely::LIST, Likely::TUPLE, Likely::RANGE, Likely::STR].contains(&types);
        if self.site().has(Site::UNUSUAL) || !(1..=count).all(|nth| is_sequence(self.seen(nth))) {
            return Ok(None);
        }
        // Only native cells have this shape.
        let cell = self.expect_shape(iterator, Core::Iterator.shape())?;
        let actual = self.load(
            cell,
            Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::NONE },
            Repr::Raw,
        );
        let wanted = if count == 0 { Class::Keys } else { class };
        let is_it = self.compare_to(CmpOp::Eq, actual, wanted as u64);
        let cell = self.guard(cell, is_it, Cause::Type)?;
        self.note_checked(cell, Types::OTHER);
        let part = match class {
            Class::Enumerate | Class::Zip => return self.step_sources(cell, count, done).map(Some),
            Class::Keys => Part::Keys,
            Class::Values => Part::Values,
            _ => Part::Items,
        };
        self.step_table(cell, part, done).map(Some)
    }

    /// One source for `enumerate`, two for `zip`.
    fn step_sources(&mut self, iterator: V, count: usize, done: Pc) -> Built {
        // Every check comes before the first store, so that the interpreter can start over.
        let (mut items, mut stores) = (Vec::new(), Vec::new());
        for nth in 0..count {
            let types = self.seen(1 + nth);
            let source = self.load(iterator, payload(2 * nth as u16, Effects::NONE), Repr::Tagged);
            let source = self.expect_cell(source, types)?;
            let access = payload(2 * nth as u16 + 1, Effects::VARIABLE);
            let position = self.load(iterator, access, Repr::Tagged);
            let (item, next) = self.step(source, position, |this| {
                stores.iter().for_each(|&(access, value)| this.store(iterator, access, value));
                this.go_to(done)
            })?;
            items.push(item);
            stores.push((access, next));
        }
        if count == 1 {
            let access = payload(2, Effects::VARIABLE);
            let index = self.load(iterator, access, Repr::Tagged);
            let index = self.signed(index, Likely::SMALL)?;
            let index =
                self.expect_range(index, Interval::new(0, Interval::SMALL.high - 1), Cause::Size)?;
            items.insert(0, index);
            stores.push((access, self.int_by(IntOp::Add, index, 1)));
        }
        stores.into_iter().for_each(|(access, value)| self.store(iterator, access, value));
        Ok(self.new_tuple(&items))
    }

    fn step_table(&mut self, iterator: V, part: Part, done: Pc) -> Built {
        let inputs = [iterator, self.raw(part as usize)];
        let entry = self.attempt(routines::next_entry(), &inputs, UNSURE, Cause::Key)?;
        let is_done = self.compare_to(CmpOp::Eq, entry, 0);
        self.finish_if(is_done, |this| this.go_to(done))?;
        let [key, value] = [layout::ENTRY_KEY, layout::ENTRY_VALUE].map(|offset| {
            self.load_through(
                entry,
                entry,
                None,
                Access::word(offset, Effects::VOLATILE),
                Repr::Tagged,
            )
        });
        Ok(match part {
            Part::Keys => key,
            Part::Values => value,
            Part::Items => self.new_tuple(&[key, value]),
        })
    }
}
