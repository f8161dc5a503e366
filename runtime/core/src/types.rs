//! Types: single inheritance, and attributes kept in bindings that are copied down to subtypes.
//!
//! Types are never freed, since shapes refer to them; their size counts toward the heap limit.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::Deref;

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use crate::binding::{Binding, Subject};
use crate::builtin::Base;
use crate::object::{Native, Obj, Payload};
use crate::shape::{Layout, Shape, ShapeId};
use crate::{Gc, Powers, Res, Sym, TypeDef, Value, Vm, fail, symbol};

macro_rules! core_types {
    ($($variant:ident $name:literal)*) => {
        /// The types that every `Vm` starts with, which its [`Library`](crate::Library) declares. A
        /// base comes before its subtypes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Core { $($variant),* }

        impl Core {
            pub const ALL: &[Core] = &[$(Core::$variant),*];

            pub const fn name(self) -> &'static str {
                match self { $(Core::$variant => $name),* }
            }
        }
    };
}

core_types! {
    Object "object"
    Type "type"
    None "none_type"
    Undefined "undefined_type"
    Ellipsis "ellipsis_type"
    Func "func"
    Module "module"
    Number "number"
    Int "int"
    Enum "enum"
    Bool "bool"
    Rational "rational"
    Float "float"
    Complex "complex"
    Str "str"
    Bytes "bytes"
    Regex "regex"
    List "list"
    Tuple "tuple"
    Set "set"
    Dict "dict"
    Range "range"
    Slice "slice"
    Iterator "iterator"
    Generator "generator"
    Exception "Exception"
    OutOfIterException "OutOfIterException"
    InterruptException "InterruptException"
    ExitException "ExitException"
    Warning "Warning"
    PlatformWarning "PlatformWarning"
    SyntaxWarning "SyntaxWarning"
    Error "Error"
    InternalError "InternalError"
    SyntaxError "SyntaxError"
    ImportError "ImportError"
    NameError "NameError"
    AttrError "AttrError"
    AssertError "AssertError"
    OverflowError "OverflowError"
    ArgError "ArgError"
    SizeError "SizeError"
    IOError "IOError"
    OSError "OSError"
    TypeError "TypeError"
    TemplateError "TemplateError"
    KeyError "KeyError"
    IndexError "IndexError"
    ValError "ValError"
    MathError "MathError"
    ResourceError "ResourceError"
    MemoryError "MemoryError"
    RecursionError "RecursionError"
}

impl Core {
    /// The shape of this type's own cells, other than instances. Native code embeds it.
    #[inline(always)]
    pub const fn shape(self) -> ShapeId {
        ShapeId(self as u32 + 1)
    }

    /// Whether native cells may be of this type or extend it. The shapes of the others tell native
    /// code how a value is laid out.
    #[inline(always)]
    pub(crate) const fn may_be_native(self) -> bool {
        matches!(self, Core::Object | Core::Number | Core::Rational | Core::Regex | Core::Iterator)
    }
}

impl Value {
    /// The shape of a cell; for any other value, the shape that stands for its type.
    #[inline(always)]
    pub fn shape(self) -> ShapeId {
        match self {
            _ if self.is_small() => Core::Int.shape(),
            _ if self.is_float() => Core::Float.shape(),
            Value::TRUE | Value::FALSE => Core::Bool.shape(),
            Value::NONE => Core::None.shape(),
            Value::ELLIPSIS => Core::Ellipsis.shape(),
            _ => self.as_cell().map_or(Core::Undefined.shape(), |cell| cell.shape()),
        }
    }

    /// Whether the value is of this builtin type itself, not of a subtype.
    #[inline(always)]
    pub fn is_exactly(self, core: Core) -> bool {
        self.shape() == core.shape()
    }

    #[inline(always)]
    pub fn as_type(self) -> Option<Type> {
        self.cast::<Native<TypeData>>().map(Type)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Type(Obj<TypeData>);

pub struct TypeData {
    /// With its module, if it is in a builtin one.
    pub full_name: String,
    pub base: Option<Type>,
    pub doc: Option<String>,
    /// `None` for a type that a script made.
    pub def: Option<&'static TypeDef>,
    depth: usize,
    /// The nearest core type that it is or extends.
    pub(crate) core: Core,
    cell_shape: ShapeId,
    pub(crate) instance_shape: Cell<Option<ShapeId>>,
    pub(crate) holder_shape: Cell<Option<ShapeId>>,
    /// How many attributes its instances are expected to have.
    pub(crate) fields: usize,
    pub(crate) iterable: bool,
    has_members: Cell<bool>,
    scope: RefCell<IndexMap<Sym, Gc<Binding>, FixedState>>,
    known: [Cell<Option<Gc<Binding>>>; symbol::KNOWN.len()],
    subtypes: RefCell<Vec<Type>>,
}

impl Payload for TypeData {}

impl Deref for Type {
    type Target = TypeData;

    #[inline(always)]
    fn deref(&self) -> &TypeData {
        &self.0
    }
}

impl Type {
    #[inline(always)]
    pub fn value(self) -> Value {
        self.0.value()
    }

    pub fn name(&self) -> &str {
        match self.def {
            Some(def) => def.name.rsplit('.').next().unwrap_or(def.name),
            None => &self.full_name,
        }
    }

    pub fn has_subtypes(self) -> bool {
        !self.subtypes.borrow().is_empty()
    }

    /// This type, then each of its bases.
    pub fn ancestors(self) -> impl Iterator<Item = Type> {
        std::iter::successors(Some(self), |ty| ty.base)
    }

    #[inline]
    pub fn is_subtype_of(self, other: Type) -> bool {
        self.depth.checked_sub(other.depth).and_then(|up| self.ancestors().nth(up)) == Some(other)
    }

    /// The shape of those of its instances that are not plain objects.
    #[inline(always)]
    pub fn cell_shape(self) -> ShapeId {
        self.cell_shape
    }

    /// Whether instances that are not plain objects have a word for attributes.
    #[inline(always)]
    pub fn takes_attributes(self) -> bool {
        self.def.is_none_or(|def| def.open)
    }
}

impl From<Type> for Value {
    fn from(ty: Type) -> Value {
        ty.value()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.full_name)
    }
}

impl Vm {
    pub(crate) fn make_core_types(&mut self) {
        for &core in Core::ALL {
            let ty = self.make_builtin_type((self.config.library.core_type)(core));
            assert!(
                ty.cell_shape == core.shape() && ty.full_name == core.name(),
                "{core:?} is {ty}"
            );
        }
    }

    #[inline(always)]
    pub fn core(&self, core: Core) -> Type {
        self.shape(core.shape()).ty
    }

    #[inline(always)]
    pub fn type_of(&self, value: Value) -> Type {
        self.shape(value.shape()).ty
    }

    #[inline]
    pub fn is_instance(&self, value: Value, core: Core) -> bool {
        self.type_of(value).is_subtype_of(self.core(core))
    }

    /// The type for a declaration.
    #[inline]
    pub fn type_for(&mut self, def: &'static TypeDef) -> Type {
        match self.builtin_types.get(&std::ptr::from_ref(def)) {
            Some(&ty) => ty,
            None => self.make_builtin_type(def),
        }
    }

    #[cold]
    fn make_builtin_type(&mut self, def: &'static TypeDef) -> Type {
        let base = match def.base {
            _ if self.shapes.is_empty() => None,
            Base::Core(core) => Some(self.core(core)),
            Base::Def(base) => Some(self.type_for(base)),
        };
        let ty = self.make_type(def.name.to_owned(), base, None, Some(def), 0);
        self.builtin_types.insert(def, ty);
        ty
    }

    /// A type that scripts may change. Its instances get room for `fields` more attributes than
    /// those of its base.
    pub fn new_type(&mut self, name: &str, base: Type, doc: Option<&str>, fields: usize) -> Type {
        if base.def.is_none() && !base.has_subtypes() {
            // Native code assigns the attributes of a type that has none without passing them on.
            let bindings: Vec<usize> =
                base.scope.borrow().values().map(|it| it.address()).collect();
            bindings.into_iter().for_each(|it| self.break_assumptions(Subject::Defined(it)));
        }
        self.make_type(name.to_owned(), Some(base), doc.map(str::to_owned), None, fields)
    }

    fn make_type(
        &mut self,
        full_name: String,
        base: Option<Type>,
        doc: Option<String>,
        def: Option<&'static TypeDef>,
        fields: usize,
    ) -> Type {
        self.heap.note_permanent(full_name.len() + doc.as_ref().map_or(0, String::len));
        let own_core = Core::ALL.get(self.shapes.len().saturating_sub(1)).copied();
        let data = TypeData {
            core: own_core.or(base.map(|base| base.core)).unwrap_or(Core::Object),
            full_name,
            base,
            doc,
            def,
            depth: base.map_or(0, |base| base.depth + 1),
            cell_shape: ShapeId(self.shapes.len().max(1) as u32),
            instance_shape: Cell::new(None),
            holder_shape: Cell::new(None),
            fields: fields + base.map_or(0, |base| base.fields),
            iterable: def.is_some_and(|def| def.iterable) || base.is_some_and(|base| base.iterable),
            has_members: Cell::new(def.is_none()),
            scope: RefCell::default(),
            known: [const { Cell::new(None) }; symbol::KNOWN.len()],
            subtypes: RefCell::default(),
        };
        let ty = Type(self.make_core_native(Core::Type, data));
        self.heap.keep_forever(ty.value());
        match base {
            Some(base) => base.subtypes.borrow_mut().push(ty),
            // The first shape is the internal one.
            None => self.shapes.push(Shape::new(ty, Layout::Builtin, 0, 0)),
        }
        self.add_shape(Shape::new(ty, Layout::Builtin, 0, 0));
        ty
    }

    /// Returns whether they were not yet there.
    pub(crate) fn ensure_members(&mut self, ty: Type) -> bool {
        let (false, Some(def)) = (ty.has_members.replace(true), ty.def) else { return false };
        for member in def.members {
            let function = self.new_builtin(member);
            self.define_type_attr(ty, member.name(), function);
        }
        if let Some(setup) = def.setup {
            // A lookup gets here, whose callers count on it not to collect or run scripts.
            let denied = std::mem::replace(&mut self.denied, Powers::ALL);
            setup(self, ty);
            self.denied = denied;
        }
        true
    }

    /// What `ty` has or inherits under `name`; [`Value::EMPTY`] if nothing.
    #[inline]
    pub fn lookup(&mut self, ty: Type, name: Sym) -> Value {
        match ty.known.get(name.0 as usize) {
            Some(cached) => cached.get().unwrap_or_else(|| self.type_binding(ty, name)).get(),
            None => self.search(ty, name),
        }
    }

    /// The method that `value`'s type has for an operator or a protocol.
    #[inline]
    pub fn special(&mut self, value: Value, name: Sym) -> Option<Value> {
        self.lookup(self.type_of(value), name).present()
    }

    fn search(&mut self, ty: Type, name: Sym) -> Value {
        for ancestor in ty.ancestors() {
            self.ensure_members(ancestor);
            let found = ancestor.scope.borrow().get(&name).map(|binding| binding.get());
            match found {
                Some(Value::EMPTY) => break,
                Some(value) => return value,
                None => {}
            }
        }
        let iterator = self.core(Core::Iterator);
        if ty.iterable && ty != iterator && !self.name(name).starts_with("__") {
            return self.search(iterator, name);
        }
        Value::EMPTY
    }

    /// The binding that always holds what [`Vm::lookup`] gives.
    pub fn type_binding(&mut self, ty: Type, name: Sym) -> Gc<Binding> {
        self.ensure_members(ty);
        let existing = ty.scope.borrow().get(&name).copied();
        existing.unwrap_or_else(|| {
            let inherited = self.search(ty, name);
            self.add_type_binding(ty, name, inherited)
        })
    }

    fn add_type_binding(&mut self, ty: Type, name: Sym, value: Value) -> Gc<Binding> {
        let binding = self.new_binding(value);
        self.heap.keep_forever(binding.value());
        self.heap.note_permanent(48);
        ty.scope.borrow_mut().insert(name, binding);
        if let Some(cached) = ty.known.get(name.0 as usize) {
            cached.set(Some(binding));
        }
        binding
    }

    /// What `ty` itself defines under `name`.
    pub fn own_type_attr(&mut self, ty: Type, name: Sym) -> Option<Value> {
        self.ensure_members(ty);
        ty.scope.borrow().get(&name).filter(|binding| binding.is_own()).map(|binding| binding.get())
    }

    /// All that `ty` itself defines. It walks by position, so the type may change meanwhile.
    pub fn own_type_attrs(&mut self, ty: Type) -> impl Iterator<Item = (Sym, Value)> + use<> {
        self.ensure_members(ty);
        let nth = move |nth| ty.scope.borrow().get_index(nth).map(|(&name, &it)| (name, it));
        (0..).map_while(nth).filter(|(_, it)| it.is_own()).map(|(name, it)| (name, it.get()))
    }

    /// [`Vm::set_type_attr`] by name, for setting a builtin type up.
    pub fn define_type_attr(&mut self, ty: Type, name: &str, value: Value) {
        let name = self.intern(name);
        self.set_type_attr(ty, name, Some(value));
    }

    /// Sets or removes an attribute, even of a builtin type.
    pub fn set_type_attr(&mut self, ty: Type, name: Sym, value: Option<Value>) {
        self.ensure_members(ty);
        let existing = ty.scope.borrow().get(&name).copied();
        let binding = existing.unwrap_or_else(|| self.add_type_binding(ty, name, Value::EMPTY));
        let new = value.or_else(|| Some(self.search(ty.base?, name))).unwrap_or(Value::EMPTY);
        self.rebind(binding, new, value.is_some());
        if ty.def.is_some() {
            // Nothing can have inherited from a builtin type before its members were there.
            return;
        }
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            let binding = next.scope.borrow().get(&name).copied();
            match binding.filter(|_| next != ty) {
                Some(binding) if binding.is_own() => continue,
                Some(binding) => self.rebind(binding, new, false),
                None => {}
            }
            self.stores_are_intercepted |=
                name == Sym::SETATTR && next.instance_shape.get().is_some();
            pending.extend(next.subtypes.borrow().iter());
        }
    }

    /// Throws the `TypeError` for a `__new` of `base` that was given a type it cannot make.
    #[inline]
    pub fn expect_subtype(&mut self, ty: Type, base: Type) -> Res<()> {
        if ty.is_subtype_of(base) {
            return Ok(());
        }
        fail!(self, TypeError, "Expected a subtype of '{base}', but got '{ty}'")
    }
}
