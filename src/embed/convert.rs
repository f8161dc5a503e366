//! Copying data between Rust and the script.
//!
//! Containers go one item at a time, so only a few handles are alive at once. A script's container
//! is read from a snapshot, since converting an item may run code that changes the original.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use ksjit_runtime::{Core, Res, fail};

use super::{FromArgs, IntoArgs, Result, Runtime, Value, Vm, Word};

/// A Rust value that can be copied into a script.
///
/// | Rust | kscript |
/// |---|---|
/// | `()`, `None` | `none` |
/// | `bool` | `bool` |
/// | `i8` to `u128`, [`Integer`](crate::Integer) | `int` |
/// | `f32`, `f64` | `float` |
/// | `&str`, `String`, `char` | `str` |
/// | [`Bytes`] | `bytes` |
/// | `Vec`, arrays, slices | `list` |
/// | tuples | `tuple` |
/// | `HashMap`, `BTreeMap` | `dict` |
/// | `HashSet`, `BTreeSet` | `set` |
/// | [`Value`] | itself, not a copy |
///
/// ```
/// use ksjit::{IntoValue, Result, Value, Vm};
///
/// struct Point { x: f64, y: f64 }
///
/// impl IntoValue for Point {
///     fn into_value(self, vm: &Vm) -> Result<Value> {
///         (self.x, self.y).into_value(vm)
///     }
/// }
///
/// let vm = Vm::new()?;
/// vm.set("path", vec![Point { x: 0.0, y: 1.0 }, Point { x: 2.0, y: 3.0 }])?;
/// assert_eq!(vm.eval::<f64>("path[1][0]")?, 2.0);
/// # Ok::<(), ksjit::Error>(())
/// ```
pub trait IntoValue {
    /// Makes the script's value.
    fn into_value(self, vm: &Vm) -> Result<Value>;
}

/// A Rust value that can be copied out of a script: the owned types in [`IntoValue`]'s table.
///
/// The wrong type is a `TypeError`, an int that does not fit an `OverflowError`, and the wrong
/// number of items for a tuple a `SizeError`. Floats take any real number. Vectors, sets and tuples
/// take any iterable but a str or a dict. `()` takes anything, for a result that is not wanted.
///
/// ```
/// use ksjit::{FromValue, Result, Value, Vm};
///
/// struct User { name: String }
///
/// impl FromValue for User {
///     fn from_value(value: Value, vm: &Vm) -> Result<User> {
///         Ok(User { name: value.item(vm, "name")? })
///     }
/// }
///
/// let vm = Vm::new()?;
/// let users: Vec<User> = vm.eval("[{'name': 'Ada'}]")?;
/// assert_eq!(users[0].name, "Ada");
/// assert_eq!(vm.eval::<u8>("256").unwrap_err().type_name(), "OverflowError");
/// # Ok::<(), ksjit::Error>(())
/// ```
pub trait FromValue: Sized {
    /// Whether a script may leave this out as a closure's last argument, to mean `none`.
    const IS_OPTIONAL: bool = false;

    /// Reads the script's value.
    fn from_value(value: Value, vm: &Vm) -> Result<Self>;
}

/// The script's `bytes`. A plain `Vec<u8>` becomes a list of ints, like any other vector.
///
/// ```
/// let vm = ksjit::Vm::new()?;
/// vm.set("data", ksjit::Bytes(vec![0, 255]))?;
/// assert_eq!(vm.eval::<ksjit::Bytes>("data + data")?.0, [0, 255, 0, 255]);
/// # Ok::<(), ksjit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub Vec<u8>);

/// `impl [generics] Type => |it, vm| body`, for each line.
macro_rules! into_value {
    ($(impl [$($generics:tt)*] $ty:ty => |$it:pat_param, $vm:pat_param| $body:expr;)+) => {$(
        impl<$($generics)*> IntoValue for $ty {
            fn into_value(self, $vm: &Vm) -> Result<Value> {
                let $it = self;
                $body
            }
        }
    )+};
}

macro_rules! from_value {
    ($(impl [$($generics:tt)*] $ty:ty => |$value:pat_param, $vm:pat_param| $body:expr;)+) => {$(
        impl<$($generics)*> FromValue for $ty {
            fn from_value($value: Value, $vm: &Vm) -> Result<Self> {
                $body
            }
        }
    )+};
}

into_value! {
    impl [] Value => |value, _| Ok(value);
    impl [] &Value => |value, _| Ok(value.clone());
    impl [] () => |(), _| Ok(Value::NONE);
    impl [] bool => |truth, _| Ok(Value::immediate(Word::bool(truth)));
    impl [] f64 => |x, _| Ok(Value::immediate(Word::float(x)));
    impl [] f32 => |x, vm| f64::from(x).into_value(vm);
    impl [] &str => |text, vm| vm.make(|runtime| runtime.try_str(text));
    impl [] &String => |text, vm| text.as_str().into_value(vm);
    impl [] String => |text, vm| text.as_str().into_value(vm);
    impl [] char => |ch, vm| (&*ch.encode_utf8(&mut [0; 4])).into_value(vm);
    impl [] Bytes => |Bytes(bytes), vm| vm.make(|runtime| runtime.try_bytes(&bytes));
    impl [T: IntoValue] Option<T> => |it, vm| it.map_or(Ok(Value::NONE), |it| it.into_value(vm));
    impl [T: IntoValue] Vec<T> => |items, vm| list_of(items, vm);
    impl [T: IntoValue, const N: usize] [T; N] => |items, vm| list_of(items, vm);
    impl [T: IntoValue + Clone] &[T] => |items, vm| list_of(items.iter().cloned(), vm);
    impl [T: IntoValue, S] HashSet<T, S> => |items, vm| construct(Core::Set, items, vm);
    impl [T: IntoValue] BTreeSet<T> => |items, vm| construct(Core::Set, items, vm);
    impl [K: IntoValue, V: IntoValue, S] HashMap<K, V, S> => |map, vm| construct(Core::Dict, map, vm);
    impl [K: IntoValue, V: IntoValue] BTreeMap<K, V> => |map, vm| construct(Core::Dict, map, vm);
}

from_value! {
    impl [] Value => |value, _| Ok(value);
    impl [] () => |_, _| Ok(());
    impl [] bool => |value, vm| match value.as_immediate().and_then(Word::as_bool) {
        Some(truth) => Ok(truth),
        None => expect(&value, vm, "a bool", Word::as_bool),
    };
    impl [] f64 => |value, vm| match value.as_immediate().and_then(Word::as_real) {
        Some(x) => Ok(x),
        None => vm.read(&value, |runtime, word| runtime.expect_f64("value", word)),
    };
    impl [] f32 => |value, vm| f64::from_value(value, vm).map(|x| x as f32);
    impl [] String => |value, vm| expect(&value, vm, "a str", |it| it.as_str().map(str::to_owned));
    impl [] char => |value, vm| {
        expect(&value, vm, "a str of one character", |it| it.as_str()?.parse().ok())
    };
    impl [] Bytes => |value, vm| {
        expect(&value, vm, "bytes", |it| Some(Bytes(it.as_bytes()?.as_bytes().to_vec())))
    };
    impl [T: FromValue] Vec<T> => |value, vm| gather(&value, vm, items_of);
    impl [T: FromValue + Ord] BTreeSet<T> => |value, vm| gather(&value, vm, items_of);
    impl [T: FromValue + Eq + Hash, S: BuildHasher + Default] HashSet<T, S> =>
        |value, vm| gather(&value, vm, items_of);
    impl [K: FromValue + Ord, V: FromValue] BTreeMap<K, V> =>
        |value, vm| gather::<(K, V), _>(&value, vm, entries_of);
    impl [K: FromValue + Eq + Hash, V: FromValue, S: BuildHasher + Default] HashMap<K, V, S> =>
        |value, vm| gather::<(K, V), _>(&value, vm, entries_of);
}

impl<T: FromValue> FromValue for Option<T> {
    const IS_OPTIONAL: bool = true;

    fn from_value(value: Value, vm: &Vm) -> Result<Self> {
        (!value.is_none()).then(|| T::from_value(value, vm)).transpose()
    }
}

fn expect<T>(value: &Value, vm: &Vm, expected: &str, read: fn(Word) -> Option<T>) -> Result<T> {
    vm.read(value, |runtime, word| {
        read(word).ok_or_else(|| runtime.wrong_type("value", expected, word))
    })
}

fn list_of(items: impl IntoIterator<Item = impl IntoValue>, vm: &Vm) -> Result<Value> {
    vm.scope(|vm| {
        let list = vm.make(|runtime| runtime.reserve(0).map(|()| runtime.empty_list().value()))?;
        for item in items {
            let item = item.into_value(vm)?;
            vm.read(&list, |runtime, list| {
                let item = vm.host.roots.word(runtime, &item)?;
                list.as_list().map_or(Ok(()), |list| list.push(runtime, item))
            })?;
        }
        Ok(list)
    })
}

/// What the builtin type `core` makes of a list of the items.
fn construct(core: Core, items: impl IntoIterator<Item: IntoValue>, vm: &Vm) -> Result<Value> {
    let list = list_of(items, vm)?;
    vm.make(|runtime| {
        let list = vm.host.roots.word(runtime, &list)?;
        runtime.construct(runtime.core(core), &[list])
    })
}

/// A new list of an iterable's items.
fn items_of(runtime: &mut Runtime, word: Word) -> Res {
    if word.as_str().is_some() || word.as_dict().is_some() || !runtime.is_iterable(word) {
        return Err(runtime.wrong_type("value", "a sequence", word));
    }
    Ok(runtime.collect_list(word)?.value())
}

/// A new list of a dict's keys and values, in pairs.
fn entries_of(runtime: &mut Runtime, word: Word) -> Res {
    let dict = word.as_dict().ok_or_else(|| runtime.wrong_type("value", "a dict", word))?;
    let pairs = runtime.empty_list();
    for (key, value) in dict.iter() {
        runtime.reserve(0)?;
        let pair = runtime.new_tuple(&[key, value]);
        pairs.push(runtime, pair)?;
    }
    Ok(pairs.value())
}

fn gather<T: FromValue, C: FromIterator<T>>(
    value: &Value,
    vm: &Vm,
    snapshot: impl FnOnce(&mut Runtime, Word) -> Res,
) -> Result<C> {
    vm.scope(|vm| {
        let roots = &vm.host.roots;
        let (list, len) = vm.read(value, |runtime, word| {
            let list = snapshot(runtime, word)?;
            Ok((roots.hold(runtime, list)?, list.quick_len().unwrap_or(0)))
        })?;
        let item = |at| {
            let item = vm.read(&list, |runtime, list| {
                // Lists that share lists can stand for more items than there is time to copy.
                runtime.poll()?;
                roots.hold(runtime, list.as_list().and_then(|it| it.get(at)).unwrap_or(Word::NONE))
            });
            T::from_value(item?, vm)
        };
        (0..len).map(item).collect()
    })
}

fn tuple_from<T: FromArgs>(value: &Value, vm: &Vm, len: usize) -> Result<T> {
    let items = gather(value, vm, |runtime, word| {
        let items = items_of(runtime, word)?;
        match items.quick_len().unwrap_or(0) {
            found if found == len => Ok(items),
            found => fail!(runtime, SizeError, "Expected {len} items, but got {found}"),
        }
    })?;
    vm.scope(|vm| T::from_args(items, vm))
}

macro_rules! for_each_tuple {
    ($implement:ident) => {
        $implement!(A 0);
        $implement!(A 0 B 1);
        $implement!(A 0 B 1 C 2);
        $implement!(A 0 B 1 C 2 D 3);
        $implement!(A 0 B 1 C 2 D 3 E 4);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
    };
}

pub(super) use for_each_tuple;

macro_rules! tuple_value {
    ($($item:ident $at:tt)+) => {
        impl<$($item: IntoValue),+> IntoValue for ($($item,)+) {
            fn into_value(self, vm: &Vm) -> Result<Value> {
                construct(Core::Tuple, self.into_args(vm)?, vm)
            }
        }

        impl<$($item: FromValue),+> FromValue for ($($item,)+) {
            fn from_value(value: Value, vm: &Vm) -> Result<Self> {
                tuple_from(&value, vm, [$($at),+].len())
            }
        }
    };
}

for_each_tuple!(tuple_value);
