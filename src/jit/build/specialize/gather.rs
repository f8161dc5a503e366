//! Making one collection from the parts of others: `+`, spreading, star unpacking and displays.

use ksjit_runtime::heap::{Header, size_class};
use ksjit_runtime::object::MAX_INLINE;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Value, layout};

use super::{fixed, list, sequence, text};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit, invoke};
use crate::jit::routines::{UNSURE, collection};
use crate::jit::ssa::{Cause, Effects, IntOp, Known, Op, Repr, V};

/// `a + b` for two lists or two tuples.
pub fn join(cx: &mut Builder, a: V, b: V, likely: Likely) -> Built {
    if fixed::is_short(cx, a, 0) && fixed::is_short(cx, b, 1) {
        let parts = [fixed::expect_items(cx, a, 0)?, fixed::expect_items(cx, b, 1)?];
        let items: Vec<V> = parts.into_iter().flatten().flatten().collect();
        return Ok(fixed::new_like(cx, a, &items));
    }
    let left = whole(cx, a, likely)?;
    let (routine, right) = match fixed::list_items(cx, b).as_deref() {
        Some(&[item]) => (collection::join_item(), convert::tagged(cx, item)),
        _ if likely == Likely::LIST => (collection::join_lists(), whole(cx, b, likely)?),
        _ => (collection::join_tuples(), whole(cx, b, likely)?),
    };
    let inputs = [cx.vm_address(), left, right];
    invoke::made_by(cx, routine, &inputs, cx.known(left))
}

/// The allocated cell of a value that is checked to be a list or a tuple.
fn whole(cx: &mut Builder, value: V, likely: Likely) -> Built {
    guess::expect_cell(cx, value, likely).map(|cell| objects::allocate(cx, cell))
}

/// `[…, *more]`, where `list` has what comes before.
pub fn extend(cx: &mut Builder, list: V, more: V) -> Built<Option<V>> {
    let likely = guess::likely(cx, more, 1);
    if !likely.within(Types::LIST | Types::TUPLE) {
        return Ok(None);
    }
    if fixed::list_items(cx, list).is_some()
        && let Some(items) = fixed::expect_items(cx, more, 1)?
        && fixed::append(cx, list, &items)
    {
        return Ok(Some(list));
    }
    let more = guess::expect(cx, more, likely)?;
    let (list, more) = (guess::expect_cell(cx, list, Likely::LIST)?, convert::tagged(cx, more));
    let inputs = [cx.vm_address(), list, more];
    invoke::attempt(cx, collection::extend_list(), &inputs, 0, Cause::Memory)?;
    Ok(Some(list))
}

/// `tuple(list)`
pub fn tuple_of(cx: &mut Builder, list: V) -> Built {
    if let Some(items) = fixed::list_items(cx, list) {
        return Ok(sequence::new_tuple(cx, &items));
    }
    let inputs = [cx.vm_address(), guess::expect_cell(cx, list, Likely::LIST)?];
    invoke::made_by(cx, collection::tuple_of(), &inputs, Known::always(Types::TUPLE))
}

/// A tuple of `count` values, of which the one at `rest` is a list of the items left over.
pub fn unpack(cx: &mut Builder, sequence: V, count: usize, rest: usize) -> Built<Option<V>> {
    let (likely, after) = (guess::likely(cx, sequence, 0), count - 1 - rest);
    if count > fixed::MAX_ITEMS || ![Likely::LIST, Likely::TUPLE].contains(&likely) {
        return Ok(None);
    }
    if let Some(mut items) = fixed::expect_items(cx, sequence, 0)? {
        if items.len() < count - 1 {
            return Ok(None);
        }
        let spare: Vec<V> = items.drain(rest..items.len() - after).collect();
        items.insert(rest, fixed::new_list(cx, &spare));
        return Ok(Some(sequence::new_tuple(cx, &items)));
    }
    let cell = whole(cx, sequence, likely)?;
    let length = sequence::length(cx, cell, likely)?;
    let is_enough = cx.emit.compare_to(CmpOp::Ge, length, count as u64 - 1);
    let checked = exit::guard(cx, cell, is_enough, Cause::Bounds)?;
    guess::note_checked(cx, checked, cx.known(cell).types());
    let mut items: Vec<V> = (0..rest).map(|nth| fixed::load_item(cx, checked, nth)).collect();
    let end = cx.emit.int_by(IntOp::Sub, length, after as i64);
    let inputs = [cx.vm_address(), checked, cx.emit.int(rest as i64), end];
    items.push(invoke::made_by(cx, collection::list_of(), &inputs, Known::always(Types::LIST))?);
    for nth in 0..after {
        let at = cx.emit.int_by(IntOp::Add, end, nth as i64);
        let at = cx.emit.pin(at);
        items.push(sequence::item_at(cx, checked, at)?);
    }
    Ok(Some(sequence::new_tuple(cx, &items)))
}

/// A dict of alternating keys and values, or a set of items.
pub fn new_table(cx: &mut Builder, core: Core, parts: &[V]) -> Built<Option<V>> {
    let (kind, stride) = if core == Core::Dict { (Kind::Dict, 2) } else { (Kind::Set, 1) };
    if parts.is_empty() {
        let table = objects::new(cx, core.shape(), kind, layout::TABLE_SIZE.into(), &[]);
        return Ok(Some(objects::allocate(cx, table)));
    }
    let keys: Vec<V> = parts.iter().copied().step_by(stride).collect();
    let hashes = match (distinct_hashes(cx, &keys), &keys[..]) {
        (Some(all), _) => Some(all.into_iter().map(|hash| cx.emit.raw(hash as usize)).collect()),
        (None, &[key]) if cx.may_be_bold() => {
            let inputs = [cx.vm_address(), convert::tagged(cx, key)];
            let hash = invoke::routine(cx, collection::hash_key(), Repr::Raw, &inputs);
            let is_sure = cx.emit.compare_to(CmpOp::Ne, hash, UNSURE);
            Some(vec![exit::guard(cx, hash, is_sure, Cause::Type)?])
        }
        _ => None,
    };
    let Some(hashes) = hashes else {
        if !cx.may_be_bold() {
            return Ok(None);
        }
        let tuple = sequence::new_tuple(cx, parts);
        let inputs = [cx.vm_address(), objects::allocate(cx, tuple), cx.emit.raw(stride)];
        let known = Known::always(Types::of_kind(kind));
        return invoke::made_by(cx, collection::table_of(), &inputs, known).map(Some);
    };
    let mut words = Vec::new();
    for (hash, entry) in hashes.into_iter().zip(parts.chunks_exact(stride)) {
        let value = entry.get(1).copied().unwrap_or_else(|| cx.none());
        words.push(hash);
        words.extend([entry[0], value].map(|part| convert::storable(cx, part)));
    }
    let bytes = size_class(layout::STORAGE as usize + words.len() * 8).1 as u16;
    let header = Header::word(ShapeId::INTERNAL, Kind::Words, 0);
    let storage = cx.emit.append(Op::Allocate { header, bytes }, Repr::Raw, &words);
    let offset = cx.emit.raw(layout::STORAGE.into());
    let entries = cx.emit.int_op(IntOp::Add, Repr::Raw, storage, offset);
    let (header, bytes) = (Header::word(core.shape(), kind, 0), layout::TABLE_SIZE);
    let table = cx.emit.append(Op::Allocate { header, bytes }, Repr::Cell, &[entries]);
    cx.emit[table].known = Known::always(Types::of_kind(kind));
    let count = cx.emit.raw(keys.len());
    for offset in [layout::TABLE_LEN, layout::TABLE_END] {
        memory::initialize(cx, table, text::half(offset, Effects::VOLATILE), count);
    }
    Ok(Some(table))
}

/// The hashes of a few keys that are all constant strs or small ints, no two of them equal.
fn distinct_hashes(cx: &mut Builder, keys: &[V]) -> Option<Vec<u32>> {
    let is_plain = |key: &Value| key.is_small() || key.is_exactly(Core::Str);
    let mut hashes = Vec::new();
    for &key in Some(keys).filter(|keys| keys.len() <= layout::UNINDEXED)? {
        let key = cx.value_of(key).filter(is_plain)?;
        let hash = cx.world.vm.plain_key_hash(key).filter(|hash| !hashes.contains(hash))?;
        hashes.push(hash);
    }
    Some(hashes)
}

/// `[item] * times`. A short list is filled to one of a few sizes, so that it takes no loop.
fn fill(cx: &mut Builder, item: V, times: V) -> Built {
    let word = convert::tagged(cx, item);
    let sizes: &[i64] = if cx.int_of(times).is_some() { &[] } else { &[4, 8] };
    let fits = |cx: &mut Builder, size| cx.emit.pure(Op::Within(1, size), Repr::Bool, &[times]);
    flow::cases(cx, sizes, fits, |cx, size| match size {
        Some(size) => Ok(list::new_cut(cx, &vec![word; size as usize], times)),
        None => {
            let inputs = [cx.vm_address(), word, times];
            invoke::made_by(cx, collection::fill_list(), &inputs, Known::always(Types::LIST))
        }
    })
}

/// `list * times`
pub fn repeat(cx: &mut Builder, items: V, times: V) -> Built {
    let times = guess::expect(cx, times, Likely::SMALL)?;
    if let Some((items, times)) = fixed::list_items(cx, items).zip(cx.int_of(times))
        && items.len() as i128 * times <= MAX_INLINE as i128
        && times <= MAX_INLINE as i128
    {
        return Ok(list::new(cx, &items.repeat(times.max(0) as usize)));
    }
    if let Some(&[item]) = fixed::list_items(cx, items).as_deref() {
        return fill(cx, item, times);
    }
    let inputs = [cx.vm_address(), guess::expect_cell(cx, items, Likely::LIST)?, times];
    invoke::made_by(cx, collection::repeat_list(), &inputs, Known::always(Types::LIST))
}
