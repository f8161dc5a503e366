//! Keeps the code that saves snapshots in proportion to the function.
//!
//! An exit stores each value of its snapshot, so 400 variables that are live over 400 calls would
//! take 160,000 stores. In such a function a value that many snapshots have is given a *home* in the
//! frame. It is stored there once, where it is made, and no exit mentions it.

use foldhash::{HashMap, HashSet};

use crate::jit::ssa::{End, Graph, V};

/// Up to this many stores, the way through the code is spared any.
const FEW_STORES: usize = 2_000;
/// A value in fewer snapshots than this is not worth a home.
const MANY_SNAPSHOTS: usize = 8;
const MAX_HOMES: usize = 512;
/// The budget: code whose exits need more stores than this, even with homes, is not compiled.
const MAX_STORES: usize = 40_000;

/// The index in the buffer of each value that has a home. `None` if the code is over budget. If
/// `is_stressed`, small functions have homes too.
pub fn assign(graph: &Graph, is_stressed: bool) -> Option<HashMap<V, u32>> {
    let exits = graph.blocks.iter().flat_map(|block| {
        let last = if let End::Exit(exit) = block.end { Some(exit) } else { None };
        block.nodes.iter().filter_map(|&value| graph[value].exit).chain(last)
    });
    let snapshots: HashSet<u32> = exits.map(|exit| graph.exits[exit as usize].snapshot).collect();
    let mut uses = vec![0; graph.nodes.len()];
    for snapshot in snapshots {
        for &value in graph.snapshots[snapshot as usize].values() {
            graph.saved_parts(value, &mut |part| uses[part.0 as usize] += 1);
        }
    }
    let stores: usize = uses.iter().sum();
    if stores <= FEW_STORES && !is_stressed {
        return Some(HashMap::default());
    }
    let least = if is_stressed { 2 } else { MANY_SNAPSHOTS };
    let mut housed: Vec<usize> = (0..uses.len()).filter(|&value| uses[value] >= least).collect();
    housed.sort_by_key(|&value| std::cmp::Reverse(uses[value]));
    housed.truncate(MAX_HOMES);
    let spared: usize = housed.iter().map(|&value| uses[value]).sum();
    (stores - spared <= MAX_STORES)
        .then(|| housed.into_iter().map(|value| V(value as u32)).zip(0..).collect())
}
