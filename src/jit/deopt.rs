//! Leaving native code in mid-function.
//!
//! An exit stores its live machine values in a buffer and calls [`deoptimize`]. That turns them back
//! into whole values by the exit's recipe, allocates the objects that escape analysis had removed,
//! writes back module variables, and finishes each inlined frame in the interpreter, innermost
//! first. What the outermost frame returns is what the native code returns; for a compiled loop,
//! the outermost frame is the interpreter's own, which just gets its registers back.

use ksjit_runtime::binding::Binding;
use ksjit_runtime::operator::BinOp;
use ksjit_runtime::ops::Asked;
use ksjit_runtime::{Core, Gc, Kind, List, Obj, Value, Vm, error};

use super::ssa::{After, Cause, Entry, Frame, HANDLING, Repr, Resume, Snapshot, TextOp};
use super::unit::Unit;
use super::{Jit, routines};
use crate::interp::{self, Script, Start, TIER};
use crate::ir::{Op, Reg, Test};

/// How to get one value of a snapshot.
#[derive(Clone, Debug)]
pub enum Source {
    Constant(u64, Repr),
    /// An index into the buffer.
    Saved(u32, Repr),
    /// An index into the snapshot's objects.
    Object(u32),
    Big(BinOp, Box<[Source; 2]>),
    Text(TextOp, Box<[Source]>),
}

pub type Recipe = Snapshot<Source>;

/// The values of a snapshot, as positions in a list that keeps them alive.
struct Restored {
    snapshot: Snapshot<usize>,
    values: Gc<List>,
}

impl Restored {
    fn get(&self, position: usize) -> Value {
        self.values.get(position).expect("restored")
    }
}

/// A word for a field or a register. Only a field may be raw.
fn word(vm: &mut Vm, source: &Source, buffer: &[u64], objects: &[Value]) -> u64 {
    let (bits, repr) = match *source {
        Source::Constant(bits, repr) => (bits, repr),
        Source::Saved(index, repr) => (buffer[index as usize], repr),
        Source::Object(index) => return objects[index as usize].bits(),
        Source::Big(op, ref operands) => {
            // SAFETY: the operands are ints.
            let [a, b] = operands
                .each_ref()
                .map(|it| unsafe { Value::from_bits(word(vm, it, buffer, objects)) });
            return vm.exact_int_op(op, a, b).bits();
        }
        Source::Text(op, ref inputs) => {
            // SAFETY: none of the inputs is raw.
            let value = |input| unsafe { Value::from_bits(word(vm, input, buffer, objects)) };
            let inputs: Vec<Value> = inputs.iter().map(value).collect();
            return routines::text::make_deferred(vm, op, &inputs).bits();
        }
    };
    match repr {
        Repr::Cell => bits | Value::POINTER_TAG,
        Repr::Int => vm.int(bits as i64).bits(),
        Repr::UInt => vm.int128(bits.into()).bits(),
        Repr::Bool => Value::bool(bits != 0).bits(),
        Repr::Tagged | Repr::Float | Repr::Raw | Repr::Nothing => bits,
        Repr::Lanes | Repr::FloatLanes => unreachable!("a loop on lanes has no exits"),
    }
}

/// Nothing here collects, so the values may wait in a `Vec`.
fn restore(vm: &mut Vm, recipe: &Recipe, buffer: &[u64]) -> Restored {
    let objects: Vec<Value> = (recipe.objects.iter())
        .map(|(_, object)| match object.kind {
            Kind::List => vm.empty_list().value(),
            // SAFETY: the builder made each object's header and words to agree, and all are set at once.
            _ => unsafe { vm.heap.make_raw(object.header(), object.bytes.into()) },
        })
        .collect();
    for (cell, (_, object)) in objects.iter().zip(&recipe.objects) {
        if let Some(list) = cell.as_list() {
            for source in &object.words {
                // SAFETY: no item is a raw word.
                let item = unsafe { Value::from_bits(word(vm, source, buffer, &objects)) };
                list.push_bounded(vm, item);
            }
            continue;
        }
        let fields = (cell.bits() & Value::ADDRESS_MASK) as *mut u64;
        for (index, source) in object.words.iter().enumerate() {
            // SAFETY: the cell has room for its words.
            unsafe { fields.add(1 + index).write(word(vm, source, buffer, &objects)) };
        }
    }
    let mut values = Vec::new();
    let snapshot = recipe.map(|source| {
        // SAFETY: a raw word is below the pointer tag, so at worst it reads as a float.
        values.push(unsafe { Value::from_bits(word(vm, source, buffer, &objects)) });
        values.len() - 1
    });
    for &(binding, position) in &snapshot.globals {
        if binding == HANDLING {
            vm.thread(TIER).handling = values[position];
            continue;
        }
        // SAFETY: the code keeps its bindings alive.
        let binding = unsafe { Gc::<Binding>::from_address(binding) };
        vm.rebind(binding, values[position], true);
    }
    Restored { snapshot, values: vm.new_list(&values[..]) }
}

/// Where a frame goes on now that its call has given `result`, and the registers that this sets.
fn complete(
    vm: &mut Vm,
    restored: &Restored,
    frame: &Frame<usize>,
    after: After,
    result: Value,
) -> (Start, Vec<(Reg, Value)>) {
    // SAFETY: the code keeps its scripts alive.
    let script = unsafe { Script::from_address(frame.script) };
    let (pc, inst) = (frame.pc, &script.code.ir.code[frame.pc as usize]);
    interp::note_site(vm, script, pc);
    let held = |nth: usize| restored.get(frame.held[nth]);
    let second = inst.aux.and_then(|aux| match after {
        After::Execute => Some((aux, vm.thread(TIER).second_result)),
        After::Iter => Some((aux, Value::NONE)),
        After::Method => Some((aux, Value::EMPTY)),
        _ => None,
    });
    let mut returned = vm.result_of(result);
    if matches!(after, After::Next | After::Pull(true)) {
        let item = vm.catching(Core::OutOfIterException, returned);
        returned = item.map(|item| item.unwrap_or(Value::DONE));
    }
    let is_in_builtin =
        after == After::Length || (matches!(after, After::Pull(_)) && returned.is_err());
    let outcome = returned.and_then(|result| match after {
        After::Construct => Ok(held(0)),
        After::Operator(name) => {
            let asked = Some(Asked { name, method: held(0), answer: result });
            match inst.op {
                Op::Unary(op) => vm.unary_by_type(op, held(1), asked),
                Op::Binary(op) => vm.binary_by_type(op, held(1), held(2), asked),
                Op::Compare(op) => vm.compare_by_type(op, held(1), held(2), asked),
                Op::Branch { test: Test::Compare(op), .. } => {
                    let answer = vm.compare_by_type(op, held(1), held(2), asked)?;
                    vm.truth(answer).map(Value::bool)
                }
                _ => unreachable!("no other instruction calls an operator method"),
            }
        }
        After::Truth => vm.truth(result).map(|truth| Value::bool(truth != (inst.op == Op::Not))),
        After::Iter => vm.iterator_from(held(0), result),
        After::Length => vm.checked_length(result),
        After::Execute if result == Value::DONE && routines::may_give_unbound(inst.op) => {
            Ok(Value::EMPTY)
        }
        After::Item | After::Next if result != Value::DONE && !frame.held.is_empty() => {
            vm.finish_step(held(0), result).map(|item| item.unwrap_or(Value::DONE))
        }
        After::Pull(_) if result == Value::DONE => match frame.held.get(1) {
            Some(&default) => Ok(restored.get(default)),
            None => {
                let nothing = vm.new_tuple(&[]);
                vm.call(held(0), &[nothing])
            }
        },
        After::Execute
        | After::Call
        | After::Method
        | After::Item
        | After::Next
        | After::Pull(_) => Ok(result),
    });
    if is_in_builtin && outcome.is_err() {
        vm.add_frame(error::Frame { code: held(0), span: Default::default() });
    }
    match (outcome, inst.op) {
        (Err(_), _) => (Start::Throwing(pc), Vec::new()),
        (Ok(result), Op::Branch { when, target, .. }) if result == Value::bool(when) => {
            (Start::At(target), Vec::new())
        }
        (Ok(Value::DONE), Op::IterNext { done }) => (Start::At(done), Vec::new()),
        (Ok(result), _) => (
            Start::At(pc + 1),
            second.into_iter().chain(inst.dst.map(|dst| (dst, result))).collect(),
        ),
    }
}

/// If a call threw and none of the frames has a handler for it, they need only join the call stack.
fn throw_through(vm: &mut Vm, recipe: &Recipe, buffer: &[u64]) -> bool {
    // SAFETY: the code keeps its scripts alive.
    let places =
        recipe.frames.iter().rev().map(|it| (unsafe { Script::from_address(it.script) }, it.pc));
    let passes = matches!(recipe.result, Some(Source::Saved(at, _)) if buffer[at as usize] == Value::EMPTY.bits())
        && recipe.frames.iter().all(|it| {
            !matches!(it.resume, Resume::After(After::Length | After::Next | After::Pull(_)))
        })
        && places.clone().all(|(script, pc)| script.code.ir.handler_for(pc).is_none());
    if passes {
        places.for_each(|(script, pc)| interp::note_throw(vm, script, pc));
    }
    passes
}

/// Where a compiled loop hands its frame back, as the word that it returns.
pub fn decode_start(word: u64) -> Start {
    if word >> 32 == 0 { Start::At(word as u32) } else { Start::Throwing(word as u32) }
}

fn encode_start(start: Start) -> u64 {
    match start {
        Start::At(pc) => pc.into(),
        Start::Throwing(pc) => 1 << 32 | u64::from(pc),
    }
}

/// # Safety
/// Only the unit's own code may call this, with the buffer that the exit has filled.
pub unsafe extern "C" fn deoptimize(
    vm: &mut Vm,
    unit: Obj<Unit>,
    exit: usize,
    buffer: *const u64,
    depth: usize,
) -> u64 {
    let code = unit.tables();
    let cause = code.exits[exit].cause;
    let (recipe, saved) = &code.recipes[code.exits[exit].snapshot as usize];
    // SAFETY: promised by the caller.
    let buffer = unsafe { std::slice::from_raw_parts(buffer, *saved) };
    if cause == Cause::Call && unit.entry == Entry::Function && throw_through(vm, recipe, buffer) {
        return Value::EMPTY.bits();
    }
    let restored = restore(vm, recipe, buffer);
    let mut result =
        restored.snapshot.result.map_or(Value::NONE, |position| restored.get(position));
    Jit::of(vm).note_exit(vm, unit, exit, cause.is_failure() || !result.is_empty());

    for (level, frame) in restored.snapshot.frames.iter().enumerate().rev() {
        vm.thread(TIER).depth = depth + level;
        let (start, results) = match frame.resume {
            Resume::At => (Start::At(frame.pc), Vec::new()),
            Resume::After(after) => complete(vm, &restored, frame, after, result),
        };
        let live =
            frame.registers.iter().map(|&(register, position)| (register, restored.get(position)));
        let callee = restored.get(frame.callee).as_function().expect("a frame's callee");
        if level == 0 && matches!(unit.entry, Entry::Loop(_)) {
            // The loop's frame is the top one again.
            let registers = vm
                .thread(TIER)
                .values_top
                .wrapping_sub(Script::of(callee).code.ir.registers as usize);
            // SAFETY: these are registers of that frame.
            live.chain(results)
                .for_each(|(at, value)| unsafe { registers.add(at as usize).write(value) });
            return encode_start(start);
        }
        let generator = restored.snapshot.generator.filter(|_| level == 0);
        let generator = generator.map_or(Value::EMPTY, |position| restored.get(position));
        result =
            interp::resume_frame(vm, callee, generator, depth + level, live.chain(results), start);
    }
    std::hint::black_box(restored.values);
    result.bits()
}
