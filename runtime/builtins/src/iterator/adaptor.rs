//! The lazy iterator methods other than `map` and `filter`.
//!
//! Each pulls an item from its source only when it needs one. The source may run script code that
//! advances the adaptor itself, so no state is carried in a local across a pull.

use std::cell::Cell;

use ksjit_runtime::ops::{Cursor, Enumerate, Reversed, Zip};
use ksjit_runtime::{Builtin, Core, Gc, List, Payload, Res, Slot, TypeDef, Value, Vm, fail};

use super::Source;
use crate::argument::given;
use crate::collection::reversed_range;

/// The source and the argument `n`, which must be at least `least`.
fn source_and_count(vm: &mut Vm, args: &[Value], least: i64) -> Res<(Source, u64)> {
    let count = vm.expect_i64("n", args[1])?;
    if count < least {
        return fail!(
            vm,
            ValError,
            "Expected 'n' to be at least {least}, but got {}",
            vm.describe(args[1])?
        );
    }
    Ok((Source::new(vm, args[0])?, count as u64))
}

fn tuple_of(vm: &mut Vm, items: Gc<List>) -> Res<Option<Value>> {
    vm.reserve(items.items().bytes())?;
    Ok(Some(vm.new_tuple(items.items())))
}

struct Take {
    source: Source,
    left: Cell<u64>,
}

impl Payload for Take {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(left) = self.left.get().checked_sub(1) else { return Ok(None) };
        self.left.set(left);
        self.source.advance(vm)
    }
}

pub(super) fn take(vm: &mut Vm, args: &[Value]) -> Res {
    let (source, count) = source_and_count(vm, args, 0)?;
    Ok(vm.new_iterator(Take { source, left: Cell::new(count) }))
}

/// Passes over `gap` items before the next one, and over `later_gap` before each after it.
struct Stride {
    source: Source,
    gap: Cell<u64>,
    later_gap: u64,
}

impl Payload for Stride {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let gap = self.gap.replace(self.later_gap);
        if gap > 0 {
            self.source.discard(vm, gap)?;
        }
        self.source.advance(vm)
    }
}

pub(super) fn skip(vm: &mut Vm, args: &[Value]) -> Res {
    let (source, count) = source_and_count(vm, args, 0)?;
    Ok(vm.new_iterator(Stride { source, gap: Cell::new(count), later_gap: 0 }))
}

pub(super) fn step(vm: &mut Vm, args: &[Value]) -> Res {
    let (source, count) = source_and_count(vm, args, 1)?;
    Ok(vm.new_iterator(Stride { source, gap: Cell::new(0), later_gap: count - 1 }))
}

pub(super) fn enumerate(vm: &mut Vm, args: &[Value]) -> Res {
    Enumerate::new(vm, args[0], given(args, 1).unwrap_or(Value::ZERO)).map(|it| vm.new_iterator(it))
}

/// A `zip` of any number of iterators.
struct WideZip(Gc<List>);

impl Payload for WideZip {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let row = vm.empty_list();
        row.reserve(vm, self.0.len())?;
        for iterator in self.0.iter() {
            let Some(item) = vm.next(iterator)? else { return Ok(None) };
            row.push(vm, item)?;
        }
        if row.is_empty() { Ok(None) } else { tuple_of(vm, row) }
    }
}

fn iterators_of(vm: &mut Vm, iterables: &[Value]) -> Res<Gc<List>> {
    let iterators = vm.empty_list();
    for &iterable in iterables {
        let iterator = vm.iter(iterable)?;
        iterators.push(vm, iterator)?;
    }
    Ok(iterators)
}

pub(super) fn zip(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(match *args {
        [a, b] => Zip::new(vm, [a, b]).map(|it| vm.new_iterator(it))?,
        [a, b, c] => Zip::new(vm, [a, b, c]).map(|it| vm.new_iterator(it))?,
        [a, b, c, d] => Zip::new(vm, [a, b, c, d]).map(|it| vm.new_iterator(it))?,
        _ => {
            let iterators = iterators_of(vm, args)?;
            vm.new_iterator(WideZip(iterators))
        }
    })
}

struct Flatten {
    outer: Source,
    /// The two halves of a cursor over the current item. `inner` is empty between items.
    inner: Slot,
    position: Slot,
}

impl Payload for Flatten {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        loop {
            if let Some(source) = self.inner.get().present() {
                let mut cursor = Cursor { source, position: self.position.get() };
                let item = cursor.advance(vm)?;
                self.inner.set(vm, item.map_or(Value::EMPTY, |_| source));
                self.position.set(vm, cursor.position);
                if item.is_some() {
                    return Ok(item);
                }
            }
            match self.outer.next(vm)? {
                Some(item) if vm.is_iterable(item) => {
                    let cursor = Cursor::new(vm, item)?;
                    self.inner.set(vm, cursor.source);
                    self.position.set(vm, cursor.position);
                }
                other => return Ok(other),
            }
        }
    }
}

pub(super) fn flatten(vm: &mut Vm, args: &[Value]) -> Res {
    let (inner, position) = (Slot::new(Value::EMPTY), Slot::new(Value::NONE));
    let outer = Source::new(vm, args[0])?;
    Ok(vm.new_iterator(Flatten { outer, inner, position }))
}

pub(super) fn chain(vm: &mut Vm, args: &[Value]) -> Res {
    let iterators = iterators_of(vm, args)?;
    flatten(vm, &[iterators.value()])
}

struct Chunks {
    source: Source,
    size: usize,
    pending: Gc<List>,
}

impl Payload for Chunks {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        while self.pending.len() < self.size {
            match self.source.next(vm)? {
                Some(item) => self.pending.push(vm, item)?,
                None if self.pending.is_empty() => return Ok(None),
                None => break,
            }
        }
        let chunk = tuple_of(vm, self.pending)?;
        self.pending.splice(vm, 0..self.size, &[])?;
        Ok(chunk)
    }
}

pub(super) fn chunks(vm: &mut Vm, args: &[Value]) -> Res {
    let ((source, size), pending) = (source_and_count(vm, args, 1)?, vm.empty_list());
    Ok(vm.new_iterator(Chunks { source, size: size as usize, pending }))
}

struct Windows {
    source: Source,
    size: usize,
    /// The last window, or until there is one, a list of the items so far.
    last: Slot,
}

impl Payload for Windows {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        while let Some(item) = self.source.next(vm)? {
            let window = match (self.last.get().as_tuple(), self.last.get().as_list()) {
                (Some(last), _) => match *last.as_slice() {
                    [_, kept] => vm.new_tuple(&[kept, item]),
                    [_, first, second] => vm.new_tuple(&[first, second, item]),
                    _ => vm.join_tuples(&last.as_slice()[1..], &[item])?,
                },
                (_, first) => {
                    let first = first.expect("a tuple or a list");
                    first.push(vm, item)?;
                    if first.len() < self.size {
                        continue;
                    }
                    vm.reserve(first.items().bytes())?;
                    vm.new_tuple(first.items())
                }
            };
            self.last.set(vm, window);
            return Ok(Some(window));
        }
        Ok(None)
    }
}

pub(super) fn windows(vm: &mut Vm, args: &[Value]) -> Res {
    let ((source, size), last) = (source_and_count(vm, args, 1)?, Slot::new(vm.empty_list()));
    Ok(vm.new_iterator(Windows { source, size: size as usize, last }))
}

struct Cycle {
    source: Source,
    seen: Gc<List>,
    /// The next position in `seen`, once the source has ended.
    replay: Cell<Option<usize>>,
}

impl Payload for Cycle {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        if self.replay.get().is_none()
            && let Some(item) = self.source.advance(vm)?
        {
            self.seen.push(vm, item)?;
            return Ok(Some(item));
        }
        let at = self.replay.get().filter(|&at| at < self.seen.len()).unwrap_or(0);
        self.replay.set(Some(at + 1));
        Ok(self.seen.get(at))
    }
}

pub(super) fn cycle(vm: &mut Vm, args: &[Value]) -> Res {
    let (source, seen) = (Source::new(vm, args[0])?, vm.empty_list());
    Ok(vm.new_iterator(Cycle { source, seen, replay: Cell::new(None) }))
}

struct Intersperse {
    source: Source,
    separator: Value,
    /// The item after a separator that was just given; otherwise empty.
    held: Slot,
    has_started: Cell<bool>,
}

impl Payload for Intersperse {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        if let Some(item) = self.held.get().present() {
            self.held.set(vm, Value::EMPTY);
            return Ok(Some(item));
        }
        match self.source.advance(vm)? {
            Some(item) if self.has_started.replace(true) => {
                self.held.set(vm, item);
                Ok(Some(self.separator))
            }
            first_or_end => Ok(first_or_end),
        }
    }
}

pub(super) fn intersperse(vm: &mut Vm, args: &[Value]) -> Res {
    let (held, has_started) = (Slot::new(Value::EMPTY), Cell::new(false));
    let source = Source::new(vm, args[0])?;
    Ok(vm.new_iterator(Intersperse { source, separator: args[1], held, has_started }))
}

pub(super) fn reversed(vm: &mut Vm, args: &[Value]) -> Res {
    if let Some(range) = args[0].as_range().filter(|_| args[0].is_exactly(Core::Range)) {
        return reversed_range(vm, range);
    }
    let reversed = Reversed::new(vm, args[0])?;
    Ok(vm.new_iterator(reversed))
}

static PEEKABLE: TypeDef = TypeDef::new(
    "peekable",
    "An iterator that can show its next item.",
    &[Builtin::new(
        "peekable.peek(self, default=none)",
        "The next item, which stays next; at the end, the default.",
        peek,
    )],
)
.extends(Core::Iterator);

struct Peekable {
    source: Source,
    /// The item that was peeked at; otherwise empty.
    held: Slot,
}

impl Payload for Peekable {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(item) = self.held.get().present() else { return self.source.advance(vm) };
        self.held.set(vm, Value::EMPTY);
        Ok(Some(item))
    }
}

pub(super) fn peekable(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, source) = (vm.type_for(&PEEKABLE), Source::new(vm, args[0])?);
    Ok(vm.new_native(ty, Peekable { source, held: Slot::new(Value::EMPTY) }).value())
}

fn peek(vm: &mut Vm, args: &[Value]) -> Res {
    let peekable = vm.expect_self::<Peekable>("a peekable iterator", args[0])?;
    let item = peekable.next(vm)?;
    peekable.held.set(vm, item.unwrap_or(Value::EMPTY));
    Ok(item.or(given(args, 1)).unwrap_or(Value::NONE))
}
