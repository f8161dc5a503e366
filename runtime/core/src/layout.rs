//! Every offset and address that native code depends on.

use std::mem::offset_of;

use crate::binding::Binding;
use crate::heap::{Bump, Header, size_class};
use crate::object::offsets::{BLOCK, Block, Extent};
use crate::object::{
    Boxed, Complex, Function, Generator, Instance, List, Method, Native, Proto, Range, Slice,
    Table, TableEntry, Text, Tuple, Variable, Wide,
};
use crate::shape::{self, Resolution};
use crate::{Kind, Sym, Value, Vm};

macro_rules! offsets {
    ($($name:ident = $offset:expr;)*) => { $(pub const $name: u16 = $offset as u16;)* };
}

offsets! {
    SHAPE = offset_of!(Header, shape);
    KIND = offset_of!(Header, kind);
    FLAGS = offset_of!(Header, flags);
    DETAIL = offset_of!(Header, detail);
    STORAGE = size_of::<Header>();
    LIST_ITEMS = offset_of!(List, words);
    LIST_LEN = offset_of!(List, len);
    LIST_CAPACITY = offset_of!(List, capacity);
    LIST_SIZE = size_of::<List>();
    TUPLE_LEN = offset_of!(Tuple, len);
    TUPLE_ITEMS = size_of::<Tuple>();
    TEXT_DATA = offset_of!(Text, data);
    TEXT_BYTE_LEN = offset_of!(Text, byte_len);
    TEXT_CHAR_LEN = offset_of!(Text, char_len);
    INDEX_CHARS = size_of::<Header>() + offset_of!(Extent, chars);
    INDEX_START = size_of::<Header>() + size_of::<Extent>() + offset_of!(Block, start);
    INDEX_WITHIN = size_of::<Header>() + size_of::<Extent>() + offset_of!(Block, within);
    INDEX_BLOCK_SIZE = size_of::<Block>();
    INDEX_BLOCK_CHARS = BLOCK;
    TABLE_LEN = offset_of!(Table, len);
    TABLE_END = offset_of!(Table, end);
    TABLE_FIRST = offset_of!(Table, first);
    TABLE_VERSION = offset_of!(Table, version);
    TABLE_SIZE = size_of::<Table>();
    TABLE_ENTRIES = offset_of!(Table, entries);
    NATIVE_PAYLOAD = offset_of!(Native<()>, payload);
    ENTRY_KEY = offset_of!(TableEntry, key);
    ENTRY_VALUE = offset_of!(TableEntry, value);
    ENTRY_SIZE = size_of::<TableEntry>();
    INSTANCE_OVERFLOW = offset_of!(Instance, overflow);
    EXCEPTION_TRACE = size_of::<Instance>() + crate::error::TRACE * size_of::<Value>();
    EXCEPTION_MISSING = size_of::<Instance>() + crate::error::MISSING * size_of::<Value>();
    WIDE_LOW = offset_of!(Wide, low);
    WIDE_HIGH = offset_of!(Wide, high);
    WIDE_SIZE = size_of::<Wide>();
    COMPLEX_RE = offset_of!(Complex, re);
    COMPLEX_IM = offset_of!(Complex, im);
    COMPLEX_SIZE = size_of::<Complex>();
    BOXED_VALUE = offset_of!(Boxed, value);
    BOXED_NAME = offset_of!(Boxed, name);
    RANGE_START = offset_of!(Range, start);
    RANGE_END = offset_of!(Range, end);
    RANGE_STEP = offset_of!(Range, step);
    RANGE_SIZE = size_of::<Range>();
    SLICE_SIZE = size_of::<Slice>();
    FUNCTION_PROTO = offset_of!(Function, proto);
    FUNCTION_ATTRIBUTES = offset_of!(Function, attributes);
    FUNCTION_CLOSED_OVER = size_of::<Function>();
    METHOD_FUNCTION = offset_of!(Method, function);
    METHOD_RECEIVER = offset_of!(Method, receiver);
    METHOD_SIZE = size_of::<Method>();
    PROTO_ENTRY = offset_of!(Proto, entry);
    PROTO_RESUME = offset_of!(Proto, resume);
    PROTO_ARITY = offset_of!(Proto, arity);
    GENERATOR_FUNCTION = offset_of!(Generator, function);
    GENERATOR_STATE = offset_of!(Generator, state);
    GENERATOR_REGISTERS = size_of::<Generator>();
    VARIABLE_CONTENT = offset_of!(Variable, content);
    VARIABLE_SIZE = size_of::<Variable>();
    BINDING_VALUE = offset_of!(Binding, value);
    RESOLUTION_KEY = offset_of!(Resolution, key);
    RESOLUTION_READ = offset_of!(Resolution, read);
    RESOLUTION_WRITE = offset_of!(Resolution, write);
    RESOLUTION_METHOD = offset_of!(Resolution, method);
    RESOLUTION_SIZE = size_of::<Resolution>();
    BUMP_CURSOR = offset_of!(Bump, cursor);
    BUMP_LIMIT = offset_of!(Bump, limit);
}

/// From the bytes of a str that is not ASCII to the value that is its index, if that is a cell.
pub const TEXT_INDEX: i32 = -(size_of::<Value>() as i32);

/// A table of up to this many entries needs no index.
pub const UNINDEXED: usize = crate::object::UNINDEXED;

/// Where an instance of a subtype has the holder of its attributes. A tuple has it after its items.
pub fn holder_offset(kind: Kind) -> Option<u16> {
    let base = match kind {
        Kind::List => size_class(size_of::<List>()).1,
        Kind::Dict | Kind::Set => size_class(size_of::<Table>()).1,
        Kind::Boxed => size_class(size_of::<Boxed>()).1,
        Kind::Str => size_of::<Text>(),
        _ => return None,
    };
    Some(size_class(base + 8).1 as u16 - 8)
}

pub const RESOLUTIONS: usize = shape::CACHE_SIZE;

/// What to add to a shape to find its line of the cache for a name, and to join to it to get the key.
#[inline(always)]
pub fn resolution_of(name: Sym) -> (usize, u64) {
    // Odd, and near the size over the golden ratio, so that names lie far apart.
    (name.number() as usize * 633 % RESOLUTIONS, u64::from(name.number()) << 32)
}

pub enum Field {
    Word(u64),
    Value(Value),
}

/// What native code would load at an offset of a cell, for the fields that the JIT folds.
pub fn fixed_field(value: Value, offset: u16) -> Option<Field> {
    let cell = value.as_cell()?;
    let nth = |first: u16| usize::from(offset - first) / size_of::<Value>();
    let (word, held) = (|n: usize| Some(Field::Word(n as u64)), |it| Some(Field::Value(it)));
    match (cell.kind(), offset) {
        (_, SHAPE) => word(cell.shape().0 as usize),
        (kind, KIND) => word(kind as usize),
        (_, DETAIL) => word(cell.detail.get().into()),
        (Kind::Tuple, TUPLE_LEN) => word(value.as_items()?.len()),
        (Kind::Tuple, TUPLE_ITEMS..) => held(value.as_items()?.get(nth(TUPLE_ITEMS))?),
        (Kind::Str | Kind::Bytes, _) => {
            let (string, bytes) = (value.as_string(), value.as_bytes());
            let text: &Text =
                string.as_deref().map(|it| &**it).or(bytes.as_deref().map(|it| &**it))?;
            match offset {
                TEXT_DATA => word(text.as_bytes().as_ptr() as usize),
                TEXT_BYTE_LEN => word(text.as_bytes().len()),
                TEXT_CHAR_LEN => word(text.len()),
                _ => None,
            }
        }
        (Kind::Complex, COMPLEX_RE) => held(value.as_complex()?.re.into()),
        (Kind::Complex, COMPLEX_IM) => held(value.as_complex()?.im.into()),
        (Kind::Boxed, BOXED_VALUE) => held(value.unboxed()),
        (Kind::Boxed, BOXED_NAME) => held(value.as_boxed()?.name),
        (Kind::Range, RANGE_START) => held(value.as_range()?.start),
        (Kind::Range, RANGE_END) => held(value.as_range()?.end),
        (Kind::Range, RANGE_STEP) => held(value.as_range()?.step),
        (Kind::Function, FUNCTION_PROTO) => {
            word(std::ptr::from_ref(value.as_function()?.proto()) as usize)
        }
        (Kind::Function, FUNCTION_CLOSED_OVER..) => held(
            value
                .as_function()?
                .closed_over(crate::Trusted::CORE)
                .get(nth(FUNCTION_CLOSED_OVER))?
                .get(),
        ),
        (Kind::Method, METHOD_FUNCTION) => held(value.as_method()?.function),
        (Kind::Method, METHOD_RECEIVER) => held(value.as_method()?.receiver),
        (Kind::Generator, GENERATOR_FUNCTION) => held(value.as_generator()?.function().value()),
        _ => None,
    }
}

/// The addresses in one `Vm` that its native code embeds.
#[derive(Clone, Copy, Debug)]
pub struct Addresses {
    pub vm: usize,
    pub extra_args: usize,
    pub second_result: usize,
    pub pending: usize,
    pub handling: usize,
    pub halting: usize,
    pub stores_are_intercepted: usize,
    pub denied: usize,
    pub stack_limit: usize,
    pub cards: usize,
    /// The cache of [`Vm::resolve`].
    pub resolutions: usize,
    /// The table of strs of one ASCII character.
    pub ascii: usize,
    /// The same for bytes of length one.
    pub single_bytes: usize,
    bumps: usize,
}

impl Addresses {
    pub fn of(vm: &Vm) -> Addresses {
        Addresses {
            vm: vm as *const Vm as usize,
            extra_args: &raw const vm.thread.extra_args as usize,
            second_result: &raw const vm.thread.second_result as usize,
            pending: &raw const vm.thread.pending as usize,
            handling: &raw const vm.thread.handling as usize,
            halting: &raw const vm.halting as usize,
            stores_are_intercepted: &raw const vm.stores_are_intercepted as usize,
            denied: &raw const vm.denied as usize,
            stack_limit: vm.signals.limit_address(),
            resolutions: vm.resolutions.address(),
            cards: vm.heap.card_base(),
            ascii: vm.ascii.as_ptr() as usize,
            single_bytes: vm.single_bytes.as_ptr() as usize,
            bumps: vm.heap.bumps.as_ptr() as usize,
        }
    }

    pub fn bump(&self, class: usize) -> usize {
        self.bumps + class * size_of::<Bump>()
    }
}
