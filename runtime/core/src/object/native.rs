//! Cells that hold an arbitrary Rust value: iterators, files, regexes and the like.
//!
//! The collector scans the Rust value's own bytes conservatively, so there is no tracing method to
//! get wrong. It may hold `Value`s and `Gc`s that are fixed when it is made, and `Slot`s for those
//! that change. It must not hold any behind a `Box` or in a `Vec`: use a `List` or a dict. A
//! destructor belongs on a field that holds no value, since it runs when those may be gone.

use std::any::TypeId;
use std::marker::PhantomData;
use std::ops::Deref;

use crate::heap::{CellLayout, Gc, Header, Kind};
use crate::shape::ShapeId;
use crate::{Core, Res, Type, Value, Vm};

/// The native cells that are told apart without their Rust type: code, and those that native
/// code works on by itself. A cell has its class as its header's `detail`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Other,
    Script,
    Cursor,
    Enumerate,
    Zip2,
    Zip3,
    Reversed,
    Table,
    Map,
    /// A `map` over several iterables.
    SpreadMap,
    Filter,
    Queue,
}

/// The class of the cells that hold a `T`. Only this crate can give a type one, since native code
/// takes it as proof of the layout.
pub struct ClassOf<T>(Class, PhantomData<fn(T) -> T>);

impl<T> ClassOf<T> {
    pub(crate) const fn new(class: Class) -> Self {
        ClassOf(class, PhantomData)
    }

    pub const fn get(self) -> Class {
        self.0
    }
}

pub trait Payload: Sized + 'static {
    const CLASS: ClassOf<Self> = ClassOf::new(Class::Other);

    /// Whether this is an iterator, and [`Payload::next`] its `__next`.
    const IS_ITERATOR: bool = false;

    fn next(&self, _vm: &mut Vm) -> Res<Option<Value>> {
        Ok(None)
    }

    /// The memory it owns outside the heap. When that grows, also call `Heap::note_external`.
    fn external_bytes(&self) -> usize {
        0
    }
}

type NextFn = unsafe fn(usize, &mut Vm) -> Res<Option<Value>>;

struct Methods {
    id: TypeId,
    next: Option<NextFn>,
    external_bytes: unsafe fn(usize) -> usize,
    finalize: unsafe fn(usize),
}

struct MethodsOf<T>(PhantomData<T>);

impl<T: Payload> MethodsOf<T> {
    const TABLE: &'static Methods = &Methods {
        id: TypeId::of::<T>(),
        next: if T::IS_ITERATOR {
            // SAFETY: the table is only reached from a cell that holds a `T`.
            Some(|cell, vm| unsafe { &*(cell as *const Native<T>) }.payload.next(vm))
        } else {
            None
        },
        // SAFETY: as above.
        external_bytes: |cell| unsafe { &*(cell as *const Native<T>) }.payload.external_bytes(),
        // SAFETY: as above.
        finalize: |cell| unsafe { (cell as *mut Native<T>).drop_in_place() },
    };
}

#[repr(C)]
pub struct Native<T> {
    header: Header,
    methods: &'static Methods,
    pub(crate) payload: T,
}

/// A handle to a cell that holds a `T`.
pub type Obj<T> = Gc<Native<T>>;

impl<T: Payload> Native<T> {
    /// The word that follows the header in a cell of this type.
    pub fn methods_address() -> usize {
        std::ptr::from_ref(MethodsOf::<T>::TABLE) as usize
    }
}

impl<T> Deref for Native<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.payload
    }
}

/// # Safety
/// `cell` must be laid out as a [`Native`].
#[inline(always)]
unsafe fn methods(cell: usize) -> &'static Methods {
    // SAFETY: promised by the caller.
    unsafe { (*(cell as *const Native<()>)).methods }
}

/// # Safety
/// `cell` must be laid out as a [`Native`].
pub(crate) unsafe fn external_bytes(cell: usize) -> usize {
    // SAFETY: promised by the caller.
    unsafe { (methods(cell).external_bytes)(cell) }
}

/// # Safety
/// `cell` must be laid out as a [`Native`], and never be used again.
pub(crate) unsafe fn finalize(cell: usize) {
    // SAFETY: promised by the caller.
    unsafe { (methods(cell).finalize)(cell) }
}

impl Value {
    /// The cell as an object that holds a `T`, if it is one. Instances of subtypes count.
    #[inline]
    pub fn as_native<T: Payload>(self) -> Option<Obj<T>> {
        // SAFETY: the table's id says which Rust type the cell holds.
        unsafe {
            let cell = self.cast_kind::<Native<()>>(Kind::Native)?;
            (cell.methods.id == TypeId::of::<T>()).then(|| Gc::from_address(cell.address()))
        }
    }
}

impl Vm {
    /// An instance of `ty` that holds `payload`. `ty` may be a user's subtype. It panics if `ty` has
    /// a layout of its own, as `list` does.
    #[inline]
    pub fn new_native<T: Payload>(&mut self, ty: Type, payload: T) -> Obj<T> {
        assert!(ty.core.may_be_native(), "a '{ty}' cannot be a native cell");
        let header = Header::new(ty.cell_shape(), Kind::Native, T::CLASS.get() as u8);
        if ty.takes_attributes() {
            header.raise(Header::EXTENDED);
        }
        self.make_native(header, payload)
    }

    /// The same for a builtin type that takes no attributes.
    #[inline(always)]
    pub(crate) fn new_exactly<T: Payload>(&mut self, core: Core, payload: T) -> Obj<T> {
        assert!(core.may_be_native());
        self.make_native(Header::new(core.shape(), Kind::Native, T::CLASS.get() as u8), payload)
    }

    /// A cell that no script ever sees.
    pub fn new_internal<T: Payload>(&mut self, payload: T) -> Obj<T> {
        self.make_native(
            Header::new(ShapeId::INTERNAL, Kind::Native, T::CLASS.get() as u8),
            payload,
        )
    }

    /// A cell for a Rust type that has a kind to itself.
    pub(crate) fn make_core_native<T: Payload>(&mut self, core: Core, payload: T) -> Obj<T>
    where
        Native<T>: CellLayout,
    {
        self.make_native(Header::new(core.shape(), Native::<T>::KIND, 0), payload)
    }

    #[inline]
    fn make_native<T: Payload>(&mut self, header: Header, payload: T) -> Obj<T> {
        let (bytes, extra) = (payload.external_bytes(), if header.is_extended() { 8 } else { 0 });
        let native = Native { header, methods: MethodsOf::<T>::TABLE, payload };
        // SAFETY: each caller gives a kind that is laid out as a `Native<T>`.
        let cell = unsafe { self.heap.make_sized(native, extra) };
        if std::mem::needs_drop::<T>() {
            self.heap.register_finalizer(cell.address());
            self.heap.note_external(bytes);
        }
        cell
    }

    /// Advances an iterator written in Rust, whatever a subtype says. `None` if it is not one.
    #[inline]
    pub fn advance_native(&mut self, iterator: Value) -> Option<Res<Option<Value>>> {
        // SAFETY: all native cells start alike, and the function is the one for this cell.
        unsafe {
            let cell = iterator.cast_kind::<Native<()>>(Kind::Native)?;
            Some(cell.methods.next?(cell.address(), self))
        }
    }
}
