//! What the builder knows at one point of the code.

use ksjit_runtime::shape::ShapeId;
use smallvec::SmallVec;

use super::Builder;
use crate::interp::feedback::Types;
use crate::ir::Pc;
use crate::jit::ssa::{Effects, Interval, Known, Object, Op, Repr, V};

/// The state is copied at each branch, so it forgets its oldest loads and facts past this many.
const MEMORY: usize = 96;

/// An instruction, and how many times the builder had met it before. It is the same in each build.
pub type Occurrence = (usize, Pc, u32);

#[derive(Clone)]
pub struct Virtual {
    pub name: V,
    pub object: Object<V>,
    pub made_at: Occurrence,
}

/// Something that was read from the heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Location {
    pub base: V,
    pub index: Option<V>,
    pub offset: u16,
    pub part: Effects,
}

/// A module variable's latest value.
#[derive(Clone, Copy)]
pub struct Global {
    pub binding: usize,
    pub value: V,
    /// The binding does not have the value yet.
    pub is_dirty: bool,
}

/// What checks have shown about a value.
#[derive(Clone, Copy)]
pub struct Fact {
    pub known: Known,
    pub shape: Option<ShapeId>,
    /// The shape outlasts calls, because no object leaves it.
    pub is_stable: bool,
    /// The value in a better form: unboxed, or a constant.
    pub simplest: Option<V>,
}

#[derive(Clone, Default)]
pub struct State {
    /// For each scope: the callee, the held values and the registers. Then any values on their way
    /// through a merge.
    pub slots: Vec<Option<V>>,
    pub virtuals: Vec<Virtual>,
    /// What the objects allocated since the last merge became.
    pub allocated: Vec<(V, V)>,
    pub globals: Vec<Global>,
    pub loads: Vec<(Location, V)>,
    /// By root.
    pub facts: Vec<(V, Fact)>,
    /// For each loop that is open, what this path has written since its head.
    pub written: SmallVec<[Effects; 4]>,
    /// A snapshot since which there has been no side effect.
    pub checkpoint: Option<u32>,
}

impl State {
    pub fn virtual_of(&self, value: V) -> Option<&Virtual> {
        self.virtuals.iter().rev().find(|it| it.name == value)
    }

    pub fn object_mut(&mut self, value: V) -> Option<&mut Object<V>> {
        self.virtuals.iter_mut().rev().find(|it| it.name == value).map(|it| &mut it.object)
    }

    pub fn global(&self, binding: usize) -> Option<Global> {
        self.globals.iter().copied().find(|global| global.binding == binding)
    }

    pub fn fact(&self, root: V) -> Option<Fact> {
        self.facts.iter().rev().find(|fact| fact.0 == root).map(|fact| fact.1)
    }

    pub fn loaded(&self, location: Location) -> Option<V> {
        self.loads.iter().rev().find(|load| load.0 == location).map(|load| load.1)
    }

    pub fn remember(&mut self, location: Location, value: V) {
        if self.loads.len() == MEMORY {
            self.loads.remove(0);
        }
        self.loads.push((location, value));
    }

    /// Drops what a write to these parts of the heap may have made false.
    pub fn forget(&mut self, written: Effects) {
        self.loads.retain(|(location, _)| !location.part.meets(written));
        if written.meets(Effects::SHAPE) {
            self.facts.iter_mut().for_each(|(_, it)| it.shape = it.shape.filter(|_| it.is_stable));
        }
    }

    /// Every place that holds a value on behalf of the script.
    pub fn holders(&mut self) -> impl Iterator<Item = &mut V> {
        (self.slots.iter_mut().flatten())
            .chain(self.globals.iter_mut().map(|global| &mut global.value))
            .chain(self.virtuals.iter_mut().flat_map(|it| &mut it.object.words))
    }

    /// The objects that are not allocated and can be reached from `roots`.
    pub fn reachable(&self, roots: impl Iterator<Item = V>) -> Vec<&Virtual> {
        let mut found: Vec<&Virtual> = Vec::new();
        let mut pending: Vec<V> =
            if self.virtuals.is_empty() { Vec::new() } else { roots.collect() };
        while let Some(value) = pending.pop() {
            if let Some(it) =
                self.virtual_of(value).filter(|_| found.iter().all(|it| it.name != value))
            {
                pending.extend(&it.object.words);
                found.push(it);
            }
        }
        found
    }

    pub fn drop_unreachable(&mut self) {
        let roots =
            self.slots.iter().flatten().copied().chain(self.globals.iter().map(|it| it.value));
        self.virtuals = self.reachable(roots).into_iter().cloned().collect();
    }
}

impl Builder<'_> {
    /// The best form in which `value` is at hand.
    pub(super) fn simplest(&self, value: V) -> V {
        self.simplest_in(&self.state, value)
    }

    pub(super) fn simplest_in(&self, state: &State, value: V) -> V {
        let value = self.graph.saved_form(value);
        match (self.graph[value].op, self.graph[value].repr) {
            (Op::Virtual, _) => {
                state.allocated.iter().find(|it| it.0 == value).map_or(value, |it| it.1)
            }
            (_, Repr::Tagged | Repr::Cell) => {
                state.fact(self.graph.root(value)).and_then(|it| it.simplest).unwrap_or(value)
            }
            _ => value,
        }
    }

    /// What `value` is known to be.
    pub(super) fn known(&self, value: V) -> Known {
        let value = self.simplest(value);
        let node = &self.graph[value];
        let on_this_path = || {
            let fact = self.state.fact(self.graph.root(value));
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

    /// The shape that `value` is known to have, as `Value::shape` gives it.
    pub(super) fn known_shape(&mut self, value: V) -> Option<ShapeId> {
        let value = self.simplest(value);
        if let Some(it) = self.state.virtual_of(value) {
            return Some(it.object.shape);
        }
        if let Some(shape) = self.state.fact(self.graph.root(value)).and_then(|fact| fact.shape) {
            return Some(shape);
        }
        match self.value_of(value).map(|constant| constant.shape()) {
            Some(shape) => self.rely_on_shape(shape).then_some(shape),
            None => self.known(value).shape(),
        }
    }

    /// Adds to what is known about `value`.
    pub(super) fn note(&mut self, value: V, update: impl FnOnce(&mut Fact)) {
        let root = self.graph.root(value);
        if self.graph.constant(root).is_some() && !self.graph[root].known.is(Types::OBJECT) {
            return;
        }
        let facts = &mut self.state.facts;
        let mut fact = match facts.iter().rposition(|fact| fact.0 == root) {
            Some(index) => facts.remove(index).1,
            None => Fact { known: Known::ANY, shape: None, is_stable: false, simplest: None },
        };
        update(&mut fact);
        if facts.len() == MEMORY {
            facts.remove(0);
        }
        facts.push((root, fact));
    }

    pub(super) fn note_shape(&mut self, value: V, shape: ShapeId) {
        let is_stable = self.rely_on_shape(shape);
        self.note(value, |fact| (fact.shape, fact.is_stable) = (Some(shape), is_stable));
    }

    pub(super) fn occurrence(&mut self) -> Occurrence {
        let (script, pc) = (self.handle().address(), self.pc());
        let count = self.occurrences.entry((script, pc)).or_default();
        *count += 1;
        (script, pc, *count)
    }
}
