//! The IR as text, one instruction to a line, for `--jit-dump=ir` and for tests.
//!
//! A line reads `pc  results: type = operation arguments -> target`. Constants and names appear in
//! place, loop bodies are indented, and the handler table follows the code.

use std::fmt::{self, Display, Formatter};

use super::{Constant, Function, FunctionKind, Inst, Op, Operand, StaticType, Test};

/// Lists this function alone. The alternate form, `{:#}`, goes on to the functions inside it.
impl Display for Function {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let kind = match self.kind {
            FunctionKind::Module => "module",
            FunctionKind::Plain => "func",
            FunctionKind::Generator => "generator",
        };
        write!(out, "{kind} {}, registers: {}", self.signature, self.registers)?;
        if !self.captures.is_empty() {
            write!(out, ", captures: {}", self.captures.join(" "))?;
        }
        writeln!(out)?;
        let mut depth = 0;
        for (pc, inst) in self.code.iter().enumerate() {
            depth -= usize::from(depth > 0 && matches!(inst.op, Op::Loop { .. }));
            writeln!(out, "{pc:4}  {}{}", "  ".repeat(depth), self.describe(inst))?;
            depth += usize::from(matches!(inst.op, Op::LoopHead { .. }));
        }
        for handler in &self.handlers {
            let super::Handler { start, end, target, exception } = handler;
            writeln!(out, "      {start}..{end} throws r{exception} -> {target}")?;
        }
        if out.alternate() {
            self.children.iter().try_for_each(|child| write!(out, "{child:#}"))?;
        }
        Ok(())
    }
}

impl Function {
    /// One instruction of this function, as the listing shows it.
    pub fn describe(&self, inst: &Inst) -> String {
        let mut text = comma_separated(inst.writes().map(|reg| format!("r{reg}")));
        if inst.ty != StaticType::Any {
            text += &format!(": {:?}", inst.ty).to_lowercase();
        }
        if !text.is_empty() {
            text += " = ";
        }
        text += &self.mnemonic(inst.op);
        if !inst.args.is_empty() {
            text += " ";
            text += &comma_separated(inst.args.iter().map(|&arg| match arg {
                Operand::Reg(reg) => format!("r{reg}"),
                Operand::Const(index) => self.constants[index as usize].to_string(),
            }));
        }
        if let Some(target) = inst.op.jump_target() {
            text += &format!(" -> {target}");
        }
        text
    }

    fn mnemonic(&self, op: Op) -> String {
        let debug = format!("{op:?}");
        let variant = debug.split(['(', ' ']).next().unwrap_or_default();
        let named = |name: u32, optional: bool| {
            format!("{}{}", self.names[name as usize], if optional { "?" } else { "" })
        };
        let detail = match op {
            Op::Binary(op) => return format!("{op:?}"),
            Op::Compare(op) => return format!("{op:?}"),
            Op::Unary(op) => return format!("{op:?}"),
            Op::Branch { test, when, .. } => {
                let word = if when { "If" } else { "Unless" };
                return match test {
                    Test::Truth => word.to_owned(),
                    Test::Compare(op) => format!("{word}{op:?}"),
                    Test::Identical | Test::Bound => format!("{word}{test:?}"),
                };
            }
            Op::GetGlobal { name, optional } | Op::CheckHint { what: name, optional } => {
                named(name, optional)
            }
            Op::SetGlobal(name)
            | Op::CheckBound(name)
            | Op::GetAttr(name)
            | Op::SetAttr(name)
            | Op::DelAttr(name)
            | Op::GetMethod(name)
            | Op::GetTypeVar(name)
            | Op::Import(name)
            | Op::ImportFrom(name) => named(name, false),
            Op::FoldStart(consumer) | Op::Fold(consumer) => consumer.name().to_owned(),
            Op::Update(op) | Op::MakesFresh(op) => op.symbol().to_owned(),
            Op::GetCapture(index) => self.captures[index as usize].clone(),
            Op::Closure(index) => self.children[index as usize].name.clone(),
            Op::Item(number) | Op::NewType { fields: number } => number.to_string(),
            Op::Unpack { count, rest } | Op::MatchSequence { count, rest } => match rest {
                Some(rest) => format!("{count}, *{rest}"),
                None => count.to_string(),
            },
            _ => return variant.to_owned(),
        };
        format!("{variant}[{detail}]")
    }
}

impl Display for Constant {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Constant::Unbound => write!(out, "unbound"),
            Constant::None => write!(out, "none"),
            Constant::Ellipsis => write!(out, "..."),
            Constant::Bool(value) => write!(out, "{value}"),
            Constant::Int(value) => write!(out, "{value}"),
            Constant::Float(value) => write!(out, "{value:?}"),
            Constant::Imaginary(value) => write!(out, "{value:?}i"),
            Constant::Str(text) => write!(out, "'{}'", text.escape_debug()),
            Constant::Bytes(bytes) => write!(out, "b'{}'", bytes.escape_ascii()),
            Constant::Regex(pattern) => write!(out, "`{pattern}`"),
            Constant::Set(items) => {
                write!(out, "{{{}}}", comma_separated(items.iter().map(Constant::to_string)))
            }
            Constant::Tuple(items) => {
                let comma = if items.len() == 1 { "," } else { "" };
                write!(out, "({}{comma})", comma_separated(items.iter().map(Constant::to_string)))
            }
        }
    }
}

fn comma_separated(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}
