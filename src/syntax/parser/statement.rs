//! Statements and their bodies.

use super::target::place;
use super::{
    CLOSE_BRACE, Context, EQUALS, OPEN_BRACE, OPEN_PAREN, Parse, Parser, error, error_with_hint,
};
use crate::syntax::ast::{
    Block, Branch, Branches, Catch, Expr, ExprKind, Ident, Import, ImportedName, Stmt, StmtKind,
    Target,
};
use crate::syntax::token::{Bracket, Keyword, Kind};

const AS: Kind = Kind::Keyword(Keyword::As);

impl Parser<'_> {
    /// The statements up to `end`, which is left in place.
    pub(super) fn statements(&mut self, end: Kind) -> Parse<Block> {
        self.lines(end, Self::statement)
    }

    /// Items that each end at a line break or a `;`, up to `end`.
    pub(super) fn lines<T>(&mut self, end: Kind, item: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let outer = self.statement_start;
        let mut items = Vec::new();
        loop {
            while self.eat_on_any_line(Kind::Semicolon) {}
            if self.token().kind == end {
                self.statement_start = outer;
                return Ok(items);
            }
            items.push(item(self)?);
            let ended =
                matches!(self.peek(), Kind::Newline | Kind::Semicolon | Kind::End | CLOSE_BRACE);
            if !ended && self.after_body != self.at {
                return Err(self.expected("';', newline, or EOF after"));
            }
        }
    }

    /// Takes braces, between which `contents` parses lines.
    pub(super) fn braced<T>(&mut self, contents: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.expect(OPEN_BRACE, "'{'")?;
        let contents = self.within(Context::Statement, contents)?;
        self.expect(CLOSE_BRACE, "'}'")?;
        self.after_body = self.at;
        Ok(contents)
    }

    pub(super) fn block(&mut self) -> Parse<Block> {
        self.braced(|parser| parser.statements(CLOSE_BRACE))
    }

    /// The body after a condition: a block, or a comma and one statement.
    fn body(&mut self) -> Parse<Block> {
        if self.eat(Kind::Comma) {
            return if self.body_follows() { self.block() } else { Ok(vec![self.statement()?]) };
        }
        if self.token().kind == OPEN_BRACE {
            self.block()
        } else {
            Err(self.expected("'{' or ','"))
        }
    }

    /// The body after `else`, `try` or `finally`, where the comma is optional.
    fn bare_body(&mut self) -> Parse<Block> {
        match self.token().kind {
            Kind::Comma | OPEN_BRACE => self.body(),
            _ => Ok(vec![self.statement()?]),
        }
    }

    pub(super) fn statement(&mut self) -> Parse<Stmt> {
        self.statement_start = self.at;
        let start = self.token().span;
        let parse = self.statement_parser();
        let kind = self.nested(parse)?;
        Ok(Stmt { kind, span: self.span_from(start) })
    }

    /// Chooses how to parse the statement here, and takes its keyword if it has one.
    fn statement_parser(&mut self) -> fn(&mut Self) -> Parse<StmtKind> {
        let next = self.peek_at(self.at + 1);
        let parse: fn(&mut Self) -> Parse<StmtKind> =
            match (self.token().kind, self.text_at(self.at)) {
                (Kind::Keyword(Keyword::If), _) => Self::if_statement,
                (Kind::Keyword(Keyword::While), _) => Self::while_statement,
                (Kind::Keyword(Keyword::For), _) => Self::for_statement,
                (Kind::Keyword(Keyword::Try), _) => Self::try_statement,
                (Kind::Keyword(Keyword::Assert), _) => Self::assert_statement,
                (Kind::Keyword(Keyword::Import), _) => Self::import_statement,
                (Kind::Keyword(Keyword::Break), _) => |_| Ok(StmtKind::Break),
                (Kind::Keyword(Keyword::Cont), _) => |_| Ok(StmtKind::Cont),
                (Kind::Keyword(Keyword::Ret), _) => {
                    |parser| parser.optional(Self::expression_list).map(StmtKind::Ret)
                }
                (Kind::Keyword(Keyword::Throw), _) => {
                    |parser| parser.optional(Self::expression).map(StmtKind::Throw)
                }
                (Kind::Name, _) if next == Kind::Colon => return Self::hinted_assignment,
                (Kind::Name, "yield") if self.yield_follows() => Self::yield_statement,
                (Kind::Name, "del") if self.del_follows() => Self::del_statement,
                (Kind::Name, "from") if next == Kind::Name => Self::selective_import,
                (Kind::Name, "outer") if next == Kind::Name => {
                    |parser| parser.separated(Kind::Comma, Self::name).map(StmtKind::Outer)
                }
                _ => return |parser| parser.expression_list().map(StmtKind::Expr),
            };
        self.advance();
        parse
    }

    fn optional(&mut self, value: fn(&mut Self) -> Parse<Expr>) -> Parse<Option<Expr>> {
        if self.peek().ends_statement() { Ok(None) } else { value(self).map(Some) }
    }

    fn condition(&mut self) -> Parse<Expr> {
        self.within(Context::Header, Self::expression)
    }

    /// Takes the keyword of a further clause, which may come after line breaks or a `;`.
    fn eat_clause(&mut self, keyword: Keyword) -> bool {
        let index = self.at + usize::from(self.token().kind == Kind::Semicolon);
        let found = self.token_at(index).kind == Kind::Keyword(keyword);
        if found {
            (self.statement_start, self.at) = (index, index + 1);
        }
        found
    }

    fn if_statement(&mut self) -> Parse<StmtKind> {
        let first = self.branch()?;
        self.branches(vec![first]).map(StmtKind::If)
    }

    fn branch(&mut self) -> Parse<Branch> {
        Ok(Branch { condition: self.condition()?, body: self.body()? })
    }

    /// Adds any `elif` and `else` clauses. `else if` counts as `elif`, so its chains are flat too.
    fn branches(&mut self, mut arms: Vec<Branch>) -> Parse<Branches> {
        loop {
            if !self.eat_clause(Keyword::Elif) {
                if !self.eat_clause(Keyword::Else) {
                    return Ok(Branches { arms, otherwise: None });
                }
                if !self.eat(Kind::Keyword(Keyword::If)) {
                    return Ok(Branches { arms, otherwise: Some(self.bare_body()?) });
                }
            }
            arms.push(self.branch()?);
        }
    }

    fn while_statement(&mut self) -> Parse<StmtKind> {
        let Branch { condition, body } = self.branch()?;
        let if_never_ran = self.branches(Vec::new())?;
        Ok(StmtKind::While { condition: Box::new(condition), body, if_never_ran })
    }

    fn for_statement(&mut self) -> Parse<StmtKind> {
        let target = Box::new(self.loop_target()?);
        let Branch { condition: iterable, body } = self.branch()?;
        let if_never_ran = self.branches(Vec::new())?;
        Ok(StmtKind::For { target, iterable: Box::new(iterable), body, if_never_ran })
    }

    fn try_statement(&mut self) -> Parse<StmtKind> {
        let body = self.bare_body()?;
        let mut catches = Vec::new();
        while self.eat_clause(Keyword::Catch) {
            catches.push(self.catch_clause()?);
        }
        let finally = self.eat_clause(Keyword::Finally).then(|| self.bare_body()).transpose()?;
        if catches.is_empty() && finally.is_none() {
            return Err(self.expected("'catch' or 'finally'"));
        }
        Ok(StmtKind::Try { body, catches, finally })
    }

    fn catch_clause(&mut self) -> Parse<Catch> {
        let start = self.token_at(self.at - 1).span;
        // A chain stops before `as` and `->`, which here are not operators.
        let has_types = matches!(self.peek(), Kind::Name | OPEN_PAREN);
        let types = has_types.then(|| self.within(Context::Header, Self::chain)).transpose()?;
        let name = (self.eat(AS) || self.eat(Kind::Arrow)).then(|| self.name()).transpose()?;
        let span = self.span_from(start);
        let body = if types.is_none() && name.is_none() { self.bare_body() } else { self.body() }?;
        Ok(Catch { types, name, body, span })
    }

    fn assert_statement(&mut self) -> Parse<StmtKind> {
        let mut condition = Box::new(self.expression()?);
        let mut message =
            self.eat(Kind::Comma).then(|| self.expression().map(Box::new)).transpose()?;
        // A tuple with an item is always true, so `assert(a, 'why')` can only be meant as a call.
        if let ExprKind::Tuple(items) = &mut condition.kind
            && items.iter().any(|item| !item.spread)
        {
            if items.len() + usize::from(message.is_some()) > 2 || items.iter().any(|it| it.spread)
            {
                let hint = "write 'assert condition, message', and join conditions with '&&'";
                let problem = "An assertion takes one condition and at most one message";
                return Err(error_with_hint(problem, condition.span, hint));
            }
            message = message.or(items.drain(1..).next().map(|item| Box::new(item.value)));
            *condition = items.remove(0).value;
        }
        Ok(StmtKind::Assert { condition, message })
    }

    fn yield_statement(&mut self) -> Parse<StmtKind> {
        let none = Expr { kind: ExprKind::None, span: self.token_at(self.at - 1).span };
        Ok(StmtKind::Yield(self.optional(Self::expression_list)?.unwrap_or(none)))
    }

    fn del_statement(&mut self) -> Parse<StmtKind> {
        let mut targets = Vec::new();
        for expr in self.separated(Kind::Comma, Self::chain)? {
            add_deleted(expr, &mut targets)?;
        }
        Ok(StmtKind::Del(targets))
    }

    fn hinted_assignment(&mut self) -> Parse<StmtKind> {
        let name = self.name()?;
        self.advance();
        let hint = Box::new(self.hint()?);
        if !self.eat(EQUALS) {
            let advice = "give the variable a value, as in 'n: int = 0'";
            return Err(error_with_hint(
                "Expected '=' after a hint",
                self.span_from(name.span),
                advice,
            ));
        }
        Ok(StmtKind::HintedAssign { name, hint, value: Box::new(self.expression_list()?) })
    }

    fn import_statement(&mut self) -> Parse<StmtKind> {
        let imports = self.separated(Kind::Comma, |parser| {
            let start = parser.token().span;
            let path = parser.separated(Kind::Dot, Self::name)?;
            Ok(Import { path, alias: parser.alias()?, span: parser.span_from(start) })
        })?;
        Ok(StmtKind::Import(imports))
    }

    fn selective_import(&mut self) -> Parse<StmtKind> {
        let path = self.separated(Kind::Dot, Self::name)?;
        self.expect(Kind::Keyword(Keyword::Import), "'import'")?;
        let imported =
            |parser: &mut Self| Ok(ImportedName { name: parser.name()?, alias: parser.alias()? });
        let names = if self.peek() == OPEN_PAREN {
            self.bracketed(Bracket::Round, imported)
        } else {
            self.separated(Kind::Comma, imported)
        }?;
        Ok(StmtKind::FromImport { path, names })
    }

    fn alias(&mut self) -> Parse<Option<Ident>> {
        self.eat(AS).then(|| self.name()).transpose()
    }
}

/// Adds the places that `del expr` removes.
fn add_deleted(expr: Expr, targets: &mut Vec<Target>) -> Parse<()> {
    let span = expr.span;
    match expr.kind {
        ExprKind::Tuple(items) if items.iter().all(|item| !item.spread) => {
            items.into_iter().try_for_each(|item| add_deleted(item.value, targets))
        }
        _ => {
            let message = "Only a name, an attribute or an element can be deleted";
            targets.push(place(expr).map_err(|_| error(message, span))?);
            Ok(())
        }
    }
}
