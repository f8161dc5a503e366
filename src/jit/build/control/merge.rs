//! Merging paths: phis where they differ, and only the knowledge that all of them share.
//!
//! An object stays unallocated if every path has it so, or if each has one of its own of the same
//! shape that nothing else refers to. Otherwise it is allocated at the end of the paths that need it.

use foldhash::HashMap;
use ksjit_runtime::Kind;

use super::flow::{self, Edge};
use crate::interp::feedback::Types;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::facts::{self, Fact};
use crate::jit::build::memory::globals::{self, Global};
use crate::jit::build::memory::objects::{self, Virtual};
use crate::jit::build::state::State;
use crate::jit::build::{convert, guess};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{End, Expected, Inputs, Interval, Known, Op, Repr, Tag, V};

/// What has been made for each combination of values, one from each path.
type Merged = HashMap<Inputs, V>;

/// Runs `work` at the end of a path that is set aside.
fn on<R>(cx: &mut Builder, edge: &mut Edge, work: impl FnOnce(&mut Builder) -> R) -> R {
    let swap = |cx: &mut Builder, edge: &mut Edge| {
        std::mem::swap(&mut cx.emit.block, &mut edge.block);
        std::mem::swap(&mut cx.state, &mut edge.state);
    };
    swap(cx, edge);
    let result = work(cx);
    swap(cx, edge);
    result
}

/// Makes the meeting of these paths the current one.
pub fn paths(cx: &mut Builder, mut edges: Vec<Edge>) -> Built<()> {
    if edges.len() <= 1 {
        return edges.pop().map(|edge| flow::take_up(cx, edge)).ok_or(Ended);
    }
    align_globals(cx, &mut edges);
    edges.iter_mut().for_each(|edge| edge.state.drop_unreachable());
    while let Some(values) = find_conflict(cx, &edges) {
        for (edge, value) in edges.iter_mut().zip(values) {
            on(cx, edge, |cx| objects::allocate(cx, value));
        }
    }
    let block = cx.emit.graph.add_block(edges.iter().map(|edge| edge.block).collect());
    (cx.emit.block, cx.state) =
        (block, State::shared(&edges.iter().map(|edge| &edge.state).collect::<Vec<_>>()));
    let mut merged = Merged::default();
    for values in holders(&edges) {
        let value = values.map(|values| merge_values(cx, &mut edges, values, &mut merged));
        cx.state.slots.push(value);
    }
    let globals = cx.state.slots.split_off(edges[0].state.slots.len());
    for (value, Global { binding, .. }) in
        globals.into_iter().flatten().zip(edges[0].state.globals.iter())
    {
        let is_dirty =
            edges.iter().any(|edge| edge.state.globals.get(binding).is_some_and(|it| it.is_dirty));
        cx.state.globals.add(Global { binding, value, is_dirty });
    }
    edges.iter().for_each(|edge| cx.emit.graph[edge.block].end = End::Jump(block));
    refresh_facts(cx);
    Ok(())
}

/// Leaves each path with the same module variables, in the same order.
fn align_globals(cx: &mut Builder, edges: &mut [Edge]) {
    let is_shared = |binding| edges.iter().all(|edge| edge.state.globals.get(binding).is_some());
    let is_worth_a_phi = |binding| {
        let mut all = edges.iter().filter_map(|edge| edge.state.globals.get(binding));
        let first = edges[0].state.globals.get(binding).map(|it| it.value);
        all.clone().any(|it| it.is_dirty) || all.all(|it| Some(it.value) == first)
    };
    let bindings = edges[0].state.globals.iter().map(|global| global.binding);
    let kept: Vec<usize> = bindings.filter(|&it| is_shared(it) && is_worth_a_phi(it)).collect();
    for edge in edges {
        on(cx, edge, |cx| globals::keep_only(cx, &kept));
    }
}

/// Values, one from each path, among which is an object that cannot stay unallocated.
fn find_conflict(cx: &Builder, edges: &[Edge]) -> Option<Inputs> {
    if edges.iter().all(|edge| edge.state.objects.is_empty()) {
        return None;
    }
    let mut pending: Vec<Inputs> = holders(edges).into_iter().flatten().collect();
    let mut visited: Vec<Inputs> = Vec::new();
    while let Some(values) = pending.pop() {
        if visited.contains(&values) || values.iter().all(|&it| cx.emit[it].op != Op::Virtual) {
            continue;
        }
        // An object that is merged in two ways would become two objects.
        let overlaps = |other: &Inputs| other.iter().zip(&values).any(|(a, b)| a == b);
        let fields = paired_fields(cx, edges, &values);
        let is_complex = cx.emit[values[0]].known.is(Types::COMPLEX);
        match fields.filter(|_| is_complex || !visited.iter().any(overlaps)) {
            Some(fields) => pending.extend(fields),
            None => return Some(values),
        }
        visited.push(values);
    }
    None
}

/// If the values are unallocated objects of one layout: their fields, side by side.
fn paired_fields(cx: &Builder, edges: &[Edge], values: &[V]) -> Option<Vec<Inputs>> {
    let objects =
        edges.iter().zip(values).map(|(edge, &it)| Some(&edge.state.objects.get(it)?.object));
    let objects: Vec<_> = objects.collect::<Option<_>>()?;
    let first = objects[0];
    let is_alike = objects.iter().all(|it| objects::have_one_layout(cx, it, first));
    let field = |index: usize| objects.iter().map(|it| it.words[index]).collect();
    is_alike.then(|| (0..first.words.len()).map(field).collect())
}

fn merge_values(cx: &mut Builder, edges: &mut [Edge], values: Inputs, merged: &mut Merged) -> V {
    let is_same = values.iter().all(|&value| value == values[0]);
    if let Some(&known) = merged.get(&values) {
        return known;
    }
    let Some(fields) = paired_fields(cx, edges, &values) else {
        if is_same {
            return values[0];
        }
        let phi = phi(cx, edges, &values);
        merged.insert(values, phi);
        return phi;
    };
    let mut it: Virtual = edges[0].state.objects.get(values[0]).expect("paired").clone();
    if !is_same {
        it.name = cx.emit.create(Op::Virtual, Repr::Cell, &[]);
        cx.emit[it.name].known = cx.emit[values[0]].known;
    }
    let name = it.name;
    merged.insert(values, name);
    it.object.words = fields.into_iter().map(|it| merge_values(cx, edges, it, merged)).collect();
    debug_assert!(it.object.kind != Kind::Complex || it.object.words.len() == 2);
    cx.state.objects.add(it);
    name
}

fn phi(cx: &mut Builder, edges: &mut [Edge], values: &[V]) -> V {
    let mut inputs: Inputs =
        edges.iter().zip(values).map(|(it, &v)| it.state.simplest(&cx.emit.graph, v)).collect();
    let nodes = || inputs.iter().map(|&input| &cx.emit[input]);
    let are_ints = nodes().all(|node| matches!(node.repr, Repr::Int | Repr::UInt));
    let range = nodes().map(|node| node.range).reduce(Interval::union).expect("several paths");
    let expected = nodes().map(|node| node.size()).reduce(Expected::or).expect("several paths");
    let first = cx.emit[inputs[0]].repr;
    let repr = match () {
        () if are_ints && range.within(Interval::SIGNED) => Repr::Int,
        () if are_ints && range.within(Interval::UNSIGNED) => Repr::UInt,
        () if first != Repr::Cell && nodes().all(|node| node.repr == first) => first,
        () => Repr::Tagged,
    };
    let (mut known, mut shapes, mut links) = (Vec::new(), Vec::new(), Vec::new());
    for (edge, input) in edges.iter_mut().zip(&mut inputs) {
        *input = on(cx, edge, |cx| {
            shapes.push(cx.state.facts.get(cx.emit.root(*input)).and_then(|fact| fact.shape));
            known.push(cx.known(*input));
            links.extend((!cx.known(*input).is(Types::NONE)).then(|| facts::link(cx, *input)));
            match repr {
                Repr::Int | Repr::UInt => cx.emit.cast_int(*input, repr),
                Repr::Tagged => convert::tagged(cx, *input),
                _ => *input,
            }
        });
    }
    let phi = cx.emit.add_phi(cx.emit.block, repr, &inputs);
    cx.emit[phi].known = known.into_iter().reduce(Known::or).expect("several paths");
    cx.emit[phi].link = links.into_iter().reduce(|a, b| a.filter(|_| a == b)).flatten();
    if are_ints && repr != Repr::Tagged {
        (cx.emit[phi].range, cx.emit[phi].expected) = (range, expected);
    }
    if let Some(shape) = shapes[0].filter(|_| shapes.iter().all(|&shape| shape == shapes[0])) {
        facts::note_shape(cx, phi, shape);
    }
    phi
}

/// A fact that each path proved by a check of its own has no node that all can use. It gets one
/// here, so that no load that relies on it is moved above the merge.
fn refresh_facts(cx: &mut Builder) {
    let is_stale =
        |fact: &(V, Fact)| fact.1.simplest.is_none() && cx.emit[fact.0].block != cx.emit.block;
    let stale: Vec<(V, Fact)> = cx.state.facts.iter().filter(is_stale).collect();
    for (root, fact) in stale {
        let is_cell = fact.shape.is_some() || fact.among != 0 || fact.known.types().is_cell();
        if is_cell {
            let pinned = cx.emit.pin(root);
            let cell = convert::unbox(cx, pinned, Tag::Cell);
            guess::note_checked(cx, cell, fact.known.types());
        }
    }
}

/// The values of each slot and then of each module variable, one from each path. `None` for a slot
/// that some path has no value in.
fn holders(edges: &[Edge]) -> Vec<Option<Inputs>> {
    let first = &edges[0].state;
    let slots =
        (0..first.slots.len()).map(|nth| edges.iter().map(|it| it.state.slots[nth]).collect());
    let on_each_path = |global: Global| {
        edges.iter().map(|it| Some(it.state.globals.get(global.binding)?.value)).collect()
    };
    slots.chain(first.globals.iter().map(on_each_path)).collect()
}
