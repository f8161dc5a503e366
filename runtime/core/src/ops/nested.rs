//! Iterators inside one another: looking at how they are put together, and finishing a step that
//! native code has begun.

use super::{Enumerate, Filter, Map, Reversed, SpreadMap, StoredCursor, TableIterator, Zip};
use crate::object::Class;
use crate::{Payload, Res, Value, Vm};

/// What an iterator that native code can step is made of.
pub struct Parts {
    pub class: Class,
    /// What it calls on each item, or `none`.
    pub function: Value,
    sources: [Value; 3],
    count: usize,
}

impl Parts {
    /// `None` for any other value, and for an instance of a subtype, which may have its own `__next`.
    #[inline]
    pub fn of(iterator: Value) -> Option<Parts> {
        let parts = |class, function, given: &[Value]| {
            let mut sources = [Value::NONE; 3];
            sources[..given.len()].copy_from_slice(given);
            Some(Parts { class, function, sources, count: given.len() })
        };
        iterator.as_cell().filter(|cell| !cell.is_extended())?;
        if let Some(it) = iterator.as_native::<StoredCursor>() {
            parts(Class::Cursor, Value::NONE, &[it.source])
        } else if let Some(it) = iterator.as_native::<Map>() {
            parts(Class::Map, it.function, &[it.items.source])
        } else if let Some(it) = iterator.as_native::<Filter>() {
            parts(Class::Filter, it.function, &[it.items.source])
        } else if let Some(it) = iterator.as_native::<TableIterator>() {
            parts(Class::Table, Value::NONE, &[it.table().value()])
        } else if let Some(it) = iterator.as_native::<Enumerate>() {
            parts(Class::Enumerate, Value::NONE, &[it.items.source])
        } else if let Some(it) = iterator.as_native::<Zip<2>>() {
            parts(Class::Zip2, Value::NONE, &it.sources())
        } else if let Some(it) = iterator.as_native::<Zip<3>>() {
            parts(Class::Zip3, Value::NONE, &it.sources())
        } else if let Some(it) = iterator.as_native::<Reversed>() {
            parts(Class::Reversed, Value::NONE, &[it.source()])
        } else {
            let it = iterator.as_native::<SpreadMap>()?;
            parts(Class::SpreadMap, it.0.function, &[it.0.items.source])
        }
    }

    /// The sequences, tables or iterators that it walks.
    pub fn sources(&self) -> &[Value] {
        &self.sources[..self.count]
    }
}

impl Vm {
    /// Passes what an inner iterator or a function has given out through the adaptors that wait for it.
    ///
    /// `waiting` is `none`, or a tuple of the innermost adaptor, the same for those around it, and the
    /// items that it has taken so far. A filter that has taken one is waiting for its test's answer.
    pub fn finish_step(&mut self, mut waiting: Value, mut given: Value) -> Res<Option<Value>> {
        while let Some(level) = waiting.as_tuple() {
            let &[adaptor, outer, ref taken @ ..] = level.as_slice() else { break };
            let Some(item) = self.go_on(adaptor, taken, given)? else { return Ok(None) };
            (waiting, given) = (outer, item);
        }
        Ok(Some(given))
    }

    fn go_on(&mut self, adaptor: Value, taken: &[Value], given: Value) -> Res<Option<Value>> {
        let mut row = [given; 3];
        row[..taken.len()].copy_from_slice(taken);
        let row = &row[..=taken.len()];
        if let Some(it) = adaptor.as_native::<Enumerate>() {
            it.number(self, given).map(Some)
        } else if let Some(it) = adaptor.as_native::<Zip<2>>() {
            it.complete(self, row)
        } else if let Some(it) = adaptor.as_native::<Zip<3>>() {
            it.complete(self, row)
        } else if let Some(it) = adaptor.as_native::<Map>() {
            self.call(it.function, row).map(Some)
        } else if let Some(it) = adaptor.as_native::<SpreadMap>() {
            it.apply(self, given)
        } else {
            let it = adaptor.as_native::<Filter>().expect("no other adaptor waits");
            let test = if taken.is_empty() { it.function } else { Value::NONE };
            if self.passes(test, given)? { Ok(Some(row[0])) } else { it.next(self) }
        }
    }
}
