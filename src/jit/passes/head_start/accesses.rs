//! The loads and stores of a loop that is to run on lanes: where they start, and how they may overlap.
//!
//! Loading a whole round before storing any of it is the same as doing the turns in order, unless one
//! would have read or overwritten what an earlier one stored. So the gate compares the addresses:
//!
//! ```text
//! ys[i] = xs[i] * 2         fine, whether or not ys is xs
//! ys[i] = xs[i + 1]         fine: the item is read before a later turn stores it
//! ys[i + 1] = xs[i]         skipped if ys is xs: each turn reads what the one before it stored
//! ys[i] += ys[k]            the room ends at k
//! ```

use foldhash::HashMap;
use ksjit_runtime::operator::CmpOp;

use super::counted::{Bound, Counted};
use super::gate::Gate;
use crate::jit::passes::alias;
use crate::jit::ssa::{Access, Effects, Emitter, Graph, IntOp, Interval, Op, Repr, V};

const MAX_OVERLAP_TESTS: usize = 24;

/// A load or a store of a list's item.
#[derive(Clone, Copy)]
struct Item {
    node: V,
    storage: V,
    index: V,
    part: Effects,
    is_store: bool,
    is_masked: bool,
    is_moving: bool,
}

pub struct Accesses<'a> {
    counted: &'a Counted,
    items: Vec<Item>,
    /// 1 if the items are taken from low addresses to high, and -1 if from high to low.
    pub way: i64,
}

impl<'a> Accesses<'a> {
    /// `None` unless all that move do so by one item a turn, and the same way.
    pub fn of(graph: &Graph, counted: &'a Counted) -> Option<Accesses<'a>> {
        let is_item =
            |&value: &V| alias::is_item(graph[value].op.reads() | graph[value].op.writes());
        let items = counted.nodes(graph).filter(is_item).map(|value| item(graph, counted, value));
        let items: Vec<Item> = items.collect::<Option<_>>()?;
        let mut slopes =
            items.iter().filter(|it| it.is_moving).map(|it| counted.slope(graph, it.index));
        let way =
            slopes.next()?.filter(|&way| way.abs() == 1 && slopes.all(|it| it == Some(way)))?;
        Some(Accesses { counted, items, way })
    }

    /// Gives the addresses and the items of a round of `width` turns, and has the gate check how they overlap.
    pub fn locate(
        &self,
        emit: &mut Emitter,
        gate: &mut Gate,
        width: i64,
    ) -> Option<(HashMap<V, V>, HashMap<V, V>)> {
        if let Some(push) = self.counted.push {
            let (spare, elements) = (gate.presize(emit, push), emit[push.prepare].inputs[1]);
            gate.limit_room(emit, spare);
            self.counted.is_fixed(&emit.graph, elements).then_some(())?;
            emit.append(Op::Prepare { grow: false }, Repr::Nothing, &[push.list, elements]);
        }
        let mut starts = Vec::new();
        for it in &self.items {
            let storage = match self.counted.push {
                Some(push) if !self.counted.is_fixed(&emit.graph, it.storage) => {
                    emit.append(emit[it.storage].op, Repr::Raw, &[push.list])
                }
                _ => emit.root(it.storage),
            };
            let first = gate.first(emit, it.index);
            let bytes = emit.int_by(IntOp::Shl, first, 3);
            starts.push(emit.pure(Op::Int(IntOp::Add), Repr::Raw, &[storage, bytes]));
        }
        self.check_overlaps(emit, gate, &starts, width)?;
        let (mut addresses, mut items) = (HashMap::default(), HashMap::default());
        for (it, start) in self.items.iter().zip(starts) {
            if !it.is_moving {
                let (op, repr) = (Op::Load(Access::word(0, it.part)), emit[it.node].repr);
                items.insert(it.node, emit.append(op, repr, &[start]));
            } else if self.way > 0 {
                addresses.insert(it.node, start);
            } else {
                let bytes = emit.int(8 * (width - 1));
                addresses
                    .insert(it.node, emit.pure(Op::Int(IntOp::Sub), Repr::Raw, &[start, bytes]));
            }
        }
        Some((addresses, items))
    }

    fn check_overlaps(
        &self,
        emit: &mut Emitter,
        gate: &mut Gate,
        starts: &[V],
        width: i64,
    ) -> Option<()> {
        let (mut tests, bytes) = (0, 8 * width);
        let all = || self.items.iter().zip(starts).enumerate();
        for (store_at, (store, &store_start)) in all().filter(|it| it.1.0.is_store) {
            for (at, (other, &start)) in all() {
                let is_read = !other.is_store || other.is_masked;
                let may_meet = other.part.meets(store.part) || store.is_masked || other.is_masked;
                // Within a turn, what has been stored is remembered.
                let is_same = start == store_start && other.is_moving;
                if !may_meet || is_same || !(is_read || at < store_at) {
                    continue;
                }
                let (from, to) =
                    if self.way > 0 { (start, store_start) } else { (store_start, start) };
                tests += 1;
                if !other.is_moving {
                    let ahead = emit.pure(Op::Int(IntOp::Sub), Repr::Raw, &[from, to]);
                    let (three, most) = (emit.raw(3), emit.raw(Interval::LENGTH.high as usize));
                    let turns = emit.int_op(IntOp::Shr, Repr::Raw, ahead, three);
                    let turns = emit.int_op(IntOp::Min, Repr::Raw, turns, most);
                    let turns = emit.cast_int(turns, Repr::Int);
                    gate.limit_room(emit, turns);
                    continue;
                }
                // A load clashes if it comes to the stored item later in the round, and so does a
                // store that would be made first.
                let clash = Interval::new(i128::from(at < store_at), i128::from(bytes) - 1);
                match known_gap(&emit.graph, other, store) {
                    Some(gap) if Interval::point(8 * gap * i128::from(self.way)).within(clash) => {
                        return None;
                    }
                    Some(_) => {}
                    None => {
                        let gap = emit.pure(Op::Int(IntOp::Sub), Repr::Int, &[to, from]);
                        let gap = emit.int_by(IntOp::Sub, gap, clash.low as i64);
                        let gap = emit.cast_int(gap, Repr::UInt);
                        let is_apart =
                            emit.compare_to(CmpOp::Gt, gap, (clash.high - clash.low) as u64);
                        gate.require(emit, is_apart);
                    }
                }
            }
        }
        (tests <= MAX_OVERLAP_TESTS).then_some(())
    }
}

fn item(graph: &Graph, counted: &Counted, node: V) -> Option<Item> {
    let (access, storage, index, is_store) = match (graph[node].op, &graph[node].inputs[..]) {
        (Op::Load(access), &[storage, index]) => (access, storage, index, false),
        (Op::Store { access, .. }, &[storage, _, index]) => (access, storage, index, true),
        _ => return None,
    };
    let is_pushed = counted.push.is_some_and(|push| {
        let is_its_storage = |list: V| graph.root(list) == graph.root(push.list);
        is_store
            && index == push.length
            && graph.root(storage) == storage
            && alias::list_of(graph, node).is_some_and(is_its_storage)
    });
    // Every lane is loaded whatever its mask, so the index must be in bounds on every turn.
    let is_limited = counted.limits.iter().any(|it| {
        matches!(it.bound, Bound::Length(_)) && graph.root(it.moving) == graph.root(index)
    });
    let is_moving = !counted.is_fixed(graph, index);
    let is_masked = !graph.dominates(graph[node].block, counted.latch);
    let is_plain =
        counted.is_fixed(graph, storage) && if is_moving { is_limited } else { !is_store };
    (is_plain || is_pushed).then_some(Item {
        node,
        storage,
        index,
        part: access.part,
        is_store,
        is_masked,
        is_moving,
    })
}

/// How many items after `a` that `b` is, if they are of one list and differ by a constant.
fn known_gap(graph: &Graph, a: &Item, b: &Item) -> Option<i128> {
    let split = |index: V| {
        let node = &graph[graph.root(index)];
        let constant =
            node.inputs.get(1).and_then(|&it| graph.constant(it)).map(|it| i128::from(it as i64));
        match (node.op, constant) {
            (Op::Int(IntOp::Add) | Op::Checked(IntOp::Add), Some(n)) => {
                (graph.root(node.inputs[0]), n)
            }
            (Op::Int(IntOp::Sub) | Op::Checked(IntOp::Sub), Some(n)) => {
                (graph.root(node.inputs[0]), -n)
            }
            _ => (graph.root(index), 0),
        }
    };
    let ((from, x), (to, y)) = (split(a.index), split(b.index));
    (from == to && graph.root(a.storage) == graph.root(b.storage)).then_some(y - x)
}
