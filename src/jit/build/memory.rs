//! Loads and stores, objects that are not allocated until they escape, and module variables that
//! are not written until something else could read them.

use ksjit_runtime::binding::{Binding, Subject};
use ksjit_runtime::heap::{LARGEST_CLASS, size_class};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Gc, Kind, Value, layout};

use super::Builder;
use super::state::{Global, Location, Virtual};
use crate::interp::feedback::Types;
use crate::jit::ssa::{Access, Effects, Inputs, Interval, Known, Object, Op, Repr, V, Width};

/// The most words that a cell made by native code may have.
pub const MAX_WORDS: usize = LARGEST_CLASS / 8 / 8;

fn word_index(offset: u16) -> usize {
    (offset - layout::STORAGE) as usize / 8
}

fn global_access(binding: usize) -> Access {
    Access::word(layout::BINDING_VALUE, Effects::named(binding))
}

impl Builder<'_> {
    /// A field of a cell, which is known to have it.
    pub(super) fn load(&mut self, cell: V, access: Access, repr: Repr) -> V {
        let cell = self.simplest(cell);
        if let Some(Virtual { object, .. }) = self.state.virtual_of(cell) {
            let word = match access.offset {
                layout::SHAPE => object.shape.0 as usize,
                layout::KIND => object.kind as usize,
                layout::DETAIL => object.detail as usize,
                offset => {
                    let word = object.words[word_index(offset)];
                    return self
                        .graph
                        .constant(word)
                        .filter(|_| repr == Repr::Int)
                        .map_or(word, |n| self.bits(n, repr));
                }
            };
            return self.bits(word as u64, repr);
        }
        if access.part == Effects::NONE
            && let Some(address) = self.graph.constant(self.graph.root(cell))
        {
            return self.read_now((address & Value::ADDRESS_MASK) as usize, access, repr);
        }
        self.load_through(cell, cell, None, access, repr)
    }

    /// What a constant cell holds for good.
    fn read_now(&mut self, cell: usize, access: Access, repr: Repr) -> V {
        let address = cell + access.offset as usize;
        // SAFETY: the cell is alive, and checks on constants are decided before their loads are built.
        let bits = unsafe {
            match access.width {
                Width::Byte => u64::from(*(address as *const u8)),
                Width::Half => u64::from(*(address as *const u32)),
                Width::Word => *(address as *const u64),
            }
        };
        if repr != Repr::Tagged {
            return self.bits(bits, repr);
        }
        // SAFETY: a tagged field holds a value.
        self.constant(unsafe { Value::from_bits(bits) })
    }

    /// A load from `base`, which is storage that belongs to `owner`.
    pub(super) fn load_through(
        &mut self,
        owner: V,
        base: V,
        index: Option<V>,
        access: Access,
        repr: Repr,
    ) -> V {
        let inputs: Inputs = [base].into_iter().chain(index).collect();
        let location = self.location(owner, index, access);
        let value = match access.part {
            Effects::NONE => self.pure(Op::Load(access), repr, &inputs),
            Effects::VOLATILE => self.append(Op::Load(access), repr, &inputs),
            _ => {
                if let Some(known) = self.state.loaded(location) {
                    return self.simplest(known);
                }
                let value = self.append(Op::Load(access), repr, &inputs);
                self.state.remember(location, value);
                value
            }
        };
        if access.width != Width::Word {
            self.graph[value].range = Interval::new(0, (1 << (8 * access.width as u32)) - 1);
        }
        self.simplest(value)
    }

    /// A bool outside the heap, which may change at any time.
    pub(super) fn load_flag(&mut self, address: usize) -> V {
        let (flag, access) =
            (self.raw(address), Access { offset: 0, width: Width::Byte, part: Effects::VOLATILE });
        let byte = self.load_through(flag, flag, None, access, Repr::Raw);
        self.compare_to(CmpOp::Ne, byte, 0)
    }

    /// A count of items.
    pub(super) fn load_length(&mut self, cell: V, access: Access) -> V {
        let length = self.load(cell, access, Repr::Int);
        if let Op::Load(_) = self.graph[length].op {
            let node = &mut self.graph[length];
            node.range = node.range.intersect(Interval::LENGTH);
        }
        length
    }

    fn location(
        &self,
        owner: V,
        index: Option<V>,
        Access { offset, part, .. }: Access,
    ) -> Location {
        Location {
            base: self.graph.root(owner),
            index: index.map(|it| self.graph.root(it)),
            offset,
            part,
        }
    }

    /// Sets a field that holds a value.
    pub(super) fn store(&mut self, cell: V, access: Access, value: V) {
        let (cell, value) = (self.simplest(cell), self.simplest(value));
        let zero = self.raw(0);
        if let Some(object) = self.state.object_mut(cell) {
            let index = word_index(access.offset);
            object.words.resize(object.words.len().max(index + 1), zero);
            object.words[index] = value;
            return;
        }
        let word = self.storable(value);
        self.store_through(cell, cell, None, access, word);
    }

    /// Stores `word` as it is.
    pub(super) fn store_through(
        &mut self,
        owner: V,
        base: V,
        index: Option<V>,
        access: Access,
        word: V,
    ) {
        let location = self.location(owner, index, access);
        let is_apart = |other: &Location| {
            let constant = |index: Option<V>| self.graph.constant(index?);
            let has_other_index =
                constant(other.index).zip(constant(index)).is_some_and(|(a, b)| a != b);
            other.part == access.part && (other.offset != access.offset || has_other_index)
        };
        let spared: Vec<_> =
            self.state.loads.iter().copied().filter(|load| is_apart(&load.0)).collect();
        let inputs: Inputs = [base, word].into_iter().chain(index).collect();
        self.append_store(access, &inputs);
        self.state.loads.extend(spared);
        if access.part != Effects::VOLATILE {
            self.state.remember(location, word);
        }
    }

    pub(super) fn append_store(&mut self, access: Access, inputs: &[V]) {
        let word = &self.graph[inputs[1]];
        let known = self.known(inputs[1]).and(word.known);
        let may_be_cell = !known.is(Types::IMMEDIATE);
        let barrier = word.repr == Repr::Tagged && may_be_cell;
        self.append(Op::Store { access, barrier }, Repr::Nothing, inputs);
    }

    /// A store outside the heap.
    pub(super) fn store_unbarriered(&mut self, base: V, access: Access, word: V) {
        self.append(Op::Store { access, barrier: false }, Repr::Nothing, &[base, word]);
    }

    /// A store that the script cannot see yet, and that is therefore no side effect.
    pub(super) fn initialize(&mut self, base: V, access: Access, word: V) {
        let checkpoint = self.state.checkpoint;
        self.append_store(access, &[base, word]);
        self.state.checkpoint = checkpoint;
    }

    /// An object that is allocated only if it escapes.
    pub(super) fn new_object(
        &mut self,
        shape: ShapeId,
        kind: Kind,
        bytes: usize,
        words: &[V],
    ) -> V {
        let words = words.iter().map(|&word| self.simplest(word)).collect();
        self.add_virtual(Object {
            shape,
            kind,
            detail: 0,
            bytes: size_class(bytes).1 as u16,
            words,
        })
    }

    pub(super) fn add_virtual(&mut self, object: Object<V>) -> V {
        let (name, made_at) = (self.create(Op::Virtual, Repr::Cell, &[]), self.occurrence());
        self.graph[name].known = Known::always(Types::of_kind(object.kind));
        self.state.virtuals.push(Virtual { name, object, made_at });
        name
    }

    /// `value` in its simplest form, allocated if it was not.
    pub(super) fn allocate(&mut self, value: V) -> V {
        let value = self.simplest(value);
        let mut cycles = Vec::new();
        let cell = self.allocate_within(value, &mut Vec::new(), &mut cycles);
        for (holder, index, target) in cycles {
            let (holder, word) = (self.simplest(holder), self.tagged(target));
            self.initialize(
                holder,
                Access::word(layout::STORAGE + index as u16 * 8, Effects::VOLATILE),
                word,
            );
        }
        cell
    }

    /// `open` has the objects being allocated further up; a field that holds one goes to `cycles`.
    fn allocate_within(
        &mut self,
        value: V,
        open: &mut Vec<V>,
        cycles: &mut Vec<(V, usize, V)>,
    ) -> V {
        let value = self.simplest(value);
        let Some(object) = self.state.virtual_of(value).map(|it| it.object.clone()) else {
            return value;
        };
        open.push(value);
        let mut words = Inputs::new();
        for (index, &word) in object.words.iter().enumerate() {
            let word = if open.contains(&word) {
                cycles.push((value, index, word));
                self.raw(0)
            } else {
                self.allocate_within(word, open, cycles)
            };
            words.push(self.storable(word));
        }
        open.pop();
        let cell = self.append(
            Op::Allocate { header: object.header(), bytes: object.bytes },
            Repr::Cell,
            &words,
        );
        self.graph[cell].known = self.graph[value].known;
        self.state.virtuals.retain(|it| it.name != value);
        self.state.holders().filter(|holder| **holder == value).for_each(|holder| *holder = cell);
        self.state.allocated.push((value, cell));
        if object.kind == Kind::Instance {
            self.note_shape(cell, object.shape);
        }
        cell
    }

    /// A module variable or a type's attribute. It may be empty.
    pub(super) fn read_binding(&mut self, binding: Gc<Binding>) -> V {
        if let Some(constant) = self.rely_on(binding) {
            return self.constant(constant);
        }
        self.needs.values.push(binding.value());
        self.read_global(binding.address())
    }

    pub(super) fn read_global(&mut self, binding: usize) -> V {
        if let Some(global) = self.state.global(binding) {
            return self.simplest(global.value);
        }
        let cell = self.raw(binding);
        let value = self.append(Op::Load(global_access(binding)), Repr::Tagged, &[cell]);
        self.state.globals.push(Global { binding, value, is_dirty: false });
        value
    }

    /// Whether the code may rely on the module's variable staying defined.
    pub(super) fn rely_on_defined(&mut self, binding: Gc<Binding>) -> bool {
        let is_defined = binding.is_own() && !binding.was_deleted();
        self.needs.subjects.extend(is_defined.then_some(Subject::Defined(binding.address())));
        is_defined
    }

    pub(super) fn write_global(&mut self, binding: usize, value: V) {
        self.state.globals.retain(|global| global.binding != binding);
        self.state.globals.push(Global { binding, value, is_dirty: true });
    }

    /// Writes back the module variables for which `should` holds.
    pub(super) fn write_back(&mut self, should: impl Fn(usize) -> bool) {
        for index in 0..self.state.globals.len() {
            let Global { binding, value, is_dirty } = self.state.globals[index];
            if is_dirty && should(binding) {
                let (cell, word) = (self.raw(binding), self.storable(value));
                self.append_store(global_access(binding), &[cell, word]);
                self.state.globals[index].is_dirty = false;
            }
        }
    }
}
