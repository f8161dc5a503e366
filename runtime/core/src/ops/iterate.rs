//! Iteration and unpacking.
//!
//! A loop's state is a [`Cursor`]: two words, which for lists, tuples, text and ranges are the
//! sequence and a position. Only other iterables need an iterator object.

use super::stepped::StoredCursor;
use crate::{Core, Gc, Items, Kind, List, Payload, Res, Rooted, Sym, Value, Vm, fail};

#[derive(Clone, Copy)]
pub struct Cursor {
    /// A sequence, or an iterator.
    pub source: Value,
    /// A small int: an index, a byte offset in a str, or a range's next item. `none` for an iterator.
    pub position: Value,
}

impl Cursor {
    #[inline]
    pub fn new(vm: &mut Vm, iterable: Value) -> Res<Cursor> {
        match Cursor::over(iterable)
            .filter(|_| iterable.as_cell().is_some_and(|it| !it.is_extended()))
        {
            Some(cursor) => Ok(cursor),
            None => Ok(Cursor { source: vm.iter(iterable)?, position: Value::NONE }),
        }
    }

    /// A cursor that walks the value directly, whatever its type's `__iter` says.
    #[inline(always)]
    fn over(source: Value) -> Option<Cursor> {
        let position = match source.kind()? {
            Kind::List | Kind::Tuple | Kind::Str | Kind::Bytes => Value::ZERO,
            _ => Value::small(source.as_range()?.compact()?.0),
        };
        Some(Cursor { source, position })
    }

    /// The next item. This is a safepoint, so a loop over it needs no other.
    #[inline]
    pub fn next(&mut self, vm: &mut Vm) -> Res<Option<Value>> {
        vm.poll()?;
        self.advance(vm)
    }

    /// The next item, for a caller that has its own safepoint.
    #[inline(always)]
    pub fn advance(&mut self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(at) = self.position.as_small() else { return vm.advance(self.source) };
        match self.source.as_list().filter(|list| list.packing().is_none()) {
            Some(list) => {
                Ok(list.get(at as usize).inspect(|_| self.position = Value::small(at + 1)))
            }
            None => Ok(self.advance_from(vm, at)),
        }
    }

    fn advance_from(&mut self, vm: &mut Vm, at: i64) -> Option<Value> {
        let (item, step) = if let Some(list) = self.source.as_list() {
            (list.item(vm, at as usize), 1)
        } else if let Some(items) = self.source.as_items() {
            (items.get(at as usize), 1)
        } else if let Some((_, end, step)) =
            self.source.as_range().and_then(|range| range.compact())
        {
            ((if step > 0 { at < end } else { at > end }).then_some(self.position), step)
        } else if let Some(bytes) = self.source.as_bytes() {
            (bytes.as_bytes().get(at as usize).map(|&byte| vm.new_bytes(&[byte])), 1)
        } else {
            let next = self.source.as_str().and_then(|text| text[at as usize..].chars().next());
            (next.map(|ch| vm.new_char(ch)), next.map_or(0, char::len_utf8) as i64)
        };
        if item.is_some() {
            self.position = Value::small(at + step);
        }
        item
    }
}

impl Vm {
    /// The iterator of a list, a tuple, a str or a compact range, for their `__iter`.
    #[inline]
    pub fn sequence_iterator(&mut self, sequence: Value) -> Option<Value> {
        Cursor::over(sequence).map(|cursor| self.cursor_iterator(cursor))
    }

    /// An iterator of a builtin type over the items, even if they come from a user's iterator.
    #[inline]
    pub fn builtin_iterator(&mut self, iterable: Value) -> Res {
        let cursor = Cursor::new(self, iterable)?;
        let is_one = cursor.position.is_none() && self.is_instance(cursor.source, Core::Iterator);
        Ok(if is_one { cursor.source } else { self.cursor_iterator(cursor) })
    }

    /// Native code trusts the position, so the cursor must be as it was made.
    #[inline]
    pub(super) fn cursor_iterator(&mut self, cursor: Cursor) -> Value {
        self.new_iterator(StoredCursor::new(cursor))
    }

    /// An object of the type `iterator` that gets its items from `payload`.
    #[inline]
    pub fn new_iterator<T: Payload>(&mut self, payload: T) -> Value {
        const { assert!(T::IS_ITERATOR) };
        self.new_native(self.core(Core::Iterator), payload).value()
    }

    pub fn is_iterable(&mut self, value: Value) -> bool {
        match value.as_type() {
            Some(ty) => ty.is_subtype_of(self.core(Core::Enum)),
            None => self.special(value, Sym::ITER).or(self.special(value, Sym::NEXT)).is_some(),
        }
    }

    /// An object with `__next` that gives the items of `iterable`.
    pub fn iter(&mut self, iterable: Value) -> Res {
        let Some(method) = self.special(iterable, Sym::ITER) else {
            return match self.special(iterable, Sym::NEXT) {
                Some(_) => Ok(iterable),
                None => {
                    fail!(self, TypeError, "'{}' object is not iterable", self.type_of(iterable))
                }
            };
        };
        let result = self.call(method, &[iterable])?;
        self.iterator_from(iterable, result)
    }

    /// The iterator of an object whose `__iter` has given `result`.
    pub fn iterator_from(&mut self, iterable: Value, result: Value) -> Res {
        match self.special(result, Sym::NEXT) {
            Some(_) => Ok(result),
            None if result != iterable && self.is_iterable(result) => {
                self.nested(|vm| vm.iter(result))
            }
            None => Err(self.wrong_result(Sym::ITER, "an iterator", result)),
        }
    }

    /// The next item of an iterator. This is a safepoint.
    #[inline]
    pub fn next(&mut self, iterator: Value) -> Res<Option<Value>> {
        self.poll()?;
        self.advance(iterator)
    }

    fn advance(&mut self, iterator: Value) -> Res<Option<Value>> {
        if let Some(generator) = iterator.as_generator() {
            return self.resume(generator);
        }
        self.check_stack()?;
        if iterator.as_cell().is_some_and(|cell| !cell.is_extended())
            && let Some(item) = self.advance_native(iterator)
        {
            return item;
        }
        let Some(method) = self.special(iterator, Sym::NEXT) else {
            return fail!(
                self,
                TypeError,
                "'{}' object is not an iterator",
                self.type_of(iterator)
            );
        };
        let item = self.call(method, &[iterator]);
        self.catching(Core::OutOfIterException, item)
    }

    #[inline]
    pub fn for_each(
        &mut self,
        iterable: Value,
        mut visit: impl FnMut(&mut Vm, Value) -> Res<()>,
    ) -> Res<()> {
        let mut cursor = Cursor::new(self, iterable)?;
        while let Some(item) = cursor.next(self)? {
            visit(self, item)?;
        }
        Ok(())
    }

    /// Appends the items of `iterable`, which may be the list itself.
    pub fn extend_list(&mut self, list: Gc<List>, iterable: Value) -> Res<()> {
        if iterable.as_cell().is_some_and(|cell| !cell.is_extended()) {
            if let Some(items) = iterable.as_items() {
                return list.extend_from_slice(self, items);
            }
            if let Some(text) = iterable.as_string().filter(|text| text.is_ascii()) {
                list.reserve(self, text.len())?;
                for &byte in text.as_bytes() {
                    list.push_bounded(self, self.ascii[usize::from(byte)]);
                }
                return Ok(());
            }
            if let Some((start, end, step)) = iterable.as_range().and_then(|range| range.compact())
            {
                let count = ((end - start + step - step.signum()) / step).max(0);
                list.reserve(self, count as usize)?;
                (0..count)
                    .for_each(|nth| list.push_bounded(self, Value::small(start + nth * step)));
                return Ok(());
            }
        }
        // A subtype's instance that extends itself would otherwise never end.
        if iterable == list.value() {
            let items = self.collect_list(iterable)?;
            return list.extend_from_slice(self, items.items());
        }
        (self.config.library.collect)(self, list, iterable)
    }

    /// A new list of the items.
    pub fn collect_list(&mut self, iterable: Value) -> Res<Gc<List>> {
        let list = self.empty_list();
        self.extend_list(list, iterable)?;
        Ok(list)
    }

    /// A list or tuple of exactly `count` items, where the one at `rest` is a list of those left
    /// over. It may be `iterable` itself.
    pub fn unpack(&mut self, iterable: Value, count: usize, rest: Option<usize>) -> Res {
        let is_plain = iterable.is_exactly(Core::Tuple) || iterable.is_exactly(Core::List);
        let (mut sequence, mut cut_short) = (iterable, false);
        if !is_plain {
            let (items, mut cursor) = (self.empty_list(), Cursor::new(self, iterable)?);
            while !cut_short && let Some(item) = cursor.next(self)? {
                items.push(self, item)?;
                cut_short = rest.is_none() && items.len() > count;
            }
            sequence = items.value();
        }
        if let Some(result) = self.match_sequence(sequence, count, rest)? {
            return Ok(result);
        }
        let given = sequence.as_items().map_or(0, Items::len);
        let given = if cut_short { "more".to_owned() } else { given.to_string() };
        let wanted =
            if rest.is_some() { format!("at least {}", count - 1) } else { count.to_string() };
        fail!(self, SizeError, "Expected {wanted} values to unpack, but got {given}")
    }

    /// As [`Vm::unpack`], but `None` unless the value is a list or tuple of a fitting length.
    pub fn match_sequence(
        &mut self,
        value: Value,
        count: usize,
        rest: Option<usize>,
    ) -> Res<Option<Value>> {
        let Some(items) = value.as_items() else { return Ok(None) };
        let Some(rest) = rest else { return Ok((items.len() == count).then_some(value)) };
        let Some(spare) = (items.len() + 1).checked_sub(count) else { return Ok(None) };
        self.reserve(items.bytes())?;
        let (before, after) = (items.slice(0..rest), items.slice(rest + spare..items.len()));
        let middle = self.new_list(items.slice(rest..rest + spare));
        let mut parts = Rooted::from_items(self, before)?;
        parts.push(self, middle.value())?;
        parts.extend_from_slice(self, after)?;
        Ok(Some(self.new_tuple(&parts)))
    }
}
