//! The names that a function's code mentions, each interned only once it has been found or stored.
//!
//! Interned names are never freed, so `eval` of a name that does not exist must not intern it.

use std::cell::OnceCell;
use std::ops::Index;

use ksjit_runtime::{Sym, Vm};

use super::Code;

/// In step with the IR's names.
pub struct Names(Box<[OnceCell<Sym>]>);

impl Names {
    pub(super) fn new(vm: &Vm, texts: &[String]) -> Names {
        let known = |text: &String| vm.find_name(text).map(OnceCell::from).unwrap_or_default();
        Names(texts.iter().map(known).collect())
    }

    pub(super) fn get(&self, name: u32) -> Option<Sym> {
        self.0[name as usize].get().copied()
    }
}

/// For use after [`Code::intern_names`].
impl Index<usize> for Names {
    type Output = Sym;

    fn index(&self, name: usize) -> &Sym {
        self.0[name].get().expect("the names were interned")
    }
}

impl Code {
    pub(super) fn intern(&self, vm: &mut Vm, name: u32) -> Sym {
        *self.names.0[name as usize].get_or_init(|| vm.intern(&self.ir.names[name as usize]))
    }

    pub fn intern_names(&self, vm: &mut Vm) {
        (0..self.names.0.len() as u32).for_each(|name| _ = self.intern(vm, name));
    }
}
