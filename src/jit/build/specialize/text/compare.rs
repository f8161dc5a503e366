//! Comparing strs, and `in`.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, Value};

use super::character::{self, code_of};
use super::view::View;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::specialize::fixed;
use crate::jit::build::{invoke, memory};
use crate::jit::routines;
use crate::jit::ssa::{Access, Effects, IntOp, Repr, V, Width};

/// A literal of up to this many bytes is compared with no call.
const MAX_INLINE: usize = 32;
/// `in` tests this many constants one by one.
const MAX_OPTIONS: usize = 12;

/// The text of a constant that is exactly a str.
pub fn literal(cx: &mut Builder, value: V) -> Option<String> {
    cx.value_of(value).filter(|it| it.is_exactly(Core::Str))?.as_str().map(str::to_owned)
}

/// The items of a short tuple or list, if they are known and all are constant strs.
pub fn literals(cx: &mut Builder, value: V) -> Option<Vec<V>> {
    let items = fixed::items(cx, value).or_else(|| {
        let tuple = cx.value_of(value).filter(|it| it.is_exactly(Core::Tuple))?.as_tuple()?;
        let items = Some(tuple.as_slice()).filter(|items| items.len() <= MAX_OPTIONS)?;
        Some(items.iter().map(|&item| cx.constant(item)).collect())
    })?;
    let is_literal = |&item: &V| cx.value_of(item).is_some_and(|it| it.is_exactly(Core::Str));
    items.iter().all(is_literal).then_some(items)
}

pub fn compare(cx: &mut Builder, op: CmpOp, a: V, b: V) -> Built {
    let (x, y) = (code_of(cx, a), code_of(cx, b));
    if let (Some(x), Some(y)) = (x, y) {
        return Ok(cx.emit.compare(op, x, y));
    }
    let (a, b) = (guess::expect_cell(cx, a, Likely::STR)?, guess::expect_cell(cx, b, Likely::STR)?);
    let is_equality = matches!(op, CmpOp::Eq | CmpOp::Ne);
    let Some(code) = x.or(y) else {
        if is_equality {
            let equal = are_equal(cx, a, b)?;
            return Ok(if op == CmpOp::Eq { equal } else { cx.emit.not(equal) });
        }
        let inputs = [View::of_cell(cx, a).inputs(), View::of_cell(cx, b).inputs()].concat();
        let order = invoke::routine(cx, routines::text::order(), Repr::Int, &inputs);
        return Ok(cx.emit.compare_to(op, order, 0));
    };
    let are_made = [a, b].iter().all(|&it| cx.emit.graph.deferred_text(it).is_none());
    // There is only one str of each ASCII character.
    if is_equality && are_made && character::is_ascii(cx, code) {
        return Ok(cx.emit.compare(op, a, b));
    }
    let own = cx.emit.int_by(IntOp::Shl, code, 1);
    let other = rank(cx, if x.is_some() { b } else { a }, character::is_ascii(cx, code))?;
    Ok(if x.is_some() { cx.emit.compare(op, own, other) } else { cx.emit.compare(op, other, own) })
}

/// A number that compares with twice the code of a character as the str does with that character.
fn rank(cx: &mut Builder, text: V, is_for_ascii: bool) -> Built {
    let view = View::of_cell(cx, text);
    let has_any = cx.emit.compare_to(CmpOp::Gt, view.size, 0);
    flow::either(cx, has_any, |cx, has_any| {
        if !has_any {
            return Ok(cx.emit.int(-1));
        }
        let zero = cx.emit.int(0);
        let at = cx.emit.pin(zero);
        let first =
            if is_for_ascii { view.byte_at(cx, at) } else { character::decode(cx, view, at) };
        let is_longer = cx.emit.compare_to(CmpOp::Gt, view.chars, 1);
        let (twice, more) =
            (cx.emit.int_by(IntOp::Shl, first, 1), cx.emit.cast_int(is_longer, Repr::Int));
        Ok(cx.emit.int_op(IntOp::Add, Repr::Int, twice, more))
    })
}

fn are_equal(cx: &mut Builder, a: V, b: V) -> Built {
    let (a, b) = if literal(cx, a).is_some() { (b, a) } else { (a, b) };
    let (left, right) = (View::of_cell(cx, a), View::of_cell(cx, b));
    let is_as_long = cx.emit.compare(CmpOp::Eq, left.size, right.size);
    let zero = cx.emit.int(0);
    both(cx, is_as_long, |cx| occurs_at(cx, left, zero, b))
}

/// `first && second`
pub fn both(cx: &mut Builder, first: V, mut second: impl FnMut(&mut Builder) -> Built) -> Built {
    flow::either(cx, first, |cx, holds| if holds { second(cx) } else { Ok(cx.emit.bool(false)) })
}

/// Whether `test` holds for any of the options.
pub fn any(cx: &mut Builder, options: &[V], test: &impl Fn(&mut Builder, V) -> Built) -> Built {
    let Some((&first, rest)) = options.split_first() else { return Ok(cx.emit.bool(false)) };
    let holds = test(cx, first)?;
    if rest.is_empty() {
        return Ok(holds);
    }
    flow::either(
        cx,
        holds,
        |cx, holds| if holds { Ok(cx.emit.bool(true)) } else { any(cx, rest, test) },
    )
}

/// Whether the bytes of the str `part` are at an offset, where a branch has shown that they fit.
pub fn occurs_at(cx: &mut Builder, text: View, at: V, part: V) -> Built {
    let at = cx.emit.pin(at);
    let Some(literal) = literal(cx, part).filter(|it| it.len() <= MAX_INLINE) else {
        let part = View::of(cx, part)?;
        let inputs = [text.whole, text.place(cx, at), part.whole, part.start, part.size];
        let same = invoke::routine(cx, routines::text::same(), Repr::Raw, &inputs);
        return Ok(cx.emit.compare_to(CmpOp::Ne, same, 0));
    };
    let (data, at) = (text.data(cx), text.place(cx, at));
    let at = cx.emit.cast_int(at, Repr::Raw);
    let start = cx.emit.int_op(IntOp::Add, Repr::Raw, data, at);
    let width = match literal.len() {
        ..4 => Width::Byte,
        4..8 => Width::Half,
        _ => Width::Word,
    };
    let mut difference = cx.emit.raw(0);
    for offset in (0..literal.len()).step_by(width as usize) {
        // The last load overlaps the one before.
        let offset = offset.min(literal.len() - width as usize);
        let bytes = literal.as_bytes()[offset..][..width as usize].iter().rev();
        let wanted = cx.emit.raw(bytes.fold(0, |word, &byte| word << 8 | usize::from(byte)));
        let access = Access { offset: offset as u16, width, part: Effects::NONE };
        let actual = memory::load_through(cx, text.whole, start, None, access, Repr::Raw);
        let differs = cx.emit.int_op(IntOp::Xor, Repr::Raw, actual, wanted);
        difference = cx.emit.int_op(IntOp::Or, Repr::Raw, differs, difference);
    }
    Ok(cx.emit.compare_to(CmpOp::Eq, difference, 0))
}

/// Whether a code is that of one of these characters, unless too many of them are not ASCII.
fn is_among(cx: &mut Builder, code: V, options: &str) -> Option<V> {
    let is_ascii = character::is_ascii(cx, code);
    let (ascii, mut others): (Vec<char>, Vec<char>) = options.chars().partition(char::is_ascii);
    others.retain(|_| !is_ascii);
    if others.len() > MAX_OPTIONS {
        return None;
    }
    let among_ascii = if ascii.len() <= 2 {
        others.extend(ascii);
        cx.emit.bool(false)
    } else {
        character::is_ascii_and(cx, code, |ch| ascii.contains(&ch))
    };
    Some(others.into_iter().fold(among_ascii, |any, option| {
        let is_it = cx.emit.compare_to(CmpOp::Eq, code, option.into());
        cx.emit.int_op(IntOp::Or, Repr::Bool, is_it, any)
    }))
}

/// `item in container`, for a str in a str or among a few constant ones.
pub fn contains(cx: &mut Builder, item: V, container: V) -> Built<Option<V>> {
    if guess::likely(cx, item, 0) != Likely::STR {
        return Ok(None);
    }
    let code = code_of(cx, item);
    if let Some(options) = literals(cx, container) {
        let texts = options.iter().filter_map(|&option| literal(cx, option));
        let characters: String = texts.filter_map(|it| it.parse::<char>().ok()).collect();
        if let Some(code) = code {
            return Ok(is_among(cx, code, &characters));
        }
        let item = guess::expect_cell(cx, item, Likely::STR)?;
        return any(cx, &options, &|cx, option| compare(cx, CmpOp::Eq, item, option)).map(Some);
    }
    if guess::likely(cx, container, 1) != Likely::STR {
        return Ok(None);
    }
    let short = cx.value_of(container).and_then(Value::quick_len).is_some_and(|len| len <= 256);
    let options = if short { literal(cx, container) } else { None };
    if let Some(answer) = code.zip(options).and_then(|(code, it)| is_among(cx, code, &it)) {
        return Ok(Some(answer));
    }
    let whole = View::of(cx, container)?.inputs();
    let (routine, inputs) = match code {
        Some(code) => (routines::text::has_character(), [&whole[..], &[code]].concat()),
        None => (routines::text::has_part(), [whole, View::of(cx, item)?.inputs()].concat()),
    };
    let answer = invoke::routine(cx, routine, Repr::Raw, &inputs);
    Ok(Some(cx.emit.compare_to(CmpOp::Ne, answer, 0)))
}
