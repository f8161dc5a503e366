//! Instances of a script's subtypes of builtin types, attrtuples and enum members among them.
//!
//! Such an instance has its base's layout. For an operation that its type does not override, a *view*
//! of it passes for a plain list, tuple, dict or set, and takes the same fast path. A view is a value
//! of its own, so nothing that is known of it is taken to hold for the instance.
//!
//! Its attributes are in a second object, the *holder*, which it lacks until it is given one. So
//! are those of a function.

use ksjit_builtins::collection::FIELDS;
use ksjit_runtime::contents::Contents;
use ksjit_runtime::shape::{Layout, Place, ShapeId};
use ksjit_runtime::{Core, Intrinsic, Kind, Sym, Type, Value, layout};

use super::attribute::{self, Read};
use super::{fixed, sequence};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::flow;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit, facts, specialize};
use crate::jit::ssa::{Access, Cause, Effects, Known, Op, Repr, V};

pub const CONTAINERS: Types = Types(Types::LIST.0 | Types::TUPLE.0 | Types::DICT.0 | Types::SET.0);
/// The word of an instance that has no holder.
const NO_HOLDER: f64 = 0.0;

/// The shapes of the `nth` operand, if all are those of subtypes.
fn shapes(cx: &mut Builder, value: V, nth: usize) -> Option<Vec<ShapeId>> {
    guess::likely(cx, value, nth).within(Types::OTHER | Types::BOXED).then_some(())?;
    let shapes = guess::likely_shapes(cx, value, nth)?;
    shapes.iter().all(|&shape| cx.world.vm.extended_kind(shape).is_some()).then_some(shapes)
}

/// The shapes of the first operand, if its attributes are in a holder.
pub fn holding_shapes(cx: &mut Builder, value: V) -> Option<Vec<ShapeId>> {
    match guess::likely(cx, value, 0) {
        Likely::FUNCTION => Some(vec![Core::Func.shape()]),
        _ => shapes(cx, value, 0),
    }
}

/// A view of the `nth` operand, if its base is among `bases` and its type has the base's own methods
/// under these names. Otherwise the operand. The view must reach no variable of the script.
pub fn view(cx: &mut Builder, value: V, nth: usize, bases: Types, names: &[Sym]) -> Built {
    let Some(shapes) = shapes(cx, value, nth) else { return Ok(value) };
    let kind = cx.world.vm.extended_kind(shapes[0]);
    let Some(types) = kind.map(Types::of_kind).filter(|it| it.within(bases)) else {
        return Ok(value);
    };
    let base = types.shape().expect("a container");
    let mut inherits = |shape: ShapeId, name: Sym| {
        let own = cx.world.vm.lookup(cx.world.vm.shape(base).ty, name);
        cx.world.rely_on_lookup(shape, name) == Some(own)
    };
    if !shapes.iter().all(|&shape| names.iter().all(|&name| inherits(shape, name)))
        || shapes.iter().any(|&shape| cx.world.vm.extended_kind(shape) != kind)
    {
        return Ok(value);
    }
    if let Some(it) = cx.state.objects.get(cx.simplest(value)) {
        let items = it.object.words[1..it.object.words.len() - 1].to_vec();
        return Ok(sequence::new_tuple(cx, &items));
    }
    let (cell, _) = guess::expect_shapes(cx, value, &shapes)?;
    Ok(cx.emit.typed(Op::Cast, Repr::Cell, &[cell], Known::always(types)))
}

/// The arguments of a builtin, with a view in place of the first if it works on a container.
pub fn with_view_of_receiver(cx: &mut Builder, intrinsic: Intrinsic, args: &[V]) -> Built<Vec<V>> {
    let (bases, names): (_, &[Sym]) = match intrinsic {
        Intrinsic::Len => (CONTAINERS, &[Sym::LEN]),
        Intrinsic::ListPush | Intrinsic::ListPop => (Types::LIST, &[]),
        Intrinsic::DictGet
        | Intrinsic::DictPop
        | Intrinsic::DictSetDefault
        | Intrinsic::DictView(_) => (Types::DICT, &[]),
        Intrinsic::SetAdd | Intrinsic::SetRemove | Intrinsic::SetDiscard => (Types::SET, &[]),
        Intrinsic::Enumerate | Intrinsic::Zip => (Types::LIST | Types::TUPLE, &[Sym::ITER]),
        _ => return Ok(args.to_vec()),
    };
    let mut args = args.to_vec();
    if let Some(first) = args.first_mut() {
        *first = view(cx, *first, 0, bases, names)?;
    }
    Ok(args)
}

/// The access of the word that points to an instance's holder, and any index that goes with it.
fn holder_place(cx: &mut Builder, cell: V, shape: ShapeId) -> (Access, Option<V>) {
    let at = |offset: u16| Access::word(offset, Effects::OVERFLOW);
    if shape == Core::Func.shape() {
        return (at(layout::FUNCTION_ATTRIBUTES), None);
    }
    if let Some(offset) = cx.world.vm.extended_kind(shape).and_then(layout::holder_offset) {
        return (at(offset), None);
    }
    let length = memory::load_length(cx, cell, Access::word(layout::TUPLE_LEN, Effects::NONE));
    match cx.emit.constant(length).filter(|&count| count <= fixed::MAX_ITEMS as u64) {
        Some(count) => (at(layout::TUPLE_ITEMS + count as u16 * 8), None),
        None => (at(layout::TUPLE_ITEMS), Some(length)),
    }
}

/// Builds `arm` for each shape that the first operand has had, and each that its holder has.
fn by_holder(
    cx: &mut Builder,
    object: V,
    shapes: &[ShapeId],
    mut arm: impl FnMut(&mut Builder, (V, ShapeId), Option<(V, ShapeId)>) -> Built,
) -> Built<Option<V>> {
    let Some(mut holders) = cx.site().objects().holders.all() else { return Ok(None) };
    let may_lack_one = holders.contains(&ShapeId::INTERNAL);
    holders.retain(|&shape| shape != ShapeId::INTERNAL);
    let mut with_holder = |cx: &mut Builder, cell, shape| {
        let word = match holder_place(cx, cell, shape) {
            (access, None) => memory::load(cx, cell, access, Repr::Tagged),
            (access, index) => memory::load_through(cx, cell, cell, index, access, Repr::Tagged),
        };
        if cx.state.objects.get(word).is_some() {
            let holder = facts::known_shape(cx, word).map(|shape| (word, shape));
            return arm(cx, (cell, shape), holder);
        }
        let lacks_one = convert::is_word(cx, word, Value::float(NO_HOLDER));
        if holders.is_empty() {
            exit::require(cx, lacks_one, Cause::Shape)?;
            return arm(cx, (cell, shape), None);
        }
        let lacks_one = if may_lack_one { lacks_one } else { cx.emit.bool(false) };
        flow::either(cx, lacks_one, |cx, lacks_one| match lacks_one {
            true => arm(cx, (cell, shape), None),
            false => guess::by_shape(cx, word, &holders, |cx, holder, held| {
                arm(cx, (cell, shape), Some((holder, held)))
            }),
        })
    };
    if shapes != [Core::Func.shape()] {
        return guess::by_shape(cx, object, shapes, with_holder).map(Some);
    }
    let function = guess::expect_cell(cx, object, Likely::FUNCTION)?;
    let function = objects::allocate(cx, function);
    with_holder(cx, function, shapes[0]).map(Some)
}

pub fn get(
    cx: &mut Builder,
    object: V,
    shapes: &[ShapeId],
    name: Sym,
    for_call: bool,
) -> Built<Option<V>> {
    by_holder(cx, object, shapes, |cx, (cell, shape), holder| {
        if let Some((holder, held)) = holder {
            match (cx.world.vm.shape(held).layout, cx.world.vm.shape(held).place_of(name)) {
                (_, Some(place)) => {
                    return attribute::read(
                        cx,
                        holder,
                        Read::Field(place, Contents::ANYTHING),
                        name,
                        for_call,
                    );
                }
                (Layout::Fields, None) => {}
                _ => return specialize::general(cx),
            }
        }
        match attribute::plan_inherited(cx, shape, name).filter(|it| it.is_built()) {
            Some(read) => attribute::read(cx, cell, read, name, for_call),
            None => specialize::general(cx),
        }
    })
}

pub fn set(
    cx: &mut Builder,
    object: V,
    shapes: &[ShapeId],
    name: Sym,
    value: V,
) -> Built<Option<V>> {
    let is_direct = |&shape: &ShapeId| attribute::stores_directly(cx, shape, name);
    if !shapes.iter().all(is_direct) {
        return Ok(None);
    }
    by_holder(cx, object, shapes, |cx, (cell, shape), holder| {
        let first = cx.world.vm.holder_shape(cx.world.vm.shape(shape).ty);
        let held = holder.map_or(first, |it| it.1);
        let Some(plan) = attribute::plan_write(cx, held, name) else {
            return specialize::general(cx);
        };
        if let Some((holder, _)) = holder {
            return Ok(attribute::write(cx, holder, plan, name, value));
        }
        let holder = attribute::new_instance(cx, first);
        attribute::write(cx, holder, plan, name, value);
        let ((access, index), word) = (holder_place(cx, cell, shape), convert::tagged(cx, holder));
        memory::store_through(cx, cell, cell, index, access, word);
        Ok(cx.none())
    })
}

/// `ty(items…)` for an attrtuple type whose `__new` and `__init` are the builtin ones.
pub fn new_attrtuple(cx: &mut Builder, ty: Type, items: &[V]) -> Option<V> {
    let (shape, name) = (ty.cell_shape(), cx.world.vm.intern(FIELDS));
    let fields = cx.world.rely_on_lookup(shape, name)?.as_tuple()?;
    // One argument is an iterable.
    if fields.as_slice().len() != items.len() || !(2..=fixed::MAX_ITEMS).contains(&items.len()) {
        return None;
    }
    let first = cx.world.vm.holder_shape(ty);
    let (mut held, mut plans) = (first, Vec::new());
    for field in fields.as_slice() {
        let name = cx.world.vm.intern(field.as_str().filter(|_| field.is_exactly(Core::Str))?);
        let plan = attribute::plan_write(cx, held, name)?;
        if cx.world.rely_on_lookup(shape, name)?.is_property()
            || matches!(plan.0, Place::Overflow(_))
        {
            return None;
        }
        held = plan.1?;
        plans.push((name, plan));
    }
    let holder = attribute::new_instance(cx, first);
    for ((name, plan), &item) in plans.into_iter().zip(items) {
        attribute::write(cx, holder, plan, name, item);
    }
    let words = [&[cx.emit.raw(items.len())], items, &[holder]].concat();
    Some(objects::new(cx, shape, Kind::Tuple, layout::STORAGE as usize + words.len() * 8, &words))
}

/// The `name` or the `value` of an enum's member.
pub fn member_part(cx: &mut Builder, member: V, offset: u16) -> Built {
    let part = memory::load(cx, member, Access::word(offset, Effects::NONE), Repr::Tagged);
    if offset == layout::BOXED_NAME { guess::expect(cx, part, Likely::STR) } else { Ok(part) }
}
