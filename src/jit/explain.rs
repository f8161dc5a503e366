//! Why native code gave up, in the words of the script's author.

use super::ssa::{Cause, Exit};
use crate::interp::Script;
use crate::interp::feedback::Types;
use crate::ir::{Op, Pc};

/// The instruction's source, cut short.
pub fn quote(script: Script, pc: Pc) -> String {
    let text = script.proto.source.slice(script.code.ir.code[pc as usize].span);
    let line = text.lines().next().unwrap_or_default();
    let short: String = line.chars().take(40).collect();
    format!("`{short}{}`", if short.len() < text.len() { "…" } else { "" })
}

/// Such as ``"`total * n` grew past 64 bits"``. Once the interpreter `has_run` the
/// instruction, the feedback has what was new.
pub fn reason(script: Script, exit: &Exit, has_run: bool) -> String {
    let (code, site) = (quote(script, exit.origin.pc), &script.code.sites[exit.origin.pc as usize]);
    if matches!(script.code.ir.code[exit.origin.pc as usize].op, Op::LoopHead { .. })
        && exit.cause.is_failure()
        && exit.cause != Cause::Alias
    {
        return "a variable of this loop changed type, or an int in it grew large".to_owned();
    }
    let mixed = (0..3).map(|nth| site.arg(nth)).find(|types| types.members().count() > 1);
    match exit.cause {
        Cause::Type if mixed.is_some_and(|types| types.within(Types::INT)) => {
            format!("an int in {code} grew large")
        }
        Cause::Type => match mixed {
            Some(types) => format!("{code} met a new type (it has seen {types:?})"),
            None if !has_run => format!("{code} met a new type or an unusual value"),
            None => format!("{code} met a value that its fast path does not cover"),
        },
        Cause::Shape => format!("{code} met an object of another type, or with other attributes"),
        Cause::Callee => format!("{code} called a different function"),
        Cause::Overflow => format!("{code} grew past 64 bits"),
        Cause::Size => format!("an int in {code} grew past 50 bits"),
        Cause::Bounds => {
            format!("{code} had a negative or out-of-range index, or an unexpected length")
        }
        Cause::Domain => {
            format!("{code} had an unusual operand, such as zero or a negative number")
        }
        Cause::Elements => {
            format!(
                "{code} met a sequence of another length or other items, or text that is not ASCII"
            )
        }
        Cause::Alias => "this loop changes and reads one list under two names".to_owned(),
        Cause::Key => format!("{code} did not find its key"),
        Cause::Memory => format!("{code} ran out of memory"),
        Cause::Unbound => format!("{code} was not bound"),
        Cause::Unreached => format!("{code} had not run before"),
        Cause::Call => format!("{code} changed something that the code relied on"),
        Cause::Stress => "a guard was made to fail".to_owned(),
        Cause::Poll | Cause::Leave => "the loop was left".to_owned(),
    }
}
