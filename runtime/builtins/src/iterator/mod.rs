//! Iterators: their types, the methods that every builtin iterable shares with them, and the global
//! functions that do the same jobs.
//!
//! A method's `self` is any iterable, so a function and the method of its name are one Rust
//! function. The lazy ones are in `adaptor` and `mapping`, and the others in `consumer`.
//!
//! Each file uses only those before it: `source`, `adaptor`, `mapping`, `job`, `driver`, `consumer`.

mod adaptor;
mod consumer;
mod driver;
mod job;
mod mapping;
mod source;

pub(crate) use consumer::{collect, position_of};
use ksjit_runtime::ops::Cursor;
use ksjit_runtime::{Builtin, Core, Intrinsic, Res, Sym, TypeDef, Value, Vm, fail};
pub use mapping::{FILTER, MAP};
use source::Source;

pub static TYPES: &[&TypeDef] = &[&MAP, &FILTER];

pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("len(obj)", "The number of items.", |vm, args| vm.len_of(args[0]))
        .intrinsic(Intrinsic::Len),
    Builtin::new("iter(obj)", "An iterator over the items, with all the iterator methods.", iter)
        .intrinsic(Intrinsic::Iter),
    Builtin::new(
        "next(obj, default=undefined)",
        "The next item of an iterator, or the first of another iterable.",
        next,
    )
    .intrinsic(Intrinsic::Next),
    Builtin::new("iterable(obj)", "Whether a for loop can walk it.", |vm, args| {
        Ok(vm.is_iterable(args[0]).into())
    }),
    Builtin::new(
        "min(first, *rest)",
        "The least of several values, or of an iterable, by an optional key function.",
        consumer::extreme_of_args::<false>,
    )
    .intrinsic(Intrinsic::Min),
    Builtin::new(
        "max(first, *rest)",
        "The greatest of several values, or of an iterable, by an optional key function.",
        consumer::extreme_of_args::<true>,
    )
    .intrinsic(Intrinsic::Max),
    Builtin::new("sum(objs, start=0)", "The items added up.", consumer::sum)
        .intrinsic(Intrinsic::Sum),
    Builtin::new("any(objs, test=none)", "Whether some item is true, or passes.", consumer::any)
        .intrinsic(Intrinsic::Any),
    Builtin::new("all(objs, test=none)", "Whether every item is true, or passes.", consumer::all)
        .intrinsic(Intrinsic::All),
    Builtin::new(
        "sorted(objs, key=none)",
        "A list of the items in stable order.",
        consumer::sorted,
    ),
    Builtin::new("reversed(objs)", "The items from last to first.", adaptor::reversed)
        .intrinsic(Intrinsic::Reversed),
    Builtin::new("enumerate(objs, start=0)", "(index, item) pairs.", adaptor::enumerate)
        .intrinsic(Intrinsic::Enumerate),
    Builtin::new("zip(*objs)", "Tuples of an item from each, until one ends.", adaptor::zip)
        .intrinsic(Intrinsic::Zip),
];

pub static ITERATOR: TypeDef =
    TypeDef::new("iterator", "Gives its items one at a time, once.", METHODS);

static METHODS: &[Builtin] = &[
    Builtin::new("iterator.__iter(self)", "Itself.", |_, args| Ok(args[0])),
    Builtin::new("iterator.__next(self)", "The next item.", advance),
    Builtin::new("iterator.map(self, func)", "func(item) for each item.", mapping::map)
        .intrinsic(Intrinsic::Map),
    Builtin::new(
        "iterator.filter(self, test=none)",
        "The items that are true, or pass.",
        mapping::filter,
    )
    .intrinsic(Intrinsic::Filter),
    Builtin::new("iterator.take(self, n)", "The first n items.", adaptor::take),
    Builtin::new("iterator.skip(self, n)", "The items after the first n.", adaptor::skip),
    Builtin::new(
        "iterator.step(self, n)",
        "The first item, and every nth after it.",
        adaptor::step,
    ),
    Builtin::new(
        "iterator.zip(self, *objs)",
        "Tuples of an item from each, until one ends.",
        adaptor::zip,
    )
    .intrinsic(Intrinsic::Zip),
    Builtin::new("iterator.chain(self, *objs)", "The items of each in turn.", adaptor::chain),
    Builtin::new("iterator.enumerate(self, start=0)", "(index, item) pairs.", adaptor::enumerate)
        .intrinsic(Intrinsic::Enumerate),
    Builtin::new(
        "iterator.chunks(self, n)",
        "Tuples of n items; the last may be short.",
        adaptor::chunks,
    ),
    Builtin::new("iterator.windows(self, n)", "Overlapping tuples of n items.", adaptor::windows),
    Builtin::new(
        "iterator.flatten(self)",
        "The items of the items, one level deep.",
        adaptor::flatten,
    ),
    Builtin::new("iterator.cycle(self)", "The items, over and over.", adaptor::cycle),
    Builtin::new(
        "iterator.intersperse(self, separator)",
        "The items, with a value between each two.",
        adaptor::intersperse,
    ),
    Builtin::new("iterator.reversed(self)", "The items from last to first.", adaptor::reversed),
    Builtin::new("iterator.peekable(self)", "An iterator that has peek().", adaptor::peekable),
    Builtin::new(
        "iterator.fold(self, init, func)",
        "Folds with total = func(total, item).",
        consumer::fold,
    ),
    Builtin::new("iterator.sum(self, start=0)", "The items added up.", consumer::sum),
    Builtin::new("iterator.product(self, start=1)", "The items multiplied.", consumer::product),
    Builtin::new("iterator.min(self, key=none)", "The least item.", consumer::extreme::<false>),
    Builtin::new("iterator.max(self, key=none)", "The greatest item.", consumer::extreme::<true>),
    Builtin::new(
        "iterator.count(self, test=none)",
        "The number of items, or of those that pass.",
        consumer::count,
    ),
    Builtin::new(
        "iterator.any(self, test=none)",
        "Whether some item is true, or passes.",
        consumer::any,
    ),
    Builtin::new(
        "iterator.all(self, test=none)",
        "Whether every item is true, or passes.",
        consumer::all,
    ),
    Builtin::new(
        "iterator.find(self, test)",
        "The first item that passes, or none.",
        consumer::find,
    ),
    Builtin::new(
        "iterator.position(self, test)",
        "The index of the first item that passes, or none.",
        consumer::position,
    ),
    Builtin::new("iterator.last(self)", "The last item, or none.", consumer::last),
];

pub static GENERATOR: TypeDef = TypeDef::new(
    "generator",
    "A call of a function that yields.",
    &[Builtin::new("generator.__next(self)", "Runs to the next yield.", advance)],
)
.extends(Core::Iterator);

pub const EXHAUSTED: &str = "The iterator has no more items";

fn exhausted(vm: &mut Vm) -> Res {
    fail!(vm, OutOfIterException, "{EXHAUSTED}")
}

fn advance(vm: &mut Vm, args: &[Value]) -> Res {
    let item = match args[0].as_generator() {
        Some(generator) => Some(vm.resume(generator)),
        None => vm.advance_native(args[0]),
    };
    let item = item.unwrap_or_else(|| Err(vm.wrong_type("self", "a builtin iterator", args[0])))?;
    item.map_or_else(|| exhausted(vm), Ok)
}

fn iter(vm: &mut Vm, args: &[Value]) -> Res {
    vm.builtin_iterator(args[0])
}

fn next(vm: &mut Vm, args: &[Value]) -> Res {
    let item = match vm.special(args[0], Sym::NEXT) {
        Some(_) => vm.next(args[0])?,
        None => Cursor::new(vm, args[0])?.next(vm)?,
    };
    item.or(args.get(1).copied()).map_or_else(|| exhausted(vm), Ok)
}
