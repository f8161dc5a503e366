//! The type `bytes`. Like a str, it is a sequence of things of its own type: `b[i]` is bytes of
//! length 1, and `ord` gives the number.

use std::cell::Cell;

use ksjit_runtime::object::Bytes;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Builtin, Core, Gc, Payload, Res, Sym, TypeDef, Value, Vm, fail};

use super::encoding::expect_bytes;
use super::sequence::{self, compare};
use super::{encoding, make_room};
use crate::argument::given;
use crate::bounds::slice_bounds;

pub static BYTES: TypeDef =
    TypeDef::new("bytes", "Raw bytes that cannot be changed.", MEMBERS).iterable();

static MEMBERS: &[Builtin] = &[
    Builtin::new(
        "bytes.__new(tp, obj='', encoding=none)",
        "The bytes of a str or of an iterable of ints, or so many zeros.",
        new,
    ),
    Builtin::new("bytes.__repr(self)", "A literal with each byte escaped.", repr),
    Builtin::new("bytes.__hash(self)", "The djb2 hash.", hash),
    Builtin::new("bytes.__len(self)", "The number of bytes.", len),
    Builtin::new("bytes.__iter(self)", "An iterator over bytes of length 1.", iter),
    Builtin::new("bytes.__getelem(self, index)", "Bytes of length 1, or a slice.", getelem),
    Builtin::new("bytes.__contains(self, sub)", "Whether bytes, or an int, occur.", contains),
    Builtin::new("bytes.__add(L, R)", "Joins two bytes.", add),
    Builtin::new("bytes.__mul(L, R)", "Repeats the bytes.", mul),
    Builtin::new("bytes.__eq(L, R)", "L == R", |_, args| compare(CmpOp::Eq, args)),
    Builtin::new("bytes.__lt(L, R)", "L < R", |_, args| compare(CmpOp::Lt, args)),
    Builtin::new("bytes.__le(L, R)", "L <= R", |_, args| compare(CmpOp::Le, args)),
    Builtin::new("bytes.__gt(L, R)", "L > R", |_, args| compare(CmpOp::Gt, args)),
    Builtin::new("bytes.__ge(L, R)", "L >= R", |_, args| compare(CmpOp::Ge, args)),
    Builtin::new(
        "bytes.decode(self, encoding='utf-8')",
        "The text that the bytes spell.",
        encoding::bytes_decode,
    ),
    Builtin::new("bytes.hex(self)", "Two lower-case hex digits for each byte.", hex),
];

fn expect_byte(vm: &mut Vm, parameter: &str, value: Value) -> Res<u8> {
    match vm.expect_i64(parameter, value)?.try_into() {
        Ok(byte) => Ok(byte),
        Err(_) => fail!(vm, ValError, "A byte is from 0 to 255, not {}", vm.describe(value)?),
    }
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let ty = vm.expect_type("tp", args[0])?;
    let bytes = match args.get(1) {
        None => vm.new_bytes(&[]),
        Some(_) if given(args, 2).is_some() => encoding::str_encode(vm, &args[1..])?,
        Some(&value) => convert(vm, value)?,
    };
    vm.as_subtype(ty, bytes)
}

/// `bytes(value)`, never of a subtype.
fn convert(vm: &mut Vm, value: Value) -> Res {
    if value.is_exactly(Core::Bytes) {
        return Ok(value);
    }
    if let Some(method) = vm.special(value, Sym::BYTES) {
        let result = vm.nested(|vm| vm.call(method, &[value]))?;
        let bytes =
            result.as_bytes().ok_or_else(|| vm.wrong_result(Sym::BYTES, "bytes", result))?;
        return vm.try_bytes(bytes.as_bytes());
    }
    if let Some(text) = value.as_str() {
        return vm.try_bytes(text.as_bytes());
    }
    if let Some(count) = value.as_int() {
        let Ok(count) = usize::try_from(count.saturated()) else {
            return fail!(vm, ValError, "Cannot make {} bytes", vm.describe(value)?);
        };
        vm.reserve_text(count)?;
        return Ok(vm.new_bytes(&vec![0; count]));
    }
    if !vm.is_iterable(value) {
        return fail!(vm, TypeError, "Could not convert '{}' object to 'bytes'", vm.type_of(value));
    }
    let mut out = Vec::new();
    vm.for_each(value, |vm, item| {
        if out.len() == out.capacity() {
            vm.reserve_text(out.len())?;
        }
        out.push(match item.as_bytes() {
            Some(bytes) if bytes.len() == 1 => bytes.as_bytes()[0],
            _ => expect_byte(vm, "item", item)?,
        });
        Ok(())
    })?;
    vm.try_bytes(&out)
}

fn hex_digits(byte: u8, alphabet: &[u8; 16]) -> [char; 2] {
    [byte >> 4, byte & 15].map(|digit| char::from(alphabet[usize::from(digit)]))
}

fn repr(vm: &mut Vm, args: &[Value]) -> Res {
    let (bytes, mut out) = (expect_bytes(vm, "self", args[0])?, String::from("b'"));
    make_room(vm, &mut out, bytes.len() * 4 + 1)?;
    for &byte in bytes.as_bytes() {
        out.push_str("\\x");
        out.extend(hex_digits(byte, b"0123456789ABCDEF"));
    }
    out.push('\'');
    vm.try_str(&out)
}

fn hex(vm: &mut Vm, args: &[Value]) -> Res {
    let (bytes, mut out) = (expect_bytes(vm, "self", args[0])?, String::new());
    make_room(vm, &mut out, bytes.len() * 2)?;
    out.extend(bytes.as_bytes().iter().flat_map(|&byte| hex_digits(byte, b"0123456789abcdef")));
    vm.try_str(&out)
}

fn hash(vm: &mut Vm, args: &[Value]) -> Res {
    let bytes = expect_bytes(vm, "self", args[0])?;
    Ok(sequence::hash(vm, bytes.as_bytes()))
}

fn len(vm: &mut Vm, args: &[Value]) -> Res {
    Ok(Value::size(expect_bytes(vm, "self", args[0])?.len()))
}

struct BytesIterator {
    bytes: Gc<Bytes>,
    position: Cell<usize>,
}

impl Payload for BytesIterator {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        let Some(&byte) = self.bytes.as_bytes().get(self.position.get()) else { return Ok(None) };
        self.position.update(|position| position + 1);
        Ok(Some(vm.new_bytes(&[byte])))
    }
}

fn iter(vm: &mut Vm, args: &[Value]) -> Res {
    let bytes = expect_bytes(vm, "self", args[0])?;
    Ok(vm.new_iterator(BytesIterator { bytes, position: Cell::new(0) }))
}

fn getelem(vm: &mut Vm, args: &[Value]) -> Res {
    let whole = expect_bytes(vm, "self", args[0])?;
    let bytes = whole.as_bytes();
    let Some(slice) = args[1].as_slice() else {
        let index = vm.expect_position(args[1], || bytes.len())?;
        return Ok(vm.new_bytes(&[bytes[index]]));
    };
    let bounds = slice_bounds(vm, slice, || bytes.len())?;
    vm.reserve(bounds.count)?;
    if bounds.step == 1 {
        return Ok(vm.new_bytes(&bytes[bounds.start..bounds.start + bounds.count]));
    }
    Ok(vm.new_bytes(&bounds.positions().map(|index| bytes[index]).collect::<Vec<_>>()))
}

fn contains(vm: &mut Vm, args: &[Value]) -> Res {
    let bytes = expect_bytes(vm, "self", args[0])?;
    let found = match args[1].as_int() {
        Some(_) => memchr::memchr(expect_byte(vm, "sub", args[1])?, bytes.as_bytes()),
        None => sequence::find(bytes.as_bytes(), expect_bytes(vm, "sub", args[1])?.as_bytes()),
    };
    Ok(found.is_some().into())
}

fn add(vm: &mut Vm, args: &[Value]) -> Res {
    match (args[0].as_bytes(), args[1].as_bytes()) {
        (Some(left), Some(right)) => vm.concat_bytes(left, right),
        _ => Ok(Value::UNDEFINED),
    }
}

fn mul(vm: &mut Vm, args: &[Value]) -> Res {
    let (bytes, count) = match (args[0].as_bytes(), args[1].as_bytes()) {
        (Some(bytes), _) => (bytes, args[1]),
        (_, Some(bytes)) => (bytes, args[0]),
        _ => return Ok(Value::UNDEFINED),
    };
    let count = sequence::repetitions(vm, bytes.len(), count)?;
    Ok(count.map_or(Value::UNDEFINED, |count| vm.new_bytes(&bytes.as_bytes().repeat(count))))
}
