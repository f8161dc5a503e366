//! Removes the phis that need not be: those of a loop that never changes them, and those of a branch
//! that only picks the larger or the smaller of two ints.
//!
//! ```text
//! if x > best, best = x       best = Max best, x
//! ```
//!
//! The processor then has nothing to mispredict, and a loop that does this can run on lanes.

use ksjit_runtime::operator::CmpOp;

use crate::jit::ssa::{B, End, Graph, IntOp, Op, Repr, V};

pub fn simplify(graph: &mut Graph) {
    remove_unchanged(graph);
    find_extremes(graph);
}

fn remove_unchanged(graph: &mut Graph) {
    for header in graph.loops.iter().rev().map(|it| it.header).collect::<Vec<_>>() {
        let entry = graph[header].predecessors[0];
        for phi in std::mem::take(&mut graph[header].phis) {
            if graph[phi].inputs[1..].iter().all(|&it| graph.root(it) == phi) {
                let node = &mut graph[phi];
                node.inputs.truncate(1);
                (node.op, node.block) = (Op::Same, entry);
                graph[entry].nodes.push(phi);
            } else {
                graph[header].phis.push(phi);
            }
        }
    }
}

fn find_extremes(graph: &mut Graph) {
    for join in graph.block_ids() {
        let [first, second] = graph[join].predecessors[..] else { continue };
        let (fork, [early, late]) = (graph[join].dominator, [first.min(second), first.max(second)]);
        let End::Branch(test, yes, _) = graph[fork].end else { continue };
        let is_bare = |arm: B| graph[arm].nodes.is_empty() && graph[arm].predecessors == [fork];
        let [phi] = graph[join].phis[..] else { continue };
        if !is_bare(early) || !is_bare(late) {
            continue;
        }
        let nth = usize::from(yes == second);
        let (if_yes, if_no) = (graph[phi].inputs[nth], graph[phi].inputs[1 - nth]);
        let Some(op) = extreme(graph, test, if_yes, if_no) else { continue };
        graph[phi].op = Op::Int(op);
        // The arms are empty, so they may as well come one after the other.
        (graph[fork].end, graph[early].end) = (End::Jump(early), End::Jump(late));
        (graph[late].predecessors, graph[late].dominator) = (vec![early], early);
        let block = &mut graph[join];
        (block.predecessors, block.dominator) = (vec![late], late);
        block.phis.clear();
        block.nodes.insert(0, phi);
    }
}

fn extreme(graph: &Graph, test: V, if_yes: V, if_no: V) -> Option<IntOp> {
    let (Op::Compare(op), &[a, b]) = (graph[test].op, &graph[test].inputs[..]) else { return None };
    let op = match [if_yes, if_no].map(|it| graph.root(it)) {
        _ if graph[a].repr != Repr::Int || graph[if_yes].repr != Repr::Int => return None,
        picked if picked == [a, b].map(|it| graph.root(it)) => op,
        picked if picked == [b, a].map(|it| graph.root(it)) => op.swapped(),
        _ => return None,
    };
    match op {
        CmpOp::Gt | CmpOp::Ge => Some(IntOp::Max),
        CmpOp::Lt | CmpOp::Le => Some(IntOp::Min),
        CmpOp::Eq | CmpOp::Ne => None,
    }
}
