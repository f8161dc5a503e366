//! Liveness and the verifier.

use std::rc::Rc;

use super::compile;
use crate::ir::{Function, Liveness, Op, Pc, Reg, verify};

fn first_function(text: &str) -> Function {
    let mut module = Rc::into_inner(compile(text)).unwrap();
    Rc::into_inner(module.children.remove(0)).unwrap()
}

fn find(function: &Function, wanted: fn(Op) -> bool) -> Pc {
    function.code.iter().position(|inst| wanted(inst.op)).unwrap() as Pc
}

/// Liveness straight from its definition, by iterating to a fixed point.
fn is_live_by_definition(function: &Function, reg: Reg) -> Vec<bool> {
    let mut live = vec![false; function.code.len()];
    loop {
        let before = live.clone();
        for (pc, inst) in function.code.iter().enumerate().rev() {
            let survives = inst.writes().all(|written| written != reg);
            let handler = function.handler_for(pc as Pc).filter(|it| it.exception != reg);
            live[pc] = inst.reads().any(|read| read == reg)
                || (inst.op.falls_through() && survives && live[pc + 1])
                || inst.op.jump_target().is_some_and(|target| live[target as usize])
                || handler.is_some_and(|handler| live[handler.target as usize]);
        }
        if live == before {
            return live;
        }
    }
}

#[test]
fn liveness_agrees_with_its_definition() {
    let function = first_function(
        "func f(a, b) {
            x = 0
            for x in a {
                try {
                    try { b = a(x) ?? b; if b, cont; y = [i for i in b] } catch a as e { yield e }
                    while y { if x, break; y = b }
                } catch { ret y } finally { a = b }
            } else { b = 1 }
            ret x + b
        }",
    );
    let liveness = Liveness::new(&function);
    for reg in 0..function.registers {
        let live: Vec<_> =
            (0..function.code.len()).map(|pc| liveness.is_live_in(pc as Pc, reg)).collect();
        assert_eq!(live, is_live_by_definition(&function, reg), "r{reg} in\n{function}");
    }
}

#[test]
fn what_a_handler_needs_is_live_at_a_back_edge() {
    let function = first_function("func f(a, b) { try { while true { a = 1 } } catch { ret a } }");
    let back_edge = find(&function, |op| matches!(op, Op::Loop { .. }));
    assert_eq!(Liveness::new(&function).live_in(back_edge).collect::<Vec<_>>(), [0]);
}

#[test]
fn an_exhausted_iterator_keeps_the_old_item() {
    let function = first_function("func f(x, xs) { for x in xs {}; ret x }");
    let next = find(&function, |op| matches!(op, Op::IterNext { .. }));
    assert!(Liveness::new(&function).is_live_in(next, 0));
}

#[test]
fn the_verifier_finds_broken_code() {
    let fault = |damage: fn(&mut Function)| {
        let mut function = first_function("func f(a) { b = 1; if a { while a { a = b } } }");
        damage(&mut function);
        verify(&function).unwrap_err().replace("in f(a): ", "")
    };
    assert_eq!(fault(|it| it.code[0].dst = Some(0)), "r1 may be read before it is written");
    assert_eq!(fault(|it| it.code[0].dst = None), "instruction 0 has the wrong number of results");
    assert_eq!(fault(|it| it.code.truncate(2)), "control runs off the end");
    assert_eq!(
        fault(|it| *it.code[1].op.jump_target_mut().unwrap() = 0),
        "instruction 1 jumps backward"
    );
    assert_eq!(
        fault(|it| *it.code[1].op.jump_target_mut().unwrap() = 4),
        "instruction 1 jumps into a loop"
    );
}
