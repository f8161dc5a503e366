//! Making the builtin iterators, which stay unallocated unless they escape. `step.rs` steps them.

use ksjit_builtins::collection::{View, view_type};
use ksjit_builtins::iterator::{FILTER, MAP};
use ksjit_runtime::heap::size_class;
use ksjit_runtime::object::{Class, Native, Payload};
use ksjit_runtime::ops::{
    Enumerate, Filter, Map, Part, Reversed, SpreadMap, StoredCursor, TableIterator, Zip,
};
use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Type, layout};

use super::{iterate, sequence, table};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::facts;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::objects;
use crate::jit::ssa::{Object, V};

/// The shape of the iterators of a class. Only native cells have it.
pub fn shape_of(cx: &mut Builder, class: Class) -> ShapeId {
    match class {
        Class::Map | Class::SpreadMap => cx.world.vm.type_for(&MAP).cell_shape(),
        Class::Filter => cx.world.vm.type_for(&FILTER).cell_shape(),
        _ => Core::Iterator.shape(),
    }
}

fn new_native<T: Payload>(cx: &mut Builder, shape: ShapeId, fields: &[V]) -> V {
    let words = [&[cx.emit.raw(Native::<T>::methods_address())], fields].concat();
    let bytes = size_class(size_of::<Native<T>>()).1 as u16;
    debug_assert!(usize::from(layout::NATIVE_PAYLOAD) + fields.len() * 8 <= bytes.into());
    let detail = T::CLASS.get() as u8;
    objects::add(cx, Object { shape, kind: Kind::Native, detail, bytes, words: words.into() })
}

fn new_iterator<T: Payload>(cx: &mut Builder, fields: &[V]) -> V {
    let shape = shape_of(cx, T::CLASS.get());
    new_native::<T>(cx, shape, fields)
}

/// The iterator of the `nth` operand, if that has been a builtin iterator or is a fresh view.
pub fn iterator_of(cx: &mut Builder, value: V, nth: usize) -> Built<Option<V>> {
    let has_shapes = nth < 2 || facts::known_shape(cx, value).is_some();
    let shapes = has_shapes.then(|| guess::likely_shapes(cx, value, nth)).flatten();
    let Some(&[shape]) = shapes.as_deref() else { return Ok(None) };
    let ty = cx.world.vm.shape(shape).ty;
    if shape == Core::Iterator.shape() || class_made_by(ty).is_some() {
        return guess::expect_shape(cx, value, shape).map(Some);
    }
    let words = cx.state.objects.get(cx.simplest(value)).map(|it| it.object.words.clone());
    Ok(match words.as_deref() {
        Some(&[methods, dict, part])
            if cx.emit.constant(methods) == Some(Native::<View>::methods_address() as u64) =>
        {
            let part = [Part::Keys, Part::Values, Part::Items]
                .into_iter()
                .find(|&it| cx.emit.constant(part) == Some(it as u64));
            part.map(|part| new_table_iterator(cx, dict, part))
        }
        _ => None,
    })
}

/// `dict.keys()` and the like.
pub fn new_view(cx: &mut Builder, dict: V, part: Part) -> Built {
    let fields = [guess::expect_cell(cx, dict, Likely::DICT)?, cx.emit.raw(part as usize)];
    let shape = view_type(cx.world.vm, part).cell_shape();
    Ok(new_native::<View>(cx, shape, &fields))
}

/// `table` is known to be a dict or a set.
pub fn new_table_iterator(cx: &mut Builder, table: V, part: Part) -> V {
    let fields = [table, cx.emit.int(0), table::version(cx, table), cx.emit.raw(part as usize)];
    new_iterator::<TableIterator>(cx, &fields)
}

/// `iter(iterable)`.
pub fn new_cursor(cx: &mut Builder, iterable: V, likely: Likely) -> Built<Option<V>> {
    Ok(iterate::cursor(cx, iterable, 0)?.map(|cursor| match likely {
        Likely::OTHER | Likely::GENERATOR | Likely::DICT | Likely::SET => cursor[0],
        _ => new_iterator::<StoredCursor>(cx, &cursor),
    }))
}

pub fn new_enumerate(cx: &mut Builder, args: &[(V, Likely)]) -> Built<Option<V>> {
    let Some([source, position]) = iterate::cursor(cx, args[0].0, 0)? else { return Ok(None) };
    let start = match args.get(1) {
        Some(&(start, Likely::SMALL)) => guess::expect(cx, start, Likely::SMALL)?,
        Some(_) => return Ok(None),
        None => cx.emit.int(0),
    };
    Ok(Some(new_iterator::<Enumerate>(cx, &[source, position, start])))
}

/// A `zip` of the operands from the `first` on.
pub fn new_zip(cx: &mut Builder, args: &[V], first: usize) -> Built<Option<V>> {
    let mut fields = Vec::new();
    for (nth, &iterable) in args.iter().enumerate().skip(first) {
        let Some(cursor) = iterate::cursor(cx, iterable, nth)? else { return Ok(None) };
        fields.extend(cursor);
    }
    Ok(match fields.len() / 2 {
        2 => Some(new_iterator::<Zip<2>>(cx, &fields)),
        3 => Some(new_iterator::<Zip<3>>(cx, &fields)),
        _ => None,
    })
}

pub fn new_reversed(cx: &mut Builder, items: V, likely: Likely) -> Built<Option<V>> {
    Ok(match likely {
        Likely::LIST | Likely::TUPLE | Likely::STR => {
            let fields =
                [guess::expect_cell(cx, items, likely)?, sequence::length(cx, items, likely)?];
            Some(new_iterator::<Reversed>(cx, &fields))
        }
        Likely::RANGE => {
            iterate::backward_cursor(cx, items)?.map(|it| new_iterator::<StoredCursor>(cx, &it))
        }
        _ => None,
    })
}

/// What a call of the type `map` or `filter` makes.
pub fn class_made_by(ty: Type) -> Option<Class> {
    let is = |def| ty.def.is_some_and(|it| std::ptr::eq(it, def));
    (is(&MAP).then_some(Class::Map)).or(is(&FILTER).then_some(Class::Filter))
}

/// A `map` or a `filter` of two operands, of which the `nth` is the function; or `map(f, xs, ys)`.
pub fn new_mapping(cx: &mut Builder, class: Class, args: &[V], nth: usize) -> Built<Option<V>> {
    if !(args.len() == 2 || (class, args.len(), nth) == (Class::Map, 3, 0)) {
        return Ok(None);
    }
    let function = match cx.value_of(args[nth]) {
        Some(it) if it.as_builtin().is_some() || it.as_type().is_some() => args[nth],
        _ if guess::likely(cx, args[nth], nth) == Likely::FUNCTION => {
            guess::expect_cell(cx, args[nth], Likely::FUNCTION)?
        }
        _ => return Ok(None),
    };
    if args.len() == 3 {
        let fields = new_zip(cx, args, 1)?.map(|rows| [rows, cx.none(), function]);
        return Ok(fields.map(|fields| new_iterator::<SpreadMap>(cx, &fields)));
    }
    Ok(iterate::cursor(cx, args[1 - nth], 1 - nth)?.map(|[source, position]| match class {
        Class::Map => new_iterator::<Map>(cx, &[source, position, function]),
        _ => new_iterator::<Filter>(cx, &[source, position, function]),
    }))
}
