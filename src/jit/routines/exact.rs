//! The routines for ints that are too wide for the fast paths, and for rationals.

use std::cell::Cell;

use ksjit_builtins::number::{self, Num};
use ksjit_runtime::object::Packing;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::{Core, Gc, List, Powers, Table, Value, Vm};

use super::{RESERVE, position_code, quietly, reading, routines, writing};
use crate::interp::TIER;
use crate::jit::ssa::{Effects, Routine};

const PACKING: Effects = Effects::LIST_KIND.union(Effects::LIST_STORAGE);

// A rational has an identity, so no two calls that make one may share a result.
routines! {
    order_ints = do_order_ints, reading(Effects::NONE, Powers::NONE);
    nearest_float = do_nearest_float, reading(Effects::NONE, Powers::NONE);
    exact_binary = do_exact_binary, reading(Effects::VOLATILE, RESERVE);
    new_rational = do_new_rational, reading(Effects::VOLATILE, RESERVE);
    rational_part = do_rational_part, reading(Effects::NONE, Powers::COLLECT);
    find_signed = do_find_int::<i64>, reading(Effects::TABLE_KEYS, Powers::NONE);
    find_unsigned = do_find_int::<u64>, reading(Effects::TABLE_KEYS, Powers::NONE);
    pack_signed = do_pack_list::<true>, writing(PACKING, Powers::COLLECT);
    pack_unsigned = do_pack_list::<false>, writing(PACKING, Powers::COLLECT);
    unpack_list = do_unpack_list, writing(Effects::VOLATILE, Powers::COLLECT);
}

/// The function for an `Op::Big`: `(vm, op, a, b)`. Most operators have one to themselves.
pub fn int_operator(op: BinOp) -> usize {
    macro_rules! among {
        ($($op:ident)*) => {
            match op {
                $(BinOp::$op => {
                    extern "C" fn on_ints(vm: &mut Vm, _: BinOp, a: Value, b: Value) -> Value {
                        vm.collect_if_due();
                        match vm.plain_int_binary(BinOp::$op, a, b) {
                            Some(result) => result,
                            None => on_long_ints(vm, BinOp::$op, a, b),
                        }
                    }
                    on_ints as *const () as usize
                })*
                _ => on_long_ints as *const () as usize,
            }
        };
    }
    among!(Add Sub Mul FloorDiv Mod Shl Shr Or Xor And)
}

/// Empty unless the result is an int, and for a power so large that working it out needs safepoints.
#[inline(never)]
extern "C" fn on_long_ints(vm: &mut Vm, op: BinOp, a: Value, b: Value) -> Value {
    vm.collect_if_due();
    let Some((a, b)) = a.as_int().zip(b.as_int()) else { return Value::EMPTY };
    if op == BinOp::Pow && !number::is_quick_power(a, b) {
        return Value::EMPTY;
    }
    let result = number::on_ints(vm, op, a, b);
    Some(quietly(vm, result)).filter(|it| it.is_exactly(Core::Int)).unwrap_or(Value::EMPTY)
}

pub extern "C" fn low_bits(int: Value) -> u64 {
    let Some(n) = int.as_plain_int() else { return 0 };
    n.low_bits()
}

/// -1, 0 or 1.
extern "C" fn do_order_ints(a: Value, b: Value) -> i64 {
    let (Some(a), Some(b)) = (a.as_plain_int(), b.as_plain_int()) else { return 0 };
    a.order(b) as i64
}

/// Not finite for anything but a plain int or rational that has one.
extern "C" fn do_nearest_float(value: Value) -> f64 {
    let fraction = || Some(value.as_fraction().filter(|_| value.is_plain_exact())?.to_float());
    value.as_plain_int().map_or_else(fraction, |n| n.to_f64()).unwrap_or(f64::INFINITY)
}

/// Empty unless both are plain ints or rationals, and for a long power.
extern "C" fn do_exact_binary(vm: &mut Vm, op: BinOp, a: Value, b: Value) -> Value {
    vm.collect_if_due();
    if let Some(result) = vm.exact_binary(op, a, b) {
        return result;
    }
    let is_plain = a.is_plain_exact() && b.is_plain_exact() && op != BinOp::Pow;
    let Some((a, b)) = Num::of(&a).zip(Num::of(&b)).filter(|_| is_plain) else {
        return Value::EMPTY;
    };
    let result = number::arithmetic(vm, op, a, b);
    quietly(vm, result)
}

/// Empty unless both are plain ints or rationals.
extern "C" fn do_new_rational(vm: &mut Vm, num: Value, den: Value) -> Value {
    vm.collect_if_due();
    if !(num.is_plain_exact() && den.is_plain_exact()) {
        return Value::EMPTY;
    }
    let result = number::rational_of(vm, vm.core(Core::Rational), num, Some(den));
    quietly(vm, result)
}

/// The numerator or the denominator. Empty for anything but a plain rational.
extern "C" fn do_rational_part(vm: &mut Vm, value: Value, nth: usize) -> Value {
    vm.collect_if_due();
    let fraction = value.as_fraction().filter(|_| value.is_exactly(Core::Rational));
    fraction.map_or(Value::EMPTY, |it| if nth == 0 { it.numer(vm) } else { it.denom(vm) })
}

/// As `find_key`, for an unboxed int.
extern "C" fn do_find_int<T: Into<i128>>(vm: &mut Vm, table: Gc<Table>, key: T) -> i64 {
    position_code(table.search_int(vm, key.into()))
}

/// Clears the site's tally, unless the work is likely to have been wasted.
extern "C" fn do_pack_list<const IS_SIGNED: bool>(vm: &mut Vm, list: Gc<List>, tally: &Cell<u64>) {
    vm.collect_if_due();
    if list.pack(vm, TIER, if IS_SIGNED { Packing::Signed } else { Packing::Unsigned }) {
        tally.set(0);
    }
}

extern "C" fn do_unpack_list(vm: &mut Vm, list: Gc<List>, _: usize) {
    vm.collect_if_due();
    list.items();
}
