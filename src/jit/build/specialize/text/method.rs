//! The methods of `str`.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Core, TextMethod};

use super::character::{self, code_of};
use super::compare::{any, both, literals, occurs_at};
use super::slice::clamp;
use super::view::View;
use crate::interp::feedback::{Site, Types};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, invoke};
use crate::jit::routines;
use crate::jit::ssa::{IntOp, Known, Repr, V};

/// There are at most three arguments, of which the first is the str.
pub fn call_method(
    cx: &mut Builder,
    builtin: &'static Builtin,
    method: TextMethod,
    args: &[(V, Likely)],
) -> Built<Option<V>> {
    let &[(text, Likely::STR), ref rest @ ..] = args else { return Ok(None) };
    if !(builtin.min_args..=builtin.max_args).contains(&args.len()) {
        return Ok(None);
    }
    let ascii_code = code_of(cx, text).filter(|&code| character::is_ascii(cx, code));
    let result = match (method, ascii_code) {
        (TextMethod::All(test), _) => return all_pass(cx, builtin, test, text).map(Some),
        (TextMethod::StartsWith | TextMethod::EndsWith, _) => {
            return has_affix(cx, text, rest, matches!(method, TextMethod::EndsWith));
        }
        (TextMethod::Upper, Some(code)) => {
            return Ok(Some(flip_case(cx, code, char::is_lowercase)));
        }
        (TextMethod::Lower, Some(code)) => {
            return Ok(Some(flip_case(cx, code, char::is_uppercase)));
        }
        (TextMethod::Upper | TextMethod::Lower | TextMethod::Gives(Core::Str), _) => Types::STR,
        (TextMethod::Gives(Core::Int), _) => Types::SMALL,
        (TextMethod::Gives(Core::Bool), _) => Types::BOOL,
        (TextMethod::Gives(Core::List), _) => Types::LIST,
        (TextMethod::Gives(_), _) => return Ok(None),
    };
    let is_plain = |arg: &(V, Likely)| [Likely::STR, Likely::SMALL, Likely::NONE].contains(&arg.1);
    if !rest.iter().all(is_plain) || cx.site().has(Site::THREW) {
        return Ok(None);
    }
    let mut inputs = vec![cx.vm_address(), address(cx, builtin), cx.emit.raw(args.len())];
    for &(arg, types) in args {
        let checked = guess::expect(cx, arg, types)?;
        inputs.push(convert::tagged(cx, checked));
    }
    inputs.resize(6, cx.none());
    invoke::made_by(cx, routines::text::method(), &inputs, Known::always(result)).map(Some)
}

fn address(cx: &mut Builder, builtin: &'static Builtin) -> V {
    cx.emit.raw(std::ptr::from_ref(builtin) as usize)
}

/// An ASCII character, in the other case if it passes the test.
fn flip_case(cx: &mut Builder, code: V, test: fn(char) -> bool) -> V {
    let flips = character::is_ascii_and(cx, code, test);
    let flipped = cx.emit.int_by(IntOp::Xor, code, 0x20);
    let code = cx.emit.select(flips, flipped, code);
    let code = cx.emit.int_by(IntOp::And, code, 127);
    character::from_ascii(cx, code)
}

fn all_pass(cx: &mut Builder, builtin: &'static Builtin, test: fn(char) -> bool, text: V) -> Built {
    let method = address(cx, builtin);
    let ask = |cx: &mut Builder, routine, inputs: &[V]| {
        let answer = invoke::routine(cx, routine, Repr::Raw, &[&[method], inputs].concat());
        Ok(cx.emit.compare_to(CmpOp::Ne, answer, 0))
    };
    if let Some(code) = code_of(cx, text) {
        let is_ascii = cx.emit.compare_to(CmpOp::Lt, code, 128);
        return flow::either(cx, is_ascii, |cx, is_ascii| match is_ascii {
            true => Ok(character::is_ascii_and(cx, code, test)),
            false => ask(cx, routines::text::passes(), &[code]),
        });
    }
    let view = View::of(cx, text)?;
    let is_one_byte = cx.emit.compare_to(CmpOp::Eq, view.size, 1);
    flow::either(cx, is_one_byte, |cx, is_one_byte| {
        if !is_one_byte {
            return ask(cx, routines::text::all_pass(), &view.inputs());
        }
        let zero = cx.emit.int(0);
        let at = cx.emit.pin(zero);
        let code = view.byte_at(cx, at);
        Ok(character::is_ascii_and(cx, code, test))
    })
}

/// `startswith` or `endswith`, with perhaps a place to start.
fn has_affix(cx: &mut Builder, text: V, args: &[(V, Likely)], at_end: bool) -> Built<Option<V>> {
    let options = match args {
        [_, (_, start)] if *start != Likely::SMALL => None,
        &[(affix, Likely::STR), ..] => Some(vec![guess::expect_cell(cx, affix, Likely::STR)?]),
        &[(affixes, Likely::TUPLE), ..] if cx.known(affixes).is(Types::TUPLE) => {
            literals(cx, affixes)
        }
        _ => None,
    };
    let Some(options) = options else { return Ok(None) };
    let text = guess::expect_cell(cx, text, Likely::STR)?;
    let mut view = View::of_cell(cx, text);
    // The bytes from the start on, which are negative if that is past the end.
    let (mut start, mut room) = (cx.emit.int(0), view.size);
    if let Some(&(index, _)) = args.get(1) {
        let index = guess::expect(cx, index, Likely::SMALL)?;
        start = clamp(cx, index, view.chars);
        if cx.site().has(Site::UNUSUAL) {
            view = View::of_whole(cx, text);
            start = view.offset_of(cx, start);
        } else {
            view.expect_ascii(cx)?;
        }
        let (is_past, none) = (cx.emit.compare(CmpOp::Gt, index, view.chars), cx.emit.int(-1));
        room = cx.emit.int_op(IntOp::Sub, Repr::Int, view.size, start);
        room = cx.emit.select(is_past, none, room);
    }
    let test = |cx: &mut Builder, affix: V| {
        let size = View::of(cx, affix)?.size;
        let fits = cx.emit.compare(CmpOp::Le, size, room);
        let at =
            if at_end { cx.emit.int_op(IntOp::Sub, Repr::Int, view.size, size) } else { start };
        both(cx, fits, |cx| occurs_at(cx, view, at, affix))
    };
    any(cx, &options, &test).map(Some)
}
