//! Every offset and address that native code depends on.

use std::mem::offset_of;

use crate::Vm;
use crate::binding::Binding;
use crate::heap::{Bump, Header};
use crate::object::{
    Boxed, Complex, Function, Generator, Instance, List, Method, Native, Proto, Range, Slice,
    Table, TableEntry, Text, Tuple, Variable, Wide,
};

macro_rules! offsets {
    ($($name:ident = $offset:expr;)*) => { $(pub const $name: u16 = $offset as u16;)* };
}

offsets! {
    SHAPE = offset_of!(Header, shape);
    KIND = offset_of!(Header, kind);
    DETAIL = offset_of!(Header, detail);
    STORAGE = size_of::<Header>();
    LIST_ITEMS = offset_of!(List, items);
    LIST_LEN = offset_of!(List, len);
    LIST_CAPACITY = offset_of!(List, capacity);
    LIST_SIZE = size_of::<List>();
    TUPLE_LEN = offset_of!(Tuple, len);
    TUPLE_ITEMS = size_of::<Tuple>();
    TEXT_DATA = offset_of!(Text, data);
    TEXT_BYTE_LEN = offset_of!(Text, byte_len);
    TEXT_CHAR_LEN = offset_of!(Text, char_len);
    TABLE_LEN = offset_of!(Table, len);
    TABLE_END = offset_of!(Table, end);
    TABLE_ENTRIES = offset_of!(Table, entries);
    NATIVE_PAYLOAD = offset_of!(Native<()>, payload);
    ENTRY_KEY = offset_of!(TableEntry, key);
    ENTRY_VALUE = offset_of!(TableEntry, value);
    ENTRY_SIZE = size_of::<TableEntry>();
    INSTANCE_OVERFLOW = offset_of!(Instance, overflow);
    WIDE_LOW = offset_of!(Wide, low);
    WIDE_HIGH = offset_of!(Wide, high);
    WIDE_SIZE = size_of::<Wide>();
    COMPLEX_RE = offset_of!(Complex, re);
    COMPLEX_IM = offset_of!(Complex, im);
    COMPLEX_SIZE = size_of::<Complex>();
    BOXED_VALUE = offset_of!(Boxed, value);
    RANGE_START = offset_of!(Range, start);
    RANGE_END = offset_of!(Range, end);
    RANGE_STEP = offset_of!(Range, step);
    RANGE_SIZE = size_of::<Range>();
    SLICE_SIZE = size_of::<Slice>();
    FUNCTION_PROTO = offset_of!(Function, proto);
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
    BUMP_CURSOR = offset_of!(Bump, cursor);
    BUMP_LIMIT = offset_of!(Bump, limit);
}

/// The addresses in one `Vm` that its native code embeds.
#[derive(Clone, Copy, Debug)]
pub struct Addresses {
    pub vm: usize,
    pub depth: usize,
    pub extra_args: usize,
    pub second_result: usize,
    pub handling: usize,
    pub halting: usize,
    pub stores_are_intercepted: usize,
    pub denied: usize,
    pub stack_limit: usize,
    pub cards: usize,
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
            depth: &raw const vm.thread.depth as usize,
            extra_args: &raw const vm.thread.extra_args as usize,
            second_result: &raw const vm.thread.second_result as usize,
            handling: &raw const vm.thread.handling as usize,
            halting: &raw const vm.halting as usize,
            stores_are_intercepted: &raw const vm.stores_are_intercepted as usize,
            denied: &raw const vm.denied as usize,
            stack_limit: vm.signals.limit_address(),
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
