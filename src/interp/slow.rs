//! The dispatch loop's slow paths: the general form of an instruction, a loop's safepoint, and
//! unwinding.
//!
//! A function here that takes a `State` must be given that of the top frame.

use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Res, Value, Vm};

use super::code::{Opcode, Quick};
use super::execute;
use super::frame::{self, Start, TopFrame, link};
use super::quicken::quicken;
use crate::ir::{Op, Operand, Pc};

use super::TIER;
use super::feedback::Site;
use super::quick::finish;
use super::state::State;

/// Runs one instruction the general way, and returns the next.
#[inline(never)]
pub(super) unsafe fn step_slowly(vm: &mut Vm, state: State) -> Res<*mut Quick> {
    // SAFETY: the state is valid. The arguments go above the frame, where the collector sees them.
    unsafe {
        let (script, pc) = (state.script(), state.pc());
        let (inst, site) = (&script.code.ir.code[pc as usize], &script.code.sites[pc as usize]);
        // Straight-line code that swaps one large object for another runs only here.
        if !site.has(Site::EXECUTED) && vm.heap.used_bytes() > vm.heap.limit() / 4 {
            clear_dead_registers(state, pc);
            ksjit_runtime::thread::wipe_finished_frames();
        }
        let top = vm.thread(TIER).values_top;
        if top.wrapping_add(inst.args.len()) > vm.thread(TIER).values_end {
            return Err(vm.too_deep());
        }
        let args = std::slice::from_raw_parts_mut(top, inst.args.len());
        for (slot, &operand) in args.iter_mut().zip(&inst.args) {
            *slot = match operand {
                Operand::Reg(register) => *state.registers.add(register as usize),
                Operand::Const(index) => script.code.constants[index as usize],
            };
        }
        vm.thread(TIER).values_top = top.add(args.len());
        site.record(vm, script, inst.op, args);
        // A call is quickened first, so that a recursive one need not return to become quick.
        let is_call = matches!(inst.op, Op::Call | Op::CallMethod);
        let wants_form = (*state.ip).opcode != Opcode::General;
        let shape = args.first().map_or(ShapeId::INTERNAL, |first| first.shape());
        if is_call {
            quicken(vm, script, pc, args, shape);
        }
        let result = execute(vm, script, pc, args);
        vm.thread(TIER).values_top = top;
        let result = result?;
        let computes = matches!(inst.op, Op::Binary(_) | Op::Unary(_) | Op::Compare(_));
        if is_call || computes || matches!(inst.op, Op::CallSpread | Op::Fold(_)) {
            site.record_result(result);
        }
        if wants_form && !is_call {
            quicken(vm, script, pc, args, shape);
        }
        let at = |target: Pc| state.ip.add((target - pc) as usize);
        match inst.op {
            Op::Branch { when, target, .. } if result == Value::bool(when) => {
                return Ok(at(target));
            }
            Op::IterNext { done } if result == Value::DONE => return Ok(at(done)),
            _ => {}
        }
        inst.aux.inspect(|aux| state.set(aux * 8, vm.thread(TIER).second_result));
        inst.dst.inspect(|dst| state.set(dst * 8, result));
        Ok(state.ip.add(1))
    }
}

/// Takes a loop's back edge through a safepoint or the tier above.
#[inline(never)]
pub(super) unsafe fn turn_slowly(vm: &mut Vm, state: State) -> Option<State> {
    // SAFETY: the state is valid.
    unsafe {
        let (script, pc) = (state.script(), state.pc());
        if vm.poll().is_err() {
            return unwind(vm, state);
        }
        let Op::Loop { head } = script.code.ir.code[pc as usize].op else { unreachable!() };
        let (turns, start) = match (*state.ip).c {
            0 | 1 => super::tier(vm).hot_loop(vm, TopFrame::new(state.registers), head),
            left => (left - 1, None),
        };
        script.code.set_loop_countdown(pc, turns);
        go_on(vm, state.registers, start.unwrap_or(Start::At(head + 1)))
    }
}

#[inline(always)]
pub(super) unsafe fn go_on(vm: &mut Vm, registers: *mut Value, start: Start) -> Option<State> {
    // SAFETY: the registers are the top frame's.
    unsafe {
        match start {
            Start::At(pc) => Some(State::of(registers, pc)),
            Start::Throwing(pc) => unwind(vm, State::of(registers, pc)),
        }
    }
}

/// Pops frames until one handles the pending exception. `None` if the outermost is popped too.
#[cold]
#[inline(never)]
pub(super) unsafe fn unwind(vm: &mut Vm, mut state: State) -> Option<State> {
    // SAFETY: the state is valid, and so is each caller's.
    unsafe {
        loop {
            let (script, pc) = (state.script(), state.pc());
            super::note_throw(vm, script, pc);
            if let Some(handler) = script.code.ir.handler_for(pc).filter(|_| !vm.halting) {
                let exception = std::mem::replace(&mut vm.thread(TIER).pending, Value::NONE);
                if vm.is_instance(exception, Core::MemoryError) {
                    clear_dead_registers(state, handler.target);
                }
                state.set(handler.exception * 8, exception);
                return Some(State::of(state.registers, handler.target));
            }
            let link = link(state.registers);
            frame::pop(vm, state.registers);
            if link.caller.is_null() {
                finish(link.owner, Value::EMPTY);
                return None;
            }
            vm.thread(TIER).depth -= 1;
            state = State { ip: link.call, ..State::of(link.caller, 0) };
        }
    }
}

/// Where memory is short, what the script has let go of must not live on in a spent temporary.
#[cold]
unsafe fn clear_dead_registers(state: State, pc: Pc) {
    // SAFETY: the state is valid, and these are its registers.
    unsafe {
        let code = &state.script().code;
        let is_dead = |&register: &u32| !code.liveness().is_live_in(pc, register);
        (0..code.ir.registers.min(256))
            .filter(is_dead)
            .for_each(|it| state.set(it * 8, Value::NONE));
    }
}
