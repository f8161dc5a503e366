//! Static types: what is known of each result before anything runs.
//!
//! This is optimistic sparse propagation, as in Wegman and Zadeck's constant propagation, on an
//! approximation of SSA that needs no phi placement. A read takes the type of the write just before
//! it if no paths join in between, and otherwise the join of every write to that register. A type
//! changes at most twice, so the pass is linear.
//!
//! Scripts can overload any operator and extend any builtin type. A static type therefore means the
//! builtin type exactly, and an operator's result is known only when all its operands are.

use ksjit_runtime::operator::{BinOp, UnOp};

use super::StaticType::{self, Any, Bool, Float, Int, List, Str, Tuple};
use super::{Constant, Function, Op, Operand};

/// Where an argument's type comes from.
#[derive(Clone, Copy)]
enum Origin {
    Fixed(StaticType),
    Node(usize),
}

/// Fills in the `ty` of each instruction.
pub(super) fn infer(function: &mut Function) {
    // There is a node for each instruction's result, then one for each register as a whole.
    let length = function.code.len();
    let whole = |reg: u32| length + reg as usize;
    let mut types: Vec<Option<StaticType>> = vec![None; whole(function.registers)];
    let mut readers = vec![Vec::new(); types.len()];

    let parameters = 0..function.params.len() as u32;
    let exceptions = function.handlers.iter().map(|handler| handler.exception);
    let second_results = function.code.iter().filter_map(|inst| inst.aux);
    for reg in parameters.chain(exceptions).chain(second_results) {
        types[whole(reg)] = Some(Any);
    }

    let mut origins = Vec::with_capacity(length);
    let mut last_write = vec![None; function.registers as usize];
    let mut last_join = 0;
    for (pc, (inst, is_join)) in function.code.iter().zip(function.join_points()).enumerate() {
        if is_join {
            last_join = pc;
        }
        let mut inputs = [Origin::Fixed(Any); 2];
        for (input, &arg) in inputs.iter_mut().zip(&inst.args) {
            *input = match arg {
                Operand::Const(index) => {
                    Origin::Fixed(of_constant(&function.constants[index as usize]))
                }
                Operand::Reg(reg) => {
                    let write = last_write[reg as usize].filter(|&write| write >= last_join);
                    let node = write.unwrap_or(whole(reg));
                    readers[node].push(pc);
                    Origin::Node(node)
                }
            };
        }
        origins.push(inputs);
        inst.writes().for_each(|reg| last_write[reg as usize] = None);
        if let Some(dst) = inst.dst {
            last_write[dst as usize] = Some(pc);
        }
    }

    let mut pending: Vec<usize> = (0..length).rev().collect();
    while let Some(pc) = pending.pop() {
        let inst = &function.code[pc];
        let inputs = origins[pc].map(|origin| match origin {
            Origin::Fixed(ty) => Some(ty),
            Origin::Node(node) => types[node],
        });
        let (Some(dst), [Some(first), Some(second)]) = (inst.dst, inputs) else { continue };
        let result = of_result(inst.op, first, second);
        for node in [pc, whole(dst)] {
            let joined = if types[node].is_none_or(|old| old == result) { result } else { Any };
            if types[node].replace(joined) != Some(joined) {
                pending.extend(&readers[node]);
            }
        }
    }
    for (inst, ty) in function.code.iter_mut().zip(types) {
        inst.ty = ty.unwrap_or(Any);
    }
}

fn of_constant(constant: &Constant) -> StaticType {
    match constant {
        Constant::None => StaticType::None,
        Constant::Bool(_) => Bool,
        Constant::Int(_) => Int,
        Constant::Float(_) => Float,
        Constant::Str(_) => Str,
        Constant::Tuple(_) => Tuple,
        Constant::Set(_) => StaticType::Set,
        _ => Any,
    }
}

/// The type of an operation's result, given those of its first two arguments.
fn of_result(op: Op, first: StaticType, second: StaticType) -> StaticType {
    match op {
        Op::Move => first,
        Op::Binary(op) => of_binary(op, first, second),
        Op::Compare(_) => match (first, second) {
            (Bool | Int | Float, Bool | Int | Float) | (Str, Str) => Bool,
            _ => Any,
        },
        Op::Unary(UnOp::Pos | UnOp::Neg | UnOp::Sqig) if matches!(first, Int | Float) => first,
        Op::Not | Op::Identical | Op::Contains | Op::Catches => Bool,
        Op::FitsHint | Op::IsDict | Op::Update(_) | Op::MakesFresh(_) | Op::Lend => Bool,
        Op::NewList => List,
        Op::NewTuple | Op::ListToTuple => Tuple,
        Op::NewSet => StaticType::Set,
        Op::NewDict => StaticType::Dict,
        Op::Closure(_) => StaticType::Func,
        Op::Concat => Str,
        _ => Any,
    }
}

fn of_binary(op: BinOp, left: StaticType, right: StaticType) -> StaticType {
    use BinOp::{Add, Div, FloorDiv, MatMul, Mod, Mul, Pow, Sub};
    match (op, left, right) {
        // A negative exponent turns ints into a float.
        (MatMul | Pow, ..) => Any,
        (Div, Int, Int) => Float,
        (_, Int, Int) => Int,
        (Add | Sub | Mul | Div | FloorDiv | Mod, Int | Float, Int | Float) => Float,
        (Add, Str, Str) | (Add, List, List) | (Add, Tuple, Tuple) => left,
        (Mul, Str | List | Tuple, Int) => left,
        _ => Any,
    }
}
