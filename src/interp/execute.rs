//! The general form of every instruction: the slow path of the interpreter and of native code.

use ksjit_builtins::{functions, number, text};
use ksjit_runtime::caller;
use ksjit_runtime::error::Frame;
use ksjit_runtime::object::Variable;
use ksjit_runtime::ops::Cursor;
use ksjit_runtime::{Core, Gc, List, Res, Sym, Table, Thrown, Type, Value, Vm, fail};

use super::feedback::{Site, Types};
use super::{Script, TIER, fold, update};
use crate::ir::{Op, Pc, Test};

const WELL_FORMED: &str = "the IR gives this operation only such operands";

fn list(value: Value) -> Gc<List> {
    value.as_list().expect(WELL_FORMED)
}

fn set(value: Value) -> Gc<Table> {
    value.as_set().expect(WELL_FORMED)
}

fn variable(value: Value) -> Gc<Variable> {
    value.as_variable().expect(WELL_FORMED)
}

fn string(value: &Value) -> &str {
    value.as_str().expect(WELL_FORMED)
}

/// Tells any builtin that the instruction at `pc` reaches who its caller is.
#[inline(always)]
pub fn note_site(vm: &mut Vm, script: Script, pc: Pc) {
    let instruction = script.code.quick.as_ptr().wrapping_add(pc as usize) as usize;
    vm.thread(TIER).site = caller::Site { code: script.value(), instruction };
}

/// Notes that the pending exception has come out of the instruction at `pc`.
pub fn note_throw(vm: &mut Vm, script: Script, pc: Pc) {
    let inst = &script.code.ir.code[pc as usize];
    let site = &script.code.sites[pc as usize];
    site.raise(Site::THREW);
    site.throws.update(|count| count.saturating_add(1));
    if inst.op != Op::Rethrow {
        vm.add_frame(Frame { code: script.value(), span: inst.span });
    }
}

/// Runs the instruction at `pc` on the values of its arguments, and returns its result.
/// A second result goes to `Thread::second_result`. A branch gives the outcome of its test, and an
/// `IterNext` that has no item [`Value::DONE`]. Other control flow is the caller's job.
pub fn execute(vm: &mut Vm, script: Script, pc: Pc, args: &[Value]) -> Res {
    let (code, module) = (&script.code, script.proto.module);
    let text = |name: u32| code.ir.names[name as usize].as_str();
    // Gives an operation on an attribute of the first argument its name, in whichever form it has.
    macro_rules! with_attribute {
        ($name:ident => $operation:expr) => {
            match code.names.get($name) {
                Some($name) => $operation,
                None => {
                    let $name = vm.attribute_name(args[0], text($name))?;
                    $operation
                }
            }
        };
    }
    let done = |result: Res<()>| result.map(|()| Value::NONE);
    note_site(vm, script, pc);
    match code.ir.code[pc as usize].op {
        Op::Move => Ok(args[0]),
        Op::GetGlobal { name, optional } => {
            let found = match code.names.get(name) {
                Some(name) => vm.read_global(module, name),
                None => vm.read_global(module, vm.variable_name(text(name))),
            };
            match found {
                Value::EMPTY if !optional => Err(unknown_name(vm, script, text(name))),
                value => Ok(value),
            }
        }
        Op::SetGlobal(name) => {
            if !args[0].is_empty() {
                let name = code.intern(vm, name);
                vm.set_global(module, name, args[0]);
            } else if !vm.find_name(text(name)).is_some_and(|it| vm.delete_global(module, it)) {
                return Err(unknown_name(vm, script, text(name)));
            }
            Ok(Value::NONE)
        }
        Op::CheckBound(name) => {
            args[0].present().ok_or_else(|| unknown_name(vm, script, text(name)))
        }
        Op::NewCell => Ok(vm.new_variable(args[0])),
        Op::GetCell => Ok(variable(args[0]).content.get()),
        Op::SetCell => {
            variable(args[0]).content.set(vm, args[1]);
            Ok(Value::NONE)
        }

        Op::Binary(op) => vm.binary(op, args[0], args[1]),
        Op::Update(op) => {
            Ok((args[0] == Value::TRUE && update::in_place(vm, op, args[1], args[2])?).into())
        }
        Op::MakesFresh(op) => {
            Ok(update::makes_fresh(op, Types::of(args[0]), Types::of(args[1])).into())
        }
        Op::Lend => Ok((args[0] == Value::TRUE && update::only_reads(args[1])).into()),
        Op::Compare(op) => vm.compare(op, args[0], args[1]),
        Op::Unary(op) => vm.unary(op, args[0]),
        Op::Not => Ok((!vm.truth(args[0])?).into()),
        Op::Identical => Ok(args[0].identical(args[1]).into()),
        Op::Contains => Ok(vm.contains(args[1], args[0])?.into()),
        Op::Branch { test, .. } => Ok(Value::bool(match test {
            Test::Truth => vm.truth(args[0])?,
            Test::Compare(op) => vm.test(op, args[0], args[1])?,
            Test::Identical => args[0].identical(args[1]),
            Test::Bound => !args[0].is_empty(),
        })),

        Op::GetAttr(name) => with_attribute!(name => vm.get_attr(args[0], name)),
        Op::SetAttr(name) => done(with_attribute!(name => vm.set_attr(args[0], name, args[1]))),
        Op::DelAttr(name) => done(with_attribute!(name => vm.del_attr(args[0], name))),
        Op::GetElem => match *args {
            [object, index] => vm.get_elem(object, index),
            _ => vm.element_by_type(Sym::GETELEM, args),
        },
        Op::SetElem => match *args {
            [object, index, value] => done(vm.set_elem(object, index, value)),
            _ => vm.element_by_type(Sym::SETELEM, args),
        },
        Op::DelElem => vm.element_by_type(Sym::DELELEM, args),

        Op::GetMethod(name) => {
            let (function, receiver) = with_attribute!(name => vm.get_method(args[0], name))?;
            vm.thread(TIER).second_result = receiver;
            Ok(function)
        }
        op @ (Op::Call | Op::CallMethod | Op::CallSpread | Op::CallDebug) => match op {
            Op::CallSpread => vm.call(args[0], list(args[1]).as_slice(TIER)),
            Op::CallDebug => functions::call_debug(vm, args[0], args[1], string(&args[2])),
            Op::CallMethod if args[1].is_empty() => vm.call(args[0], &args[2..]),
            _ => vm.call(args[0], &args[1..]),
        },

        Op::NewList => Ok(vm.new_list(args).value()),
        Op::NewTuple => Ok(vm.new_tuple(args)),
        Op::NewSet => {
            let set = vm.new_set();
            args.iter().try_for_each(|&item| set.set(vm, item, Value::NONE)).map(|()| set.value())
        }
        Op::NewDict => {
            let dict = vm.new_dict();
            dict.reserve(vm, args.len() / 2)?;
            args.chunks_exact(2)
                .try_for_each(|it| dict.set(vm, it[0], it[1]))
                .map(|()| dict.value())
        }
        Op::NewSlice => Ok(vm.new_slice(args[0], args[1], args[2])),
        Op::ListPush => done(list(args[0]).push(vm, args[1])),
        Op::ListExtend => done(vm.extend_list(list(args[0]), args[1])),
        Op::ListToTuple => {
            vm.reserve(list(args[0]).len() * 8)?;
            Ok(vm.new_tuple(list(args[0]).items()))
        }
        Op::FoldStart(consumer) => {
            Ok(fold::first_partial(consumer, args[0]).unwrap_or_else(|| vm.empty_list().value()))
        }
        Op::Fold(consumer) => fold::step(vm, consumer, args[0], args[1]),
        Op::FoldEnd { is_tuple } => fold::finish(vm, args[0], args[1], is_tuple),
        Op::SetAdd => done(set(args[0]).set(vm, args[1], Value::NONE)),
        Op::SetExtend => done(vm.for_each(args[1], |vm, it| set(args[0]).set(vm, it, Value::NONE))),
        Op::Unpack { count, rest } => {
            vm.unpack(args[0], count as usize, rest.map(|at| at as usize))
        }
        Op::Item(index) => Ok(args[0].as_items().expect(WELL_FORMED).at(index as usize)),

        Op::Closure(index) => Ok(vm.new_function(code.children[index as usize].0, args)),
        Op::NewType { fields } => {
            let base =
                args.get(2).map_or(Ok(vm.core(Core::Object)), |&base| base_type(vm, base))?;
            Ok(vm.new_type(string(&args[0]), base, args[1].as_str(), fields as usize).value())
        }
        Op::GetTypeVar(name) => {
            let ty = args[0].as_type().expect(WELL_FORMED);
            let name = code.intern(vm, name);
            Ok(vm.own_type_attr(ty, name).unwrap_or(Value::EMPTY))
        }
        Op::NewEnum => number::new_enum(vm, string(&args[0]), &args[1..]),
        Op::Import(name) => Ok(vm.import(text(name))?.value()),
        Op::ImportFrom(name) => {
            vm.import_from(args[0].as_module().expect(WELL_FORMED), vm.variable_name(text(name)))
        }

        Op::IterStart => {
            let cursor = Cursor::new(vm, args[0])?;
            vm.thread(TIER).second_result = cursor.position;
            Ok(cursor.source)
        }
        Op::IterNext { .. } => {
            let mut cursor = Cursor { source: args[0], position: args[1] };
            let item = cursor.advance(vm)?;
            vm.thread(TIER).second_result = cursor.position;
            Ok(item.unwrap_or(Value::DONE))
        }

        Op::Throw => Err(vm.throw(args[0])),
        Op::Rethrow => Err(vm.rethrow(args[0])),
        Op::Catches => Ok(Value::bool(match args.get(1) {
            Some(&types) => catches(vm, args[0], types)?,
            None => {
                !vm.is_instance(args[0], Core::InterruptException)
                    && !vm.is_instance(args[0], Core::ExitException)
            }
        })),
        Op::SwapHandled => Ok(std::mem::replace(&mut vm.thread(TIER).handling, args[0])),
        Op::AssertFailed => fail!(vm, AssertError, "{}", vm.to_str(args[0])?.as_str()),

        Op::Format => text::format_field(vm, args[0], string(&args[1])),
        Op::Concat => vm.concat_all(args),
        Op::CheckHint { what, optional } => {
            done(check_hint(vm, args[0], args[1], &code.ir.names[what as usize], optional))
        }
        Op::FitsHint => Ok(vm.fits_hint(args[0], args[1])?.into()),
        Op::MatchSequence { count, rest } => {
            let matched = vm.match_sequence(args[0], count as usize, rest.map(|at| at as usize))?;
            Ok(matched.unwrap_or(Value::EMPTY))
        }
        Op::MatchKey => {
            let found = args[0].as_dict().map_or(Ok(None), |dict| dict.get(vm, args[1]))?;
            Ok(found.unwrap_or(Value::EMPTY))
        }
        Op::IsDict => Ok(args[0].as_dict().is_some().into()),

        Op::GetCapture(_) | Op::Callee => {
            unreachable!("these read the frame, and have no slow path")
        }
        Op::Jump(_) | Op::LoopHead { .. } | Op::Loop { .. } | Op::Return | Op::Yield => {
            unreachable!("control flow is the caller's job")
        }
    }
}

#[cold]
fn unknown_name(vm: &mut Vm, script: Script, name: &str) -> Thrown {
    let message = format!("Unknown name: '{name}'");
    vm.throw_missing(Core::NameError, &message, script.value(), vm.variable_name(name))
}

fn base_type(vm: &mut Vm, base: Value) -> Res<Type> {
    match base.as_type() {
        Some(ty) => Ok(ty),
        None => fail!(vm, TypeError, "A type can only extend a type, not {}", vm.describe(base)?),
    }
}

fn catches(vm: &mut Vm, exception: Value, types: Value) -> Res<bool> {
    if types.as_type().is_none() && types.as_tuple().is_none() {
        return fail!(
            vm,
            TypeError,
            "'catch' takes a type or a tuple of types, not {}",
            vm.describe(types)?
        );
    }
    vm.is_subtype_of_any(vm.type_of(exception), types)
}

fn check_hint(vm: &mut Vm, value: Value, hint: Value, what: &str, optional: bool) -> Res<()> {
    if (optional && value.is_none()) || vm.fits_hint(value, hint)? {
        return Ok(());
    }
    let expected = match hint.as_builtin() {
        Some(test) => test.name().to_owned(),
        None => vm.describe(hint)?,
    };
    let (or_none, actual) = (if optional { " or none" } else { "" }, vm.type_of(value));
    fail!(vm, TypeError, "Expected {what} to be '{expected}'{or_none}, but got '{actual}' object")
}
