//! Snapshots, the exits that use them, and the guards that take those exits.

use ksjit_runtime::operator::CmpOp;

use super::context::{Builder, Built};
use super::control::{flow, merge};
use super::frames::HELD;
use super::memory;
use crate::interp::feedback::Site;
use crate::ir::{Pc, Reg};
use crate::jit::ssa::Ended;
use crate::jit::ssa::{
    Access, After, Cause, Effects, End, Entry, Exit, Frame, IntOp, Node, Op, Origin, Repr, Resume,
    Snapshot, V,
};

/// The state in which the innermost frame is about to run `pc`.
pub fn snapshot_at(cx: &mut Builder, pc: Pc) -> u32 {
    snapshot(cx, pc, Resume::At, None)
}

/// The state in which the current instruction's call has given `result`.
pub fn snapshot_after(cx: &mut Builder, after: After, result: V) -> u32 {
    snapshot(cx, cx.pc(), Resume::After(after), Some(result))
}

fn snapshot(cx: &mut Builder, pc: Pc, resume: Resume, result: Option<V>) -> u32 {
    let simplest = |value: V| cx.simplest(value);
    let frames = cx.frames.all().iter().enumerate().map(|(depth, scope)| {
        let is_innermost = depth + 1 == cx.frames.all().len();
        let (pc, resume) =
            if is_innermost { (pc, resume) } else { (scope.pc, Resume::After(scope.after)) };
        let slots = &cx.state.slots[scope.base..];
        let registers = (0..).zip(&slots[1 + HELD..][..scope.script.code.ir.registers as usize]);
        let is_live = |register| match resume {
            Resume::At => scope.script.code.liveness().is_live_in(pc, register),
            Resume::After(_) => scope.outlives_call(register),
        };
        let registers = registers.filter_map(|(register, slot)| Some((register, (*slot)?)));
        // The frame of a compiled loop still has what the loop has not changed.
        let registers = registers
            .filter(|&(register, value)| depth > 0 || entry_register(cx, value) != Some(register));
        Frame {
            script: scope.script.address(),
            pc,
            resume,
            callee: simplest(slots[0].expect("a scope has a callee")),
            held: slots[1..=HELD].iter().flatten().copied().map(simplest).collect(),
            registers: registers
                .filter(|it| is_live(it.0))
                .map(|it| (it.0, simplest(it.1)))
                .collect(),
        }
    });
    let dirty = cx.state.globals.iter().filter(|global| global.is_dirty);
    let mut snapshot = Snapshot {
        frames: frames.collect(),
        result: result.map(simplest),
        generator: cx.frames.generator,
        globals: dirty.map(|global| (global.binding, simplest(global.value))).collect(),
        objects: Vec::new(),
    };
    let objects = cx.state.objects.reachable(snapshot.values().copied());
    snapshot.objects = objects.into_iter().map(|it| (it.name, it.object.clone())).collect();
    cx.emit.add_snapshot(snapshot)
}

/// Lets guards be made for the instruction that is about to be built.
pub fn ensure_checkpoint(cx: &mut Builder) -> Built<()> {
    if cx.state.checkpoint.is_none() {
        cx.state.checkpoint = Some(snapshot_at(cx, cx.pc()));
        stress(cx)?;
    }
    Ok(())
}

/// Under `--stress=deopt`, exits every so often.
pub fn stress(cx: &mut Builder) -> Built<()> {
    let Some(counter) = cx.request.stress_counter else { return Ok(()) };
    let (counter, access) = (cx.emit.raw(counter), Access::word(0, Effects::VOLATILE));
    let left = cx.emit.append(Op::Load(access), Repr::Int, &[counter]);
    let left = cx.emit.int_by(IntOp::Sub, left, 1);
    memory::initialize(cx, counter, access, left);
    let goes_on = cx.emit.compare_to(CmpOp::Gt, left, 0);
    require(cx, goes_on, Cause::Stress)
}

/// An exit to the latest checkpoint, blamed on the current instruction.
pub fn new(cx: &mut Builder, cause: Cause) -> u32 {
    let snapshot = cx.state.checkpoint.expect("no guard follows an instruction's side effect");
    to(cx, snapshot, cause)
}

pub fn to(cx: &mut Builder, snapshot: u32, cause: Cause) -> u32 {
    let site = cx.site();
    let origin = Origin { script: cx.script().address(), pc: cx.pc(), feedback: site.digest() };
    let may_hoist = !site.has(Site::KEEP_IN_LOOP);
    cx.emit.graph.exits.push(Exit { snapshot, cause, origin, may_hoist, was_hoisted: false });
    cx.emit.graph.exits.len() as u32 - 1
}

/// Ends the path with an exit to the latest checkpoint.
pub fn leave(cx: &mut Builder, cause: Cause) -> Ended {
    let exit = new(cx, cause);
    cx.emit.end_with(End::Exit(exit))
}

/// The register of the interpreter's frame that a compiled loop took a value from.
pub fn entry_register(cx: &Builder, value: V) -> Option<Reg> {
    let mut node = &cx.emit[cx.emit.root(cx.emit.graph.saved_form(value))];
    if matches!(node.op, Op::Decode | Op::Cast | Op::UnboxWide)
        && cx.emit[node.inputs[0]].repr == Repr::Tagged
    {
        node = &cx.emit[cx.emit.root(node.inputs[0])];
    }
    match (node.op, cx.request.entry) {
        (Op::Load(access), Entry::Loop(_)) if cx.emit[node.inputs[0]].op == Op::Param(0) => {
            Some(Reg::from(access.offset / 8))
        }
        _ => None,
    }
}

/// A pure node that exits if it fails.
pub fn fallible(cx: &mut Builder, op: Op, repr: Repr, inputs: &[V], cause: Cause) -> V {
    cx.emit.find(op, repr, inputs).unwrap_or_else(|| {
        let exit = new(cx, cause);
        cx.emit.number(op, repr, inputs, |node| node.exit = Some(exit))
    })
}

/// `value`, from here on known to meet `condition`.
pub fn guard(cx: &mut Builder, value: V, condition: V, cause: Cause) -> Built {
    if cx.takes_side_paths && matches!(cause, Cause::Bounds | Cause::Domain | Cause::Key) {
        let split = flow::branch(cx, condition);
        cx.side_paths.extend(split.no);
        merge::paths(cx, split.yes)?;
        return Ok(if cx.emit.constant(condition).is_some() { value } else { cx.emit.pin(value) });
    }
    match cx.emit.constant(condition) {
        Some(0) => Err(leave(cx, cause)),
        Some(_) => Ok(value),
        None => {
            let Node { repr, op, .. } = cx.emit[value];
            if op == Op::Virtual {
                return require(cx, condition, cause).map(|()| value);
            }
            let checked = fallible(cx, Op::Guard, repr, &[value, condition], cause);
            Ok(cx.emit.inherit(checked, value))
        }
    }
}

/// A guard that nothing needs to stay below.
pub fn require(cx: &mut Builder, condition: V, cause: Cause) -> Built<()> {
    let nothing = cx.emit.raw(0);
    guard(cx, nothing, condition, cause).map(drop)
}
