//! Two turns of a loop's body, side by side on lanes.
//!
//! Both ways of each branch are worked out. A block has a *mask* of the lanes that would have reached
//! it, by which phis choose and stores keep what was there. A guard that would fail, or a branch that
//! would leave the loop, is a doubt. Nothing is stored here: the stores are handed back.
//!
//! A variable that only gathers a sum, an extreme or some bits is never looked at. It stands as
//! what the turn has gathered so far:
//!
//! ```text
//! if x > 0, total += x      total is nothing, then x, and at the phi it is x or 0 by the mask
//! ```

use foldhash::HashMap;
use ksjit_runtime::Value;
use ksjit_runtime::operator::CmpOp;

use super::counted::Counted;
use super::lanes::{Lanes, Vectors};
use crate::jit::ssa::{Access, B, Effects, End, FloatOp, IntOp, Interval, Op, Repr, Tag, V};

/// A term of a sum fits this many bits, so that several of them and the total fit a word.
const TERM_BITS: u32 = 54;

#[derive(Clone, Copy)]
pub enum Term {
    Plain(Lanes),
    /// A phi of the loop's head, combined by an operation with something if with anything.
    Gathered(V, Option<(IntOp, Lanes)>),
}

/// A store, as its node's operation and inputs.
pub type Store = (Op, [V; 3]);

/// What is the same for each pair of turns in one round of the copy.
pub struct Round<'a> {
    pub counted: &'a Counted,
    /// The index of the round's items, from the addresses below.
    pub index: V,
    /// For each load and store whose index moves: where the first round's items start.
    pub addresses: &'a HashMap<V, V>,
    /// For each load whose index does not: its item.
    pub items: &'a HashMap<V, V>,
    /// For each int that has a slope: what it is in the lowest two lanes of the round, if it is needed,
    /// and how much more in the lane above.
    pub moving: HashMap<V, (Lanes, i64)>,
}

pub struct Turns<'a, 'b> {
    pub vectors: &'a mut Vectors<'b>,
    pub round: &'a Round<'a>,
    /// Which pair of lanes, from the lowest address up.
    pub nth: i64,
    pub terms: HashMap<V, Term>,
    pub stores: &'a mut Vec<Store>,
}

/// What leaves any int as it was.
pub fn identity(op: IntOp) -> i64 {
    match op {
        IntOp::Min => i64::MAX,
        IntOp::Max => i64::MIN,
        IntOp::And => -1,
        _ => 0,
    }
}

impl Turns<'_, '_> {
    /// `None` if something in the body does not work on lanes.
    pub fn run(&mut self) -> Option<()> {
        let counted = self.round.counted;
        let mut edges: HashMap<(B, B), Option<V>> = HashMap::default();
        let mut masks: HashMap<B, Option<V>> = HashMap::default();
        for &id in &counted.blocks {
            let block = &self.vectors.emit.graph[id];
            let (phis, nodes, end) = (block.phis.clone(), block.nodes.clone(), block.end);
            let mut mask = None;
            if id != counted.it.header {
                let ways: Vec<_> =
                    block.predecessors.iter().map(|&from| edges[&(from, id)]).collect();
                mask = self.mask_of(id, &ways, &masks);
                phis.into_iter().try_for_each(|phi| self.phi(phi, &ways))?;
            }
            masks.insert(id, mask);
            nodes.into_iter().try_for_each(|value| self.node(value, mask))?;
            match (end, counted.way_on(&self.vectors.emit.graph, id)) {
                (_, Some((next, test))) => {
                    self.insist(test, mask)?;
                    edges.insert((id, next), mask);
                }
                (End::Branch(test, yes, no), None) => {
                    let holds = self.words(test)?;
                    let fails = self.vectors.not(holds);
                    edges.insert((id, yes), Some(self.masked(holds, mask)));
                    edges.insert((id, no), Some(self.masked(fails, mask)));
                }
                (End::Jump(next), None) => _ = edges.insert((id, next), mask),
                _ => return None,
            }
        }
        Some(())
    }

    /// `None` stands for every lane.
    fn mask_of(
        &mut self,
        block: B,
        ways: &[Option<V>],
        masks: &HashMap<B, Option<V>>,
    ) -> Option<V> {
        let graph = &self.vectors.emit.graph;
        if graph.dominates(block, self.round.counted.latch) {
            return None;
        }
        let all: Option<Vec<V>> = ways.iter().copied().collect();
        let any = all
            .and_then(|all| all.into_iter().reduce(|a, b| self.vectors.bitwise(IntOp::Or, a, b)));
        any.or(masks[&self.vectors.emit.graph[block].dominator])
    }

    fn masked(&mut self, lanes: V, mask: Option<V>) -> V {
        mask.map_or(lanes, |mask| self.vectors.bitwise(IntOp::And, mask, lanes))
    }

    /// Doubts the lanes in which a test would end the turn.
    fn insist(&mut self, (test, outcome): (V, bool), mask: Option<V>) -> Option<()> {
        if self.round.counted.limits.iter().all(|it| it.test != (test, outcome)) {
            let holds = self.words(test)?;
            let ends = if outcome { self.vectors.not(holds) } else { holds };
            let ends = self.masked(ends, mask);
            self.vectors.doubt(ends);
        }
        Some(())
    }

    pub fn term(&mut self, value: V) -> Option<Term> {
        let root = self.vectors.emit.root(value);
        if self.round.counted.is_fixed(&self.vectors.emit.graph, value) {
            return self.vectors.splat(value).map(Term::Plain);
        }
        if let Some(&(lowest, rise)) = self.round.moving.get(&root) {
            return Some(Term::Plain(Lanes::with_range(
                lowest.plus(2 * rise * self.nth),
                lowest.range,
            )));
        }
        self.terms.get(&value).copied()
    }

    pub fn lanes(&mut self, value: V) -> Option<Lanes> {
        match self.term(value)? {
            Term::Plain(lanes) => Some(lanes),
            Term::Gathered(..) => None,
        }
    }

    fn words(&mut self, value: V) -> Option<V> {
        self.lanes(value).map(|lanes| self.vectors.words(lanes))
    }

    fn phi(&mut self, phi: V, ways: &[Option<V>]) -> Option<()> {
        let inputs = self.vectors.emit[phi].inputs.clone();
        let mut chosen = self.term(inputs[inputs.len() - 1])?;
        for (&input, &way) in inputs.iter().zip(ways).rev().skip(1) {
            let term = self.term(input)?;
            chosen = self.select(way?, term, chosen)?;
        }
        self.terms.insert(phi, chosen);
        Some(())
    }

    fn select(&mut self, mask: V, a: Term, b: Term) -> Option<Term> {
        match (a, b) {
            (Term::Plain(a), Term::Plain(b)) => Some(Term::Plain(self.vectors.select(mask, a, b))),
            (Term::Gathered(phi, a), Term::Gathered(other, b)) if phi == other => {
                let Some((op, _)) = a.or(b) else { return Some(Term::Gathered(phi, None)) };
                let nothing = (op, self.vectors.constant(identity(op)));
                let (a, b) = (a.unwrap_or(nothing), b.unwrap_or(nothing));
                (a.0 == b.0)
                    .then(|| Term::Gathered(phi, Some((op, self.vectors.select(mask, a.1, b.1)))))
            }
            _ => None,
        }
    }

    fn node(&mut self, value: V, mask: Option<V>) -> Option<()> {
        let (counted, node) = (self.round.counted, self.vectors.emit[value].clone());
        self.vectors.emit.position = Some(node.position);
        let is_limit = counted.limits.iter().any(|it| it.test.0 == value);
        if counted.slope(&self.vectors.emit.graph, value).is_some_and(|it| it != 0)
            && node.op != Op::Guard
        {
            return Some(());
        }
        let term = match (node.op, &node.inputs[..]) {
            (Op::Poll, _) => None,
            _ if is_limit => None,
            (Op::Guard, &[checked, test]) => {
                self.insist((test, true), mask)?;
                self.term(checked)
            }
            (Op::Pin | Op::Same, &[same]) => self.term(same),
            (Op::Store { access, barrier: false }, &[_, stored, _]) => {
                return self.store(value, access, stored, mask);
            }
            (Op::Load(_), &[_, _]) => Some(Term::Plain(self.load(value, node.repr)?)),
            // The gate and the end of the copy do the rest of a push.
            (Op::Prepare { .. } | Op::Load(_) | Op::Store { .. }, &[list, ..])
                if counted.push.is_some_and(|it| {
                    self.vectors.emit.root(it.list) == self.vectors.emit.root(list)
                }) =>
            {
                let is_part = match node.op {
                    Op::Prepare { grow } => grow,
                    Op::Store { access, .. } => access.part == Effects::LIST_LEN,
                    _ => true,
                };
                return is_part.then_some(());
            }
            (Op::Select, &[test, a, b]) => {
                let (mask, a, b) = (self.words(test)?, self.term(a)?, self.term(b)?);
                Some(self.select(mask, a, b)?)
            }
            (Op::Int(op) | Op::Checked(op), &[a, b])
                if node.repr == Repr::Int && (self.gathers(a) || self.gathers(b)) =>
            {
                Some(self.gather(op, a, b)?)
            }
            _ => {
                let lanes = self.plain(node.op, node.repr, &node.inputs)?;
                let is_signed = node.repr == Repr::Int
                    || (node.repr == Repr::UInt && node.range.within(Interval::NATURAL));
                Some(Term::Plain(if is_signed { lanes.within(node.range) } else { lanes }))
            }
        };
        self.terms.extend(term.map(|term| (value, term)));
        Some(())
    }

    fn gathers(&self, value: V) -> bool {
        matches!(self.terms.get(&value), Some(Term::Gathered(..)))
    }

    fn gather(&mut self, op: IntOp, a: V, b: V) -> Option<Term> {
        let (total, more) = if self.gathers(a) || op == IntOp::Sub { (a, b) } else { (b, a) };
        let (Term::Gathered(phi, so_far), more) = (self.term(total)?, self.lanes(more)?) else {
            return None;
        };
        let (op, more) = match op {
            IntOp::Add | IntOp::Sub => {
                let (zero, term) = (self.vectors.constant(0), self.vectors.narrow(more, TERM_BITS));
                (IntOp::Add, self.vectors.int(op, zero, term)?)
            }
            IntOp::Min | IntOp::Max | IntOp::And | IntOp::Or | IntOp::Xor => (op, more),
            _ => return None,
        };
        let gathered = match so_far {
            None => more,
            Some((earlier, so_far)) if earlier == op => self.vectors.int(op, so_far, more)?,
            Some(_) => return None,
        };
        Some(Term::Gathered(phi, Some((op, gathered))))
    }

    fn place(&self, access: Access) -> Access {
        Access { offset: self.nth as u16 * 16, ..access }
    }

    fn load(&mut self, value: V, repr: Repr) -> Option<Lanes> {
        if let Some(&item) = self.round.items.get(&value) {
            return self.vectors.splat(item);
        }
        let inputs = [*self.round.addresses.get(&value)?, self.round.index];
        let repr = lanes_for(repr)?;
        let is_same_place = |it: &&Store| {
            it.1[0] == inputs[0]
                && matches!(it.0, Op::Store { access, .. } if access == self.place(access))
        };
        Some(match self.stores.iter().rfind(is_same_place) {
            Some(&(_, [_, stored, _])) => self.vectors.cast(Lanes::of(stored), repr),
            None => {
                let op = Op::Load(self.place(Access::word(0, Effects::LIST_ITEM)));
                // Nothing is stored until the whole round has been loaded.
                Lanes::of(self.vectors.emit.pure(op, repr, &inputs))
            }
        })
    }

    fn store(&mut self, value: V, access: Access, stored: V, mask: Option<V>) -> Option<()> {
        let mut lanes = self.lanes(stored)?;
        if let Some(mask) = mask {
            let before = self.load(value, self.vectors.emit[stored].repr)?;
            lanes = self.vectors.select(mask, lanes, before);
        }
        let inputs =
            [*self.round.addresses.get(&value)?, self.vectors.words(lanes), self.round.index];
        self.stores.push((Op::Store { access: self.place(access), barrier: false }, inputs));
        Some(())
    }

    fn plain(&mut self, op: Op, repr: Repr, inputs: &[V]) -> Option<Lanes> {
        use IntOp::{Add, And, Mul, Or, Shl, Sub, Xor};
        let (x, from) = (self.lanes(*inputs.first()?)?, self.vectors.emit[inputs[0]].repr);
        let (last, wanted) = (inputs[inputs.len() - 1], lanes_for(repr)?);
        let y = self.lanes(last)?;
        let is_count = self.round.counted.is_fixed(&self.vectors.emit.graph, last);
        let is_int = matches!(repr, Repr::Int | Repr::UInt);
        // Lanes are signed, so an unsigned int is only bits unless it is known to have no top bit.
        let is_only_bits = |&(input, lanes): &(V, Lanes)| {
            self.vectors.emit[input].repr == Repr::UInt && lanes.range.low < 0
        };
        let needs_only_bits =
            is_int && matches!(op, Op::Cast | Op::Int(Add | Sub | Mul | And | Or | Xor | Shl));
        if !needs_only_bits && [(inputs[0], x), (last, y)].iter().any(is_only_bits) {
            return None;
        }
        let vectors = &mut *self.vectors;
        Some(match op {
            Op::Decode => x.plus(Value::INT_BIAS).within(Interval::SMALL),
            Op::Encode => x.plus(-Value::INT_BIAS),
            Op::BoxSmall => vectors.narrow(x, Value::INT_BITS).plus(-Value::INT_BIAS),
            Op::BoxBool | Op::Cast if from == Repr::Bool => {
                let no = if op == Op::Cast { 0 } else { Value::FALSE.bits() as i64 };
                let (mask, yes, no) =
                    (vectors.words(x), vectors.constant(no + 1), vectors.constant(no));
                vectors.select(mask, yes, no)
            }
            Op::Cast if repr == Repr::Bool && from == Repr::Tagged => {
                let yes = vectors.constant(Value::TRUE.bits() as i64);
                Lanes::of(vectors.compare(CmpOp::Eq, x, yes))
            }
            Op::Cast if repr == Repr::Float || from == Repr::Float => vectors.cast(x, wanted),
            Op::Cast if is_int && matches!(from, Repr::Int | Repr::UInt) => x,
            Op::ToReal => {
                let words = vectors.words(x);
                let are_floats = vectors.node(Op::Is(Tag::Float), Repr::Lanes, &[words]);
                let others = vectors.not(are_floats);
                vectors.doubt(others);
                vectors.cast(x, wanted)
            }
            Op::ToFloat => vectors.as_floats(x),
            Op::Is(_) => {
                let words = vectors.words(x);
                Lanes::of(vectors.node(op, wanted, &[words]))
            }
            Op::Not => {
                let words = vectors.words(x);
                Lanes::of(vectors.not(words))
            }
            Op::Int(op @ (IntOp::Shl | IntOp::Shr)) if is_count && is_int => {
                vectors.shift(op, x, last)
            }
            Op::Int(op @ (IntOp::And | IntOp::Or | IntOp::Xor)) if repr == Repr::Bool => {
                vectors.int(op, x, y)?
            }
            Op::Int(op) if is_int => vectors.int(op, x, y)?,
            Op::Checked(op) => vectors.exact(op, x, y)?,
            Op::Float(FloatOp::Floor | FloatOp::Ceil | FloatOp::Trunc) => return None,
            Op::Float(_) => {
                let words = [vectors.words(x), vectors.words(y)];
                Lanes::of(vectors.node(op, wanted, &words[..inputs.len()]))
            }
            Op::Compare(op)
                if matches!(from, Repr::Int | Repr::UInt | Repr::Float)
                    || matches!(op, CmpOp::Eq | CmpOp::Ne) =>
            {
                Lanes::of(vectors.compare(op, x, y))
            }
            Op::Within(low, high) => {
                let (low, high) = (vectors.constant(low), vectors.constant(high));
                let (below, above) =
                    (vectors.compare(CmpOp::Lt, x, low), vectors.compare(CmpOp::Gt, x, high));
                let outside = vectors.bitwise(IntOp::Or, below, above);
                Lanes::of(vectors.not(outside))
            }
            _ => return None,
        })
    }
}

pub fn lanes_for(repr: Repr) -> Option<Repr> {
    match repr {
        Repr::Int | Repr::UInt | Repr::Tagged | Repr::Bool => Some(Repr::Lanes),
        Repr::Float => Some(Repr::FloatLanes),
        _ => None,
    }
}
