//! Drops the poll from a loop that cannot run for long: an innermost one, with no calls, that walks
//! a list or a str in one direction. The loop around it still polls.

use super::hoist::body;
use crate::jit::ssa::{B, Effects, End, Graph, IntOp, Op, V};

pub fn remove_needless(graph: &mut Graph) {
    for it in graph.loops.clone() {
        if let [_, latch] = graph[it.header].predecessors[..]
            && is_short(graph, it.header, latch)
        {
            let nodes = std::mem::take(&mut graph[it.header].nodes);
            graph[it.header].nodes =
                nodes.into_iter().filter(|&value| graph[value].op != Op::Poll).collect();
        }
    }
}

fn is_short(graph: &Graph, header: B, latch: B) -> bool {
    let blocks = body(graph, header, latch);
    let has_inner_loop =
        graph.loops.iter().any(|it| it.header != header && blocks.contains(&it.header));
    let may_take_long = |&value: &V| match graph[value].op {
        Op::Routine(routine) => !routine.is_cheap,
        // A loop that allocates must hear when the heap is full.
        op => {
            matches!(op, Op::Big { .. } | Op::Allocate { .. })
                || op.writes().meets(Effects::LIST_LEN)
        }
    };
    if has_inner_loop || blocks.iter().flat_map(|&block| &graph[block].nodes).any(may_take_long) {
        return false;
    }
    let checks_a_counter = |condition: V| match (graph[condition].op, &graph[condition].inputs[..])
    {
        (Op::InBounds, &[index, _]) => follows_a_counter(graph, index, header),
        _ => false,
    };
    blocks.iter().filter(|&&block| graph.dominates(block, latch)).any(|&block| {
        let is_bounding = |&value: &V| graph[value].op == Op::Guard && checks_a_counter(graph[value].inputs[1]);
        graph[block].nodes.iter().any(is_bounding)
            || matches!(graph[block].end, End::Branch(test, _, no) if checks_a_counter(test) && !blocks.contains(&no))
    })
}

/// The value that `sum` adds to or subtracts from, and what it adds or subtracts.
fn offset_from(graph: &Graph, sum: V) -> Option<(V, V)> {
    let node = &graph[graph.root(sum)];
    let is_sum =
        matches!(node.op, Op::Int(IntOp::Add | IntOp::Sub) | Op::Checked(IntOp::Add | IntOp::Sub));
    is_sum.then(|| (graph.root(node.inputs[0]), node.inputs[1]))
}

/// Whether `index` is a phi that moves the same way on every turn, give or take a fixed amount.
fn follows_a_counter(graph: &Graph, index: V, header: B) -> bool {
    let is_fixed = |value: V| graph.constant(value).is_some() || graph[value].block < header;
    let counter =
        offset_from(graph, index).filter(|it| is_fixed(it.1)).map_or(graph.root(index), |it| it.0);
    graph[header].phis.contains(&counter)
        && offset_from(graph, graph[counter].inputs[1]).is_some_and(|(from, step)| {
            from == counter && (graph[step].range.low > 0 || graph[step].range.high < 0)
        })
}
