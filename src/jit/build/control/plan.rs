//! What earlier builds of a graph have learnt about its loops. Plans only get more general.

use foldhash::{HashMap, HashSet};

use super::form::Form;
use crate::ir::Pc;
use crate::jit::build::frames::Occurrence;
use crate::jit::ssa::Effects;

/// A place that holds a value from one turn to the next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    Slot(usize),
    Global(usize),
    Field(Occurrence, usize),
}

#[derive(Clone, Default)]
pub struct Plan {
    pub written: Effects,
    pub globals: Vec<usize>,
    /// The forms that back edges have asked for.
    pub forms: HashMap<Holder, Form>,
    /// The objects that do not stay unallocated through the loop.
    pub escaping: Vec<Occurrence>,
}

#[derive(Default)]
pub struct Plans {
    by_loop: HashMap<Occurrence, Plan>,
    /// The loops whose first turn is built apart, since a variable changes type in it.
    peeled: HashSet<(usize, Pc)>,
    is_renumbered: bool,
    is_cautious: bool,
    has_changed: bool,
}

impl Plans {
    /// Starts a build. A cautious one makes no guesses.
    pub fn begin(&mut self, is_cautious: bool) {
        if std::mem::take(&mut self.is_renumbered) {
            self.by_loop.clear();
        }
        (self.is_cautious, self.has_changed) = (is_cautious, false);
    }

    pub fn is_cautious(&self) -> bool {
        self.is_cautious
    }

    /// Whether a guess has proved wrong, so that the graph must be built again.
    pub fn has_changed(&self) -> bool {
        self.has_changed
    }

    pub fn change_if(&mut self, is_wrong: bool) {
        self.has_changed |= is_wrong;
    }

    pub fn of(&mut self, key: Occurrence) -> &mut Plan {
        self.by_loop.entry(key).or_default()
    }

    pub fn is_peeled(&self, script: usize, head: Pc) -> bool {
        self.peeled.contains(&(script, head))
    }

    /// Peeling meets instructions more often, so the other plans lose their names.
    pub fn peel(&mut self, script: usize, head: Pc) {
        if self.peeled.insert((script, head)) {
            (self.is_renumbered, self.has_changed) = (true, true);
        }
    }
}
