//! The abstract state: what the builder knows at one point of one path. It is copied at each branch.

use smallvec::SmallVec;

use super::facts::Facts;
use super::memory::globals::Globals;
use super::memory::loads::Loads;
use super::memory::objects::Objects;
use crate::interp::feedback::Types;
use crate::jit::ssa::{Effects, Graph, Interval, Known, Op, Repr, V};

#[derive(Clone, Default)]
pub struct State {
    /// For each scope: the callee, the held values and the registers. Then any values on their way
    /// through a merge.
    pub slots: Vec<Option<V>>,
    pub facts: Facts,
    pub loads: Loads,
    pub objects: Objects,
    pub globals: Globals,
    /// For each loop that is open, what this path has written since its head.
    pub written: SmallVec<[Effects; 4]>,
    /// A snapshot since which there has been no side effect.
    pub checkpoint: Option<u32>,
}

impl State {
    /// The facts, loads and checkpoint that hold in all of these states, which are at least one.
    pub fn shared(states: &[&State]) -> State {
        let (first, others) = (states[0], || states[1..].iter());
        let mut written = first.written.clone();
        for state in others() {
            written.truncate(state.written.len());
            written.iter_mut().zip(&state.written).for_each(|(all, &more)| *all |= more);
        }
        State {
            facts: first.facts.shared_with(others().map(|it| &it.facts)),
            loads: first.loads.shared_with(others().map(|it| &it.loads)),
            checkpoint: first
                .checkpoint
                .filter(|_| others().all(|it| it.checkpoint == first.checkpoint)),
            written,
            ..State::default()
        }
    }

    /// The best form in which `value` is at hand.
    pub fn simplest(&self, graph: &Graph, value: V) -> V {
        let value = graph.saved_form(value);
        let simpler = match (graph[value].op, graph[value].repr) {
            (Op::Virtual, _) => self.objects.cell_of(value),
            (_, Repr::Tagged | Repr::Cell) => {
                self.facts.get(graph.root(value)).and_then(|fact| fact.simplest)
            }
            _ => None,
        };
        simpler.unwrap_or(value)
    }

    /// What `value` is known to be.
    pub fn known(&self, graph: &Graph, value: V) -> Known {
        let value = self.simplest(graph, value);
        let node = &graph[value];
        let on_this_path = || {
            let fact = self.facts.get(graph.root(value));
            fact.map_or(node.known, |fact| node.known.and(fact.known))
        };
        match node.repr {
            Repr::Int | Repr::UInt if node.range.within(Interval::SMALL) => {
                Known::always(Types::SMALL)
            }
            Repr::Int => Known::always(Types::INT64),
            Repr::UInt => Known::always(Types::INT64 | Types::UNSIGNED),
            Repr::Float => Known::always(Types::FLOAT),
            Repr::Bool => Known::always(Types::BOOL),
            Repr::Cell => on_this_path().and(Known::always(Types::ANY.without(Types::IMMEDIATE))),
            _ => on_this_path(),
        }
    }

    /// Drops what a write to these parts of the heap may have made false.
    pub fn forget(&mut self, written: Effects) {
        self.loads.forget(written);
        if written.meets(Effects::SHAPE) {
            self.facts.forget_shapes();
        }
    }

    /// The values that the script holds directly.
    pub fn roots(&self) -> impl Iterator<Item = V> {
        self.slots.iter().flatten().copied().chain(self.globals.iter().map(|global| global.value))
    }

    /// Puts the cell that an object has become in every place that held the object.
    pub fn replace_object(&mut self, object: V, cell: V) {
        let holders = self.slots.iter_mut().flatten().chain(self.globals.values_mut());
        holders.filter(|holder| **holder == object).for_each(|holder| *holder = cell);
        self.objects.replace(object, cell);
    }

    pub fn drop_unreachable(&mut self) {
        let reached = self.objects.reachable(self.roots()).into_iter().cloned().collect();
        self.objects.keep_only(reached);
    }
}
