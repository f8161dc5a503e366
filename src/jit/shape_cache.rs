//! The caches that native code probes at a site that has seen too many shapes to test for each.
//!
//! There is one for each name and kind of access, indexed by the low bits of the shape. Shapes and
//! bindings never change or die, so a line is never outdated.

use std::cell::Cell;

use foldhash::HashMap;
use ksjit_runtime::heap::Header;
use ksjit_runtime::shape::{Layout, Place, Resolved};
use ksjit_runtime::{Gc, Sym, Vm};

pub const LINES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// The answer is the index of a word in the instance.
    Read,
    Write,
    /// The answer is the address of a type's binding.
    Method,
}

#[repr(C)]
pub struct ShapeCache {
    /// A shape, then its answer.
    lines: [[Cell<u64>; 2]; LINES],
    name: Sym,
    purpose: Purpose,
}

/// The address of the cache, which lives as long as the `Vm`.
pub fn cache_for(vm: &mut Vm, name: Sym, purpose: Purpose) -> usize {
    let caches = vm.state::<HashMap<(Sym, Purpose), Box<ShapeCache>>>();
    let new = || {
        Box::new(ShapeCache { lines: std::array::from_fn(|_| Default::default()), name, purpose })
    };
    &raw const **caches.entry((name, purpose)).or_insert_with(new) as usize
}

/// Fills the line for an object's shape, and returns its answer, or zero if there is none.
pub extern "C" fn fill(vm: &mut Vm, cache: &ShapeCache, object: Gc<Header>) -> u64 {
    let shape = object.shape();
    if vm.shape(shape).layout != Layout::Fields {
        return 0;
    }
    let answer = match (vm.resolve(shape, cache.name), cache.purpose) {
        (_, Purpose::Write) if !vm.stores_directly(shape) => return 0,
        (Resolved::Field(Place::Inline(offset)), Purpose::Read | Purpose::Write) => {
            u64::from(offset / 8)
        }
        (Resolved::OnType(binding), Purpose::Method) => binding.address() as u64,
        _ => return 0,
    };
    let line = &cache.lines[shape.0 as usize % LINES];
    line[0].set(shape.0.into());
    line[1].set(answer);
    answer
}
