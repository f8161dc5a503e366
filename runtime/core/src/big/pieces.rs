//! Taking an int apart at its limbs, and putting one together.

use num_bigint::BigUint;

#[inline]
pub fn limbs(n: &BigUint) -> usize {
    n.iter_u64_digits().len()
}

/// The int made of up to `count` limbs of `n`, from the one at `start`.
pub fn piece(n: &BigUint, start: usize, count: usize) -> BigUint {
    let halves: Vec<_> = n.iter_u64_digits().skip(start).take(count).map(halves).collect();
    BigUint::from_slice(halves.as_flattened())
}

/// A limb in the form that `num-bigint` takes.
#[inline(always)]
pub fn halves(limb: u64) -> [u32; 2] {
    [limb as u32, (limb >> 32) as u32]
}

/// An int of known length that is written a piece at a time, in any order.
pub struct Assembly(Vec<[u32; 2]>);

impl Assembly {
    pub fn new(limbs: usize) -> Assembly {
        Assembly(vec![[0; 2]; limbs])
    }

    /// Writes over `count` limbs from the one at `start`, or as many as there are.
    pub fn put(&mut self, start: usize, count: usize, piece: &BigUint) {
        let mut limbs = piece.iter_u64_digits();
        for place in self.0[start..].iter_mut().take(count) {
            *place = halves(limbs.next().unwrap_or(0));
        }
    }

    pub fn finish(self) -> BigUint {
        BigUint::from_slice(self.0.as_flattened())
    }
}
