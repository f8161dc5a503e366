//! Jump threading. An inlined function that ends in `ret true` or `ret false` leaves a block that only
//! merges those and branches on the result. Each way into such a *relay* takes the branch itself.

use foldhash::HashSet;

use crate::jit::ssa::{B, End, Graph, V};

pub fn find(graph: &Graph) -> HashSet<B> {
    let test_of = |id: B| match (graph[id].end, &graph[id].phis[..], &graph[id].nodes[..]) {
        (End::Branch(test, ..), &[phi], []) if test == phi => Some(phi),
        _ => None,
    };
    let is_merge = |&id: &B| graph[id].predecessors.iter().all(|&from| from < id);
    let mut relays: HashSet<B> =
        graph.block_ids().filter(|&id| test_of(id).is_some()).filter(is_merge).collect();
    if relays.is_empty() {
        return relays;
    }
    for id in graph.block_ids() {
        let mut note_use = |value: V| {
            if test_of(graph[value].block) == Some(value) {
                relays.remove(&graph[value].block);
            }
        };
        let (block, mut exits) = (&graph[id], Vec::new());
        for node in block.phis.iter().chain(&block.nodes).map(|&it| &graph[it]) {
            node.inputs.iter().copied().for_each(&mut note_use);
            exits.extend(node.exit);
        }
        match block.end {
            End::Branch(value, ..) | End::Return(value) if test_of(id).is_none() => note_use(value),
            End::Exit(exit) => exits.push(exit),
            _ => {}
        }
        for exit in exits {
            let snapshot = &graph.snapshots[graph.exits[exit as usize].snapshot as usize];
            snapshot.values().for_each(|&value| graph.saved_parts(value, &mut note_use));
        }
    }
    relays
}
