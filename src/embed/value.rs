//! Handles that keep script values alive from Rust.
//!
//! A handle to a cell owns a slot in one list that the collector always sees. Dropping it cannot
//! touch the heap, which may be busy on another thread or gone, so it only queues the slot for the
//! `Vm` to clear. The address of that queue is also what says whose handle it is.

use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, Mutex};

use ksjit_runtime::value::Immediate;
use ksjit_runtime::{Gc, List, Res, fail};

use super::{FromValue, IntoArgs, IntoValue, Result, Runtime, Vm, Word, lock};

/// Any script value, kept alive for as long as this handle or a clone of it is.
///
/// A handle belongs to the [`Vm`] that made it; giving it to another is a `ValError`. Bools, floats,
/// small ints and `none` need no heap and work with any `Vm`. A handle may be sent between threads,
/// and may outlive its `Vm`.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// let names: ksjit::Value = vm.eval("['Ada']")?;
/// vm.collect_garbage()?;
/// names.call_method::<()>(&vm, "push", ("Grace",))?;
/// assert_eq!(names.to::<Vec<String>>(&vm)?, ["Ada", "Grace"]);
/// # Ok::<(), ksjit::Error>(())
/// ```
#[derive(Clone)]
pub struct Value(Held);

#[derive(Clone)]
enum Held {
    Immediate(Immediate),
    Cell(Arc<Root>),
}

struct Root {
    address: usize,
    slot: usize,
    dropped: Arc<Mutex<Vec<usize>>>,
}

impl Drop for Root {
    fn drop(&mut self) {
        lock(&self.dropped).push(self.slot);
    }
}

pub(super) struct Roots {
    slots: Gc<List>,
    free: RefCell<Vec<usize>>,
    dropped: Arc<Mutex<Vec<usize>>>,
}

impl Roots {
    pub fn new(runtime: &mut Runtime) -> Roots {
        let slots = runtime.empty_list();
        runtime.heap.keep_forever(slots.value());
        Roots { slots, free: RefCell::default(), dropped: Arc::default() }
    }

    pub fn hold(&self, runtime: &mut Runtime, word: Word) -> Res<Value> {
        let Some(address) = word.as_cell().map(Gc::address) else {
            return Ok(Value::immediate(word));
        };
        let free = self.free.borrow_mut().pop();
        let slot = free.unwrap_or(self.slots.len());
        if !self.slots.set(runtime, slot, word) {
            self.slots.push(runtime, word)?;
        }
        Ok(Value(Held::Cell(Arc::new(Root { address, slot, dropped: self.dropped.clone() }))))
    }

    /// What a handle refers to, unless it is another `Vm`'s.
    pub fn find(&self, value: &Value) -> Option<Word> {
        match &value.0 {
            Held::Immediate(word) => Some(word.value()),
            Held::Cell(root) if Arc::ptr_eq(&root.dropped, &self.dropped) => {
                self.slots.get(root.slot)
            }
            Held::Cell(_) => None,
        }
    }

    pub fn word(&self, runtime: &mut Runtime, value: &Value) -> Res {
        match self.find(value) {
            Some(word) => Ok(word),
            None => fail!(runtime, ValError, "The value belongs to another Vm"),
        }
    }

    pub fn release_dropped(&self, runtime: &mut Runtime) {
        for slot in lock(&self.dropped).drain(..) {
            self.slots.set(runtime, slot, Word::NONE);
            self.free.borrow_mut().push(slot);
        }
    }
}

impl Vm {
    /// An operation that makes a value.
    pub(super) fn make(&self, work: impl FnOnce(&mut Runtime) -> Res) -> Result<Value> {
        self.with(|runtime| work(runtime).and_then(|word| self.host.roots.hold(runtime, word)))
    }

    /// An operation on a value.
    pub(super) fn read<R>(
        &self,
        value: &Value,
        work: impl FnOnce(&mut Runtime, Word) -> Res<R>,
    ) -> Result<R> {
        self.with(|runtime| self.host.roots.word(runtime, value).and_then(|it| work(runtime, it)))
    }

    /// An operation on a value and some operands, which makes a value for conversion.
    fn apply<T: FromValue>(
        &self,
        value: &Value,
        operands: impl IntoArgs,
        work: impl FnOnce(&mut Runtime, Word, &[Word]) -> Res,
    ) -> Result<T> {
        self.scope(|vm| {
            let (roots, operands) = (&vm.host.roots, operands.into_args(vm)?);
            let result = vm.make(|runtime| {
                let word = roots.word(runtime, value)?;
                // The handles keep these alive, though the collector cannot see into a `Vec`.
                let words = operands.iter().map(|operand| roots.word(runtime, operand));
                let words = words.collect::<Res<Vec<Word>>>()?;
                work(runtime, word, &words)
            })?;
            T::from_value(result, vm)
        })
    }
}

impl Value {
    /// The script's `none`.
    pub const NONE: Value = Value::immediate(Word::NONE);

    pub(super) const fn immediate(word: Word) -> Value {
        Value(Held::Immediate(Immediate::of(word).expect("not a cell")))
    }

    /// The word, if it can be read without a `Vm`.
    pub(super) fn as_immediate(&self) -> Option<Word> {
        if let Held::Immediate(word) = self.0 { Some(word.value()) } else { None }
    }

    /// Whether this is `none`.
    pub fn is_none(&self) -> bool {
        self.as_immediate().is_some_and(Word::is_none)
    }

    /// Converts the value to a Rust type; see [`FromValue`].
    pub fn to<T: FromValue>(&self, vm: &Vm) -> Result<T> {
        vm.scope(|vm| T::from_value(self.clone(), vm))
    }

    /// `self(*args)`
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let join: ksjit::Value = vm.eval("(a, b) -> a + '/' + b")?;
    /// assert_eq!(join.call::<String>(&vm, ("usr", "bin"))?, "usr/bin");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn call<T: FromValue>(&self, vm: &Vm, args: impl IntoArgs) -> Result<T> {
        vm.apply(self, args, |runtime, callee, args| runtime.call(callee, args))
    }

    /// `self.name(*args)`
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// assert_eq!(vm.value("quiet")?.call_method::<String>(&vm, "upper", ())?, "QUIET");
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn call_method<T: FromValue>(&self, vm: &Vm, name: &str, args: impl IntoArgs) -> Result<T> {
        vm.apply(self, args, |runtime, object, args| {
            let name = runtime.attribute_name(object, name)?;
            runtime.call_method(object, name, args)
        })
    }

    /// `self.name`
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let point: ksjit::Value = vm.eval("type Point {}; Point()")?;
    /// point.set_attr(&vm, "x", 1.5)?;
    /// assert_eq!(point.attr::<f64>(&vm, "x")?, 1.5);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn attr<T: FromValue>(&self, vm: &Vm, name: &str) -> Result<T> {
        vm.apply(self, (), |runtime, object, _| {
            let name = runtime.attribute_name(object, name)?;
            runtime.get_attr(object, name)
        })
    }

    /// `self.name = value`
    pub fn set_attr(&self, vm: &Vm, name: &str, value: impl IntoValue) -> Result<()> {
        vm.apply(self, (value,), |runtime, object, operands| {
            let name = runtime.attribute_name(object, name)?;
            runtime.set_attr(object, name, operands[0]).map(|()| Word::NONE)
        })
    }

    /// `self[key]`
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let ages: ksjit::Value = vm.eval("dict()")?;
    /// ages.set_item(&vm, "Ada", 36)?;
    /// assert_eq!(ages.item::<u8>(&vm, "Ada")?, 36);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn item<T: FromValue>(&self, vm: &Vm, key: impl IntoValue) -> Result<T> {
        vm.apply(self, (key,), |runtime, object, operands| runtime.get_elem(object, operands[0]))
    }

    /// `self[key] = value`
    pub fn set_item(&self, vm: &Vm, key: impl IntoValue, value: impl IntoValue) -> Result<()> {
        vm.apply(self, (key, value), |runtime, object, operands| {
            runtime.set_elem(object, operands[0], operands[1]).map(|()| Word::NONE)
        })
    }

    /// `str(self)`
    ///
    /// ```
    /// let vm = ksjit::Vm::new()?;
    /// let word = vm.value("tea")?;
    /// assert_eq!([word.str(&vm)?, word.repr(&vm)?, word.type_name(&vm)?], ["tea", "'tea'", "str"]);
    /// # Ok::<(), ksjit::Error>(())
    /// ```
    pub fn str(&self, vm: &Vm) -> Result<String> {
        vm.read(self, |runtime, word| Ok(runtime.to_str(word)?.as_str().to_owned()))
    }

    /// `repr(self)`
    pub fn repr(&self, vm: &Vm) -> Result<String> {
        vm.read(self, |runtime, word| Ok(runtime.repr(word)?.as_str().to_owned()))
    }

    /// The name of the value's type.
    pub fn type_name(&self, vm: &Vm) -> Result<String> {
        vm.read(self, |runtime, word| Ok(runtime.type_of(word).to_string()))
    }
}

/// Shows an object's address, since its contents need the `Vm`; see [`Value::repr`].
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Held::Immediate(word) => write!(f, "Value({:?})", word.value()),
            Held::Cell(root) => write!(f, "Value(@{:x})", root.address),
        }
    }
}
