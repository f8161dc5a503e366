//! Compiles a syntax tree to the IR, in one walk that emits code as it goes.
//!
//! How a variable is best stored depends on code that may come later: a closure that captures it,
//! a `del`, a read that may find it unbound. The walk assumes the cheapest answer, and notes each
//! such [`Facts`] entry as it meets it. If it learned anything, it runs again. Facts only
//! accumulate, so that ends after a few walks, and the last one was right from its first line.
//!
//! Registers form a stack: parameters, locals, then temporaries, which are freed by resetting
//! `Builder::top`.

mod assign;
mod assigned;
mod builder;
mod call;
mod collection;
mod condition;
mod declarations;
mod definition;
mod expression;
mod layout;
mod pattern;
mod scope;
mod statement;
mod unwind;

use std::rc::Rc;

use ksjit_runtime::source::{Source, Span};

use self::builder::Builder;
use self::scope::{Facts, Scope, Variable, VariableId};
use self::unwind::Region;
use super::{Function, FunctionKind, Operand};
use crate::syntax::{SyntaxError, ast};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Makes the module return the value of a final expression statement, in place of `none`.
    pub keep_result: bool,
}

/// Compiles a module to the function that runs its top level.
pub fn lower(
    module: &ast::Module,
    source: &Source,
    options: Options,
) -> Result<Rc<Function>, SyntaxError> {
    lower_with_globals(module, source, options, &|_| false)
}

/// Like [`lower`], for code that joins a module which has run already, as in the REPL. `is_global`
/// tells which variables that module has, so that `outer` can name them.
pub fn lower_with_globals(
    module: &ast::Module,
    source: &Source,
    options: Options,
    is_global: &dyn Fn(&str) -> bool,
) -> Result<Rc<Function>, SyntaxError> {
    let mut facts = Vec::new();
    loop {
        let top_level = definition::blank_function(FunctionKind::Module, "<module>", module.span);
        let mut lowering = Lowering {
            source,
            is_global,
            code: Builder::new(top_level),
            frame: Frame::default(),
            suspended: Vec::new(),
            scopes: Vec::new(),
            variables: Vec::new(),
            facts,
            learned: false,
            clock: 0,
            error: None,
        };
        lowering.module(module, options);
        if let Some(error) = lowering.error {
            return Err(error);
        }
        if !lowering.learned {
            let function = lowering.code.finish();
            debug_assert_eq!(super::verify(&function), Ok(()));
            return Ok(Rc::new(function));
        }
        facts = lowering.facts;
    }
}

/// One walk over a module.
struct Lowering<'a> {
    source: &'a Source,
    is_global: &'a dyn Fn(&str) -> bool,
    code: Builder,
    frame: Frame<'a>,
    /// The functions around the current one, outermost first, each paused at a definition.
    suspended: Vec<(Builder, Frame<'a>)>,
    /// The open scopes of all those functions, outermost first.
    scopes: Vec<Scope<'a>>,
    variables: Vec<Variable<'a>>,
    /// Parallel to `variables`, which every walk declares in the same order.
    facts: Vec<Facts>,
    learned: bool,
    /// Counts assignments and loops, to tell which came first.
    clock: usize,
    /// The first error. The walk goes on after it, so no step has a failure to pass back.
    error: Option<SyntaxError>,
}

/// What lowering tracks about one function, beside its code.
#[derive(Default)]
struct Frame<'a> {
    /// For each register, the variable that lives there.
    owners: Vec<Option<VariableId>>,
    variable_count: usize,
    /// The variables of enclosing functions that this one uses, and the index of each.
    captures: Vec<VariableId>,
    capture_indexes: foldhash::HashMap<VariableId, u32>,
    /// The variable that this function's definition binds.
    own_name: Option<VariableId>,
    /// For a method, its first parameter, and the attributes it assigns on that.
    receiver: Option<&'a str>,
    fields: Vec<&'a str>,
    /// The constructs that a `break`, `cont` or `ret` has to leave, outermost first.
    regions: Vec<Region>,
    /// The clock at the start of each open loop, outermost first.
    loop_starts: Vec<usize>,
    /// The evaluated hint for the result, and whether it admits `none`.
    result_hint: Option<(Operand, bool)>,
}

impl<'a> Lowering<'a> {
    fn reject(&mut self, message: impl Into<String>, span: Span) {
        self.error.get_or_insert_with(|| SyntaxError::new(message, span));
    }

    fn source_text(&self, span: Span) -> &'a str {
        self.source.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }
}
