//! Attributes whose contents are known (see `contents.rs` in the runtime): a load needs no check, and a
//! store makes the check in its place, unless its value came from such a load or is new.

use ksjit_runtime::Sym;
use ksjit_runtime::contents::{Contents, Sort};
use ksjit_runtime::shape::ShapeId;

use super::list;
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, facts};
use crate::jit::ssa::{Cause, Known, Op, Tag, V};

fn types_of(cx: &Builder, contents: Contents) -> Types {
    let types = match contents.sort {
        Sort::Nothing => Types::NOTHING,
        Sort::Small => Types::SMALL,
        Sort::Float => Types::FLOAT,
        Sort::Bool => Types::BOOL,
        Sort::Builtin => Types::of_shape(cx.world.vm, contents.shape),
        Sort::Link | Sort::Instance => Types::OBJECT,
        Sort::Anything => Types::ANY,
    };
    if contents.may_be_none { types | Types::NONE } else { types }
}

/// What has just been loaded from a field with these contents, in its simplest form.
pub fn loaded(cx: &mut Builder, value: V, contents: Contents) -> V {
    let types = types_of(cx, contents);
    if !matches!(cx.emit[value].op, Op::Load(_)) || types == Types::NOTHING {
        return value;
    }
    cx.emit[value].known = Known::always(types);
    if contents.sort == Sort::Link && cx.world.rely_on_shape(contents.shape) {
        cx.emit[value].link = Some(contents.shape);
    }
    match types {
        Types::SMALL => convert::unbox(cx, value, Tag::Small),
        Types::FLOAT => convert::unbox(cx, value, Tag::Float),
        Types::BOOL => convert::unbox(cx, value, Tag::Bool),
        _ => value,
    }
}

/// Gives the attribute the same contents in all of these shapes, so that one check serves.
fn unify(cx: &mut Builder, shapes: &[ShapeId], name: Sym, least: Contents) -> Contents {
    let vm = &mut *cx.world.vm;
    let all: Vec<_> = shapes.iter().map(|&shape| vm.tracked_attribute(shape, name)).collect();
    let mut contents = all.iter().fold(least, |contents, &it| contents.union(vm.contents(it)));
    if contents.sort == Sort::Link && !vm.shape(contents.shape).stable {
        contents = contents.union(Contents::of_sort(Sort::Instance));
    }
    all.into_iter().flatten().for_each(|attribute| vm.widen_contents(attribute, contents));
    contents
}

/// Lets the attribute be stored to with no check.
pub fn give_up(cx: &mut Builder, shape: ShapeId, name: Sym) {
    unify(cx, &[shape], name, Contents::ANYTHING);
}

/// `value`, checked to suit the attribute in each of these shapes.
pub fn suit(cx: &mut Builder, shapes: &[ShapeId], name: Sym, value: V) -> Built {
    let (contents, known) = (unify(cx, shapes, name, Contents::default()), cx.known(value));
    let types = types_of(cx, contents);
    match contents.sort {
        _ if !known.may_be(types) => Err(exit::leave(cx, Cause::Type)),
        Sort::Link if known.is(Types::NONE) => Ok(value),
        Sort::Link if contents.may_be_none => guess::expect_link(cx, value, contents.shape),
        Sort::Link
            if known.is(Types::OBJECT) && facts::known_shape(cx, value) == Some(contents.shape) =>
        {
            Ok(value)
        }
        Sort::Link => guess::expect_shape(cx, value, contents.shape),
        _ if known.is(types) => Ok(value),
        Sort::Small if !contents.may_be_none => list::item_word(cx, value, Likely::SMALL),
        _ => guess::expect(cx, value, types.into()),
    }
}
