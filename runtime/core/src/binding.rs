//! Bindings, the cells behind module variables and type attributes, and the assumptions that native
//! code makes about them.
//!
//! Each module and each type has its own binding for every name that is looked up in it, even a name
//! that it inherits or lacks. So one load answers any lookup, and one mechanism covers redefining a
//! function, shadowing a builtin and adding a method: code that took a binding for a constant
//! registers an [`Assumptions`], which is broken when the binding changes.

use std::cell::Cell;
use std::rc::Rc;

use foldhash::HashMap;

use crate::contents::Attribute;
use crate::heap::{Gc, Header, Kind, Slot};
use crate::shape::ShapeId;
use crate::{Trusted, Value, Vm};

#[repr(C)]
pub struct Binding {
    header: Header,
    /// Empty if the name means nothing.
    pub(crate) value: Slot,
}

/// The bits of a binding header's `detail`. The lowest two count assignments.
const ASSIGNMENTS: u8 = 3;
const OWN: u8 = 4;
const WATCHED: u8 = 8;
const WAS_DELETED: u8 = 16;

impl Binding {
    #[inline(always)]
    pub fn get(&self) -> Value {
        self.value.get()
    }

    /// Whether the module or type defines the name itself.
    #[inline(always)]
    pub fn is_own(&self) -> bool {
        self.header.detail.get() & OWN != 0
    }

    /// Whether the module or type has ever stopped defining the name.
    pub fn was_deleted(&self) -> bool {
        self.header.detail.get() & WAS_DELETED != 0
    }

    /// Whether it has changed too often to be taken for a constant. That never reverts.
    #[inline(always)]
    pub fn is_variable(&self) -> bool {
        self.header.detail.get() & ASSIGNMENTS == ASSIGNMENTS
    }

    /// Assigns a module variable if that is a plain store, and returns whether it was.
    #[inline(always)]
    pub fn try_store(&self, vm: &Vm, value: Value) -> bool {
        let plain = self.header.detail.get() & !WAS_DELETED == ASSIGNMENTS | OWN;
        if plain {
            self.value.set(vm, value);
        }
        plain
    }
}

/// Something that native code may rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The binding at this address keeps its value.
    Constant(usize),
    /// The variable at this address is not deleted, and no subtype comes to inherit it.
    Defined(usize),
    /// No object leaves this shape.
    Shape(ShapeId),
    /// The attribute's contents get no wider.
    Contents(Attribute),
    /// No two lists share their storage.
    ListsApart,
    /// No list holds bare words.
    NoPackedLists,
}

/// All that one piece of native code relies on. Its running frames read the flag after each call.
pub struct Assumptions {
    /// Also set once the code is gone.
    pub broken: Cell<bool>,
    /// Stops the code from being entered again.
    on_break: fn(&mut Vm, Value, Subject),
    /// Good only while they are whole.
    pub owner: Cell<Value>,
}

impl Assumptions {
    pub fn new(_: Trusted, on_break: fn(&mut Vm, Value, Subject)) -> Rc<Assumptions> {
        Rc::new(Assumptions { broken: Cell::new(false), on_break, owner: Cell::new(Value::NONE) })
    }
}

/// Who relies on what. Entries for code that is gone are swept out each time their number doubles.
#[derive(Default)]
pub(crate) struct Reliance {
    by_subject: HashMap<Subject, Vec<Rc<Assumptions>>>,
    additions_until_sweep: usize,
}

impl Reliance {
    fn add(&mut self, subject: Subject, by: &Rc<Assumptions>) {
        if self.additions_until_sweep == 0 {
            self.by_subject.values_mut().for_each(|all| all.retain(|it| !it.broken.get()));
            self.by_subject.retain(|_, all| !all.is_empty());
            self.additions_until_sweep =
                256 + self.by_subject.values().map(Vec::len).sum::<usize>();
        }
        let reliant = self.by_subject.entry(subject).or_default();
        if !reliant.last().is_some_and(|last| Rc::ptr_eq(last, by)) {
            reliant.push(by.clone());
            self.additions_until_sweep -= 1;
        }
    }
}

impl Value {
    pub fn as_binding(self) -> Option<Gc<Binding>> {
        self.cast()
    }
}

impl Vm {
    pub(crate) fn new_binding(&mut self, inherited: Value) -> Gc<Binding> {
        let header = Header::new(ShapeId::INTERNAL, Kind::Binding, 0);
        self.heap.make(Binding { header, value: Slot::new(inherited) })
    }

    /// Gives a binding a value of its own, or one that it inherits.
    pub fn rebind(&mut self, binding: Gc<Binding>, value: Value, own: bool) {
        let before = binding.header.detail.get();
        let changes = binding.get() != value;
        let assignments = ((before & ASSIGNMENTS) + u8::from(changes)).min(ASSIGNMENTS);
        let ownership = if own {
            OWN
        } else if before & OWN != 0 {
            WAS_DELETED
        } else {
            0
        };
        binding.header.detail.set(before & (WATCHED | WAS_DELETED) | assignments | ownership);
        binding.value.set(self, value);
        if changes && before & WATCHED != 0 {
            self.make_variable(binding);
        }
        if before & OWN != 0 && !own {
            self.break_assumptions(Subject::Defined(binding.address()));
        }
    }

    /// Stops a binding from ever being taken for a constant.
    pub fn make_variable(&mut self, binding: Gc<Binding>) {
        let before = binding.header.detail.get();
        binding.header.detail.set(before & !WATCHED | ASSIGNMENTS);
        if before & WATCHED != 0 {
            self.break_assumptions(Subject::Constant(binding.address()));
        }
    }

    /// Registers reliance on a binding that is not a variable, and returns its value.
    pub fn assume_constant(&mut self, binding: Gc<Binding>, by: &Rc<Assumptions>) -> Value {
        debug_assert!(!binding.is_variable());
        binding.header.detail.set(binding.header.detail.get() | WATCHED);
        self.assume(Subject::Constant(binding.address()), by);
        binding.get()
    }

    pub fn assume(&mut self, subject: Subject, by: &Rc<Assumptions>) {
        self.reliance.add(subject, by);
    }

    pub(crate) fn break_assumptions(&mut self, subject: Subject) {
        for assumptions in self.reliance.by_subject.remove(&subject).unwrap_or_default() {
            if !assumptions.broken.replace(true) {
                (assumptions.on_break)(self, assumptions.owner.get(), subject);
            }
        }
    }
}
