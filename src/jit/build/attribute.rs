//! Attributes and methods: the inline caches of native code.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::{Layout, Place, Resolved, ShapeId};
use ksjit_runtime::{Core, Intrinsic, Kind, Sym, Value, layout};

use super::guard::Likely;
use super::{Builder, Built, Dispatch};
use crate::interp::feedback::Types;
use crate::jit::routines;
use crate::jit::shape_cache::{self, LINES, Purpose};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Op, Repr, Tag, V, Width};

/// A field that is in different places is tested for in up to this many shapes.
const MAX_BRANCHES: usize = 4;

/// What reading an attribute comes to, for objects of one shape.
#[derive(Clone, Copy, PartialEq)]
enum Read {
    Field(Place),
    Method(Value),
    Shared(ksjit_runtime::Gc<ksjit_runtime::binding::Binding>),
    ComplexPart(usize),
}

impl Builder<'_> {
    /// The shapes that an operand is likely to have: at least one, and not too many.
    pub(super) fn likely_shapes(&mut self, value: V, nth: usize) -> Option<Vec<ShapeId>> {
        let mut shapes = self
            .known_shape(value)
            .map(|it| vec![it])
            .or_else(|| self.site().objects().shapes[nth].all())?;
        let known = self.known(value);
        shapes.retain(|&shape| known.may_be(Types::of_shape(self.vm, shape)));
        (!shapes.is_empty()).then_some(shapes)
    }

    /// The cell and its shape, which is one of these from here on.
    pub(super) fn expect_shapes(&mut self, value: V, shapes: &[ShapeId]) -> Built<(V, V)> {
        if let [shape] = *shapes {
            return Ok((self.expect_shape(value, shape)?, self.raw(shape.0 as usize)));
        }
        let cell = self.expect_tag(value, Tag::Cell)?;
        let is_stable = shapes.iter().all(|&shape| self.rely_on_shape(shape));
        let actual = self.load_shape(cell, is_stable);
        let is_known = self.is_among(actual, shapes);
        let checked = self.guard(cell, is_known, Cause::Shape)?;
        let types =
            shapes.iter().fold(Types::NOTHING, |all, &shape| all | Types::of_shape(self.vm, shape));
        self.note_checked(checked, types);
        Ok((checked, actual))
    }

    pub(super) fn is_among(&mut self, shape: V, shapes: &[ShapeId]) -> V {
        let first = shapes.iter().map(|it| it.0).min().unwrap_or(0);
        if shapes.len() > 2 && shapes.iter().all(|it| it.0 - first < 63) {
            // One bit for each shape; any further one is clamped to a bit that is clear.
            let mask = shapes.iter().fold(0, |mask, it| mask | 1 << (it.0 - first));
            let [mask, first, last, one] = [mask, first as usize, 63, 1].map(|word| self.raw(word));
            let distance = self.int_op(IntOp::Sub, Repr::Raw, shape, first);
            let distance = self.int_op(IntOp::Min, Repr::Raw, distance, last);
            let shifted = self.int_op(IntOp::Shr, Repr::Raw, mask, distance);
            let bit = self.int_op(IntOp::And, Repr::Raw, shifted, one);
            return self.compare_to(CmpOp::Ne, bit, 0);
        }
        let tests: Vec<V> =
            shapes.iter().map(|it| self.compare_to(CmpOp::Eq, shape, it.0.into())).collect();
        let any = tests.into_iter().reduce(|a, b| self.int_op(IntOp::Or, Repr::Bool, a, b));
        any.unwrap_or_else(|| self.bool(false))
    }

    /// Builds `arm` for each shape that an operand may have, with the operand checked to have it.
    fn by_shape(
        &mut self,
        value: V,
        shapes: &[ShapeId],
        mut arm: impl FnMut(&mut Self, V, ShapeId) -> Built,
    ) -> Built {
        if let [shape] = *shapes {
            let checked = match Types::of_shape(self.vm, shape) {
                types if types.is_cell() || types == Types::OTHER => {
                    self.expect_shape(value, shape)?
                }
                types => self.expect(value, types.into())?,
            };
            return arm(self, checked, shape);
        }
        let cell = self.expect_tag(value, Tag::Cell)?;
        let actual = self.load_shape(cell, false);
        let test =
            |this: &mut Self, shape: ShapeId| this.compare_to(CmpOp::Eq, actual, shape.0.into());
        self.cases(shapes, test, |this, shape| {
            let shape = shape.ok_or_else(|| this.leave(Cause::Shape))?;
            let checked = this.assume_shape(cell, shape);
            arm(this, checked, shape)
        })
    }

    /// The cell, on a path where a branch has shown that it has the shape.
    pub(super) fn assume_shape(&mut self, cell: V, shape: ShapeId) -> V {
        let pinned = self.pin(cell);
        self.note_checked(pinned, Types::of_shape(self.vm, shape));
        self.note_shape(pinned, shape);
        pinned
    }

    fn plan_read(&mut self, shape: ShapeId, name: Sym) -> Option<Read> {
        if !self.vm.keeps_attributes_in_shape(shape) {
            return None;
        }
        let binding = match self.vm.resolve(shape, name) {
            Resolved::Field(place) => return Some(Read::Field(place)),
            Resolved::OnType(binding) => binding,
        };
        let found = binding.get().present()?;
        match found.as_builtin().and_then(|builtin| builtin.intrinsic) {
            Some(Intrinsic::ComplexRe) if shape == Core::Complex.shape() => {
                Some(Read::ComplexPart(0))
            }
            Some(Intrinsic::ComplexIm) if shape == Core::Complex.shape() => {
                Some(Read::ComplexPart(1))
            }
            _ if found.is_property() => None,
            _ if found.is_bindable() => self.rely_on(binding).map(Read::Method),
            _ => Some(Read::Shared(binding)),
        }
    }

    /// For a call, the receiver is assigned here too.
    pub(super) fn get_attribute(
        &mut self,
        object: V,
        name: Sym,
        for_call: bool,
    ) -> Built<Option<V>> {
        if self.likely(object, 0).within(Types::MODULE | Types::TYPE) {
            return self.get_static(object, name);
        }
        let shapes = self.likely_shapes(object, 0).unwrap_or_default();
        let reads: Option<Vec<Read>> =
            shapes.iter().map(|&shape| self.plan_read(shape, name)).collect();
        let are_cells =
            shapes.len() == 1 || shapes.iter().all(|&it| Types::of_shape(self.vm, it).is_cell());
        let Some(reads) = reads.filter(|reads| !reads.is_empty() && are_cells) else {
            return self
                .is_megamorphic(object)
                .then(|| self.get_from_any_shape(object, name, for_call))
                .transpose();
        };
        if shapes.len() > 1 && reads.iter().all(|&read| read == reads[0]) {
            let (cell, _) = self.expect_shapes(object, &shapes)?;
            return self.read(cell, reads[0], name, for_call).map(Some);
        }
        let method = |(&shape, &read)| {
            if let Read::Method(method) = read { Some((shape, method)) } else { None }
        };
        if shapes.len() > 1
            && for_call
            && let Some(methods) = shapes.iter().zip(&reads).map(method).collect()
        {
            return self.choose_method(object, &shapes, methods).map(Some);
        }
        if !for_call
            && reads.iter().all(|read| matches!(read, Read::Field(Place::Inline(_))))
            && self.is_megamorphic(object)
        {
            return self.get_from_any_shape(object, name, false).map(Some);
        }
        let read_of = |shape| reads[shapes.iter().position(|&it| it == shape).unwrap_or(0)];
        self.by_shape(object, &shapes, |this, checked, shape| {
            this.read(checked, read_of(shape), name, for_call)
        })
        .map(Some)
    }

    /// Picks a method without branching. The call then branches once, on the shape.
    fn choose_method(
        &mut self,
        object: V,
        shapes: &[ShapeId],
        methods: Vec<(ShapeId, Value)>,
    ) -> Built {
        let (cell, shape) = self.expect_shapes(object, shapes)?;
        let mut chosen = self.tagged_constant(methods[0].1);
        for &(id, method) in &methods[1..] {
            let (is_it, method) =
                (self.compare_to(CmpOp::Eq, shape, id.0.into()), self.tagged_constant(method));
            chosen = self.select(is_it, method, chosen);
        }
        self.dispatches.insert(chosen, Dispatch { shape, methods });
        self.assign(self.inst().aux, cell);
        Ok(chosen)
    }

    fn read(&mut self, object: V, read: Read, name: Sym, for_call: bool) -> Built {
        let mut receiver = self.tagged_constant(Value::EMPTY);
        let value = match read {
            Read::Field(place) => {
                let (holder, access) = self.field(object, place, name);
                self.load(holder, access, Repr::Tagged)
            }
            Read::ComplexPart(nth) => self.complex_parts(object, Likely::COMPLEX)?[nth],
            Read::Shared(binding) => {
                let value = self.read_binding(binding);
                // What was no function could become one, or be deleted.
                self.expect(
                    value,
                    Types::ANY
                        .without(Types::FUNCTION | Types::OTHER)
                        .and(Types::of(binding.get()) | Types::INT)
                        .into(),
                )?
            }
            Read::Method(method) if for_call => {
                receiver = object;
                self.tagged_constant(method)
            }
            Read::Method(method) => {
                let words = [self.tagged_constant(method), object];
                self.new_object(
                    Core::Func.shape(),
                    Kind::Method,
                    layout::METHOD_SIZE.into(),
                    &words,
                )
            }
        };
        self.assign(self.inst().aux, receiver);
        Ok(value)
    }

    /// The cell that holds a field, and where in it.
    fn field(&mut self, object: V, place: Place, name: Sym) -> (V, Access) {
        let (holder, offset) = match place {
            Place::Inline(offset) => (object, offset),
            Place::Overflow(offset) => {
                let overflow = self.load(
                    object,
                    Access::word(layout::INSTANCE_OVERFLOW, Effects::OVERFLOW),
                    Repr::Tagged,
                );
                (self.unbox(overflow, Tag::Cell), offset)
            }
        };
        (holder, Access::word(offset, Effects::named(name)))
    }

    /// Whether a site has seen instances of so many shapes that a cache suits it better than tests.
    fn is_megamorphic(&mut self, object: V) -> bool {
        self.likely(object, 0) == Likely::OBJECT
            && self.may_be_bold()
            && self.likely_shapes(object, 0).is_none_or(|it| it.len() > MAX_BRANCHES)
    }

    /// The cell, and what the cache has for its shape.
    fn probe(&mut self, object: V, name: Sym, purpose: Purpose) -> Built<(V, V)> {
        let cell = self.expect_tag(object, Tag::Cell)?;
        let cache = shape_cache::cache_for(self.vm, name, purpose);
        let (shape, [cache, mask, two]) =
            (self.load_shape(cell, false), [cache, LINES - 1, 2].map(|it| self.raw(it)));
        let line = self.int_op(IntOp::And, Repr::Raw, shape, mask);
        let line = self.int_op(IntOp::Mul, Repr::Raw, line, two);
        let word = |this: &mut Self, offset| {
            this.load_through(
                cache,
                cache,
                Some(line),
                Access::word(offset, Effects::VOLATILE),
                Repr::Raw,
            )
        };
        let cached = word(self, 0);
        let is_hit = self.compare(CmpOp::Eq, cached, shape);
        let answer = self.either(is_hit, |this, is_hit| {
            if is_hit {
                return Ok(word(this, 8));
            }
            this.graph[this.block].is_cold = true;
            let inputs = [this.vm_address(), cache, cell];
            let answer = this.routine(routines::fill_shape_cache(), Repr::Raw, &inputs);
            let is_found = this.compare_to(CmpOp::Ne, answer, 0);
            this.guard(answer, is_found, Cause::Shape)
        })?;
        Ok((cell, answer))
    }

    fn get_from_any_shape(&mut self, object: V, name: Sym, for_call: bool) -> Built {
        let (cell, answer) =
            self.probe(object, name, if for_call { Purpose::Method } else { Purpose::Read })?;
        if !for_call {
            return Ok(self.append(
                Op::Load(Access::word(0, Effects::named(name))),
                Repr::Tagged,
                &[cell, answer],
            ));
        }
        let method = self.load_through(
            answer,
            answer,
            None,
            Access::word(layout::BINDING_VALUE, Effects::VOLATILE),
            Repr::Tagged,
        );
        self.assign(self.inst().aux, cell);
        self.expect_cell(method, Likely::FUNCTION)
    }

    fn set_on_any_shape(&mut self, object: V, name: Sym, value: V) -> Built {
        let is_intercepted = self.load_flag(self.addresses.stores_are_intercepted);
        let is_direct = self.not(is_intercepted);
        self.require(is_direct, Cause::Shape)?;
        let ((cell, index), word) =
            (self.probe(object, name, Purpose::Write)?, self.storable(value));
        self.append_store(Access::word(0, Effects::named(name)), &[cell, word, index]);
        Ok(self.none())
    }

    /// An attribute of a module or a type.
    fn get_static(&mut self, object: V, name: Sym) -> Built<Option<V>> {
        let seen =
            self.site().objects().targets.all().filter(|all| all.len() == 1).map(|all| all[0]);
        let Some(owner) = self.value_of(object).or(seen) else { return Ok(None) };
        let binding = match (owner.as_module(), owner.as_type()) {
            (Some(module), _) => {
                module.own_binding(name).filter(|&binding| self.rely_on_defined(binding))
            }
            (_, Some(ty)) => Some(self.vm.type_binding(ty, name)),
            _ => None,
        };
        let Some(binding) = binding.filter(|it| !it.get().is_empty() && !it.get().is_property())
        else {
            return Ok(None);
        };
        self.expect_word(object, owner, Cause::Shape)?;
        let mut value = self.read_binding(binding);
        if owner.as_type().is_some() && binding.is_variable() {
            value = self.expect(value, (Types::of(binding.get()) | Types::INT).into())?;
        }
        let nothing = self.tagged_constant(Value::EMPTY);
        self.assign(self.inst().aux, nothing);
        Ok(Some(value))
    }

    pub(super) fn set_attribute(&mut self, object: V, name: Sym, value: V) -> Built<Option<V>> {
        if let Some(owner) =
            self.value_of(object).filter(|it| it.as_type().is_some() || it.as_module().is_some())
        {
            return self.set_static(owner, name, value);
        }
        let Some(shapes) = self.likely_shapes(object, 0) else {
            return self
                .is_megamorphic(object)
                .then(|| self.set_on_any_shape(object, name, value))
                .transpose();
        };
        let Some(plans) =
            shapes.iter().map(|&it| self.plan_write(it, name)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        if shapes.len() > 1 && plans.iter().all(|&plan| plan == (plans[0].0, None)) {
            let (cell, _) = self.expect_shapes(object, &shapes)?;
            return Ok(Some(self.write(cell, plans[0], name, value)));
        }
        let plan_of = |shape| plans[shapes.iter().position(|&it| it == shape).unwrap_or(0)];
        self.by_shape(object, &shapes, |this, cell, shape| {
            Ok(this.write(cell, plan_of(shape), name, value))
        })
        .map(Some)
    }

    /// A number kept in a module, or on a type that has no subtypes to pass it on to. Nothing looks
    /// a number up but this code, so it may wait in a register as a module's variables do.
    fn set_static(&mut self, owner: Value, name: Sym, value: V) -> Built<Option<V>> {
        let (numbers, likely) = (Types::INT | Types::FLOAT, self.likely(value, 1));
        let binding = match owner.as_type() {
            Some(ty) => {
                (ty.def.is_none() && !ty.has_subtypes()).then(|| self.vm.type_binding(ty, name))
            }
            None => owner.as_module().and_then(|module| module.own_binding(name)),
        };
        let is_plain = likely.within(numbers) && !self.vm.name(name).starts_with("__");
        let Some(binding) =
            binding.filter(|&it| is_plain && it.is_variable() && self.rely_on_defined(it))
        else {
            return Ok(None);
        };
        let (before, value) =
            (self.read_binding(binding), self.expect(value, likely | Likely::INT)?);
        self.expect(before, numbers.into())?;
        self.note_assigned(binding.address());
        self.write_global(binding.address(), value);
        Ok(Some(value))
    }

    /// Where a store goes, and the shape that it gives the object if it adds the attribute.
    fn plan_write(&mut self, shape: ShapeId, name: Sym) -> Option<(Place, Option<ShapeId>)> {
        let intercept = self.rely_on_lookup(shape, Sym::SETATTR)?;
        let is_direct = self.vm.shape(shape).layout == Layout::Fields
            && self.vm.is_default(Sym::SETATTR, intercept);
        if !is_direct || self.vm.lookup(self.vm.shape(shape).ty, name).is_property() {
            return None;
        }
        if let Some(place) = self.vm.shape(shape).place_of(name) {
            return Some((place, None));
        }
        let (next, place) = self.vm.shape_after_adding(shape, name)?;
        matches!(place, Place::Inline(_)).then_some((place, Some(next)))
    }

    fn write(
        &mut self,
        object: V,
        (place, next): (Place, Option<ShapeId>),
        name: Sym,
        value: V,
    ) -> V {
        let (holder, access) = self.field(object, place, name);
        self.store(holder, access, value);
        let object = self.simplest(object);
        match (next, self.state.object_mut(object)) {
            (Some(next), Some(contents)) => contents.shape = next,
            (Some(next), None) => {
                let access =
                    Access { offset: layout::SHAPE, width: Width::Half, part: Effects::SHAPE };
                let word = self.raw(next.0 as usize);
                self.store_unbarriered(object, access, word);
                self.note_shape(object, next);
            }
            (None, _) => {}
        }
        self.none()
    }
}
