//! Lists of ints of up to 64 bits, held as bare words (see `object/packing.rs` in the runtime).
//!
//! A store that has seen wide ints has two ways, and the slower leads to the faster:
//!
//! ```text
//! xs[i] = h       if xs is packed   store the word
//!                 else              store a cell; if this site has stored enough of those, pack xs
//! ```
//!
//! Packing and unpacking take time in proportion to the list. So the count of cells that is enough
//! grows with its length, and is many times more after a list that would not stay packed.
//!
//! Any routine that reads a list may unpack it, and declares nothing of that. So whether a list *is*
//! packed is read afresh for each item. That it is *not* holds until a routine that packs, or a call.

use ksjit_runtime::Value;
use ksjit_runtime::object::{Elements, Packing};
use ksjit_runtime::operator::CmpOp;

use super::integer;
use super::list::{self, LIST_ITEM, LIST_KIND, LIST_LEN};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, invoke, memory};
use crate::jit::routines::exact;
use crate::jit::ssa::{Access, Cause, Effects, Expected, IntOp, Op, Repr, V};

/// The fewest cells that a site stores before it packs a list, and the same under `--jit=eager`.
const LEAST_STORES: [i64; 2] = [64, 1];
const WIDE: Types = Types(Types::LONG.0 | Types::UNSIGNED.0);

/// The packing that this site has a path for.
pub fn seen(cx: &Builder) -> Option<Packing> {
    [Packing::Unsigned, Packing::Signed].into_iter().find(|&it| cx.site().has(Site::packed(it)))
}

fn detail(cx: &mut Builder, list: V, part: Effects) -> V {
    memory::load(cx, list, Access { part, ..LIST_KIND }, Repr::Raw)
}

fn is_packed_as(cx: &mut Builder, list: V, packing: Packing) -> V {
    let detail = detail(cx, list, Effects::VOLATILE);
    cx.emit.compare_to(CmpOp::Eq, detail, packing as u64)
}

fn is_unpacked(cx: &mut Builder, list: V, part: Effects) -> V {
    let (detail, bit) = (detail(cx, list, part), cx.emit.raw(Packing::BIT.into()));
    let bit = cx.emit.int_op(IntOp::And, Repr::Raw, detail, bit);
    cx.emit.compare_to(CmpOp::Eq, bit, 0)
}

/// Says that the path for a list that is not packed is the rare one, if the site suggests it.
fn mark_rare(cx: &mut Builder) {
    if seen(cx).is_some() && !cx.site().has(Site::NOT_INTS) {
        cx.emit.mark_cold();
    }
}

/// The address of a list's items as values. A branch has ruled out the packing `except`.
pub fn values(cx: &mut Builder, list: V, except: Option<Packing>) -> V {
    if cx.world.rely_on_no_packed_lists() {
        return list::words(cx, list);
    }
    let is_expected = |it| except != Some(it) && cx.site().has(Site::packed(it));
    let is_expected = [Packing::Signed, Packing::Unsigned].into_iter().any(is_expected);
    if is_expected || !cx.may_be_bold() || cx.state.checkpoint.is_none() {
        return unpacked(cx, list);
    }
    // Moved out of the branch, the guard would fail for the very lists that the branch is for.
    let part = if except.is_some() { Effects::VOLATILE } else { Effects::LIST_STORAGE };
    let inputs = [list::words(cx, list), is_unpacked(cx, list, part)];
    exit::fallible(cx, Op::Guard, Repr::Raw, &inputs, Cause::Elements)
}

/// The same with no guess. No script can tell that a list was unpacked, so it is no side effect.
fn unpacked(cx: &mut Builder, list: V) -> V {
    let (checkpoint, is_unpacked) = (cx.state.checkpoint, is_unpacked(cx, list, Effects::VOLATILE));
    let merged = flow::either_within(cx, is_unpacked, |cx, is_unpacked| {
        if !is_unpacked {
            cx.emit.mark_cold();
            invoke::routine(cx, exact::unpack_list(), Repr::Nothing, &[list, list]);
        }
        Ok(cx.none())
    });
    assert!(merged.is_ok(), "neither way ends the path");
    cx.state.checkpoint = checkpoint;
    let words = list::words(cx, list);
    cx.emit.pin(words)
}

/// The item at a position that is known to be in a list, if this site has met a packed one.
pub fn item_at(cx: &mut Builder, list: V, at: V) -> Built<Option<V>> {
    let Some(packing) = seen(cx) else { return Ok(None) };
    let repr = if packing == Packing::Signed { Repr::Int } else { Repr::UInt };
    let expects_int = cx.may_be_bold() && !cx.site().has(Site::NOT_INTS);
    let is_packed = is_packed_as(cx, list, packing);
    let item = flow::either_within(cx, is_packed, |cx, is_packed| {
        let (items, held) = if is_packed {
            let words = list::words(cx, list);
            (cx.emit.pin(words), repr)
        } else {
            mark_rare(cx);
            (values(cx, list, Some(packing)), Repr::Tagged)
        };
        let item = memory::load_through(cx, list, items, Some(at), LIST_ITEM, held);
        if cx.emit[item].repr == repr && cx.emit.constant(item).is_none() {
            cx.emit[item].expected = Expected::Wide;
        }
        match packing {
            _ if !expects_int => Ok(item),
            Packing::Signed => guess::signed(cx, item, Likely::INT64),
            Packing::Unsigned => integer::unsigned(cx, (item, Likely::UNSIGNED)),
        }
    });
    item.map(Some)
}

/// Whether [`store`] suits a site that stores values of these types.
pub fn suits(cx: &Builder, likely: Likely) -> bool {
    let may_pack = likely.meets(WIDE) && !cx.site().has(Site::NOT_INTS);
    likely.within(Types::SMALL | WIDE) && cx.may_be_bold() && (may_pack || seen(cx).is_some())
}

/// Stores an int at a position that is known to be in a list or, if `grows`, to be its length.
pub fn store(cx: &mut Builder, list: V, at: V, (value, likely): (V, Likely), grows: bool) -> Built {
    cx.world.allow_packed_lists();
    let is_unsigned = likely.meets(Types::UNSIGNED) || seen(cx) == Some(Packing::Unsigned);
    let (packing, int) = match is_unsigned {
        true => (Packing::Unsigned, guess::machine_int(cx, value, likely)?),
        false => (Packing::Signed, guess::signed(cx, value, likely)?),
    };
    if grows {
        admit(cx, list, int, true);
    }
    let mut is_word = is_packed_as(cx, list, packing);
    if is_unsigned && cx.emit[int].range.low < 0 {
        let fits = cx.emit.compare_to(CmpOp::Ge, int, 0);
        is_word = cx.emit.int_op(IntOp::And, Repr::Bool, is_word, fits);
    }
    flow::either_within(cx, is_word, |cx, is_word| {
        let (items, word) = if is_word {
            (list::words(cx, list), int)
        } else {
            mark_rare(cx);
            let items = unpacked(cx, list);
            if !grows {
                admit(cx, list, int, false);
            }
            (items, convert::storable(cx, int))
        };
        memory::store_through(cx, list, items, Some(at), LIST_ITEM, word);
        if grows {
            let longer = cx.emit.int_by(IntOp::Add, at, 1);
            memory::store_through(cx, list, list, None, LIST_LEN, longer);
        }
        if !is_word && likely.meets(WIDE) {
            count_store(cx, list, packing)?;
        }
        Ok(cx.none())
    })
}

/// Lets a list hold an unboxed int and, if `grow`, one more item.
fn admit(cx: &mut Builder, list: V, int: V, grow: bool) {
    let is_small = match cx.emit[int].repr {
        Repr::Int => {
            cx.emit.pure(Op::Within(Value::MIN_SMALL, Value::MAX_SMALL), Repr::Bool, &[int])
        }
        _ => cx.emit.compare_to(CmpOp::Le, int, Value::MAX_SMALL as u64),
    };
    let [ints, anything] = [Elements::Ints, Elements::Anything].map(|it| cx.emit.raw(it as usize));
    let elements = cx.emit.select(is_small, ints, anything);
    list::admit(cx, list, elements, grow);
}

/// Counts a store that was not of a bare word, and packs the list if there have been enough.
fn count_store(cx: &mut Builder, list: V, packing: Packing) -> Built {
    let (least, tally) = (LEAST_STORES[usize::from(cx.request.is_eager)], cx.world.new_hint());
    let (tally, access) = (cx.emit.raw(tally), Access::word(0, Effects::VOLATILE));
    let count = memory::load_afresh(cx, tally, 0, Repr::Int);
    let (count, length) =
        (cx.emit.int_by(IntOp::Add, count, 1), memory::load_length(cx, list, LIST_LEN));
    memory::initialize(cx, tally, access, count);
    let share = cx.emit.int_by(IntOp::Shr, length, 4);
    let enough = cx.emit.int_by(IntOp::Add, share, least);
    let is_enough = cx.emit.compare(CmpOp::Gt, count, enough);
    flow::either_within(cx, is_enough, |cx, is_enough| {
        if is_enough {
            cx.emit.mark_cold();
            let debt =
                cx.emit.int_by(IntOp::Mul, enough, if cx.request.is_eager { -2 } else { -64 });
            memory::initialize(cx, tally, access, debt);
            let pack = match packing {
                Packing::Signed => exact::pack_signed(),
                Packing::Unsigned => exact::pack_unsigned(),
            };
            invoke::routine(cx, pack, Repr::Nothing, &[list, tally]);
        }
        Ok(cx.none())
    })
}
