//! Where control can go from an instruction: the questions that every pass over the IR asks.

use super::{Function, Handler, Inst, Op, Operand, Pc, Reg};

impl Op {
    /// Where the operation may jump.
    pub fn jump_target(mut self) -> Option<Pc> {
        self.jump_target_mut().copied()
    }

    pub(super) fn jump_target_mut(&mut self) -> Option<&mut Pc> {
        match self {
            Op::Jump(target)
            | Op::Branch { target, .. }
            | Op::IterNext { done: target }
            | Op::Loop { head: target } => Some(target),
            _ => None,
        }
    }

    /// Whether the next instruction may run after this one.
    pub fn falls_through(self) -> bool {
        !matches!(
            self,
            Op::Jump(_) | Op::Loop { .. } | Op::Return | Op::Throw | Op::Rethrow | Op::AssertFailed
        )
    }
}

impl Inst {
    /// The registers among the arguments.
    pub fn reads(&self) -> impl Iterator<Item = Reg> + '_ {
        self.args.iter().filter_map(|arg| match *arg {
            Operand::Reg(reg) => Some(reg),
            Operand::Const(_) => None,
        })
    }

    /// The registers that receive the results.
    pub fn writes(&self) -> impl Iterator<Item = Reg> + use<> {
        self.dst.into_iter().chain(self.aux)
    }
}

impl Function {
    /// The handler that takes an exception thrown at `pc`.
    ///
    /// Lowering splits an outer range around the ranges inside it, so the table is sorted and free
    /// of overlaps, and several entries may share one target.
    pub fn handler_for(&self, pc: Pc) -> Option<&Handler> {
        let index = self.handlers.partition_point(|handler| handler.end <= pc);
        self.handlers.get(index).filter(|handler| handler.start <= pc)
    }

    /// For each instruction, whether a jump or an exception can arrive there.
    pub(super) fn join_points(&self) -> Vec<bool> {
        let mut joins = vec![false; self.code.len()];
        let jumps = self.code.iter().filter_map(|inst| inst.op.jump_target());
        for target in jumps.chain(self.handlers.iter().map(|handler| handler.target)) {
            joins[target as usize] = true;
        }
        joins
    }
}
