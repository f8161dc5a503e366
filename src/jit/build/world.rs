//! The builder's view of the heap, and the record of all that the graph relies on there.
//!
//! A graph holds cells only as numbers. Each one goes in by way of [`World::keep`], which is also the
//! only way back from a number to its cell.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;
use ksjit_runtime::binding::{Binding, Subject};
use ksjit_runtime::contents::{Attribute, Contents};
use ksjit_runtime::layout::Addresses;
use ksjit_runtime::shape::{Layout, ShapeId};
use ksjit_runtime::{Gc, Sym, Value, Vm};

use crate::interp::{Script, TIER};

/// What a graph needs from the heap for as long as its code may run.
#[derive(Default)]
pub struct Needs {
    pub constants: Vec<Gc<Binding>>,
    pub subjects: Vec<Subject>,
    /// By their words.
    pub cells: BTreeMap<u64, Value>,
    /// Words that the code keeps for itself, such as where a lookup last found its constant key.
    pub hints: Vec<Rc<Cell<u64>>>,
}

pub struct World<'a> {
    pub vm: &'a mut Vm,
    pub addresses: Addresses,
    needs: Needs,
    /// By the addresses of their prototypes.
    scripts: HashMap<u64, Script>,
    /// As they were when the code first relied on them.
    contents: HashMap<Attribute, Contents>,
}

impl World<'_> {
    pub fn new(vm: &mut Vm) -> World<'_> {
        World {
            addresses: Addresses::of(vm),
            vm,
            needs: Needs::default(),
            scripts: HashMap::default(),
            contents: HashMap::default(),
        }
    }

    /// `None` if building has itself made a variable of a constant, given a shape a successor,
    /// widened an attribute's contents, or allowed packed lists.
    pub fn finish(self) -> Option<Needs> {
        let is_stable = |subject: &Subject| match *subject {
            Subject::Shape(id) => self.vm.shape(id).stable,
            Subject::NoPackedLists => !self.vm.may_pack_lists(),
            Subject::Contents(it) => self.vm.contents(Some(it)) == self.contents[&it],
            _ => true,
        };
        let holds = self.needs.constants.iter().all(|binding| !binding.is_variable())
            && self.needs.subjects.iter().all(is_stable);
        holds.then_some(self.needs)
    }

    /// Keeps a value alive with the code.
    pub fn keep(&mut self, value: Value) {
        if value.is_cell() {
            self.needs.cells.insert(value.bits(), value);
        }
    }

    /// The value with this word, which is no cell unless it has been kept.
    pub fn value(&self, word: u64) -> Value {
        Value::immediate(word).unwrap_or_else(|| self.needs.cells[&word])
    }

    /// The address of a script's prototype.
    pub fn proto_address(&mut self, script: Script) -> usize {
        let address = &raw const script.proto as usize;
        self.keep(script.value());
        self.scripts.insert(address as u64, script);
        address
    }

    pub fn script_at(&self, proto_address: u64) -> Script {
        self.scripts[&proto_address]
    }

    /// The address of a word that the code may use as a cache.
    pub fn new_hint(&mut self) -> usize {
        self.needs.hints.push(Rc::default());
        self.needs.hints[self.needs.hints.len() - 1].as_ptr() as usize
    }

    /// The value of a binding that the code may take for a constant.
    pub fn rely_on(&mut self, binding: Gc<Binding>) -> Option<Value> {
        (!binding.is_variable()).then(|| {
            self.keep(binding.value());
            self.needs.constants.push(binding);
            binding.get()
        })
    }

    /// What the type of a shape has under `name`, which may be empty, if the code may rely on that.
    pub fn rely_on_lookup(&mut self, shape: ShapeId, name: Sym) -> Option<Value> {
        let binding = self.vm.type_binding(self.vm.shape(shape).ty, name);
        self.rely_on(binding)
    }

    /// Whether the code may rely on an object of this shape keeping it.
    pub fn rely_on_shape(&mut self, id: ShapeId) -> bool {
        let shape = self.vm.shape(id);
        if shape.stable && shape.layout == Layout::Fields {
            self.needs.subjects.push(Subject::Shape(id));
        }
        shape.stable
    }

    /// What a field of this shape holds, for as long as the code may run.
    pub fn rely_on_contents(&mut self, shape: ShapeId, name: Sym) -> Contents {
        let attribute = self.vm.tracked_attribute(shape, name);
        let contents = self.vm.contents(attribute);
        if let Some(attribute) =
            attribute.filter(|it| contents != Contents::ANYTHING && !self.contents.contains_key(it))
        {
            self.contents.insert(attribute, contents);
            self.needs.subjects.push(Subject::Contents(attribute));
        }
        contents
    }

    /// Whether the code may rely on no two lists sharing their storage.
    pub fn rely_on_lists_apart(&mut self) -> bool {
        let are_apart = !self.vm.lists_share();
        if are_apart && !self.needs.subjects.contains(&Subject::ListsApart) {
            self.needs.subjects.push(Subject::ListsApart);
        }
        are_apart
    }

    /// Whether the code may rely on every list holding values.
    pub fn rely_on_no_packed_lists(&mut self) -> bool {
        let holds = !self.vm.may_pack_lists();
        if holds && !self.needs.subjects.contains(&Subject::NoPackedLists) {
            self.needs.subjects.push(Subject::NoPackedLists);
        }
        holds
    }

    pub fn allow_packed_lists(&mut self) {
        self.vm.allow_packed_lists(TIER);
    }

    /// Whether the code may rely on the module's variable staying defined.
    pub fn rely_on_defined(&mut self, binding: Gc<Binding>) -> bool {
        let is_defined = binding.is_own() && !binding.was_deleted();
        self.needs.subjects.extend(is_defined.then_some(Subject::Defined(binding.address())));
        is_defined
    }
}
