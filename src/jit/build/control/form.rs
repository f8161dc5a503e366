//! The forms in which a value may go round a loop, from the most hopeful to a whole value.

use ksjit_runtime::shape::ShapeId;

use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, facts};
use crate::jit::ssa::{Cause, Expected, Inputs, Interval, Op, Repr, Tag, V};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Signed, and whether it is expected to stay small.
    Int(bool),
    UInt,
    Float,
    Bool,
    /// Two floats.
    Complex,
    /// A whole value that is `none` or an instance of this stable shape.
    Link(ShapeId),
    Tagged,
}

impl Form {
    pub fn union(self, other: Form) -> Form {
        match (self, other) {
            (Form::Int(a), Form::Int(b)) => Form::Int(a && b),
            (Form::Int(_), Form::UInt) | (Form::UInt, Form::Int(_)) => Form::UInt,
            _ if self == other => self,
            _ => Form::Tagged,
        }
    }
}

pub fn form_of(cx: &Builder, value: V) -> Form {
    match (cx.emit[value].repr, cx.known(value).types()) {
        (Repr::Int, _) => Form::Int(cx.emit[value].size() == Expected::Small),
        (Repr::UInt, _) => Form::UInt,
        (_, Types::SMALL) => Form::Int(true),
        (_, Types::FLOAT) => Form::Float,
        (_, Types::BOOL) => Form::Bool,
        (_, Types::COMPLEX) => Form::Complex,
        _ => facts::link(cx, value).map_or(Form::Tagged, Form::Link),
    }
}

/// Whether it is reasonable to guard that `value` can take this form.
pub fn may_unbox(cx: &Builder, value: V, form: Form) -> bool {
    let wanted = match form {
        Form::Int(_) => Types::INT64,
        Form::UInt => Types::INT64 | Types::UNSIGNED,
        Form::Float => Types::FLOAT,
        Form::Bool => Types::BOOL,
        Form::Complex => Types::COMPLEX,
        Form::Link(_) if cx.may_be_bold() => Types::OBJECT | Types::NONE,
        Form::Link(_) => return false,
        Form::Tagged => return true,
    };
    let is_negative = cx.emit[value].range.high < 0 && form == Form::UInt;
    observed(cx, value).meets(wanted) && !is_negative && cx.site().failures.get() < 2
}

/// The value, or the two, that go round the loop for `value`.
pub fn into_form(cx: &mut Builder, value: V, form: Form) -> Built<Inputs> {
    let is_doubtful = cx.site().failures.get() > 0 || !observed(cx, value).meets(Types::SMALL);
    let converted = match form {
        Form::Int(true) if !is_doubtful => guess::signed(cx, value, Likely::SMALL)?,
        Form::Int(_) => guess::signed(cx, value, Likely::INT64)?,
        Form::UInt => {
            let int = guess::machine_int(cx, value, Likely::UNSIGNED)?;
            guess::expect_range(cx, int, Interval::UNSIGNED, Cause::Type)?
        }
        Form::Float => guess::expect_tag(cx, value, Tag::Float)?,
        Form::Bool => guess::expect_tag(cx, value, Tag::Bool)?,
        Form::Complex => {
            return Ok(guess::complex_parts(cx, value, Likely::COMPLEX)?[..].into());
        }
        Form::Link(shape) => {
            let checked = guess::expect_link(cx, value, shape)?;
            convert::tagged(cx, checked)
        }
        Form::Tagged => convert::tagged(cx, value),
    };
    Ok([converted][..].into())
}

/// The form that suits all that flows into `value`, other than `own` itself.
pub fn form_through_phis(cx: &Builder, value: V, own: V) -> Option<Form> {
    let (mut pending, mut visited, mut form) = (vec![value], vec![own], None::<Form>);
    let mut may_be_none = false;
    while let Some(value) = pending.pop() {
        let simplest = cx.simplest(value);
        let root = cx.emit.root(simplest);
        if visited.contains(&root) {
            continue;
        }
        visited.push(root);
        let leaf = form_of(cx, simplest);
        if cx.known(simplest).is(Types::NONE) {
            may_be_none = true;
        } else if leaf == Form::Tagged && cx.emit[root].op == Op::Phi {
            pending.extend(&cx.emit[root].inputs);
        } else {
            let leaf = if leaf == Form::Tagged { form_of_check(cx, value) } else { leaf };
            form = Some(form.map_or(leaf, |form| form.union(leaf)));
        }
    }
    if may_be_none && !matches!(form, Some(Form::Link(_))) { Some(Form::Tagged) } else { form }
}

/// The form of a tagged value that some other path has unboxed.
fn form_of_check(cx: &Builder, value: V) -> Form {
    let node = &cx.emit[value];
    match (node.op, node.inputs.get(1).map(|&condition| cx.emit[condition].op)) {
        (Op::Guard, Some(Op::Is(Tag::Small))) => Form::Int(true),
        (Op::Guard, Some(Op::Is(Tag::Float))) => Form::Float,
        _ => Form::Tagged,
    }
}

/// What a value was in the frame that asked for a loop to be compiled, or else what it can be.
fn observed(cx: &Builder, value: V) -> Likely {
    let seen = exit::entry_register(cx, value)
        .and_then(|register| cx.request.observed.get(register as usize));
    seen.copied().unwrap_or(cx.known(value).types()).into()
}
