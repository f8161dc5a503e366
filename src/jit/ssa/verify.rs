//! Checks the invariants of a graph. Debug builds run this after each pass.

use super::{B, End, Graph, Op, Repr, V};

impl Graph {
    /// Panics, with the listing, unless every block is closed, every phi agrees with its inputs, and
    /// every use is dominated by its definition.
    pub fn verify(&self, pass: &str) {
        let mut is_defined = vec![false; self.nodes.len()];
        for id in self.block_ids() {
            let block = &self[id];
            let check = |holds: bool, what: &str, value: V| {
                assert!(holds, "after {pass}: {what} ({value:?} in {id:?})\n{self}");
            };
            let check_use = |is_defined: &[bool], value: V, from: B| {
                let is_there =
                    is_defined[value.0 as usize] && self.dominates(self[value].block, from);
                check(is_there || self.constant(value).is_some(), "use before definition", value);
            };
            let check_exit = |is_defined: &[bool], exit: u32| {
                for &value in self.snapshots[self.exits[exit as usize].snapshot as usize].values() {
                    self.saved_parts(value, &mut |part| check_use(is_defined, part, id));
                }
            };
            for &phi in &block.phis {
                is_defined[phi.0 as usize] = true;
                let inputs = &self[phi].inputs;
                check(inputs.len() == block.predecessors.len(), "wrong number of inputs", phi);
                check(inputs.iter().all(|&it| self[it].repr == self[phi].repr), "mixed phi", phi);
            }
            for &value in &block.nodes {
                let node = &self[value];
                check(node.block == id, "wrong block", value);
                // Only a call writes module variables back, and then looks at its assumptions.
                let is_call = matches!(node.op, Op::Call { .. });
                check(is_call || !node.op.powers().let_scripts_run(), "must be a call", value);
                if matches!(node.op, Op::Load(_) | Op::Store { .. }) {
                    let is_address = matches!(self[node.inputs[0]].repr, Repr::Cell | Repr::Raw);
                    check(is_address, "access through no address", value);
                }
                node.inputs.iter().for_each(|&input| check_use(&is_defined, input, id));
                is_defined[value.0 as usize] |= is_call;
                node.exit.inspect(|&exit| check_exit(&is_defined, exit));
                is_defined[value.0 as usize] = true;
            }
            match block.end {
                End::Open => check(false, "open block", V(0)),
                End::Jump(target) => {
                    self.phi_inputs(id, target)
                        .for_each(|(_, input)| check_use(&is_defined, input, id));
                }
                End::Branch(test, ..) => {
                    check_use(&is_defined, test, id);
                    check(self[test].repr == Repr::Bool, "branch on no bool", test);
                }
                End::Return(value) => check_use(&is_defined, value, id),
                End::Exit(exit) => check_exit(&is_defined, exit),
            }
        }
    }
}
