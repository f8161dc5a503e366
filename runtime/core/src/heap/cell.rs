//! What every heap cell starts with, and the handles through which Rust code reaches cells.

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

use num_bigint::BigInt;

use crate::binding::Binding;
use crate::module::ModuleData;
use crate::object::{self, Native};
use crate::shape::ShapeId;
use crate::types::TypeData;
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
    /// A larger int whose limbs are in the cell.
    Medium,
    /// An int with too many limbs for that.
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

/// The Rust type of the cells of one kind. It makes casting to the type and reading what follows it
/// safe, since `Heap::make` holds each cell to the same description.
///
/// # Safety
/// The type starts with a header, and is the layout of every cell of `KIND`. `trailing_len` never
/// changes for a cell, and zeros are a valid `Trailing`.
pub(crate) unsafe trait CellLayout {
    const KIND: Kind;
    /// The words that follow the fixed part: values or limbs if they never change, otherwise slots.
    type Trailing;

    fn trailing_len(&self) -> usize;
}

macro_rules! layouts {
    ($($kind:ident: $layout:ty $(, [$item:ty; |$it:ident| $len:expr])?;)*) => {$(
        // SAFETY: each is `repr(C)` with its header first, and no kind is listed twice. The counts
        // are read from fields that are set once.
        unsafe impl CellLayout for $layout {
            const KIND: Kind = Kind::$kind;
            layouts!(@trailing $($item, $it, $len)?);
        }
    )*};
    (@trailing) => { layouts!(@trailing Value, _cell, 0); };
    (@trailing $item:ty, $it:ident, $len:expr) => {
        type Trailing = $item;

        #[inline(always)]
        fn trailing_len(&self) -> usize {
            let $it = self;
            $len
        }
    };
}

layouts! {
    List: object::List;
    Tuple: object::Tuple, [Value; |tuple| tuple.len];
    Wide: object::Wide;
    Medium: object::Medium, [u64; |int| int.len()];
    Big: Native<BigInt>;
    Complex: object::Complex;
    Boxed: object::Boxed;
    Range: object::Range;
    Slice: object::Slice;
    Function: object::Function, [Slot; |it| it.proto().defaults.len() + it.proto().captures];
    Builtin: object::BuiltinFunction;
    Method: object::Method;
    Generator: object::Generator, [Slot; |generator| generator.register_count];
    Variable: object::Variable;
    Binding: Binding;
    Type: Native<TypeData>;
    Module: Native<ModuleData>;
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
    /// Text whose bytes are in another cell, and raw storage that holds such bytes.
    pub(crate) const BORROWED: u8 = 2;
    /// A list whose items start part of the way into their cell, which is always scanned.
    pub(crate) const TRIMMED: u8 = 4;
    /// A list that has been packed, or has been found unfit for it.
    pub(crate) const TRIED_PACKING: u8 = 0x20;
    /// A long list or set that was made by adding a little to another.
    pub(crate) const JOINED: u8 = 0x40;
    /// A list or a set whose storage another may also have. It can only append there.
    pub const SHARED: u8 = 0x80;

    #[inline(always)]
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

    /// The same for an instance of a subtype of a builtin type.
    pub const fn extended_word(shape: ShapeId, kind: Kind) -> u64 {
        let flag = (Header::EXTENDED as u64) << (8 * std::mem::offset_of!(Header, flags));
        Header::word(shape, kind, 0) | flag.to_le()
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
        // SAFETY: the address is that of a live cell.
        unsafe { Value::from_bits(Value::POINTER_TAG | self.address() as u64) }
    }

    #[inline(always)]
    pub fn header(&self) -> &Header {
        // SAFETY: every cell starts with a header.
        unsafe { self.0.cast().as_ref() }
    }

    /// The words that follow the fixed part of the cell.
    #[inline(always)]
    pub(crate) fn trailing(&self) -> &[T::Trailing]
    where
        T: CellLayout,
    {
        // SAFETY: the cell was made with room for as many as its layout says.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().add(1).cast(), self.trailing_len()) }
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
    /// `bits` must come from [`Value::bits`], of a value that is still alive.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Value {
        // SAFETY: a value is its word.
        unsafe { std::mem::transmute(bits) }
    }

    #[inline(always)]
    pub fn as_cell(self) -> Option<Gc<Header>> {
        let address = (self.bits() ^ Value::POINTER_TAG) as usize;
        // SAFETY: a word with the pointer tag is only ever made from the address of a cell.
        self.is_cell().then(|| unsafe { Gc::from_address(address) })
    }

    #[inline(always)]
    pub(crate) fn cast<T: CellLayout>(self) -> Option<Gc<T>> {
        // SAFETY: the kind names the layout.
        unsafe { self.cast_kind(T::KIND) }
    }

    /// The cell, for as long as the value is borrowed.
    #[inline(always)]
    pub(crate) fn view<T: CellLayout>(&self) -> Option<&T> {
        // SAFETY: a pointer into a cell keeps it alive.
        self.cast::<T>().map(|cell| unsafe { cell.0.as_ref() })
    }

    /// The same with the words that follow its fixed part.
    #[inline(always)]
    pub(crate) fn view_whole<T: CellLayout>(&self) -> Option<(&T, &[T::Trailing])> {
        // SAFETY: a pointer into a cell keeps it alive.
        self.cast::<T>().map(|cell| unsafe { (cell.0.as_ref(), &*(cell.trailing() as *const _)) })
    }

    /// # Safety
    /// Cells of `kind` must be laid out as `T`.
    #[inline(always)]
    pub(crate) unsafe fn cast_kind<T>(self, kind: Kind) -> Option<Gc<T>> {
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

    /// A write that needs no barrier, because the value is no pointer.
    #[inline(always)]
    pub(crate) fn set_plain(&self, value: Value) {
        assert!(!value.is_cell());
        self.0.set(value);
    }
}
