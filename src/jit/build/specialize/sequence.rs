//! Measuring, indexing, slicing and unpacking lists, tuples and text.

use ksjit_runtime::object::Elements;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Kind, Sym, Value, layout};

use super::list::{self, LIST_KIND, LIST_LEN};
use super::text::{self, half};
use super::{fixed, overload, packed, subtype, table};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit, invoke};
use crate::jit::routines;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Op, Repr, Tag, V};

pub fn new_tuple(cx: &mut Builder, items: &[V]) -> V {
    let words = [&[cx.emit.raw(items.len())], items].concat();
    objects::new(
        cx,
        Core::Tuple.shape(),
        Kind::Tuple,
        layout::TUPLE_ITEMS as usize + items.len() * 8,
        &words,
    )
}

pub fn length(cx: &mut Builder, value: V, likely: Likely) -> Built {
    if let Some(items) = fixed::list_items(cx, value).filter(|_| likely == Likely::LIST) {
        return Ok(cx.emit.int(items.len() as i64));
    }
    let cell = guess::expect_cell(cx, value, likely)?;
    if let Some(length) = text::known_length(cx, cell) {
        return Ok(length);
    }
    Ok(memory::load_length(
        cx,
        cell,
        match likely {
            Likely::LIST => LIST_LEN,
            Likely::TUPLE => Access::word(layout::TUPLE_LEN, Effects::NONE),
            Likely::DICT | Likely::SET => half(layout::TABLE_LEN, Effects::TABLE_KEYS),
            _ => half(layout::TEXT_CHAR_LEN, Effects::NONE),
        },
    ))
}

/// An index as a position that is known to be in the sequence.
pub fn position(cx: &mut Builder, index: V, length: V) -> Built {
    let mut at = guess::signed(cx, index, guess::likely(cx, index, 1))?;
    if cx.site().has(Site::NEGATIVE_INDEX) || cx.emit[at].range.high < 0 {
        let (is_negative, from_end) = (
            cx.emit.compare_to(CmpOp::Lt, at, 0),
            cx.emit.int_op(IntOp::Add, Repr::Int, at, length),
        );
        at = cx.emit.select(is_negative, from_end, at);
    }
    let is_inside = cx.emit.in_bounds(at, length);
    exit::guard(cx, at, is_inside, Cause::Bounds)
}

/// The item at a position that is known to be in a list, a tuple, bytes or a str.
pub fn item_at(cx: &mut Builder, sequence: V, at: V) -> Built {
    let known = cx.known(sequence);
    Ok(match known.types() {
        Types::LIST if let Some(item) = packed::item_at(cx, sequence, at)? => item,
        Types::LIST => {
            let elements = list::expect_elements(cx, sequence)?;
            let items = match elements {
                Some(Elements::Ints | Elements::Floats) => list::words(cx, sequence),
                _ => list::storage(cx, sequence),
            };
            let repr = if elements == Some(Elements::Floats) { Repr::Float } else { Repr::Tagged };
            let access = list::item_access(elements);
            let item = memory::load_through(cx, sequence, items, Some(at), access, repr);
            match elements {
                Some(Elements::Ints) => convert::unbox(cx, item, Tag::Small),
                Some(Elements::Floats) => convert::unbox(cx, item, Tag::Float),
                _ => item,
            }
        }
        Types::TUPLE => {
            match cx.emit.constant(cx.emit.root(at)).filter(|&nth| nth < 4096) {
                // Only a tuple whose length is a constant is sure to have the item on every path.
                Some(nth) if cx.emit.constant(at).is_some() => memory::load(
                    cx,
                    sequence,
                    Access::word(layout::TUPLE_ITEMS + nth as u16 * 8, Effects::NONE),
                    Repr::Tagged,
                ),
                _ => {
                    let tuple = objects::allocate(cx, sequence);
                    memory::load_through(
                        cx,
                        tuple,
                        tuple,
                        Some(at),
                        Access::word(layout::TUPLE_ITEMS, Effects::NONE),
                        Repr::Tagged,
                    )
                }
            }
        }
        Types::BYTES => {
            let inputs =
                [cx.emit.raw(cx.world.addresses.single_bytes), text::byte_at(cx, sequence, at)];
            cx.emit.typed(Op::Load(Access::word(0, Effects::NONE)), Repr::Tagged, &inputs, known)
        }
        Types::STR => text::at_index(cx, sequence, at),
        _ => return Err(exit::leave(cx, Cause::Type)),
    })
}

/// The object of `object[indexes]` and its one index. Several make a tuple that is a dict's key.
fn subscripted(cx: &mut Builder, operands: &[V], method: Sym) -> Built<Option<(V, V)>> {
    let (object, indexes) = (operands[0], &operands[1..]);
    let is_int = matches!(indexes, &[index] if guess::likely(cx, index, 1).within(Types::INT64));
    let bases = if is_int { Types::LIST | Types::TUPLE | Types::DICT } else { Types::DICT };
    let object = subtype::view(cx, object, 0, bases, &[method])?;
    Ok(match *indexes {
        [index] => Some((object, index)),
        [_, _, ..]
            if guess::likely(cx, object, 0) == Likely::DICT
                && indexes.len() <= fixed::MAX_ITEMS =>
        {
            Some((object, new_tuple(cx, indexes)))
        }
        _ => None,
    })
}

fn is_plain_key(cx: &mut Builder, key: V) -> bool {
    !table::is_hashed_by_script(cx, key, 1)
}

pub fn get_element(cx: &mut Builder, args: &[V]) -> Built<Option<V>> {
    let Some((object, index)) = subscripted(cx, args, Sym::GETELEM)? else {
        return overload::element(cx, Sym::GETELEM, args);
    };
    let likely = guess::likely(cx, object, 0);
    let is_int = guess::likely(cx, index, 1).within(Types::INT64);
    if is_int && let Some(item) = fixed::get(cx, object, index)? {
        return Ok(Some(item));
    }
    match likely {
        _ if is_int && likely.within(Types::LIST | Types::TUPLE | Types::STR | Types::BYTES) => {
            let item = guess::by_type(cx, object, likely, |cx, cell, types| {
                let length = if types == Likely::STR {
                    text::indexed_length(cx, cell)?
                } else {
                    length(cx, cell, types)?
                };
                let at = position(cx, index, length)?;
                item_at(cx, cell, at)
            });
            item.map(Some)
        }
        Likely::LIST | Likely::TUPLE | Likely::STR
            if guess::likely(cx, index, 1) == Likely::SLICE =>
        {
            let part = match likely {
                Likely::STR => text::slice(cx, object, index)?,
                _ => slice(cx, object, likely, index)?,
            };
            match part {
                None => overload::element(cx, Sym::GETELEM, args),
                part => Ok(part),
            }
        }
        Likely::DICT if is_plain_key(cx, index) => table::get_or(cx, object, index, None).map(Some),
        _ => overload::element(cx, Sym::GETELEM, args),
    }
}

/// `sequence[start:end]`, with no slice object made.
fn slice(cx: &mut Builder, sequence: V, likely: Likely, slice: V) -> Built<Option<V>> {
    let Some(&[start, end, step]) = cx.state.objects.get(slice).map(|it| &it.object.words[..])
    else {
        return Ok(None);
    };
    if cx.value_of(step) != Some(Value::NONE) || !cx.may_be_bold() {
        return Ok(None);
    }
    if let Some(part) = fixed::slice(cx, sequence, [start, end])? {
        return Ok(Some(part));
    }
    let mut bound = |part: V, default: i64| match cx.value_of(part) {
        Some(Value::NONE) => Ok(cx.emit.int(default)),
        _ => guess::signed(cx, part, Likely::SMALL),
    };
    let (start, end) = (bound(start, 0)?, bound(end, i64::MAX)?);
    let cell = guess::expect_cell(cx, sequence, likely)?;
    let inputs = [cx.vm_address(), objects::allocate(cx, cell), start, end];
    invoke::made_by(cx, routines::slice(), &inputs, cx.known(cell)).map(Some)
}

pub fn set_element(cx: &mut Builder, args: &[V]) -> Built<Option<V>> {
    let (&value, operands) = args.split_last().expect("a value");
    let Some((object, index)) = subscripted(cx, operands, Sym::SETELEM)? else {
        return overload::element(cx, Sym::SETELEM, args);
    };
    match (guess::likely(cx, object, 0), object) {
        (Likely::LIST, list) if guess::likely(cx, index, 1).within(Types::INT64) => {
            let (length, list) =
                (length(cx, list, Likely::LIST)?, guess::expect_cell(cx, list, Likely::LIST)?);
            let (at, likely) = (position(cx, index, length)?, guess::likely(cx, value, 2));
            // Only a register is sure to follow a value through a merge.
            list::unshare(cx, list)?;
            let value = cx.arg(2);
            if packed::suits(cx, likely) {
                return packed::store(cx, list, at, (value, likely), false).map(Some);
            }
            let mut checked = None;
            let word = match (cx.site().only_elements().filter(|_| cx.may_be_bold()), likely) {
                (Some(Elements::Ints), Likely::SMALL) | (Some(Elements::Floats), Likely::FLOAT) => {
                    checked = list::expect_elements(cx, list)?;
                    list::item_word(cx, value, likely)?
                }
                (Some(Elements::Anything), _) if packed::seen(cx).is_none() => {
                    let kind = memory::load(cx, list, LIST_KIND, Repr::Raw);
                    let holds_anything =
                        cx.emit.compare_to(CmpOp::Eq, kind, Elements::Anything as u64);
                    exit::require(cx, holds_anything, Cause::Elements)?;
                    convert::storable(cx, value)
                }
                _ => list::prepare(cx, list, value, likely, false)?,
            };
            let items = list::storage(cx, list);
            memory::store_through(cx, list, items, Some(at), list::item_access(checked), word);
            Ok(Some(cx.none()))
        }
        (Likely::DICT, dict) if is_plain_key(cx, index) => {
            table::put(cx, dict, Likely::DICT, index, value).map(Some)
        }
        _ => overload::element(cx, Sym::SETELEM, args),
    }
}

pub fn delete_element(cx: &mut Builder, args: &[V]) -> Built<Option<V>> {
    match subscripted(cx, args, Sym::DELELEM)? {
        Some((dict, key))
            if guess::likely(cx, dict, 0) == Likely::DICT
                && is_plain_key(cx, key)
                && !cx.site().has(Site::THREW) =>
        {
            table::remove(cx, dict, Likely::DICT, key, None).map(|_| Some(cx.none()))
        }
        _ => overload::element(cx, Sym::DELELEM, args),
    }
}

pub fn unpack(cx: &mut Builder, sequence: V, count: u32) -> Built<Option<V>> {
    let sequence = subtype::view(cx, sequence, 0, Types::LIST | Types::TUPLE, &[Sym::ITER])?;
    if fixed::list_items(cx, sequence).is_some_and(|items| items.len() == count as usize) {
        return Ok(Some(sequence));
    }
    let likely = guess::likely(cx, sequence, 0);
    if !likely.within(Types::LIST | Types::TUPLE) {
        return Ok(None);
    }
    let checked = guess::by_type(cx, sequence, likely, |cx, cell, types| {
        let length = length(cx, cell, types)?;
        let fits = cx.emit.compare_to(CmpOp::Eq, length, count.into());
        let checked = exit::guard(cx, cell, fits, Cause::Bounds)?;
        guess::note_checked(cx, checked, cx.known(cell).types());
        Ok(checked)
    });
    checked.map(Some)
}

/// An item of a sequence that the IR has shown to be long enough.
pub fn item(cx: &mut Builder, sequence: V, index: u32) -> Built<Option<V>> {
    if let Some(&item) = fixed::list_items(cx, sequence).unwrap_or_default().get(index as usize) {
        return Ok(Some(item));
    }
    let likely = guess::likely(cx, sequence, 0);
    if !likely.within(Types::LIST | Types::TUPLE) {
        return Ok(None);
    }
    let item = guess::by_type(cx, sequence, likely, |cx, cell, types| {
        let is_fixed = types == Likely::TUPLE
            && (cx.emit[cell].op == Op::Virtual || cx.value_of(cell).is_some());
        let at = cx.emit.int(index.into());
        let at = if is_fixed { at } else { cx.emit.pin(at) };
        item_at(cx, cell, at)
    });
    item.map(Some)
}
