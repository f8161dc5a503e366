//! Whether a loop's writes to lists can reach one of its loads, beyond what [`Effects`] say.
//!
//! ```text
//! for j in range(n), out[i][j] = a[i][j] + 1.0
//! ```
//!
//! Here `a[i]` is an item of a list, and the loop stores an item of a list. There are two ways to show
//! that they differ. If `out[i]` is checked to hold only floats and `a[i]` to be a cell, they do. Failing
//! that, the loop may be entered through a check that `a` is not `out[i]`. The same check keeps the
//! length and the storage of one list in registers while the loop pushes to another.

use ksjit_runtime::layout;

use crate::jit::ssa::{Effects, Graph, Op, Tag, V};

const LIST_FIELDS: Effects =
    Effects::LIST_LEN.union(Effects::LIST_STORAGE).union(Effects::LIST_KIND);

/// The one list that a node reads or writes.
pub fn list_of(graph: &Graph, value: V) -> Option<V> {
    let node = &graph[value];
    match node.op {
        Op::Prepare { .. } => Some(node.inputs[0]),
        Op::Load(access) | Op::Store { access, .. } if access.part.is_part_of(LIST_FIELDS) => {
            Some(node.inputs[0])
        }
        Op::Load(access) | Op::Store { access, .. } if is_item(access.part) => {
            let storage = &graph[graph.root(node.inputs[0])];
            matches!(storage.op, Op::Load(it) if it.part == Effects::LIST_STORAGE && it.offset == layout::LIST_ITEMS)
                .then(|| storage.inputs[0])
        }
        _ => None,
    }
}

pub fn is_item(part: Effects) -> bool {
    part.is_part_of(Effects::LIST_ITEM)
}

/// Each list that `load` must not be reading, if it is to give the same result after `writers`.
/// `None` if that would not be enough, or is a poor guess.
pub fn rivals(graph: &Graph, load: V, writers: &[V]) -> Option<Vec<V>> {
    let part = graph[load].op.reads();
    let mut met = writers.iter().filter(|&&it| graph[it].op.writes().meets(part)).peekable();
    if met.peek().is_none() {
        return Some(Vec::new());
    }
    // A number may well come from the very list that is written. A row seldom does.
    if list_of(graph, load).is_none() || (is_item(part) && !is_checked_as_cell(graph, load)) {
        return None;
    }
    let only_numbers = Effects::INT_ITEM | Effects::FLOAT_ITEM;
    let met = met.filter(|&&it| !graph[it].op.writes().is_part_of(only_numbers));
    met.map(|&writer| list_of(graph, writer)).collect()
}

/// Whether a guard that will go wherever the load goes shows that it gives a cell.
fn is_checked_as_cell(graph: &Graph, load: V) -> bool {
    graph[graph[load].block].nodes.iter().map(|&it| &graph[it]).any(|node| {
        matches!((node.op, &node.inputs[..]), (Op::Guard, &[value, test])
            if value == load && graph[test].op == Op::Is(Tag::Cell) && graph[test].inputs[0] == load
                && graph[test].block == node.block
                && node.exit.is_some_and(|exit| graph.exits[exit as usize].may_hoist))
    })
}
