//! Modules: a binding for each name. A name that a module does not define holds the builtin.

use std::cell::RefCell;
use std::ops::Deref;
use std::path::PathBuf;

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use crate::binding::Binding;
use crate::object::{Native, Obj, Payload};
use crate::os_name::name_to_text;
use crate::{Builtin, Core, Gc, List, Name, Sym, Value, Vm};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Module(Obj<ModuleData>);

pub struct ModuleData {
    pub name: String,
    /// `None` unless it was read from a file.
    pub path: Option<PathBuf>,
    pub doc: RefCell<Option<String>>,
    /// In step with `bindings`.
    names: RefCell<IndexSet<Sym, FixedState>>,
    bindings: Gc<List>,
}

impl Payload for ModuleData {
    fn external_bytes(&self) -> usize {
        let doc = self.doc.borrow().as_ref().map_or(0, String::len);
        self.name.len() + doc + self.names.borrow().capacity() * size_of::<[usize; 3]>()
    }
}

impl Deref for Module {
    type Target = ModuleData;

    fn deref(&self) -> &ModuleData {
        &self.0
    }
}

impl Value {
    #[inline(always)]
    pub fn as_module(self) -> Option<Module> {
        self.cast::<Native<ModuleData>>().map(Module)
    }
}

impl Module {
    pub fn value(self) -> Value {
        self.0.value()
    }

    /// The binding for `name`, if the module defines it.
    pub fn own_binding(self, name: Sym) -> Option<Gc<Binding>> {
        self.find(name).filter(|binding| binding.is_own())
    }

    fn find(self, name: Sym) -> Option<Gc<Binding>> {
        self.bindings.get(self.names.borrow().get_index_of(&name)?)?.as_binding()
    }

    pub fn get(self, name: Sym) -> Option<Value> {
        self.own_binding(name).map(|binding| binding.get())
    }

    /// The names it defines.
    pub fn names(self) -> Vec<Sym> {
        self.names.borrow().iter().copied().filter(|&name| self.get(name).is_some()).collect()
    }

    /// The name that one of its bindings is for.
    pub fn name_of(self, binding: usize) -> Option<Sym> {
        let is_it = |value: Value| value.as_cell().is_some_and(|cell| cell.address() == binding);
        self.names.borrow().get_index(self.bindings.iter().position(is_it)?).copied()
    }
}

impl Vm {
    pub fn new_module(&mut self, name: &str, path: Option<PathBuf>) -> Module {
        let (name, bindings) = (name.to_owned(), self.empty_list());
        let (doc, names) = Default::default();
        let data = ModuleData { name, path, doc, names, bindings };
        Module(self.make_core_native(Core::Module, data))
    }

    /// The binding that always holds what `name` means in the module's code.
    pub fn global(&mut self, module: Module, name: Sym) -> Gc<Binding> {
        module.find(name).unwrap_or_else(|| {
            let inherited = self.inherited(module, name);
            let binding = self.new_binding(inherited);
            module.names.borrow_mut().insert(name);
            module.bindings.push_bounded(self, binding.value());
            binding
        })
    }

    /// What [`Vm::global`]'s binding holds, with no binding made.
    pub fn read_global(&mut self, module: Module, name: impl Name) -> Value {
        let binding = name.symbol().and_then(|name| module.find(name));
        binding.map_or_else(|| self.inherited(module, name), |binding| binding.get())
    }

    /// What a name means in a module that does not define it: a builtin, or a fact about the module.
    fn inherited(&mut self, module: Module, name: impl Name) -> Value {
        let Some(builtins) = self.builtins else { return Value::EMPTY };
        let fact = match name.text(self) {
            "__name" => Some(module.name.clone()),
            "__file" => module.path.as_ref().map(|path| name_to_text(path.as_ref()).into_owned()),
            "__doc" => module.doc.borrow().clone(),
            _ => return name.symbol().and_then(|name| builtins.get(name)).unwrap_or(Value::EMPTY),
        };
        fact.map_or(Value::NONE, |text| self.new_str(&text))
    }

    pub fn set_global(&mut self, module: Module, name: Sym, value: Value) {
        let binding = self.global(module, name);
        self.rebind(binding, value, true);
    }

    /// Returns whether the module defined the name.
    pub fn delete_global(&mut self, module: Module, name: Sym) -> bool {
        let (binding, inherited) = (module.own_binding(name), self.inherited(module, name));
        binding.inspect(|&binding| self.rebind(binding, inherited, false)).is_some()
    }

    /// [`Vm::set_global`] by name, for setting a module up.
    pub fn define(&mut self, module: Module, name: &str, value: impl Into<Value>) {
        let name = self.intern(name);
        self.set_global(module, name, value.into());
    }

    pub fn define_functions(&mut self, module: Module, functions: &'static [Builtin]) {
        for declaration in functions {
            let function = self.new_builtin(declaration);
            self.define(module, declaration.name(), function);
        }
    }
}
