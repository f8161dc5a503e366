//! Values as keys of dicts and sets.
//!
//! The language's own `hash` is easy to make collide, so tables hash builtin keys with a seeded
//! function instead. Equal numbers of different types must still hash alike, so each number is
//! first brought to its simplest form.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use crate::object::{Fraction, Text};
use crate::{Core, Int, Kind, Res, Sym, Table, Value, Vm, big, fail};

/// The outcome of looking for a key.
#[derive(Clone, Copy)]
pub enum Search {
    Found(usize),
    /// With the key's hash, for adding it.
    Absent(u32),
}

/// How deep tuples may nest and still be hashed without a recursion check.
const QUICK_DEPTH: usize = 4;

#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ b) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

/// `None` if the answer needs script code or deep recursion.
#[inline(always)]
fn quick_equal(a: Value, b: Value) -> Option<bool> {
    match (a.as_string(), b.as_string()) {
        _ if a == b => Some(true),
        (Some(x), Some(y)) if a.is_exactly(Core::Str) && b.is_exactly(Core::Str) => {
            Some(x.has_same_bytes(&y))
        }
        _ => a.plain_same(b),
    }
}

impl Vm {
    /// `hash(value)`: an int.
    pub fn hash(&mut self, value: Value) -> Res {
        let Some(method) = self.special(value, Sym::HASH).filter(|method| !method.is_none()) else {
            return fail!(self, TypeError, "'{}' object is not hashable", self.type_of(value));
        };
        let result = self.nested(|vm| vm.call(method, &[value]))?;
        self.try_integral(result)?.ok_or_else(|| self.wrong_result(Sym::HASH, "an int", result))
    }

    /// The hash by which tables find a key, unless that needs script code.
    pub fn plain_key_hash(&mut self, key: Value) -> Option<u32> {
        self.quick_hash(key, QUICK_DEPTH)
    }

    /// `None` if the hash needs script code or deep recursion, or there is none.
    #[inline(always)]
    fn quick_hash(&mut self, key: Value, depth: usize) -> Option<u32> {
        if key.is_small() {
            return Some(mix(key.bits(), self.int_seed) as u32);
        }
        match key.as_string() {
            Some(string) if key.is_exactly(Core::Str) => Some(string.key_hash(self)),
            _ => self.quick_hash_other(key, depth),
        }
    }

    fn quick_hash_other(&mut self, key: Value, depth: usize) -> Option<u32> {
        if key.as_cell().is_some_and(|cell| cell.is_extended() || cell.kind() == Kind::Instance) {
            let method = self.special(key, Sym::HASH)?;
            if self.is_default(Sym::HASH, method) {
                return Some(mix(key.bits(), self.int_seed) as u32);
            }
            method.as_builtin()?;
        }
        if let Some(tuple) = key.as_tuple() {
            let (depth, mut state) = (depth.checked_sub(1)?, self.int_seed);
            for &item in tuple.as_slice() {
                state = mix(state, self.quick_hash(item, depth)?.into());
            }
            return Some(state as u32);
        }
        let key = key.unboxed();
        let text = key.as_string().map(|it| it.key_hash(self));
        text.or_else(|| key.as_bytes().map(|it| it.key_hash(self)))
            .or_else(|| key.as_int().map(|n| self.hash_int(n)))
            .or_else(|| key.as_float().map(|x| self.hash_float(x)))
            .or_else(|| {
                let z = key.as_complex()?;
                let imaginary = if z.im == 0.0 { 0 } else { self.hash_float(z.im).rotate_left(16) };
                Some(self.hash_float(z.re) ^ imaginary)
            })
            .or_else(|| key.as_fraction().map(|it| self.hash_fraction(it)))
            .or_else(|| {
                let is_unique = matches!(key.kind(), None | Some(Kind::Type | Kind::Module));
                is_unique.then(|| mix(key.bits(), self.int_seed) as u32)
            })
    }

    #[inline]
    fn hash_int(&self, n: Int) -> u32 {
        (match n {
            Int::Fixed(n) => match n.try_into().ok().and_then(Value::try_small) {
                Some(small) => mix(small.bits(), self.int_seed),
                None => mix(mix(n as u64, self.int_seed), (n >> 64) as u64),
            },
            Int::Medium(n) => self.hash_limbs(n.is_negative, n.magnitude.iter().copied()),
            Int::Big(n) => self.hash_limbs(n.is_negative(), n.iter_u64_digits()),
        }) as u32
    }

    fn hash_limbs(&self, is_negative: bool, magnitude: impl Iterator<Item = u64>) -> u64 {
        magnitude.fold(mix(self.int_seed, is_negative.into()), mix)
    }

    fn hash_big(&self, n: &BigInt) -> u32 {
        match n.to_i128() {
            Some(n) => self.hash_int(Int::Fixed(n)),
            None => self.hash_limbs(n.is_negative(), n.iter_u64_digits()) as u32,
        }
    }

    fn hash_float(&self, x: f64) -> u32 {
        if let Some(small) = Value::try_small(x as i64).filter(|_| x as i64 as f64 == x) {
            return mix(small.bits(), self.int_seed) as u32;
        }
        match x.to_i128() {
            _ if x.fract() != 0.0 => mix(Value::float(x).bits(), self.int_seed) as u32,
            Some(n) => self.hash_int(Int::Fixed(n)),
            None => self.hash_big(&BigInt::from_f64(x).unwrap_or_default()),
        }
    }

    fn hash_fraction(&self, fraction: Fraction) -> u32 {
        let (numer, denom) = match fraction {
            Fraction::Small(it) => (it.numer(), it.denom()),
            Fraction::Big(it) => return self.hash_rational(&it),
        };
        // Over a power of two the numerator is odd, so a float must hold all its bits.
        match denom as u64 {
            1 => self.hash_int(Int::Fixed(numer.into())),
            power if power.is_power_of_two() && numer.abs() >> f64::MANTISSA_DIGITS == 0 => {
                self.hash_float(numer as f64 / denom as f64)
            }
            denom => mix(mix(numer as u64, self.int_seed), denom) as u32,
        }
    }

    fn hash_rational(&self, n: &BigRational) -> u32 {
        let is_same = |it: BigRational| (it.numer(), it.denom()) == (n.numer(), n.denom());
        match big::divide_to_float(n.numer(), n.denom()) {
            _ if n.is_integer() => self.hash_big(n.numer()),
            x if BigRational::from_float(x).is_some_and(is_same) => self.hash_float(x),
            _ => self.hasher.hash_one((n.numer(), n.denom())) as u32,
        }
    }

    /// Whether two tuples are equal, where they may be of subtypes that have the `__eq` of `tuple`.
    #[inline(never)]
    fn same_records(&mut self, a: Value, b: Value) -> Option<bool> {
        let (left, right) = a.as_tuple().zip(b.as_tuple())?;
        let plain = self.lookup(self.core(Core::Tuple), Sym::EQ);
        [a, b].iter().all(|&it| self.special(it, Sym::EQ) == Some(plain)).then_some(())?;
        let (left, right) = (left.as_slice(), right.as_slice());
        let mut answers = left.iter().zip(right).map(|(&x, &y)| x.plain_same(y));
        if left.len() != right.len() {
            return Some(false);
        }
        answers.find(|&answer| answer != Some(true)).unwrap_or(Some(true))
    }

    fn key_hash(&mut self, key: Value) -> Res<u32> {
        if let Some(hash) = self.quick_hash(key, QUICK_DEPTH) {
            return Ok(hash);
        }
        if let Some(tuple) = key.as_tuple()
            && self.special(key, Sym::HASH).is_some_and(|method| method.as_builtin().is_some())
        {
            let mut state = self.int_seed;
            for &item in tuple.as_slice() {
                state = mix(state, self.nested(|vm| vm.key_hash(item))?.into());
            }
            return Ok(state as u32);
        }
        let hash = self.hash(key)?;
        Ok(hash.as_int().map_or(0, |n| self.hash_int(n)))
    }
}

impl Table {
    /// Looks for a key without running script code or collecting. `None` if that is not enough.
    #[inline(always)]
    pub fn quick_search(&self, vm: &mut Vm, key: Value) -> Option<Search> {
        // A small int, or a str that is itself in the table, needs no call to be found.
        let hash = match key.as_string() {
            _ if key.is_small() => Some(mix(key.bits(), vm.int_seed) as u32),
            Some(text) if key.is_exactly(Core::Str) => {
                Some(text.hash.get()).filter(|&hash| hash != 0)
            }
            _ => None,
        };
        if let Some(hash) = hash {
            let mut met = key;
            let found = self.probe(hash, |candidate| {
                met = candidate;
                true
            });
            if met == key {
                return Some(found.map_or(Search::Absent(hash), Search::Found));
            }
        }
        self.search_by_value(vm, key)
    }

    /// The same for an int, which need not have a cell.
    #[inline]
    pub fn search_int(&self, vm: &mut Vm, key: i128) -> Option<Search> {
        if let Some(small) = key.try_into().ok().and_then(Value::try_small) {
            return self.quick_search(vm, small);
        }
        self.search_wide(vm, key)
    }

    #[inline]
    fn search_wide(&self, vm: &Vm, key: i128) -> Option<Search> {
        let (hash, mut is_sure) = (vm.hash_int(Int::Fixed(key)), true);
        let found = self.probe(hash, |candidate| {
            is_sure = candidate.is_exactly(Core::Int);
            !is_sure || candidate.as_fixed() == Some(key)
        });
        is_sure.then_some(found.map_or(Search::Absent(hash), Search::Found))
    }

    #[inline(never)]
    fn search_by_value(&self, vm: &mut Vm, key: Value) -> Option<Search> {
        if key.is_cell()
            && let Some(search) = key.as_fixed().and_then(|key| self.search_wide(vm, key))
        {
            return Some(search);
        }
        let (hash, mut is_sure) = (vm.quick_hash(key, QUICK_DEPTH)?, true);
        let found = self.probe(
            hash,
            #[inline(always)]
            |candidate| {
                let answer =
                    quick_equal(candidate, key).or_else(|| vm.same_records(candidate, key));
                answer.unwrap_or_else(|| {
                    is_sure = false;
                    true
                })
            },
        );
        is_sure.then_some(found.map_or(Search::Absent(hash), Search::Found))
    }

    /// [`Table::quick_search`] for a str that has not been made.
    #[inline]
    pub fn search_text(&self, vm: &Vm, text: &[u8]) -> Option<Search> {
        let (hash, mut is_sure) = (vm.hash_text(text), true);
        let found = self.probe(
            hash,
            #[inline(always)]
            |candidate| match candidate.as_string() {
                Some(key) if candidate.is_exactly(Core::Str) => {
                    Text::are_same(key.as_bytes(), text)
                }
                _ => {
                    is_sure = !candidate.is_cell();
                    !is_sure
                }
            },
        );
        is_sure.then_some(found.map_or(Search::Absent(hash), Search::Found))
    }

    /// The answer holds until script code next runs.
    #[inline]
    pub fn search(&self, vm: &mut Vm, key: Value) -> Res<Search> {
        match self.quick_search(vm, key) {
            Some(search) => Ok(search),
            None => self.search_slowly(vm, key),
        }
    }

    #[inline(never)]
    fn search_slowly(&self, vm: &mut Vm, key: Value) -> Res<Search> {
        let hash = vm.key_hash(key)?;
        // An `__eq` that changes the table makes the search start over, though not for ever.
        for _ in 0..16 {
            let (version, mut outcome) = (self.version(), Ok(false));
            let found = self.probe(hash, |candidate| {
                outcome = vm.same_item(candidate, key);
                !matches!(outcome, Ok(false)) || self.version() != version
            });
            outcome?;
            if self.version() == version {
                return Ok(found.map_or(Search::Absent(hash), Search::Found));
            }
        }
        fail!(vm, Error, "The container keeps changing while a key is compared")
    }

    #[inline]
    pub fn get(&self, vm: &mut Vm, key: Value) -> Res<Option<Value>> {
        Ok(match self.search(vm, key)? {
            Search::Found(position) => Some(self.value_at(position)),
            Search::Absent(_) => None,
        })
    }

    #[inline]
    pub fn contains(&self, vm: &mut Vm, key: Value) -> Res<bool> {
        Ok(matches!(self.search(vm, key)?, Search::Found(_)))
    }

    /// For a set, `value` is `none`.
    #[inline]
    pub fn set(&self, vm: &mut Vm, key: Value, value: Value) -> Res<()> {
        let search = self.search(vm, key)?;
        self.put(vm, search, key, value)
    }

    /// Stores a value where a search for its key led.
    #[inline(always)]
    pub fn put(&self, vm: &mut Vm, search: Search, key: Value, value: Value) -> Res<()> {
        match search {
            Search::Found(position) => self.set_value_at(vm, position, value),
            Search::Absent(hash) => self.append(vm, hash, key, value)?,
        }
        Ok(())
    }

    /// Removes a key, and returns its value.
    pub fn remove(&self, vm: &mut Vm, key: Value) -> Res<Option<Value>> {
        Ok(match self.search(vm, key)? {
            Search::Found(position) => Some(self.take_at(vm, position)?.1),
            Search::Absent(_) => None,
        })
    }
}
