//! The constructs that open a scope or define something: modules, functions, types and enums.
//!
//! A function is compiled at the point of its definition, with the enclosing one paused, so it
//! knows which outer variables are certain to be bound. A type's body is not a function: it runs
//! inline, and its assignments set attributes of the type.

use std::mem;
use std::rc::Rc;

use foldhash::HashSet;
use ksjit_runtime::source::Span;

use super::builder::Builder;
use super::declarations::{Declarations, target_names};
use super::scope::{ScopeKind, VariableId};
use super::unwind::Region;
use super::{Frame, Lowering, Options};
use crate::ir::{Constant, Function, FunctionKind, Op, Operand, Reg};
use crate::syntax::ast::{
    EnumDef, Expr, ExprKind, Func, FuncBody, Ident, Module, Param, Stmt, StmtKind, TargetKind,
    TypeDef,
};

const ANONYMOUS: &str = "<anon>";

pub fn blank_function(kind: FunctionKind, name: &str, span: Span) -> Function {
    Function {
        kind,
        name: name.to_owned(),
        signature: name.to_owned(),
        doc: None,
        params: Vec::new(),
        rest: None,
        defaults: Vec::new(),
        captures: Vec::new(),
        locals: Vec::new(),
        registers: 0,
        code: Vec::new(),
        handlers: Vec::new(),
        constants: Vec::new(),
        names: Vec::new(),
        children: Vec::new(),
        span,
    }
}

fn docstring(block: &[Stmt]) -> Option<&str> {
    match &block.first()?.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Str(text), .. }) => Some(text),
        _ => None,
    }
}

fn name_or_anonymous(name: &Option<Ident>) -> &str {
    name.as_ref().map_or(ANONYMOUS, |name| &name.name)
}

/// The last character of a body: the place to blame for falling off its end.
fn closing(span: Span) -> Span {
    Span { start: span.end.saturating_sub(1).max(span.start), end: span.end }
}

fn declarations_of(func: &Func) -> Declarations<'_> {
    let mut declarations = Declarations::default();
    for param in &func.params {
        declarations.target(&param.target, true);
        declarations.expressions(param.hint.as_ref().map(|hint| &hint.ty));
    }
    declarations.expressions(func.result.as_ref().map(|hint| &hint.ty));
    match &func.body {
        FuncBody::Block(block) => declarations.block(block),
        FuncBody::Lambda(value) => declarations.expression(value),
    }
    declarations
}

impl<'a> Lowering<'a> {
    pub(super) fn module(&mut self, module: &'a Module, options: Options) {
        self.code.function.doc = docstring(&module.body).map(str::to_owned);
        self.open_scope(ScopeKind::Module, Declarations::of_block(&module.body));
        match module.body.split_last() {
            Some((Stmt { kind: StmtKind::Expr(last), span }, leading)) if options.keep_result => {
                self.block(leading);
                self.return_value(Some(last), *span);
            }
            _ => {
                self.block(&module.body);
                self.return_value(None, Span { start: module.span.end, ..module.span });
            }
        }
    }

    /// Defines a function, binds its name and gives it.
    pub(super) fn named_function(&mut self, func: &'a Func, span: Span) -> Operand {
        let name = name_or_anonymous(&func.name);
        let (variable, reg) = (self.local_variable(name), self.register_for(name));
        let top = self.code.top;
        self.closure(func, variable, reg, span);
        self.code.top = top;
        match variable {
            Some(variable) => self.store_variable(variable, Operand::Reg(reg), span),
            None => self.store_name(name, Operand::Reg(reg), span),
        }
        Operand::Reg(reg)
    }

    /// Makes a function object. `own_name` is the local variable that is about to receive it.
    pub(super) fn closure(
        &mut self,
        func: &'a Func,
        own_name: Option<VariableId>,
        dst: Reg,
        span: Span,
    ) {
        let mut args = self.operands(func.params.iter().flat_map(|param| &param.default), span.end);
        // The body cannot run before its name is bound, so that counts as happening first. Unless
        // the variable changes again, a recursive call then needs no capture at all.
        if let Some(variable) = own_name {
            self.note_change(variable);
        }

        let declarations = declarations_of(func);
        let type_name = self.enclosing_type().map(|(holder, _)| holder);
        let type_name = type_name.map(|holder| self.variables[holder].name);
        let code = Builder::new(self.function_header(func, type_name, declarations.yields, span));
        let receiver = func.params.first().map(|first| self.parameter_name(first));
        let frame = Frame { own_name, receiver: type_name.and(receiver), ..Frame::default() };
        self.suspended
            .push((mem::replace(&mut self.code, code), mem::replace(&mut self.frame, frame)));
        self.function_body(func, declarations, span);
        let Some((code, frame)) = self.suspended.pop() else { return };
        let mut function = mem::replace(&mut self.code, code).finish();
        let Frame { captures, fields, .. } = mem::replace(&mut self.frame, frame);

        if let Some((_, all_fields)) = self.enclosing_type() {
            all_fields.extend(fields);
        }
        for id in captures {
            function.captures.push(self.variables[id].name.to_owned());
            args.push(self.capture_operand(id, span));
        }
        let index = self.code.function.children.len() as u32;
        self.code.function.children.push(Rc::new(function));
        self.code.compute(dst, Op::Closure(index), &args, span);
    }

    /// The type whose body this is: the variable that holds it, and the fields of its instances.
    fn enclosing_type(&mut self) -> Option<(VariableId, &mut HashSet<&'a str>)> {
        let index = self.binding_scope();
        match &mut self.scopes[index].kind {
            ScopeKind::Type { holder, fields } => Some((*holder, fields)),
            _ => None,
        }
    }

    /// A parameter that is unpacked goes by its source text, which no name can collide with.
    fn parameter_name(&self, param: &'a Param) -> &'a str {
        match &param.target.kind {
            TargetKind::Name(name) => name,
            _ => self.source_text(param.target.span),
        }
    }

    fn function_header(
        &self,
        func: &'a Func,
        type_name: Option<&str>,
        yields: bool,
        span: Span,
    ) -> Function {
        let kind = if yields { FunctionKind::Generator } else { FunctionKind::Plain };
        let (name, doc) = match &func.body {
            FuncBody::Block(block) => (name_or_anonymous(&func.name), docstring(block)),
            FuncBody::Lambda(_) => ("<lambda>", None),
        };
        let mut function = blank_function(kind, name, span);
        let mut shown = Vec::new();
        for (position, param) in (0..).zip(&func.params) {
            let name = self.parameter_name(param);
            function.params.push(name.to_owned());
            shown.push(if param.rest {
                function.rest = Some(position);
                format!("*{name}")
            } else if let Some(default) = &param.default {
                function.defaults.push(position);
                format!("{name}={}", self.source_text(default.span))
            } else {
                name.to_owned()
            });
        }
        let prefix = type_name.map(|name| format!("{name}.")).unwrap_or_default();
        function.signature = format!("{prefix}{name}({})", shown.join(", "));
        function.doc = doc.map(str::to_owned);
        function
    }

    fn function_body(&mut self, func: &'a Func, declarations: Declarations<'a>, span: Span) {
        let locals = self.local_names(func, &declarations);
        self.open_scope(ScopeKind::Function, declarations);
        for param in &func.params {
            self.declare_parameter(self.parameter_name(param), param.span);
        }
        for name in locals {
            self.code.function.locals.push(name.to_owned());
            self.declare_local(name, span);
        }
        self.accept_arguments(func);
        match &func.body {
            FuncBody::Block(block) => {
                self.block(block);
                self.return_value(None, closing(span));
            }
            FuncBody::Lambda(value) => self.return_value(Some(value), value.span),
        }
        self.close_scope();
    }

    /// The names that a function binds, less those it declares `outer`.
    fn local_names(&mut self, func: &'a Func, declarations: &Declarations<'a>) -> Vec<&'a str> {
        let mut parameters = Vec::new();
        if !declarations.outer.is_empty() {
            func.params.iter().for_each(|param| target_names(&param.target, &mut parameters));
        }
        let parameters: HashSet<&str> = parameters.into_iter().collect();
        let mut outer = HashSet::default();
        for Ident { name, span } in &declarations.outer {
            if parameters.contains(name.as_str()) {
                self.reject(format!("'{name}' is a parameter, so it cannot be 'outer'"), *span);
            } else if !self.has_outer(name) {
                self.reject(
                    format!("No enclosing function or module has a variable '{name}'"),
                    *span,
                );
            }
            outer.insert(name.as_str());
        }
        declarations.names.iter().copied().filter(|name| !outer.contains(name)).collect()
    }

    /// Checks and unpacks the arguments, and evaluates the hint for the result.
    fn accept_arguments(&mut self, func: &'a Func) {
        let scope = self.scopes.len() - 1;
        for (reg, param) in (0..).zip(&func.params) {
            let unpacks = !matches!(param.target.kind, TargetKind::Name(_));
            if param.hint.is_none() && !unpacks {
                continue;
            }
            let (top, value) = (self.code.top, self.parameter_value(reg, param.span));
            self.scopes[scope].hidden = true;
            if let Some(hint) = &param.hint {
                self.check_hint(self.parameter_name(param), value, hint, param.span);
            }
            if unpacks {
                self.assign(&param.target, value);
            }
            self.code.top = top;
        }
        // A generator's hint is for the values that it yields, but `iterable` describes the
        // generator itself, which always fits.
        let yields = self.code.function.kind == FunctionKind::Generator;
        if let Some(hint) = &func.result
            && !(yields && self.source_text(hint.ty.span) == "iterable")
        {
            self.scopes[scope].hidden = true;
            let value = self.operand(&hint.ty);
            self.frame.result_hint = Some((self.preserve(value, 0, u32::MAX), hint.optional));
        }
        self.scopes[scope].hidden = false;
    }

    pub(super) fn type_definition(&mut self, definition: &'a TypeDef, dst: Reg, span: Span) {
        let name = name_or_anonymous(&definition.name);
        let doc = match docstring(&definition.body) {
            Some(doc) => self.code.text(doc),
            None => self.code.none(),
        };
        let top = self.code.top;
        let mut args = vec![self.code.text(name), doc];
        args.extend(definition.base.as_ref().map(|base| self.operand(base)));
        self.code.top = top;
        let (reg, position) = (self.scratch(dst), self.code.position());
        let blamed = definition.base.as_ref().map_or(span, |base| base.span);
        self.code.compute(reg, Op::NewType { fields: 0 }, &args, blamed);

        let holder = self.new_variable(name, reg);
        self.note_assignment(holder);
        let kind = ScopeKind::Type { holder, fields: HashSet::default() };
        self.open_scope(kind, Declarations::of_block(&definition.body));
        self.frame.regions.push(Region::TypeBody);
        self.block(&definition.body);
        self.frame.regions.pop();
        if let Some(ScopeKind::Type { fields, .. }) = self.close_scope() {
            self.code.amend(position, Op::NewType { fields: fields.len() as u32 });
        }
        self.bind_definition(&definition.name, reg, dst, span);
    }

    pub(super) fn enum_definition(&mut self, definition: &'a EnumDef, dst: Reg, span: Span) {
        let top = self.code.top;
        let mut args = vec![self.code.text(name_or_anonymous(&definition.name))];
        for member in &definition.members {
            args.push(self.code.text(&member.name.name));
            args.push(match &member.value {
                Some(value) => self.operand_until(value, span.end),
                None => self.code.constant(Constant::Unbound),
            });
        }
        self.code.top = top;
        let reg = self.scratch(dst);
        self.code.compute(reg, Op::NewEnum, &args, span);
        self.bind_definition(&definition.name, reg, dst, span);
    }

    fn bind_definition(&mut self, name: &Option<Ident>, defined: Reg, dst: Reg, span: Span) {
        if let Some(name) = name {
            self.store_name(&name.name, Operand::Reg(defined), name.span);
        }
        self.code.copy(dst, Operand::Reg(defined), span);
    }
}
