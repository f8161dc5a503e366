//! The listing that `--jit-dump=ssa` shows.

use std::fmt::{self, Debug, Display, Formatter};

use ksjit_runtime::Value;

use super::{B, End, Graph, Op, Repr, Target, V};

impl Debug for V {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl Debug for B {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "block{}", self.0)
    }
}

impl Graph {
    fn operand(&self, value: V) -> String {
        let Some(bits) = self.constant(value) else { return format!("{value:?}") };
        match self[value].repr {
            Repr::Int => format!("{}", bits as i64),
            Repr::Float => format!("{:?}", f64::from_bits(bits)),
            Repr::Bool => format!("{}", bits != 0),
            Repr::Tagged => match Value::immediate(bits) {
                Some(value) => format!("<{value:?}>"),
                None => format!("<@{:x}>", bits & Value::ADDRESS_MASK),
            },
            _ => format!("{bits:#x}"),
        }
    }

    fn exit_text(&self, exit: u32) -> String {
        let exit = &self.exits[exit as usize];
        format!("exit {:?} at {} to state{}", exit.cause, exit.origin.pc, exit.snapshot)
    }

    fn write_node(&self, f: &mut Formatter<'_>, value: V) -> fmt::Result {
        let node = &self[value];
        let op = match node.op {
            Op::Load(access) => format!("Load+{}", access.offset),
            Op::Store { access, .. } => format!("Store+{}", access.offset),
            Op::Allocate { bytes, .. } => format!("Allocate({bytes})"),
            Op::AllocateList { capacity, .. } => format!("AllocateList({capacity})"),
            Op::Routine(routine) => format!("Routine({})", routine.name),
            Op::Call { target: Target::Slow { name, .. }, .. } => format!("Call({name})"),
            Op::Call { target, .. } => format!("Call({target:?})"),
            op => format!("{op:?}"),
        };
        let inputs: Vec<_> = node.inputs.iter().map(|&input| self.operand(input)).collect();
        match node.repr {
            Repr::Nothing => write!(f, "    {op} {}", inputs.join(", "))?,
            repr => write!(f, "    {value:?}: {repr:?} = {op} {}", inputs.join(", "))?,
        }
        match node.exit {
            Some(exit) => writeln!(f, "  ; or {}", self.exit_text(exit)),
            None => writeln!(f),
        }
    }
}

impl Display for Graph {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "ssa {}", self.name)?;
        for id in self.block_ids() {
            let block = &self[id];
            let is_loop = self.loops.iter().any(|it| it.header == id);
            writeln!(
                f,
                "  {id:?}: {}from {:?}",
                if is_loop { "loop, " } else { "" },
                block.predecessors
            )?;
            block
                .phis
                .iter()
                .chain(&block.nodes)
                .try_for_each(|&value| self.write_node(f, value))?;
            match block.end {
                End::Open => writeln!(f, "    open"),
                End::Jump(target) => writeln!(f, "    jump {target:?}"),
                End::Branch(test, yes, no) => {
                    writeln!(f, "    if {} {yes:?} else {no:?}", self.operand(test))
                }
                End::Return(value) => writeln!(f, "    return {}", self.operand(value)),
                End::Exit(exit) => writeln!(f, "    {}", self.exit_text(exit)),
            }?;
        }
        Ok(())
    }
}
