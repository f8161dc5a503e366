//! Dicts and sets. Finding a key is one call, which `if k in d { d[k] += 1 }` makes only once, and
//! which a constant key mostly skips.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Sym, Value, layout};

use super::{fixed, integer, iterate, text};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, merge, throw};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::loads::Location;
use crate::jit::build::{convert, exit, invoke, memory};
use crate::jit::routines::{self, UNSURE, collection, exact};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Known, Repr, Tag, V};

const POSITIONS: Interval = Interval { low: 0, high: u32::MAX as i128 };
const KEY: Access = Access::word(layout::ENTRY_KEY, Effects::TABLE_KEYS);
const VALUE: Access = Access::word(layout::ENTRY_VALUE, Effects::TABLE_VALUE);

/// The table, and the position of a key in it or else a negative code for adding it.
fn find(cx: &mut Builder, table: V, likely: Likely, key: V) -> Built<(V, V)> {
    let table = guess::expect_cell(cx, table, likely)?;
    let key = integer::unboxed_wide(cx, key).unwrap_or_else(|| convert::tagged(cx, key));
    let (base, index) = (cx.emit.root(table), Some(cx.emit.root(key)));
    let location = Location { base, index, offset: 0, part: Effects::TABLE_KEYS };
    if let Some(found) = cx.state.loads.get(location) {
        return Ok((table, found));
    }
    let is_field =
        likely == Likely::DICT && cx.value_of(key).is_some_and(|it| it.is_exactly(Core::Str));
    let found = if is_field { find_field(cx, table, key)? } else { search(cx, table, key)? };
    cx.state.loads.remember(location, found);
    Ok((table, found))
}

fn search(cx: &mut Builder, table: V, key: V) -> Built {
    let inputs = [cx.vm_address(), table, key];
    let routine = match cx.emit[key].repr {
        Repr::Tagged => routines::find_key(),
        Repr::Int => exact::find_signed(),
        _ => exact::find_unsigned(),
    };
    let found = text::find_key(cx, table, key)
        .unwrap_or_else(|| invoke::routine(cx, routine, Repr::Int, &inputs));
    let is_sure = cx.emit.compare_to(CmpOp::Ne, found, UNSURE);
    exit::guard(cx, found, is_sure, Cause::Type)
}

/// Dicts that serve as records have each literal key in the same place, as the same str.
fn find_field(cx: &mut Builder, table: V, key: V) -> Built {
    let hint = cx.world.new_hint();
    let (hint, access) = (cx.emit.raw(hint), Access::word(0, Effects::VOLATILE));
    let guess = memory::load_through(cx, hint, hint, None, access, Repr::Int);
    let end = count(cx, table, layout::TABLE_END);
    let (is_inside, mut hits) = (cx.emit.in_bounds(guess, end), Vec::new());
    let mut misses = flow::branch(cx, is_inside);
    if merge::paths(cx, std::mem::take(&mut misses.yes)).is_ok() {
        let (entries, index) = entry(cx, table, guess);
        let there = memory::load_through(
            cx,
            table,
            entries,
            Some(index),
            Access::word(layout::ENTRY_KEY, Effects::VOLATILE),
            Repr::Tagged,
        );
        let is_it = cx.emit.compare(CmpOp::Eq, there, key);
        let split = flow::branch(cx, is_it);
        misses.no.extend(split.no);
        merge::paths(cx, split.yes)?;
        let position = cx.emit.pin(guess);
        cx.emit[position].range = Interval::LENGTH;
        hits.push(flow::set_aside_with(cx, position));
    }
    merge::paths(cx, misses.no)?;
    cx.emit.mark_cold();
    let found = search(cx, table, key)?;
    memory::initialize(cx, hint, access, found);
    hits.push(flow::set_aside_with(cx, found));
    flow::results(cx, hits)
}

/// The storage of a table's entries, and the index in words of the one at a position.
fn entry(cx: &mut Builder, table: V, position: V) -> (V, V) {
    let entries = memory::load(
        cx,
        table,
        Access::word(layout::TABLE_ENTRIES, Effects::TABLE_KEYS),
        Repr::Raw,
    );
    (entries, cx.emit.int_by(IntOp::Mul, position, i64::from(layout::ENTRY_SIZE / 8)))
}

fn value_at(cx: &mut Builder, table: V, position: V) -> V {
    let (entries, index) = entry(cx, table, position);
    memory::load_through(cx, table, entries, Some(index), VALUE, Repr::Tagged)
}

/// One of the 32-bit numbers in a table.
fn count(cx: &mut Builder, table: V, offset: u16) -> V {
    memory::load(cx, table, text::half(offset, Effects::TABLE_KEYS), Repr::Int)
}

/// What changes whenever a key is added to a value that is known to be a table, or is removed.
pub fn version(cx: &mut Builder, table: V) -> V {
    let table = convert::trust(cx, table, Tag::Cell);
    count(cx, table, layout::TABLE_VERSION)
}

/// The position, the key and the value of the first entry from a position on. Where there is none,
/// this builds `finish`.
pub fn entry_from(
    cx: &mut Builder,
    table: V,
    position: V,
    finish: impl FnOnce(&mut Builder) -> Ended,
) -> Built<(V, [V; 2])> {
    let [first, end] = [layout::TABLE_FIRST, layout::TABLE_END].map(|it| count(cx, table, it));
    let at = cx.emit.int_op(IntOp::Max, Repr::Int, position, first);
    let is_done = cx.emit.compare(CmpOp::Ge, at, end);
    iterate::finish_if(cx, is_done, finish)?;
    let key_at = |cx: &mut Builder, at: V| {
        let (entries, index) = entry(cx, table, at);
        memory::load_through(cx, table, entries, Some(index), KEY, Repr::Tagged)
    };
    let at = cx.emit.pin(at);
    cx.emit[at].range = POSITIONS;
    let key = key_at(cx, at);
    let is_hole = cx.emit.compare_to(CmpOp::Eq, key, Value::EMPTY.bits());
    let at = flow::either_within(cx, is_hole, |cx, is_hole| {
        if !is_hole {
            return Ok(at);
        }
        cx.emit.mark_cold();
        let next = invoke::routine(cx, collection::skip_holes(), Repr::Int, &[table, at]);
        cx.emit[next].range = POSITIONS;
        Ok(next)
    })?;
    Ok((at, [key_at(cx, at), value_at(cx, table, at)]))
}

pub fn has_key(cx: &mut Builder, table: V, likely: Likely, key: V) -> Built {
    let (_, found) = find(cx, table, likely, key)?;
    Ok(cx.emit.compare_to(CmpOp::Ge, found, 0))
}

/// The value of a key, on a path where [`has_key`] has said that it is there.
pub fn get_found(cx: &mut Builder, dict: V, key: V) -> Built {
    let (dict, found) = find(cx, dict, Likely::DICT, key)?;
    let found = cx.emit.pin(found);
    Ok(value_at(cx, dict, found))
}

/// Whether the `nth` operand has been objects whose types hash them, so that only a call can find one.
pub fn is_hashed_by_script(cx: &mut Builder, key: V, nth: usize) -> bool {
    let is_shaped = nth < 2 && guess::likely(cx, key, nth).meets(Types::SHAPED);
    let shapes =
        is_shaped.then(|| guess::likely_shapes(cx, key, nth)).flatten().unwrap_or_default();
    let types: Vec<_> = shapes.into_iter().map(|shape| cx.world.vm.shape(shape).ty).collect();
    types.into_iter().any(|ty| cx.world.vm.lookup(ty, Sym::HASH).as_function().is_some())
}

/// With no default, a missing key is the interpreter's to report.
pub fn get_or(cx: &mut Builder, dict: V, key: V, default: Option<V>) -> Built {
    let items = fixed::items(cx, key);
    let are_ints =
        |items: Vec<V>| items.len() > 1 && items.iter().all(|&it| cx.emit[it].repr == Repr::Int);
    let is_point = cx.known(key).is(Types::TUPLE) && items.is_some_and(are_ints);
    let (dict, found) = find(cx, dict, Likely::DICT, key)?;
    let is_there = cx.emit.compare_to(CmpOp::Ge, found, 0);
    let Some(default) = default else {
        let likely = if is_point { Likely::TUPLE } else { guess::likely(cx, key, 1) };
        if (is_point || [Likely::SMALL, Likely::STR].contains(&likely)) && throw::is_caught(cx) {
            return flow::either(cx, is_there, |cx, is_there| {
                let found = cx.emit.pin(found);
                if is_there {
                    Ok(value_at(cx, dict, found))
                } else {
                    throw_missing(cx, key, likely)
                }
            });
        }
        let found = exit::guard(cx, found, is_there, Cause::Key)?;
        return Ok(value_at(cx, dict, found));
    };
    flow::either(cx, is_there, |cx, is_there| {
        let found = cx.emit.pin(found);
        Ok(if is_there { value_at(cx, dict, found) } else { default })
    })
}

/// Throws `KeyError` to a handler in this code. Unless that reads the message, none is made.
fn throw_missing(cx: &mut Builder, key: V, likely: Likely) -> Built {
    let key = guess::expect(cx, key, likely)?;
    let inputs = [cx.vm_address(), convert::tagged(cx, key)];
    let what = invoke::unchecked_routine(cx, routines::describe(), Repr::Tagged, &inputs);
    cx.emit[what].known = Known::always(Types::STR);
    let exception = throw::new_exception(cx, cx.world.vm.core(Core::KeyError), what);
    throw::fresh(cx, exception)?;
    unreachable!("the exception is unallocated, and caught")
}

/// Removes a key, and gives its value. With no default, a missing key is the interpreter's to report.
pub fn remove(cx: &mut Builder, table: V, likely: Likely, key: V, default: Option<V>) -> Built {
    let (table, found) = find(cx, table, likely, key)?;
    let is_there = cx.emit.compare_to(CmpOp::Ge, found, 0);
    let take = |cx: &mut Builder, found| {
        let inputs = [cx.vm_address(), table, found];
        invoke::attempt_to_make(cx, collection::take_entry(), &inputs)
    };
    match default {
        Some(default) => {
            flow::either(cx, is_there, |cx, it| if it { take(cx, found) } else { Ok(default) })
        }
        None => exit::guard(cx, found, is_there, Cause::Key).and_then(|found| take(cx, found)),
    }
}

/// `dict.setdefault(key, default)`
pub fn get_or_add(cx: &mut Builder, dict: V, key: V, default: V) -> Built {
    let (dict, found) = find(cx, dict, Likely::DICT, key)?;
    let is_there = cx.emit.compare_to(CmpOp::Ge, found, 0);
    flow::either(cx, is_there, |cx, is_there| {
        if is_there {
            let found = cx.emit.pin(found);
            return Ok(value_at(cx, dict, found));
        }
        let word = convert::tagged(cx, default);
        add(cx, dict, found, key, word).map(|_| word)
    })
}

/// Adds a key that a search has `found` to be absent.
fn add(cx: &mut Builder, table: V, found: V, key: V, word: V) -> Built {
    let key = text::made_here(cx, key);
    let inputs = [cx.vm_address(), table, convert::tagged(cx, key), word, found];
    invoke::attempt(cx, routines::add_key(), &inputs, 0, Cause::Memory)
}

pub fn add_to_set(cx: &mut Builder, set: V, item: V) -> Built {
    let none = cx.none();
    put(cx, set, Likely::SET, item, none)
}

pub fn put(cx: &mut Builder, table: V, likely: Likely, key: V, value: V) -> Built {
    let ((table, found), word) = (find(cx, table, likely, key)?, convert::tagged(cx, value));
    let is_there = cx.emit.compare_to(CmpOp::Ge, found, 0);
    let is_there = if cx.state.loads.iter().any(|load| is_value_at(cx, load.0, found)) {
        cx.emit.bool(true)
    } else {
        is_there
    };
    flow::either(cx, is_there, |cx, is_there| {
        if !is_there {
            add(cx, table, found, key, word)?;
        } else if likely == Likely::DICT {
            let (entries, index) = entry(cx, table, found);
            memory::store_through(cx, table, entries, Some(index), VALUE, word);
        }
        Ok(cx.none())
    })
}

/// Whether a location is the value at a position. If that has been read, the key is there.
fn is_value_at(cx: &Builder, location: Location, position: V) -> bool {
    let scaled = location.index.filter(|_| location.part == Effects::TABLE_VALUE);
    let first = scaled.and_then(|index| cx.emit[index].inputs.first());
    first.is_some_and(|&first| cx.emit.root(first) == cx.emit.root(position))
}
