//! Values on two lanes, and arithmetic on them.
//!
//! A constant that is added to ints is carried beside them, and added only where it has to be. Taking
//! the tag off a small int and putting it on are such additions, so most of them cancel:
//!
//! ```text
//! c[i] = a[i] + b[i]     a and b are their words with 2^49 to add, and the sum has 2^50 to add
//!                        its word has 2^49 to add, which takes the one addition
//! ```
//!
//! Lanes have no overflow flag. Where an int must fit some number of bits, a failure is noted as a
//! *doubt*, and all of those are tested at once before anything is stored.

use std::collections::BTreeMap;

use ksjit_runtime::operator::CmpOp;

use crate::jit::ssa::{B, Emitter, FloatOp, IntOp, Interval, Op, Repr, V};

/// Ints of up to this many bits can be compared whatever constant they carry.
const COMPARABLE: u32 = 62;

#[derive(Clone, Copy)]
pub struct Lanes {
    words: V,
    /// To be added to each, wrapping.
    offset: i64,
    /// The bounds of the words as signed ints, in lanes that matter and that nothing is doubted of.
    pub range: Interval,
}

pub struct Vectors<'a> {
    pub emit: &'a mut Emitter,
    /// The block before the loop, where what is the same on every turn is made.
    setup: B,
    /// For a count of bits, words whose other bits are all ones unless some int did not fit.
    fits: BTreeMap<u32, Vec<V>>,
    /// Lanes that are not zero if something else is doubted.
    doubts: Option<V>,
}

pub fn signed(bits: u32) -> Interval {
    Interval::new(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
}

/// The fewest bits that hold all of a range.
fn bits_of(range: Interval) -> u32 {
    129 - range.high.max(!range.low).leading_zeros()
}

impl Lanes {
    pub fn of(words: V) -> Lanes {
        Lanes { words, offset: 0, range: Interval::SIGNED }
    }

    pub fn with_range(self, range: Interval) -> Lanes {
        Lanes { range, ..self }
    }

    pub fn within(self, range: Interval) -> Lanes {
        Lanes { range: self.range.intersect(range), ..self }
    }

    pub fn plus(self, n: i64) -> Lanes {
        let range = Interval::apply(IntOp::Add, self.range, Interval::point(n.into()));
        Lanes { offset: self.offset.wrapping_add(n), range: range.wrapped(Repr::Int), ..self }
    }
}

impl<'a> Vectors<'a> {
    pub fn new(emit: &'a mut Emitter, setup: B) -> Vectors<'a> {
        Vectors { emit, setup, fits: BTreeMap::new(), doubts: None }
    }

    fn is_uniform(&self, value: V) -> bool {
        self.emit[value].block <= self.setup
    }

    /// Has `make` add its nodes before the loop.
    pub fn in_setup<R>(&mut self, make: impl FnOnce(&mut Emitter) -> R) -> R {
        let block = std::mem::replace(&mut self.emit.block, self.setup);
        let result = make(self.emit);
        self.emit.block = block;
        result
    }

    pub fn node(&mut self, op: Op, repr: Repr, inputs: &[V]) -> V {
        match inputs.iter().all(|&it| self.is_uniform(it)) {
            true => self.in_setup(|emit| emit.pure(op, repr, inputs)),
            false => self.emit.pure(op, repr, inputs),
        }
    }

    pub fn bitwise(&mut self, op: IntOp, a: V, b: V) -> V {
        self.node(Op::Int(op), Repr::Lanes, &[a, b])
    }

    fn constant_words(&mut self, n: i64) -> V {
        let n = self.emit.int(n);
        self.node(Op::Pair, Repr::Lanes, &[n, n])
    }

    pub fn constant(&mut self, n: i64) -> Lanes {
        Lanes { words: self.constant_words(0), offset: n, range: Interval::point(n.into()) }
    }

    /// The constant that these lanes are.
    pub fn as_constant(&mut self, x: Lanes) -> Option<i64> {
        (x.words == self.constant_words(0)).then_some(x.offset)
    }

    /// One value in both lanes.
    pub fn splat(&mut self, value: V) -> Option<Lanes> {
        let (repr, range) = (self.emit[value].repr, self.emit[value].range);
        Some(match (repr, self.emit.constant(value)) {
            (Repr::Int | Repr::UInt | Repr::Tagged, Some(bits)) => self.constant(bits as i64),
            (Repr::Int, None) => {
                Lanes::of(self.node(Op::Pair, Repr::Lanes, &[value, value])).within(range)
            }
            (Repr::UInt | Repr::Tagged, None) => {
                Lanes::of(self.node(Op::Pair, Repr::Lanes, &[value, value]))
            }
            (Repr::Float, _) => Lanes::of(self.node(Op::Pair, Repr::FloatLanes, &[value, value])),
            (Repr::Bool, _) => {
                let [ones, zero] = [-1, 0].map(|it| self.emit.int(it));
                let mask = self.node(Op::Select, Repr::Int, &[value, ones, zero]);
                Lanes::of(self.node(Op::Pair, Repr::Lanes, &[mask, mask]))
            }
            _ => return None,
        })
    }

    /// The words that, with `offset` added, are `x`.
    fn less(&mut self, x: Lanes, offset: i64) -> V {
        match x.offset.wrapping_sub(offset) {
            0 => x.words,
            rest if self.as_constant(x).is_some() => self.constant_words(rest),
            rest => {
                let rest = self.constant_words(rest);
                self.bitwise(IntOp::Add, x.words, rest)
            }
        }
    }

    pub fn words(&mut self, x: Lanes) -> V {
        self.less(x, 0)
    }

    /// The words of both with one offset, which keeps their order.
    fn align(&mut self, a: Lanes, b: Lanes) -> (V, V, i64) {
        let offset = if self.is_uniform(a.words) { b.offset } else { a.offset };
        let sizes = [a.range, b.range, Interval::point(offset.into())].map(bits_of);
        let offset = if sizes.iter().all(|&it| it <= COMPARABLE) { offset } else { 0 };
        (self.less(a, offset), self.less(b, offset), offset)
    }

    /// An operation that wraps.
    pub fn int(&mut self, op: IntOp, a: Lanes, b: Lanes) -> Option<Lanes> {
        let range = Interval::apply(op, a.range, b.range).wrapped(Repr::Int);
        let (words, offset) = match (op, self.as_constant(a), self.as_constant(b)) {
            (IntOp::Add, Some(n), _) => (b.words, b.offset.wrapping_add(n)),
            (IntOp::Add, _, Some(n)) => (a.words, a.offset.wrapping_add(n)),
            (IntOp::Sub, _, Some(n)) => (a.words, a.offset.wrapping_sub(n)),
            (IntOp::Add, ..) => {
                (self.bitwise(op, a.words, b.words), a.offset.wrapping_add(b.offset))
            }
            (IntOp::Sub, ..) => {
                (self.bitwise(op, a.words, b.words), a.offset.wrapping_sub(b.offset))
            }
            (IntOp::Mul, _, Some(n)) | (IntOp::Mul, Some(n), _) => {
                let x = if self.as_constant(b).is_some() { a } else { b };
                let factor = self.constant_words(n);
                (self.bitwise(op, x.words, factor), x.offset.wrapping_mul(n))
            }
            (IntOp::Min | IntOp::Max, ..) => {
                let (a, b, offset) = self.align(a, b);
                (self.bitwise(op, a, b), offset)
            }
            (IntOp::Mul | IntOp::And | IntOp::Or | IntOp::Xor, ..) => {
                let (a, b) = (self.words(a), self.words(b));
                (self.bitwise(op, a, b), 0)
            }
            _ => return None,
        };
        Some(Lanes { words, offset, range })
    }

    /// `count` is one int for both lanes.
    pub fn shift(&mut self, op: IntOp, x: Lanes, count: V) -> Lanes {
        let range = Interval::apply(op, x.range, self.emit[count].range).wrapped(Repr::Int);
        let words = self.words(x);
        Lanes { words: self.bitwise(op, words, count), offset: 0, range }
    }

    /// A sum, a difference or a product, which is doubted unless it is sure not to overflow.
    pub fn exact(&mut self, op: IntOp, a: Lanes, b: Lanes) -> Option<Lanes> {
        let (x, y) = (bits_of(a.range), bits_of(b.range));
        let (x, y) = match op {
            IntOp::Mul if x + y <= 64 => (x, y),
            // These leave room to add something to the product.
            IntOp::Mul if x <= 31 => (x, 62 - x),
            IntOp::Mul if y <= 31 => (62 - y, y),
            IntOp::Mul => (31, 31),
            _ => (63, 63),
        };
        let (a, b) = (self.narrow(a, x), self.narrow(b, y));
        self.int(op, a, b)
    }

    /// `x`, which is doubted unless it fits so many bits.
    pub fn narrow(&mut self, x: Lanes, bits: u32) -> Lanes {
        if !x.range.within(signed(bits)) {
            let words = self.less(x, 1 << (bits - 1));
            let all = self.fits.entry(bits).or_default();
            all.extend((!all.contains(&words)).then_some(words));
        }
        x.within(signed(bits))
    }

    pub fn doubt(&mut self, lanes: V) {
        self.doubts = Some(self.doubts.map_or(lanes, |all| self.bitwise(IntOp::Or, all, lanes)));
    }

    /// Whether anything has been doubted, if anything may have been.
    pub fn take_doubts(&mut self) -> Option<V> {
        for (bits, all) in std::mem::take(&mut self.fits) {
            let words = all[1..].iter().fold(all[0], |a, &b| self.bitwise(IntOp::And, a, b));
            let (zeros, upper) = (self.not(words), self.constant_words(-1 << bits));
            let misfits = self.bitwise(IntOp::And, upper, zeros);
            self.doubt(misfits);
        }
        self.doubts.take().map(|lanes| self.node(Op::AnyLane, Repr::Bool, &[lanes]))
    }

    pub fn not(&mut self, words: V) -> V {
        match self.emit[words].op {
            Op::Not => self.emit[words].inputs[0],
            _ => self.node(Op::Not, Repr::Lanes, &[words]),
        }
    }

    pub fn compare(&mut self, op: CmpOp, a: Lanes, b: Lanes) -> V {
        let (a, b, _) = self.align(a, b);
        // x86-64 has only these two comparisons of ints.
        let is_negated =
            self.emit[a].repr == Repr::Lanes && matches!(op, CmpOp::Ne | CmpOp::Le | CmpOp::Ge);
        let mask = self.node(
            Op::Compare(if is_negated { op.negated() } else { op }),
            Repr::Lanes,
            &[a, b],
        );
        if is_negated { self.not(mask) } else { mask }
    }

    pub fn select(&mut self, mask: V, a: Lanes, b: Lanes) -> Lanes {
        if self.emit[mask].op == Op::Not {
            return self.select(self.emit[mask].inputs[0], b, a);
        }
        let range = a.range.union(b.range);
        let (words, offset) = match (self.as_constant(a), self.as_constant(b)) {
            (_, Some(offset)) => {
                let a = self.less(a, offset);
                (self.bitwise(IntOp::And, mask, a), offset)
            }
            (Some(offset), None) => {
                let (b, others) = (self.less(b, offset), self.not(mask));
                (self.bitwise(IntOp::And, b, others), offset)
            }
            (None, None) => {
                let offset = if self.is_uniform(a.words) { b.offset } else { a.offset };
                let (a, b) = (self.less(a, offset), self.less(b, offset));
                (self.node(Op::Select, self.emit[a].repr, &[mask, a, b]), offset)
            }
        };
        Lanes { words, offset, range }
    }

    /// The same bits as `repr`, which is a kind of lanes.
    pub fn cast(&mut self, x: Lanes, repr: Repr) -> Lanes {
        if self.emit[x.words].repr == repr {
            return x;
        }
        let words = self.words(x);
        Lanes::of(self.node(Op::Cast, repr, &[words]))
    }

    /// Among the floats from 2^52 to 2^53, adding one to the bits adds one to the number.
    pub fn as_floats(&mut self, x: Lanes) -> Lanes {
        const MIDDLE: f64 = (3u64 << 51) as f64;
        let (x, middle) = (self.narrow(x, 52), self.emit.float(MIDDLE));
        let floats = self.cast(x.plus(MIDDLE.to_bits() as i64), Repr::FloatLanes).words;
        let middle = self.node(Op::Pair, Repr::FloatLanes, &[middle, middle]);
        Lanes::of(self.node(Op::Float(FloatOp::Sub), Repr::FloatLanes, &[floats, middle]))
    }
}
