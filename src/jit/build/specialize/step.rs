//! One step of builtin iterators, nested in any way, with their functions inlined.
//!
//! A step follows the [`Nesting`] that the site has seen, and checks each link on the way. New positions
//! are stored only after the last check, so that the interpreter can start over:
//!
//! ```text
//! for i, (a, b) in enumerate(zip(xs, reversed(ys)))
//! check Enumerate, Zip and the list xs     at < len(xs), or the loop is done     a = xs[at]
//! check Reversed and the list ys           left > 0, or store at + 1 and done    b = ys[left - 1]
//! store at + 1, left - 1 and i + 1
//! ```
//!
//! A call, of a generator or of a `map`'s function, cannot be started over. So the positions are stored
//! before it, and the frame holds the adaptors that wait for its result. An exit from then on has
//! `Vm::finish_step` do the rest. Where all these are unallocated, the checks fold, the stores are to
//! variables, and what the frame holds costs nothing.

use ksjit_builtins::iterator::EXHAUSTED;
use ksjit_runtime::object::Class;
use ksjit_runtime::operator::CmpOp;
use ksjit_runtime::ops::{Part, TableIterator};
use ksjit_runtime::{Core, Sym, Value, layout};

use super::{adaptor, call, compare, failure, fixed, iterate, reason, sequence, table, text};
use crate::interp::Script;
use crate::interp::feedback::{Site, Types};
use crate::interp::nesting::{Callee, Link, Nesting};
use crate::ir::{self, Pc};
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::control::{flow, throw, walk};
use crate::jit::build::guess::{self, Likely};
use crate::jit::build::{convert, exit, invoke, memory};
use crate::jit::routines;
use crate::jit::ssa::Ended;
use crate::jit::ssa::{
    Access, After, Cause, Effects, IntOp, Interval, Repr, Tag, Target, V, Width,
};

/// The `nth` word of a native cell's Rust value. A source is two: the sequence and the position.
const fn payload(nth: u16, part: Effects) -> Access {
    Access::word(layout::NATIVE_PAYLOAD + nth * 8, part)
}

/// The next item of a `for` loop's iterator, if it has a fast path.
pub fn of_loop(cx: &mut Builder, iterator: V, done: Pc) -> Built<Option<V>> {
    let can_skip = |link| !matches!(link, Link::Filter(_)) || next_turn(cx).is_some();
    let Some(nesting) = cx.site().only_nesting().filter(|it| it.links().all(can_skip)) else {
        return Ok(None);
    };
    Step::take(cx, iterator, nesting, &mut |cx| walk::go_to(cx, done)).map(Some)
}

/// Where the loop that is taking a step goes back to its head, unless its body never does.
fn next_turn(cx: &Builder) -> Option<Pc> {
    let (script, pc) = (cx.script(), cx.pc());
    let ir::Op::LoopHead { end } = script.code.ir.code[pc as usize - 1].op else { return None };
    let is_needed = |it: &ir::Operand| matches!(*it, ir::Operand::Reg(register) if script.code.liveness().is_live_in(pc + 1, register));
    cx.inst().args.iter().all(is_needed).then_some(end)
}

/// `next(iterator)` or `next(iterator, default)`, where `next` is the builtin.
pub fn next(cx: &mut Builder, next: V, iterator: V, default: Option<V>) -> Built<Option<V>> {
    let is_caught = throw::is_caught(cx);
    // Otherwise an iterator that has ended throws in the interpreter, and the step there must be the first.
    let can_start_over = |nesting: &Nesting| {
        let is_undone = |link| !matches!(link, Link::Zip(_));
        !nesting.links().any(Link::may_call)
            && (default.is_some()
                || is_caught
                || (nesting.links().all(is_undone) && !cx.site().has(Site::THREW)))
    };
    let Some(nesting) = cx.site().only_nesting().filter(can_start_over) else { return Ok(None) };
    let mut edges = Vec::new();
    let checkpoint = cx.state.checkpoint;
    let item = Step::take(cx, iterator, nesting, &mut |cx| match default {
        Some(default) => {
            edges.push(flow::set_aside_with(cx, default));
            Ended
        }
        None if is_caught => failure::from_builtin(cx, next, Core::OutOfIterException, EXHAUSTED),
        None => {
            // All that has been stored is that a table's walk has ended, which it still has.
            cx.state.checkpoint = checkpoint;
            exit::leave(cx, Cause::Bounds)
        }
    });
    edges.extend(item.map(|item| flow::set_aside_with(cx, item)));
    flow::results(cx, edges).map(Some)
}

/// Has the runtime step an iterator. The result is the item or [`Value::DONE`].
pub fn in_runtime(cx: &mut Builder, iterator: V) -> Built {
    if cx.request.is_profiled {
        reason::record(cx, &[iterator]);
    }
    call::call_slowly(cx, "step", routines::step, &[iterator], After::Item)
}

/// Has the frame hold an adaptor that waits, with the items that it has taken.
fn wait(cx: &mut Builder, cell: V, taken: &[V]) {
    let outer = cx.held(0).unwrap_or_else(|| cx.none());
    let level = sequence::new_tuple(cx, &[&[cell, outer], taken].concat());
    cx.set_held(&[level]);
}

/// Undoes [`wait`], and gives its values as they now are: a merge in an inlined call may rename them.
fn wake(cx: &mut Builder, taken: usize) -> (V, Vec<V>) {
    let level = cx.held(0).expect("an adaptor waits");
    let level = convert::trust(cx, level, Tag::Cell);
    let part = |nth: usize| {
        let access = Access::word(layout::TUPLE_ITEMS + nth as u16 * 8, Effects::NONE);
        memory::load(cx, level, access, Repr::Tagged)
    };
    let mut parts: Vec<V> = (0..2 + taken).map(part).collect();
    cx.set_held(&[parts[1]]);
    (convert::trust(cx, parts[0], Tag::Cell), parts.split_off(2))
}

/// One step of an iterator and of all that it is made of.
struct Step<'a> {
    links: std::vec::IntoIter<Link>,
    /// The iterators that have been met since the last call.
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
        step.conclude(cx);
        Ok(cx.simplest(item))
    }

    fn link(&mut self) -> Link {
        self.links.next().expect("each adaptor has its sources")
    }

    fn store(&self, cx: &mut Builder) {
        self.stores.iter().for_each(|&(cell, access, word)| memory::store(cx, cell, access, word));
    }

    fn conclude(&self, cx: &mut Builder) {
        self.store(cx);
        cx.set_held(&[]);
    }

    /// The sources before the one that has ended have moved on.
    fn end(&mut self, cx: &mut Builder) -> Ended {
        self.conclude(cx);
        (self.finish)(cx)
    }

    /// Builds a call, for which every check has been made.
    fn call(
        &mut self,
        cx: &mut Builder,
        after: After,
        emit: impl FnOnce(&mut Builder) -> Built,
    ) -> Built {
        self.store(cx);
        self.stores.clear();
        self.cells.clear();
        let result = emit(cx)?;
        if cx.state.checkpoint.is_none() {
            cx.state.checkpoint = Some(exit::snapshot_after(cx, after, result));
        }
        Ok(result)
    }

    /// The same for a call that gives an item or [`Value::DONE`].
    fn pull(&mut self, cx: &mut Builder, emit: impl FnOnce(&mut Builder) -> Built) -> Built {
        let item = self.call(cx, After::Item, emit)?;
        let is_done = convert::is_word(cx, item, Value::DONE);
        iterate::finish_if(cx, is_done, |cx| self.end(cx))?;
        Ok(item)
    }

    /// Checks that a value is an iterator of a class, and none of those met so far.
    fn expect(&mut self, cx: &mut Builder, iterator: V, class: Class) -> Built {
        let shape = adaptor::shape_of(cx, class);
        let cell = guess::expect_shape(cx, iterator, shape)?;
        let cell = expect_byte(cx, cell, layout::DETAIL, class as u8)?;
        for &earlier in &self.cells {
            let is_same = compare::same_word(cx, earlier, cell);
            let differs = cx.emit.not(is_same);
            exit::require(cx, differs, Cause::Type)?;
        }
        self.cells.push(cell);
        Ok(cell)
    }

    fn iterator(&mut self, cx: &mut Builder, iterator: V, link: Link) -> Built {
        let class = match link {
            Link::Sequence(_) | Link::Other => unreachable!("these come with a position"),
            Link::Generator => {
                let inputs = iterate::resumption(cx, iterator)?;
                return self
                    .pull(cx, |cx| call::emit_call(cx, Target::Resume, &inputs, After::Item));
            }
            Link::Object(shape) => {
                let object = guess::expect_shape(cx, iterator, shape)?;
                let method = cx.world.rely_on_lookup(shape, Sym::NEXT);
                let is_plain =
                    |it: &Value| it.as_function().is_some_and(|it| it.proto().arity == 1);
                let Some(method) = method.filter(is_plain) else { return self.other(cx, object) };
                let method = cx.tagged_constant(method);
                return self.call(cx, After::Next, |cx| {
                    Ok(call::call_function(cx, method, &[object], After::Next)?.expect(BINDS))
                });
            }
            Link::Cursor => Class::Cursor,
            Link::Enumerate => Class::Enumerate,
            Link::Zip(2) => Class::Zip2,
            Link::Zip(_) => Class::Zip3,
            Link::Reversed => Class::Reversed,
            Link::Table(_) => Class::Table,
            Link::Map(_) => Class::Map,
            Link::SpreadMap(_) => Class::SpreadMap,
            Link::Filter(_) => Class::Filter,
        };
        let cell = self.expect(cx, iterator, class)?;
        match link {
            Link::Enumerate => self.enumerate(cx, cell),
            Link::Zip(width) => self.zip(cx, cell, width.into()),
            Link::Reversed => self.reversed(cx, cell),
            Link::Table(part) => self.table(cx, cell, part),
            Link::Map(callee) => {
                let (cell, item) = self.item_for(cx, cell)?;
                self.apply(cx, cell, callee, &[item], None)
            }
            Link::SpreadMap(callee) => {
                let (cell, row) = self.item_for(cx, cell)?;
                let args = fixed::items(cx, row).expect("a zip has just made it");
                self.apply(cx, cell, callee, &args, None)
            }
            Link::Filter(callee) => self.filter(cx, cell, callee),
            _ => self.source(cx, cell, 0),
        }
    }

    /// An adaptor, and the next item of its one source.
    fn item_for(&mut self, cx: &mut Builder, cell: V) -> Built<(V, V)> {
        wait(cx, cell, &[]);
        let item = self.source(cx, cell, 0)?;
        Ok((wake(cx, 0).0, item))
    }

    /// The next item of the source that starts at the `nth` word of an adaptor.
    fn source(&mut self, cx: &mut Builder, cell: V, nth: u16) -> Built {
        let source = memory::load(cx, cell, payload(nth, Effects::NONE), Repr::Tagged);
        let access = payload(nth + 1, Effects::VARIABLE);
        let types = match self.link() {
            Link::Sequence(types) => types,
            Link::Other => {
                let position = memory::load(cx, cell, access, Repr::Tagged);
                let is_iterator = convert::is_word(cx, position, Value::NONE);
                exit::require(cx, is_iterator, Cause::Type)?;
                return self.other(cx, source);
            }
            link => return self.iterator(cx, source, link),
        };
        let source = guess::expect_cell(cx, source, types.into())?;
        let position = memory::load(cx, cell, access, Repr::Tagged);
        let (item, next) = iterate::step(cx, source, position, |cx| self.end(cx))?;
        self.stores.push((cell, access, next));
        Ok(item)
    }

    fn other(&mut self, cx: &mut Builder, iterator: V) -> Built {
        self.pull(cx, |cx| in_runtime(cx, iterator))
    }

    fn enumerate(&mut self, cx: &mut Builder, cell: V) -> Built {
        let ((cell, item), access) = (self.item_for(cx, cell)?, payload(2, Effects::VARIABLE));
        let index = memory::load(cx, cell, access, Repr::Tagged);
        let index = guess::signed(cx, index, Likely::SMALL)?;
        let room = Interval::new(0, Interval::SMALL.high - 1);
        let index = guess::expect_range(cx, index, room, Cause::Size)?;
        self.stores.push((cell, access, cx.emit.int_by(IntOp::Add, index, 1)));
        Ok(sequence::new_tuple(cx, &[index, item]))
    }

    fn zip(&mut self, cx: &mut Builder, mut cell: V, width: u16) -> Built {
        let mut row = Vec::new();
        for nth in 0..width {
            wait(cx, cell, &row);
            let item = self.source(cx, cell, nth * 2)?;
            (cell, row) = wake(cx, row.len());
            row.push(item);
        }
        Ok(sequence::new_tuple(cx, &row))
    }

    /// Calls the function of a `map`, or of a `filter` that waits for the answer about an item.
    fn apply(
        &mut self,
        cx: &mut Builder,
        cell: V,
        callee: Callee,
        args: &[V],
        tested: Option<V>,
    ) -> Built {
        let mut function = memory::load(cx, cell, payload(2, Effects::NONE), Repr::Tagged);
        let script = match callee {
            Callee::Script(nth) => {
                let proto = cx.site().objects().targets.get(nth.into()).expect("recorded");
                let script = Script::of_proto(proto.as_proto().expect("recorded as one"));
                let checked = guess::expect_cell(cx, function, Likely::FUNCTION)?;
                let (actual, wanted) =
                    (call::proto_of(cx, checked), cx.world.proto_address(script));
                let is_it = cx.emit.compare_to(CmpOp::Eq, actual, wanted as u64);
                function = exit::guard(cx, checked, is_it, Cause::Callee)?;
                guess::note_checked(cx, function, Types::FUNCTION);
                Some(script)
            }
            _ => {
                let is_none = convert::is_word(cx, function, Value::NONE);
                let fits = if callee == Callee::Nothing { is_none } else { cx.emit.not(is_none) };
                exit::require(cx, fits, Cause::Callee)?;
                None
            }
        };
        if let Some(item) = tested {
            wait(cx, cell, &[item]);
        }
        if callee == Callee::Nothing {
            return Ok(args[0]);
        }
        self.call(cx, After::Item, |cx| match script {
            Some(it) => Ok(call::call_script(cx, it, function, args, After::Item)?.expect(BINDS)),
            None => {
                let args = [&[function], args].concat();
                call::call_slowly(cx, "call", routines::call_value, &args, After::Item)
            }
        })
    }

    fn filter(&mut self, cx: &mut Builder, cell: V, callee: Callee) -> Built {
        let (cell, item) = self.item_for(cx, cell)?;
        let answer = self.apply(cx, cell, callee, &[item], Some(item))?;
        let (answer, item) = (cx.simplest(answer), wake(cx, 1).1[0]);
        let passes = match cx.emit[answer].repr {
            Repr::Bool => answer,
            Repr::Int | Repr::UInt => cx.emit.compare_to(CmpOp::Ne, answer, 0),
            _ => {
                let inputs = [cx.vm_address(), convert::tagged(cx, answer)];
                invoke::answer_of(cx, routines::truth(), &inputs)?
            }
        };
        let (fails, next_turn) = (cx.emit.not(passes), next_turn(cx).expect("checked"));
        iterate::finish_if(cx, fails, |cx| {
            self.conclude(cx);
            walk::go_to(cx, next_turn)
        })?;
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
        let cell = expect_byte(cx, cell, payload(3, Effects::NONE).offset, part as u8)?;
        let access = payload(1, Effects::VARIABLE);
        let [source, position, began] =
            [payload(0, Effects::NONE), access, payload(2, Effects::NONE)]
                .map(|access| memory::load(cx, cell, access, Repr::Tagged));
        let source = convert::trust(cx, source, Tag::Cell);
        let [position, began] = [position, began].map(|it| convert::trust(cx, it, Tag::Small));
        let version = table::version(cx, source);
        let is_current = cx.emit.compare(CmpOp::Eq, version, began);
        exit::require(cx, is_current, Cause::Key)?;
        let (at, [key, value]) = table::entry_from(cx, source, position, |cx| {
            let finished = cx.emit.int(TableIterator::FINISHED);
            self.store(cx);
            memory::store(cx, cell, access, finished);
            cx.set_held(&[]);
            (self.finish)(cx)
        })?;
        self.stores.push((cell, access, cx.emit.int_by(IntOp::Add, at, 1)));
        Ok(match part {
            Part::Keys => key,
            Part::Values => value,
            Part::Items => sequence::new_tuple(cx, &[key, value]),
        })
    }
}

const BINDS: &str = "it takes just these arguments";

/// A native cell, checked to have a byte that never changes.
pub fn expect_byte(cx: &mut Builder, cell: V, offset: u16, byte: u8) -> Built {
    let access = Access { offset, width: Width::Byte, part: Effects::NONE };
    let actual = memory::load(cx, cell, access, Repr::Raw);
    let is_it = cx.emit.compare_to(CmpOp::Eq, actual, byte.into());
    let cell = exit::guard(cx, cell, is_it, Cause::Type)?;
    guess::note_checked(cx, cell, Types::OTHER);
    Ok(cell)
}
