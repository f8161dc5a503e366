//! The ways into and out of the compiled code: as a function, a generator or a running loop.

use ksjit_runtime::object::{ENTRY_ARGS, Generator};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Value, layout};

use super::{flow, merge, walk};
use crate::interp::feedback::Types;
use crate::ir::{self, Pc, Reg};
use crate::jit::build::context::Builder;
use crate::jit::build::convert;
use crate::jit::build::memory::{self, globals};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{Access, Effects, End, Entry, Known, Op, Position, Repr, Tag, V};

fn register_access(register: Reg) -> Access {
    Access::word(layout::GENERATOR_REGISTERS + register as u16 * 8, Effects::VOLATILE)
}

const GENERATOR_STATE: Access = Access::word(layout::GENERATOR_STATE, Effects::VOLATILE);

pub fn build(cx: &mut Builder) {
    let script = cx.request.script;
    cx.emit.graph.positions.push(Position { script: script.address(), pc: 0, caller: None });
    let is_loop = matches!(cx.request.entry, Entry::Loop(_));
    let first = cx.emit.append(Op::Param(0), if is_loop { Repr::Raw } else { Repr::Tagged }, &[]);
    cx.frames.depth = cx.emit.append(Op::Param(1), Repr::Raw, &[]);
    match cx.request.entry {
        Entry::Function => {
            let args: Vec<V> =
                (0..script.proto.params.len()).map(|nth| parameter(cx, nth)).collect();
            cx.emit[first].known = Known::always(Types::FUNCTION);
            walk::push_scope(cx, script, first, &args);
            walk::from(cx, 0);
        }
        Entry::Generator => walk_generator(cx, first),
        Entry::Loop(head) => {
            let callee = cx.emit.append(Op::Param(2), Repr::Tagged, &[]);
            cx.emit[callee].known = Known::always(Types::FUNCTION);
            walk::push_scope(cx, script, callee, &[]);
            for register in script.code.liveness().live_in(head) {
                let access = Access::word(register as u16 * 8, Effects::VOLATILE);
                let value = memory::load_through(cx, first, first, None, access, Repr::Tagged);
                cx.assign(Some(register), value);
            }
            walk::from(cx, head);
        }
    }
}

fn parameter(cx: &mut Builder, nth: usize) -> V {
    let Some(extra) = nth.checked_sub(ENTRY_ARGS) else {
        return cx.emit.append(Op::Param(2 + nth as u8), Repr::Tagged, &[]);
    };
    let address = cx.emit.raw(cx.world.addresses.extra_args);
    let args = memory::load_afresh(cx, address, 0, Repr::Raw);
    memory::load_afresh(cx, args, extra as u16 * 8, Repr::Tagged)
}

fn walk_generator(cx: &mut Builder, generator: V) {
    let script = cx.request.script;
    let cell = convert::unbox(cx, generator, Tag::Cell);
    cx.frames.generator = Some(cell);
    let callee = memory::load(
        cx,
        cell,
        Access::word(layout::GENERATOR_FUNCTION, Effects::NONE),
        Repr::Tagged,
    );
    cx.emit[callee].known = Known::always(Types::FUNCTION);
    walk::push_scope(cx, script, callee, &[]);
    let (state, running) = (
        memory::load(cx, cell, GENERATOR_STATE, Repr::Raw),
        cx.emit.raw(Generator::RUNNING as usize),
    );
    memory::store_through(cx, cell, cell, None, GENERATOR_STATE, running);
    let yields = (1..).zip(&script.code.ir.code).filter(|(_, inst)| inst.op == ir::Op::Yield);
    for pc in yields.map(|(after, _)| after).chain([0]) {
        let is_here = if pc == 0 {
            cx.emit.bool(true)
        } else {
            cx.emit.compare_to(CmpOp::Eq, state, pc.into())
        };
        let split = flow::branch(cx, is_here);
        if merge::paths(cx, split.yes).is_ok() {
            for register in script.code.liveness().live_in(pc) {
                let value = memory::load(cx, cell, register_access(register), Repr::Tagged);
                cx.assign(Some(register), value);
            }
            walk::from(cx, pc);
        }
        let _ = merge::paths(cx, split.no);
    }
}

/// `Return` and `Yield`.
pub fn give_back(cx: &mut Builder) -> Ended {
    let result = cx.arg(0);
    if cx.frames.is_inlined() {
        return walk::return_from_inlined(cx, result);
    }
    if let Entry::Loop(_) = cx.request.entry {
        return walk::hand_back(cx, cx.pc());
    }
    let is_yield = cx.inst().op == ir::Op::Yield;
    let is_finished = cx.frames.generator.is_some() && !is_yield;
    let result =
        if is_finished { cx.tagged_constant(Value::DONE) } else { convert::tagged(cx, result) };
    if let Some(generator) = cx.frames.generator {
        let next = cx.pc() + 1;
        let saved = if is_yield { changed_registers(cx, generator, next) } else { Vec::new() };
        for (register, word) in saved {
            memory::store_through(cx, generator, generator, None, register_access(register), word);
        }
        let state = cx.emit.raw(if is_yield { next.into() } else { Generator::FINISHED } as usize);
        memory::store_through(cx, generator, generator, None, GENERATOR_STATE, state);
    }
    globals::write_back(cx, |_| true);
    cx.emit.end_with(End::Return(result))
}

/// The registers live at `pc` that the generator does not already hold, ready to be stored.
fn changed_registers(cx: &mut Builder, generator: V, pc: Pc) -> Vec<(Reg, V)> {
    let mut changed = Vec::new();
    let script = cx.script();
    for register in script.code.liveness().live_in(pc) {
        let value = cx.state.slots[cx.slot_of(register)].expect("a live register");
        let word = convert::tagged(cx, value);
        let origin = &cx.emit[cx.emit.root(word)];
        if origin.op != Op::Load(register_access(register)) || origin.inputs[0] != generator {
            changed.push((register, convert::storable(cx, value)));
        }
    }
    changed
}
