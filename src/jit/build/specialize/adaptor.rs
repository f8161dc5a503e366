//! Loops over `enumerate`, `zip` and dicts, with no call to the iterator and no tuple made.

use ksjit_runtime::object::{Class, Native, Payload};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::{Enumerate, Part, Zip};
use ksjit_runtime::{Core, Kind, layout};

use super::{iterate, sequence};
use crate::interp::feedback::{Site, Types};
use crate::ir::Pc;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::walk;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{exit, invoke};
use crate::jit::routines::{self, UNSURE};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Object, Repr, V, Width};

/// The `nth` word of a native cell's Rust value. A source is two: the sequence and the position.
const fn payload(nth: u16, part: Effects) -> Access {
    Access::word(layout::NATIVE_PAYLOAD + nth * 8, part)
}

fn new_iterator<T: Payload>(cx: &mut Builder, fields: &[V]) -> V {
    let words = [&[cx.emit.raw(Native::<T>::methods_address())], fields].concat();
    let bytes = layout::NATIVE_PAYLOAD + size_of::<T>() as u16;
    let (shape, detail) = (Core::Iterator.shape(), T::CLASS.get() as u8);
    objects::add(cx, Object { shape, kind: Kind::Native, detail, bytes, words: words.into() })
}

pub fn new_enumerate(cx: &mut Builder, args: &[(V, Likely)]) -> Built<Option<V>> {
    let Some([source, position]) = iterate::cursor(cx, args[0].0, args[0].1)? else {
        return Ok(None);
    };
    let start = match args.get(1) {
        Some(&(start, Likely::SMALL)) => guess::expect(cx, start, Likely::SMALL)?,
        Some(_) => return Ok(None),
        None => cx.emit.int(0),
    };
    Ok(Some(new_iterator::<Enumerate>(cx, &[source, position, start])))
}

pub fn new_zip(cx: &mut Builder, a: (V, Likely), b: (V, Likely)) -> Built<Option<V>> {
    let cursors = iterate::cursor(cx, a.0, a.1)?.zip(iterate::cursor(cx, b.0, b.1)?);
    Ok(cursors.map(|(a, b)| new_iterator::<Zip<2>>(cx, &[a, b].concat())))
}

/// The next item of an iterator of the one class that this loop has seen, if it has a fast path.
pub fn step(cx: &mut Builder, iterator: V, done: Pc) -> Built<Option<V>> {
    let Some(class) = cx.site().only_class() else { return Ok(None) };
    let count = match class {
        Class::Enumerate => 1,
        Class::Zip => 2,
        _ => 0,
    };
    let is_sequence =
        |types| [Likely::LIST, Likely::TUPLE, Likely::RANGE, Likely::STR].contains(&types);
    if cx.site().has(Site::UNUSUAL) || !(1..=count).all(|nth| is_sequence(guess::seen(cx, nth))) {
        return Ok(None);
    }
    // Only native cells have this shape.
    let cell = guess::expect_shape(cx, iterator, Core::Iterator.shape())?;
    let actual = memory::load(
        cx,
        cell,
        Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::NONE },
        Repr::Raw,
    );
    let wanted = if count == 0 { Class::Keys } else { class };
    let is_it = cx.emit.compare_to(CmpOp::Eq, actual, wanted as u64);
    let cell = exit::guard(cx, cell, is_it, Cause::Type)?;
    guess::note_checked(cx, cell, Types::OTHER);
    let part = match class {
        Class::Enumerate | Class::Zip => return step_sources(cx, cell, count, done).map(Some),
        Class::Keys => Part::Keys,
        Class::Values => Part::Values,
        _ => Part::Items,
    };
    step_table(cx, cell, part, done).map(Some)
}

/// One source for `enumerate`, two for `zip`.
fn step_sources(cx: &mut Builder, iterator: V, count: usize, done: Pc) -> Built {
    // Every check comes before the first store, so that the interpreter can start over.
    let (mut items, mut stores) = (Vec::new(), Vec::new());
    for nth in 0..count {
        let types = guess::seen(cx, 1 + nth);
        let source =
            memory::load(cx, iterator, payload(2 * nth as u16, Effects::NONE), Repr::Tagged);
        let source = guess::expect_cell(cx, source, types)?;
        let access = payload(2 * nth as u16 + 1, Effects::VARIABLE);
        let position = memory::load(cx, iterator, access, Repr::Tagged);
        let (item, next) = iterate::step(cx, source, position, |cx| {
            stores.iter().for_each(|&(access, value)| memory::store(cx, iterator, access, value));
            walk::go_to(cx, done)
        })?;
        items.push(item);
        stores.push((access, next));
    }
    if count == 1 {
        let access = payload(2, Effects::VARIABLE);
        let index = memory::load(cx, iterator, access, Repr::Tagged);
        let index = guess::signed(cx, index, Likely::SMALL)?;
        let index = guess::expect_range(
            cx,
            index,
            Interval::new(0, Interval::SMALL.high - 1),
            Cause::Size,
        )?;
        items.insert(0, index);
        stores.push((access, cx.emit.int_by(IntOp::Add, index, 1)));
    }
    stores.into_iter().for_each(|(access, value)| memory::store(cx, iterator, access, value));
    Ok(sequence::new_tuple(cx, &items))
}

fn step_table(cx: &mut Builder, iterator: V, part: Part, done: Pc) -> Built {
    let inputs = [iterator, cx.emit.raw(part as usize)];
    let entry = invoke::attempt(cx, routines::next_entry(), &inputs, UNSURE, Cause::Key)?;
    let is_done = cx.emit.compare_to(CmpOp::Eq, entry, 0);
    iterate::finish_if(cx, is_done, |cx| walk::go_to(cx, done))?;
    let [key, value] = [layout::ENTRY_KEY, layout::ENTRY_VALUE]
        .map(|offset| memory::load_afresh(cx, entry, offset, Repr::Tagged));
    Ok(match part {
        Part::Keys => key,
        Part::Values => value,
        Part::Items => sequence::new_tuple(cx, &[key, value]),
    })
}
