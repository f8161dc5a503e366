//! The memory model: what the builder knows of the heap, and the loads and stores that keep it so.
//!
//! | Part of the state | Lets the code |
//! |---|---|
//! | [`loads`] | read a field once, until something may write it |
//! | [`objects`] | keep an object as its fields, until it escapes |
//! | [`globals`] | keep a module variable in a register, until something else could read it |

pub mod globals;
pub mod loads;
pub mod objects;

use ksjit_runtime::Sym;
use ksjit_runtime::layout::{self, Field};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::Place;

use self::loads::Location;
use self::objects::Virtual;
use super::context::Builder;
use super::convert;
use crate::interp::feedback::Types;
use crate::jit::ssa::{Access, Effects, Inputs, Interval, Op, Repr, Tag, V, Width};

fn word_index(offset: u16) -> usize {
    (offset - layout::STORAGE) as usize / 8
}

/// Adds a node that may write to the heap, and drops whatever it makes false.
pub fn effect(cx: &mut Builder, op: Op, repr: Repr, inputs: &[V]) -> V {
    let (value, written) = (cx.emit.append(op, repr, inputs), op.writes());
    if written != Effects::NONE {
        cx.state.forget(written);
        cx.state.written.iter_mut().for_each(|all| *all |= written);
        // No script can tell where a list's items are, so the interpreter may do the job again.
        let only_moves = written.meets(Effects::LIST_SHARING) && written != Effects::ALL;
        if !(only_moves || matches!(op, Op::Prepare { .. })) {
            cx.state.checkpoint = None;
        }
    }
    value
}

/// A field of a cell, which is known to have it.
pub fn load(cx: &mut Builder, cell: V, access: Access, repr: Repr) -> V {
    let cell = cx.simplest(cell);
    if let Some(Virtual { object, .. }) = cx.state.objects.get(cell) {
        let word = match access.offset {
            layout::SHAPE => object.shape.0 as usize,
            layout::KIND => object.kind as usize,
            layout::DETAIL => object.detail as usize,
            offset => {
                let word = object.words[word_index(offset)];
                return cx
                    .emit
                    .constant(word)
                    .filter(|_| repr == Repr::Int)
                    .map_or(word, |n| cx.emit.bits(n, repr));
            }
        };
        return cx.emit.bits(word as u64, repr);
    }
    if access.part == Effects::NONE
        && let Some(field) = fixed_field(cx, cell, access, repr)
    {
        return field;
    }
    load_through(cx, cell, cell, None, access, repr)
}

/// What a constant cell holds for good.
fn fixed_field(cx: &mut Builder, cell: V, access: Access, repr: Repr) -> Option<V> {
    let root = cx.emit.root(cell);
    cx.emit.constant(root)?;
    Some(match layout::fixed_field(cx.value_of(root)?, access.offset)? {
        Field::Word(bits) => cx.emit.bits(bits, repr),
        Field::Value(value) => cx.constant(value),
    })
}

/// A load from `base`, which is storage that belongs to `owner`.
pub fn load_through(
    cx: &mut Builder,
    owner: V,
    base: V,
    index: Option<V>,
    access: Access,
    repr: Repr,
) -> V {
    let inputs: Inputs = [base].into_iter().chain(index).collect();
    let location = locate(cx, owner, index, access);
    let value = match access.part {
        Effects::NONE => cx.emit.pure(Op::Load(access), repr, &inputs),
        Effects::VOLATILE => cx.emit.append(Op::Load(access), repr, &inputs),
        _ => {
            if let Some(known) = cx.state.loads.get(location) {
                return cx.simplest(known);
            }
            let value = cx.emit.append(Op::Load(access), repr, &inputs);
            cx.state.loads.remember(location, value);
            value
        }
    };
    if access.width != Width::Word {
        cx.emit[value].range = Interval::new(0, (1 << (8 * access.width as u32)) - 1);
    }
    cx.simplest(value)
}

/// A word that may change at any time.
pub fn load_afresh(cx: &mut Builder, base: V, offset: u16, repr: Repr) -> V {
    load_through(cx, base, base, None, Access::word(offset, Effects::VOLATILE), repr)
}

/// A bool outside the heap, which may change at any time.
pub fn load_flag(cx: &mut Builder, address: usize) -> V {
    let (flag, access) =
        (cx.emit.raw(address), Access { offset: 0, width: Width::Byte, part: Effects::VOLATILE });
    let byte = load_through(cx, flag, flag, None, access, Repr::Raw);
    cx.emit.compare_to(CmpOp::Ne, byte, 0)
}

/// A count of items.
pub fn load_length(cx: &mut Builder, cell: V, access: Access) -> V {
    let length = load(cx, cell, access, Repr::Int);
    if let Op::Load(_) = cx.emit[length].op {
        let node = &mut cx.emit[length];
        node.range = node.range.intersect(Interval::LENGTH);
    }
    length
}

fn locate(
    cx: &Builder,
    owner: V,
    index: Option<V>,
    Access { offset, part, .. }: Access,
) -> Location {
    Location { base: cx.emit.root(owner), index: index.map(|it| cx.emit.root(it)), offset, part }
}

/// Sets a field that holds a value.
pub fn store(cx: &mut Builder, cell: V, access: Access, value: V) {
    let (cell, value) = (cx.simplest(cell), cx.simplest(value));
    let zero = cx.emit.raw(0);
    if let Some(object) = cx.state.objects.contents_mut(cell) {
        let index = word_index(access.offset);
        object.words.resize(object.words.len().max(index + 1), zero);
        object.words[index] = value;
        return;
    }
    let word = convert::storable(cx, value);
    store_through(cx, cell, cell, None, access, word);
}

/// Stores `word` as it is.
pub fn store_through(
    cx: &mut Builder,
    owner: V,
    base: V,
    index: Option<V>,
    access: Access,
    word: V,
) {
    let location = locate(cx, owner, index, access);
    let is_of_numbers = access.part.is_part_of(Effects::INT_ITEM | Effects::FLOAT_ITEM);
    let is_apart = |&(other, value): &(Location, V)| {
        // A list that holds a cell is no list of numbers.
        if is_of_numbers && other.part == Effects::LIST_ITEM && cx.known(value).types().is_cell() {
            return true;
        }
        let constant = |index: Option<V>| cx.emit.constant(index?);
        let has_other_index =
            constant(other.index).zip(constant(index)).is_some_and(|(a, b)| a != b);
        other.part == access.part && (other.offset != access.offset || has_other_index)
    };
    let spared: Vec<_> = cx.state.loads.iter().filter(is_apart).collect();
    let inputs: Inputs = [base, word].into_iter().chain(index).collect();
    append_store(cx, access, &inputs);
    spared.into_iter().for_each(|(location, value)| cx.state.loads.remember(location, value));
    if access.part != Effects::VOLATILE {
        cx.state.loads.remember(location, word);
    }
}

pub fn append_store(cx: &mut Builder, access: Access, inputs: &[V]) {
    let word = &cx.emit[inputs[1]];
    let known = cx.known(inputs[1]).and(word.known);
    let may_be_cell = !known.is(Types::IMMEDIATE);
    let barrier = word.repr == Repr::Tagged && may_be_cell;
    effect(cx, Op::Store { access, barrier }, Repr::Nothing, inputs);
}

/// A store outside the heap.
pub fn store_unbarriered(cx: &mut Builder, base: V, access: Access, word: V) {
    effect(cx, Op::Store { access, barrier: false }, Repr::Nothing, &[base, word]);
}

/// A store that the script cannot see yet, and that is therefore no side effect.
pub fn initialize(cx: &mut Builder, base: V, access: Access, word: V) {
    let checkpoint = cx.state.checkpoint;
    append_store(cx, access, &[base, word]);
    cx.state.checkpoint = checkpoint;
}

/// The cell that holds a field, and where in it.
pub fn field(cx: &mut Builder, object: V, place: Place, name: Sym) -> (V, Access) {
    let (holder, offset) = match place {
        Place::Inline(offset) => (object, offset),
        Place::Overflow(offset) => {
            let overflow = load(
                cx,
                object,
                Access::word(layout::INSTANCE_OVERFLOW, Effects::OVERFLOW),
                Repr::Tagged,
            );
            (convert::unbox(cx, overflow, Tag::Cell), offset)
        }
    };
    (holder, Access::word(offset, Effects::named(name)))
}
