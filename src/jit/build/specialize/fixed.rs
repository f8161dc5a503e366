//! Short lists and tuples, as their items.
//!
//! The items of an unallocated sequence or a constant tuple are at hand. Those of any other are
//! loaded, where a site has only seen one length. Joining, slicing and spreading then cost nothing:
//!
//! ```text
//! window = window[1:] + (x,)     window has been three long, so it is a, b and c
//!                                the slice is (b, c) and the sum (b, c, x), neither allocated
//! ```

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Kind, Value, layout};

use super::{list, sequence};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit};
use crate::jit::ssa::{Access, Cause, Effects, Repr, V};

/// The most items that a sequence has here.
pub const MAX_ITEMS: usize = 8;

/// A list that is allocated only if it escapes.
pub fn new_list(cx: &mut Builder, items: &[V]) -> V {
    if items.len() > MAX_ITEMS {
        return list::new(cx, items);
    }
    objects::new(cx, Core::List.shape(), Kind::List, layout::LIST_SIZE.into(), items)
}

/// The items of an unallocated list.
pub fn list_items(cx: &Builder, list: V) -> Option<Vec<V>> {
    let object = &cx.state.objects.get(cx.simplest(list))?.object;
    (object.kind == Kind::List).then(|| object.words.iter().map(|&it| cx.simplest(it)).collect())
}

/// The items of a plain list or tuple, if they are at hand.
pub fn items(cx: &mut Builder, sequence: V) -> Option<Vec<V>> {
    if !cx.known(sequence).is(Types::TUPLE) {
        return list_items(cx, sequence);
    }
    let sequence = cx.simplest(sequence);
    if let Some(it) = cx.state.objects.get(sequence) {
        let items = Some(&it.object.words[1..]).filter(|items| items.len() <= MAX_ITEMS)?;
        return Some(items.iter().map(|&it| cx.simplest(it)).collect());
    }
    let tuple = cx.value_of(sequence)?.as_tuple()?;
    let items = Some(tuple.as_slice()).filter(|items| items.len() <= MAX_ITEMS)?;
    Some(items.iter().map(|&it| cx.constant(it)).collect())
}

fn likely_length(cx: &Builder, sequence: V, nth: usize) -> Option<usize> {
    let is_sequence = [Likely::LIST, Likely::TUPLE].contains(&guess::likely(cx, sequence, nth));
    cx.site().only_length(nth).filter(|&it| it <= MAX_ITEMS && is_sequence && cx.may_be_bold())
}

/// Whether [`expect_items`] would give the items of the `nth` operand.
pub fn is_short(cx: &mut Builder, sequence: V, nth: usize) -> bool {
    items(cx, sequence).is_some() || likely_length(cx, sequence, nth).is_some()
}

/// The items of the `nth` operand, which is checked to be as long as it has been.
pub fn expect_items(cx: &mut Builder, sequence: V, nth: usize) -> Built<Option<Vec<V>>> {
    if let Some(items) = items(cx, sequence) {
        return Ok(Some(items));
    }
    let Some(count) = likely_length(cx, sequence, nth) else { return Ok(None) };
    expect_count(cx, sequence, guess::likely(cx, sequence, nth), count).map(Some)
}

/// The items of an allocated list or tuple, which is checked to have this many.
pub fn expect_count(cx: &mut Builder, sequence: V, likely: Likely, count: usize) -> Built<Vec<V>> {
    let length = sequence::length(cx, sequence, likely)?;
    let (fits, cell) = (
        cx.emit.compare_to(CmpOp::Eq, length, count as u64),
        guess::expect_cell(cx, sequence, likely)?,
    );
    let checked = exit::guard(cx, cell, fits, Cause::Elements)?;
    guess::note_checked(cx, checked, cx.known(cell).types());
    Ok((0..count).map(|nth| load_item(cx, checked, nth)).collect())
}

/// `checked` is the result of a guard which shows that the list or tuple has the item.
pub fn load_item(cx: &mut Builder, checked: V, nth: usize) -> V {
    if cx.known(checked).is(Types::TUPLE) {
        let access = Access::word(layout::TUPLE_ITEMS + nth as u16 * 8, Effects::NONE);
        return memory::load(cx, checked, access, Repr::Tagged);
    }
    let (items, at) = (list::storage(cx, checked), cx.emit.int(nth as i64));
    let at = cx.emit.pin(at);
    memory::load_through(cx, checked, items, Some(at), list::LIST_ITEM, Repr::Tagged)
}

/// Appends to a list if it is unallocated and stays short, and returns whether it did.
pub fn append(cx: &mut Builder, list: V, more: &[V]) -> bool {
    let fits = list_items(cx, list).is_some_and(|it| it.len() + more.len() <= MAX_ITEMS);
    let (list, more) =
        (cx.simplest(list), more.iter().map(|&it| cx.simplest(it)).collect::<Vec<_>>());
    cx.state.objects.contents_mut(list).filter(|_| fits).map(|it| it.words.extend(more)).is_some()
}

/// A list or a tuple, as `like` is.
pub fn new_like(cx: &mut Builder, like: V, items: &[V]) -> V {
    if cx.known(like).is(Types::LIST) {
        new_list(cx, items)
    } else {
        sequence::new_tuple(cx, items)
    }
}

/// `sequence[index]`, for an int index into an unallocated sequence.
pub fn get(cx: &mut Builder, sequence: V, index: V) -> Built<Option<V>> {
    let is_unallocated = cx.state.objects.get(cx.simplest(sequence)).is_some();
    let Some(mut items) = items(cx, sequence).filter(|_| is_unallocated) else { return Ok(None) };
    // An object among them would have to be allocated, and might then be in two forms at once.
    let is_whole = |&item: &V| cx.state.objects.get(item).is_none();
    let is_plain = items.iter().all(is_whole) && !cx.site().has(Site::THREW);
    if items.is_empty() || !(is_plain || cx.int_of(index).is_some()) {
        return Ok(None);
    }
    let length = cx.emit.int(items.len() as i64);
    let at = sequence::position(cx, index, length)?;
    if let Some(nth) = cx.emit.constant(at) {
        return Ok(Some(items[nth as usize]));
    }
    if !is_plain {
        return Ok(None);
    }
    let first = cx.emit[items[0]].repr;
    if first == Repr::Cell || items.iter().any(|&it| cx.emit[it].repr != first) {
        items.iter_mut().for_each(|item| *item = convert::tagged(cx, *item));
    }
    let chosen = (1..).zip(&items[1..]).fold(items[0], |chosen, (nth, &item)| {
        let is_it = cx.emit.compare_to(CmpOp::Eq, at, nth);
        cx.emit.select(is_it, item, chosen)
    });
    Ok(Some(chosen))
}

/// `sequence[start:end]`, where both are constants.
pub fn slice(cx: &mut Builder, sequence: V, bounds: [V; 2]) -> Built<Option<V>> {
    let mut bound = |part: V, default: i64| match cx.value_of(part)? {
        Value::NONE => Some(default),
        constant => constant.as_small(),
    };
    let Some((start, end)) = bound(bounds[0], 0).zip(bound(bounds[1], i64::MAX)) else {
        return Ok(None);
    };
    let Some(items) = expect_items(cx, sequence, 0)? else { return Ok(None) };
    let len = items.len() as i64;
    let [start, end] = [start, end].map(|at| (if at < 0 { at + len } else { at }).clamp(0, len));
    Ok(Some(new_like(cx, sequence, &items[start as usize..end.max(start) as usize])))
}
