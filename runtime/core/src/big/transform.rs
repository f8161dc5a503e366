//! Multiplication by the number-theoretic transform, in time `n log n`.
//!
//! The limbs are the coefficients of two polynomials, which are multiplied modulo each of three
//! primes. The transform splits a remainder by `x ** 2m - w ** 2` into those by `x ** m - w` and
//! `x ** m + w`, and so on down to single values. These remainders form a tree, in which the halves
//! of node `j` are nodes `2j` and `2j + 1`, and each node has one *twiddle* `w`.
//!
//! Only as many values are found as the product has coefficients (van der Hoeven's truncated
//! transform), so the time does not double at each power of two.
//!
//! Words are below four times the prime on the way down, and below twice on the way back.

use num_bigint::BigUint;

use super::field::{FIELDS, Factor, Field, Prime, recombine};

use super::pace::{Pace, STRIDE};
use super::pieces::{halves, limbs};
use crate::Res;

/// A node of at most this many words is done whole, a level at a time.
const LEAF: usize = 256;

/// `a * b`, or with no `b` the square of `a`.
pub fn multiply(pace: &mut dyn Pace, a: &BigUint, b: Option<&BigUint>) -> Res<BigUint> {
    let count = (limbs(a) + limbs(b.unwrap_or(a))).next_multiple_of(LEAF);
    let size = count.next_power_of_two();
    pace.reserve(8 * (3 * count + size * (1 + usize::from(b.is_some()))))?;
    let mut other = Vec::new();
    let mut residues = [const { Vec::new() }; 3];
    for (field, words) in FIELDS.iter().zip(&mut residues) {
        let tree = Tree::new(pace, field, count)?;
        tree.evaluate(pace, words, a, count)?;
        if let Some(b) = b {
            tree.evaluate(pace, &mut other, b, count)?;
        }
        tree.multiply_values(pace, &mut words[..count], other.get(..count))?;
        words[count..].fill(0);
        tree.ascend(pace, words, 0, count)?;
        words.truncate(count);
        words.shrink_to_fit();
    }
    drop(other);
    carry(pace, residues)
}

/// The number whose limbs, before carrying, have these residues.
fn carry(pace: &mut dyn Pace, [xs, ys, zs]: [Vec<u64>; 3]) -> Res<BigUint> {
    let (mut product, mut carried) = (Vec::with_capacity(xs.len()), 0u128);
    for ((xs, ys), zs) in xs.chunks(STRIDE).zip(ys.chunks(STRIDE)).zip(zs.chunks(STRIDE)) {
        pace.pause()?;
        product.extend(xs.iter().zip(ys).zip(zs).map(|((&x, &y), &z)| {
            let (low, high) = recombine([x, y, z]);
            let sum = carried + u128::from(low);
            carried = (sum >> 64) + high;
            halves(sum as u64)
        }));
    }
    drop((xs, ys, zs));
    Ok(BigUint::from_slice(product.as_flattened()))
}

struct Tree {
    prime: Prime,
    /// The twiddle of each node, and its inverse.
    twiddles: Vec<u64>,
    inverses: Vec<u64>,
}

impl Tree {
    /// With the nodes above the first `count` values.
    fn new(pace: &mut dyn Pace, field: &Field, count: usize) -> Res<Tree> {
        let (prime, nodes) = (field.prime, count / 2);
        let mut table = |roots: &[u64]| {
            // A twiddle is the product of one root for each bit of its node's number.
            let mut table = Vec::with_capacity(nodes);
            table.push(prime.scaled(1));
            while table.len() < nodes {
                pace.pause()?;
                let (start, level) = (table.len(), table.len().ilog2() as usize);
                let from = start - (1 << level);
                table.extend_from_within(from..from + start.min(STRIDE).min(nodes - start));
                table[start..].iter_mut().for_each(|it| *it = prime.product(*it, roots[level + 2]));
            }
            Ok(table)
        };
        Ok(Tree { prime, twiddles: table(&field.roots)?, inverses: table(&field.inverse_roots)? })
    }

    /// Makes `words` a whole tree's worth, of which the first `count` are the values of `n`.
    fn evaluate(
        &self,
        pace: &mut dyn Pace,
        words: &mut Vec<u64>,
        n: &BigUint,
        count: usize,
    ) -> Res<()> {
        let (size, mut digits) = (count.next_power_of_two(), n.iter_u64_digits());
        words.clear();
        words.reserve_exact(size);
        while words.len() < size {
            pace.pause()?;
            let end = size.min(words.len() + STRIDE);
            words.extend(digits.by_ref().take(STRIDE).map(|limb| self.prime.trim(limb)));
            words.resize(end, 0);
        }
        self.descend(pace, words, 0, limbs(n), count)
    }

    /// Squares if there are no `others`. It also divides by what [`Tree::ascend`] multiplies by.
    fn multiply_values(
        &self,
        pace: &mut dyn Pace,
        values: &mut [u64],
        others: Option<&[u64]>,
    ) -> Res<()> {
        let prime = self.prime;
        let size = values.len().next_power_of_two() as u64;
        let scale = prime.factor(prime.scaled(prime.invert(prime.scaled(size))));
        let product = |x, y| prime.times(prime.times(x, scale), prime.factor(prime.trim(y)));
        for (nth, values) in values.chunks_mut(STRIDE).enumerate() {
            pace.pause()?;
            match others.map(|all| &all[nth * STRIDE..]) {
                Some(ys) => values.iter_mut().zip(ys).for_each(|(x, &y)| *x = product(*x, y)),
                None => values.iter_mut().for_each(|x| *x = product(*x, *x)),
            }
        }
        Ok(())
    }

    /// Turns a node's coefficients, all zero after the first `filled`, into its first `count` values.
    fn descend(
        &self,
        pace: &mut dyn Pace,
        words: &mut [u64],
        node: usize,
        filled: usize,
        count: usize,
    ) -> Res<()> {
        if words.len() <= LEAF {
            self.descend_leaf(words, node);
            return Ok(());
        }
        let (prime, half) = (self.prime, words.len() / 2);
        let (low, high) = words.split_at_mut(half);
        let twiddle = prime.factor(self.twiddles[node]);
        if filled > half {
            in_pairs(pace, low, high, |x, y| split(prime, x, y, twiddle))?;
        } else if count > half {
            in_pairs(pace, &mut low[..filled], high, |x, _| (x, x))?;
        }
        self.descend(pace, low, 2 * node, filled.min(half), count.min(half))?;
        if count > half {
            self.descend(pace, high, 2 * node + 1, filled.min(half), count - half)?;
        }
        Ok(())
    }

    /// Turns a node's first `count` values into its coefficients times its length. The words after
    /// the values must be that already.
    fn ascend(&self, pace: &mut dyn Pace, words: &mut [u64], node: usize, count: usize) -> Res<()> {
        if count == 0 {
            return Ok(());
        }
        if words.len() <= LEAF {
            self.ascend_leaf(words, node);
            return Ok(());
        }
        let (prime, half) = (self.prime, words.len() / 2);
        let (low, high) = words.split_at_mut(half);
        let twiddle = prime.factor(self.twiddles[node]);
        let less = |x, y| prime.trim(prime.minus(x, prime.times(y, twiddle)));
        if let Some(rest) = count.checked_sub(half) {
            self.ascend(pace, low, 2 * node, half)?;
            in_pairs(pace, &mut low[rest..], &mut high[rest..], |x, y| (x, less(x, y)))?;
            self.ascend(pace, high, 2 * node + 1, rest)?;
            let inverse = prime.factor(self.inverses[node]);
            in_pairs(pace, low, high, |x, y| join(prime, x, y, inverse))
        } else {
            let mean = |x, y| prime.halve(prime.trim(x + prime.times(y, twiddle)));
            in_pairs(pace, &mut low[count..], &mut high[count..], |x, y| (mean(x, y), y))?;
            self.ascend(pace, low, 2 * node, count)?;
            in_pairs(pace, low, high, |x, y| (less(prime.trim(2 * x), y), y))
        }
    }

    fn descend_leaf(&self, words: &mut [u64], node: usize) {
        let words: &mut [u64; LEAF] = words.try_into().expect("a whole leaf");
        let step = |[a, b, c, d]: [u64; 4], [outer, left, right]: [Factor; 3]| {
            let ((a, c), (b, d)) = (split(self.prime, a, c, outer), split(self.prime, b, d, outer));
            let ((a, b), (c, d)) = (split(self.prime, a, b, left), split(self.prime, c, d, right));
            [a, b, c, d]
        };
        self.two_levels::<64>(words, node, &self.twiddles, step);
        self.two_levels::<16>(words, node, &self.twiddles, step);
        self.two_levels::<4>(words, node, &self.twiddles, step);
        self.two_levels::<1>(words, node, &self.twiddles, step);
    }

    fn ascend_leaf(&self, words: &mut [u64], node: usize) {
        let words: &mut [u64; LEAF] = words.try_into().expect("a whole leaf");
        let step = |[a, b, c, d]: [u64; 4], [outer, left, right]: [Factor; 3]| {
            let ((a, b), (c, d)) = (join(self.prime, a, b, left), join(self.prime, c, d, right));
            let ((a, c), (b, d)) = (join(self.prime, a, c, outer), join(self.prime, b, d, outer));
            [a, b, c, d]
        };
        self.two_levels::<1>(words, node, &self.inverses, step);
        self.two_levels::<4>(words, node, &self.inverses, step);
        self.two_levels::<16>(words, node, &self.inverses, step);
        self.two_levels::<64>(words, node, &self.inverses, step);
    }

    /// For each node of `4 * QUARTER` words in a leaf, passes a word from each quarter through
    /// `step`, with the entries in `table` of that node and its halves.
    #[inline(always)]
    fn two_levels<const QUARTER: usize>(
        &self,
        words: &mut [u64; LEAF],
        leaf: usize,
        table: &[u64],
        step: impl Fn([u64; 4], [Factor; 3]) -> [u64; 4],
    ) {
        let nodes = words.as_chunks_mut::<QUARTER>().0.as_chunks_mut::<4>().0;
        let first = leaf * nodes.len();
        let entries = table[first..].iter().zip(table[2 * first..].as_chunks::<2>().0);
        for ([a, b, c, d], (&outer, &[left, right])) in nodes.iter_mut().zip(entries) {
            let factors = [outer, left, right].map(|it| self.prime.factor(it));
            for at in 0..QUARTER {
                [a[at], b[at], c[at], d[at]] = step([a[at], b[at], c[at], d[at]], factors);
            }
        }
    }
}

/// `(x + w * y, x - w * y)`
#[inline(always)]
fn split(prime: Prime, x: u64, y: u64, twiddle: Factor) -> (u64, u64) {
    let (x, y) = (prime.trim(x), prime.times(y, twiddle));
    (x + y, prime.minus(x, y))
}

/// Undoes [`split`], but for a factor of two.
#[inline(always)]
fn join(prime: Prime, x: u64, y: u64, inverse: Factor) -> (u64, u64) {
    (prime.trim(x + y), prime.times(prime.minus(x, y), inverse))
}

#[inline(always)]
fn in_pairs(
    pace: &mut dyn Pace,
    low: &mut [u64],
    high: &mut [u64],
    step: impl Fn(u64, u64) -> (u64, u64),
) -> Res<()> {
    for (low, high) in low.chunks_mut(STRIDE).zip(high.chunks_mut(STRIDE)) {
        if low.len() == STRIDE {
            pace.pause()?;
        }
        low.iter_mut().zip(high).for_each(|(x, y)| (*x, *y) = step(*x, *y));
    }
    Ok(())
}
