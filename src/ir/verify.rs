//! Checks that a function keeps the promises that the IR's definition makes to its readers.
//!
//! The interpreter and the JIT rely on them without checking, so lowering runs this on everything
//! it produces in a debug build.

use super::{Constant, Function, FunctionKind, Inst, Liveness, Op, Operand, Pc, Test};

type Verdict = Result<(), String>;

/// Checks `function` and the functions inside it. The error describes the first fault.
pub fn verify(function: &Function) -> Verdict {
    check_function(function).map_err(|fault| format!("in {}: {fault}", function.signature))?;
    function.children.iter().try_for_each(|child| verify(child))
}

fn require(holds: bool, fault: &str) -> Verdict {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

fn at(pc: Pc, verdict: Verdict) -> Verdict {
    verdict.map_err(|fault| format!("instruction {pc} {fault}"))
}

fn check_function(function: &Function) -> Verdict {
    let parameters = function.params.len() as u32;
    require(parameters <= function.registers, "the parameters do not fit the frame")?;
    require(function.defaults.is_sorted_by(|a, b| a < b), "the defaults are out of order")?;
    let mut positions = function.defaults.iter().chain(&function.rest);
    require(positions.all(|&position| position < parameters), "a parameter is missing")?;
    let ends = function.code.last().is_some_and(|inst| !inst.op.falls_through());
    require(ends, "control runs off the end")?;
    for (pc, inst) in (0..).zip(&function.code) {
        at(pc, check_instruction(function, inst))?;
    }
    check_structure(function)?;
    match Liveness::new(function).live_in(0).find(|&reg| reg >= parameters) {
        Some(reg) => Err(format!("r{reg} may be read before it is written")),
        None => Ok(()),
    }
}

fn check_instruction(function: &Function, inst: &Inst) -> Verdict {
    let mut registers = inst.reads().chain(inst.writes());
    require(registers.all(|reg| reg < function.registers), "uses a register outside the frame")?;
    for (position, &arg) in inst.args.iter().enumerate() {
        if let Operand::Const(index) = arg {
            let constant = function.constants.get(index as usize).ok_or("has no such constant")?;
            let allowed = *constant != Constant::Unbound || accepts_unbound(inst.op, position);
            require(allowed, "does not accept unbound")?;
        }
    }
    require(refers_within(function, inst.op), "refers to something that does not exist")?;
    require(takes(function, inst.op, inst.args.len()), "has the wrong number of arguments")?;
    let results = result_count(inst.op);
    let results_fit = inst.dst.is_some() == (results > 0) && inst.aux.is_some() == (results > 1);
    require(results_fit, "has the wrong number of results")?;
    require(inst.aux.is_none() || inst.aux != inst.dst, "writes one register twice")?;
    match inst.op {
        Op::IterNext { .. } => require(
            inst.aux.map(Operand::Reg) == Some(inst.args[1]),
            "does not update its position in place",
        ),
        Op::Yield => require(function.kind == FunctionKind::Generator, "is not in a generator"),
        _ => Ok(()),
    }
}

fn accepts_unbound(op: Op, position: usize) -> bool {
    match op {
        Op::Move | Op::SetGlobal(_) | Op::CheckBound(_) | Op::NewCell => true,
        Op::Branch { test, .. } => test == Test::Bound,
        Op::SetCell | Op::CallMethod => position == 1,
        Op::NewEnum => position > 0 && position.is_multiple_of(2),
        _ => false,
    }
}

fn refers_within(function: &Function, op: Op) -> bool {
    match op {
        Op::GetGlobal { name, .. }
        | Op::CheckHint { what: name, .. }
        | Op::SetGlobal(name)
        | Op::CheckBound(name)
        | Op::GetAttr(name)
        | Op::SetAttr(name)
        | Op::DelAttr(name)
        | Op::GetMethod(name)
        | Op::GetTypeVar(name)
        | Op::Import(name)
        | Op::ImportFrom(name) => (name as usize) < function.names.len(),
        Op::GetCapture(index) => (index as usize) < function.captures.len(),
        Op::Closure(index) => (index as usize) < function.children.len(),
        Op::Unpack { count, rest } | Op::MatchSequence { count, rest } => {
            rest.is_none_or(|rest| rest < count)
        }
        _ => op.jump_target().is_none_or(|target| (target as usize) < function.code.len()),
    }
}

/// Whether the operation can have `count` arguments.
fn takes(function: &Function, op: Op, count: usize) -> bool {
    use Op::*;
    match op {
        GetGlobal { .. } | GetCapture(_) | Callee | Import(_) => count == 0,
        Jump(_) | LoopHead { .. } | Loop { .. } => count == 0,
        Move | SetGlobal(_) | CheckBound(_) | NewCell | GetCell | Unary(_) | Not => count == 1,
        GetAttr(_) | DelAttr(_) | GetMethod(_) | GetTypeVar(_) | ImportFrom(_) => count == 1,
        ListToTuple | Unpack { .. } | Item(_) | MatchSequence { .. } | IterStart => count == 1,
        Return | Yield | Throw | Rethrow | SwapHandled | AssertFailed | IsDict => count == 1,
        Branch { test: Test::Truth | Test::Bound, .. } => count == 1,
        Branch { .. } | Binary(_) | Compare(_) | Identical | Contains => count == 2,
        SetCell | SetAttr(_) | CallSpread | IterNext { .. } | Format => count == 2,
        ListPush | ListExtend | SetAdd | SetExtend => count == 2,
        CheckHint { .. } | FitsHint | MatchKey | Fold(_) | FoldEnd { .. } => count == 2,
        FoldStart(_) => count == 1,
        MakesFresh(_) | Lend => count == 2,
        NewSlice | CallDebug | Update(_) => count == 3,
        GetElem | DelElem | Call => count >= 1,
        SetElem | CallMethod => count >= 2,
        NewList | NewTuple | NewSet | Concat => true,
        NewDict => count.is_multiple_of(2),
        NewEnum => !count.is_multiple_of(2),
        NewType { .. } => matches!(count, 2 | 3),
        Catches => matches!(count, 1 | 2),
        Closure(index) => {
            let child = &function.children[index as usize];
            count == child.defaults.len() + child.captures.len()
        }
    }
}

fn result_count(op: Op) -> usize {
    use Op::*;
    match op {
        GetMethod(_) | IterStart | IterNext { .. } => 2,
        SetGlobal(_) | SetCell | SetAttr(_) | DelAttr(_) | SetElem | DelElem => 0,
        ListPush | ListExtend | SetAdd | SetExtend | CheckBound(_) | CheckHint { .. } => 0,
        Jump(_) | Branch { .. } | LoopHead { .. } | Loop { .. } => 0,
        Return | Yield | Throw | Rethrow | AssertFailed => 0,
        _ => 1,
    }
}

/// Loops nest, and every other transfer of control goes forward without entering one.
fn check_structure(function: &Function) -> Verdict {
    // For each instruction, the head of the innermost loop that must be running to arrive there.
    let mut enclosing: Vec<Option<Pc>> = Vec::with_capacity(function.code.len());
    let mut open: Vec<(Pc, Pc)> = Vec::new();
    for (pc, inst) in (0..).zip(&function.code) {
        enclosing.push(open.last().map(|&(head, _)| head));
        match inst.op {
            Op::LoopHead { end } => open.push((pc, end)),
            Op::Loop { head } => {
                at(pc, require(open.pop() == Some((head, pc)), "does not close the open loop"))?
            }
            _ => {}
        }
    }
    require(open.is_empty(), "a loop is never closed")?;

    let stays_outside = |from: Pc, to: Pc| enclosing[to as usize].is_none_or(|head| head <= from);
    for (pc, inst) in (0..).zip(&function.code) {
        if let Some(target) = inst.op.jump_target()
            && !matches!(inst.op, Op::Loop { .. })
        {
            at(pc, require(target > pc, "jumps backward"))?;
            at(pc, require(stays_outside(pc, target), "jumps into a loop"))?;
        }
    }
    let mut previous_end = 0;
    for handler in &function.handlers {
        let ordered = previous_end <= handler.start && handler.start < handler.end;
        require(ordered, "the handlers' ranges are empty, overlap or are out of order")?;
        let follows = (handler.end..function.code.len() as Pc).contains(&handler.target);
        require(follows, "a handler does not follow its range")?;
        require(stays_outside(handler.start, handler.target), "a handler enters a loop")?;
        require(handler.exception < function.registers, "an exception is outside the frame")?;
        previous_end = handler.end;
    }
    Ok(())
}
