//! Lets `xs += ys` and its kin change a container in place, when nothing else can have it.
//!
//! A local variable that is updated in a loop gets a flag, which says that it is the *sole* holder of
//! its list, set or dict. An update that makes a fresh one sets the flag. Any use that could keep the
//! value clears it, and so does any assignment:
//!
//! ```text
//! stack += more     if !Update(sole, stack, more) { fresh = MakesFresh(stack, more)
//!                                                   stack = stack + more; sole = fresh }
//! stack.pop()       nothing: while the flag is set this is a list, whose `pop` keeps no reference
//! len(stack)        sole = Lend(sole, len), since the name may mean something else
//! show(stack)       sole = false
//! ```

use ksjit_runtime::operator::BinOp;

use super::{Constant, Function, Inst, Liveness, Op, Operand, Pc, Reg, StaticType, Test};

/// The methods of lists, sets and dicts that leave no reference to their receiver.
const DISCREET: [&str; 15] = [
    "push",
    "pop",
    "insert",
    "extend",
    "remove",
    "reverse",
    "clear",
    "index",
    "count",
    "sort",
    "add",
    "discard",
    "update",
    "get",
    "setdefault",
];
/// No more variables of one function get a flag.
const MAX_FLAGS: usize = 8;

pub(super) fn rewrite(function: &mut Function) {
    for variable in candidates(function).into_iter().take(MAX_FLAGS) {
        add_flag(function, variable);
    }
}

/// The operator, if the instruction is `variable op= …` for one that containers have.
fn update_of(inst: &Inst, variable: Reg) -> Option<BinOp> {
    let Op::Binary(op @ (BinOp::Add | BinOp::Sub | BinOp::Or | BinOp::Xor)) = inst.op else {
        return None;
    };
    (inst.dst == Some(variable) && inst.args[0] == Operand::Reg(variable)).then_some(op)
}

/// The registers that are updated in a loop, and seem to hold containers. A wrong guess costs only speed.
fn candidates(function: &Function) -> Vec<Reg> {
    let mut is_container = vec![false; function.registers as usize];
    let (mut found, mut depth) = (Vec::new(), 0);
    for inst in &function.code {
        let holds = |nth: usize| matches!(inst.args.get(nth), Some(&Operand::Reg(it)) if is_container[it as usize]);
        let makes_one = match inst.op {
            Op::NewList | Op::NewSet | Op::NewDict => true,
            // The name of a type stands for what calling it makes.
            Op::GetGlobal { name, .. } => {
                ["list", "set", "dict", "sorted"].contains(&function.names[name as usize].as_str())
            }
            Op::Move | Op::Call => holds(0),
            Op::Binary(_) => holds(0) || holds(1),
            _ => false,
        };
        depth += i32::from(matches!(inst.op, Op::LoopHead { .. }));
        depth -= i32::from(matches!(inst.op, Op::Loop { .. }));
        if let Some(dst) = inst.dst {
            let is_kept = depth > 0 && makes_one && update_of(inst, dst).is_some();
            found.extend((is_kept && !found.contains(&dst)).then_some(dst));
            is_container[dst as usize] = makes_one;
        }
    }
    if found.is_empty() {
        return found;
    }
    // A temporary is not live from one turn to the next.
    let liveness = Liveness::new(function);
    let is_variable = |register: Reg| {
        let mut heads =
            (0..).zip(&function.code).filter(|it| matches!(it.1.op, Op::LoopHead { .. }));
        heads.any(|(pc, _)| liveness.is_live_in(pc, register))
            && function.handlers.iter().all(|handler| handler.exception != register)
    };
    found.retain(|&register| is_variable(register));
    found
}

/// Whether reading the variable as the `nth` argument of the instruction at `pc` leaves no reference
/// to it, if it is a plain container.
fn is_discreet(function: &Function, pc: usize, nth: usize, variable: Reg) -> bool {
    let inst = &function.code[pc];
    match inst.op {
        Op::GetElem | Op::SetElem | Op::DelElem => nth == 0,
        Op::Contains => nth == 1,
        Op::Not | Op::CheckBound(_) | Op::Branch { test: Test::Truth | Test::Bound, .. } => true,
        Op::GetMethod(name) if DISCREET.contains(&function.names[name as usize].as_str()) => {
            // The receiver waits in a register while the arguments are worked out.
            let is_waiting = |it: &&Inst| it.reads().all(|register| Some(register) != inst.aux);
            let mut between = function.code[pc + 1..].iter().take_while(is_waiting);
            between.all(|it| it.dst != Some(variable))
        }
        _ => false,
    }
}

fn add_flag(function: &mut Function, variable: Reg) {
    let (sole, answer) = (function.registers, function.registers + 1);
    function.registers += 2;
    function.constants.push(Constant::Bool(false));
    let no = Operand::Const(function.constants.len() as u32 - 1);
    let (flag, held) = (Operand::Reg(sole), Operand::Reg(variable));
    let mut code: Vec<Inst> = Vec::new();
    // Where each instruction now starts, and the new branches, which know their targets already.
    let (mut starts, mut added) = (Vec::new(), Vec::new());
    for (pc, inst) in function.code.iter().enumerate() {
        let make = |op, dst, args: &[Operand]| Inst {
            op,
            dst,
            aux: None,
            args: args.into(),
            ty: StaticType::Any,
            span: inst.span,
        };
        let clear = make(Op::Move, Some(sole), &[no]);
        code.extend((pc == 0).then(|| clear.clone()));
        starts.push(code.len() as Pc);
        let reads = || (0..inst.args.len()).filter(|&nth| inst.args[nth] == held);
        if let Some(op) = update_of(inst, variable).filter(|_| reads().count() == 1) {
            let end = code.len() as Pc + 5;
            added.push(code.len() + 1);
            code.extend([
                make(Op::Update(op), Some(answer), &[flag, held, inst.args[1]]),
                make(
                    Op::Branch { test: Test::Truth, when: true, target: end },
                    None,
                    &[Operand::Reg(answer)],
                ),
                make(Op::MakesFresh(op), Some(answer), &inst.args),
                inst.clone(),
                make(Op::Move, Some(sole), &[Operand::Reg(answer)]),
            ]);
            continue;
        }
        let is_assigned = inst.writes().any(|register| register == variable);
        if !is_assigned && inst.op == Op::Call && inst.args.len() == 2 && reads().eq([1]) {
            code.push(make(Op::Lend, Some(sole), &[flag, inst.args[0]]));
        } else if is_assigned || reads().any(|nth| !is_discreet(function, pc, nth, variable)) {
            code.push(clear);
        }
        code.push(inst.clone());
    }
    starts.push(code.len() as Pc);
    let moved = |pc: &mut Pc| *pc = starts[*pc as usize];
    for (_, inst) in code.iter_mut().enumerate().filter(|it| added.binary_search(&it.0).is_err()) {
        match &mut inst.op {
            Op::LoopHead { end } => moved(end),
            op => op.jump_target_mut().into_iter().for_each(moved),
        }
    }
    for handler in &mut function.handlers {
        [&mut handler.start, &mut handler.end, &mut handler.target].into_iter().for_each(moved);
    }
    function.code = code;
}
