//! Merging paths: phis where they differ, and only the knowledge that all of them share.
//!
//! An object stays unallocated if every path has it so, or if each has one of its own of the same
//! shape that nothing else refers to. Otherwise it is allocated at the end of the paths that need it.

use foldhash::HashMap;
use ksjit_runtime::Kind;

use super::flow::Edge;
use super::state::{Fact, Global, State, Virtual};
use super::{Builder, Built, Ended};
use crate::interp::feedback::Types;
use crate::jit::ssa::{B, End, Expected, Inputs, Interval, Known, Object, Op, Repr, Tag, V};

/// What has been made for each combination of values, one from each path.
type Merged = HashMap<Inputs, V>;

impl Builder<'_> {
    /// Runs `work` at the end of a path that is set aside.
    pub(super) fn on<R>(&mut self, edge: &mut Edge, work: impl FnOnce(&mut Self) -> R) -> R {
        let swap = |this: &mut Self, edge: &mut Edge| {
            std::mem::swap(&mut this.block, &mut edge.block);
            std::mem::swap(&mut this.state, &mut edge.state);
        };
        swap(self, edge);
        let result = work(self);
        swap(self, edge);
        result
    }

    /// Makes the meeting of these paths the current one.
    pub(super) fn merge(&mut self, mut edges: Vec<Edge>) -> Built<()> {
        if edges.len() <= 1 {
            return edges.pop().map(|edge| self.take_up(edge)).ok_or(Ended);
        }
        self.align_globals(&mut edges);
        edges.iter_mut().for_each(|edge| edge.state.drop_unreachable());
        while let Some(values) = self.find_conflict(&edges) {
            for (edge, value) in edges.iter_mut().zip(values) {
                self.on(edge, |this| this.allocate(value));
            }
        }
        let block = self.graph.add_block(edges.iter().map(|edge| edge.block).collect());
        (self.block, self.state) = (block, shared_knowledge(&edges));
        let mut merged = Merged::default();
        for values in holders(&edges) {
            let value = values.map(|values| self.merge_values(&mut edges, values, &mut merged));
            self.state.slots.push(value);
        }
        let globals = self.state.slots.split_off(edges[0].state.slots.len());
        for (nth, value) in globals.into_iter().flatten().enumerate() {
            let is_dirty = edges.iter().any(|edge| edge.state.globals[nth].is_dirty);
            self.state.globals.push(Global { value, is_dirty, ..edges[0].state.globals[nth] });
        }
        edges.iter().for_each(|edge| self.graph[edge.block].end = End::Jump(block));
        self.refresh_facts();
        Ok(())
    }

    /// Leaves each path with the same module variables, in the same order.
    fn align_globals(&mut self, edges: &mut [Edge]) {
        let is_shared = |binding| edges.iter().all(|edge| edge.state.global(binding).is_some());
        let is_worth_a_phi = |binding| {
            let mut all = edges.iter().filter_map(|edge| edge.state.global(binding));
            let first = edges[0].state.global(binding).map(|it| it.value);
            all.clone().any(|it| it.is_dirty) || all.all(|it| Some(it.value) == first)
        };
        let bindings = edges[0].state.globals.iter().map(|global| global.binding);
        let kept: Vec<usize> = bindings.filter(|&it| is_shared(it) && is_worth_a_phi(it)).collect();
        for edge in edges {
            self.on(edge, |this| this.write_back(|binding| !kept.contains(&binding)));
            edge.state.globals =
                kept.iter().filter_map(|&binding| edge.state.global(binding)).collect();
        }
    }

    /// Values, one from each path, among which is an object that cannot stay unallocated.
    fn find_conflict(&self, edges: &[Edge]) -> Option<Inputs> {
        if edges.iter().all(|edge| edge.state.virtuals.is_empty()) {
            return None;
        }
        let mut pending: Vec<Inputs> = holders(edges).into_iter().flatten().collect();
        let mut visited: Vec<Inputs> = Vec::new();
        while let Some(values) = pending.pop() {
            if visited.contains(&values)
                || values.iter().all(|&it| self.graph[it].op != Op::Virtual)
            {
                continue;
            }
            // An object that is merged in two ways would become two objects.
            let overlaps = |other: &Inputs| other.iter().zip(&values).any(|(a, b)| a == b);
            let fields = self.paired_fields(edges, &values);
            let is_complex = self.graph[values[0]].known.is(Types::COMPLEX);
            match fields.filter(|_| is_complex || !visited.iter().any(overlaps)) {
                Some(fields) => pending.extend(fields),
                None => return Some(values),
            }
            visited.push(values);
        }
        None
    }

    /// Whether two objects differ only in fields that hold values, for which phis can stand.
    pub(super) fn have_one_layout(&self, a: &Object<V>, b: &Object<V>) -> bool {
        let is_raw = |word: V| self.graph[word].repr == Repr::Raw;
        (a.header(), a.bytes, a.words.len()) == (b.header(), b.bytes, b.words.len())
            && a.words.iter().zip(&b.words).all(|(&a, &b)| a == b || !(is_raw(a) || is_raw(b)))
    }

    /// If the values are unallocated objects of one layout: their fields, side by side.
    fn paired_fields(&self, edges: &[Edge], values: &[V]) -> Option<Vec<Inputs>> {
        let objects =
            edges.iter().zip(values).map(|(edge, &it)| Some(&edge.state.virtual_of(it)?.object));
        let objects: Vec<_> = objects.collect::<Option<_>>()?;
        let first = objects[0];
        let is_alike = objects.iter().all(|it| self.have_one_layout(it, first));
        let field = |index: usize| objects.iter().map(|it| it.words[index]).collect();
        is_alike.then(|| (0..first.words.len()).map(field).collect())
    }

    fn merge_values(&mut self, edges: &mut [Edge], values: Inputs, merged: &mut Merged) -> V {
        let is_same = values.iter().all(|&value| value == values[0]);
        if let Some(&known) = merged.get(&values) {
            return known;
        }
        let Some(fields) = self.paired_fields(edges, &values) else {
            if is_same {
                return values[0];
            }
            let phi = self.phi(edges, &values);
            merged.insert(values, phi);
            return phi;
        };
        let mut it: Virtual = edges[0].state.virtual_of(values[0]).expect("paired").clone();
        if !is_same {
            it.name = self.create(Op::Virtual, Repr::Cell, &[]);
            self.graph[it.name].known = self.graph[values[0]].known;
        }
        let name = it.name;
        merged.insert(values, name);
        it.object.words =
            fields.into_iter().map(|it| self.merge_values(edges, it, merged)).collect();
        debug_assert!(it.object.kind != Kind::Complex || it.object.words.len() == 2);
        self.state.virtuals.push(it);
        name
    }

    fn phi(&mut self, edges: &mut [Edge], values: &[V]) -> V {
        let mut inputs: Inputs =
            edges.iter().zip(values).map(|(it, &v)| self.simplest_in(&it.state, v)).collect();
        let nodes = || inputs.iter().map(|&input| &self.graph[input]);
        let are_ints = nodes().all(|node| matches!(node.repr, Repr::Int | Repr::UInt));
        let range = nodes().map(|node| node.range).reduce(Interval::union).expect("several paths");
        let expected = nodes().map(|node| node.size()).reduce(Expected::or).expect("several paths");
        let first = self.graph[inputs[0]].repr;
        let repr = match () {
            () if are_ints && range.within(Interval::SIGNED) => Repr::Int,
            () if are_ints && range.within(Interval::UNSIGNED) => Repr::UInt,
            () if first != Repr::Cell && nodes().all(|node| node.repr == first) => first,
            () => Repr::Tagged,
        };
        let (mut known, mut shapes) = (Vec::new(), Vec::new());
        for (edge, input) in edges.iter_mut().zip(&mut inputs) {
            *input = self.on(edge, |this| {
                shapes.push(this.state.fact(this.graph.root(*input)).and_then(|fact| fact.shape));
                known.push(this.known(*input));
                match repr {
                    Repr::Int | Repr::UInt => this.cast_int(*input, repr),
                    Repr::Tagged => this.tagged(*input),
                    _ => *input,
                }
            });
        }
        let phi = self.add_phi(self.block, repr, &inputs);
        self.graph[phi].known = known.into_iter().reduce(Known::or).expect("several paths");
        if are_ints && repr != Repr::Tagged {
            (self.graph[phi].range, self.graph[phi].expected) = (range, expected);
        }
        if let Some(shape) = shapes[0].filter(|_| shapes.iter().all(|&shape| shape == shapes[0])) {
            self.note_shape(phi, shape);
        }
        phi
    }

    pub(super) fn add_phi(&mut self, block: B, repr: Repr, inputs: &[V]) -> V {
        let phi = self.create(Op::Phi, repr, inputs);
        self.graph[phi].block = block;
        self.graph[block].phis.push(phi);
        phi
    }

    /// A fact that each path proved by a check of its own has no node that all can use. It gets one
    /// here, so that no load that relies on it is moved above the merge.
    fn refresh_facts(&mut self) {
        let is_stale =
            |fact: &&(V, Fact)| fact.1.simplest.is_none() && self.graph[fact.0].block != self.block;
        let stale: Vec<(V, Fact)> = self.state.facts.iter().filter(is_stale).copied().collect();
        for (root, fact) in stale {
            let is_cell = fact.shape.is_some() || fact.known.types().is_cell();
            if is_cell {
                let pinned = self.pin(root);
                let cell = self.unbox(pinned, Tag::Cell);
                self.note_checked(cell, fact.known.types());
            }
        }
    }
}

/// The values of each slot and then of each module variable, one from each path. `None` for a slot
/// that some path has no value in.
fn holders(edges: &[Edge]) -> Vec<Option<Inputs>> {
    let first = &edges[0].state;
    let slots =
        (0..first.slots.len()).map(|nth| edges.iter().map(|it| it.state.slots[nth]).collect());
    let global = |nth: usize| edges.iter().map(|it| Some(it.state.globals[nth].value)).collect();
    slots.chain((0..first.globals.len()).map(global)).collect()
}

/// The loads, facts and checkpoint that hold on every path.
fn shared_knowledge(edges: &[Edge]) -> State {
    let (first, others) = (&edges[0].state, || edges[1..].iter().map(|edge| &edge.state));
    let facts = first.facts.iter().filter_map(|&(root, fact)| {
        let shared = others().try_fold(fact, |a, state| {
            let b = state.fact(root)?;
            Some(Fact {
                known: a.known.or(b.known),
                shape: a.shape.filter(|_| a.shape == b.shape),
                is_stable: a.is_stable && b.is_stable,
                simplest: a.simplest.filter(|_| a.simplest == b.simplest),
            })
        });
        Some((root, shared?))
    });
    let is_shared = |load: &&_| others().all(|state| state.loads.contains(load));
    let mut written = first.written.clone();
    for state in others() {
        written.truncate(state.written.len());
        written.iter_mut().zip(&state.written).for_each(|(all, &more)| *all |= more);
    }
    State {
        facts: facts.collect(),
        loads: first.loads.iter().filter(is_shared).copied().collect(),
        checkpoint: first
            .checkpoint
            .filter(|_| others().all(|it| it.checkpoint == first.checkpoint)),
        written,
        ..State::default()
    }
}
