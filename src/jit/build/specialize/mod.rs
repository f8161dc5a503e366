//! The specializers, one for each family of operations, and the choice
//! between a fast path and the general one.
//!
//! A fast path gives `Some` result, or `None` if the feedback does not suit it. The general path
//! calls the interpreter's own `execute`, so every operation compiles.

mod adaptor;
mod arithmetic;
mod attribute;
pub mod call;
mod compare;
mod contents;
mod failure;
pub mod fixed;
mod fold;
mod gather;
pub mod integer;
mod intrinsic;
mod iterate;
pub mod list;
mod lookup;
mod membership;
mod overload;
mod packed;
mod pattern;
mod product;
mod queue;
mod rational;
mod reason;
mod reflection;
mod sequence;
mod step;
mod subtype;
mod table;
mod text;
mod update;

use ksjit_runtime::shape::ShapeId;
use ksjit_runtime::{Core, Kind, Value, layout};

use super::context::{Builder, Built};
use super::control::flow::{self, Outcome};
use super::control::{entry, loops, merge, throw, walk};
use super::guess::{self, Likely};
use super::memory::objects::{self, MAX_WORDS};
use super::memory::{self, globals};
use super::{convert, exit, facts};
use crate::interp::feedback::{Site, Types};
use crate::ir::{Name, Op as Ir, StaticType, Test};
use crate::jit::routines;
use crate::jit::ssa::{Access, After, Cause, Effects, HANDLING, IntOp, Known, Repr, Tag, V};

const CONTENT: Access = Access::word(layout::VARIABLE_CONTENT, Effects::VARIABLE);

pub fn instruction(cx: &mut Builder) -> Built<()> {
    let script = cx.script();
    let inst = &script.code.ir.code[cx.pc() as usize];
    match inst.op {
        Ir::Jump(target) => return Err(walk::go_to(cx, target)),
        Ir::LoopHead { end } => return loops::open(cx, end),
        Ir::Loop { head } => return Err(walk::back_edge(cx, head)),
        Ir::Return | Ir::Yield => return Err(entry::give_back(cx)),
        _ => exit::ensure_checkpoint(cx)?,
    }
    let result = match plain_operation(cx)? {
        Some(result) => result,
        None if !cx.site().has(Site::EXECUTED) => return Err(exit::leave(cx, Cause::Unreached)),
        None => match inst.op {
            Ir::IterNext { done } => return iterate::next(cx, done),
            Ir::Branch { test, when, target } => return branch_on(cx, test, when, target),
            Ir::Rethrow if throw::is_caught(cx) => {
                let exception = cx.arg(0);
                return Err(throw::raise(cx, exception));
            }
            Ir::Throw => {
                let exception = cx.arg(0);
                throw::fresh(cx, exception)?;
                general(cx)?
            }
            Ir::AssertFailed => {
                let message = cx.arg(0);
                failure::assertion(cx, message)?;
                general(cx)?
            }
            Ir::Binary(_) | Ir::GetElem | Ir::SetElem if fails_often(cx) => with_side_paths(cx)?,
            Ir::Update(op) => {
                let [is_sole, a, b] = [0, 1, 2].map(|nth| cx.arg(nth));
                update::in_place(cx, op, is_sole, a, b)?
            }
            Ir::MakesFresh(op) => {
                let [a, b] = [0, 1].map(|nth| cx.arg(nth));
                update::makes_fresh(cx, op, a, b)?
            }
            _ => {
                let fast = match cx.may_speculate() {
                    true => speculative_operation(cx)?,
                    false => unguarded_operation(cx)?,
                };
                fast.map_or_else(|| general(cx), Ok)?
            }
        },
    };
    cx.assign(inst.dst, result);
    if inst.op.falls_through() { Ok(()) } else { Err(exit::leave(cx, Cause::Call)) }
}

/// Whether the instruction is on builtin values, and has thrown to a handler in this code.
fn fails_often(cx: &Builder) -> bool {
    let is_plain = |nth| !guess::seen(cx, nth).meets(Types::SHAPED);
    cx.may_speculate() && throw::is_caught(cx) && is_plain(0) && is_plain(1)
}

/// The fast path, with a branch in place of each check whose failure is an error of the script.
fn with_side_paths(cx: &mut Builder) -> Built {
    let callers = std::mem::take(&mut cx.side_paths);
    cx.takes_side_paths = true;
    let fast = speculative_operation(cx);
    cx.takes_side_paths = false;
    let failures = std::mem::replace(&mut cx.side_paths, callers);
    let fast = fast.and_then(|result| result.map_or_else(|| general(cx), Ok));
    let success = fast.map(|result| flow::set_aside_with(cx, result));
    if merge::paths(cx, failures).and_then(|()| failure::throw_usual(cx)).is_ok() {
        cx.emit.mark_cold();
        // Where the runtime does not throw after all, the guess was wrong.
        _ = general(cx).map(|_| exit::leave(cx, Cause::Domain));
    }
    flow::results(cx, success.into_iter().collect())
}

/// The operations that need no feedback.
fn plain_operation(cx: &mut Builder) -> Built<Option<V>> {
    let args = cx.args();
    let fits = args.len() <= MAX_WORDS - 3;
    Ok(Some(match cx.inst().op {
        Ir::Move => args[0],
        Ir::Callee => cx.callee(),
        Ir::GetCapture(index) => {
            let (callee, nth) = (cx.callee(), cx.script().proto.defaults.len() + index as usize);
            let function = convert::unbox(cx, callee, Tag::Cell);
            call::closed_over(cx, function, nth)
        }
        Ir::NewCell => {
            objects::new(cx, ShapeId::INTERNAL, Kind::Variable, layout::VARIABLE_SIZE.into(), &args)
        }
        Ir::GetCell => {
            let cell = convert::unbox(cx, args[0], Tag::Cell);
            memory::load(cx, cell, CONTENT, Repr::Tagged)
        }
        Ir::SetCell => {
            let cell = convert::unbox(cx, args[0], Tag::Cell);
            memory::store(cx, cell, CONTENT, args[1]);
            args[1]
        }
        Ir::NewTuple if fits => sequence::new_tuple(cx, &args),
        Ir::NewList if fits => fixed::new_list(cx, &args),
        Ir::NewSlice => {
            objects::new(cx, Core::Slice.shape(), Kind::Slice, layout::SLICE_SIZE.into(), &args)
        }
        Ir::Closure(index) if fits => {
            let child = cx.script().code.children[index as usize];
            let fixed = [cx.emit.raw(cx.world.proto_address(child)), cx.emit.raw(0)];
            let bytes = layout::FUNCTION_CLOSED_OVER as usize + args.len() * 8;
            objects::new(
                cx,
                Core::Func.shape(),
                Kind::Function,
                bytes,
                &[&fixed, &args[..]].concat(),
            )
        }
        Ir::Lend => update::lend(cx, args[0], args[1]),
        Ir::SwapHandled => {
            let before = globals::read(cx, HANDLING);
            loops::note_assigned(cx, HANDLING);
            globals::write(cx, HANDLING, args[0]);
            before
        }
        _ => return Ok(None),
    }))
}

/// The fast paths that make no guess, for a site whose guesses have kept failing.
fn unguarded_operation(cx: &mut Builder) -> Built<Option<V>> {
    match (cx.inst().op, &cx.args()[..]) {
        (Ir::GetAttr(name), &[object]) => lookup::get_any(cx, object, cx.sym(name), false),
        (Ir::SetAttr(name), &[object, value]) => lookup::set_any(cx, object, cx.sym(name), value),
        _ => Ok(None),
    }
}

fn speculative_operation(cx: &mut Builder) -> Built<Option<V>> {
    let args = cx.args();
    let settled = |cx: &mut Builder, outcome: Option<Outcome>| {
        outcome.map(|it| flow::settle(cx, it)).transpose()
    };
    match (cx.inst().op, &args[..]) {
        (Ir::GetGlobal { name, optional }, _) => get_global(cx, name, optional).map(Some),
        (Ir::SetGlobal(name), &[value]) => Ok(set_global(cx, name, value)),
        (Ir::CheckBound(_), &[value]) => expect_bound(cx, value).map(|()| Some(value)),
        (Ir::Binary(op), &[a, b]) => arithmetic::binary(cx, op, a, b),
        (Ir::Unary(op), &[a]) => arithmetic::unary(cx, op, a),
        (Ir::Compare(op), &[a, b]) => match compare::comparison(cx, op, a, b)? {
            None if guess::likely_result(cx) == Likely::BOOL => overload::comparison(cx, op, a, b),
            None => overload::binary(cx, op.into(), a, b),
            outcome => settled(cx, outcome),
        },
        (Ir::Not, &[a]) => {
            let outcome = compare::truth(cx, a, guess::likely(cx, a, 0))?;
            Ok(settled(cx, outcome)?.map(|truth| cx.emit.not(truth)))
        }
        (Ir::Identical, &[a, b]) => compare::identical(cx, a, b).map(Some),
        (Ir::Contains, &[item, container]) => membership::contains(cx, item, container),
        (Ir::GetAttr(name), &[object])
            if let Some(nth) = rational::part_named(cx, object, cx.sym(name)) =>
        {
            rational::part(cx, object, nth).map(Some)
        }
        (Ir::GetAttr(name), &[object]) => attribute::get(cx, object, cx.sym(name), false),
        (Ir::GetMethod(name), &[object]) => attribute::get(cx, object, cx.sym(name), true),
        (Ir::SetAttr(name), &[object, value]) => attribute::set(cx, object, cx.sym(name), value),
        (Ir::DelAttr(name), &[object]) => attribute::delete(cx, object, cx.sym(name)),
        (Ir::GetElem, _) => sequence::get_element(cx, &args),
        (Ir::SetElem, _) => sequence::set_element(cx, &args),
        (Ir::DelElem, _) => sequence::delete_element(cx, &args),
        (Ir::CallSpread, &[callee, arguments]) => call::spread(cx, callee, arguments),
        (Ir::Call, [callee, args @ ..]) => call::any(cx, *callee, args),
        (Ir::CallMethod, [callee, receiver, args @ ..]) => {
            call::method(cx, *callee, *receiver, args)
        }
        (Ir::ListPush, &[list, item]) => {
            list::push(cx, list, item, guess::likely(cx, item, 1)).map(Some)
        }
        (Ir::ListExtend, &[list, more]) => gather::extend(cx, list, more),
        (Ir::ListToTuple, &[list]) => gather::tuple_of(cx, list).map(Some),
        (Ir::NewDict, parts) => gather::new_table(cx, Core::Dict, parts),
        (Ir::NewSet, parts) => gather::new_table(cx, Core::Set, parts),
        (Ir::FoldStart(consumer), &[callee]) => Ok(fold::start(cx, consumer, callee)),
        (Ir::Fold(consumer), &[partial, item]) => fold::step(cx, consumer, partial, item).map(Some),
        (Ir::FoldEnd { .. }, &[_, partial]) => fold::finish(cx, partial),
        (Ir::Unpack { count, rest: Some(rest) }, &[sequence]) => {
            gather::unpack(cx, sequence, count as usize, rest as usize)
        }
        (Ir::SetAdd, &[set, item]) => table::add_to_set(cx, set, item).map(Some),
        (Ir::Unpack { count, rest: None }, &[sequence]) => sequence::unpack(cx, sequence, count),
        (Ir::MatchSequence { count, rest }, _) => {
            pattern::sequence(cx, count as usize, rest.map(|at| at as usize))
        }
        (Ir::MatchKey, &[_, key]) => pattern::key(cx, key),
        (Ir::Item(index), &[sequence]) => sequence::item(cx, sequence, index),
        (Ir::IterStart, &[iterable]) => iterate::start(cx, iterable),
        (Ir::Format, &[value, spec]) => text::field(cx, value, spec),
        (Ir::Concat, parts) => text::join(cx, parts),
        (Ir::Catches, &[exception, types]) => compare::instance_test(cx, exception, types),
        (Ir::Catches, &[exception]) => {
            let [is_interrupt, is_exit] = [Core::InterruptException, Core::ExitException]
                .map(|core| guess::is_instance(cx, exception, cx.world.vm.core(core)));
            let passes = cx.emit.int_op(IntOp::Or, Repr::Bool, is_interrupt, is_exit);
            Ok(Some(cx.emit.not(passes)))
        }
        (Ir::FitsHint, &[value, hint]) => compare::instance_test(cx, value, hint),
        (Ir::CheckHint { optional, .. }, &[value, hint]) => {
            compare::check_hint(cx, value, hint, optional)
        }
        _ => Ok(None),
    }
}

/// Has the runtime do the current instruction. Any second result is assigned here.
pub fn general(cx: &mut Builder) -> Built {
    let args = cx.args();
    if cx.request.is_profiled {
        reason::record(cx, &args);
    }
    let result = call::call_slowly(cx, "execute", routines::execute, &args, After::Execute)?;
    if cx.inst().aux.is_some() {
        let (address, access) =
            (cx.emit.raw(cx.world.addresses.second_result), Access::word(0, Effects::VOLATILE));
        let second = memory::load_through(cx, address, address, None, access, Repr::Tagged);
        cx.assign(cx.inst().aux, second);
    }
    if !routines::may_give_unbound(cx.inst().op) {
        note_static_type(cx, result);
        return Ok(result);
    }
    let (is_unbound, unbound) =
        (convert::is_word(cx, result, Value::DONE), cx.tagged_constant(Value::EMPTY));
    Ok(cx.emit.select(is_unbound, unbound, result))
}

/// What inference knows of a result spares the instructions that use it a check.
fn note_static_type(cx: &mut Builder, result: V) {
    let types = match cx.inst().ty {
        _ if cx.inst().aux.is_some() => return,
        StaticType::Any => return,
        StaticType::None => Types::NONE,
        StaticType::Bool => Types::BOOL,
        StaticType::Int => Types::INT,
        StaticType::Float => Types::FLOAT,
        StaticType::Str => Types::STR,
        StaticType::List => Types::LIST,
        StaticType::Tuple => Types::TUPLE,
        StaticType::Dict => Types::DICT,
        StaticType::Set => Types::SET,
        StaticType::Func => Types::FUNCTION,
    };
    facts::note(cx, result, |fact| fact.known = Known::always(types));
}

fn branch_on(cx: &mut Builder, test: Test, when: bool, target: u32) -> Built<()> {
    let args = cx.args();
    let script = cx.script();
    let next = &script.code.ir.code[target as usize];
    let is_returned = matches!((test, next.op), (Test::Truth, Ir::Return))
        && next.args[..] == cx.inst().args[..]
        && cx.emit[args[0]].repr == Repr::Bool
        && cx.frames.is_inlined();
    let outcome = match test {
        Test::Bound => {
            let is_unbound = convert::is_word(cx, args[0], Value::EMPTY);
            Some(Outcome::Value(cx.emit.not(is_unbound)))
        }
        _ if !cx.may_speculate() => None,
        Test::Truth => compare::truth(cx, args[0], guess::likely(cx, args[0], 0))?,
        Test::Identical => Some(Outcome::Value(compare::identical(cx, args[0], args[1])?)),
        Test::Compare(op) => match compare::comparison(cx, op, args[0], args[1])? {
            None => overload::comparison(cx, op, args[0], args[1])?.map(Outcome::Value),
            outcome => outcome,
        },
    };
    let outcome = match outcome {
        Some(outcome) => outcome,
        None => {
            let answer = general(cx)?;
            Outcome::Value(convert::is_word(cx, answer, Value::TRUE))
        }
    };
    let split = flow::split(cx, outcome);
    let split = if when { split } else { split.negated() };
    if is_returned {
        // The caller may well branch on it again, and this path knows which way.
        for edge in split.yes {
            flow::take_up(cx, edge);
            let truth = cx.emit.bool(when);
            walk::return_from_inlined(cx, truth);
        }
    } else {
        walk::send_to(cx, split.yes, target);
    }
    merge::paths(cx, split.no)
}

fn expect_bound(cx: &mut Builder, value: V) -> Built<()> {
    let is_unbound = convert::is_word(cx, value, Value::EMPTY);
    let is_bound = cx.emit.not(is_unbound);
    exit::require(cx, is_bound, Cause::Unbound)
}

fn get_global(cx: &mut Builder, name: Name, optional: bool) -> Built {
    let binding = cx.world.vm.global(cx.script().proto.module, cx.sym(name));
    let value = globals::read_binding(cx, binding);
    if !optional && !cx.world.rely_on_defined(binding) {
        expect_bound(cx, value)?;
    }
    Ok(value)
}

fn set_global(cx: &mut Builder, name: Name, value: V) -> Option<V> {
    let binding = cx.world.vm.global(cx.script().proto.module, cx.sym(name));
    if cx.value_of(value) == Some(Value::EMPTY) || !cx.world.rely_on_defined(binding) {
        return None;
    }
    cx.world.vm.make_variable(binding);
    cx.world.keep(binding.value());
    loops::note_assigned(cx, binding.address());
    globals::write(cx, binding.address(), value);
    Some(value)
}
