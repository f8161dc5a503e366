//! Module variables, which are not written back until something else could read them.

use ksjit_runtime::binding::Binding;
use ksjit_runtime::{Gc, layout};

use crate::jit::build::context::Builder;
use crate::jit::build::{convert, memory};
use crate::jit::ssa::{Access, Effects, Op, Repr, V};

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

fn global_access(binding: usize) -> Access {
    Access::word(layout::BINDING_VALUE, Effects::named(binding))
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
    let cell = cx.emit.raw(binding);
    let value = cx.emit.append(Op::Load(global_access(binding)), Repr::Tagged, &[cell]);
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
            let (cell, word) = (cx.emit.raw(binding), convert::storable(cx, value));
            memory::append_store(cx, global_access(binding), &[cell, word]);
            cx.state.globals.0[index].is_dirty = false;
        }
    }
}

/// Writes back and forgets every module variable but these, which are then in this order.
pub fn keep_only(cx: &mut Builder, kept: &[usize]) {
    write_back(cx, |binding| !kept.contains(&binding));
    cx.state.globals.0 = kept.iter().filter_map(|&it| cx.state.globals.get(it)).collect();
}
