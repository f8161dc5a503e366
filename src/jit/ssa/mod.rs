//! The JIT's own typed SSA.
//!
//! Every value has a machine [`Repr`], so ints, floats and pointers stay unboxed until something
//! needs a whole value. Speculation is explicit: a node with an [`Exit`] leaves native code when it
//! fails, and the exit's [`Snapshot`] says how to rebuild the interpreter's frames.
//!
//! A check *returns* the value it checked, and whatever relies on the check uses that result. So
//! data flow alone keeps a load below its guard, and a pass may move any node whose inputs allow it.
//!
//! A graph holds no reference to the heap other than numbers, so it can go to another thread.

mod emitter;
mod interval;
mod known;
mod op;
mod print;
mod snapshot;
mod text;
mod verify;

use std::ops::{Index, IndexMut};

pub use emitter::{Emitter, Ended};
pub use interval::Interval;
pub use known::{Expected, Known};
use ksjit_runtime::shape::ShapeId;
pub use op::{Access, Effects, FloatOp, IntOp, Op, Routine, Tag, Target, Width};
use smallvec::SmallVec;
pub use snapshot::{After, Cause, Exit, Frame, HANDLING, Object, Origin, Resume, Snapshot};
pub use text::TextOp;

use crate::ir::Pc;

/// A node, and the value it gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct V(pub u32);

/// A block. Blocks are numbered so that only a loop's back edge goes to a lower number.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct B(pub u32);

pub type Inputs = SmallVec<[V; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// A whole value.
    Tagged,
    /// The address of a cell.
    Cell,
    /// A word that is no value of the language, such as the address of a list's items.
    Raw,
    Int,
    /// An int from 0 to 2^64 - 1.
    UInt,
    Float,
    Bool,
    /// Two signed words side by side. Two bools are two words of all ones or all zeros.
    Lanes,
    FloatLanes,
    Nothing,
}

#[derive(Clone)]
pub struct Node {
    pub op: Op,
    pub inputs: Inputs,
    pub repr: Repr,
    /// What a whole value or a cell is, wherever the node is moved.
    pub known: Known,
    /// The shape that it has for good, likewise, unless it is `none`.
    pub link: Option<ShapeId>,
    /// For an unboxed int.
    pub expected: Expected,
    /// The bounds of an int that follow from its inputs alone, and so hold wherever it is moved.
    pub range: Interval,
    pub block: B,
    /// An index into [`Graph::exits`].
    pub exit: Option<u32>,
    /// An index into [`Graph::positions`].
    pub position: u32,
}

impl Node {
    /// The size that an unboxed int is known or expected to have.
    pub fn size(&self) -> Expected {
        if self.range.within(Interval::SMALL) { Expected::Small } else { self.expected }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Open,
    /// The only way into a block that has phis.
    Jump(B),
    Branch(V, B, B),
    Return(V),
    Exit(u32),
}

pub struct Block {
    /// Each has one input for each predecessor.
    pub phis: Vec<V>,
    pub nodes: Vec<V>,
    pub end: End,
    pub predecessors: Vec<B>,
    pub dominator: B,
    pub is_cold: bool,
}

#[derive(Clone, Copy)]
pub struct Loop {
    /// Its first predecessor is the way in; its second, if any, the back edge.
    pub header: B,
    /// The state on the way in, for guards that are moved there.
    pub entry: u32,
    /// It turns at most once for each item of some sequence.
    pub is_bounded: bool,
}

/// A place in the source, with the inlined call that leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub script: usize,
    pub pc: Pc,
    pub caller: Option<u32>,
}

/// How a graph is entered. Its second parameter is always the call depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Entry {
    /// As an `Entry`.
    #[default]
    Function,
    /// As a `Resume`.
    Generator,
    /// At the head of this loop, with the address of the interpreter's registers.
    Loop(Pc),
}

#[derive(Default)]
pub struct Graph {
    pub name: String,
    pub entry: Entry,
    pub parameters: usize,
    pub nodes: Vec<Node>,
    pub blocks: Vec<Block>,
    /// Outer loops come before those inside them.
    pub loops: Vec<Loop>,
    pub snapshots: Vec<Snapshot<V>>,
    pub exits: Vec<Exit>,
    pub positions: Vec<Position>,
    /// In a profiled run, for each position that takes the general path: why it does.
    pub reasons: Vec<(u32, String)>,
    /// The most frames that are ever inlined at once.
    pub inlined_depth: usize,
    /// How many loops have a head start on lanes.
    pub vector_loops: usize,
}

impl Graph {
    pub fn new(name: String, entry: Entry, parameters: usize) -> Graph {
        let mut graph = Graph { name, entry, parameters, ..Graph::default() };
        graph.add_block(Vec::new());
        graph
    }

    pub fn add_block(&mut self, predecessors: Vec<B>) -> B {
        let dominator = predecessors.iter().copied().reduce(|a, b| self.common_dominator(a, b));
        self.blocks.push(Block {
            phis: Vec::new(),
            nodes: Vec::new(),
            end: End::Open,
            dominator: dominator.unwrap_or(B(0)),
            is_cold: !predecessors.is_empty() && predecessors.iter().all(|&it| self[it].is_cold),
            predecessors,
        });
        B(self.blocks.len() as u32 - 1)
    }

    /// Cooper, Harvey and Kennedy's intersection, which needs only that blocks are in order.
    fn common_dominator(&self, mut a: B, mut b: B) -> B {
        while a != b {
            (a, b) = (self[a.max(b)].dominator, a.min(b));
        }
        a
    }

    pub fn dominates(&self, upper: B, mut lower: B) -> bool {
        while lower > upper {
            lower = self[lower].dominator;
        }
        lower == upper
    }

    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = B> + use<> {
        (0..self.blocks.len() as u32).map(B)
    }

    /// The blocks of the loop with this head and this source of its back edge, in order.
    pub fn loop_body(&self, header: B, latch: B) -> Vec<B> {
        let mut is_inside = vec![false; self.blocks.len()];
        is_inside[header.0 as usize] = true;
        let mut pending = vec![latch];
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_inside[block.0 as usize], true) {
                pending.extend(&self[block].predecessors);
            }
        }
        self.block_ids().filter(|block| is_inside[block.0 as usize]).collect()
    }

    /// Whether a value that is used in the loop with this head is made before it.
    pub fn is_before(&self, value: V, header: B) -> bool {
        self.constant(value).is_some() || self[value].block < header
    }

    /// Renumbers the blocks so that those from `first` on come just before `place`.
    pub fn move_last_blocks(&mut self, first: B, place: B) {
        let count = self.blocks.len() as u32 - first.0;
        let renumber = |id: &mut B| match *id {
            B(n) if n >= first.0 => id.0 = n - first.0 + place.0,
            B(n) if n >= place.0 => id.0 = n + count,
            _ => {}
        };
        self.blocks[place.0 as usize..].rotate_right(count as usize);
        self.nodes.iter_mut().for_each(|node| renumber(&mut node.block));
        self.loops.iter_mut().for_each(|it| renumber(&mut it.header));
        for block in &mut self.blocks {
            block.predecessors.iter_mut().chain([&mut block.dominator]).for_each(renumber);
            match &mut block.end {
                End::Jump(target) => renumber(target),
                End::Branch(_, yes, no) => [yes, no].into_iter().for_each(renumber),
                End::Open | End::Return(_) | End::Exit(_) => {}
            }
        }
    }

    pub fn constant(&self, value: V) -> Option<u64> {
        match self[value].op {
            Op::Const(bits) => Some(bits),
            _ => None,
        }
    }

    /// The value before any check or change of pointer form: its identity, for caches and facts.
    pub fn root(&self, mut value: V) -> V {
        while let Some(source) = self.source(value) {
            value = source;
        }
        value
    }

    fn source(&self, value: V) -> Option<V> {
        let node = &self[value];
        let is_check = matches!(node.op, Op::Guard | Op::Expect(_) | Op::ExpectLink(_) | Op::Pin);
        (is_check || matches!(node.op, Op::Same | Op::Untag | Op::TagCell)).then(|| node.inputs[0])
    }

    /// The [`Node::link`] of a value, or of one that it is a form of.
    pub fn link(&self, value: V) -> Option<ShapeId> {
        std::iter::successors(Some(value), |&it| self.source(it)).find_map(|it| self[it].link)
    }

    /// The inputs that a jump from `from` gives to the phis of `to`.
    pub fn phi_inputs(&self, from: B, to: B) -> impl Iterator<Item = (V, V)> {
        let nth = self[to].predecessors.iter().position(|&it| it == from).expect("an edge");
        self[to].phis.iter().map(move |&phi| (phi, self[phi].inputs[nth]))
    }

    /// What an exit must save in order to have `value`: for a box or a big int that can be made
    /// on the way out, its ingredients. That spares making it on the way through.
    pub fn saved_form(&self, mut value: V) -> V {
        loop {
            let node = &self[value];
            let is_box = match node.op {
                Op::Encode | Op::BoxSmall | Op::BoxInt | Op::BoxBool | Op::TagCell => true,
                Op::Cast => node.repr == Repr::Tagged,
                _ => false,
            };
            if !is_box {
                return value;
            }
            value = node.inputs[0];
        }
    }

    /// Calls `visit` with each value that must exist for a snapshot to hold `value`.
    pub fn saved_parts(&self, value: V, visit: &mut impl FnMut(V)) {
        let value = self.saved_form(value);
        match self[value].op {
            Op::Const(_) | Op::Virtual => {}
            Op::Big { deferred: true, .. } => {
                self[value].inputs.iter().for_each(|&input| self.saved_parts(input, visit));
            }
            _ if let Some((_, inputs)) = self.deferred_text(value) => {
                inputs.iter().for_each(|&input| self.saved_parts(input, visit));
            }
            _ => visit(value),
        }
    }
}

macro_rules! index_by {
    ($id:ty, $field:ident, $item:ty) => {
        impl Index<$id> for Graph {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Graph {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

index_by!(V, nodes, Node);
index_by!(B, blocks, Block);
