//! Inlining: which calls are worth it, and walking the callee in a scope of its own.

use super::{Builder, Built};
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::ir::{self, FunctionKind};
use crate::jit::ssa::{After, Op, V};

/// Sizes count the instructions that have run. A function this small is cheaper inlined than called.
const TINY: usize = 16;
const MAX_SIZE: usize = 150;
/// A function with a loop gains little, unless it is given an object or a function to work with.
const MAX_SIZE_WITH_LOOP: usize = 60;
const MAX_RECURSIVE_SIZE: usize = 40;
/// How many times over a function is inlined into itself.
const MAX_RECURSION: usize = 2;
const MAX_NESTING: usize = 10;
/// For one compilation. Past half of it, only calls in loops are inlined; past all, only tiny ones.
const BUDGET: usize = 700;
/// A call that ran fewer times than this while its function warmed up is rare.
const RARE: u32 = 4;

fn executed_size(script: Script) -> usize {
    script.code.sites.iter().filter(|site| site.has(Site::EXECUTED)).count()
}

impl Builder<'_> {
    pub(super) fn should_inline(&self, script: Script, args: &[V]) -> bool {
        let ir = &script.code.ir;
        // The handler of a call that has thrown is compiled only around a real call.
        let is_caught = self.site().has(Site::THREW);
        if ir.kind != FunctionKind::Plain
            || ir.code.len() > 4 * MAX_SIZE
            || ir.registers > 100
            || is_caught
        {
            return false;
        }
        let size = executed_size(script);
        let recursion = self.scopes.iter().filter(|scope| scope.script == script).count();
        let has_loop = ir.code.iter().any(|inst| matches!(inst.op, ir::Op::LoopHead { .. }));
        let is_in_loop = self.scopes.iter().any(|scope| !scope.loops.is_empty());
        let is_call = matches!(self.inst().op, ir::Op::Call | ir::Op::CallMethod);
        let is_rare =
            is_call && !self.request.is_eager && self.script().code.call_count(self.pc()) < RARE;
        let gains_more =
            |&arg: &V| self.graph[arg].op == Op::Virtual || self.types(arg) == Types::FUNCTION;
        let limit = match () {
            () if self.scopes.len() > MAX_NESTING || self.inlined_size > 2 * BUDGET => 0,
            () if recursion > MAX_RECURSION
                || (recursion > 0 && (has_loop || self.inlined_size > BUDGET / 4)) =>
            {
                0
            }
            () if is_rare || self.inlined_size > if is_in_loop { BUDGET } else { BUDGET / 2 } => {
                TINY
            }
            () if recursion > 0 => MAX_RECURSIVE_SIZE,
            () if has_loop && !args.iter().any(gains_more) => MAX_SIZE_WITH_LOOP,
            () => MAX_SIZE,
        };
        size < limit
    }

    pub(super) fn inline(
        &mut self,
        script: Script,
        function: V,
        args: &[V],
        after: After,
    ) -> Built {
        self.inlined_size += executed_size(script) + 1;
        self.needs.inlined_calls += 1;
        self.scope().after = after;
        self.drop_registers(|scope, register| !scope.outlives_call(register));
        self.push_scope(script, function, args);
        self.graph.inlined_depth = self.graph.inlined_depth.max(self.scopes.len() - 1);
        self.walk(0);
        let returns = self.scopes.pop().map(|scope| scope.returns).unwrap_or_default();
        self.resume_position();
        self.merge_results(returns)
    }
}
