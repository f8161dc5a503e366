//! Inlining: which calls are worth it, and walking the callee in a scope of its own.
//!
//! Compile time grows with the code, and until it has passed the script runs slowly. So sizes are
//! estimates of the code that a function's feedback will lead to, and each compilation has a budget.

use super::flow::{Edge, Split};
use super::{flow, throw, walk};
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::ir::{self, FunctionKind, Test};
use crate::jit::build::context::{Builder, Built};
use crate::jit::ssa::{After, Op, Repr, V};

/// A function this small that calls no other is cheaper inlined than called.
const TINY: usize = 24;
const MAX_SIZE: usize = 180;
/// A function with a loop gains little, unless it is given an object or a function to work with.
const MAX_SIZE_WITH_LOOP: usize = 50;
/// For each callee of a call that has more than two.
const MAX_SIZE_AMONG_MANY: usize = 50;
/// A call with more, as in an interpreter's dispatch, costs more to compile than inlining gains.
const MAX_CALLEES: usize = 5;
const MAX_RECURSIVE_SIZE: usize = 40;
/// How many times over a function is inlined into itself.
const MAX_RECURSION: usize = 2;
const MAX_NESTING: usize = 8;
/// For one compilation. Past half of it, only calls in loops are inlined; past all, only tiny ones.
const BUDGET: usize = 500;
/// A call is rare if another in its function has run this many times as often.
const RARE: u32 = 40;

/// What one build has inlined.
#[derive(Default)]
pub struct Spent {
    size: usize,
    calls: u64,
}

impl Spent {
    pub fn calls(&self) -> u64 {
        self.calls
    }
}

#[derive(Default)]
struct Estimate {
    size: usize,
    calls_scripts: bool,
    has_loop: bool,
}

fn callees(site: &Site) -> usize {
    site.objects()
        .targets
        .all()
        .map_or(2, |all| all.iter().filter(|it| it.as_builtin().is_none()).count())
}

fn estimate(script: Script) -> Estimate {
    let mut total = Estimate::default();
    for (inst, site) in script.code.ir.code.iter().zip(&script.code.sites) {
        total.has_loop |= matches!(inst.op, ir::Op::LoopHead { .. });
        total.size += match inst.op {
            _ if !site.has(Site::EXECUTED) => 0,
            ir::Op::Move | ir::Op::GetGlobal { .. } | ir::Op::Item(_) => 0,
            ir::Op::Call | ir::Op::CallMethod | ir::Op::CallSpread => {
                total.calls_scripts |= site
                    .objects()
                    .targets
                    .all()
                    .is_none_or(|all| all.iter().any(|it| it.as_proto().is_some()));
                2 + 4 * callees(site)
            }
            ir::Op::GetElem | ir::Op::SetElem | ir::Op::IterNext { .. } | ir::Op::NewList => 3,
            _ => 1,
        };
    }
    total
}

pub fn should_inline(cx: &Builder, script: Script, args: &[V]) -> bool {
    let ir = &script.code.ir;
    if ir.kind != FunctionKind::Plain || ir.code.len() > 4 * MAX_SIZE || ir.registers > 100 {
        return false;
    }
    let Estimate { size, calls_scripts, has_loop } = estimate(script);
    let recursion = cx.frames.all().iter().filter(|scope| scope.script == script).count();
    let is_in_loop = cx.walker.open_loops().next().is_some();
    let has_parts =
        |arg: V| cx.state.objects.get(arg).is_some_and(|it| !it.object.words.is_empty());
    let gains_more = |&arg: &V| has_parts(arg) || cx.known(arg).is(Types::FUNCTION);
    let is_over_budget = cx.inlined.size > if is_in_loop { BUDGET } else { BUDGET / 2 };
    let is_one_of_many = is_call(cx) && callees(cx.site()) > 2 && !is_callee_known(cx);
    let is_crowded =
        is_one_of_many && (callees(cx.site()) > MAX_CALLEES || cx.inlined.size > BUDGET / 3);
    let limit = match () {
        () if cx.frames.all().len() > MAX_NESTING || cx.inlined.size > 2 * BUDGET => 0,
        () if recursion > MAX_RECURSION
            || (recursion > 0 && (has_loop || cx.inlined.size > BUDGET / 5)) =>
        {
            0
        }
        () if is_over_budget || is_crowded || is_rare(cx) => {
            if calls_scripts || has_loop {
                0
            } else {
                TINY
            }
        }
        () if recursion > 0 => MAX_RECURSIVE_SIZE,
        () if is_one_of_many => MAX_SIZE_AMONG_MANY,
        () if has_loop && !args.iter().any(gains_more) => MAX_SIZE_WITH_LOOP,
        () => MAX_SIZE,
    };
    size < limit
}

fn is_call(cx: &Builder) -> bool {
    matches!(cx.inst().op, ir::Op::Call | ir::Op::CallMethod)
}

/// Whether this copy of the call has one callee, whatever the feedback of all its copies says.
fn is_callee_known(cx: &Builder) -> bool {
    let ir::Operand::Reg(register) = cx.inst().args[0] else { return true };
    cx.state.slots[cx.slot_of(register)]
        .is_some_and(|it| matches!(cx.emit[it].op, Op::Const(_) | Op::Virtual))
}

fn is_rare(cx: &Builder) -> bool {
    let code = &cx.script().code;
    let is_a_call =
        |&pc: &u32| matches!(code.ir.code[pc as usize].op, ir::Op::Call | ir::Op::CallMethod);
    let nearby = cx.pc().saturating_sub(200)..(cx.pc() + 200).min(code.ir.code.len() as u32);
    let most = || nearby.filter(is_a_call).map(|pc| code.call_count(pc)).max().unwrap_or(0);
    is_call(cx) && !cx.request.is_eager && code.call_count(cx.pc()) < most() / RARE
}

pub fn call(cx: &mut Builder, script: Script, function: V, args: &[V], after: After) -> Built {
    cx.inlined.size += estimate(script).size + 1;
    cx.inlined.calls += 1;
    cx.frames.top_mut().after = after;
    walk::drop_registers(cx, |scope, register| !scope.outlives_call(register));
    cx.takes_side_paths = false;
    walk::push_scope(cx, script, function, args);
    cx.emit.graph.inlined_depth = cx.emit.graph.inlined_depth.max(cx.frames.all().len() - 1);
    walk::from(cx, 0);
    let walk = walk::pop_scope(cx);
    // Each throw goes on alone, so that its exception keeps its type and its call stack.
    for edge in walk.throws {
        if let Ok(exception) = flow::results(cx, vec![edge]) {
            throw::out_of_call(cx, exception, after);
        }
    }
    let returns =
        walk.returns.into_iter().filter_map(|edge| branch_at_once(cx, edge, after)).collect();
    flow::results(cx, returns)
}

/// Where the caller branches on the result and this path has a bool for it, sends the path on from
/// there, with all that it knows. Otherwise gives the path back.
fn branch_at_once(cx: &mut Builder, edge: Edge, after: After) -> Option<Edge> {
    let (script, next, dst) = (cx.script(), cx.pc() + 1, cx.inst().dst);
    let (inst, slots) = (&script.code.ir.code[next as usize], &edge.state.slots);
    let result = slots.last().copied().flatten().filter(|&it| cx.emit[it].repr == Repr::Bool);
    let is_plain = after == After::Call
        && is_call(cx)
        && slots.len() == cx.slot_of(script.code.ir.registers) + 1
        && script.code.sites[next as usize].has(Site::EXECUTED);
    let (ir::Op::Branch { test: Test::Truth, when, target }, Some(result), true) =
        (inst.op, result, is_plain)
    else {
        return Some(edge);
    };
    if !matches!(inst.args[..], [ir::Operand::Reg(tested)] if Some(tested) == dst) {
        return Some(edge);
    }
    flow::take_up(cx, edge);
    cx.state.slots.pop();
    cx.assign(dst, result);
    let split = flow::branch(cx, result);
    let Split { yes, no } = if when { split } else { split.negated() };
    walk::send_to(cx, yes, target);
    walk::send_to(cx, no, next + 1);
    None
}
