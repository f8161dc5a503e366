//! Chooses the quick form of an instruction from its feedback and the operands it has just seen.
//!
//! A form must accept nothing that the feedback does not yet cover.
//!
//! A quick form accepts only what the feedback already covers, so it has nothing to record:
//!
//! ```text
//! a + b     form          then
//! 1 + 2     Slow          records int and int, and becomes AddInt
//! 3 + 4     AddInt        adds
//! 3 + 0.5   AddInt fails  the slow path records the float, and it becomes SeenReal
//! 'a' + 1   SeenReal too  the slow path records the str, and it becomes SeenBinary
//! ```

use ksjit_runtime::operator::{BinOp, CmpOp};
use ksjit_runtime::shape::{Layout, Place, Resolved, ShapeId};
use ksjit_runtime::{Core, Kind, Sym, Value, Vm};

use super::Script;
use super::code::{Opcode, Quick, source};
use super::feedback::{Site, Types};
use crate::ir::{Op, Pc, Test};

/// Calls with more operands than this take the general path.
pub(super) const MAX_QUICK_OPERANDS: usize = 10;

/// `shape` is the one that the first argument had before the instruction ran.
pub(super) fn quicken(vm: &mut Vm, script: Script, pc: Pc, args: &[Value], shape: ShapeId) {
    let code = &script.code;
    let (inst, site) = (&code.ir.code[pc as usize], &code.sites[pc as usize]);
    let operand = |index: usize| inst.args.get(index).map_or(0, |&it| source(it));
    let distance = |target: Pc| (target - pc) * size_of::<Quick>() as u32;
    let seen = |index| u64::from(site.arg(index).without(Types::SHAPED).0);
    let before = code.quick[pc as usize].get();
    let mut quick = Quick {
        opcode: Opcode::General,
        variant: 0,
        short: 0,
        a: inst.dst.unwrap_or(0) * 8,
        b: operand(0),
        c: operand(1),
        j: seen(0) | seen(1) << 32,
        k: 0,
    };
    let all = |types: Types| site.arg(0) == types && site.arg(1) == types;
    quick.opcode = match inst.op {
        Op::Move => Opcode::Move,
        Op::GetGlobal { name, .. } | Op::SetGlobal(name) => {
            let name = code.intern(vm, name);
            quick.k = vm.global(script.proto.module, name).address() as u64;
            if inst.dst.is_some() { Opcode::GetGlobal } else { Opcode::SetGlobal }
        }
        Op::CheckBound(_) => Opcode::CheckBound,
        Op::SwapHandled => Opcode::SwapHandled,
        Op::GetCell => Opcode::GetCell,
        Op::SetCell => Opcode::SetCell,
        Op::Binary(BinOp::Add) | Op::GetElem if site.watches_lengths() => Opcode::Slow,
        Op::Binary(op) => {
            quick.variant = op as u8;
            arithmetic(op, site)
        }
        Op::Unary(op) => {
            quick.variant = op as u8;
            Opcode::SeenUnary
        }
        Op::Compare(op) => {
            quick.variant = op as u8;
            Opcode::SeenCompare
        }
        Op::Not => Opcode::SeenNot,
        Op::Contains => Opcode::SeenContains,
        Op::Branch { test, when, target } => {
            (quick.a, quick.short) = (distance(target), when.into());
            match test {
                Test::Compare(op) if all(Types::SMALL) => {
                    let op = if when { op } else { op.negated() };
                    if matches!(op, CmpOp::Gt | CmpOp::Ge) {
                        (quick.b, quick.c) = (quick.c, quick.b);
                    }
                    match op {
                        CmpOp::Lt | CmpOp::Gt => Opcode::JumpIfLess,
                        CmpOp::Le | CmpOp::Ge => Opcode::JumpIfAtMost,
                        CmpOp::Eq => Opcode::JumpIfEqual,
                        CmpOp::Ne => Opcode::JumpIfUnequal,
                    }
                }
                Test::Compare(op) => {
                    quick.variant = op as u8;
                    if all(Types::FLOAT) { Opcode::JumpOnFloats } else { Opcode::SeenJumpOnCompare }
                }
                Test::Truth if site.arg(0) == Types::BOOL => Opcode::JumpOnBool,
                Test::Truth => Opcode::SeenJumpOnTruth,
                Test::Identical => {
                    quick.j = u64::from(site.arg(0).0) | u64::from(site.arg(1).0) << 32;
                    Opcode::SeenJumpOnIdentity
                }
                Test::Bound => Opcode::JumpOnBound,
            }
        }
        Op::GetAttr(name) | Op::GetMethod(name) | Op::SetAttr(name)
            if site.objects().shapes[0].are_several()
                && args[0].as_instance().is_some()
                && args[0].shape() == shape =>
        {
            let name = code.intern(vm, name);
            (quick.j, quick.k) = (std::ptr::from_ref(site) as u64, name.number().into());
            quick.c = inst.aux.map_or(quick.c, |aux| aux * 8);
            match inst.op {
                Op::GetAttr(_) => Opcode::GetAnyField,
                Op::GetMethod(_) => Opcode::GetAnyMethod,
                _ => Opcode::SetAnyField,
            }
        }
        Op::GetAttr(name) | Op::GetMethod(name) => {
            quick.c = inst.aux.unwrap_or(0) * 8;
            let name = code.intern(vm, name);
            read_attribute(vm, &mut quick, args[0], shape, name, inst.aux.is_some())
        }
        Op::SetAttr(name) => {
            let name = code.intern(vm, name);
            write_attribute(vm, &mut quick, args[0], shape, name)
        }
        Op::GetElem | Op::SetElem if inst.args.len() == 2 + usize::from(inst.dst.is_none()) => {
            (quick.variant, quick.k) = (site.elements.get(), operand(2).into());
            quick.short = site.has(Site::NEGATIVE_INDEX).into();
            // The type of a stored value matters to a list's kind.
            quick.a = if inst.dst.is_some() { quick.a } else { site.arg(2).0 };
            match (site.arg(0) == Types::LIST && site.arg(1) == Types::SMALL, inst.dst) {
                (true, Some(_)) => Opcode::GetListItem,
                (true, None) => Opcode::SetListItem,
                (false, Some(_)) => Opcode::SeenGetElem,
                (false, None) => Opcode::SeenSetElem,
            }
        }
        Op::ListPush => Opcode::ListPush,
        Op::Fold(consumer) => {
            quick.variant = consumer as u8;
            Opcode::SeenFold
        }
        Op::Unpack { count, rest: None } if site.arg(0) == Types::TUPLE => {
            quick.c = count;
            Opcode::UnpackTuple
        }
        Op::Item(index) => {
            quick.c = index;
            Opcode::SeenItem
        }
        Op::NewTuple | Op::NewList | Op::Call | Op::CallMethod => {
            (quick.b, quick.c, quick.short) =
                (before.b, before.c.saturating_add(1), args.len() as u16);
            match inst.op {
                _ if args.len() > MAX_QUICK_OPERANDS => Opcode::General,
                Op::NewTuple => Opcode::NewTuple,
                Op::NewList => Opcode::NewList,
                _ => {
                    quick.j = std::ptr::from_ref(site) as u64;
                    call(vm, &mut quick, args, inst.op == Op::CallMethod)
                }
            }
        }
        Op::IterNext { done } => {
            (quick.variant, quick.k) = (site.elements.get(), distance(done).into());
            match site.arg(0) {
                Types::RANGE => Opcode::NextInRange,
                Types::LIST => Opcode::NextInList,
                _ => {
                    // Native iterators and generators are all advanced alike.
                    quick.j = site.arg(0).without(Types::OBJECT).0.into();
                    Opcode::SeenNext
                }
            }
        }
        _ => Opcode::General,
    };
    if quick.opcode == Opcode::General && is_worth_retrying(inst.op) {
        quick.opcode = Opcode::Slow;
    }
    code.quick[pc as usize].set(quick);
}

/// Whether other operands might give the instruction a quick form.
fn is_worth_retrying(op: Op) -> bool {
    matches!(op, Op::GetAttr(_) | Op::GetMethod(_) | Op::SetAttr(_) | Op::Call | Op::CallMethod)
}

fn arithmetic(op: BinOp, site: &Site) -> Opcode {
    match (site.arg(0), site.arg(1), site.result.get(), op) {
        (Types::SMALL, Types::SMALL, Types::SMALL, _) => match op {
            BinOp::Add => Opcode::AddInt,
            BinOp::Sub => Opcode::SubInt,
            BinOp::Mul => Opcode::MulInt,
            BinOp::FloorDiv => Opcode::FloorDivInt,
            BinOp::Mod => Opcode::ModInt,
            BinOp::And => Opcode::AndInt,
            BinOp::Or => Opcode::OrInt,
            BinOp::Xor => Opcode::XorInt,
            BinOp::Shl => Opcode::ShlInt,
            BinOp::Shr => Opcode::ShrInt,
            _ => Opcode::SeenBinary,
        },
        (Types::FLOAT, Types::FLOAT, _, BinOp::Add) => Opcode::AddFloat,
        (Types::FLOAT, Types::FLOAT, _, BinOp::Sub) => Opcode::SubFloat,
        (Types::FLOAT, Types::FLOAT, _, BinOp::Mul) => Opcode::MulFloat,
        (Types::FLOAT, Types::FLOAT, _, BinOp::Div) => Opcode::DivFloat,
        (a, b, Types::FLOAT, _) if (a | b).within(Types::REAL) => Opcode::SeenReal,
        _ => Opcode::SeenBinary,
    }
}

fn read_attribute(
    vm: &mut Vm,
    quick: &mut Quick,
    object: Value,
    shape: ShapeId,
    name: Sym,
    for_call: bool,
) -> Opcode {
    let binding = match (object.as_module(), object.as_type()) {
        (Some(module), _) => module.own_binding(name),
        (_, Some(ty)) => Some(vm.type_binding(ty, name)),
        _ => None,
    };
    if let Some(binding) = binding {
        (quick.j, quick.k) = (object.bits(), binding.address() as u64);
        quick.short = object.as_module().is_some().into();
        return if for_call { Opcode::GetStaticMethod } else { Opcode::GetStatic };
    }
    if !vm.keeps_attributes_in_shape(shape) {
        return Opcode::General;
    }
    quick.j = shape.0.into();
    match (vm.resolve(shape, name), for_call) {
        (Resolved::Field(Place::Inline(offset)), false) => {
            quick.short = offset;
            Opcode::GetField
        }
        (Resolved::OnType(binding), true) => {
            quick.k = binding.address() as u64;
            Opcode::GetMethod
        }
        _ => Opcode::General,
    }
}

fn write_attribute(
    vm: &mut Vm,
    quick: &mut Quick,
    object: Value,
    shape: ShapeId,
    name: Sym,
) -> Opcode {
    let now = object.shape();
    if vm.shape(now).layout != Layout::Fields
        || vm.stores_are_intercepted()
        || !vm.stores_directly(shape)
    {
        return Opcode::General;
    }
    let Some(Place::Inline(offset)) = vm.shape(now).place_of(name) else { return Opcode::General };
    (quick.short, quick.j, quick.k) = (offset, shape.0.into(), now.0.into());
    (quick.variant, quick.a) = vm.contents(vm.tracked_attribute(now, name)).to_parts();
    if now == shape { Opcode::SetField } else { Opcode::AddField }
}

fn call(vm: &mut Vm, quick: &mut Quick, args: &[Value], is_method: bool) -> Opcode {
    let skipped = 1 + usize::from(is_method && args[1].is_empty());
    // The low bits are the operands before the arguments; the next says to check for a receiver.
    quick.variant = skipped as u8 | u8::from(is_method) << 2;
    quick.k = args[0].bits();
    if let Some(function) = args[0].as_function() {
        quick.k = std::ptr::from_ref(function.proto()) as u64;
        return Opcode::CallScript;
    }
    match args[0].as_type() {
        Some(ty) if ty.def.is_none() && !ty.is_subtype_of(vm.core(Core::Exception)) => {
            Opcode::Construct
        }
        Some(_) => Opcode::SeenCallBuiltin,
        None if args[0].kind() == Some(Kind::Builtin) => Opcode::SeenCallBuiltin,
        None => Opcode::General,
    }
}
