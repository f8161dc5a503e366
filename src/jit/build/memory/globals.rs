//! Module variables, which are not written back until something else could read them. The exception
//! that is being handled is one more, so that a `catch` need not allocate it.

use ksjit_runtime::binding::Binding;
use ksjit_runtime::{Gc, layout};

use crate::jit::build::context::Builder;
use crate::jit::build::{convert, memory};
use crate::jit::ssa::{Access, Effects, HANDLING, Op, Repr, V};

/// A module variable's latest value.
#[derive(Clone, Copy)]
pub struct Global {
    pub binding: usize,
    pub value: V,
    /// The binding does not have the value yet.
    pub is_dirty: bool,
}

#[derive(Clone, Default)]
pub struct Globals(Vec<Global>);

impl Globals {
    pub fn get(&self, binding: usize) -> Option<Global> {
        self.iter().find(|global| global.binding == binding)
    }

    pub fn iter(&self) -> impl Iterator<Item = Global> {
        self.0.iter().copied()
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.0.iter_mut().map(|global| &mut global.value)
    }

    /// One that is not here yet.
    pub fn add(&mut self, global: Global) {
        self.0.push(global);
    }
}

/// The base and the access of a variable's word.
fn place(cx: &mut Builder, binding: usize) -> (V, Access) {
    let (base, offset) = match binding {
        HANDLING => (cx.world.addresses.handling, 0),
        _ => (binding, layout::BINDING_VALUE),
    };
    (cx.emit.raw(base), Access::word(offset, Effects::named(binding)))
}

/// A module variable or a type's attribute. It may be empty.
pub fn read_binding(cx: &mut Builder, binding: Gc<Binding>) -> V {
    if let Some(constant) = cx.world.rely_on(binding) {
        return cx.constant(constant);
    }
    cx.world.keep(binding.value());
    read(cx, binding.address())
}

pub fn read(cx: &mut Builder, binding: usize) -> V {
    if let Some(global) = cx.state.globals.get(binding) {
        return cx.simplest(global.value);
    }
    let (cell, access) = place(cx, binding);
    let value = cx.emit.append(Op::Load(access), Repr::Tagged, &[cell]);
    cx.state.globals.add(Global { binding, value, is_dirty: false });
    value
}

pub fn write(cx: &mut Builder, binding: usize, value: V) {
    cx.state.globals.0.retain(|global| global.binding != binding);
    cx.state.globals.add(Global { binding, value, is_dirty: true });
}

/// Writes back the module variables for which `should` holds.
pub fn write_back(cx: &mut Builder, should: impl Fn(usize) -> bool) {
    for index in 0..cx.state.globals.0.len() {
        let Global { binding, value, is_dirty } = cx.state.globals.0[index];
        if is_dirty && should(binding) {
            let ((cell, access), word) = (place(cx, binding), convert::storable(cx, value));
            match binding {
                HANDLING => memory::store_unbarriered(cx, cell, access, word),
                _ => memory::append_store(cx, access, &[cell, word]),
            }
            cx.state.globals.0[index].is_dirty = false;
        }
    }
}

/// Writes back and forgets every module variable but these, which are then in this order.
pub fn keep_only(cx: &mut Builder, kept: &[usize]) {
    write_back(cx, |binding| !kept.contains(&binding));
    cx.state.globals.0 = kept.iter().filter_map(|&it| cx.state.globals.get(it)).collect();
}
