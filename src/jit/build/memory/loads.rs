//! The loads that are still good on a path.

use crate::jit::ssa::{Effects, V};

/// The state is copied at each branch, so it forgets its oldest loads past this many.
const MAX_LOADS: usize = 96;

/// Something that was read from the heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Location {
    pub base: V,
    pub index: Option<V>,
    pub offset: u16,
    pub part: Effects,
}

/// Oldest first.
#[derive(Clone, Default)]
pub struct Loads(Vec<(Location, V)>);

impl Loads {
    pub fn get(&self, location: Location) -> Option<V> {
        self.0.iter().rev().find(|load| load.0 == location).map(|load| load.1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Location, V)> {
        self.0.iter().copied()
    }

    pub fn remember(&mut self, location: Location, value: V) {
        if self.0.len() == MAX_LOADS {
            self.0.remove(0);
        }
        self.0.push((location, value));
    }

    pub fn forget(&mut self, written: Effects) {
        self.0.retain(|(location, _)| !location.part.meets(written));
    }

    pub fn shared_with<'a>(&self, others: impl Iterator<Item = &'a Loads> + Clone) -> Loads {
        Loads(self.iter().filter(|load| others.clone().all(|it| it.0.contains(load))).collect())
    }
}
