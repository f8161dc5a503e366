//! Dicts and sets. Finding a key is one call, which `if k in d { d[k] += 1 }` makes only once, and
//! which a constant key mostly skips.

use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::{Core, layout};

use super::guard::Likely;
use super::state::Location;
use super::{Builder, Built};
use crate::jit::routines::{self, UNSURE};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Repr, V, Width};

const VALUE: Access = Access::word(layout::ENTRY_VALUE, Effects::TABLE_VALUE);

impl Builder<'_> {
    /// The table, and the position of a key in it or else a negative code for adding it.
    fn find(&mut self, table: V, likely: Likely, key: V) -> Built<(V, V)> {
        let (table, key) = (self.expect_cell(table, likely)?, self.tagged(key));
        let (base, index) = (self.graph.root(table), Some(self.graph.root(key)));
        let location = Location { base, index, offset: 0, part: Effects::TABLE_KEYS };
        if let Some(found) = self.state.loaded(location) {
            return Ok((table, found));
        }
        let is_field =
            likely == Likely::DICT && self.value_of(key).is_some_and(|it| it.is_exactly(Core::Str));
        let found = if is_field { self.find_field(table, key)? } else { self.search(table, key)? };
        self.state.remember(location, found);
        Ok((table, found))
    }

    fn search(&mut self, table: V, key: V) -> Built {
        let inputs = [self.vm_address(), table, key];
        let found = self.routine(routines::find_key(), Repr::Int, &inputs);
        let is_sure = self.compare_to(CmpOp::Ne, found, UNSURE);
        self.guard(found, is_sure, Cause::Type)
    }

    /// Dicts that serve as records have each literal key in the same place, as the same str.
    fn find_field(&mut self, table: V, key: V) -> Built {
        let hints = &mut self.needs.hints;
        hints.push(Default::default());
        let hint = hints[hints.len() - 1].as_ptr() as usize;
        let (hint, access) = (self.raw(hint), Access::word(0, Effects::VOLATILE));
        let guess = self.load_through(hint, hint, None, access, Repr::Int);
        let end = self.load_length(
            table,
            Access { offset: layout::TABLE_END, width: Width::Half, part: Effects::TABLE_KEYS },
        );
        let (is_inside, mut hits) = (self.in_bounds(guess, end), Vec::new());
        let mut misses = self.branch(is_inside);
        if self.merge(std::mem::take(&mut misses.yes)).is_ok() {
            let (entries, index) = self.entry(table, guess);
            let there = self.load_through(
                table,
                entries,
                Some(index),
                Access::word(layout::ENTRY_KEY, Effects::VOLATILE),
                Repr::Tagged,
            );
            let is_it = self.compare(CmpOp::Eq, there, key);
            let split = self.branch(is_it);
            misses.no.extend(split.no);
            self.merge(split.yes)?;
            let position = self.pin(guess);
            self.graph[position].range = Interval::LENGTH;
            hits.push(self.set_aside_with(position));
        }
        self.merge(misses.no)?;
        self.graph[self.block].is_cold = true;
        let found = self.search(table, key)?;
        self.initialize(hint, access, found);
        hits.push(self.set_aside_with(found));
        self.merge_results(hits)
    }

    /// The storage of a table's entries, and the index in words of the one at a position.
    fn entry(&mut self, table: V, position: V) -> (V, V) {
        let entries =
            self.load(table, Access::word(layout::TABLE_ENTRIES, Effects::TABLE_KEYS), Repr::Raw);
        (entries, self.int_by(IntOp::Mul, position, i64::from(layout::ENTRY_SIZE / 8)))
    }

    fn value_at(&mut self, table: V, position: V) -> V {
        let (entries, index) = self.entry(table, position);
        self.load_through(table, entries, Some(index), VALUE, Repr::Tagged)
    }

    pub(super) fn has_key(&mut self, table: V, likely: Likely, key: V) -> Built {
        let (_, found) = self.find(table, likely, key)?;
        Ok(self.compare_to(CmpOp::Ge, found, 0))
    }

    /// With no default, a missing key is the interpreter's to report.
    pub(super) fn get_or(&mut self, dict: V, key: V, default: Option<V>) -> Built {
        let (dict, found) = self.find(dict, Likely::DICT, key)?;
        let is_there = self.compare_to(CmpOp::Ge, found, 0);
        let Some(default) = default else {
            let found = self.guard(found, is_there, Cause::Key)?;
            return Ok(self.value_at(dict, found));
        };
        self.either(is_there, |this, is_there| {
            let found = this.pin(found);
            Ok(if is_there { this.value_at(dict, found) } else { default })
        })
    }

    pub(super) fn add_to_set(&mut self, set: V, item: V) -> Built {
        let none = self.none();
        self.put(set, Likely::SET, item, none)
    }

    pub(super) fn put(&mut self, table: V, likely: Likely, key: V, value: V) -> Built {
        let ((table, found), word) = (self.find(table, likely, key)?, self.tagged(value));
        let (key, is_there) = (self.tagged(key), self.compare_to(CmpOp::Ge, found, 0));
        let is_there = if self.state.loads.iter().any(|load| self.is_value_at(load.0, found)) {
            self.bool(true)
        } else {
            is_there
        };
        self.either(is_there, |this, is_there| {
            if !is_there {
                let inputs = [this.vm_address(), table, key, word, found];
                this.attempt(routines::add_key(), &inputs, 0, Cause::Memory)?;
            } else if likely == Likely::DICT {
                let (entries, index) = this.entry(table, found);
                this.store_through(table, entries, Some(index), VALUE, word);
            }
            Ok(this.none())
        })
    }

    /// Whether a location is the value at a position. If that has been read, the key is there.
    fn is_value_at(&self, location: Location, position: V) -> bool {
        let scaled = location.index.filter(|_| location.part == Effects::TABLE_VALUE);
        let first = scaled.and_then(|index| self.graph[index].inputs.first());
        first.is_some_and(|&first| self.graph.root(first) == self.graph.root(position))
    }
}
