//! Objects that take attributes.
//!
//! An instance's shape says which attribute is in which slot. The first slots are in the cell, and
//! any more in an overflow cell. An instance that has overflowed and loses an attribute, that gains
//! very many, or that has its `__attr` asked for keeps them in a dict from then on.
//!
//! A cell of another layout that takes attributes, such as a function or an instance of a subtype of
//! `list`, has one word that points to an instance holding them: its last, or the one after a
//! tuple's items.

use super::{List, Table, Text};
use crate::binding::Binding;
use crate::heap::{Gc, Header, Kind, Slot};
use crate::ops::Search;
use crate::shape::{self, Layout, Place, Resolved, ShapeId};
use crate::{Name, Res, Sym, Type, Value, Vm};

#[repr(C)]
pub struct Instance {
    header: Header,
    /// The overflow cell, or the dict. All zeros while there is neither.
    pub(crate) overflow: Slot,
}

impl Value {
    #[inline(always)]
    pub fn as_instance(self) -> Option<Gc<Instance>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast_kind(Kind::Instance) }
    }
}

impl Gc<Instance> {
    /// # Safety
    /// `place` must be one that the instance's shape has.
    #[inline(always)]
    pub unsafe fn slot(&self, place: Place) -> &Slot {
        let (cell, offset) = match place {
            Place::Inline(offset) => (self.address(), offset),
            Place::Overflow(offset) => {
                ((self.overflow.get().bits() & Value::ADDRESS_MASK) as usize, offset)
            }
        };
        // SAFETY: promised by the caller.
        unsafe { &*((cell + offset as usize) as *const Slot) }
    }

    /// # Safety
    /// `shape` must be the instance's own, or follow it by adding an inline attribute.
    #[inline(always)]
    pub unsafe fn set_shape(&self, shape: ShapeId) {
        self.header.shape.set(shape);
    }

    /// The attribute, if the instance has it in a field, and otherwise its type's binding for the name.
    #[inline(always)]
    pub(crate) fn resolve(self, vm: &mut Vm, name: Sym) -> Result<Value, Gc<Binding>> {
        match vm.resolve(self.header.shape(), name) {
            // SAFETY: the place is from the instance's shape.
            Resolved::Field(place) => Ok(unsafe { self.slot(place) }.get()),
            Resolved::OnType(binding) => Err(binding),
        }
    }

    /// Sets the first attributes of those that the instance has in fields.
    pub(crate) fn set_fields(self, vm: &Vm, values: &[Value]) {
        for ((_, place), &value) in vm.shape(self.header.shape()).fields().zip(values) {
            // SAFETY: the place is from the instance's shape.
            unsafe { self.slot(place) }.set(vm, value);
        }
    }

    pub fn get(self, vm: &mut Vm, name: impl Name) -> Res<Option<Value>> {
        let shape = vm.shape(self.header.shape());
        if shape.layout == Layout::Dictionary {
            let key = name.to_str(vm);
            return self.dictionary(vm)?.get(vm, key);
        }
        let place = name.symbol().and_then(|name| shape.place_of(name));
        // SAFETY: the place is from the instance's shape.
        Ok(place.map(|place| unsafe { self.slot(place) }.get()))
    }

    pub fn set(self, vm: &mut Vm, name: impl Name, value: Value) -> Res<()> {
        let shape = self.header.shape();
        if name.symbol().is_none() && !vm.shape(shape).takes_new_names() {
            let key = name.to_str(vm);
            return self.dictionary(vm)?.set(vm, key, value);
        }
        let name = name.intern(vm);
        let place = match vm.shape(shape).place_of(name) {
            Some(place) => place,
            None => {
                let Some((next, place)) = vm.shape_after_adding(shape, name) else {
                    let key = vm.name_value(name);
                    return self.dictionary(vm)?.set(vm, key, value);
                };
                self.take_shape(vm, next, place)
            }
        };
        vm.note_stored(self.header.shape(), name, value);
        // SAFETY: the place is from the instance's shape.
        unsafe { self.slot(place) }.set(vm, value);
        Ok(())
    }

    /// An attribute of its own, if no script code is needed to find it.
    #[inline]
    pub fn quick_get(self, vm: &mut Vm, name: Sym) -> Option<Value> {
        let Some(dict) = self.overflow.get().as_dict() else { return self.resolve(vm, name).ok() };
        let key = vm.name_value(name);
        match dict.quick_search(vm, key)? {
            Search::Found(position) => Some(dict.value_at(position)),
            Search::Absent(_) => None,
        }
    }

    /// Sets an attribute, unless that takes script code, a new shape or wider contents. Returns whether it did.
    pub fn quick_set(self, vm: &mut Vm, name: Sym, value: Value) -> bool {
        let shape = self.header.shape();
        let inherited = self.resolve(vm, name).err();
        if !vm.stores_directly(shape) || inherited.is_some_and(|it| it.get().is_property()) {
            return false;
        }
        if let Some(dict) = self.overflow.get().as_dict() {
            let key = vm.name_value(name);
            let Some(Search::Found(position)) = dict.quick_search(vm, key) else { return false };
            dict.set_value_at(vm, position, value);
            return true;
        }
        let place = match (vm.resolve(shape, name), vm.shape(shape).successor(name)) {
            (Resolved::Field(place), _) if vm.admits(shape, name, value) => place,
            (_, Some((next, place))) if vm.admits(next, name, value) => {
                self.take_shape(vm, next, place)
            }
            _ => return false,
        };
        // SAFETY: the place is from the instance's shape.
        unsafe { self.slot(place) }.set(vm, value);
        true
    }

    /// Moves on to the shape that adds an attribute at `place`.
    fn take_shape(self, vm: &mut Vm, next: ShapeId, place: Place) -> Place {
        if let Place::Overflow(offset) = place {
            self.grow_overflow(vm, offset as usize);
        }
        self.header.shape.set(next);
        place
    }

    /// Makes the overflow cell reach past `offset`, which is that of the next attribute.
    fn grow_overflow(self, vm: &mut Vm, offset: usize) {
        let old = self.overflow.get().as_cell().map(Gc::address);
        if let Some(bytes) = shape::new_overflow_bytes(offset) {
            let (slots, _) = vm.heap.storage(Kind::Words, bytes - size_of::<Header>());
            if let Some(old) = old {
                // SAFETY: both cells reach at least to `offset`.
                unsafe { (slots as *mut u8).copy_from((old + 8) as *const u8, offset - 8) };
            }
            // SAFETY: storage follows the header of its cell.
            let cell = unsafe { Gc::<Header>::from_address(slots - size_of::<Header>()) };
            self.overflow.set(vm, cell.value());
        }
    }

    /// Returns whether there was such an attribute.
    pub fn remove(self, vm: &mut Vm, name: impl Name) -> Res<bool> {
        if self.get(vm, name)?.is_none() {
            return Ok(false);
        }
        let shape = self.header.shape();
        if let Some(next) = name.symbol().and_then(|it| vm.shape_after_removing(shape, it)) {
            let fields = vm.shape(shape).fields().skip_while(|it| Some(it.0) != name.symbol());
            // SAFETY: the places are from the instance's shape.
            let mut slots = fields.map(|(_, place)| unsafe { self.slot(place) }).peekable();
            while let Some(slot) = slots.next() {
                slot.set(vm, slots.peek().map_or(Value::float(0.0), |later| later.get()));
            }
            self.header.shape.set(next);
            return Ok(true);
        }
        let key = name.to_str(vm);
        Ok(self.dictionary(vm)?.remove(vm, key)?.is_some())
    }

    /// A new dict of the attributes.
    pub fn attributes(self, vm: &mut Vm) -> Res<Gc<Table>> {
        let dict = vm.new_dict();
        if let Some(own) = self.overflow.get().as_dict() {
            dict.copy_from(vm, &own)?;
        }
        for (name, place) in vm.shape(self.header.shape()).fields().collect::<Vec<_>>() {
            let key = vm.name_value(name);
            // SAFETY: the place is from the instance's shape, and str keys run no script code.
            dict.set(vm, key, unsafe { self.slot(place) }.get())?;
        }
        Ok(dict)
    }

    /// The dict in which the instance keeps its attributes from now on.
    pub fn dictionary(self, vm: &mut Vm) -> Res<Gc<Table>> {
        if let Some(dict) = self.overflow.get().as_dict() {
            return Ok(dict);
        }
        let dict = self.attributes(vm)?;
        self.overflow.set(vm, dict.value());
        self.header.shape.set(vm.dictionary_shape(self.header.shape()));
        Ok(dict)
    }
}

impl Vm {
    /// An instance with no attributes of its own. No `__init` is run.
    #[inline]
    pub fn new_instance(&mut self, ty: Type) -> Gc<Instance> {
        let shape = self.instance_shape(ty);
        self.new_instance_in(shape)
    }

    /// `shape` has no attributes but those that every instance of its type starts with.
    #[inline]
    fn new_instance_in(&mut self, shape: ShapeId) -> Gc<Instance> {
        let header = Header::new(shape, Kind::Instance, 0);
        let slots = self.shape(shape).inline as usize;
        // SAFETY: the cell has as many slots as its shape says.
        unsafe { self.heap.make_sized(Instance { header, overflow: Slot::new(0.0) }, slots * 8) }
    }

    /// One of the slots that an instance's type sets aside before its attributes.
    pub(crate) fn reserved_slot<'a>(&self, object: &'a Value, index: usize) -> Option<&'a Slot> {
        let instance = object.as_instance()?;
        let address = instance.address() + size_of::<Instance>() + index * 8;
        // SAFETY: reserved slots are the first inline ones, and a pointer into a cell keeps it alive.
        (index < self.shape(instance.header.shape()).reserved as usize)
            .then(|| unsafe { &*(address as *const Slot) })
    }

    /// The instance that holds an object's attributes, if it has been given any.
    #[inline]
    pub fn holder(&self, object: Value) -> Option<Gc<Instance>> {
        object.as_instance().or_else(|| self.holder_slot(&object)?.get().as_instance())
    }

    /// Like [`Vm::holder`], but `None` only for an object that takes no attributes.
    pub fn holder_for_writing(&mut self, object: Value) -> Option<Gc<Instance>> {
        self.holder(object).or_else(|| {
            let slot = self.holder_slot(&object)?;
            let shape = self.holder_shape(self.type_of(object));
            let holder = self.new_instance_in(shape);
            slot.set(self, holder.value());
            Some(holder)
        })
    }

    fn holder_slot<'a>(&self, object: &'a Value) -> Option<&'a Slot> {
        let cell = object.as_cell()?;
        let slot: *const Slot = match object.as_function() {
            Some(function) => &function.attributes,
            None if cell.is_extended() => match object.as_tuple() {
                Some(tuple) => tuple.as_slice().as_ptr_range().end.cast(),
                None => (cell.address() + self.heap.cell_bytes(cell.address()) - 8) as *const Slot,
            },
            None => return None,
        };
        // SAFETY: the slot is in the object's cell.
        Some(unsafe { &*slot })
    }

    /// `base` as an instance of `ty`, for the `__new` of a builtin type: itself if `ty` is that
    /// type, else a copy that takes attributes. A list, dict or set is left empty, because the copy
    /// takes over its storage. For native cells, give `ty` to [`Vm::new_native`] instead.
    pub fn as_subtype(&mut self, ty: Type, base: Value) -> Res {
        let base_type = self.type_of(base);
        if ty == base_type {
            return Ok(base);
        }
        self.expect_subtype(ty, base_type)?;
        let (cell, bytes) = match base.as_cell() {
            Some(cell) if matches!(cell.kind(), Kind::Str | Kind::Bytes) => {
                (cell, size_of::<Text>())
            }
            Some(cell) if let Some(list) = base.as_list() => {
                assert!(!cell.is_extended());
                list.move_out(self);
                (cell, size_of::<List>())
            }
            Some(cell) if !matches!(cell.kind(), Kind::Wide | Kind::Medium | Kind::Big) => {
                let copyable = [Kind::Tuple, Kind::Dict, Kind::Set, Kind::Complex];
                let copyable = copyable.contains(&cell.kind())
                    || matches!(cell.kind(), Kind::Range | Kind::Slice);
                assert!(copyable && !cell.is_extended());
                (cell, self.heap.cell_bytes(cell.address()))
            }
            _ => return Ok(self.new_boxed(ty, base.unboxed(), Value::NONE)),
        };
        self.reserve(bytes)?;
        let header = Header::new(ty.cell_shape(), cell.kind(), cell.detail.get());
        let kept = cell.flags.get() & (Header::TRIMMED | Header::SHARED);
        header.raise(Header::EXTENDED | Header::BORROWED | kept);
        // SAFETY: the copy is one word longer than the original, and these kinds have no destructor.
        let copy = unsafe {
            let copy = self.heap.make_sized(header, bytes);
            ((copy.address() + 8) as *mut u8)
                .copy_from((cell.address() + 8) as *const u8, bytes - 8);
            copy
        };
        base.as_list().inspect(|list| list.drop_storage());
        base.as_dict().or(base.as_set()).inspect(|table| table.clear());
        Ok(copy.value())
    }
}
