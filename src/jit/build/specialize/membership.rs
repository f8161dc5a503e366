//! The operator `in`.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Kind, Sym};

use super::{fixed, overload, subtype, table, text};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, invoke};
use crate::jit::routines;
use crate::jit::ssa::{IntOp, Repr, V};

/// `in` for an int, and a short literal or a fresh range.
fn is_among_constants(cx: &mut Builder, item: V, container: V) -> Built<Option<V>> {
    let is_int = guess::likely(cx, item, 0) == Likely::SMALL;
    let range = cx.state.objects.get(container).filter(|it| it.object.kind == Kind::Range);
    if let Some(&[start, end, step]) = range.map(|it| &it.object.words[..])
        && is_int
        && cx.int_of(step) == Some(1)
    {
        let int = guess::expect(cx, item, Likely::SMALL)?;
        let [from, below] = [(CmpOp::Ge, start), (CmpOp::Lt, end)]
            .map(|(op, bound)| cx.emit.compare(op, int, bound));
        return Ok(Some(cx.emit.int_op(IntOp::And, Repr::Bool, from, below)));
    }
    let is_signed = |cx: &Builder, it: &V| cx.emit[*it].repr == Repr::Int;
    if let Some(ints) =
        fixed::items(cx, container).filter(|all| is_int && all.iter().all(|it| is_signed(cx, it)))
    {
        let (int, no) = (guess::expect(cx, item, Likely::SMALL)?, cx.emit.bool(false));
        let int = cx.emit.cast_int(int, Repr::Int);
        return Ok(Some(ints.into_iter().fold(no, |any, option| {
            let is_it = cx.emit.compare(CmpOp::Eq, int, option);
            cx.emit.int_op(IntOp::Or, Repr::Bool, is_it, any)
        })));
    }
    let Some(constant) =
        cx.value_of(container).filter(|it| it.quick_len().is_some_and(|len| len <= 12))
    else {
        return Ok(None);
    };
    let items = constant.as_tuple().map_or(Vec::new(), |it| it.as_slice().to_vec());
    if !is_int || items.is_empty() || !items.iter().all(|it| it.is_small()) {
        return Ok(None);
    }
    let subject = guess::expect(cx, item, Likely::SMALL)?;
    let options = items.iter().map(|it| it.small_unchecked() as u64);
    let no = cx.emit.bool(false);
    Ok(Some(options.fold(no, |any, option| {
        let is_it = cx.emit.compare_to(CmpOp::Eq, subject, option);
        cx.emit.int_op(IntOp::Or, Repr::Bool, is_it, any)
    })))
}

pub fn contains(cx: &mut Builder, item: V, container: V) -> Built<Option<V>> {
    if let Some(answer) = is_among_constants(cx, item, container)? {
        return Ok(Some(answer));
    }
    if let Some(answer) = text::contains(cx, item, container)? {
        return Ok(Some(answer));
    }
    let container = subtype::view(cx, container, 1, Types::DICT | Types::SET, &[Sym::CONTAINS])?;
    match guess::likely(cx, container, 1) {
        likely @ (Likely::DICT | Likely::SET) if !table::is_hashed_by_script(cx, item, 0) => {
            table::has_key(cx, container, likely, item).map(Some)
        }
        likely
            if likely.within(Types::STR | Types::LIST | Types::TUPLE)
                && guess::likely(cx, item, 0)
                    .within(Types::REAL | Types::STR | Types::NONE | Types::TUPLE)
                && cx.may_be_bold() =>
        {
            let inputs = [convert::tagged(cx, container), convert::tagged(cx, item)];
            invoke::answer_of(cx, routines::contains(), &inputs).map(Some)
        }
        _ => overload::contains(cx, item, container),
    }
}
