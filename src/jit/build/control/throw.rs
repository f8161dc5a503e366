//! Exceptions that are caught in the code that threw them.
//!
//! Such a throw is a jump. It leaves each inlined function as a return does, and the exception stays
//! unallocated. Its call stack is then a constant, since the frames on the way are known:
//!
//! ```text
//! try { check(n) } catch Rejected { misses += 1 }     check is inlined, and throws Rejected('too many')
//! if n > 6   the object is made and given (check's frame, this frame), but nothing reads it
//!            the clause's test folds, so this goes straight to misses += 1
//! ```
//!
//! Only instructions that the interpreter has seen throw get such paths. At any other, a throw leaves
//! native code.

use ksjit_runtime::error::Frame;
use ksjit_runtime::{Core, Kind, Sym, Type, Value, layout};

use super::{flow, merge, walk};
use crate::interp::feedback::Site;
use crate::ir;
use crate::jit::build::context::{Builder, Built};
use crate::jit::build::memory::{self, globals, objects};
use crate::jit::build::{convert, exit, guess, invoke};
use crate::jit::routines;
use crate::jit::ssa::Ended;
use crate::jit::ssa::{Access, After, Cause, Effects, End, HANDLING, Repr, V};

const TRACE: Access = Access::word(layout::EXCEPTION_TRACE, Effects::VOLATILE);

/// Whether an exception from the current instruction reaches a handler in this code.
pub fn is_caught(cx: &Builder) -> bool {
    for (nth, scope) in cx.frames.all().iter().rev().enumerate() {
        let code = &scope.script.code;
        let has_thrown = code.sites[scope.pc as usize].has(Site::THREW);
        if (nth > 0 && scope.after == After::Next)
            || (has_thrown && code.ir.handler_for(scope.pc).is_some())
        {
            return true;
        }
        if !has_thrown {
            break;
        }
    }
    false
}

/// An unallocated exception, as `__new` makes it but for its message.
pub fn new_exception(cx: &mut Builder, ty: Type, what: V) -> V {
    let id = cx.world.vm.instance_shape(ty);
    let (bytes, reserved) = (cx.world.vm.shape(id).cell_bytes(), cx.world.vm.shape(id).reserved);
    let mut words = vec![cx.emit.raw(0)];
    words.resize(1 + usize::from(reserved), cx.none());
    words.extend([what, cx.none()]);
    objects::new(cx, id, Kind::Instance, bytes, &words)
}

/// `throw exception`, if it is unallocated and will be caught. Otherwise this builds nothing.
pub fn fresh(cx: &mut Builder, exception: V) -> Built<()> {
    fresh_with(cx, exception, Value::NONE)
}

/// The same, as if from a builtin that the current instruction has called.
pub fn fresh_from_builtin(cx: &mut Builder, exception: V, builtin: Value) -> Built<()> {
    let frames =
        cx.world.vm.new_tuple(&Frame { code: builtin, span: Default::default() }.words()[..]);
    fresh_with(cx, exception, frames)
}

fn fresh_with(cx: &mut Builder, exception: V, trace: Value) -> Built<()> {
    let object = cx.state.objects.get(exception).map(|it| &it.object);
    let shape = object.filter(|it| it.kind == Kind::Instance).map(|it| cx.world.vm.shape(it.shape));
    let cause = shape.filter(|it| it.reserved != 0).and_then(|it| it.place_of(Sym::CAUSE));
    let Some(cause) = cause.filter(|_| is_caught(cx)) else { return Ok(()) };
    let (handled, trace) = (globals::read(cx, HANDLING), cx.tagged_constant(trace));
    memory::store(cx, exception, TRACE, trace);
    if handled != exception {
        let (_, access) = memory::field(cx, exception, cause, Sym::CAUSE);
        let is_alone = convert::is_word(cx, handled, Value::NONE);
        let may_guard = cx.may_be_bold() && cx.state.checkpoint.is_some();
        if may_guard && cx.emit.constant(is_alone).is_none() {
            guess::expect_word(cx, handled, Value::NONE, Cause::Type)?;
        } else {
            flow::either(cx, is_alone, |cx, is_alone| {
                if !is_alone {
                    memory::store(cx, exception, access, handled);
                }
                Err(raise(cx, exception))
            })?;
        }
    }
    Err(raise(cx, exception))
}

/// Takes the exception that a call has left pending, unless the script is being stopped.
pub fn take_pending(cx: &mut Builder) -> Built {
    let is_halting = memory::load_flag(cx, cx.world.addresses.halting);
    let goes_on = cx.emit.not(is_halting);
    exit::require(cx, goes_on, Cause::Call)?;
    let vm = cx.vm_address();
    Ok(invoke::routine(cx, routines::catch(), Repr::Tagged, &[vm]))
}

/// Goes on from a call that has thrown. For a `__next`, the exception may only mean that the loop is done.
pub fn out_of_call(cx: &mut Builder, exception: V, after: After) -> Ended {
    if let (After::Next, ir::Op::IterNext { done }) = (after, cx.inst().op) {
        cx.set_held(&[]);
        let is_done = guess::is_instance(cx, exception, cx.world.vm.core(Core::OutOfIterException));
        let split = flow::branch(cx, is_done);
        walk::send_to(cx, split.yes, done);
        if let Err(ended) = merge::paths(cx, split.no) {
            return ended;
        }
    }
    raise(cx, exception)
}

/// Sends an exception on from the current instruction.
pub fn raise(cx: &mut Builder, exception: V) -> Ended {
    if !is_caught(cx) {
        return hand_over(cx, exception);
    }
    let (script, exception) = (cx.script(), add_frame(cx, exception));
    let Some(handler) = script.code.ir.handler_for(cx.pc()) else {
        return walk::throw_from_inlined(cx, exception);
    };
    cx.set_held(&[]);
    cx.assign(Some(handler.exception), exception);
    walk::go_to(cx, handler.target)
}

/// Leaves the exception pending, for the interpreter to unwind.
fn hand_over(cx: &mut Builder, exception: V) -> Ended {
    globals::write_back(cx, |_| true);
    let (pending, word) = (cx.emit.raw(cx.world.addresses.pending), convert::tagged(cx, exception));
    memory::store_unbarriered(cx, pending, Access::word(0, Effects::VOLATILE), word);
    let thrown = cx.tagged_constant(Value::EMPTY);
    let snapshot = exit::snapshot_after(cx, After::Call, thrown);
    let exit = exit::to(cx, snapshot, Cause::Call);
    cx.emit.end_with(End::Exit(exit))
}

/// Adds the current instruction to an exception's call stack.
fn add_frame(cx: &mut Builder, exception: V) -> V {
    if cx.inst().op == ir::Op::Rethrow {
        return exception;
    }
    let is_unallocated = cx.state.objects.get(exception).is_some();
    let trace = is_unallocated.then(|| memory::load(cx, exception, TRACE, Repr::Tagged));
    let Some(earlier) = trace.and_then(|trace| cx.value_of(trace)) else {
        let (word, script) =
            (convert::tagged(cx, exception), cx.tagged_constant(cx.script().value()));
        let inputs = [cx.vm_address(), word, script, cx.emit.raw(cx.pc() as usize)];
        return invoke::routine(cx, routines::trace(), Repr::Tagged, &inputs);
    };
    let frame = Frame { code: cx.script().value(), span: cx.inst().span };
    let frames = cx.world.vm.new_list(earlier.as_items().unwrap_or_default());
    frame.words().into_iter().for_each(|word| frames.push_bounded(cx.world.vm, word));
    let frames = cx.world.vm.new_tuple(frames.items());
    let trace = cx.tagged_constant(frames);
    memory::store(cx, exception, TRACE, trace);
    exception
}
