//! Where the builder is: the function being compiled, those being inlined into it, and the instruction
//! that each is at. Their values are in the state's slots, which a scope only indexes.

use foldhash::HashMap;

use crate::interp::Script;
use crate::ir::{self, Pc, Reg};
use crate::jit::ssa::{After, Graph, Position, V};

/// How many values a frame may hold for the sake of the call it is waiting for.
pub const HELD: usize = 3;

/// An instruction, and how many times the builder had met it before. It is the same in each build.
pub type Occurrence = (usize, Pc, u32);

/// One function being walked.
pub struct Scope {
    pub script: Script,
    pub pc: Pc,
    /// Where its slots start: the callee, the held values, and then the registers.
    pub base: usize,
    /// While it waits for an inlined call: what it does with the result.
    pub after: After,
    /// The position of the call that it is inlined at.
    caller: Option<u32>,
    position: u32,
}

impl Scope {
    pub fn slot_of(&self, register: Reg) -> usize {
        self.base + 1 + HELD + register as usize
    }

    /// Whether a register is needed once the current instruction's call has returned or thrown.
    pub fn outlives_call(&self, register: Reg) -> bool {
        let (ir, liveness) = (&self.script.code.ir, self.script.code.liveness());
        let inst = &ir.code[self.pc as usize];
        let is_live_at = |pc: Pc| liveness.is_live_in(pc, register);
        let is_position = matches!(inst.op, ir::Op::IterNext { .. }) && inst.aux == Some(register);
        let is_written = inst.writes().any(|it| it == register) && !is_position;
        (inst.op.falls_through() && !is_written && is_live_at(self.pc + 1))
            || inst.op.jump_target().is_some_and(is_live_at)
            || ir
                .handler_for(self.pc)
                .is_some_and(|it| it.exception != register && is_live_at(it.target))
    }
}

pub struct Frames {
    /// Outermost first.
    scopes: Vec<Scope>,
    occurrences: HashMap<(usize, Pc), u32>,
    /// The call depth of the outermost.
    pub depth: V,
    /// The generator that the outermost belongs to.
    pub generator: Option<V>,
}

impl Frames {
    pub fn new() -> Frames {
        Frames { scopes: Vec::new(), occurrences: HashMap::default(), depth: V(0), generator: None }
    }

    pub fn all(&self) -> &[Scope] {
        &self.scopes
    }

    pub fn top(&self) -> &Scope {
        self.scopes.last().expect("there is always a scope")
    }

    pub fn top_mut(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("there is always a scope")
    }

    pub fn is_inlined(&self) -> bool {
        self.scopes.len() > 1
    }

    pub fn push(&mut self, script: Script, base: usize) {
        let caller = self.scopes.last().map(|scope| scope.position);
        self.scopes.push(Scope { script, pc: 0, base, after: After::Call, caller, position: 0 });
    }

    pub fn pop(&mut self) {
        self.scopes.pop();
    }

    /// Attributes the nodes from here on to the innermost scope's instruction.
    pub fn note_position(&mut self, graph: &mut Graph) {
        let scope = self.top_mut();
        scope.position = graph.positions.len() as u32;
        let Scope { script, pc, caller, .. } = *scope;
        graph.positions.push(Position { script: script.address(), pc, caller });
    }

    /// Names a loop or an object that the current instruction makes.
    pub fn occurrence(&mut self) -> Occurrence {
        let (script, pc) = (self.top().script.address(), self.top().pc);
        let count = self.occurrences.entry((script, pc)).or_default();
        *count += 1;
        (script, pc, *count)
    }
}
