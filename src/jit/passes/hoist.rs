//! Loop-invariant code motion, guards and loads included.
//!
//! A guard that is moved to the way into a loop exits to the state there. It may then fail where the
//! loop would never have reached it; its instruction is marked, and the next compilation leaves it.
//! A check that two lists differ (see `alias.rs`) is charged to the loop's head in the same way.

use foldhash::{HashMap, HashSet};
use ksjit_runtime::operator::CmpOp;

use super::alias;
use crate::jit::ssa::{B, Cause, Effects, Emitter, Exit, Graph, Inputs, Loop, Op, Repr, TextOp, V};

/// In a loop with more nodes than this, only what runs on every turn is moved: the rest would
/// take registers from it.
const SMALL_LOOP: usize = 250;
/// The most pairs of lists that are checked to differ on the way into a loop.
const MAX_PAIRS: usize = 12;

struct Body {
    it: Loop,
    entry: B,
    latch: B,
    /// The nodes that may be moved if their inputs allow, in order.
    candidates: Vec<V>,
    writers: Vec<V>,
    written: Effects,
    /// The exit of the head's poll, if its instruction may be charged with a guess.
    head: Option<Exit>,
}

/// What is to leave a loop.
#[derive(Default)]
struct Plan {
    moved: Vec<V>,
    /// For each of those, the first that does the same.
    twins: HashMap<V, V>,
    /// A load, and a list that it must not be reading.
    rivals: Vec<(V, V)>,
}

pub fn hoist(graph: &mut Graph) {
    for it in graph.loops.clone().into_iter().rev() {
        // Once a list's kind is widened before the loop, the loop need not look at it again.
        while let Some(body) = Body::of(graph, it) {
            let plan = body.plan(graph);
            body.carry_out(graph, &plan);
            if !body.hoist_widening(graph) {
                break;
            }
        }
    }
}

impl Body {
    fn of(graph: &Graph, it: Loop) -> Option<Body> {
        let [entry, latch] = graph[it.header].predecessors[..] else { return None };
        let blocks = graph.loop_body(it.header, latch);
        let nodes = || blocks.iter().flat_map(|&block| &graph[block].nodes).copied();
        let writers: Vec<V> =
            nodes().filter(|&it| graph[it].op.writes() != Effects::NONE).collect();
        let written =
            writers.iter().fold(Effects::VOLATILE, |all, &it| all | graph[it].op.writes());
        let is_small = nodes().count() <= SMALL_LOOP && !written.meets(Effects::CALL);
        let is_worth_it =
            |&&block: &&B| !graph[block].is_cold && (is_small || graph.dominates(block, latch));
        let candidates = blocks.iter().filter(is_worth_it).flat_map(|&it| &graph[it].nodes);
        let poll = graph[it.header].nodes.iter().find(|&&value| graph[value].op == Op::Poll);
        let head = poll.and_then(|&poll| graph[poll].exit).map(|exit| graph.exits[exit as usize]);
        let head = head.filter(|exit| exit.may_hoist && is_small);
        Some(Body {
            it,
            entry,
            latch,
            candidates: candidates.copied().collect(),
            writers,
            written,
            head,
        })
    }

    /// Hopes that all lists differ, and then gives up each load for which that cannot be checked.
    fn plan(&self, graph: &Graph) -> Plan {
        let mut refused = HashSet::default();
        loop {
            let plan = self.plan_without(graph, &refused);
            let is_unchecked = |&&(load, rival): &&(V, V)| {
                let [list, rival] = plan.pair(graph, load, rival);
                let is_at_hand = graph.is_before(rival, self.it.header) || plan.has(rival);
                self.head.is_none() || !is_at_hand || plan.is_same(graph, list, rival)
            };
            let count = refused.len();
            refused.extend(plan.rivals.iter().filter(is_unchecked).map(|it| it.0));
            if refused.len() == count && plan.pairs(graph).len() > MAX_PAIRS {
                refused.extend(plan.rivals.iter().map(|it| it.0));
            }
            if refused.len() == count {
                return plan;
            }
        }
    }

    fn plan_without(&self, graph: &Graph, refused: &HashSet<V>) -> Plan {
        let mut plan = Plan::default();
        let mut numbered: HashMap<(Op, Repr, Inputs), V> = HashMap::default();
        for &value in &self.candidates {
            let node = &graph[value];
            let is_outside = |&it: &V| graph.is_before(it, self.it.header) || plan.has(it);
            if !node.inputs.iter().all(is_outside) || !can_move(graph, value) {
                continue;
            }
            if node.op.reads().meets(self.written) {
                let may_pass = !refused.contains(&value) && !self.written.meets(Effects::CALL);
                let may_pass = may_pass && !node.op.reads().meets(Effects::VOLATILE);
                match may_pass.then(|| alias::rivals(graph, value, &self.writers)).flatten() {
                    Some(rivals) => plan.rivals.extend(rivals.into_iter().map(|it| (value, it))),
                    None => continue,
                }
            }
            // The same check on two paths becomes one.
            let inputs = node.inputs.iter().map(|&input| plan.twin(input)).collect();
            plan.twins
                .insert(value, *numbered.entry((node.op, node.repr, inputs)).or_insert(value));
            plan.moved.push(value);
        }
        plan
    }

    fn carry_out(&self, graph: &mut Graph, plan: &Plan) {
        let pairs = plan.pairs(graph);
        self.move_out(graph, &plan.moved);
        for &value in plan.moved.iter().filter(|&&it| plan.twin(it) != it) {
            let node = &mut graph[value];
            (node.op, node.inputs, node.exit) = (Op::Same, [plan.twin(value)][..].into(), None);
        }
        let Some(head) = self.head.filter(|_| !pairs.is_empty()) else { return };
        let exit = Exit { snapshot: self.it.entry, cause: Cause::Alias, was_hoisted: true, ..head };
        let position = graph[graph[self.it.header].nodes[0]].position;
        Emitter::within(graph, self.entry, position, |emit| {
            for pair in pairs {
                let inputs = [emit.raw(0), emit.pure(Op::Compare(CmpOp::Ne), Repr::Bool, &pair)];
                let guard = emit.append(Op::Guard, Repr::Raw, &inputs);
                emit[guard].exit = Some(emit.graph.exits.len() as u32);
                emit.graph.exits.push(exit);
            }
        });
    }

    /// Lets a list hold what every turn stores in it, and returns whether there was such a list.
    fn hoist_widening(&self, graph: &mut Graph) -> bool {
        let can_go = |&value: &V| {
            let node = &graph[value];
            node.op == Op::Prepare { grow: false }
                && node.inputs.iter().all(|&it| graph.is_before(it, self.it.header))
                && graph.dominates(node.block, self.latch)
        };
        let moved: Vec<V> = self.writers.iter().copied().filter(can_go).collect();
        let is_safe = !moved.is_empty() && !self.written.meets(Effects::CALL);
        if is_safe {
            self.move_out(graph, &moved);
        }
        is_safe
    }

    fn move_out(&self, graph: &mut Graph, values: &[V]) {
        let mut sources: Vec<B> = values.iter().map(|&value| graph[value].block).collect();
        sources.dedup();
        for &value in values {
            graph[value].block = self.entry;
            if let Some(exit) = graph[value].exit {
                let exit = &mut graph.exits[exit as usize];
                (exit.snapshot, exit.was_hoisted) = (self.it.entry, true);
            }
            graph[self.entry].nodes.push(value);
        }
        for block in sources {
            let nodes = std::mem::take(&mut graph[block].nodes);
            graph[block].nodes = nodes.into_iter().filter(|&it| graph[it].block == block).collect();
        }
    }
}

impl Plan {
    fn has(&self, value: V) -> bool {
        self.twins.contains_key(&value)
    }

    fn twin(&self, value: V) -> V {
        self.twins.get(&value).copied().unwrap_or(value)
    }

    fn is_same(&self, graph: &Graph, a: V, b: V) -> bool {
        self.twin(graph.root(a)) == self.twin(graph.root(b))
    }

    fn pair(&self, graph: &Graph, load: V, rival: V) -> [V; 2] {
        [alias::list_of(graph, load).expect("it has rivals"), rival].map(|it| self.twin(it))
    }

    /// The lists that must differ.
    fn pairs(&self, graph: &Graph) -> Vec<[V; 2]> {
        let mut pairs: Vec<_> = self.rivals.iter().map(|it| self.pair(graph, it.0, it.1)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}

fn can_move(graph: &Graph, value: V) -> bool {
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
        && node.exit.is_none_or(|exit| graph.exits[exit as usize].may_hoist)
}
