//! Turns a function's draft into its final code.
//!
//! Lowering one construct at a time leaves jumps to jumps, branches around a jump and code that
//! nothing reaches. A few linear sweeps remove those, then number the instructions and build the
//! handler table.

use super::builder::Catcher;
use crate::ir::{Handler, Inst, Op, Operand, Pc};

/// An instruction whose target, if it has one, is still a label.
pub struct Draft {
    pub inst: Inst,
    pub catcher: Option<Catcher>,
}

/// `positions` gives the index in `drafts` of each label.
pub fn lay_out(mut drafts: Vec<Draft>, positions: &[usize]) -> (Vec<Inst>, Vec<Handler>) {
    for target in drafts.iter_mut().filter_map(|draft| draft.inst.op.jump_target_mut()) {
        *target = positions[*target as usize] as Pc;
    }
    thread_jumps(&mut drafts);
    let (mut kept, joins) = find_reachable(&drafts, positions);
    remove_short_jumps(&mut drafts, &mut kept, &joins);

    // A removed instruction takes the number of the next one that stays.
    let mut numbers = Vec::with_capacity(drafts.len());
    let mut count = 0;
    for &kept in &kept {
        numbers.push(count);
        count += Pc::from(kept);
    }

    let mut code: Vec<Inst> = Vec::with_capacity(count as usize);
    let mut handlers: Vec<Handler> = Vec::new();
    for (Draft { mut inst, catcher }, _) in drafts.into_iter().zip(&kept).filter(|pair| *pair.1) {
        let pc = code.len() as Pc;
        if let Some(target) = inst.op.jump_target_mut() {
            *target = numbers[*target as usize];
        }
        if let Op::Loop { head } = inst.op {
            code[head as usize].op = Op::LoopHead { end: pc };
        }
        if let Some(Catcher { target, exception }) = catcher
            && joins[positions[target.0 as usize]]
        {
            let target = numbers[positions[target.0 as usize]];
            match handlers.last_mut() {
                Some(last) if (last.end, last.target) == (pc, target) => last.end += 1,
                _ => handlers.push(Handler { start: pc, end: pc + 1, target, exception }),
            }
        }
        code.push(inst);
    }
    (code, handlers)
}

/// Points each forward jump at its final destination. A jump to a return, or a move that only
/// feeds one, becomes a return itself.
fn thread_jumps(drafts: &mut [Draft]) {
    for index in (0..drafts.len()).rev() {
        if let [Draft { inst, .. }, Draft { inst: next, .. }, ..] = &mut drafts[index..]
            && (inst.op, next.op) == (Op::Move, Op::Return)
            && inst.dst.map(Operand::Reg) == Some(next.args[0])
        {
            (inst.op, inst.dst) = (Op::Return, None);
        }
        let op = drafts[index].inst.op;
        let Some(target) = op.jump_target().filter(|&target| target as usize > index) else {
            continue;
        };
        let destination = &drafts[target as usize].inst;
        match (op, destination.op) {
            (Op::Jump(_), Op::Return) => drafts[index].inst = destination.clone(),
            (_, Op::Jump(onward)) => {
                if let Some(target) = drafts[index].inst.op.jump_target_mut() {
                    *target = onward;
                }
            }
            _ => {}
        }
    }
}

/// Which instructions are needed, and at which of them a jump or an exception arrives. The head of
/// a loop that never repeats is not needed.
fn find_reachable(drafts: &[Draft], positions: &[usize]) -> (Vec<bool>, Vec<bool>) {
    let mut kept = vec![false; drafts.len()];
    let mut joins = vec![false; drafts.len()];
    let mut falls_in = true;
    for (index, Draft { inst, catcher }) in drafts.iter().enumerate() {
        if !falls_in && !joins[index] {
            continue;
        }
        falls_in = inst.op.falls_through();
        kept[index] = !matches!(inst.op, Op::LoopHead { .. });
        if let Some(target) = inst.op.jump_target() {
            joins[target as usize] = true;
        }
        if let Op::Loop { head } = inst.op {
            kept[head as usize] = true;
        }
        if let Some(catcher) = catcher
            && !matches!(inst.op, Op::Jump(_) | Op::LoopHead { .. })
        {
            joins[positions[catcher.target.0 as usize]] = true;
        }
    }
    (kept, joins)
}

/// Removes each jump to the next instruction, and turns a branch around a jump into one branch.
fn remove_short_jumps(drafts: &mut [Draft], kept: &mut [bool], joins: &[bool]) {
    let mut next_kept = drafts.len();
    for index in (0..drafts.len()).rev() {
        if let (true, Op::Jump(far)) = (kept[index], drafts[index].inst.op) {
            let is_next = |target: Pc| (index + 1..=next_kept).contains(&(target as usize));
            if is_next(far) {
                kept[index] = false;
            } else if index > 0
                && !joins[index]
                && let Op::Branch { when, target, .. } = &mut drafts[index - 1].inst.op
                && is_next(*target)
            {
                (*when, *target) = (!*when, far);
                kept[index] = false;
            }
        }
        if kept[index] {
            next_kept = index;
        }
    }
}
