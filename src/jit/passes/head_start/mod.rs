//! Gives a counted loop a *head start*: a faster copy that runs first, for as many turns as are known to
//! be in bounds, and then hands its variables to the loop itself.
//!
//! ```text
//! for i in range(n), ys[i] += a * xs[i]
//!
//! gate     room = min(n, len(xs), len(ys))     skip the copy if that is small, or xs lies just before ys
//! copy     while 8 more turns fit the room     no bounds checks; on lanes if it can be, else unrolled
//! loop     the rest                            as it was built
//! ```
//!
//! Nothing is guessed. The last few turns, an index that is out of range and an int that overflows in
//! one lane are all left to the loop itself, which meets them in the turn that the interpreter would.
//!
//! | File | Job |
//! |---|---|
//! | `counted` | Finds the counter, the ints that move with it, and the tests that limit it |
//! | `gate` | Works out the room before the loop |
//! | `unrolled` | The copy that does one turn at a time |
//! | `vector` | The copy that does several at once, and which loops can have one |
//! | `accesses` | Its loads and stores, and how they may overlap |
//! | `turns`, `lanes` | Two turns of such a copy, and the values in them |

mod accesses;
mod counted;
mod gate;
mod lanes;
mod turns;
mod unrolled;
mod vector;

use self::counted::Counted;
use crate::jit::ssa::{B, Emitter, End, Graph, Inputs, Loop, V};

/// Past this many nodes in the copies, a graph's remaining loops go without.
const BUDGET: usize = 1_500;

/// A way from the head start to the loop itself: an open block, and a value for each of the loop's phis.
struct Handover {
    block: B,
    values: Inputs,
}

/// Adds the gate and the copy, from the emitter's block on. `None` if the loop turns out not to suit it.
type Maker = fn(&mut Emitter, &Counted) -> Option<Vec<Handover>>;

pub fn add(graph: &mut Graph) {
    let before = graph.nodes.len();
    for nth in (0..graph.loops.len()).rev() {
        if graph.nodes.len() - before <= BUDGET
            && let Some(counted) = Counted::of(graph, graph.loops[nth])
        {
            let makers: [Maker; 2] = [vector::make, unrolled::make];
            makers.into_iter().any(|maker| attempt(graph, &counted, maker));
        }
    }
}

fn attempt(graph: &mut Graph, counted: &Counted, maker: Maker) -> bool {
    let (header, node_count, loop_count) =
        (counted.it.header, graph.nodes.len(), graph.loops.len());
    let first = graph.add_block(vec![counted.entry]);
    let position = graph[counted.counter].position;
    let Some(handovers) = Emitter::within(graph, first, position, |emit| maker(emit, counted))
    else {
        graph.blocks.truncate(first.0 as usize);
        graph.nodes.truncate(node_count);
        graph.loops.truncate(loop_count);
        return false;
    };
    let joined = Emitter::within(graph, first, position, |emit| join(emit, handovers));
    graph[counted.entry].end = End::Jump(first);
    graph[joined.block].end = End::Jump(header);
    (graph[header].predecessors[0], graph[header].dominator) = (joined.block, joined.block);
    for (phi, value) in graph[header].phis.clone().into_iter().zip(joined.values) {
        graph[phi].inputs[0] = value;
    }
    graph.move_last_blocks(first, header);
    true
}

/// Makes several ways into one.
fn join(emit: &mut Emitter, handovers: Vec<Handover>) -> Handover {
    let block = emit.graph.add_block(handovers.iter().map(|it| it.block).collect());
    handovers.iter().for_each(|it| emit.graph[it.block].end = End::Jump(block));
    let values = (0..handovers[0].values.len()).map(|nth| {
        let inputs: Inputs = handovers.iter().map(|it| it.values[nth]).collect();
        let first = inputs[0];
        match inputs.iter().all(|&it| it == first) {
            true => first,
            false => emit.add_phi(block, emit[first].repr, &inputs),
        }
    });
    Handover { block, values: values.collect() }
}

/// Goes on in a new block that follows the current one.
fn next_block(emit: &mut Emitter) -> B {
    let block = emit.graph.add_block(vec![emit.block]);
    emit.end_with(End::Jump(block));
    emit.block = block;
    block
}

/// Goes on in a new block if `test` is `outcome`, and returns the open block for the other case.
fn stay_if(emit: &mut Emitter, test: V, outcome: bool) -> B {
    let [stay, away] = [(); 2].map(|()| emit.graph.add_block(vec![emit.block]));
    emit.end_with(if outcome {
        End::Branch(test, stay, away)
    } else {
        End::Branch(test, away, stay)
    });
    emit.block = stay;
    away
}

/// Starts the copy's loop, with a phi for each of `values`.
fn open_loop(emit: &mut Emitter, like: Loop, values: &[V]) -> (B, Inputs) {
    let header = next_block(emit);
    emit.graph.loops.push(Loop { header, ..like });
    (header, values.iter().map(|&it| emit.add_phi(header, emit[it].repr, &[it])).collect())
}

/// Goes round again with these values while `test` holds, and on in a new block once it does not.
fn close_loop(emit: &mut Emitter, header: B, test: V, values: &[V]) {
    let done = stay_if(emit, test, true);
    for (phi, &value) in emit.graph[header].phis.clone().into_iter().zip(values) {
        emit[phi].inputs.push(value);
    }
    emit.graph[header].predecessors.push(emit.block);
    emit.end_with(End::Jump(header));
    emit.block = done;
}
