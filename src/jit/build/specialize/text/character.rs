//! Single characters, as their codes.

use ksjit_runtime::Core;
use ksjit_runtime::operator::CmpOp;

use super::view::{self, View};
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::exit;
use crate::jit::build::guess::{self, Likely};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Known, Op, Repr, TextOp, V};

const ASCII: Interval = Interval::new(0, 127);
const UNICODE: Interval = Interval::new(0, char::MAX as i128);

pub fn is_ascii(cx: &Builder, code: V) -> bool {
    cx.emit[code].range.within(ASCII)
}

/// The str of a character whose code is known to be ASCII. There is only one of each.
pub fn from_ascii(cx: &mut Builder, code: V) -> V {
    let table = cx.emit.raw(cx.world.addresses.ascii);
    let load = Op::Load(Access::word(0, Effects::NONE));
    cx.emit.typed(load, Repr::Tagged, &[table, code], Known::always(Types::STR))
}

/// The index by which a value was taken from a table of single characters or bytes.
fn index_in(cx: &Builder, table: usize, value: V) -> Option<V> {
    let node = &cx.emit[cx.emit.root(value)];
    match (node.op, &node.inputs[..]) {
        (Op::Load(_), &[base, index]) if cx.emit.constant(base) == Some(table as u64) => {
            Some(index)
        }
        _ => None,
    }
}

/// The code of a value that is known to be one character.
pub fn code_of(cx: &mut Builder, value: V) -> Option<V> {
    if let Some((TextOp::Character, &[code])) = cx.emit.graph.deferred_text(value) {
        return Some(code);
    }
    index_in(cx, cx.world.addresses.ascii, value).or_else(|| {
        let constant = cx.value_of(value).filter(|it| it.is_exactly(Core::Str))?;
        let ch: char = constant.as_str()?.parse().ok()?;
        Some(cx.emit.int(ch as i64))
    })
}

/// The code of the character that starts at an offset, which must depend on whatever shows that.
pub fn decode(cx: &mut Builder, view: View, at: V) -> V {
    let inputs = [view.data(cx), view.place(cx, at)];
    cx.emit.ranged(Op::Text(TextOp::Decode), Repr::Int, &inputs, UNICODE)
}

/// The length of a str, for [`at_index`]. It is checked to be ASCII, if the site has seen no other.
pub fn indexed_length(cx: &mut Builder, text: V) -> Built {
    let view = View::of(cx, text)?;
    if !cx.site().has(Site::UNUSUAL) {
        view.expect_ascii(cx)?;
    }
    Ok(view.chars)
}

/// The character at an index that is known to be below the [`indexed_length`].
pub fn at_index(cx: &mut Builder, text: V, index: V) -> V {
    if !cx.site().has(Site::UNUSUAL) {
        let byte = view::byte_at(cx, text, index);
        let code = cx.emit.int_by(IntOp::And, byte, 127);
        return from_ascii(cx, code);
    }
    let view = View::of_whole(cx, text);
    let offset = cx.emit.pure(Op::Text(TextOp::Offset), Repr::Int, &[text, index]);
    let code = decode(cx, view, offset);
    view::defer(cx, TextOp::Character, &[code])
}

/// The character at an offset that a branch has shown to be in a str, and the offset after it.
pub fn next_character(cx: &mut Builder, text: V, offset: V) -> (V, V) {
    let (view, at) = (View::of_cell(cx, text), cx.emit.pin(offset));
    let (code, lead) = (decode(cx, view, at), view.byte_at(cx, at));
    // Four bits for each value of the top four of the first byte.
    let widths = cx.emit.int(0x4322_1111_1111_1111);
    let shift = cx.emit.int_by(IntOp::Shr, lead, 2);
    let shift = cx.emit.int_by(IntOp::And, shift, 60);
    let width = cx.emit.int_op(IntOp::Shr, Repr::Int, widths, shift);
    let width = cx.emit.int_by(IntOp::And, width, 7);
    (view::defer(cx, TextOp::Character, &[code]), cx.emit.int_op(IntOp::Add, Repr::Int, at, width))
}

/// `ord(text)`
pub fn ordinal(cx: &mut Builder, text: V, types: Likely) -> Built {
    if let Some(code) =
        index_in(cx, cx.world.addresses.single_bytes, text).or_else(|| code_of(cx, text))
    {
        return Ok(code);
    }
    let cell = guess::expect_cell(cx, text, types)?;
    let (view, zero) = (View::of_cell(cx, cell), cx.emit.int(0));
    let is_wide = types == Likely::STR && cx.site().has(Site::UNUSUAL);
    let is_one = cx.emit.compare_to(CmpOp::Eq, if is_wide { view.chars } else { view.size }, 1);
    let at = exit::guard(cx, zero, is_one, Cause::Domain)?;
    Ok(if is_wide { decode(cx, view, at) } else { view.byte_at(cx, at) })
}

/// `chr(int)`. Until that guess fails, the character is taken to be ASCII.
pub fn from_int(cx: &mut Builder, int: V) -> Built {
    let code = guess::machine_int(cx, int, Likely::SMALL)?;
    if cx.may_be_bold() && cx.emit[code].range.low <= ASCII.high {
        let code = guess::expect_range(cx, code, ASCII, Cause::Domain)?;
        return Ok(from_ascii(cx, code));
    }
    let code = guess::expect_range(cx, code, UNICODE, Cause::Domain)?;
    let high_bits = cx.emit.int_by(IntOp::Shr, code, 11);
    let is_no_surrogate = cx.emit.compare_to(CmpOp::Ne, high_bits, 0xD800 >> 11);
    let code = exit::guard(cx, code, is_no_surrogate, Cause::Domain)?;
    Ok(view::defer(cx, TextOp::Character, &[code]))
}

/// Whether a code is one of the ASCII characters that pass a test.
pub fn is_ascii_and(cx: &mut Builder, code: V, test: impl Fn(char) -> bool) -> V {
    let mut bits = cx.emit.raw(0);
    for first in [64, 0] {
        let mask = (0..64).filter(|bit| test(char::from(first + bit))).map(|bit| 1 << bit).sum();
        let (is_below, mask) =
            (cx.emit.compare_to(CmpOp::Lt, code, u64::from(first) + 64), cx.emit.raw(mask));
        bits = cx.emit.select(is_below, mask, bits);
    }
    let (count, one) = (cx.emit.int_by(IntOp::And, code, 63), cx.emit.raw(1));
    let count = cx.emit.cast_int(count, Repr::Raw);
    let shifted = cx.emit.int_op(IntOp::Shr, Repr::Raw, bits, count);
    let bit = cx.emit.int_op(IntOp::And, Repr::Raw, shifted, one);
    cx.emit.compare_to(CmpOp::Ne, bit, 0)
}
