//! What the checks on a path have shown about its values.

use foldhash::HashMap;
use ksjit_runtime::shape::ShapeId;

use super::context::Builder;
use super::guess;
use crate::interp::feedback::Types;
use crate::jit::ssa::{Known, V};

/// The state is copied at each branch, so it forgets its oldest facts past this many.
const MAX_FACTS: usize = 96;

/// What checks have shown about a value.
#[derive(Clone, Copy)]
pub struct Fact {
    pub known: Known,
    pub shape: Option<ShapeId>,
    /// The shape outlasts calls, because no object leaves it.
    pub is_stable: bool,
    /// The stable shape that it has unless it is `none`. No load may rely on this.
    pub link: Option<ShapeId>,
    /// The bits in [`Families`] of some stable shapes, one of which it has. Zero if that is not known.
    pub among: u64,
    /// The value in a better form: unboxed, or a constant.
    pub simplest: Option<V>,
}

#[derive(Default)]
pub struct Families {
    /// The shapes that one build has met several at a time. Each has the bit of its position.
    shapes: Vec<ShapeId>,
    /// For a condition, the cell that it tests and the shapes for which it holds.
    tests: HashMap<V, (V, Vec<ShapeId>)>,
}

impl Families {
    fn bit(&mut self, shape: ShapeId) -> Option<u64> {
        let nth = self.shapes.iter().position(|&it| it == shape).unwrap_or(self.shapes.len());
        self.shapes.extend((nth == self.shapes.len() && nth < 64).then_some(shape));
        1u64.checked_shl(nth as u32)
    }
}

/// By root, oldest first.
#[derive(Clone, Default)]
pub struct Facts(Vec<(V, Fact)>);

impl Facts {
    pub fn get(&self, root: V) -> Option<Fact> {
        self.0.iter().rev().find(|fact| fact.0 == root).map(|fact| fact.1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (V, Fact)> {
        self.0.iter().copied()
    }

    fn update(&mut self, root: V, update: impl FnOnce(&mut Fact)) {
        let mut fact = match self.0.iter().rposition(|fact| fact.0 == root) {
            Some(index) => self.0.remove(index).1,
            None => Fact {
                known: Known::ANY,
                shape: None,
                is_stable: false,
                link: None,
                among: 0,
                simplest: None,
            },
        };
        update(&mut fact);
        if self.0.len() == MAX_FACTS {
            self.0.remove(0);
        }
        self.0.push((root, fact));
    }

    pub fn forget_shapes(&mut self) {
        self.0.iter_mut().for_each(|(_, it)| it.shape = it.shape.filter(|_| it.is_stable));
    }

    pub fn shared_with<'a>(&self, others: impl Iterator<Item = &'a Facts> + Clone) -> Facts {
        let shared = self.iter().filter_map(|(root, fact)| {
            let on_all = others.clone().try_fold(fact, |a, other| {
                let b = other.get(root)?;
                Some(Fact {
                    known: a.known.or(b.known),
                    shape: a.shape.filter(|_| a.shape == b.shape),
                    is_stable: a.is_stable && b.is_stable,
                    link: match [a, b].map(|it| it.known.is(Types::NONE)) {
                        [true, _] => b.link,
                        [_, true] => a.link,
                        _ => a.link.filter(|_| a.link == b.link),
                    },
                    among: if a.among == 0 || b.among == 0 { 0 } else { a.among | b.among },
                    simplest: a.simplest.filter(|_| a.simplest == b.simplest),
                })
            });
            Some((root, on_all?))
        });
        Facts(shared.collect())
    }
}

/// The shape that `value` is known to have, as `Value::shape` gives it.
pub fn known_shape(cx: &mut Builder, value: V) -> Option<ShapeId> {
    let value = cx.simplest(value);
    if let Some(it) = cx.state.objects.get(value) {
        return Some(it.object.shape);
    }
    if let Some(shape) = cx.state.facts.get(cx.emit.root(value)).and_then(|fact| fact.shape) {
        return Some(shape);
    }
    match cx.value_of(value).map(|constant| constant.shape()) {
        Some(shape) => cx.world.rely_on_shape(shape).then_some(shape),
        None if cx.known(value).is(Types::OBJECT) => cx.emit.graph.link(value),
        None => cx.known(value).shape(),
    }
}

/// The shape that `value` has for good unless it is `none`, if it is an instance that is allocated.
pub fn link(cx: &Builder, value: V) -> Option<ShapeId> {
    let (value, known) = (cx.simplest(value), cx.known(value));
    let fact = cx.state.facts.get(cx.emit.root(value));
    let shape = fact.and_then(|fact| fact.link).or_else(|| cx.emit.graph.link(value));
    shape.filter(|_| known.is(Types::OBJECT | Types::NONE))
}

/// Adds to what is known about `value`.
pub fn note(cx: &mut Builder, value: V, update: impl FnOnce(&mut Fact)) {
    let root = cx.emit.root(value);
    if cx.emit.constant(root).is_none() || cx.emit[root].known.is(Types::OBJECT) {
        cx.state.facts.update(root, update);
    }
}

pub fn note_shape(cx: &mut Builder, value: V, shape: ShapeId) {
    let is_stable = cx.world.rely_on_shape(shape);
    note(cx, value, |fact| {
        (fact.shape, fact.is_stable, fact.link) =
            (Some(shape), is_stable, is_stable.then_some(shape))
    });
    if is_stable && cx.families.shapes.contains(&shape) {
        note_shapes(cx, value, &[shape]);
    }
}

/// Notes that `value` has one of these shapes, if it will keep it.
pub fn note_shapes(cx: &mut Builder, value: V, shapes: &[ShapeId]) {
    let mut bit =
        |&shape: &ShapeId| cx.world.rely_on_shape(shape).then(|| cx.families.bit(shape))?;
    if let Some(among) = shapes.iter().try_fold(0, |all, shape| Some(all | bit(shape)?)) {
        let narrow = |known: u64| if known & among == 0 { among } else { known & among };
        note(cx, value, |fact| fact.among = narrow(fact.among));
    }
}

/// Some shapes, one of which `value` is known to have.
pub fn known_shapes(cx: &Builder, value: V) -> Option<Vec<ShapeId>> {
    let among = cx.state.facts.get(cx.emit.root(value))?.among;
    let shapes = (0..).zip(&cx.families.shapes).filter(|(bit, _)| among >> bit & 1 == 1);
    (among != 0).then(|| shapes.map(|it| *it.1).collect())
}

/// Lets it be known, where paths meet, that a value has this shape or some other.
pub fn enrol(cx: &mut Builder, shape: ShapeId) {
    cx.families.bit(shape);
}

/// Whether `cell`, whose shape has been loaded, has one of `shapes`. A branch on this learns from it.
pub fn test_shapes(cx: &mut Builder, cell: V, shape: V, shapes: Vec<ShapeId>) -> V {
    let test = cx.emit.is_among(shape, &shapes);
    if cx.emit.constant(test).is_none() {
        cx.families.tests.insert(test, (cell, shapes));
    }
    test
}

/// Adds what follows from the outcome of a branch on `test`, at the start of that way.
pub fn learn(cx: &mut Builder, test: V, outcome: bool) {
    let Some((cell, tested)) = cx.families.tests.get(&test).cloned() else { return };
    let mut shapes = known_shapes(cx, cell).unwrap_or_default();
    shapes.retain(|shape| tested.contains(shape) == outcome);
    if !shapes.is_empty() {
        guess::assume_shapes(cx, cell, &shapes);
    }
}
