//! Shapes, or hidden classes: the number in a cell's header that gives its type and says which
//! attribute is in which slot.
//!
//! Instances that were given the same attributes in the same order share a shape, so one comparison
//! tells a cache or native code where an attribute is. A shape never changes and is never freed.

use crate::binding::{Binding, Subject};
use crate::contents::Contents;
use crate::heap::size_class;
use crate::object::Instance;
use crate::{Core, Gc, Kind, Sym, Type, Value, Vm, layout};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct ShapeId(pub u32);

impl ShapeId {
    /// For cells that scripts never see.
    pub const INTERNAL: ShapeId = ShapeId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Not an [`Instance`].
    Builtin,
    Fields,
    Dictionary,
}

/// Where an attribute is, as a byte offset in the instance or in its overflow cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Inline(u16),
    Overflow(u16),
}

/// Past these counts an instance is being used as a dict, and becomes one.
const MAX_FIELDS: usize = 96;
const MAX_TRANSITIONS: usize = 64;
/// The room an instance gets when its type's code gives no hint.
const DEFAULT_INLINE: usize = 4;

fn inline_slots(expected: usize) -> u8 {
    let wanted = if expected == 0 { DEFAULT_INLINE } else { expected.min(MAX_FIELDS) };
    ((size_class(size_of::<Instance>() + wanted * 8).1 - size_of::<Instance>()) / 8) as u8
}

/// The size of the overflow cell that an instance needs for its next attribute, at `offset`. `None`
/// if the one that it has will do.
pub fn new_overflow_bytes(offset: usize) -> Option<usize> {
    let grown = |bytes: usize| size_class((bytes * 2).max(48)).1;
    let mut bytes = layout::STORAGE as usize;
    while bytes < offset {
        bytes = grown(bytes);
    }
    (bytes == offset).then(|| grown(bytes))
}

pub struct Shape {
    pub ty: Type,
    pub layout: Layout,
    /// The number of slots in the cell.
    pub inline: u8,
    /// How many of those the runtime keeps for itself.
    pub reserved: u8,
    /// No object has ever left this shape, so native code need not check it again after a call.
    pub stable: bool,
    names: Vec<Sym>,
    transitions: Vec<(Sym, ShapeId)>,
    dictionary: Option<ShapeId>,
    /// The shape that lacks this one's last attribute.
    previous: Option<ShapeId>,
}

impl Shape {
    pub(crate) fn new(ty: Type, layout: Layout, inline: u8, reserved: u8) -> Shape {
        let (names, transitions, dictionary, previous) = (Vec::new(), Vec::new(), None, None);
        Shape {
            ty,
            layout,
            inline,
            reserved,
            stable: true,
            names,
            transitions,
            dictionary,
            previous,
        }
    }

    fn place(&self, field: usize) -> Place {
        let slot = field + self.reserved as usize;
        match slot.checked_sub(self.inline as usize) {
            None => Place::Inline((size_of::<Instance>() + slot * 8) as u16),
            Some(beyond) => Place::Overflow(8 + beyond as u16 * 8),
        }
    }

    #[inline]
    pub fn place_of(&self, name: Sym) -> Option<Place> {
        self.names.iter().position(|&it| it == name).map(|field| self.place(field))
    }

    pub fn fields(&self) -> impl Iterator<Item = (Sym, Place)> {
        self.names.iter().enumerate().map(|(field, &name)| (name, self.place(field)))
    }

    /// The shape that adds `name` to this one, if there is one yet, and where that goes.
    pub(crate) fn successor(&self, name: Sym) -> Option<(ShapeId, Place)> {
        let &(_, next) = self.transitions.iter().find(|it| it.0 == name)?;
        Some((next, self.place(self.names.len())))
    }

    /// Whether another shape may yet follow this one.
    pub(crate) fn takes_new_names(&self) -> bool {
        self.layout == Layout::Fields
            && self.names.len() < MAX_FIELDS
            && self.transitions.len() < MAX_TRANSITIONS
    }

    /// The size of the cell of an instance.
    pub fn cell_bytes(&self) -> usize {
        size_of::<Instance>() + self.inline as usize * 8
    }
}

/// What a name means on every object of one shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resolved {
    Field(Place),
    /// Whatever the type has under the name, which may be nothing.
    OnType(Gc<Binding>),
}

/// A direct-mapped cache of [`Vm::resolve`], for the sites of either tier that see many shapes. Shapes
/// and bindings never change or die, so a line is never outdated.
pub(crate) struct ResolutionCache(Box<[Resolution; CACHE_SIZE]>);

pub(crate) const CACHE_SIZE: usize = 1024;

/// One line. Its `method`, `read` and `write` are the answers for native code, each zero if there is none.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Resolution {
    pub key: u64,
    binding: Option<Gc<Binding>>,
    /// The address of the binding, for a plain instance.
    pub method: usize,
    place: Option<Place>,
    /// What a field was known to hold when the line was filled in.
    contents: Contents,
    /// The index of a word in the instance.
    pub read: u8,
    /// The same, unless the type intercepts stores.
    pub write: u8,
}

impl Default for ResolutionCache {
    fn default() -> Self {
        let lines = vec![Resolution::default(); CACHE_SIZE].into_boxed_slice();
        ResolutionCache(lines.try_into().ok().expect("of that length"))
    }
}

impl ResolutionCache {
    pub fn address(&self) -> usize {
        self.0.as_ptr() as usize
    }
}

impl Vm {
    #[inline(always)]
    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }

    pub(crate) fn add_shape(&mut self, shape: Shape) -> ShapeId {
        self.heap.note_permanent(size_of::<Shape>() + shape.names.len() * 4);
        self.shapes.push(shape);
        ShapeId(self.shapes.len() as u32 - 1)
    }

    /// The shape of a new instance of `ty`.
    #[inline]
    pub fn instance_shape(&mut self, ty: Type) -> ShapeId {
        ty.instance_shape.get().unwrap_or_else(|| self.make_instance_shape(ty))
    }

    #[cold]
    fn make_instance_shape(&mut self, ty: Type) -> ShapeId {
        let (reserved, names) = crate::error::built_in_slots(self, ty);
        let inline = inline_slots(reserved + names.len() + ty.fields);
        let mut shape = Shape::new(ty, Layout::Fields, inline, reserved as u8);
        shape.names = names.to_vec();
        let id = self.add_shape(shape);
        ty.instance_shape.set(Some(id));
        id
    }

    /// The first shape of the instance that holds the attributes of a `ty`, which has another layout.
    pub fn holder_shape(&mut self, ty: Type) -> ShapeId {
        ty.holder_shape.get().unwrap_or_else(|| {
            let object = self.core(Core::Object);
            let id = self.add_shape(Shape::new(object, Layout::Fields, inline_slots(ty.fields), 0));
            ty.holder_shape.set(Some(id));
            id
        })
    }

    /// The kind of the cells of this shape, if they are instances of a script's subtype of a builtin
    /// container, str or number.
    pub fn extended_kind(&self, id: ShapeId) -> Option<Kind> {
        let Shape { ty, layout, .. } = self.shape(id);
        match ty.core {
            _ if *layout != Layout::Builtin || ty.def.is_some() => None,
            Core::List => Some(Kind::List),
            Core::Tuple => Some(Kind::Tuple),
            Core::Dict => Some(Kind::Dict),
            Core::Set => Some(Kind::Set),
            Core::Str => Some(Kind::Str),
            Core::Int | Core::Enum | Core::Float => Some(Kind::Boxed),
            _ => None,
        }
    }

    /// The shape that an instance takes when it gains `name`, and where that goes. `None` if it
    /// should keep its attributes in a dict instead.
    pub fn shape_after_adding(&mut self, from: ShapeId, name: Sym) -> Option<(ShapeId, Place)> {
        let shape = self.shape(from);
        let place = shape.place(shape.names.len());
        if let known @ Some(_) = shape.successor(name) {
            return known;
        }
        if !shape.takes_new_names() {
            return None;
        }
        let mut next = Shape::new(shape.ty, Layout::Fields, shape.inline, shape.reserved);
        next.names = [&shape.names[..], &[name]].concat();
        next.previous = Some(from);
        let next = self.add_shape(next);
        self.leave_shape(from).transitions.push((name, next));
        Some((next, place))
    }

    /// The shape that an instance takes when it loses `name`, and its later attributes each move back
    /// one place. `None` if it should keep its attributes in a dict instead.
    pub fn shape_after_removing(&mut self, from: ShapeId, name: Sym) -> Option<ShapeId> {
        let shape = self.shape(from);
        let later = shape.names[shape.names.iter().position(|&it| it == name)? + 1..].to_vec();
        matches!(shape.fields().last()?.1, Place::Inline(_)).then_some(())?;
        let before = (0..=later.len()).try_fold(from, |id, _| self.shape(id).previous)?;
        let next = later
            .into_iter()
            .try_fold(before, |id, it| Some(self.shape_after_adding(id, it)?.0))?;
        self.leave_shape(from);
        Some(next)
    }

    pub(crate) fn dictionary_shape(&mut self, from: ShapeId) -> ShapeId {
        let shape = self.shape(from);
        shape.dictionary.unwrap_or_else(|| {
            let shape = self.shape(from);
            let next = Shape::new(shape.ty, Layout::Dictionary, shape.inline, shape.reserved);
            let next = self.add_shape(next);
            self.leave_shape(from).dictionary = Some(next);
            next
        })
    }

    fn leave_shape(&mut self, id: ShapeId) -> &mut Shape {
        if std::mem::take(&mut self.shapes[id.0 as usize].stable) {
            self.break_assumptions(Subject::Shape(id));
        }
        &mut self.shapes[id.0 as usize]
    }

    /// Whether [`Vm::resolve`] is the whole truth about objects of this shape.
    pub fn keeps_attributes_in_shape(&self, id: ShapeId) -> bool {
        let shape = self.shape(id);
        let has_its_own = [Core::Type, Core::Module, Core::Func].map(Core::shape).contains(&id);
        match shape.layout {
            Layout::Builtin => !has_its_own && !shape.ty.takes_attributes(),
            layout => layout == Layout::Fields,
        }
    }

    /// Whether assigning an attribute of an object of this shape goes through no `__setattr`.
    pub fn stores_directly(&mut self, id: ShapeId) -> bool {
        let method = self.lookup(self.shape(id).ty, Sym::SETATTR);
        self.is_default(Sym::SETATTR, method)
    }

    /// Where objects of this shape find `name`, if they keep no attributes elsewhere.
    #[inline]
    pub fn resolve(&mut self, id: ShapeId, name: Sym) -> Resolved {
        let line = self.resolution(id, name);
        match line.binding {
            Some(binding) => Resolved::OnType(binding),
            None => Resolved::Field(line.place.expect("one or the other")),
        }
    }

    /// Whether a value may be stored in a field of this shape with no more ado.
    #[inline]
    pub fn admits(&mut self, id: ShapeId, name: Sym, value: Value) -> bool {
        self.resolution(id, name).contents.admits(value)
    }

    pub(crate) fn refresh_resolution(&mut self, id: ShapeId, name: Sym) {
        self.resolution(id, name).contents = self.contents(self.tracked_attribute(id, name));
    }

    /// The address of the cache's line for a name on a shape, filled in.
    pub fn resolution_address(&mut self, id: ShapeId, name: Sym) -> usize {
        std::ptr::from_ref(self.resolution(id, name)) as usize
    }

    #[inline]
    fn resolution(&mut self, id: ShapeId, name: Sym) -> &mut Resolution {
        let (first, tag) = layout::resolution_of(name);
        let (index, key) = ((first + id.0 as usize) % CACHE_SIZE, tag | u64::from(id.0));
        if self.resolutions.0[index].key != key {
            self.resolutions.0[index] = self.work_out(id, name, key);
        }
        &mut self.resolutions.0[index]
    }

    #[cold]
    fn work_out(&mut self, id: ShapeId, name: Sym, key: u64) -> Resolution {
        let &Shape { ty, layout, .. } = self.shape(id);
        let place = self.shape(id).place_of(name);
        let binding = place.is_none().then(|| self.type_binding(ty, name));
        let method = binding.filter(|_| layout == Layout::Fields).map_or(0, Gc::address);
        let read = if let Some(Place::Inline(offset)) = place { (offset / 8) as u8 } else { 0 };
        let write = if read != 0 && self.stores_directly(id) { read } else { 0 };
        let contents = self.contents(self.tracked_attribute(id, name));
        Resolution { key, binding, method, place, contents, read, write }
    }
}
