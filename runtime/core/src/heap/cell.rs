//! What every heap cell starts with, and the handles through which Rust code reaches cells.

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use crate::shape::ShapeId;
use crate::{Value, Vm};

/// A cell's layout, which also tells the collector where its pointers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    /// Zeroed memory that has not been handed out.
    Free = 0,
    /// Storage that holds no pointers.
    Raw,
    /// Storage in which every word is a value.
    Words,
    Instance,
    List,
    Tuple,
    Dict,
    Set,
    Str,
    Bytes,
    /// An int that needs more than 50 bits and at most 128.
    Wide,
    /// Any larger int.
    Big,
    Complex,
    /// An instance of a subtype of `int` or `float`, such as an enum member.
    Boxed,
    Range,
    Slice,
    Function,
    Builtin,
    Method,
    Generator,
    /// A local variable that closures share.
    Variable,
    Binding,
    Type,
    Module,
    /// Any other Rust value.
    Native,
}

/// The first word of every cell.
#[repr(C)]
pub struct Header {
    pub(crate) shape: Cell<ShapeId>,
    pub(crate) kind: Cell<Kind>,
    pub(crate) flags: Cell<u8>,
    /// Each kind gives this its own meaning.
    pub(crate) detail: Cell<u8>,
    spare: u8,
}

impl Header {
    /// An instance of a user's subtype of a builtin type: the cell's last word holds its attributes.
    pub(crate) const EXTENDED: u8 = 1;
    /// Text whose bytes are in another cell.
    pub(crate) const BORROWED: u8 = 2;
    /// A list whose items start part of the way into their cell, which is always scanned.
    pub(crate) const TRIMMED: u8 = 4;

    pub(crate) const fn new(shape: ShapeId, kind: Kind, detail: u8) -> Header {
        Header {
            shape: Cell::new(shape),
            kind: Cell::new(kind),
            flags: Cell::new(0),
            detail: Cell::new(detail),
            spare: 0,
        }
    }

    /// The header as native code writes it.
    pub const fn word(shape: ShapeId, kind: Kind, detail: u8) -> u64 {
        // SAFETY: a header is eight initialized bytes.
        unsafe { std::mem::transmute(Header::new(shape, kind, detail)) }
    }

    #[inline(always)]
    pub fn shape(&self) -> ShapeId {
        self.shape.get()
    }

    #[inline(always)]
    pub fn kind(&self) -> Kind {
        self.kind.get()
    }

    #[inline(always)]
    pub fn is_extended(&self) -> bool {
        self.has(Self::EXTENDED)
    }

    #[inline(always)]
    pub(crate) fn has(&self, flag: u8) -> bool {
        self.flags.get() & flag != 0
    }

    #[inline(always)]
    pub(crate) fn lower(&self, flag: u8) {
        self.flags.set(self.flags.get() & !flag);
    }

    #[inline(always)]
    pub(crate) fn raise(&self, flag: u8) {
        self.flags.set(self.flags.get() | flag);
    }
}

/// A pointer to a cell. It keeps the cell alive from the stack or from inside another cell, but
/// not from a `Vec` or any other Rust allocation.
#[repr(transparent)]
pub struct Gc<T>(NonNull<T>);

impl<T> Gc<T> {
    /// # Safety
    /// `address` must be the start of a live cell laid out as `T`.
    #[inline(always)]
    pub unsafe fn from_address(address: usize) -> Gc<T> {
        // SAFETY: no cell is at address zero.
        Gc(unsafe { NonNull::new_unchecked(address as *mut T) })
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        Value::from_address(self.address())
    }

    #[inline(always)]
    pub fn header(&self) -> &Header {
        // SAFETY: every cell starts with a header.
        unsafe { self.0.cast().as_ref() }
    }

    /// The values that follow the fixed part of the cell.
    ///
    /// # Safety
    /// The cell must have been allocated with room for `count` of them.
    #[inline(always)]
    pub(crate) unsafe fn trailing(&self, count: usize) -> &[Slot] {
        // SAFETY: promised by the caller.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().add(1).cast(), count) }
    }
}

impl<T> Clone for Gc<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Gc<T> {}

impl<T> PartialEq for Gc<T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Gc<T> {}

impl<T> Deref for Gc<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the collector finds this handle, or the reference made from it, on the stack.
        unsafe { self.0.as_ref() }
    }
}

impl<T> From<Gc<T>> for Value {
    #[inline(always)]
    fn from(cell: Gc<T>) -> Value {
        cell.value()
    }
}

impl Value {
    /// # Safety
    /// Cells of `kind` must be laid out as `T`.
    #[inline(always)]
    pub(crate) unsafe fn cast<T>(self, kind: Kind) -> Option<Gc<T>> {
        let cell = self.as_cell().filter(|cell| cell.kind() == kind)?;
        // SAFETY: promised by the caller.
        Some(unsafe { Gc::from_address(cell.address()) })
    }
}

/// A value inside a cell that may change after the cell is made. Writing to it tells the collector.
#[repr(transparent)]
pub struct Slot(Cell<Value>);

impl Slot {
    #[inline(always)]
    pub fn new(value: impl Into<Value>) -> Slot {
        Slot(Cell::new(value.into()))
    }

    #[inline(always)]
    pub fn get(&self) -> Value {
        self.0.get()
    }

    /// Panics unless the slot is in a cell or on the stack, the places where the collector looks.
    #[inline(always)]
    pub fn set(&self, vm: &Vm, value: Value) {
        let address = self as *const Slot as usize;
        if value.is_cell() && !vm.heap.try_remember(address) {
            vm.expect_on_stack(address);
        }
        self.0.set(value);
    }

    /// A write that needs no barrier: to a cell made since the last collection, or of no pointer.
    #[inline(always)]
    pub(crate) fn init(&self, value: Value) {
        self.0.set(value);
    }
}
