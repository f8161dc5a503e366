//! The module `rand`: pseudo-random numbers, not fit for secrets.
//!
//! A seed must give the same numbers on every platform and in every release, which the `rand` crate
//! does not promise of its distributions. So all of it is here: the generator is xoshiro256++
//! (Blackman and Vigna, 2019), and nothing calls the platform's mathematics.

use std::hash::{BuildHasher, RandomState};

use ksjit_builtins::number::expect_int;
use ksjit_runtime::chance::{self, Chance};
use ksjit_runtime::{Builtin, Intrinsic, ModuleDef, Res, Sym, Value, Vm, fail};
use num_bigint::{BigInt, BigUint};

pub static MODULE: ModuleDef = ModuleDef {
    name: "rand",
    help: "Pseudo-random numbers that a seed makes repeatable.",
    functions: &[&[
        Builtin::new("rand.seed(n)", "Starts the sequence that belongs to an int.", seed),
        Builtin::new("rand.float()", "A float from 0 up to but not 1.", |vm, _| {
            Ok(vm.state::<Generator>().uniform().into())
        })
        .intrinsic(Intrinsic::draw_uniform::<Generator>()),
        Builtin::new("rand.normal()", "A float from the standard normal distribution.", |vm, _| {
            Ok(vm.state::<Generator>().normal().into())
        })
        .intrinsic(Intrinsic::draw_normal::<Generator>()),
        Builtin::new("rand.int(lo, hi)", "An int from lo up to but not hi.", |vm, args| {
            between(vm, args[0], args[1])
        })
        .intrinsic(Intrinsic::draw_int::<Generator>()),
        Builtin::new("rand.choice(xs)", "One of the items.", choice),
        Builtin::new("rand.shuffle(xs)", "Puts a list in a random order.", shuffle),
        Builtin::new("rand.sample(xs, n)", "A list of n of the items, none taken twice.", sample),
    ]],
    types: &[],
    setup: None,
};

struct Generator([u64; 4]);

impl Default for Generator {
    fn default() -> Generator {
        // The standard library keys each `RandomState` from the system's entropy.
        Generator::seeded(RandomState::new().hash_one(0))
    }
}

/// One step of SplitMix64, which spreads a seed over the generator's state.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (*state ^ *state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}

impl Generator {
    fn seeded(mut seed: u64) -> Generator {
        Generator([(); 4].map(|()| split_mix(&mut seed)))
    }

    #[inline]
    fn word(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ b << 17, (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    fn below_big(&mut self, bound: &BigUint) -> BigUint {
        if let Ok(bound) = bound.try_into() {
            return self.below(bound).into();
        }
        let digits = bound.bits().div_ceil(32);
        loop {
            let drawn = BigUint::new((0..digits).map(|_| self.word() as u32).collect());
            let drawn = drawn >> (digits * 32 - bound.bits());
            if drawn < *bound {
                return drawn;
            }
        }
    }
}

impl Chance for Generator {
    #[inline]
    fn uniform(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Lemire's method (2019), which has no bias and seldom divides. `bound` is not zero.
    #[inline]
    fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.word()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Marsaglia's polar method.
    fn normal(&mut self) -> f64 {
        loop {
            let [x, y] = [(); 2].map(|()| 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if 0.0 < square && square < 1.0 {
                return x * (-2.0 * libm::log(square) / square).sqrt();
            }
        }
    }
}

fn seed(vm: &mut Vm, args: &[Value]) -> Res {
    let n = expect_int(vm, "n", &mut { args[0] })?.to_big().into_owned();
    let folded = n.iter_u64_digits().reduce(|mut so_far, word| split_mix(&mut so_far) ^ word);
    let folded = folded.unwrap_or(0);
    *vm.state() = Generator::seeded(if n < BigInt::ZERO { folded.wrapping_neg() } else { folded });
    Ok(Value::NONE)
}

fn between(vm: &mut Vm, mut low: Value, mut high: Value) -> Res {
    if let (Some(low), Some(high)) = (low.as_small(), high.as_small())
        && low < high
    {
        return Ok(Value::small(chance::between::<Generator>(vm, low, high)));
    }
    let start = expect_int(vm, "lo", &mut low)?.to_big().into_owned();
    let width = &*expect_int(vm, "hi", &mut high)?.to_big() - &start;
    if width <= BigInt::ZERO {
        let (low, high) = (vm.describe(low)?, vm.describe(high)?);
        return fail!(vm, ValError, "There is no int from {low} up to {high}");
    }
    let offset = vm.state::<Generator>().below_big(width.magnitude());
    Ok(vm.big(start + BigInt::from(offset)))
}

/// The items as something that positions index, and how many they are. A sequence is not copied.
fn population(vm: &mut Vm, items: Value) -> Res<(Value, Value)> {
    let is_sequence = items.as_items().is_some()
        || (items.as_dict().is_none()
            && [Sym::LEN, Sym::GETELEM].into_iter().all(|name| vm.special(items, name).is_some()));
    let items = if is_sequence { items } else { vm.collect_list(items)?.value() };
    Ok((items, vm.len_of(items)?))
}

fn choice(vm: &mut Vm, args: &[Value]) -> Res {
    let (items, len) = population(vm, args[0])?;
    if len == Value::ZERO {
        return fail!(vm, IndexError, "Cannot choose from an empty '{}'", vm.type_of(args[0]));
    }
    let position = between(vm, Value::ZERO, len)?;
    vm.get_elem(items, position)
}

fn shuffle(vm: &mut Vm, args: &[Value]) -> Res {
    let list = args[0].as_list().ok_or_else(|| vm.wrong_type("xs", "a list", args[0]))?;
    let mut generator = Generator(vm.state::<Generator>().0);
    list.permute(vm, |items| {
        for last in (1..items.len()).rev() {
            items.swap(last, generator.below(last as u64 + 1) as usize);
        }
    });
    *vm.state() = generator;
    Ok(Value::NONE)
}

/// The first steps of a Fisher-Yates shuffle of the positions. Only those that moved are recorded,
/// so the cost follows the sample and not the population.
fn sample(vm: &mut Vm, args: &[Value]) -> Res {
    let count = vm.expect_i64("n", args[1])?;
    let (items, len) = population(vm, args[0])?;
    if !(0..=vm.expect_i64("xs", len)?).contains(&count) {
        let (count, len) = (vm.describe(args[1])?, vm.describe(len)?);
        return fail!(vm, ValError, "Cannot sample {count} of {len} items");
    }
    vm.reserve((count as usize).saturating_mul(64))?;
    let (picked, moved) = (vm.empty_list(), vm.new_dict());
    for first in (0..count).map(Value::small) {
        vm.poll()?;
        let drawn = between(vm, first, len)?;
        let position = moved.get(vm, drawn)?.unwrap_or(drawn);
        let displaced = moved.get(vm, first)?.unwrap_or(first);
        moved.set(vm, drawn, displaced)?;
        let item = vm.get_elem(items, position)?;
        picked.push(vm, item)?;
    }
    Ok(picked.value())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_gives_its_published_sequence() {
        let mut generator = Generator([1, 2, 3, 4]);
        let expected = [41943041, 58720359, 3588806011781223, 3591011842654386];
        assert_eq!(expected.map(|_| generator.word()), expected);
    }
}
