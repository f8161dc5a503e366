//! Strs and bytes: their characters, their order, and making them from ints.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, layout};

use super::sequence;
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{exit, invoke, memory};
use crate::jit::routines;
use crate::jit::ssa::{Access, Cause, Effects, Known, Op, Repr, V, Width};

pub const fn half(offset: u16, part: Effects) -> Access {
    Access { offset, width: Width::Half, part }
}

pub fn compare(cx: &mut Builder, op: CmpOp, a: V, b: V) -> Built {
    let (x, y) = (character_code(cx, a), character_code(cx, b));
    if let (Some(x), Some(y)) = (x, y) {
        return Ok(cx.emit.compare(op, x, y));
    }
    let (a, b) = (guess::expect_cell(cx, a, Likely::STR)?, guess::expect_cell(cx, b, Likely::STR)?);
    if !matches!(op, CmpOp::Eq | CmpOp::Ne) {
        let order = invoke::routine(cx, routines::order_text(), Repr::Int, &[a, b]);
        return Ok(cx.emit.compare_to(op, order, 0));
    }
    // There is only one str of each ASCII character.
    if x.or(y).is_some() {
        return Ok(cx.emit.compare(op, a, b));
    }
    let (same, lengths) = (cx.emit.compare(CmpOp::Eq, a, b), [a, b].map(|it| byte_length(cx, it)));
    let first_byte = cx.value_of(b).and_then(|literal| literal.as_str()?.bytes().next());
    let equal = flow::either(cx, same, |cx, same| {
        let may_be_equal = if same {
            cx.emit.bool(false)
        } else {
            cx.emit.compare(CmpOp::Eq, lengths[0], lengths[1])
        };
        let may_be_equal = match first_byte {
            Some(byte) => flow::either(cx, may_be_equal, |cx, is_as_long| {
                if !is_as_long {
                    return Ok(cx.emit.bool(false));
                }
                let start = cx.emit.int(0);
                let start = cx.emit.pin(start);
                let first = byte_at(cx, a, start);
                Ok(cx.emit.compare_to(CmpOp::Eq, first, byte.into()))
            })?,
            None => may_be_equal,
        };
        flow::either(cx, may_be_equal, |cx, may_be_equal| {
            if !may_be_equal {
                return Ok(cx.emit.bool(same));
            }
            let inputs = [cx.emit.pin(a), b];
            let order = invoke::routine(cx, routines::order_text(), Repr::Int, &inputs);
            Ok(cx.emit.compare_to(CmpOp::Eq, order, 0))
        })
    })?;
    Ok(if op == CmpOp::Eq { equal } else { cx.emit.not(equal) })
}

pub fn byte_length(cx: &mut Builder, text: V) -> V {
    memory::load_length(cx, text, half(layout::TEXT_BYTE_LEN, Effects::NONE))
}

pub fn byte_at(cx: &mut Builder, text: V, at: V) -> V {
    let data = memory::load(cx, text, Access::word(layout::TEXT_DATA, Effects::NONE), Repr::Raw);
    memory::load_through(
        cx,
        text,
        data,
        Some(at),
        Access { offset: 0, width: Width::Byte, part: Effects::NONE },
        Repr::Int,
    )
}

/// The str of a character whose code is known to be ASCII.
pub fn character(cx: &mut Builder, code: V) -> V {
    let table = cx.emit.raw(cx.world.addresses.ascii);
    cx.emit.typed(
        Op::Load(Access::word(0, Effects::NONE)),
        Repr::Tagged,
        &[table, code],
        Known::always(Types::STR),
    )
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

/// The code of a value that is known to be one ASCII character.
pub fn character_code(cx: &mut Builder, value: V) -> Option<V> {
    index_in(cx, cx.world.addresses.ascii, value).or_else(|| {
        match cx.value_of(value).filter(|it| it.is_exactly(Core::Str))?.as_str()?.as_bytes() {
            &[code] => Some(cx.emit.int(code.into())),
            _ => None,
        }
    })
}

/// The length of a str that is checked to be ASCII.
pub fn ascii_length(cx: &mut Builder, text: V) -> Built {
    let (chars, bytes) = (sequence::length(cx, text, Likely::STR)?, byte_length(cx, text));
    let is_ascii = cx.emit.compare(CmpOp::Eq, chars, bytes);
    exit::require(cx, is_ascii, Cause::Elements).map(|()| chars)
}

pub fn ordinal(cx: &mut Builder, text: V, types: Likely) -> Built {
    if let Some(code) =
        index_in(cx, cx.world.addresses.single_bytes, text).or_else(|| character_code(cx, text))
    {
        return Ok(code);
    }
    let cell = guess::expect_cell(cx, text, types)?;
    let (length, zero) = (byte_length(cx, cell), cx.emit.int(0));
    let is_one_byte = cx.emit.compare_to(CmpOp::Eq, length, 1);
    let at = exit::guard(cx, zero, is_one_byte, Cause::Domain)?;
    Ok(byte_at(cx, cell, at))
}

/// `str(x)`, where `x` is the `nth` operand.
pub fn of(cx: &mut Builder, x: V, nth: usize) -> Built<Option<V>> {
    match guess::likely(cx, x, nth) {
        Likely::STR => guess::expect(cx, x, Likely::STR).map(Some),
        types if types.within(Types::INT64) => {
            let inputs = [cx.vm_address(), guess::signed(cx, x, types)?];
            invoke::made_by(cx, routines::int_text(), &inputs, Known::always(Types::STR)).map(Some)
        }
        _ => Ok(None),
    }
}
