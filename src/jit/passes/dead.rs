//! Dead code removal, by marking from what has an effect (Cytron et al., 1991).

use crate::jit::ssa::{End, Graph, V};

pub fn remove(graph: &mut Graph) {
    let mut is_live = vec![false; graph.nodes.len()];
    let mut is_saved = vec![false; graph.snapshots.len()];
    let mut pending: Vec<V> = Vec::new();
    let mut save = |snapshot: u32, pending: &mut Vec<V>| {
        if !std::mem::replace(&mut is_saved[snapshot as usize], true) {
            for &value in graph.snapshots[snapshot as usize].values() {
                graph.saved_parts(value, &mut |part| pending.push(part));
            }
        }
    };
    // Guards may yet be moved to the way into a loop.
    graph.loops.iter().for_each(|it| save(it.entry, &mut pending));
    for block in &graph.blocks {
        pending.extend(block.nodes.iter().filter(|&&value| graph[value].op.is_required()));
        match block.end {
            End::Branch(value, ..) | End::Return(value) => pending.push(value),
            End::Exit(exit) => save(graph.exits[exit as usize].snapshot, &mut pending),
            End::Open | End::Jump(_) => {}
        }
    }
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut is_live[value.0 as usize], true) {
            pending.extend(&graph[value].inputs);
            graph[value]
                .exit
                .inspect(|&exit| save(graph.exits[exit as usize].snapshot, &mut pending));
        }
    }
    for block in &mut graph.blocks {
        block.phis.retain(|value| is_live[value.0 as usize]);
        block.nodes.retain(|value| is_live[value.0 as usize]);
    }
}
