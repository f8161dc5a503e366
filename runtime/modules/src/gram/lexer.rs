//! `gram.Lexer`: reads its source as tokens are asked for, and runs each rule's action.
//!
//! An action or the source's `read` may use the lexer again, so its scanner is never borrowed while
//! script code runs.

use std::cell::{Cell, RefCell};
use std::io::IsTerminal;

use ksjit_builtins::text::regex::Regex;
use ksjit_runtime::{Builtin, Core, Items, Obj, Payload, Res, Slot, TypeDef, Value, Vm, fail};

use super::rule::Rule;
use super::scanner::{Scan, Scanner};
use super::token::new_token;

/// The fewest characters asked of a source at once, unless someone is typing them.
const CHUNK: usize = 8192;

pub(super) static LEXER: TypeDef =
    TypeDef::new("gram.Lexer", "An iterator over the tokens of a text.", MEMBERS)
        .extends(Core::Iterator)
        .open();

static MEMBERS: &[Builtin] = &[
    Builtin::new("gram.Lexer.__new(tp, *args)", "A lexer with no rules or text.", new),
    Builtin::new(
        "gram.Lexer.__init(self, rules, src=os.stdin)",
        "Each rule is (str or regex, action). The source is a stream or a str.",
        init,
    ),
    Builtin::new("gram.Lexer.all(self)", "A list of the remaining tokens.", |vm, args| {
        Ok(vm.collect_list(args[0])?.value())
    }),
];

struct Lexer {
    scanner: RefCell<Scanner>,
    /// A tuple with the action of each of the scanner's rules.
    actions: Slot,
    source: Slot,
    is_interactive: Cell<bool>,
}

impl Payload for Lexer {
    const IS_ITERATOR: bool = true;

    fn next(&self, vm: &mut Vm) -> Res<Option<Value>> {
        loop {
            vm.poll()?;
            let mut scanner = self.scanner.borrow_mut();
            match scanner.scan() {
                Scan::Token(rule, text) => {
                    let actions = self.actions.get();
                    let action = actions.as_items().and_then(|actions| actions.get(rule));
                    let Some(action) = action.filter(|action| !action.is_none()) else { continue };
                    let text = vm.new_str(text);
                    drop(scanner);
                    if vm.is_callable(action) {
                        return vm.call(action, &[text]).map(Some);
                    }
                    return Ok(Some(new_token(vm, action, text)));
                }
                Scan::Starved(waiting) => {
                    drop(scanner);
                    self.read_more(vm, waiting)?;
                }
                Scan::Unmatched(ch, position) => {
                    let (line, column) = (position.line + 1, position.column + 1);
                    return fail!(
                        vm,
                        SyntaxError,
                        "No rule matches {ch:?} at line {line}, column {column}"
                    );
                }
                Scan::End => return Ok(None),
            }
        }
    }

    fn external_bytes(&self) -> usize {
        self.scanner.try_borrow().map_or(0, |scanner| scanner.bytes())
    }
}

impl Lexer {
    /// Scanning starts over after each read. Doubling what waits keeps a long token linear.
    fn read_more(&self, vm: &mut Vm, waiting: usize) -> Res<()> {
        let count = if self.is_interactive.get() { 1 } else { CHUNK.max(waiting) };
        let read = vm.intern("read");
        let chunk = vm.call_method(self.source.get(), read, &[Value::size(count)])?;
        match chunk.as_str() {
            Some("") => self.scanner.borrow_mut().close(),
            Some(text) => {
                vm.reserve_text(waiting + text.len())?;
                self.scanner.borrow_mut().feed(text);
            }
            None => return Err(vm.wrong_result(read, "a str", chunk)),
        }
        Ok(())
    }
}

fn receiver(vm: &mut Vm, args: &[Value]) -> Res<Obj<Lexer>> {
    vm.expect_self("a gram.Lexer", args[0])
}

fn new(vm: &mut Vm, args: &[Value]) -> Res {
    let (ty, base) = (vm.expect_type("tp", args[0])?, vm.type_for(&LEXER));
    vm.expect_subtype(ty, base)?;
    let lexer = Lexer {
        scanner: RefCell::default(),
        actions: Slot::new(Value::NONE),
        source: Slot::new(Value::NONE),
        is_interactive: Cell::new(false),
    };
    Ok(vm.new_native(ty, lexer).value())
}

fn init(vm: &mut Vm, args: &[Value]) -> Res {
    let (lexer, actions, mut rules) = (receiver(vm, args)?, vm.empty_list(), Vec::new());
    let mut bytes = 0;
    vm.for_each(args[1], |vm, item| {
        let Some([pattern, action]) = item.as_items().and_then(Items::to_array) else {
            return fail!(vm, TypeError, "A rule is (pattern, action), not {}", vm.describe(item)?);
        };
        let rule = compile(vm, pattern)?;
        bytes += rule.bytes();
        vm.reserve(bytes)?;
        rules.push(rule);
        actions.push(vm, action)
    })?;
    let mut scanner = Scanner::new(rules);
    let source = args.get(2).copied().map_or_else(|| standard_input(vm), Ok)?;
    if let Some(text) = source.as_str() {
        vm.reserve(text.len())?;
        scanner.feed(text);
        scanner.close();
    }
    let may_be_typed = source.as_str().is_none() && std::io::stdin().is_terminal();
    lexer.is_interactive.set(may_be_typed && source == standard_input(vm)?);
    let actions = vm.new_tuple(actions.items());
    lexer.actions.set(vm, actions);
    lexer.source.set(vm, source);
    vm.heap.note_external(scanner.bytes());
    lexer.scanner.replace(scanner);
    Ok(Value::NONE)
}

fn compile(vm: &mut Vm, pattern: Value) -> Res<Rule> {
    match (pattern.as_str(), pattern.as_native::<Regex>()) {
        (Some(literal), _) => Ok(Rule::Literal(literal.to_owned())),
        (_, Some(regex)) => Rule::regex(regex.pattern()).or_else(|cause| {
            fail!(vm, SyntaxError, "Invalid rule {}: {cause}", vm.describe(pattern)?)
        }),
        _ => Err(vm.wrong_type("pattern", "a str or a regex", pattern)),
    }
}

fn standard_input(vm: &mut Vm) -> Res {
    let (os, stdin) = (vm.import("os")?, vm.intern("stdin"));
    vm.get_attr(os.value(), stdin)
}
