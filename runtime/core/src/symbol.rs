//! Interned names. Attributes and module variables are found by comparing these small numbers.
//!
//! An interned name is never freed, and a script can make up names without end. So whatever looks a
//! name up takes any [`Name`], and only what stores under one interns it.

use std::rc::Rc;

use foldhash::HashMap;

use crate::operator::{BinOp, CmpOp, UnOp};
use crate::{Core, Res, Trusted, Value, Vm};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sym(pub(crate) u32);

macro_rules! known_names {
    ($($constant:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant),* }
        impl Sym { $(pub const $constant: Sym = Sym(Known::$constant as u32);)* }
        pub(crate) const KNOWN: &[&str] = &[$($text),*];
    };
}

// The operators come first, in the order of their enums.
known_names! {
    ADD "__add" SUB "__sub" MUL "__mul" MATMUL "__matmul" DIV "__div" FLOORDIV "__floordiv"
    MOD "__mod" POW "__pow" LSH "__lsh" RSH "__rsh" BINIOR "__binior" BINXOR "__binxor"
    BINAND "__binand"
    EQ "__eq" NE "__ne" LT "__lt" LE "__le" GT "__gt" GE "__ge"
    POS "__pos" NEG "__neg" SQIG "__sqig"
    CMP "__cmp" ABS "__abs" NEW "__new" INIT "__init" STR "__str" REPR "__repr" BOOL "__bool"
    INT "__int" INTEGRAL "__integral" FLOAT "__float" COMPLEX "__complex" BYTES "__bytes"
    HASH "__hash" LEN "__len" CONTAINS "__contains" ITER "__iter" NEXT "__next" CALL "__call"
    GETELEM "__getelem" SETELEM "__setelem" DELELEM "__delelem" GETATTR "__getattr"
    SETATTR "__setattr" DELATTR "__delattr" TEMPLATE "__template" WHAT "what" CAUSE "cause"
}

impl Sym {
    /// The form in which native code passes a name.
    pub fn number(self) -> u32 {
        self.0
    }

    pub fn from_number(_: Trusted, number: u32) -> Sym {
        Sym(number)
    }
}

impl From<BinOp> for Sym {
    fn from(op: BinOp) -> Sym {
        Sym(Sym::ADD.0 + op as u32)
    }
}

impl From<CmpOp> for Sym {
    fn from(op: CmpOp) -> Sym {
        Sym(Sym::EQ.0 + op as u32)
    }
}

impl From<UnOp> for Sym {
    fn from(op: UnOp) -> Sym {
        Sym(Sym::POS.0 + op as u32)
    }
}

/// A name to look up or to store under.
pub trait Name: Copy {
    /// Whether a cache may remember a lookup of it, even one that missed.
    const IS_CACHED: bool;

    /// If there is none, no shape, type or module has the name, though a dict of attributes may.
    fn symbol(self) -> Option<Sym>;

    fn text<'a>(&'a self, vm: &'a Vm) -> &'a str;

    fn intern(self, vm: &mut Vm) -> Sym;

    fn to_str(self, vm: &mut Vm) -> Value;
}

impl Name for Sym {
    const IS_CACHED: bool = true;

    #[inline(always)]
    fn symbol(self) -> Option<Sym> {
        Some(self)
    }

    fn text<'a>(&'a self, vm: &'a Vm) -> &'a str {
        vm.name(*self)
    }

    #[inline(always)]
    fn intern(self, _: &mut Vm) -> Sym {
        self
    }

    fn to_str(self, vm: &mut Vm) -> Value {
        vm.name_value(self)
    }
}

/// A name given as text. It is for use at once, since script code may go on to intern it.
#[derive(Clone, Copy)]
pub struct Spelled<'a> {
    text: &'a str,
    symbol: Option<Sym>,
}

impl Name for Spelled<'_> {
    const IS_CACHED: bool = false;

    fn symbol(self) -> Option<Sym> {
        self.symbol
    }

    fn text<'a>(&'a self, _: &'a Vm) -> &'a str {
        self.text
    }

    fn intern(self, vm: &mut Vm) -> Sym {
        self.symbol.unwrap_or_else(|| vm.intern(self.text))
    }

    fn to_str(self, vm: &mut Vm) -> Value {
        let shared = self.symbol.and_then(|it| vm.symbols.names[it.0 as usize].1);
        shared.unwrap_or_else(|| vm.new_str(self.text))
    }
}

#[derive(Default)]
pub(crate) struct Symbols {
    /// Each name, and its str once one was needed.
    names: Vec<(Rc<str>, Option<Value>)>,
    ids: HashMap<Rc<str>, Sym>,
}

impl Vm {
    /// Names are never freed.
    pub fn intern(&mut self, name: &str) -> Sym {
        self.find_name(name).unwrap_or_else(|| {
            let (sym, text) = (Sym(self.symbols.names.len() as u32), Rc::<str>::from(name));
            self.heap.note_permanent(name.len() + 96);
            self.symbols.names.push((text.clone(), None));
            self.symbols.ids.insert(text, sym);
            sym
        })
    }

    pub fn find_name(&self, name: &str) -> Option<Sym> {
        self.symbols.ids.get(name).copied()
    }

    /// A name to look up in a module.
    pub fn variable_name<'a>(&self, text: &'a str) -> Spelled<'a> {
        Spelled { text, symbol: self.find_name(text) }
    }

    /// A name to look up on `object`.
    pub fn attribute_name<'a>(&mut self, object: Value, text: &'a str) -> Res<Spelled<'a>> {
        self.reserve_text(text.len())?;
        let mut symbol = self.find_name(text);
        if symbol.is_some() {
            return Ok(Spelled { text, symbol });
        }
        // A builtin type interns the names of its members when it is first searched.
        for ty in object.as_type().into_iter().chain([self.type_of(object)]) {
            let borrowed = ty.iterable.then(|| self.core(Core::Iterator));
            for owner in ty.ancestors().chain(borrowed) {
                if symbol.is_none() && self.ensure_members(owner) {
                    symbol = self.find_name(text);
                }
            }
        }
        Ok(Spelled { text, symbol })
    }

    pub fn name(&self, sym: Sym) -> &str {
        &self.symbols.names[sym.0 as usize].0
    }

    /// The name as a str: the same one each time.
    pub fn name_value(&mut self, sym: Sym) -> Value {
        let (text, cached) = &self.symbols.names[sym.0 as usize];
        if let Some(value) = cached {
            return *value;
        }
        let value = self.new_str(&text.clone());
        self.heap.keep_forever(value);
        self.symbols.names[sym.0 as usize].1 = Some(value);
        value
    }

    /// A str for a literal. Short ones are shared, so that dict keys usually match by address.
    pub fn literal(&mut self, text: &str) -> Value {
        // `eval` can bring literals without end, so they get only a small part of the heap.
        if text.len() > 32 || self.symbols.names.len() > (self.heap.limit() >> 10).min(50_000) {
            return self.new_str(text);
        }
        let sym = self.intern(text);
        self.name_value(sym)
    }
}
