//! Definitions of functions, lambdas, types and enums. All of them are expressions.

use std::collections::HashSet;

use super::{CLOSE_BRACE, Context, EQUALS, OPEN_BRACE, OPEN_PAREN, Parse, Parser, STAR, error};
use crate::syntax::ast::{
    EnumDef, EnumMember, Expr, ExprKind, Func, FuncBody, Ident, Param, Target, TargetKind, TypeDef,
};
use crate::syntax::token::{Bracket, Kind};

impl Parser<'_> {
    pub(super) fn func(&mut self) -> Parse<ExprKind> {
        self.advance();
        let name = self.definition_name()?;
        let params = if self.peek() == OPEN_PAREN { self.params()? } else { Vec::new() };
        let has_result = self.eat_on_any_line(Kind::Arrow);
        let result = has_result.then(|| self.within(Context::Header, Self::hint)).transpose()?;
        let outer = std::mem::replace(&mut self.in_function, true);
        let body = FuncBody::Block(self.block()?);
        self.in_function = outer;
        Ok(ExprKind::Func(Box::new(Func { name, params, result, body })))
    }

    pub(super) fn lambda(&mut self) -> Parse<Expr> {
        let start = self.token().span;
        let params = if self.token().kind == OPEN_PAREN {
            self.params()?
        } else {
            let Ident { name, span } = self.name()?;
            let target = Target { kind: TargetKind::Name(name), span };
            vec![Param { target, rest: false, hint: None, default: None, span }]
        };
        self.expect(Kind::Arrow, "'->'")?;
        let body = FuncBody::Lambda(self.expression()?);
        Ok(self
            .node(start, ExprKind::Func(Box::new(Func { name: None, params, result: None, body }))))
    }

    fn definition_name(&mut self) -> Parse<Option<Ident>> {
        if matches!(self.peek(), OPEN_PAREN | OPEN_BRACE) {
            Ok(None)
        } else {
            self.name().map(Some)
        }
    }

    fn params(&mut self) -> Parse<Vec<Param>> {
        let params = self.bracketed(Bracket::Round, Self::param)?;
        let mut names = HashSet::new();
        let (mut has_rest, mut has_default) = (false, false);
        for param in &params {
            collect_names(&param.target, &mut names)?;
            let problem = match param {
                Param { rest: true, .. } if has_rest => {
                    "Only one parameter can take the rest with '*'"
                }
                Param { rest: true, default: Some(_), .. } => {
                    "A '*' parameter cannot have a default"
                }
                Param { rest: false, default: None, .. } if has_default && !has_rest => {
                    "A parameter without a default cannot follow one that has a default"
                }
                _ => {
                    has_rest |= param.rest;
                    has_default |= param.default.is_some();
                    continue;
                }
            };
            return Err(error(problem, param.span));
        }
        Ok(params)
    }

    fn param(&mut self) -> Parse<Param> {
        let start = self.token().span;
        let rest = self.eat(STAR);
        let target = if !rest && matches!(self.peek(), Kind::Open(_)) {
            self.nested(Self::target)?
        } else {
            let Ident { name, span } = self.name()?;
            Target { kind: TargetKind::Name(name), span }
        };
        let hint = self.eat(Kind::Colon).then(|| self.hint()).transpose()?;
        let default = self.eat(EQUALS).then(|| self.expression()).transpose()?;
        // Parentheses that only group, as in `((x: int))`, leave a hint that is the parameter's.
        let (target, hint) = match target.kind {
            TargetKind::Hinted { name: Ident { name, span }, hint: inner } => {
                (Target { kind: TargetKind::Name(name), span }, hint.or(Some(*inner)))
            }
            _ => (target, hint),
        };
        Ok(Param { target, rest, hint, default, span: self.span_from(start) })
    }

    pub(super) fn type_definition(&mut self) -> Parse<ExprKind> {
        self.advance();
        let at_extends = |parser: &Self, index| parser.text_at(index) == "extends";
        let anonymous = at_extends(self, self.at)
            && !at_extends(self, self.at + 1)
            && self.token_at(self.at + 1).kind != OPEN_BRACE;
        let name = if anonymous { None } else { self.definition_name()? };
        let has_base = at_extends(self, self.at) && self.eat_on_any_line(Kind::Name);
        let base = has_base.then(|| self.within(Context::Header, Self::conditional)).transpose()?;
        Ok(ExprKind::Type(Box::new(TypeDef { name, base, body: self.block()? })))
    }

    pub(super) fn enum_definition(&mut self) -> Parse<ExprKind> {
        self.advance();
        let name = self.definition_name()?;
        let members = self.braced(Self::enum_members)?;
        let mut names = HashSet::new();
        if let Some(EnumMember { name, .. }) =
            members.iter().find(|member| !names.insert(&member.name.name))
        {
            return Err(error(format!("Duplicate member '{}'", name.name), name.span));
        }
        Ok(ExprKind::Enum(Box::new(EnumDef { name, members })))
    }

    fn enum_members(&mut self) -> Parse<Vec<EnumMember>> {
        let mut members = Vec::new();
        loop {
            match self.token().kind {
                CLOSE_BRACE => return Ok(members),
                // A string on its own is a comment here too.
                Kind::Comma | Kind::Semicolon | Kind::Str(_) => self.at += 1,
                _ => {
                    let name = self.name()?;
                    let value = self.eat(EQUALS).then(|| self.conditional()).transpose()?;
                    members.push(EnumMember { name, value });
                    if self.peek() != Kind::Comma && !self.peek().ends_statement() {
                        return Err(self.expected("',' or '}'"));
                    }
                }
            }
        }
    }
}

/// Adds the names that a parameter binds, which must be new.
fn collect_names<'a>(target: &'a Target, names: &mut HashSet<&'a str>) -> Parse<()> {
    match &target.kind {
        TargetKind::Name(name) | TargetKind::Hinted { name: Ident { name, .. }, .. } => {
            if name != "_" && !names.insert(name) {
                return Err(error(format!("Duplicate parameter '{name}'"), target.span));
            }
            Ok(())
        }
        TargetKind::Tuple { items, .. } => {
            items.iter().try_for_each(|item| collect_names(item, names))
        }
        _ => Err(error("A parameter must be a name or a tuple of names", target.span)),
    }
}
