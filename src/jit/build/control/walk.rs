//! The walk over a function's instructions.
//!
//! The IR only jumps forward, apart from back edges, so taking the waiting paths in order of their
//! targets merges each place just once. A back edge to a loop that is not open, as after a peeled
//! turn or a resumed generator, is one more forward path to its head.

use std::collections::BTreeMap;
use std::ops::Range;

use super::flow::{self, Edge};
use super::loops::{self, OpenLoop};
use super::merge;
use crate::interp::Script;
use crate::ir::{self, Pc, Reg};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::frames::Scope;
use crate::jit::build::{exit, specialize};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{Cause, End, Entry, V};

/// How far each scope has got, outermost first.
#[derive(Default)]
pub struct Walker(Vec<Walk>);

#[derive(Default)]
pub(super) struct Walk {
    pub loops: Vec<OpenLoop>,
    /// The head of the loop whose first turn is being built apart.
    pub peeling: Option<Pc>,
    /// The paths that have returned, each with its result.
    pub returns: Vec<Edge>,
    /// Those that have thrown to a caller, each with its exception.
    pub throws: Vec<Edge>,
    waiting: BTreeMap<Pc, Vec<Edge>>,
}

impl Walker {
    pub(super) fn top(&mut self) -> &mut Walk {
        self.0.last_mut().expect("there is always a scope")
    }

    /// Outermost first, across scopes.
    pub(super) fn open_loops(&self) -> impl Iterator<Item = &OpenLoop> {
        self.0.iter().flat_map(|walk| &walk.loops)
    }
}

/// The instructions that code with this entry covers.
pub fn extent(ir: &ir::Function, entry: Entry) -> Range<Pc> {
    match entry {
        Entry::Loop(head) => match ir.code[head as usize].op {
            ir::Op::LoopHead { end } => head..end + 1,
            _ => unreachable!("a loop is entered at its head"),
        },
        _ => 0..ir.code.len() as Pc,
    }
}

pub fn drop_dead_registers(cx: &mut Builder, pc: Pc) {
    let script = cx.script();
    let liveness = script.code.liveness();
    drop_registers(cx, |_, register| !liveness.is_live_in(pc, register));
}

pub fn drop_registers(cx: &mut Builder, is_dead: impl Fn(&Scope, Reg) -> bool) {
    let (first, scope) = (cx.slot_of(0), cx.frames.top());
    for (register, slot) in (0..scope.script.code.ir.registers).zip(&mut cx.state.slots[first..]) {
        slot.take_if(|_| is_dead(scope, register));
    }
}

pub fn push_scope(cx: &mut Builder, script: Script, callee: V, args: &[V]) {
    let base = cx.state.slots.len();
    cx.frames.push(script, base);
    cx.walker.0.push(Walk::default());
    cx.world.keep(script.value());
    script.code.intern_names(cx.world.vm);
    cx.state.slots.resize(cx.slot_of(script.code.ir.registers), None);
    cx.state.slots[base] = Some(cx.simplest(callee));
    (0..).zip(args).for_each(|(register, &arg)| cx.assign(Some(register), arg));
}

/// Leaves an inlined function, and gives the paths that have come out of it.
pub(super) fn pop_scope(cx: &mut Builder) -> Walk {
    cx.frames.pop();
    cx.frames.note_position(&mut cx.emit.graph);
    cx.walker.0.pop().unwrap_or_default()
}

/// Sets the current path of an inlined function aside, with its result.
pub fn return_from_inlined(cx: &mut Builder, result: V) -> Ended {
    let edge = leave_scope(cx, result);
    cx.walker.top().returns.push(edge);
    Ended
}

pub fn throw_from_inlined(cx: &mut Builder, exception: V) -> Ended {
    let edge = leave_scope(cx, exception);
    cx.walker.top().throws.push(edge);
    Ended
}

fn leave_scope(cx: &mut Builder, value: V) -> Edge {
    cx.state.slots.truncate(cx.frames.top().base);
    flow::set_aside_with(cx, value)
}

/// Builds the innermost scope from `start` until every path has returned or left.
pub fn from(cx: &mut Builder, start: Pc) {
    go_to(cx, start);
    while let Some((pc, edges)) = cx.walker.top().waiting.pop_first() {
        // A loop whose back edge was never reached has no more to it.
        cx.walker.top().loops.retain(|open| open.end >= pc);
        cx.frames.top_mut().pc = pc;
        if merge::paths(cx, edges).is_ok() {
            let Err(Ended) = run(cx, pc);
        }
    }
    (cx.walker.top().loops, cx.walker.top().peeling) = (Vec::new(), None);
}

fn run(cx: &mut Builder, start: Pc) -> Built<std::convert::Infallible> {
    for pc in start.. {
        if cx.walker.top().waiting.first_key_value().is_some_and(|(&next, _)| next <= pc) {
            return Err(go_to(cx, pc));
        }
        cx.frames.top_mut().pc = pc;
        cx.frames.note_position(&mut cx.emit.graph);
        if cx.emit.is_over_budget() {
            break;
        }
        specialize::instruction(cx)?;
    }
    Err(hand_back(cx, cx.pc()))
}

/// Makes the current path wait at `target`.
pub fn go_to(cx: &mut Builder, target: Pc) -> Ended {
    if !cx.frames.is_inlined() && !extent(&cx.script().code.ir, cx.request.entry).contains(&target)
    {
        return hand_back(cx, target);
    }
    drop_dead_registers(cx, target);
    let edge = flow::set_aside(cx);
    cx.walker.top().waiting.entry(target).or_default().push(edge);
    Ended
}

pub fn send_to(cx: &mut Builder, edges: Vec<Edge>, target: Pc) {
    for edge in edges {
        flow::take_up(cx, edge);
        go_to(cx, target);
    }
}

/// Leaves for the interpreter at `pc`, through no fault of the code.
pub fn hand_back(cx: &mut Builder, pc: Pc) -> Ended {
    let snapshot = exit::snapshot_at(cx, pc);
    let exit = exit::to(cx, snapshot, Cause::Leave);
    cx.emit.end_with(End::Exit(exit))
}

pub fn back_edge(cx: &mut Builder, head: Pc) -> Ended {
    match cx.walker.top().loops.last() {
        Some(open) if open.head == head => loops::close(cx),
        _ => go_to(cx, head),
    }
}
