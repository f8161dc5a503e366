//! One compilation of a function or a loop, and who keeps it alive.
//!
//! ```text
//! function ─▶ script ─▶ record ─▶ unit ─▶ its code's place, and every cell that the code embeds
//!                                  ▲
//!               a return address ──┘
//! ```
//!
//! All of these are cells, and the `Jit` holds none of them. So code dies with its function, or once it
//! has been replaced and its last frame has left, and takes with it whatever only it referred to.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::time::Instant;

use ksjit_runtime::binding::{Assumptions, Subject};
use ksjit_runtime::{Gc, List, Obj, Payload, Slot, Value, Vm};

use super::build::Needs;
use super::code_space::Placement;
use super::deopt::Recipe;
use super::ssa::{Entry, Exit, Graph, Position};
use crate::interp::{Script, TIER};

/// What is needed to leave a piece of code, and to say where it is.
pub struct Tables {
    pub exits: Vec<Exit>,
    /// Each with the number of words in the buffer that it reads.
    pub recipes: Vec<(Recipe, usize)>,
    pub positions: Vec<Position>,
    pub reasons: Vec<(u32, String)>,
    /// Where in the code each position starts, ascending.
    pub position_starts: Vec<(u32, u32)>,
    pub vector_loops: usize,
}

pub struct NativeCode {
    pub placement: Placement,
    pub size: usize,
    pub tables: Tables,
}

impl NativeCode {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.placement.address()..self.placement.address() + self.size
    }
}

pub struct Unit {
    pub name: String,
    pub script: Script,
    pub entry: Entry,
    pub record: Obj<Record>,
    pub inlined_depth: usize,
    /// Their `owner` is this unit, which they do not keep alive: dropping it breaks them.
    pub assumptions: Rc<Assumptions>,
    /// The cells that the code embeds, by ascending address.
    pub embedded: Gc<List>,
    /// The words that the code uses as caches.
    pub _hints: Vec<Rc<Cell<u64>>>,
    pub native: OnceCell<NativeCode>,
    /// The exits that have failed, each once.
    pub failed_exits: RefCell<Vec<u32>>,
    pub failures: Cell<u32>,
    pub last_failure: Cell<Option<Instant>>,
}

impl Payload for Unit {}

impl Drop for Unit {
    fn drop(&mut self) {
        self.retire();
    }
}

impl Unit {
    /// Makes the unit for a graph, and registers what the graph relies on.
    pub fn new(
        vm: &mut Vm,
        script: Script,
        graph: &Graph,
        needs: Needs,
        on_break: fn(&mut Vm, Value, Subject),
    ) -> Obj<Unit> {
        let assumptions = Assumptions::new(TIER, on_break);
        for binding in needs.constants {
            vm.assume_constant(binding, &assumptions);
        }
        needs.subjects.into_iter().for_each(|subject| vm.assume(subject, &assumptions));
        let unit = Unit {
            name: graph.name.clone(),
            script,
            entry: graph.entry,
            record: Record::of(vm, script, graph.entry),
            inlined_depth: graph.inlined_depth,
            assumptions,
            embedded: vm.new_list(&needs.cells.into_values().collect::<Vec<_>>()[..]),
            _hints: needs.hints,
            native: OnceCell::new(),
            failed_exits: RefCell::default(),
            failures: Cell::new(0),
            last_failure: Cell::new(None),
        };
        let unit = vm.new_internal(unit);
        unit.assumptions.owner.set(unit.value());
        unit
    }

    /// The code is not to be entered again, and its frames leave it after their next call.
    pub fn retire(&self) {
        self.assumptions.broken.set(true);
    }

    pub fn is_retired(&self) -> bool {
        self.assumptions.broken.get()
    }

    /// The script, of those that the code was built from, that an exit or a position names.
    pub fn script_at(&self, address: usize) -> Script {
        let cells = self.embedded.as_slice(TIER);
        let index =
            cells.partition_point(|it| it.as_cell().is_some_and(|it| it.address() < address));
        Script::in_cell(cells[index]).expect("the builder keeps each script that it walks")
    }

    pub fn code(&self) -> &NativeCode {
        self.native.get().expect("the code is running")
    }

    pub fn tables(&self) -> &Tables {
        &self.code().tables
    }
}

/// What has become of one function or loop.
pub struct Record {
    /// The unit that is entered, or `none`.
    pub current: Slot,
    /// The unit that the compiler is working on, or `none`.
    pub pending: Slot,
    pub was_hot: Cell<bool>,
    /// Its feedback has aged, and the interpreter is gathering more.
    pub is_sampling: Cell<bool>,
    pub compilations: Cell<u32>,
}

impl Payload for Record {}

impl Record {
    /// A script's records are in a list: its function's, and then one place for each instruction.
    pub fn of(vm: &mut Vm, script: Script, entry: Entry) -> Obj<Record> {
        let all = script.code.tier.get().as_list().unwrap_or_else(|| {
            let all = vm.empty_list();
            script.code.tier.set(vm, all.value());
            all
        });
        let index = if let Entry::Loop(head) = entry { head as usize + 1 } else { 0 };
        all.get(index).and_then(Value::as_native).unwrap_or_else(|| {
            let [current, pending] = [Value::NONE; 2].map(Slot::new);
            let (was_hot, is_sampling, compilations) = Default::default();
            let record =
                vm.new_internal(Record { current, pending, was_hot, is_sampling, compilations });
            (all.len()..=index).for_each(|_| all.push_bounded(vm, Value::NONE));
            all.set(vm, index, record.value());
            record
        })
    }

    /// Whether the script's function, or any loop in it, has code.
    pub fn any_has_code(script: Script) -> bool {
        let has_code = |it: Value| it.as_native::<Record>().is_some_and(|it| it.unit().is_some());
        script.code.tier.get().as_list().is_some_and(|all| all.iter().any(has_code))
    }

    pub fn unit(&self) -> Option<Obj<Unit>> {
        self.current.get().as_native()
    }

    pub fn is_pending(&self) -> bool {
        !self.pending.get().is_none()
    }
}
