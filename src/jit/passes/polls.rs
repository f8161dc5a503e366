//! Drops the poll from a loop that can neither run for long nor fill the heap: an innermost one that
//! walks a list or a str in one direction, and whose nodes have no powers. The loop around it still
//! polls.
//!
//! This takes two passes. The bounds checks that show a loop to be short must be read before range
//! analysis drops them, and only after that is it clear which ints may need a cell.

use ksjit_runtime::Powers;

use crate::jit::ssa::{B, Effects, End, Graph, IntOp, Op, V};

pub fn find_bounded_loops(graph: &mut Graph) {
    for nth in 0..graph.loops.len() {
        let header = graph.loops[nth].header;
        graph.loops[nth].is_bounded = matches!(graph[header].predecessors[..], [_, latch] if is_bounded(graph, header, latch));
    }
}

pub fn remove_needless(graph: &mut Graph) {
    for it in graph.loops.clone().into_iter().filter(|it| it.is_bounded) {
        let blocks = graph.loop_body(it.header, graph[it.header].predecessors[1]);
        let mut nodes = blocks.iter().flat_map(|&block| &graph[block].nodes);
        if nodes.all(|&value| is_quick(graph[value].op)) {
            let nodes = std::mem::take(&mut graph[it.header].nodes);
            graph[it.header].nodes =
                nodes.into_iter().filter(|&value| graph[value].op != Op::Poll).collect();
        }
    }
}

fn is_quick(op: Op) -> bool {
    op.powers() == Powers::NONE
        && !op.writes().meets(Effects::LIST_LEN)
        && !matches!(op, Op::Routine(routine) if !routine.is_cheap)
}

fn is_bounded(graph: &Graph, header: B, latch: B) -> bool {
    let blocks = graph.loop_body(header, latch);
    if graph.loops.iter().any(|it| it.header != header && blocks.contains(&it.header)) {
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
    let is_fixed = |value: V| graph.is_before(value, header);
    let counter =
        offset_from(graph, index).filter(|it| is_fixed(it.1)).map_or(graph.root(index), |it| it.0);
    graph[header].phis.contains(&counter)
        && offset_from(graph, graph[counter].inputs[1]).is_some_and(|(from, step)| {
            from == counter && (graph[step].range.low > 0 || graph[step].range.high < 0)
        })
}
