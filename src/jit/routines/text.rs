//! The routines for strs. Many take a part of a str, as the whole, an offset and a
//! size, so that the part need not be made.

use ksjit_builtins::{number, text};
use ksjit_runtime::object::Text;
use ksjit_runtime::ops::Search;
use ksjit_runtime::{Builtin, Gc, Intrinsic, Powers, Str, Table, TextMethod, Value, Vm};

use super::{RESERVE, UNSURE, quietly, reading, routines};
use crate::interp::TIER;
use crate::jit::ssa::{Effects, Routine, TextOp};

routines! {
    same = do_same, reading(Effects::NONE, Powers::NONE);
    order = do_order, reading(Effects::NONE, Powers::NONE);
    has_part = do_has_part, reading(Effects::NONE, Powers::NONE);
    has_character = do_has_character, reading(Effects::NONE, Powers::NONE);
    passes = do_passes, reading(Effects::NONE, Powers::NONE);
    all_pass = do_all_pass, reading(Effects::NONE, Powers::NONE);
    find_part = do_find_part, reading(Effects::TABLE_KEYS, Powers::NONE);
    concat = do_concat, reading(Effects::NONE, RESERVE);
    repeat = do_repeat, reading(Effects::NONE, RESERVE);
    reverse = do_reverse, reading(Effects::NONE, RESERVE);
    format = do_format, reading(Effects::NONE, RESERVE);
    parse_int = do_parse_int, reading(Effects::NONE, RESERVE);
    parse_float = do_parse_float, reading(Effects::NONE, Powers::NONE);
    invalid_number = do_invalid_number, reading(Effects::NONE, RESERVE);
    method = do_method, reading(Effects::VOLATILE, RESERVE);
}

/// Stands for the base where a float is parsed.
pub const FLOAT: usize = 0;

fn cell(made: Value) -> Gc<Str> {
    made.as_string().expect("a str")
}

fn to_char(code: u64) -> char {
    char::from_u32(code as u32).expect("native code checks a code point")
}

#[inline(always)]
fn bytes(text: &Str, start: usize, size: usize) -> &[u8] {
    &text.as_bytes()[start..start + size]
}

/// Without the spaces at its ends.
#[inline(always)]
fn trimmed(text: &Str, start: usize, size: usize) -> &str {
    number::trimmed(&text.as_str()[start..start + size])
}

/// What a deferred operation would have made. This does not collect.
pub fn make_deferred(vm: &mut Vm, op: TextOp, inputs: &[Value]) -> Value {
    let int = |nth: usize| inputs[nth].small_unchecked() as usize;
    match op {
        TextOp::Character => vm.new_char(to_char(int(0) as u64)),
        TextOp::Part => vm.new_part(cell(inputs[0]), int(1)..int(1) + int(2)),
        TextOp::Number => number_text(vm, inputs[0]),
        _ => unreachable!("no other operation is deferred"),
    }
}

/// The result of [`TextOp::Join`] or [`TextOp::Printf`].
pub fn make_from(vm: &mut Vm, op: TextOp, inputs: &[Value]) -> Value {
    let result = match op {
        TextOp::Printf => text::sprintf_plain(vm, cell(inputs[0]).as_str(), &inputs[1..]),
        _ if !inputs.iter().copied().all(text::is_plain) => return Value::EMPTY,
        _ => vm.build_str(|vm, out| inputs.iter().try_for_each(|&it| text::write_str(vm, out, it))),
    };
    quietly(vm, result)
}

#[inline]
fn number_text(vm: &mut Vm, number: Value) -> Value {
    match number.as_float() {
        Some(x) => vm.new_str(&number::float_str(x)),
        None => vm.new_str(itoa::Buffer::new().format(number.as_fixed().unwrap_or(0) as i64)),
    }
}

pub extern "C" fn offset(vm: &mut Vm, text: Gc<Str>, index: usize) -> usize {
    text.byte_offset(vm, index)
}

pub extern "C" fn fits(vm: &mut Vm, size: usize) -> u64 {
    let result = vm.reserve(size).map(|()| Value::NONE);
    (!quietly(vm, result).is_empty()).into()
}

pub extern "C" fn character(vm: &mut Vm, code: u64) -> Gc<Str> {
    vm.collect_if_due();
    cell(vm.new_char(to_char(code)))
}

pub extern "C" fn part(
    vm: &mut Vm,
    text: Gc<Str>,
    start: usize,
    size: usize,
    chars: usize,
) -> Gc<Str> {
    vm.collect_if_due();
    cell(vm.new_counted_part(TIER, text, start..start + size, chars))
}

pub extern "C" fn number(vm: &mut Vm, number: Value) -> Gc<Str> {
    vm.collect_if_due();
    cell(number_text(vm, number))
}

extern "C" fn do_same(a: Gc<Str>, at: usize, b: Gc<Str>, from: usize, size: usize) -> u64 {
    Text::are_same(bytes(&a, at, size), bytes(&b, from, size)).into()
}

extern "C" fn do_order(a: Gc<Str>, at: usize, m: usize, b: Gc<Str>, from: usize, n: usize) -> i64 {
    let (a, b) = (bytes(&a, at, m), bytes(&b, from, n));
    a.first().cmp(&b.first()).then_with(|| a.cmp(b)) as i64
}

extern "C" fn do_has_part(
    a: Gc<Str>,
    at: usize,
    m: usize,
    b: Gc<Str>,
    from: usize,
    n: usize,
) -> u64 {
    text::find(bytes(&a, at, m), bytes(&b, from, n)).is_some().into()
}

extern "C" fn do_has_character(text: Gc<Str>, start: usize, size: usize, code: u64) -> u64 {
    let mut buffer = [0; 4];
    let needle = to_char(code).encode_utf8(&mut buffer).as_bytes();
    text::find(bytes(&text, start, size), needle).is_some().into()
}

fn test_of(method: &Builtin) -> fn(char) -> bool {
    match method.intrinsic {
        Some(Intrinsic::Text(TextMethod::All(test))) => test,
        _ => unreachable!("the method tests characters"),
    }
}

extern "C" fn do_passes(method: &Builtin, code: u64) -> u64 {
    test_of(method)(to_char(code)).into()
}

extern "C" fn do_all_pass(method: &Builtin, text: Gc<Str>, start: usize, size: usize) -> u64 {
    (size > 0 && text.as_str()[start..start + size].chars().all(test_of(method))).into()
}

/// As `find_key` does.
extern "C" fn do_find_part(
    vm: &mut Vm,
    table: Gc<Table>,
    text: Gc<Str>,
    at: usize,
    size: usize,
) -> i64 {
    match table.search_text(vm, bytes(&text, at, size)) {
        Some(Search::Found(position)) => position as i64,
        Some(Search::Absent(hash)) => -2 - i64::from(hash),
        None => UNSURE as i64,
    }
}

extern "C" fn do_concat(vm: &mut Vm, left: Gc<Str>, right: Gc<Str>) -> Value {
    let result = vm.concat(left, right);
    quietly(vm, result)
}

extern "C" fn do_repeat(vm: &mut Vm, text: Gc<Str>, count: i64) -> Value {
    let result = text::repeated(vm, text.as_str(), Value::small(count));
    quietly(vm, result)
}

extern "C" fn do_reverse(vm: &mut Vm, text: Gc<Str>) -> Value {
    let result = text::reversed(vm, text.as_str());
    quietly(vm, result)
}

extern "C" fn do_format(vm: &mut Vm, value: Value, spec: Gc<Str>) -> Value {
    text::format_plain_field(vm, value, spec.as_str()).map_or(Value::EMPTY, |it| quietly(vm, it))
}

/// Gives `none` for text that is no int.
extern "C" fn do_parse_int(
    vm: &mut Vm,
    text: Gc<Str>,
    start: usize,
    size: usize,
    base: usize,
) -> Value {
    let result = number::parse_int(vm, trimmed(&text, start, size), base as u32);
    let result = quietly(vm, result.map(|int| int.unwrap_or(Value::NONE)));
    vm.collect_if_due();
    result
}

/// Gives `none` for text that is no float.
extern "C" fn do_parse_float(text: Gc<Str>, start: usize, size: usize) -> Value {
    number::parse_float(trimmed(&text, start, size), 10).map_or(Value::NONE, Value::float)
}

/// The message of the `ValError` for text that is no int in this base, or no [`FLOAT`].
extern "C" fn do_invalid_number(vm: &mut Vm, text: Value, base: usize) -> Value {
    let described = vm.describe_plain(text).map_err(|thrown| vm.catch(thrown)).unwrap_or_default();
    let (kind, base) = if base == FLOAT { ("float", 10) } else { ("int", base as u32) };
    vm.new_str(&number::invalid_message(&described, kind, base))
}

/// Calls a [`TextMethod`] with the first `count` of these strs and small ints.
extern "C" fn do_method(
    vm: &mut Vm,
    method: &'static Builtin,
    count: usize,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    vm.collect_if_due();
    let result = vm.run_builtin(method, &[a, b, c][..count]);
    quietly(vm, result)
}
