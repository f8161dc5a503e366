//! Lists: making them, the kinds of their elements, pushing and popping.

use ksjit_runtime::heap::{Header, size_class};
use ksjit_runtime::object::{Elements, MAX_INLINE, inline_capacity};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, layout};

use super::{fixed, packed, sequence};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, invoke, memory};
use crate::jit::routines::collection;
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Known, Op, Repr, Tag, V, Width};

pub const LIST_LEN: Access = Access::word(layout::LIST_LEN, Effects::LIST_LEN);
pub const LIST_ITEM: Access = Access::word(0, Effects::LIST_ITEM);
pub const LIST_KIND: Access =
    Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::LIST_KIND };

/// The access to an item of a list whose kind has been checked, if it has.
pub fn item_access(elements: Option<Elements>) -> Access {
    match elements {
        Some(Elements::Ints) => Access::word(0, Effects::INT_ITEM),
        Some(Elements::Floats) => Access::word(0, Effects::FLOAT_ITEM),
        _ => LIST_ITEM,
    }
}

pub fn new(cx: &mut Builder, items: &[V]) -> V {
    let length = cx.emit.int(items.len() as i64);
    new_cut(cx, items, length)
}

/// A list of the first `length` of `items`. It has room for all of them.
pub fn new_cut(cx: &mut Builder, items: &[V], length: V) -> V {
    let words: Vec<V> = items.iter().map(|&item| convert::storable(cx, item)).collect();
    let mut elements = cx.emit.raw(Elements::Nothing as usize);
    if words.iter().any(|&word| !cx.known(word).may_be(Types::REAL)) {
        elements = cx.emit.raw(Elements::Anything as usize);
    }
    for &word in &words {
        if cx.emit.constant(elements) != Some(Elements::Anything as u64) {
            let more = elements_of(cx, word);
            elements = cx.emit.int_op(IntOp::Or, Repr::Raw, elements, more);
        }
    }
    let known = cx.emit.constant(elements).map(|bits| Elements::from_bits(bits as u8));
    let header = Header::word(Core::List.shape(), Kind::List, known.map_or(0, |it| it as u8));
    let list = if words.len() <= MAX_INLINE {
        let op = Op::AllocateList { header, capacity: inline_capacity(words.len()) as u8 };
        cx.emit.append(op, Repr::Cell, &[&[length], &words[..]].concat())
    } else {
        let bytes = size_class(layout::STORAGE as usize + words.len() * 8).1;
        let kind = known.unwrap_or(Elements::Anything).storage();
        let op =
            Op::Allocate { header: Header::word(ShapeId::INTERNAL, kind, 0), bytes: bytes as u16 };
        let (storage, offset) =
            (cx.emit.append(op, Repr::Raw, &words), cx.emit.raw(layout::STORAGE.into()));
        let fields = [
            cx.emit.int_op(IntOp::Add, Repr::Raw, storage, offset),
            length,
            cx.emit.raw(bytes / 8 - 1),
        ];
        cx.emit.append(Op::Allocate { header, bytes: layout::LIST_SIZE }, Repr::Cell, &fields)
    };
    cx.emit[list].known = Known::always(Types::LIST);
    if known.is_none() {
        memory::initialize(cx, list, Access { part: Effects::VOLATILE, ..LIST_KIND }, elements);
    }
    list
}

/// The kind of list that can hold a word.
fn elements_of(cx: &mut Builder, word: V) -> V {
    let [ints, floats, anything] =
        [Elements::Ints, Elements::Floats, Elements::Anything].map(|it| cx.emit.raw(it as usize));
    if cx.emit[word].repr == Repr::Tagged && cx.emit[word].known.is(Types::SMALL) {
        return ints;
    }
    let (is_int, is_float) =
        (convert::has_tag(cx, word, Tag::Small), convert::has_tag(cx, word, Tag::Float));
    let other = cx.emit.select(is_float, floats, anything);
    cx.emit.select(is_int, ints, other)
}

/// Checks that a list is of the one kind that this site has seen, and returns that.
pub fn expect_elements(cx: &mut Builder, list: V) -> Built<Option<Elements>> {
    let Some(elements) = cx.site().only_elements().filter(|_| cx.may_be_bold()) else {
        return Ok(None);
    };
    if elements != Elements::Anything {
        // An empty list passes too.
        let (kind, others) =
            (memory::load(cx, list, LIST_KIND, Repr::Raw), cx.emit.raw(3 ^ elements as usize));
        let extra = cx.emit.int_op(IntOp::And, Repr::Raw, kind, others);
        let is_uniform = cx.emit.compare_to(CmpOp::Eq, extra, 0);
        exit::require(cx, is_uniform, Cause::Elements)?;
    }
    Ok(Some(elements))
}

/// The address of a list's items, which are values.
pub fn storage(cx: &mut Builder, list: V) -> V {
    packed::values(cx, list, None)
}

/// The same with no regard for packing: only for a list whose kind has been checked.
pub fn words(cx: &mut Builder, list: V) -> V {
    memory::load(cx, list, Access::word(layout::LIST_ITEMS, Effects::LIST_STORAGE), Repr::Raw)
}

/// A value as a word whose type is checked, if it is likely to be a small int or a float.
pub fn item_word(cx: &mut Builder, value: V, likely: Likely) -> Built {
    let value = cx.simplest(value);
    if likely == Likely::SMALL && matches!(cx.emit[value].repr, Repr::Int | Repr::UInt) {
        return Ok(convert::box_small(cx, value));
    }
    let checked = if [Likely::SMALL, Likely::FLOAT].contains(&likely) {
        guess::expect(cx, value, likely)?
    } else {
        value
    };
    Ok(convert::storable(cx, checked))
}

/// Makes sure that a list's items are its alone, so that they may be changed.
pub fn unshare(cx: &mut Builder, list: V) -> Built<()> {
    if cx.world.rely_on_lists_apart() {
        return Ok(());
    }
    let access = Access { offset: layout::FLAGS, width: Width::Byte, part: Effects::LIST_SHARING };
    let (flags, bit) =
        (memory::load(cx, list, access, Repr::Raw), cx.emit.raw(Header::SHARED.into()));
    let shared = cx.emit.int_op(IntOp::And, Repr::Raw, flags, bit);
    let is_alone = cx.emit.compare_to(CmpOp::Eq, shared, 0);
    if cx.may_be_bold() {
        return exit::require(cx, is_alone, Cause::Elements);
    }
    let copied = flow::either(cx, is_alone, |cx, is_alone| {
        if !is_alone {
            let inputs = [cx.vm_address(), list];
            invoke::routine(cx, collection::unshare(), Repr::Raw, &inputs);
        }
        Ok(cx.none())
    });
    copied.map(drop)
}

/// Lets a list hold a value, and returns its word.
pub fn prepare(cx: &mut Builder, list: V, value: V, likely: Likely, grow: bool) -> Built {
    let word = item_word(cx, value, likely)?;
    let elements = elements_of(cx, word);
    admit(cx, list, elements, grow);
    Ok(word)
}

/// Lets a list hold such elements and, if `grow`, one more item.
pub fn admit(cx: &mut Builder, list: V, elements: V, grow: bool) {
    let exit = exit::new(cx, Cause::Memory);
    let node = memory::effect(cx, Op::Prepare { grow }, Repr::Nothing, &[list, elements]);
    cx.emit[node].exit = Some(exit);
}

pub fn push(cx: &mut Builder, list: V, value: V, likely: Likely) -> Built {
    if fixed::append(cx, list, &[value]) {
        return Ok(cx.none());
    }
    let (length, list) =
        (sequence::length(cx, list, Likely::LIST)?, guess::expect_cell(cx, list, Likely::LIST)?);
    if packed::suits(cx, likely) {
        return packed::store(cx, list, length, (value, likely), true);
    }
    let word = prepare(cx, list, value, likely, true)?;
    let (items, longer) = (storage(cx, list), cx.emit.int_by(IntOp::Add, length, 1));
    memory::store_through(cx, list, items, Some(length), LIST_ITEM, word);
    memory::store_through(cx, list, list, None, LIST_LEN, longer);
    Ok(cx.none())
}

pub fn pop(cx: &mut Builder, list: V) -> Built {
    let (length, list) =
        (sequence::length(cx, list, Likely::LIST)?, guess::expect_cell(cx, list, Likely::LIST)?);
    let length =
        guess::expect_range(cx, length, Interval::new(1, Interval::LENGTH.high), Cause::Bounds)?;
    let last = cx.emit.int_by(IntOp::Sub, length, 1);
    unshare(cx, list)?;
    let item = sequence::item_at(cx, list, last)?;
    if cx.emit[item].repr == Repr::Tagged || cx.emit[item].repr == Repr::Cell {
        // Clearing the slot lets the item be collected.
        let (items, zero) = (storage(cx, list), cx.emit.float(0.0));
        memory::store_through(cx, list, items, Some(last), LIST_ITEM, zero);
    }
    memory::store_through(cx, list, list, None, LIST_LEN, last);
    Ok(item)
}
