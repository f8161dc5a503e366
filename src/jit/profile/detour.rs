//! What a sample was doing outside native code and the interpreter.

use super::sampler::{self, Call};
use crate::interp::Script;
use crate::interp::feedback::Types;
use crate::ir::{Op, Pc, Test};
use crate::jit::unit::Unit;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Detour {
    /// With the reason that the builder gave.
    General(String),
    /// With its name.
    Builtin(String),
}

/// `words` are innermost first, and `unit_of` finds the unit that makes a call.
pub(super) fn of<'a>(
    words: &[u64],
    unit_of: impl FnOnce(Call) -> Option<&'a Unit>,
) -> Option<Detour> {
    // Of builtins that call one another, the script knows only the outermost.
    if let Some(builtin) = words.iter().map_while(|&word| sampler::builtin_of(word)).last() {
        let name = builtin.full_name();
        return Some(Detour::Builtin(name.strip_suffix(".__new").unwrap_or(name).to_owned()));
    }
    let call = Call::decode(*words.first()?)?;
    let (unit, index) = (unit_of(call)?, call.position?);
    if let Some((_, reason)) = unit.tables().reasons.iter().find(|it| it.0 == index) {
        return Some(Detour::General(reason.clone()));
    }
    let position = unit.tables().positions.get(index as usize)?;
    operation(unit.script_at(position.script), position.pc).map(Detour::Builtin)
}

/// The name of what an instruction has a routine do. `None` for a call of a script's function.
fn operation(script: Script, pc: Pc) -> Option<String> {
    let (op, site) = (script.code.ir.code[pc as usize].op, &script.code.sites[pc as usize]);
    let on = |name: &str, nth: usize| format!("{name} on {:?}", site.arg(nth));
    Some(match op {
        Op::Binary(op) => on(op.symbol(), 0),
        Op::Unary(op) => on(op.symbol(), 0),
        Op::Compare(op) | Op::Branch { test: Test::Compare(op), .. } => on(op.symbol(), 0),
        Op::Contains => on("in", 1),
        Op::GetElem => on("[]", 0),
        Op::SetElem => on("[]=", 0),
        Op::Call | Op::CallMethod | Op::CallSpread => {
            let targets = site.objects().targets.all()?;
            let &[target] = &targets[..] else { return None };
            target
                .as_type()
                .map(|ty| ty.to_string())
                .or(target.as_builtin().map(|it| it.full_name().to_owned()))?
        }
        Op::Update(op) => on(&format!("{}=", op.symbol()), 0),
        Op::Fold(consumer) => consumer.name().to_owned(),
        Op::Format | Op::Concat => "f-string".to_owned(),
        Op::IterNext { .. } if site.arg(0).meets(Types::GENERATOR | Types::OBJECT) => return None,
        Op::IterNext { .. } => "iteration".to_owned(),
        Op::GetAttr(_) | Op::GetMethod(_) | Op::SetAttr(_) => "attribute lookup".to_owned(),
        Op::ListPush | Op::ListExtend | Op::ListToTuple | Op::Unpack { .. } => {
            "making a list".to_owned()
        }
        Op::NewSet | Op::SetAdd => "making a set".to_owned(),
        Op::NewDict => "making a dict".to_owned(),
        _ => "other operations".to_owned(),
    })
}
