//! Changing a container in place for `+=`, `-=`, `|=` and `^=`. `ir/sole.rs` says when that is unseen.

use ksjit_runtime::operator::BinOp;
use ksjit_runtime::ops::Search;
use ksjit_runtime::{Intrinsic, Res, Value, Vm};

use super::feedback::Types;

/// Whether `a op b` on exactly these types is a builtin operator that makes a new container.
pub fn makes_fresh(op: BinOp, a: Types, b: Types) -> bool {
    match (op, a) {
        (BinOp::Add, Types::LIST) => b.within(Types::LIST | Types::TUPLE),
        (BinOp::Or | BinOp::Sub | BinOp::Xor, Types::SET) | (BinOp::Or, Types::DICT) => a == b,
        _ => false,
    }
}

/// Whether the callee, given a container alone, keeps no reference to it.
pub fn only_reads(callee: Value) -> bool {
    use Intrinsic::{All, Any, Len, Max, Min, Sum};
    let intrinsic = callee.as_builtin().and_then(|builtin| builtin.intrinsic);
    matches!(intrinsic, Some(Len | Sum | Min | Max | Any | All))
}

/// Makes `a` what `a op b` would be, and returns whether it did. Otherwise, and if it throws, `a` is
/// as it was. It runs no script code.
pub fn in_place(vm: &mut Vm, op: BinOp, a: Value, b: Value) -> Res<bool> {
    if !makes_fresh(op, Types::of(a), Types::of(b)) {
        return Ok(false);
    }
    if let Some((list, items)) = a.as_list().zip(b.as_items()) {
        return list.extend_from_slice(vm, items).map(|()| true);
    }
    let [Some(table), Some(other)] = [a, b].map(|it| it.as_set().or(it.as_dict())) else {
        return Ok(false);
    };
    // Nothing may fail half way: each key must be found in both without asking a type.
    let is_plain = |vm: &mut Vm, key| table.quick_search(vm, key).and(other.quick_search(vm, key));
    if other.len() > 1 && !other.iter().all(|(key, _)| is_plain(vm, key).is_some()) {
        return Ok(false);
    }
    if op != BinOp::Or {
        table.unshare(vm)?;
    }
    table.reserve(vm, if op == BinOp::Sub { 0 } else { other.len() })?;
    for (key, value) in other.iter() {
        match (table.quick_search(vm, key), op) {
            (None, _) => return Ok(false),
            (Some(Search::Found(at)), BinOp::Sub | BinOp::Xor) => _ = table.take_at(vm, at)?,
            (Some(_), BinOp::Sub) => {}
            (Some(search), _) => table.put(vm, search, key, value)?,
        }
    }
    Ok(true)
}
