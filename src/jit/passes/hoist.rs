//! Loop-invariant code motion, guards and loads included.
//!
//! A guard that is moved to the way into a loop exits to the state there. It may then fail where the
//! loop would never have reached it; its instruction is marked, and the next compilation leaves it.

use foldhash::HashMap;

use crate::jit::ssa::{B, Effects, Graph, Inputs, Loop, Op, Repr, TextOp, V};

/// In a loop with more nodes than this, only what runs on every turn is moved: the rest would
/// take registers from it.
const SMALL_LOOP: usize = 150;

pub fn hoist(graph: &mut Graph) {
    for it in graph.loops.clone().into_iter().rev() {
        if let [entry, latch] = graph[it.header].predecessors[..] {
            hoist_from(graph, it, entry, latch);
        }
    }
}

/// The blocks of a loop, in order.
pub fn body(graph: &Graph, header: B, latch: B) -> Vec<B> {
    let mut is_inside = vec![false; graph.blocks.len()];
    is_inside[header.0 as usize] = true;
    let mut pending = vec![latch];
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut is_inside[block.0 as usize], true) {
            pending.extend(&graph[block].predecessors);
        }
    }
    graph.block_ids().filter(|block| is_inside[block.0 as usize]).collect()
}

fn hoist_from(graph: &mut Graph, it: Loop, entry: B, latch: B) {
    let blocks = body(graph, it.header, latch);
    let nodes = || blocks.iter().flat_map(|&block| &graph[block].nodes);
    let written = nodes().fold(Effects::VOLATILE, |all, &value| all | graph[value].op.writes());
    let is_small = nodes().count() <= SMALL_LOOP && !written.meets(Effects::CALL);
    let mut moved: HashMap<(Op, Repr, Inputs), V> = HashMap::default();
    let mut twins: HashMap<V, V> = HashMap::default();
    for &block in &blocks {
        if graph[block].is_cold || !(is_small || graph.dominates(block, latch)) {
            continue;
        }
        for value in std::mem::take(&mut graph[block].nodes) {
            let is_outside =
                |&input: &V| graph.constant(input).is_some() || graph[input].block < it.header;
            let node = &graph[value];
            if !(node.inputs.iter().all(is_outside) && can_move(graph, value, written)) {
                graph[block].nodes.push(value);
                continue;
            }
            // The same check on two paths becomes one.
            let inputs =
                node.inputs.iter().map(|input| *twins.get(input).unwrap_or(input)).collect();
            let twin = *moved.entry((node.op, node.repr, inputs)).or_insert(value);
            let node = &mut graph[value];
            if twin != value {
                twins.insert(value, twin);
                (node.op, node.inputs, node.exit) = (Op::Same, [twin][..].into(), None);
            }
            node.block = entry;
            if let Some(exit) = node.exit {
                let exit = &mut graph.exits[exit as usize];
                (exit.snapshot, exit.was_hoisted) = (it.entry, true);
            }
            graph[entry].nodes.push(value);
        }
    }
}

fn can_move(graph: &Graph, value: V, written: Effects) -> bool {
    let node = &graph[value];
    let is_movable = match node.op {
        Op::Routine(routine) => routine.is_cheap,
        Op::Load(_) => true,
        Op::Big { .. } => false,
        Op::Text(op) => op == TextOp::Decode,
        op => op.is_pure(),
    };
    is_movable
        && node.op.writes() == Effects::NONE
        && !node.op.reads().meets(written)
        && node.exit.is_none_or(|exit| graph.exits[exit as usize].may_hoist)
}
