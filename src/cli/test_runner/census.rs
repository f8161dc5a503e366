//! Finds the tests that a file's source has and its module will not.
//!
//! The runner sees only what each name holds once the top level has run. A test is lost before
//! that if its name is bound again, if it is defined inside something that never calls it, or if
//! the top level returns before reaching it.

use std::collections::{BTreeMap, HashMap};

use ksjit::internals::syntax::ast::{
    ArmBody, Block, Branches, Expr, ExprKind, FuncBody, Ident, Stmt, StmtKind, Target, TargetKind,
};
use ksjit::internals::syntax::{decode, parse};
use ksjit_runtime::source::{Source, Span};

use super::{FIXTURES, PREFIX};
use crate::cli::script::Script;

/// The names of the lost tests, each with the reason. `is_test` says whether a name holds one.
pub fn lost_tests(file: &Script, is_test: impl Fn(&str) -> bool) -> Vec<(String, String)> {
    let Ok(source) = decode(&file.name, &file.bytes) else { return Vec::new() };
    let Ok(parsed) = parse(&source) else { return Vec::new() };
    let (source, body) = (&source, &parsed.module.body);
    let mut mentions = HashMap::new();
    words(source.slice(parsed.module.span)).for_each(|it| *mentions.entry(it).or_default() += 1);
    let (held, lost) = Default::default();
    let mut census = Census { source, mentions, is_test: &is_test, held, lost };
    census.block(body);
    for name in body.iter().filter_map(defined_name) {
        let is_kept = census.held.get(&*name.name).is_some_and(|it| it.span == name.span);
        if is_kept && name.name.starts_with(PREFIX) && !is_test(&name.name) {
            census.lose(&name.name, name.span, "the top level ends without it".to_owned());
        }
    }
    census.lost.into_values().collect()
}

/// Whether the file has a `func` of this name at its top level.
pub fn defines(file: &Script, name: &str) -> bool {
    let parsed = decode(&file.name, &file.bytes).ok().and_then(|source| parse(&source).ok());
    parsed
        .is_some_and(|it| it.module.body.iter().filter_map(defined_name).any(|it| it.name == name))
}

/// What a name was last bound to, unless that is plainly no test.
#[derive(Clone, Copy)]
struct Definition {
    span: Span,
    /// Otherwise it is an import or a result, which may be data.
    is_function: bool,
}

struct Census<'a> {
    source: &'a Source,
    /// How often each word is in the source.
    mentions: HashMap<&'a str, usize>,
    is_test: &'a dyn Fn(&str) -> bool,
    held: HashMap<&'a str, Definition>,
    /// By their place in the source.
    lost: BTreeMap<u32, (String, String)>,
}

impl<'a> Census<'a> {
    fn block(&mut self, block: &'a Block) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Expr(expression) => self.expression(expression),
            StmtKind::HintedAssign { name, value, .. } => self.assign(&name.name, name.span, value),
            StmtKind::If(branches) => self.one_of(bodies(branches)),
            StmtKind::While { body, if_never_ran, .. } => self.repeat(body, if_never_ran),
            StmtKind::For { target, body, if_never_ran, .. } => {
                names_in(target).into_iter().for_each(|it| self.bind(it, target.span, None));
                self.repeat(body, if_never_ran);
            }
            StmtKind::Try { body, catches, finally } => {
                self.one_of([body].into_iter().chain(catches.iter().map(|catch| &catch.body)));
                finally.iter().for_each(|block| self.block(block));
            }
            StmtKind::Import(imports) => {
                for name in imports.iter().filter_map(|it| it.alias.as_ref().or(it.path.first())) {
                    self.bind(&name.name, name.span, None);
                }
            }
            StmtKind::FromImport { names, .. } => {
                for name in names.iter().map(|it| it.alias.as_ref().unwrap_or(&it.name)) {
                    self.bind(&name.name, name.span, Some(false));
                }
            }
            StmtKind::Del(targets) => {
                for name in targets.iter().flat_map(names_in) {
                    self.bind(name, statement.span, None);
                }
            }
            _ => {}
        }
    }

    fn expression(&mut self, expression: &'a Expr) {
        let (name, is_function) = match &expression.kind {
            ExprKind::Func(function) => (&function.name, Some(true)),
            ExprKind::Type(ty) => (&ty.name, None),
            ExprKind::Enum(definition) => (&definition.name, None),
            ExprKind::Assign { targets, value } => {
                for target in targets.iter().filter(|it| it.op.is_none()).map(|it| &it.target) {
                    for name in names_in(target) {
                        self.assign(name, target.span, value);
                    }
                }
                return;
            }
            ExprKind::Match(choice) => {
                return self.one_of(choice.arms.iter().filter_map(|arm| match &arm.body {
                    ArmBody::Block(block) => Some(block),
                    ArmBody::Value(_) => None,
                }));
            }
            _ => return,
        };
        name.iter().for_each(|name| self.bind(&name.name, name.span, is_function));
        self.look_inside(expression);
    }

    fn assign(&mut self, name: &'a str, span: Span, value: &Expr) {
        // `test_a = slowly(test_a)` keeps the test.
        if !name.starts_with(PREFIX) || words(self.source.slice(value.span)).any(|it| it == name) {
            return;
        }
        let is_function = match value.kind {
            ExprKind::Func(_) => Some(true),
            ExprKind::Name(_) | ExprKind::Chain { .. } | ExprKind::Pipe { .. } => Some(false),
            ExprKind::Conditional { .. } | ExprKind::Convert { .. } => Some(false),
            _ => None,
        };
        self.bind(name, span, is_function);
    }

    /// `is_function` is `None` for a value that cannot be a test.
    fn bind(&mut self, name: &'a str, span: Span, is_function: Option<bool>) {
        let is_fixture = FIXTURES.contains(&name) && is_function == Some(true);
        if !name.starts_with(PREFIX) && !is_fixture {
            return;
        }
        let earlier = match is_function {
            Some(is_function) => self.held.insert(name, Definition { span, is_function }),
            None => self.held.remove(name),
        };
        if let Some(earlier) = earlier.filter(|it| it.is_function || (self.is_test)(name)) {
            let why = match earlier.span == span {
                true => "each turn of the loop replaces it".to_owned(),
                false => format!("line {} takes its name", self.source.line(span.start)),
            };
            self.lose(name, earlier.span, why);
        }
    }

    /// Blocks of which only one runs may each define the same test.
    fn one_of(&mut self, blocks: impl Iterator<Item = &'a Block>) {
        let before = self.held.clone();
        let mut after = before.clone();
        for block in blocks {
            self.block(block);
            let held = std::mem::replace(&mut self.held, before.clone());
            let is_new = |name, span| before.get(name).is_none_or(|it| it.span != span);
            after.extend(held.into_iter().filter(|(name, it)| is_new(*name, it.span)));
        }
        self.held = after;
    }

    fn repeat(&mut self, body: &'a Block, if_never_ran: &'a Branches) {
        self.one_of([body].into_iter().chain(bodies(if_never_ran)));
        let inside = body.first().zip(body.last()).map(|(first, last)| first.span.to(last.span));
        let is_inside =
            |span: Span| inside.is_some_and(|it| (it.start..it.end).contains(&span.start));
        for (name, definition) in self.held.clone() {
            if is_inside(definition.span) && name.starts_with(PREFIX) {
                self.bind(name, definition.span, Some(definition.is_function));
            }
        }
    }

    /// Looks in a function, or in a type that is not used, for tests that nothing refers to.
    fn look_inside(&mut self, definition: &Expr) {
        let is_unused = |census: &Self, name: &Ident| census.mentions.get(&*name.name) == Some(&1);
        let body = match &definition.kind {
            ExprKind::Func(function) if let FuncBody::Block(body) = &function.body => body,
            ExprKind::Type(ty) if ty.name.as_ref().is_some_and(|it| is_unused(self, it)) => {
                &ty.body
            }
            _ => return,
        };
        for statement in body {
            if let Some(name) = defined_name(statement).filter(|it| it.name.starts_with(PREFIX))
                && words(self.source.slice(definition.span)).filter(|it| *it == name.name).count()
                    == 1
            {
                self.lose(&name.name, name.span, "it is not at the top level".to_owned());
            }
            if let StmtKind::Expr(inner) = &statement.kind {
                self.look_inside(inner);
            }
        }
    }

    fn lose(&mut self, name: &str, span: Span, why: String) {
        let reason =
            format!("'{name}' of line {} is never run: {why}", self.source.line(span.start));
        self.lost.entry(span.start).or_insert((name.to_owned(), reason));
    }
}

/// The name of the function that a statement defines.
fn defined_name(statement: &Stmt) -> Option<&Ident> {
    match &statement.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Func(function), .. }) => function.name.as_ref(),
        _ => None,
    }
}

fn bodies(branches: &Branches) -> impl Iterator<Item = &Block> {
    branches.arms.iter().map(|arm| &arm.body).chain(&branches.otherwise)
}

fn names_in(target: &Target) -> Vec<&str> {
    match &target.kind {
        TargetKind::Name(name) | TargetKind::Hinted { name: Ident { name, .. }, .. } => vec![name],
        TargetKind::Tuple { items, .. } => items.iter().flat_map(names_in).collect(),
        TargetKind::Attr { .. } | TargetKind::Index { .. } => Vec::new(),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it| !unicode_ident::is_xid_continue(it)).filter(|word| !word.is_empty())
}
