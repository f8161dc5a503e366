//! The longer quick forms, kept out of the dispatch loop so that they do not crowd its registers.
//!
//! A function here that takes a `State` must be given that of the top frame.

use ksjit_runtime::object::{Generator, Instance, Proto};
use ksjit_runtime::safepoint::MAX_DEPTH;
use ksjit_runtime::shape::{Layout, Resolved};
use ksjit_runtime::{Gc, Res, Sym, Value, Vm};

use super::Script;
use super::code::{Opcode, Quick, Source};
use super::feedback::Site;
use super::frame::{self, Link};
use super::quicken::MAX_QUICK_OPERANDS;

use super::TIER;
use super::state::State;

/// What an outermost frame's entry point returns when the frame returns `result`.
#[inline(always)]
pub(super) fn finish(owner: Value, result: Value) -> Value {
    let Some(generator) = owner.as_generator() else { return result };
    generator.state.set(TIER, Generator::FINISHED);
    Value::DONE
}

#[inline(always)]
pub(super) fn is_interpreted(proto: &Proto) -> bool {
    std::ptr::fn_addr_eq(proto.entry.get(TIER), frame::interpret as ksjit_runtime::object::Entry)
}

/// Where an instance has an attribute, at a site that sees several shapes.
#[inline(never)]
pub(super) unsafe fn resolve(
    vm: &mut Vm,
    quick: &Quick,
    object: Value,
) -> Option<(Gc<Instance>, Resolved)> {
    let (instance, shape) = (object.as_instance()?, object.shape());
    // SAFETY: the instruction holds the address of its own site.
    let is_recorded = unsafe { &*(quick.j as *const Site) }.note_instance(shape);
    (is_recorded && vm.shape(shape).layout == Layout::Fields)
        .then(|| (instance, vm.resolve(shape, Sym::from_number(TIER, quick.k as u32))))
}

#[inline(never)]
pub(super) unsafe fn record_result(state: State, result: Value) -> Value {
    // SAFETY: the state is valid.
    unsafe { state.script().code.sites[state.pc() as usize].record_result(result) };
    result
}

#[inline(never)]
pub(super) unsafe fn display(vm: &mut Vm, state: State, quick: &Quick) -> Value {
    let mut items = [Value::NONE; MAX_QUICK_OPERANDS];
    // SAFETY: the state is valid.
    unsafe { state.gather(state.operands(quick), &mut items) };
    let items = &items[..quick.short as usize];
    if quick.opcode == Opcode::NewTuple { vm.new_tuple(items) } else { vm.new_list(items).value() }
}

/// The operands that a call passes, if it has a receiver or lacks one as it did when quickened.
#[inline(always)]
pub(super) unsafe fn arguments<'a>(
    state: State,
    quick: &Quick,
    operands: &'a [Source],
) -> Option<&'a [Source]> {
    let skipped = quick.variant as usize & 3;
    // SAFETY: the state is valid, and a method call has a second operand.
    unsafe {
        (quick.variant & 4 == 0
            || state.get(*operands.get_unchecked(1)).is_empty() == (skipped == 2))
            .then(|| operands.get_unchecked(skipped..))
    }
}

/// Pushes a callee's frame, unless the call needs a safepoint or is too deep.
#[inline(always)]
pub(super) fn push_call(
    vm: &mut Vm,
    state: State,
    callee: Gc<ksjit_runtime::object::Function>,
    owner: Value,
) -> Option<*mut Value> {
    if vm.needs_poll() | (vm.thread(TIER).depth >= MAX_DEPTH) {
        return None;
    }
    let registers =
        frame::push(vm, Link { caller: state.registers, call: state.ip, owner, callee })?;
    vm.thread(TIER).depth += 1;
    Some(registers)
}

#[inline(never)]
pub(super) unsafe fn call_natively(
    vm: &mut Vm,
    state: State,
    callee: Value,
    args: &[Source],
) -> Res {
    let mut values = [Value::NONE; MAX_QUICK_OPERANDS];
    // SAFETY: the state is valid.
    unsafe { state.gather(args, &mut values) };
    vm.call(callee, &values[..args.len()])
}

/// Makes a plain instance and pushes the frame of its interpreted `__init`, if that is all it takes.
#[inline(never)]
pub(super) unsafe fn begin_construction(
    vm: &mut Vm,
    state: State,
    ty: Value,
    args: &[Source],
) -> Option<*mut Value> {
    let ty = ty.as_type()?;
    let (new, init) = (vm.lookup(ty, Sym::NEW), vm.lookup(ty, Sym::INIT).as_function()?);
    if !vm.is_default(Sym::NEW, new)
        || init.proto().arity != args.len() + 1
        || !is_interpreted(init.proto())
    {
        return None;
    }
    let instance = vm.new_instance(ty).value();
    let registers = push_call(vm, state, init, instance)?;
    // SAFETY: the new frame has a register for each parameter.
    unsafe {
        registers.write(instance);
        state.gather(args, std::slice::from_raw_parts_mut(registers.add(1), args.len()));
    }
    frame::count_call(vm, Script::of(init));
    Some(registers)
}

#[inline(never)]
pub(super) unsafe fn call_builtin(vm: &mut Vm, state: State, quick: &Quick) -> Option<Res> {
    let mut values = [Value::NONE; MAX_QUICK_OPERANDS];
    // SAFETY: the state is valid.
    unsafe {
        let operands = state.operands(quick);
        let (callee, args) = (state.get(operands[0]), arguments(state, quick, operands)?);
        state.gather(args, &mut values);
        let (values, script, pc) = (&values[..args.len()], state.script(), state.pc());
        let site = &script.code.sites[pc as usize];
        if callee.bits() != quick.k || !site.covers(values) {
            return None;
        }
        state.note_site(vm);
        let result = match callee.as_builtin() {
            Some(builtin) => vm.call_builtin(callee, builtin, values),
            None => vm.call(callee, values),
        };
        Some(result.inspect(|&result| site.record_result(result)))
    }
}
