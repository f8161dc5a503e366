//! From source to a function that can be called: parse, lower, and put the result in the heap.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use ksjit_builtins::text::new_regex;
use ksjit_runtime::object::{Entry, Guarded, Proto, Resume};
use ksjit_runtime::source::{Source, Span};
use ksjit_runtime::vm::Program;
use ksjit_runtime::{Core, Gc, List, Module, Res, Slot, Sym, Thrown, Value, Vm};
use num_complex::Complex64;

use super::TIER;
use super::code::{Code, Opcode, Quick, Script, source};
use super::feedback::Site;
use super::frame;
use super::names::Names;
use crate::ir::{self, Constant, FunctionKind, Op, Operand};
use crate::syntax::{self, SyntaxError};

/// The top level of a program as a function of no arguments. Warnings go to standard error.
pub fn compile(vm: &mut Vm, program: Program) -> Res {
    // The tree and the IR are outside the heap, and many times the size of the source.
    vm.reserve(program.bytes.len().saturating_mul(16))?;
    let source = match syntax::decode(program.name, program.bytes) {
        Ok(source) => Rc::new(source),
        Err((source, error)) => return Err(throw_syntax(vm, &source, &error)),
    };
    let parsed = syntax::parse(&source).map_err(|error| throw_syntax(vm, &source, &error))?;
    for warning in &parsed.warnings {
        vm.write_stderr(&format!("SyntaxWarning: {}\n", warning.render(&source)));
    }
    let options = ir::Options { keep_result: program.keep_result };
    let is_global = |name: &str| vm.find_name(name).and_then(|it| program.module.get(it)).is_some();
    let function = ir::lower_with_globals(&parsed.module, &source, options, &is_global)
        .map_err(|error| throw_syntax(vm, &source, &error))?;
    if function.doc.is_some() && program.module.doc.borrow().is_none() {
        program.module.doc.replace(function.doc.clone());
    }
    let script = load(vm, &function, &source, program.module)?;
    Ok(vm.new_function(script.0, &[]))
}

/// Throws what [`compile`] would, and runs nothing.
pub fn check(vm: &mut Vm, name: &str, bytes: &[u8]) -> Res<()> {
    let module = vm.new_module("__main", None);
    compile(vm, Program { name, bytes, module, keep_result: false }).map(drop)
}

fn throw_syntax(vm: &mut Vm, source: &Source, error: &SyntaxError) -> Thrown {
    vm.throw_new(Core::SyntaxError, &error.render(source))
}

fn load(vm: &mut Vm, ir: &Rc<ir::Function>, text: &Rc<Source>, module: Module) -> Res<Script> {
    let keep = vm.empty_list();
    for (index, constant) in (0..).zip(&ir.constants) {
        let value = materialize(vm, constant).map_err(|it| locate(vm, it, ir, text, index))?;
        keep.push(vm, value)?;
    }
    let constants = keep.as_slice(TIER).into();
    let mut children = Vec::new();
    for child in &ir.children {
        let child = load(vm, child, text, module)?;
        keep.push(vm, child.value())?;
        children.push(child);
    }
    let threshold = super::tier(vm).threshold();
    let mut operands = Vec::new();
    let quick =
        (0..).zip(&ir.code).map(|(pc, inst)| first_form(ir, pc, inst, threshold, &mut operands));
    let code = Code {
        quick: quick.map(Cell::new).collect(),
        operands: operands.into(),
        constants,
        registers: ir.registers as usize,
        countdown: Cell::new(threshold),
        tier: Slot::new(Value::NONE),
        ir: ir.clone(),
        sites: ir.code.iter().map(|_| Site::default()).collect(),
        names: Names::new(vm, &ir.names),
        children: children.into(),
        liveness: OnceCell::new(),
    };
    let proto = prototype(vm, ir, text, module, keep);
    let script = Script(vm.new_script(proto, code));
    super::tier(vm).loaded(vm, script);
    Ok(script)
}

fn prototype(
    vm: &mut Vm,
    ir: &ir::Function,
    text: &Rc<Source>,
    module: Module,
    keep: Gc<List>,
) -> Proto {
    let (entry, resume): (Entry, Resume) = match frame::is_wide(ir.registers as usize) {
        true => (frame::interpret_wide, frame::interpret_wide_generator),
        false => (frame::interpret, frame::interpret_generator),
    };
    let is_generator = ir.kind == FunctionKind::Generator;
    Proto {
        entry: Guarded::new(TIER, if is_generator { frame::start_generator } else { entry }),
        resume: Guarded::new(TIER, resume),
        vm,
        arity: if ir.rest.is_some() { usize::MAX } else { ir.params.len() },
        params: ir.params.clone(),
        rest: ir.rest.map(|position| position as usize),
        defaults: ir.defaults.iter().map(|&position| position as usize).collect(),
        captures: ir.captures.len(),
        name: ir.name.clone(),
        signature: ir.signature.clone(),
        doc: ir.doc.clone(),
        locals: [&ir.locals[..], &ir.captures[..]].concat(),
        is_module: ir.kind == FunctionKind::Module,
        source: text.clone(),
        span_at: Guarded::new(TIER, span_at),
        module,
        keep: Guarded::new(TIER, keep),
    }
}

fn span_at(proto: &Proto, instruction: usize) -> Span {
    let script = Script::of_proto(proto);
    let pc = script.instruction_at(instruction);
    pc.map_or_else(Span::default, |pc| script.code.ir.code[pc as usize].span)
}

/// The quick instruction that an instruction starts as.
fn first_form(
    ir: &ir::Function,
    pc: u32,
    inst: &ir::Inst,
    threshold: u32,
    operands: &mut Vec<u32>,
) -> Quick {
    let mut quick =
        Quick { opcode: Opcode::Slow, variant: 0, short: 0, a: 0, b: 0, c: 0, j: 0, k: 0 };
    quick.a = inst.dst.unwrap_or(0) * 8;
    let distance = |target: u32| target.wrapping_sub(pc).wrapping_mul(size_of::<Quick>() as u32);
    match inst.op {
        Op::Call | Op::CallMethod | Op::NewTuple | Op::NewList => {
            quick.b = operands.len() as u32;
            operands.extend(inst.args.iter().map(|&operand| source(operand)));
        }
        Op::Jump(target) => (quick.opcode, quick.a) = (Opcode::Jump, distance(target)),
        Op::GetCapture(index) => {
            (quick.opcode, quick.b) = (Opcode::GetCapture, ir.defaults.len() as u32 + index);
        }
        Op::Callee => quick.opcode = Opcode::Callee,
        Op::LoopHead { .. } => quick.opcode = Opcode::Nothing,
        Op::Loop { head } => {
            (quick.opcode, quick.a, quick.c) = (Opcode::Loop, distance(head + 1), threshold);
        }
        Op::Return => (quick.opcode, quick.b) = (Opcode::Return, source(inst.args[0])),
        Op::Yield => (quick.opcode, quick.b) = (Opcode::Yield, source(inst.args[0])),
        _ => {}
    }
    quick
}

fn materialize(vm: &mut Vm, constant: &Constant) -> Res {
    Ok(match constant {
        Constant::Unbound => Value::EMPTY,
        Constant::None => Value::NONE,
        Constant::Ellipsis => Value::ELLIPSIS,
        Constant::Bool(truth) => Value::bool(*truth),
        Constant::Int(n) => vm.big(n.clone()),
        Constant::Float(x) => Value::float(*x),
        Constant::Imaginary(x) => vm.new_complex(Complex64::new(0.0, *x)),
        Constant::Str(text) => {
            vm.reserve_text(text.len())?;
            vm.literal(text)
        }
        Constant::Bytes(bytes) => vm.try_bytes(bytes)?,
        Constant::Regex(pattern) => new_regex(vm, pattern)?,
        Constant::Set(constants) => {
            let set = vm.new_set();
            for constant in constants {
                let item = materialize(vm, constant)?;
                set.set(vm, item, Value::NONE)?;
            }
            set.value()
        }
        Constant::Tuple(constants) => {
            let items = vm.empty_list();
            for constant in constants {
                let item = materialize(vm, constant)?;
                items.push(vm, item)?;
            }
            vm.new_tuple(items.items())
        }
    })
}

/// Adds the place in the source to the `SyntaxError` for a bad regex literal.
fn locate(vm: &mut Vm, thrown: Thrown, ir: &ir::Function, text: &Source, constant: u32) -> Thrown {
    let user = ir.code.iter().find(|inst| inst.args.contains(&Operand::Const(constant)));
    let Some(inst) = user.filter(|_| vm.is_instance(vm.pending(), Core::SyntaxError)) else {
        return thrown;
    };
    let exception = vm.catch(thrown);
    match vm.get_attr(exception, Sym::WHAT) {
        Ok(what) => {
            throw_syntax(vm, text, &SyntaxError::new(what.as_str().unwrap_or(""), inst.span))
        }
        Err(thrown) => thrown,
    }
}
