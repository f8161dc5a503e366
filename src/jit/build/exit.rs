//! Taking snapshots, and making the exits that use them.

use ksjit_runtime::operator::CmpOp;

use super::walk::HELD;
use super::{Builder, Built, Ended};
use crate::interp::feedback::Site;
use crate::ir::Pc;
use crate::jit::ssa::{
    Access, After, Cause, Effects, End, Exit, Frame, IntOp, Op, Origin, Repr, Resume, Snapshot, V,
};

impl Builder<'_> {
    /// The state in which the innermost frame is about to run `pc`.
    pub(super) fn snapshot_at(&mut self, pc: Pc) -> u32 {
        self.snapshot(pc, Resume::At, None)
    }

    /// The state in which the current instruction's call has given `result`.
    pub(super) fn snapshot_after(&mut self, after: After, result: V) -> u32 {
        self.snapshot(self.pc(), Resume::After(after), Some(result))
    }

    fn snapshot(&mut self, pc: Pc, resume: Resume, result: Option<V>) -> u32 {
        let simplest = |value: V| self.simplest(value);
        let frames = self.scopes.iter().enumerate().map(|(depth, scope)| {
            let is_innermost = depth + 1 == self.scopes.len();
            let (pc, resume) =
                if is_innermost { (pc, resume) } else { (scope.pc, Resume::After(scope.after)) };
            let slots = &self.state.slots[scope.base..];
            let registers =
                (0..).zip(&slots[1 + HELD..][..scope.script.code.ir.registers as usize]);
            let is_live = |register| match resume {
                Resume::At => scope.script.code.liveness().is_live_in(pc, register),
                Resume::After(_) => scope.outlives_call(register),
            };
            let registers = registers.filter_map(|(register, slot)| Some((register, (*slot)?)));
            // The frame of a compiled loop still has what the loop has not changed.
            let registers = registers.filter(|&(register, value)| {
                depth > 0 || self.entry_register(value) != Some(register)
            });
            Frame {
                script: scope.script.address(),
                pc,
                resume,
                callee: simplest(slots[0].expect("a scope has a callee")),
                held: slots[1..=HELD].iter().flatten().copied().map(simplest).collect(),
                registers: registers
                    .filter(|it| is_live(it.0))
                    .map(|it| (it.0, simplest(it.1)))
                    .collect(),
            }
        });
        let dirty = self.state.globals.iter().filter(|global| global.is_dirty);
        let mut snapshot = Snapshot {
            frames: frames.collect(),
            result: result.map(simplest),
            generator: self.generator,
            globals: dirty.map(|global| (global.binding, simplest(global.value))).collect(),
            objects: Vec::new(),
        };
        let objects = self.state.reachable(snapshot.values().copied());
        snapshot.objects = objects.into_iter().map(|it| (it.name, it.object.clone())).collect();
        self.snapshot_values += snapshot.values().count();
        self.graph.snapshots.push(snapshot);
        self.graph.snapshots.len() as u32 - 1
    }

    /// Lets guards be made for the instruction that is about to be built.
    pub(super) fn ensure_checkpoint(&mut self) -> Built<()> {
        if self.state.checkpoint.is_none() {
            self.state.checkpoint = Some(self.snapshot_at(self.pc()));
            self.stress()?;
        }
        Ok(())
    }

    /// Under `--stress=deopt`, exits every so often.
    pub(super) fn stress(&mut self) -> Built<()> {
        let Some(counter) = self.request.stress_counter else { return Ok(()) };
        let (counter, access) = (self.raw(counter), Access::word(0, Effects::VOLATILE));
        let left = self.append(Op::Load(access), Repr::Int, &[counter]);
        let left = self.int_by(IntOp::Sub, left, 1);
        self.initialize(counter, access, left);
        let goes_on = self.compare_to(CmpOp::Gt, left, 0);
        self.require(goes_on, Cause::Stress)
    }

    /// An exit to the latest checkpoint, blamed on the current instruction.
    pub(super) fn exit(&mut self, cause: Cause) -> u32 {
        let snapshot =
            self.state.checkpoint.expect("no guard follows an instruction's side effect");
        self.exit_to(snapshot, cause)
    }

    pub(super) fn exit_to(&mut self, snapshot: u32, cause: Cause) -> u32 {
        let site = self.site();
        let origin =
            Origin { script: self.handle().address(), pc: self.pc(), feedback: site.digest() };
        let may_hoist = !site.has(Site::KEEP_IN_LOOP);
        self.graph.exits.push(Exit { snapshot, cause, origin, may_hoist, was_hoisted: false });
        self.graph.exits.len() as u32 - 1
    }

    /// Ends the path with an exit to the latest checkpoint.
    pub(super) fn leave(&mut self, cause: Cause) -> Ended {
        let exit = self.exit(cause);
        self.end_with(End::Exit(exit))
    }

    pub(super) fn end_with(&mut self, end: End) -> Ended {
        self.graph[self.block].end = end;
        Ended
    }
}
