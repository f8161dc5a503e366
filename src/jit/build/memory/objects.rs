//! Objects that are not allocated until they escape: partial escape analysis (Stadler et al., 2014).

use ksjit_runtime::heap::{LARGEST_CLASS, size_class};
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, layout};

use crate::interp::feedback::Types;
use crate::jit::build::context::Builder;
use crate::jit::build::frames::Occurrence;
use crate::jit::build::specialize::list;
use crate::jit::build::{convert, facts, memory};
use crate::jit::ssa::{Access, Effects, Inputs, Known, Object, Op, Repr, V};

/// The most words that a cell made by native code may have.
pub const MAX_WORDS: usize = LARGEST_CLASS / 8 / 8;

#[derive(Clone)]
pub struct Virtual {
    pub name: V,
    pub object: Object<V>,
    pub made_at: Occurrence,
}

#[derive(Clone, Default)]
pub struct Objects {
    virtuals: Vec<Virtual>,
    /// What those allocated since the last merge became.
    allocated: Vec<(V, V)>,
}

impl Objects {
    pub fn is_empty(&self) -> bool {
        self.virtuals.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Virtual> {
        self.virtuals.iter()
    }

    pub fn get(&self, name: V) -> Option<&Virtual> {
        self.virtuals.iter().rev().find(|it| it.name == name)
    }

    pub fn get_mut(&mut self, name: V) -> Option<&mut Virtual> {
        self.virtuals.iter_mut().rev().find(|it| it.name == name)
    }

    pub fn contents_mut(&mut self, name: V) -> Option<&mut Object<V>> {
        self.get_mut(name).map(|it| &mut it.object)
    }

    pub fn made_at(&self, place: Occurrence) -> Option<&Virtual> {
        self.virtuals.iter().find(|it| it.made_at == place)
    }

    pub fn set_field(&mut self, made_at: Occurrence, index: usize, value: V) {
        let objects = self.virtuals.iter_mut().filter(|it| it.made_at == made_at);
        objects.for_each(|it| it.object.words[index] = value);
    }

    pub fn add(&mut self, object: Virtual) {
        self.virtuals.push(object);
    }

    /// The cell that an object has become.
    pub fn cell_of(&self, name: V) -> Option<V> {
        self.allocated.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    pub fn replace(&mut self, name: V, cell: V) {
        self.virtuals.retain(|it| it.name != name);
        let fields = self.virtuals.iter_mut().flat_map(|it| &mut it.object.words);
        fields.filter(|field| **field == name).for_each(|field| *field = cell);
        self.allocated.push((name, cell));
    }

    /// Those that can be reached from `roots`.
    pub fn reachable(&self, roots: impl Iterator<Item = V>) -> Vec<&Virtual> {
        let mut found: Vec<&Virtual> = Vec::new();
        let mut pending: Vec<V> = if self.is_empty() { Vec::new() } else { roots.collect() };
        while let Some(value) = pending.pop() {
            if let Some(it) = self.get(value).filter(|_| found.iter().all(|it| it.name != value)) {
                pending.extend(&it.object.words);
                found.push(it);
            }
        }
        found
    }

    pub fn keep_only(&mut self, virtuals: Vec<Virtual>) {
        self.virtuals = virtuals;
    }
}

/// An object that is allocated only if it escapes.
pub fn new(cx: &mut Builder, shape: ShapeId, kind: Kind, bytes: usize, words: &[V]) -> V {
    let words = words.iter().map(|&word| cx.simplest(word)).collect();
    add(cx, Object { shape, kind, detail: 0, bytes: size_class(bytes).1 as u16, words })
}

pub fn new_complex(cx: &mut Builder, re: V, im: V) -> V {
    new(cx, Core::Complex.shape(), Kind::Complex, layout::COMPLEX_SIZE.into(), &[re, im])
}

pub fn add(cx: &mut Builder, object: Object<V>) -> V {
    let (name, made_at) = (cx.emit.create(Op::Virtual, Repr::Cell, &[]), cx.frames.occurrence());
    let types = if object.is_extended() { Types::OTHER } else { Types::of_kind(object.kind) };
    cx.emit[name].known = Known::always(types);
    cx.state.objects.add(Virtual { name, object, made_at });
    name
}

/// `value` in its simplest form, allocated if it was not.
pub fn allocate(cx: &mut Builder, value: V) -> V {
    let value = cx.simplest(value);
    let mut cycles = Vec::new();
    let cell = allocate_within(cx, value, &mut Vec::new(), &mut cycles);
    for (holder, index, target) in cycles {
        let (holder, word) = (cx.simplest(holder), convert::tagged(cx, target));
        let (base, first) = match cx.known(holder).is(Types::LIST) {
            true => (memory::load_afresh(cx, holder, layout::LIST_ITEMS, Repr::Raw), 0),
            false => (holder, layout::STORAGE),
        };
        memory::initialize(
            cx,
            base,
            Access::word(first + index as u16 * 8, Effects::VOLATILE),
            word,
        );
    }
    cell
}

/// `open` has the objects being allocated further up; a field that holds one goes to `cycles`.
fn allocate_within(
    cx: &mut Builder,
    value: V,
    open: &mut Vec<V>,
    cycles: &mut Vec<(V, usize, V)>,
) -> V {
    let value = cx.simplest(value);
    let Some(object) = cx.state.objects.get(value).map(|it| it.object.clone()) else {
        return value;
    };
    open.push(value);
    let mut words = Inputs::new();
    for (index, &word) in object.words.iter().enumerate() {
        let word = if open.contains(&word) {
            cycles.push((value, index, word));
            cx.none()
        } else {
            allocate_within(cx, word, open, cycles)
        };
        words.push(convert::storable(cx, word));
    }
    open.pop();
    let op = Op::Allocate { header: object.header(), bytes: object.bytes };
    let cell = match object.kind {
        Kind::List => list::new(cx, &words),
        _ => cx.emit.append(op, Repr::Cell, &words),
    };
    cx.emit[cell].known = cx.emit[value].known;
    cx.state.replace_object(value, cell);
    if object.kind == Kind::Instance || object.is_extended() {
        facts::note_shape(cx, cell, object.shape);
    }
    cell
}

/// Whether two objects differ only in fields that hold values, for which phis can stand.
pub fn have_one_layout(cx: &Builder, a: &Object<V>, b: &Object<V>) -> bool {
    let is_raw = |word: V| cx.emit[word].repr == Repr::Raw;
    (a.header(), a.bytes, a.words.len()) == (b.header(), b.bytes, b.words.len())
        && a.words.iter().zip(&b.words).all(|(&a, &b)| a == b || !(is_raw(a) || is_raw(b)))
}
