//! The Rust functions that native code calls.
//!
//! Apart from the [`Slow`] ones, none polls or runs script code. Each declares what it reads, what it
//! writes and which [`Powers`] it has, and the passes assume no more than that. One that cannot do its
//! job drops the exception and says so; native code then leaves the instruction to the interpreter,
//! which throws the proper error. Any may collect, since all that native code holds is on the stack.

pub mod collection;
pub mod exact;
pub mod text;

use ksjit_runtime::heap::Header;
use ksjit_runtime::object::Elements;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::{Cursor, Search, arith};
use ksjit_runtime::{Builtin, Core, Gc, List, Powers, Res, Sym, Table, Value, Vm};
use num_complex::Complex64;

use super::ssa::{Effects, Routine, TextOp};
use crate::interp::{self, Script, TIER};
use crate::ir::{Op, Pc};

/// What a routine that answers yes or no, or finds a key, gives when only script code could tell.
pub const UNSURE: u64 = u64::MAX;

/// Does the instruction at a script's `pc` on some arguments, at a call depth.
pub type Slow = unsafe extern "C" fn(&mut Vm, usize, usize, usize, *const Value, usize) -> Value;

/// Whether [`execute`] gives [`Value::DONE`] for an unbound result, since an empty one means a throw.
pub fn may_give_unbound(op: Op) -> bool {
    matches!(
        op,
        Op::GetGlobal { optional: true, .. }
            | Op::GetTypeVar(_)
            | Op::MatchSequence { .. }
            | Op::MatchKey
    )
}

/// What each [`Slow`] routine does first. It gives the script and the arguments.
///
/// # Safety
/// As for [`execute`].
#[inline(always)]
unsafe fn begin<'a>(
    vm: &mut Vm,
    depth: usize,
    script: usize,
    args: *const Value,
    count: usize,
) -> (Script, &'a [Value]) {
    vm.thread(TIER).depth = depth;
    vm.collect_if_due();
    // SAFETY: promised by the caller.
    unsafe { (Script::from_address(script), std::slice::from_raw_parts(args, count)) }
}

/// # Safety
/// `script` must be a script's address, and `args` point to `count` values.
pub unsafe extern "C" fn execute(
    vm: &mut Vm,
    depth: usize,
    script: usize,
    pc: usize,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: promised by the caller.
    let (script, args) = unsafe { begin(vm, depth, script, args, count) };
    vm.general_calls += 1;
    interp::execute(vm, script, pc as Pc, args)
        .map_or(Value::EMPTY, |it| it.present().unwrap_or(Value::DONE))
}

/// A call of the builtin that is the first of `args`. An error's call stack has it if `IS_SHOWN`.
///
/// # Safety
/// As for [`execute`].
pub unsafe extern "C" fn call_builtin<const IS_SHOWN: bool>(
    vm: &mut Vm,
    depth: usize,
    script: usize,
    pc: usize,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: promised by the caller.
    let (script, args) = unsafe { begin(vm, depth, script, args, count) };
    interp::note_site(vm, script, pc as Pc);
    // SAFETY: native code passes a builtin first.
    let (&callee, args) = unsafe { args.split_first().unwrap_unchecked() };
    // SAFETY: likewise.
    let builtin = unsafe { callee.as_builtin().unwrap_unchecked() };
    if IS_SHOWN { vm.call_builtin(callee, builtin, args) } else { vm.run_builtin(builtin, args) }
        .unwrap_or(Value::EMPTY)
}

/// The next item of the iterator that is the first of `args`, or [`Value::DONE`].
///
/// # Safety
/// As for [`execute`].
pub unsafe extern "C" fn step(
    vm: &mut Vm,
    depth: usize,
    script: usize,
    pc: usize,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: promised by the caller.
    let (script, args) = unsafe { begin(vm, depth, script, args, count) };
    vm.general_calls += 1;
    interp::note_site(vm, script, pc as Pc);
    let item = Cursor { source: args[0], position: Value::NONE }.advance(vm);
    item.map_or(Value::EMPTY, |item| item.unwrap_or(Value::DONE))
}

/// A call of the first of `args`, whatever it is.
///
/// # Safety
/// As for [`execute`].
pub unsafe extern "C" fn call_value(
    vm: &mut Vm,
    depth: usize,
    script: usize,
    pc: usize,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: promised by the caller.
    let (script, args) = unsafe { begin(vm, depth, script, args, count) };
    interp::note_site(vm, script, pc as Pc);
    vm.call(args[0], &args[1..]).unwrap_or(Value::EMPTY)
}

/// Does an operation on text that has any number of inputs.
///
/// # Safety
/// `args` must point to `count` values.
pub unsafe extern "C" fn text_from(
    vm: &mut Vm,
    op: TextOp,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: promised by the caller.
    text::make_from(vm, op, unsafe { std::slice::from_raw_parts(args, count) })
}

/// The result, or empty with the exception dropped.
fn quietly(vm: &mut Vm, result: Res) -> Value {
    result.unwrap_or_else(|thrown| {
        vm.catch(thrown);
        Value::EMPTY
    })
}

fn answer(truth: Option<bool>) -> u64 {
    truth.map_or(UNSURE, u64::from)
}

macro_rules! routines {
    ($($name:ident = $function:path, $kind:ident($($detail:expr),*);)*) => {
        $(pub fn $name() -> Routine { $kind(stringify!($name), $function as *const () as usize $(, $detail)*) })*
    };
}

use routines;

fn cheap(name: &'static str, address: usize) -> Routine {
    Routine { is_cheap: true, ..reading(name, address, Effects::NONE, Powers::NONE) }
}

fn reading(name: &'static str, address: usize, reads: Effects, powers: Powers) -> Routine {
    Routine { name, address, reads, writes: Effects::NONE, powers, is_cheap: false }
}

fn writing(name: &'static str, address: usize, writes: Effects, powers: Powers) -> Routine {
    Routine { writes, ..reading(name, address, Effects::VOLATILE, powers) }
}

/// Makes something of a size that the script chooses, which may not fit.
const RESERVE: Powers = Powers::COLLECT.union(Powers::THROW);
const LIST_CONTENTS: Effects = Effects::LIST_LEN.union(Effects::LIST_ITEM);

routines! {
    float_floor_div = arith::float_floor_div, cheap();
    float_mod = arith::float_mod, cheap();
    float_pow = arith::float_pow, cheap();
    hypot = do_hypot, cheap();
    product_re = do_product_part::<0>, cheap();
    product_im = do_product_part::<1>, cheap();
    signed_mul_mod = do_signed_mul_mod, cheap();
    unsigned_mul_mod = do_unsigned_mul_mod, cheap();
    type_of = do_type_of, cheap();
    is_instance = do_is_instance, cheap();
    identical = do_identical, reading(Effects::NONE, Powers::NONE);
    compare = do_compare, reading(Effects::NONE, Powers::NONE);
    compare_items = do_compare_items, reading(Effects::NONE, Powers::NONE);
    equals_none = do_equals_none, reading(Effects::CALL, Powers::NONE);
    truth = do_truth, reading(Effects::LIST_LEN | Effects::TABLE_KEYS, Powers::NONE);
    contains = do_contains, reading(LIST_CONTENTS, Powers::NONE);
    slice = do_slice, reading(LIST_CONTENTS, RESERVE);
    resolve = do_resolve, reading(Effects::VOLATILE, Powers::NONE);
    own_attribute = do_own_attribute, reading(Effects::VOLATILE, Powers::NONE);
    find_key = do_find_key, reading(Effects::TABLE_KEYS, Powers::NONE);
    add_key = do_add_key, writing(Effects::TABLE_KEYS | Effects::TABLE_VALUE, RESERVE);
    has_next = do_has_next, reading(Effects::VOLATILE, Powers::NONE);
    describe = do_describe, reading(Effects::NONE, RESERVE);
    trace = do_trace, writing(Effects::VOLATILE, Powers::NONE);
    catch = do_catch, writing(Effects::VOLATILE, Powers::NONE);
}

pub fn set_attribute(name: Sym) -> Routine {
    let writes = Effects::named(name) | Effects::SHAPE | Effects::OVERFLOW | Effects::TABLE_VALUE;
    writing("set_attribute", do_set_attribute as *const () as usize, writes, Powers::COLLECT)
}

/// A builtin's own function on floats.
pub fn math(builtin: &Builtin, address: usize) -> Routine {
    cheap(builtin.full_name(), address)
}

/// A builtin's own function that draws a random number.
pub fn draw(builtin: &Builtin, address: usize) -> Routine {
    writing(builtin.full_name(), address, Effects::VOLATILE, Powers::NONE)
}

extern "C" fn do_hypot(x: f64, y: f64) -> f64 {
    f64::from_bits(Value::float(x.hypot(y)).bits())
}

/// The real or the imaginary part of `(a + bi) * (c + di)`.
extern "C" fn do_product_part<const NTH: usize>(a: f64, b: f64, c: f64, d: f64) -> f64 {
    let product = ksjit_runtime::complex_math::multiply(Complex64::new(a, b), Complex64::new(c, d));
    f64::from_bits(Value::float([product.re, product.im][NTH]).bits())
}

extern "C" fn do_signed_mul_mod(x: i64, y: i64, z: i64, modulus: i64) -> u64 {
    if x | y | z >= 0 {
        return do_unsigned_mul_mod(x as u64, y as u64, z as u64, modulus as u64);
    }
    (i128::from(x) * i128::from(y) + i128::from(z)).rem_euclid(modulus.into()) as u64
}

extern "C" fn do_unsigned_mul_mod(x: u64, y: u64, z: u64, modulus: u64) -> u64 {
    ((u128::from(x) * u128::from(y) + u128::from(z)) % u128::from(modulus)) as u64
}

extern "C" fn do_type_of(vm: &mut Vm, value: Value) -> Value {
    vm.type_of(value).value()
}

extern "C" fn do_is_instance(vm: &mut Vm, value: Value, ty: Value) -> u64 {
    ty.as_type().is_some_and(|ty| vm.type_of(value).is_subtype_of(ty)).into()
}

extern "C" fn do_resolve(vm: &mut Vm, object: Gc<Header>, name: usize) -> usize {
    vm.resolution_address(object.shape(), Sym::from_number(TIER, name as u32))
}

extern "C" fn do_own_attribute(vm: &mut Vm, object: Value, name: usize) -> Value {
    let name = Sym::from_number(TIER, name as u32);
    object.as_instance().and_then(|it| it.quick_get(vm, name)).unwrap_or(Value::EMPTY)
}

extern "C" fn do_set_attribute(vm: &mut Vm, object: Value, name: usize, value: Value) -> Value {
    vm.collect_if_due();
    let name = Sym::from_number(TIER, name as u32);
    let is_set = object.as_instance().is_some_and(|it| it.quick_set(vm, name, value));
    if is_set { Value::NONE } else { Value::EMPTY }
}

extern "C" fn do_identical(a: Value, b: Value) -> u64 {
    a.identical(b).into()
}

extern "C" fn do_compare(op: usize, a: Value, b: Value) -> u64 {
    let op = [CmpOp::Eq, CmpOp::Ne, CmpOp::Lt, CmpOp::Le, CmpOp::Gt, CmpOp::Ge][op];
    answer(a.plain_compare(op, b))
}

/// What [`compare_items`] gives for items that leave the comparison of their tuples open.
pub const TIE: u64 = 2;

extern "C" fn do_compare_items(op: usize, a: Value, b: Value) -> u64 {
    match a.plain_same(b) {
        Some(true) => TIE,
        Some(false) => do_compare(op, a, b),
        None => UNSURE,
    }
}

extern "C" fn do_equals_none(vm: &mut Vm, value: Value) -> u64 {
    let is_builtin = [Sym::EQ, Sym::NE].map(|name| vm.special(value, name).is_some());
    let is_plain = is_builtin == [false; 2]
        || (vm.type_of(value).def.is_some() && value.as_instance().is_none());
    answer(is_plain.then_some(value.is_none()))
}

extern "C" fn do_has_next(vm: &mut Vm, value: Value) -> u64 {
    vm.special(value, Sym::NEXT).is_some().into()
}

extern "C" fn do_truth(vm: &mut Vm, value: Value) -> u64 {
    let has_no_say =
        |vm: &mut Vm| vm.special(value, Sym::BOOL).or(vm.special(value, Sym::LEN)).is_none();
    answer(
        value
            .quick_truth()
            .or_else(|| (value.is_exactly(Core::Int) || has_no_say(vm)).then_some(true)),
    )
}

extern "C" fn do_contains(container: Value, item: Value) -> u64 {
    if container.is_exactly(Core::Str) {
        let texts = container.as_str().zip(item.as_str());
        return answer(texts.map(|(whole, part)| match part.as_bytes() {
            [byte] => whole.as_bytes().contains(byte),
            _ => whole.contains(part),
        }));
    }
    let is_plain = container.is_exactly(Core::List) || container.is_exactly(Core::Tuple);
    let Some(items) = container.as_items().filter(|_| is_plain) else { return UNSURE };
    items.iter().map(|it| answer(it.plain_same(item))).find(|&found| found != 0).unwrap_or(0)
}

extern "C" fn do_slice(vm: &mut Vm, cell: Gc<List>, start: i64, end: i64) -> Value {
    let sequence = cell.value();
    let len = sequence.quick_len().unwrap_or(0) as i64;
    let clamp = |index: i64| (if index < 0 { index + len } else { index }).clamp(0, len) as usize;
    let range = clamp(start)..clamp(end).max(clamp(start));
    let result = vm.reserve(range.len() * 8).map(|()| match sequence.as_list() {
        Some(list) => vm.part_of_list(&list, range).value(),
        None => vm.new_tuple(sequence.as_items().unwrap_or_default().slice(range)),
    });
    quietly(vm, result)
}

/// A key's position, or a number below -1 that has its hash for [`do_add_key`].
extern "C" fn do_find_key(vm: &mut Vm, table: Gc<Table>, key: Value) -> i64 {
    position_code(table.quick_search(vm, key))
}

fn position_code(search: Option<Search>) -> i64 {
    match search {
        Some(Search::Found(position)) => position as i64,
        Some(Search::Absent(hash)) => -2 - i64::from(hash),
        None => UNSURE as i64,
    }
}

extern "C" fn do_add_key(
    vm: &mut Vm,
    table: Gc<Table>,
    key: Value,
    value: Value,
    absent: i64,
) -> u64 {
    let result = table.put(vm, Search::Absent((-2 - absent) as u32), key, value);
    (!quietly(vm, result.map(|()| Value::NONE)).is_empty()).into()
}

extern "C" fn do_catch(vm: &mut Vm) -> Value {
    std::mem::replace(&mut vm.thread(TIER).pending, Value::NONE)
}

/// Notes that an exception has come out of the instruction at `pc`, and gives it back.
extern "C" fn do_trace(vm: &mut Vm, exception: Value, script: Value, pc: usize) -> Value {
    let thrown = vm.rethrow(exception);
    interp::note_throw(vm, Script::in_cell(script).expect("a script"), pc as Pc);
    vm.catch(thrown)
}

/// The message of the `KeyError` for a key that `Vm::describe_plain` takes.
extern "C" fn do_describe(vm: &mut Vm, key: Value) -> Value {
    let text = vm.describe_plain(key).map_err(|thrown| vm.catch(thrown));
    vm.new_str(&text.unwrap_or_default())
}

// Native code reaches the rest through a stub that saves every register, so that a path which is
// rarely taken costs the common one nothing. They return nothing.

pub extern "C" fn refill(vm: &mut Vm, class: usize, _: usize) {
    vm.collect_if_due();
    vm.heap.refill(TIER, class);
}

/// Lets a list hold such elements and, if the bit above them is set, one more item.
pub extern "C" fn prepare_list(vm: &mut Vm, list: Gc<List>, wanted: usize) {
    list.admit(Elements::from_bits(wanted as u8));
    if wanted & 4 != 0 {
        let result = list.reserve(vm, 1);
        quietly(vm, result.map(|()| Value::NONE));
    }
}
