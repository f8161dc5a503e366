//! Range analysis, which drops the overflow, bounds and size checks that cannot fail.
//!
//! This is abstract interpretation over intervals with widening (Cousot and Cousot, 1977). It walks
//! the dominator tree, so what a branch or a guard proves holds for everything below it. Beside the
//! intervals it keeps the proven facts of the form `a < b`, which is what `xs[i]` under
//! `for i in range(len(xs))` needs.
//!
//! A variable that only counts gets the bound [`COUNTED`], which a small step does not move:
//!
//! ```text
//! n = 0; while more(), n += 1
//! round 0   n is 0..0, so n + 1 is 1..1             widened to 0..2^32
//! round 1   n + 1 is past 2^32                      widened to the largest small int
//! round 2   n + 1 is past that, but below 2^61      widened to COUNTED
//! round 3   COUNTED + 1 is taken to be COUNTED      nothing changes, and the overflow check goes
//! ```

use ksjit_runtime::operator::CmpOp;

use crate::jit::ssa::{B, End, Graph, IntOp, Interval, Op, Repr, V};

/// A bound that stands for "started below 2^61 and only ever counted in small steps". No program
/// runs long enough to count from there to an overflow.
const COUNTED: i128 = (1 << 62) - 0x5EED;
const COUNTER_START: i128 = 1 << 61;
const COUNTER_STEP: Interval = Interval::new(-8, 8);
/// A bound that keeps growing jumps to the next of these.
const THRESHOLDS: [i128; 3] = [0, 1 << 32, Interval::SMALL.high];
const MAX_ROUNDS: usize = 16;

struct Analysis<'a> {
    graph: &'a mut Graph,
    children: Vec<Vec<B>>,
    /// By root, at the point reached.
    bounds: Vec<Interval>,
    undo: Vec<(V, Interval)>,
    less: Vec<(V, V)>,
    /// What has flowed into each phi. For a loop's, it is kept from round to round.
    incoming: Vec<Option<Interval>>,
    round: usize,
    has_changed: bool,
    is_rewriting: bool,
}

pub fn simplify(graph: &mut Graph) {
    let mut children = vec![Vec::new(); graph.blocks.len()];
    graph.block_ids().skip(1).for_each(|id| children[graph[id].dominator.0 as usize].push(id));
    let mut analysis = Analysis {
        bounds: graph.nodes.iter().map(|node| node.range).collect(),
        incoming: vec![None; graph.nodes.len()],
        graph,
        children,
        undo: Vec::new(),
        less: Vec::new(),
        round: 0,
        has_changed: true,
        is_rewriting: false,
    };
    while std::mem::take(&mut analysis.has_changed) {
        analysis.visit(B(0));
        analysis.round += 1;
    }
    analysis.is_rewriting = true;
    analysis.visit(B(0));
}

impl Analysis<'_> {
    fn at(&self, value: V) -> Interval {
        self.bounds[self.graph.root(value).0 as usize]
    }

    fn is_int(&self, value: V) -> bool {
        matches!(self.graph[value].repr, Repr::Int | Repr::UInt)
    }

    fn visit(&mut self, block: B) {
        let marks = (self.undo.len(), self.less.len());
        if let [from] = self.graph[block].predecessors[..]
            && let End::Branch(test, yes, _) = self.graph[from].end
        {
            self.learn(test, block == yes);
        }
        let is_loop = self.graph[block].predecessors.last().is_some_and(|&last| last >= block);
        for &phi in &self.graph[block].phis {
            // Every way in has been visited, in no set order, so the next round starts afresh.
            let incoming = &mut self.incoming[phi.0 as usize];
            let known = if is_loop { *incoming } else { incoming.take() };
            self.bounds[phi.0 as usize] = known.unwrap_or(self.graph[phi].range);
        }
        for index in 0..self.graph[block].nodes.len() {
            self.step(self.graph[block].nodes[index]);
        }
        if let End::Jump(target) = self.graph[block].end {
            self.flow(block, target);
        }
        for index in 0..self.children[block.0 as usize].len() {
            self.visit(self.children[block.0 as usize][index]);
        }
        for (value, before) in self.undo.drain(marks.0..).rev() {
            self.bounds[value.0 as usize] = before;
        }
        self.less.truncate(marks.1);
    }

    fn flow(&mut self, from: B, to: B) {
        for (phi, input) in self.graph.phi_inputs(from, to) {
            if !self.is_int(phi) {
                continue;
            }
            let (arriving, whole) = (self.at(input), Interval::of(self.graph[phi].repr));
            let known = &mut self.incoming[phi.0 as usize];
            let before = *known;
            let mut after = before.map_or(arriving, |before| join(before, arriving));
            if let Some(before) = before.filter(|&before| from >= to && before != after) {
                after = if self.round < MAX_ROUNDS {
                    widen(before, after).intersect(whole)
                } else {
                    whole
                };
                self.has_changed = true;
            }
            *known = Some(after);
        }
    }

    fn step(&mut self, value: V) {
        let node = &self.graph[value];
        let input = |nth: usize| self.at(node.inputs[nth.min(node.inputs.len() - 1)]);
        let (mut op, mut range) = (node.op, node.range);
        match node.op {
            Op::Guard => {
                let condition = node.inputs[1];
                if self.decide(condition) == Some(true) {
                    op = Op::Same;
                }
                self.learn(condition, true);
            }
            Op::Checked(int_op) => {
                let exact = count(int_op, input(0), input(1));
                if exact.within(Interval::SIGNED) {
                    op = Op::Int(int_op);
                }
                range = exact.intersect(Interval::SIGNED);
            }
            Op::Int(int_op) if self.is_int(value) => {
                range =
                    Interval::apply(int_op, input(0), input(1)).wrapped(node.repr).intersect(range);
                match int_op {
                    IntOp::FloorDiv if input(0).low >= 0 => op = Op::Int(IntOp::Quotient),
                    IntOp::Mod if input(0).low >= 0 => op = Op::Int(IntOp::Remainder),
                    _ => {}
                }
                self.relate(value, int_op);
            }
            Op::Cast if self.is_int(value) && self.is_int(node.inputs[0]) => {
                range = input(0).wrapped(node.repr).intersect(range);
            }
            Op::Select if self.is_int(value) => match self.decide(node.inputs[0]) {
                Some(outcome) => {
                    let chosen = node.inputs[2 - usize::from(outcome)];
                    range = self.at(chosen);
                    if self.is_rewriting {
                        (op, self.graph[value].inputs) = (Op::Same, [chosen][..].into());
                    }
                }
                None => range = join(input(1), input(2)),
            },
            Op::BoxSmall | Op::BoxInt if input(0).within(Interval::SMALL) => op = Op::Encode,
            Op::BoxSmall => self.narrow(node.inputs[0], input(0).intersect(Interval::SMALL)),
            _ => {}
        }
        if let Op::Checked(int_op) = self.graph[value].op {
            self.relate(value, int_op);
        }
        self.bounds[value.0 as usize] = range;
        let node = &mut self.graph[value];
        if self.is_rewriting && op != node.op {
            node.inputs.truncate(if op == Op::Same { 1 } else { 2 });
            (node.op, node.exit) = (op, None);
        }
    }

    /// Notes what an operation's result is less than.
    fn relate(&mut self, value: V, op: IntOp) {
        let node = &self.graph[value];
        let &[a, b] = &node.inputs[..] else { return };
        let (a, b) = (self.graph.root(a), self.graph.root(b));
        let is_exact = matches!(node.op, Op::Checked(_))
            || Interval::apply(op, self.at(a), self.at(b)).within(Interval::of(node.repr));
        match op {
            IntOp::Mod | IntOp::Remainder => self.less.push((value, b)),
            IntOp::Sub if is_exact && self.at(b).low >= 0 => {
                let above = self.less.iter().rev().take(32).filter(|fact| fact.0 == a);
                let mut above: Vec<V> = above.map(|fact| fact.1).collect();
                above.extend((self.at(b).low > 0).then_some(a));
                self.less.extend(above.into_iter().map(|bound| (value, bound)));
            }
            _ => {}
        }
    }

    fn is_less(&self, a: V, b: V) -> bool {
        let recent = || self.less.iter().rev().take(64);
        let (a, b) = (self.graph.root(a), self.graph.root(b));
        recent().any(|&(low, via)| low == a && (via == b || recent().any(|&fact| fact == (via, b))))
    }

    fn decide(&self, condition: V) -> Option<bool> {
        let node = &self.graph[condition];
        match (node.op, &node.inputs[..]) {
            (Op::Not, &[inner]) => self.decide(inner).map(|outcome| !outcome),
            (Op::Compare(op), &[a, b]) if self.is_int(a) => {
                Interval::decide(op, self.at(a), self.at(b))
            }
            (Op::Within(low, high), &[int]) => {
                self.at(int).within(Interval::new(low.into(), high.into())).then_some(true)
            }
            (Op::InBounds, &[index, len]) => {
                let is_below = self.at(index).high < self.at(len).low || self.is_less(index, len);
                (self.at(index).low >= 0 && is_below).then_some(true)
            }
            _ => None,
        }
    }

    fn learn(&mut self, condition: V, outcome: bool) {
        let node = &self.graph[condition];
        match (node.op, &node.inputs[..]) {
            (Op::Not, &[inner]) => self.learn(inner, !outcome),
            (Op::Compare(op), &[a, b]) if self.is_int(a) => {
                self.learn_comparison(if outcome { op } else { op.negated() }, a, b);
            }
            (Op::Within(low, high), &[int]) if outcome => {
                self.narrow(int, self.at(int).intersect(Interval::new(low.into(), high.into())));
            }
            (Op::InBounds, &[index, len]) if outcome => {
                self.narrow(index, self.at(index).intersect(Interval::NATURAL));
                self.learn_comparison(CmpOp::Lt, index, len);
            }
            _ => {}
        }
    }

    fn learn_comparison(&mut self, op: CmpOp, a: V, b: V) {
        let (left, right) = (self.at(a), self.at(b));
        self.narrow(a, left.given(op, right));
        self.narrow(b, right.given(op.swapped(), left));
        let (a, b) = (self.graph.root(a), self.graph.root(b));
        match op {
            CmpOp::Lt => self.less.push((a, b)),
            CmpOp::Gt => self.less.push((b, a)),
            _ => {}
        }
    }

    fn narrow(&mut self, value: V, range: Interval) {
        let root = self.graph.root(value);
        if self.graph.constant(root).is_none() {
            self.undo.push((root, std::mem::replace(&mut self.bounds[root.0 as usize], range)));
        }
    }
}

/// The union, in which a bound near [`COUNTED`] that is not a counter's is not mistaken for one.
fn join(a: Interval, b: Interval) -> Interval {
    let both = a.union(b);
    let is_real = |bound: i128| bound > COUNTER_START && bound != COUNTED;
    let is_posing = |bound: i128, x: i128, y: i128| bound == COUNTED && (is_real(x) || is_real(y));
    Interval::new(
        both.low - i128::from(is_posing(-both.low, -a.low, -b.low)),
        both.high + i128::from(is_posing(both.high, a.high, b.high)),
    )
}

fn widen(before: Interval, after: Interval) -> Interval {
    let up = |bound: i128| match THRESHOLDS.into_iter().find(|&threshold| bound <= threshold) {
        Some(threshold) => threshold,
        None if bound <= COUNTER_START || bound == COUNTED => COUNTED,
        None => 1 << 64,
    };
    let low = match after.low {
        low if low == before.low || low == -1 || low == Interval::SMALL.low => low,
        low => -up(-low),
    };
    Interval::new(low, if after.high == before.high { after.high } else { up(after.high) })
}

/// [`Interval::apply`], under which a counter stays a counter.
fn count(op: IntOp, a: Interval, b: Interval) -> Interval {
    let mut exact = Interval::apply(op, a, b);
    if matches!(op, IntOp::Add | IntOp::Sub) && b.within(COUNTER_STEP) {
        exact.low = if a.low == -COUNTED { a.low } else { exact.low };
        exact.high = if a.high == COUNTED { a.high } else { exact.high };
    }
    exact
}
