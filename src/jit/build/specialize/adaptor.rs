//! The builtin iterators, nested in any way, made and stepped with no call and no allocation.
//!
//! One step follows the [`Nesting`] that the site has seen, and checks each link on the way. The new
//! positions are stored only after the last check, so that the interpreter can start over:
//!
//! ```text
//! for i, (a, b) in enumerate(zip(xs, reversed(ys)))
//! check Enumerate, Zip and the list xs     at < len(xs), or the loop is done     a = xs[at]
//! check Reversed and the list ys           left > 0, or store at + 1 and done    b = ys[left - 1]
//! store at + 1, left - 1 and i + 1
//! ```
//!
//! Where the iterators are unallocated, the checks fold and the stores are to variables.

use ksjit_runtime::object::{Class, Native, Payload};
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::{Enumerate, Part, Reversed, StoredCursor, Zip};
use ksjit_runtime::{Core, Kind, layout};

use super::{compare, iterate, sequence, text};
use crate::interp::feedback::{Site, Types};
use crate::interp::nesting::{Link, Nesting};
use crate::ir::Pc;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, walk};
use crate::jit::build::emitter::Ended;
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::memory::{self, objects};
use crate::jit::build::{convert, exit, invoke};
use crate::jit::routines::{self, UNSURE};
use crate::jit::ssa::{Access, Cause, Effects, IntOp, Interval, Object, Repr, Tag, V, Width};

/// The `nth` word of a native cell's Rust value. A source is two: the sequence and the position.
const fn payload(nth: u16, part: Effects) -> Access {
    Access::word(layout::NATIVE_PAYLOAD + nth * 8, part)
}

fn new_iterator<T: Payload>(cx: &mut Builder, fields: &[V]) -> V {
    let words = [&[cx.emit.raw(Native::<T>::methods_address())], fields].concat();
    let bytes = layout::NATIVE_PAYLOAD + size_of::<T>() as u16;
    let (shape, detail) = (Core::Iterator.shape(), T::CLASS.get() as u8);
    objects::add(cx, Object { shape, kind: Kind::Native, detail, bytes, words: words.into() })
}

/// `iter(iterable)`.
pub fn new_cursor(cx: &mut Builder, iterable: V, likely: Likely) -> Built<Option<V>> {
    if likely == Likely::GENERATOR {
        return Ok(None);
    }
    Ok(iterate::cursor(cx, iterable, 0)?.map(|cursor| match likely {
        Likely::OTHER => cursor[0],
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

pub fn new_zip(cx: &mut Builder, a: V, b: V) -> Built<Option<V>> {
    let cursors = iterate::cursor(cx, a, 0)?.zip(iterate::cursor(cx, b, 1)?);
    Ok(cursors.map(|(a, b)| new_iterator::<Zip<2>>(cx, &[a, b].concat())))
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

/// The next item of a `for` loop's iterator, if it has a fast path.
pub fn step(cx: &mut Builder, iterator: V, done: Pc) -> Built<Option<V>> {
    let Some(nesting) = cx.site().only_nesting() else { return Ok(None) };
    Step::take(cx, iterator, nesting, &mut |cx| walk::go_to(cx, done)).map(Some)
}

/// `next(iterator)` or `next(iterator, default)`.
pub fn next(cx: &mut Builder, iterator: V, default: Option<V>) -> Built<Option<V>> {
    // An iterator that has ended throws in the interpreter, and the step there must be the first.
    let can_start_over = |nesting: &Nesting| {
        let is_undone = |link| !matches!(link, Link::Table(_) | Link::Zip);
        default.is_some() || (nesting.links().all(is_undone) && !cx.site().has(Site::THREW))
    };
    let Some(nesting) = cx.site().only_nesting().filter(can_start_over) else { return Ok(None) };
    let mut edges = Vec::new();
    let item = Step::take(cx, iterator, nesting, &mut |cx| match default {
        Some(default) => {
            edges.push(flow::set_aside_with(cx, default));
            Ended
        }
        None => exit::leave(cx, Cause::Bounds),
    });
    edges.extend(item.map(|item| flow::set_aside_with(cx, item)));
    flow::results(cx, edges).map(Some)
}

/// One step of an iterator and of all that it is made of.
struct Step<'a> {
    links: std::vec::IntoIter<Link>,
    cells: Vec<V>,
    stores: Vec<(V, Access, V)>,
    /// Builds what follows if there is no item.
    finish: &'a mut dyn FnMut(&mut Builder) -> Ended,
}

impl Step<'_> {
    fn take(
        cx: &mut Builder,
        iterator: V,
        nesting: Nesting,
        finish: &mut dyn FnMut(&mut Builder) -> Ended,
    ) -> Built {
        let links = nesting.links().collect::<Vec<_>>().into_iter();
        let mut step = Step { links, cells: Vec::new(), stores: Vec::new(), finish };
        let link = step.link();
        let item = step.iterator(cx, iterator, link)?;
        step.store(cx);
        Ok(item)
    }

    fn link(&mut self) -> Link {
        self.links.next().expect("each adaptor has its sources")
    }

    fn store(&self, cx: &mut Builder) {
        self.stores.iter().for_each(|&(cell, access, word)| memory::store(cx, cell, access, word));
    }

    /// The sources before the one that has ended have moved on.
    fn end(&mut self, cx: &mut Builder) -> Ended {
        self.store(cx);
        (self.finish)(cx)
    }

    /// Checks that a value is an iterator of a class, and none of those met so far.
    fn expect(&mut self, cx: &mut Builder, iterator: V, class: Class) -> Built {
        // Only native cells have this shape.
        let cell = guess::expect_shape(cx, iterator, Core::Iterator.shape())?;
        let access = Access { offset: layout::DETAIL, width: Width::Byte, part: Effects::NONE };
        let actual = memory::load(cx, cell, access, Repr::Raw);
        let is_it = cx.emit.compare_to(CmpOp::Eq, actual, class as u64);
        let cell = exit::guard(cx, cell, is_it, Cause::Type)?;
        guess::note_checked(cx, cell, Types::OTHER);
        for &earlier in &self.cells {
            let is_same = compare::same_word(cx, earlier, cell);
            let differs = cx.emit.not(is_same);
            exit::require(cx, differs, Cause::Type)?;
        }
        self.cells.push(cell);
        Ok(cell)
    }

    fn iterator(&mut self, cx: &mut Builder, iterator: V, link: Link) -> Built {
        match link {
            Link::Sequence(_) => unreachable!("a sequence comes with a position"),
            Link::Cursor => {
                let cell = self.expect(cx, iterator, Class::Cursor)?;
                self.source(cx, cell, 0)
            }
            Link::Zip => {
                let cell = self.expect(cx, iterator, Class::Zip)?;
                let items = [self.source(cx, cell, 0)?, self.source(cx, cell, 2)?];
                Ok(sequence::new_tuple(cx, &items))
            }
            Link::Enumerate => {
                let cell = self.expect(cx, iterator, Class::Enumerate)?;
                let access = payload(2, Effects::VARIABLE);
                let index = memory::load(cx, cell, access, Repr::Tagged);
                let index = guess::signed(cx, index, Likely::SMALL)?;
                let room = Interval::new(0, Interval::SMALL.high - 1);
                let index = guess::expect_range(cx, index, room, Cause::Size)?;
                let item = self.source(cx, cell, 0)?;
                self.stores.push((cell, access, cx.emit.int_by(IntOp::Add, index, 1)));
                Ok(sequence::new_tuple(cx, &[index, item]))
            }
            Link::Reversed => {
                let cell = self.expect(cx, iterator, Class::Reversed)?;
                self.reversed(cx, cell)
            }
            Link::Table(part) => {
                let cell = self.expect(cx, iterator, Class::Table)?;
                self.table(cx, cell, part)
            }
        }
    }

    /// The next item of the source that starts at the `nth` word of an adaptor.
    fn source(&mut self, cx: &mut Builder, cell: V, nth: u16) -> Built {
        let source = memory::load(cx, cell, payload(nth, Effects::NONE), Repr::Tagged);
        let types = match self.link() {
            Link::Sequence(types) => types,
            link => return self.iterator(cx, source, link),
        };
        let source = guess::expect_cell(cx, source, types.into())?;
        let access = payload(nth + 1, Effects::VARIABLE);
        let position = memory::load(cx, cell, access, Repr::Tagged);
        let (item, next) = iterate::step(cx, source, position, |cx| self.end(cx))?;
        self.stores.push((cell, access, next));
        Ok(item)
    }

    fn reversed(&mut self, cx: &mut Builder, cell: V) -> Built {
        let Link::Sequence(types) = self.link() else { unreachable!("it has been collected") };
        let [items, left] =
            [0, 1].map(|nth| memory::load(cx, cell, payload(nth, Effects::VARIABLE), Repr::Tagged));
        let items = guess::expect_cell(cx, items, types.into())?;
        let left = convert::trust(cx, left, Tag::Small);
        let is_done = cx.emit.compare_to(CmpOp::Le, left, 0);
        iterate::finish_if(cx, is_done, |cx| self.end(cx))?;
        let at = cx.emit.int_by(IntOp::Sub, left, 1);
        let length = match types {
            Types::STR => text::indexed_length(cx, items)?,
            _ => sequence::length(cx, items, types.into())?,
        };
        let is_there = cx.emit.in_bounds(at, length);
        let at = exit::guard(cx, at, is_there, Cause::Bounds)?;
        self.stores.push((cell, payload(1, Effects::VARIABLE), at));
        sequence::item_at(cx, items, at)
    }

    fn table(&mut self, cx: &mut Builder, cell: V, part: Part) -> Built {
        let inputs = [cell, cx.emit.raw(part as usize)];
        let entry = invoke::attempt(cx, routines::next_entry(), &inputs, UNSURE, Cause::Key)?;
        let is_done = cx.emit.compare_to(CmpOp::Eq, entry, 0);
        iterate::finish_if(cx, is_done, |cx| self.end(cx))?;
        let [key, value] = [layout::ENTRY_KEY, layout::ENTRY_VALUE]
            .map(|offset| memory::load_afresh(cx, entry, offset, Repr::Tagged));
        Ok(match part {
            Part::Keys => key,
            Part::Values => value,
            Part::Items => sequence::new_tuple(cx, &[key, value]),
        })
    }
}
