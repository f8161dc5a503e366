//! Attributes and methods: the inline caches of native code.

use ksjit_runtime::binding::Binding;
use ksjit_runtime::contents::Contents;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::{self, Layout, Place, ShapeId};
use ksjit_runtime::{Core, Gc, Intrinsic, Kind, Sym, Value, layout};

use super::{call, contents, failure, lookup, overload, subtype, text};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, loops, throw};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, globals, objects};
use crate::jit::build::{convert, exit, facts, specialize};
use crate::jit::ssa::{Access, After, Cause, Effects, Repr, Tag, V, Width};

/// What reading an attribute comes to, for objects of one shape.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Read {
    Field(Place, Contents),
    Method(Value),
    Shared(Gc<Binding>),
    ComplexPart(usize),
    /// What an enum's member has at this offset.
    MemberPart(u16),
    /// There is no such attribute, and this is the type's `__getattr`, which may be empty.
    Missing(Value),
}

impl Read {
    /// One read that does for the shapes of both.
    fn shared_with(self, other: Read) -> Option<Read> {
        match (self, other) {
            (Read::Field(place, a), Read::Field(same, b)) if place == same => {
                Some(Read::Field(place, a.union(b)))
            }
            _ => (self == other).then_some(self),
        }
    }

    pub(super) fn is_built(&self) -> bool {
        !matches!(self, Read::Missing(it) if it.as_function().is_none())
    }
}

pub(super) fn plan_read(cx: &mut Builder, shape: ShapeId, name: Sym) -> Option<Read> {
    if !cx.world.vm.keeps_attributes_in_shape(shape) {
        return None;
    }
    match cx.world.vm.shape(shape).place_of(name) {
        Some(place) => Some(Read::Field(place, cx.world.rely_on_contents(shape, name))),
        None => plan_inherited(cx, shape, name),
    }
}

/// The same for an object that has no such attribute of its own.
pub(super) fn plan_inherited(cx: &mut Builder, shape: ShapeId, name: Sym) -> Option<Read> {
    let binding = cx.world.vm.type_binding(cx.world.vm.shape(shape).ty, name);
    let is_boxed = cx.world.vm.extended_kind(shape) == Some(Kind::Boxed);
    let Some(found) = binding.get().present() else {
        cx.world.rely_on(binding)?;
        return cx.world.rely_on_lookup(shape, Sym::GETATTR).map(Read::Missing);
    };
    match found.as_builtin().and_then(|builtin| builtin.intrinsic) {
        Some(Intrinsic::ComplexRe) if shape == Core::Complex.shape() => Some(Read::ComplexPart(0)),
        Some(Intrinsic::ComplexIm) if shape == Core::Complex.shape() => Some(Read::ComplexPart(1)),
        Some(part @ (Intrinsic::EnumName | Intrinsic::EnumValue)) if is_boxed => {
            let is_int = cx.world.vm.shape(shape).ty.is_subtype_of(cx.world.vm.core(Core::Int));
            let is_name = matches!(part, Intrinsic::EnumName);
            let offset = if is_name { layout::BOXED_NAME } else { layout::BOXED_VALUE };
            cx.world.rely_on(binding).filter(|_| is_int).map(|_| Read::MemberPart(offset))
        }
        _ if found.is_property() => None,
        _ if found.is_bindable() => cx.world.rely_on(binding).map(Read::Method),
        _ => Some(Read::Shared(binding)),
    }
}

/// For a call, the receiver is assigned here too.
pub fn get(cx: &mut Builder, object: V, name: Sym, for_call: bool) -> Built<Option<V>> {
    if guess::likely(cx, object, 0).within(Types::MODULE | Types::TYPE) {
        return get_static(cx, object, name);
    }
    if let Some(shapes) = subtype::holding_shapes(cx, object) {
        return subtype::get(cx, object, &shapes, name, for_call);
    }
    let shapes = guess::likely_shapes(cx, object, 0).unwrap_or_default();
    if throw::is_caught(cx) && shapes.iter().any(|&shape| lacks(cx, shape, name)) {
        return get_or_throw(cx, object, &shapes, name, for_call);
    }
    let plan = |&shape: &ShapeId| plan_read(cx, shape, name).filter(|it| it.is_built());
    let reads: Option<Vec<Read>> = shapes.iter().map(plan).collect();
    let are_cells =
        shapes.len() == 1 || shapes.iter().all(|&it| Types::of_shape(cx.world.vm, it).is_cell());
    let Some(reads) = reads.filter(|reads| !reads.is_empty() && are_cells) else {
        return lookup::get_any(cx, object, name, for_call);
    };
    if shapes.len() > 1
        && let Some(shared) = reads.iter().try_fold(reads[0], |all, &it| all.shared_with(it))
    {
        let (cell, _) = guess::expect_shapes(cx, object, &shapes)?;
        return read(cx, cell, shared, name, for_call).map(Some);
    }
    let method = |(&shape, &read)| {
        if let Read::Method(method) = read { Some((shape, method)) } else { None }
    };
    if shapes.len() > 1
        && for_call
        && let Some(methods) = shapes.iter().zip(&reads).map(method).collect()
    {
        return choose_method(cx, object, &shapes, methods).map(Some);
    }
    if !for_call
        && reads.iter().all(|read| matches!(read, Read::Field(Place::Inline(_), _)))
        && lookup::is_megamorphic(cx, object)
    {
        return lookup::get(cx, object, name, false).map(Some);
    }
    guess::by_plan(cx, object, &shapes, &reads, |cx, checked, plan| {
        read(cx, checked, plan, name, for_call)
    })
    .map(Some)
}

fn lacks(cx: &mut Builder, shape: ShapeId, name: Sym) -> bool {
    plan_read(cx, shape, name) == Some(Read::Missing(Value::EMPTY))
}

/// [`get`] where some of the shapes lack the attribute, and the error is caught nearby.
fn get_or_throw(
    cx: &mut Builder,
    object: V,
    shapes: &[ShapeId],
    name: Sym,
    for_call: bool,
) -> Built<Option<V>> {
    let (cells, others): (Vec<ShapeId>, Vec<ShapeId>) = shapes
        .iter()
        .partition(|&&shape| !Types::of_shape(cx.world.vm, shape).meets(Types::IMMEDIATE));
    let has_path = |cx: &mut Builder, shape| {
        lacks(cx, shape, name) || plan_read(cx, shape, name).is_some_and(|it| it.is_built())
    };
    if !cells.iter().all(|&it| has_path(cx, it)) || !others.iter().all(|&it| lacks(cx, it, name)) {
        return lookup::get_any(cx, object, name, for_call);
    }
    let is_of = |cx: &mut Builder, shape| match Types::of_shape(cx.world.vm, shape) {
        Types::NONE => convert::is_word(cx, object, Value::NONE),
        Types::FLOAT => convert::has_tag(cx, object, Tag::Float),
        Types::BOOL => convert::has_tag(cx, object, Tag::Bool),
        _ => convert::has_tag(cx, object, Tag::Small),
    };
    let result = flow::cases(cx, &others, is_of, |cx, shape| match shape {
        Some(shape) => Err(failure::no_attribute(cx, object, shape, name)),
        None if cells.is_empty() => Err(exit::leave(cx, Cause::Shape)),
        None => guess::by_shape(cx, object, &cells, |cx, cell, shape| {
            match plan_read(cx, shape, name).expect("planned") {
                Read::Missing(Value::EMPTY) => Err(failure::no_attribute(cx, cell, shape, name)),
                plan => read(cx, cell, plan, name, for_call),
            }
        }),
    });
    result.map(Some)
}

/// `Exception.__init(exception, what)`, where `what` is the `nth` operand.
pub fn init_exception(
    cx: &mut Builder,
    exception: V,
    what: Option<V>,
    nth: usize,
) -> Built<Option<V>> {
    let shape = facts::known_shape(cx, exception).map(|id| cx.world.vm.shape(id));
    let place = shape.filter(|it| it.reserved != 0).and_then(|it| it.place_of(Sym::WHAT));
    let Some(place) = place.filter(|_| cx.state.objects.get(exception).is_some()) else {
        return Ok(None);
    };
    let Some(what) = what else { return Ok(Some(cx.none())) };
    Ok(text::of(cx, what, nth)?.map(|text| write(cx, exception, (place, None), Sym::WHAT, text)))
}

/// Picks a method without branching. The call then branches once, on the shape.
fn choose_method(
    cx: &mut Builder,
    object: V,
    shapes: &[ShapeId],
    methods: Vec<(ShapeId, Value)>,
) -> Built {
    let (cell, shape) = guess::expect_shapes(cx, object, shapes)?;
    let mut chosen = cx.tagged_constant(methods[0].1);
    for &(id, method) in &methods[1..] {
        let (is_it, method) =
            (cx.emit.compare_to(CmpOp::Eq, shape, id.0.into()), cx.tagged_constant(method));
        chosen = cx.emit.select(is_it, method, chosen);
    }
    cx.dispatches.add(chosen, shape, methods);
    cx.assign(cx.inst().aux, cell);
    Ok(chosen)
}

pub(super) fn read(cx: &mut Builder, object: V, read: Read, name: Sym, for_call: bool) -> Built {
    let mut receiver = cx.tagged_constant(Value::EMPTY);
    let value = match read {
        Read::Field(place, contents) => {
            let (holder, access) = memory::field(cx, object, place, name);
            let count = cx.emit.graph.nodes.len();
            match memory::load(cx, holder, access, Repr::Tagged) {
                known if (known.0 as usize) < count => known,
                fresh => contents::loaded(cx, fresh, contents),
            }
        }
        Read::ComplexPart(nth) => guess::complex_parts(cx, object, Likely::COMPLEX)?[nth],
        Read::MemberPart(offset) => subtype::member_part(cx, object, offset)?,
        Read::Missing(fallback) => {
            let key = cx.world.vm.name_value(name);
            let (fallback, key) = (cx.tagged_constant(fallback), cx.tagged_constant(key));
            let Some(value) = call::call_function(cx, fallback, &[object, key], After::Method)?
            else {
                return specialize::general(cx);
            };
            value
        }
        Read::Shared(binding) => {
            let value = globals::read_binding(cx, binding);
            // What was no function could become one, or be deleted.
            guess::expect(
                cx,
                value,
                Types::ANY
                    .without(Types::FUNCTION | Types::OTHER)
                    .and(Types::of(binding.get()) | Types::INT)
                    .into(),
            )?
        }
        Read::Method(method) if for_call => {
            receiver = object;
            cx.tagged_constant(method)
        }
        Read::Method(method) => {
            let words = [cx.tagged_constant(method), object];
            objects::new(cx, Core::Func.shape(), Kind::Method, layout::METHOD_SIZE.into(), &words)
        }
    };
    cx.assign(cx.inst().aux, receiver);
    Ok(value)
}

/// An attribute of a module or a type.
fn get_static(cx: &mut Builder, object: V, name: Sym) -> Built<Option<V>> {
    let seen = cx.site().objects().targets.all().filter(|all| all.len() == 1).map(|all| all[0]);
    let Some(owner) = cx.value_of(object).or(seen) else { return Ok(None) };
    let binding = match (owner.as_module(), owner.as_type()) {
        (Some(module), _) => {
            module.own_binding(name).filter(|&binding| cx.world.rely_on_defined(binding))
        }
        (_, Some(ty)) => Some(cx.world.vm.type_binding(ty, name)),
        _ => None,
    };
    let Some(binding) = binding.filter(|it| !it.get().is_empty() && !it.get().is_property()) else {
        return Ok(None);
    };
    guess::expect_word(cx, object, owner, Cause::Shape)?;
    let mut value = globals::read_binding(cx, binding);
    if owner.as_type().is_some() && binding.is_variable() {
        value = guess::expect(cx, value, (Types::of(binding.get()) | Types::INT).into())?;
    }
    let nothing = cx.tagged_constant(Value::EMPTY);
    cx.assign(cx.inst().aux, nothing);
    Ok(Some(value))
}

pub fn set(cx: &mut Builder, object: V, name: Sym, value: V) -> Built<Option<V>> {
    if let Some(owner) =
        cx.value_of(object).filter(|it| it.as_type().is_some() || it.as_module().is_some())
    {
        return set_static(cx, owner, name, value);
    }
    if let Some(result) = overload::set_attribute(cx, object, name, value)? {
        return Ok(Some(result));
    }
    if let Some(shapes) = subtype::holding_shapes(cx, object) {
        return subtype::set(cx, object, &shapes, name, value);
    }
    let shapes = guess::likely_shapes(cx, object, 0).unwrap_or_default();
    let plans: Option<Vec<_>> = shapes.iter().map(|&it| plan_write(cx, it, name)).collect();
    let Some(plans) = plans.filter(|plans| !plans.is_empty()) else {
        return lookup::set_any(cx, object, name, value);
    };
    let value = contents::suit(cx, &shapes, name, value)?;
    if shapes.len() > 1 && plans.iter().all(|&plan| plan == (plans[0].0, None)) {
        let (cell, _) = guess::expect_shapes(cx, object, &shapes)?;
        return Ok(Some(write(cx, cell, plans[0], name, value)));
    }
    guess::by_plan(cx, object, &shapes, &plans, |cx, cell, plan| {
        Ok(write(cx, cell, plan, name, value))
    })
    .map(Some)
}

/// `del object.name`, where that is the object's newest attribute.
pub fn delete(cx: &mut Builder, object: V, name: Sym) -> Built<Option<V>> {
    let shapes = guess::likely_shapes(cx, object, 0).unwrap_or_default();
    let plans: Vec<_> = shapes.iter().map(|&shape| plan_removal(cx, shape, name)).collect();
    if plans.iter().all(Option::is_none) || guess::likely(cx, object, 0) != Likely::OBJECT {
        return Ok(None);
    }
    let result = guess::by_plan(cx, object, &shapes, &plans, |cx, cell, plan| {
        let Some((place, previous)) = plan else { return specialize::general(cx) };
        let zero = cx.emit.float(0.0);
        Ok(write(cx, cell, (place, Some(previous)), name, zero))
    });
    result.map(Some)
}

fn plan_removal(cx: &mut Builder, shape: ShapeId, name: Sym) -> Option<(Place, ShapeId)> {
    let intercept = cx.world.rely_on_lookup(shape, Sym::DELATTR);
    let is_direct = intercept.is_some_and(|it| cx.world.vm.is_default(Sym::DELATTR, it));
    let last = cx.world.vm.shape(shape).fields().last().filter(|it| is_direct && it.0 == name);
    Some((last?.1, cx.world.vm.shape_after_removing(shape, name)?))
}

/// A number kept in a module, or on a type that has no subtypes to pass it on to. Nothing looks
/// a number up but this code, so it may wait in a register as a module's variables do.
fn set_static(cx: &mut Builder, owner: Value, name: Sym, value: V) -> Built<Option<V>> {
    let (numbers, likely) = (Types::INT | Types::FLOAT, guess::likely(cx, value, 1));
    let binding = match owner.as_type() {
        Some(ty) => {
            (ty.def.is_none() && !ty.has_subtypes()).then(|| cx.world.vm.type_binding(ty, name))
        }
        None => owner.as_module().and_then(|module| module.own_binding(name)),
    };
    let is_plain = likely.within(numbers) && !cx.world.vm.name(name).starts_with("__");
    let Some(binding) =
        binding.filter(|&it| is_plain && it.is_variable() && cx.world.rely_on_defined(it))
    else {
        return Ok(None);
    };
    let (before, value) =
        (globals::read_binding(cx, binding), guess::expect(cx, value, likely | Likely::INT)?);
    guess::expect(cx, before, numbers.into())?;
    loops::note_assigned(cx, binding.address());
    globals::write(cx, binding.address(), value);
    Ok(Some(value))
}

/// Whether neither a `__setattr` nor a property has a say in setting an attribute.
pub(super) fn stores_directly(cx: &mut Builder, shape: ShapeId, name: Sym) -> bool {
    let intercept = cx.world.rely_on_lookup(shape, Sym::SETATTR);
    intercept.is_some_and(|it| cx.world.vm.is_default(Sym::SETATTR, it))
        && !cx.world.vm.lookup(cx.world.vm.shape(shape).ty, name).is_property()
}

/// Where a store goes, and the shape that it gives the object if it adds the attribute.
pub(super) fn plan_write(
    cx: &mut Builder,
    shape: ShapeId,
    name: Sym,
) -> Option<(Place, Option<ShapeId>)> {
    stores_directly(cx, shape, name).then(|| plan_field(cx, shape, name))?
}

/// The same with no regard for `__setattr`.
pub(super) fn plan_field(
    cx: &mut Builder,
    shape: ShapeId,
    name: Sym,
) -> Option<(Place, Option<ShapeId>)> {
    let (ty, layout) = (cx.world.vm.shape(shape).ty, cx.world.vm.shape(shape).layout);
    if layout != Layout::Fields || cx.world.vm.lookup(ty, name).is_property() {
        return None;
    }
    if let Some(place) = cx.world.vm.shape(shape).place_of(name) {
        return Some((place, None));
    }
    cx.world.vm.shape_after_adding(shape, name).map(|(next, place)| (place, Some(next)))
}

/// An unallocated instance, of a shape that has no attributes.
pub fn new_instance(cx: &mut Builder, shape: ShapeId) -> V {
    let no_overflow = cx.emit.raw(0);
    objects::new(cx, shape, Kind::Instance, cx.world.vm.shape(shape).cell_bytes(), &[no_overflow])
}

/// Gives an object a larger overflow cell for the shape `next`, whose last attribute is `value`.
fn grow_overflow(cx: &mut Builder, object: V, next: ShapeId, bytes: usize, value: V) {
    let is_in_overflow = |field: &(Sym, Place)| matches!(field.1, Place::Overflow(_));
    let mut earlier: Vec<_> = cx.world.vm.shape(next).fields().filter(is_in_overflow).collect();
    earlier.pop();
    let mut words = Vec::new();
    for (name, place) in earlier {
        let (holder, access) = memory::field(cx, object, place, name);
        words.push(memory::load(cx, holder, access, Repr::Tagged));
    }
    words.push(value);
    let overflow = objects::new(cx, ShapeId::INTERNAL, Kind::Words, bytes, &words);
    memory::store(cx, object, Access::word(layout::INSTANCE_OVERFLOW, Effects::OVERFLOW), overflow);
}

pub(super) fn write(
    cx: &mut Builder,
    object: V,
    (place, next): (Place, Option<ShapeId>),
    name: Sym,
    value: V,
) -> V {
    if let (Place::Overflow(offset), Some(next)) = (place, next)
        && let Some(bytes) = shape::new_overflow_bytes(offset.into())
    {
        grow_overflow(cx, object, next, bytes, value);
    } else {
        let (holder, access) = memory::field(cx, object, place, name);
        memory::store(cx, holder, access, value);
    }
    let object = cx.simplest(object);
    match (next, cx.state.objects.contents_mut(object)) {
        (Some(next), Some(contents)) => contents.shape = next,
        (Some(next), None) => {
            let access = Access { offset: layout::SHAPE, width: Width::Half, part: Effects::SHAPE };
            let word = cx.emit.raw(next.0 as usize);
            memory::store_unbarriered(cx, object, access, word);
            facts::note_shape(cx, object, next);
        }
        (None, _) => {}
    }
    cx.none()
}
