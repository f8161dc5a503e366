//! Each test reads as a source, then the code it compiles to.

use std::rc::Rc;

use ksjit_runtime::source::Source;

use super::*;
use crate::syntax::{SyntaxError, parse};

mod analysis;
mod limits;

fn try_compile(text: &str, options: Options) -> Result<Rc<Function>, SyntaxError> {
    let source = Source::new("<test>", text);
    let function = lower(&parse(&source).expect("the source parses").module, &source, options)?;
    assert_eq!(verify(&function), Ok(()));
    Ok(function)
}

fn compile(text: &str) -> Rc<Function> {
    try_compile(text, Options::default()).expect("the source compiles")
}

/// Compares listings, ignoring indentation. A source that only defines a function lists just that.
#[track_caller]
fn check(text: &str, expected: &str) {
    let module = compile(text);
    let function = if text.starts_with("func") { &module.children[0] } else { &module };
    let listing = format!("{function:#}");
    let same = listing.trim().lines().map(str::trim).eq(expected.trim().lines().map(str::trim));
    assert!(same, "the listing is:\n{listing}");
}

#[test]
fn a_module_can_keep_its_last_value() {
    let last = |keep_result| {
        let module = try_compile("1; 2", Options { keep_result }).unwrap();
        module.describe(&module.code[0])
    };
    assert_eq!([last(true), last(false)], ["Return 2", "Return none"]);
}

#[test]
fn a_span_covers_the_whole_operation() {
    let text = "print(a.f(1) + 2)";
    let module = compile(text);
    let spans = module.code.iter().map(|inst| inst.span);
    let shown: Vec<_> = spans.map(|span| &text[span.start as usize..span.end as usize]).collect();
    assert_eq!(shown, ["print", "a", "a.f", "a.f(1)", "a.f(1) + 2", text, ""]);
}

#[test]
fn misplaced_statements_are_syntax_errors() {
    for (text, blamed, message) in [
        ("break", "break", "'break' is only allowed in a loop"),
        ("while 1 { func { cont } }", "cont", "'cont' is only allowed in a loop"),
        ("while 1 { type A { break } }", "break", "'break' is only allowed in a loop"),
        ("while 1 {} else { break }", "break", "'break' is only allowed in a loop"),
        ("yield 1", "yield 1", "'yield' is only allowed in a function"),
        ("func { type A { ret } }", "ret", "'ret' is not allowed in a type body"),
        ("try {} finally { throw }", "throw", "'throw' needs an exception, except in a 'catch'"),
        ("x = 1; outer x", "outer x", "'outer' is only allowed in a function"),
        ("func { outer x }", "x", "No enclosing function or module has a variable 'x'"),
        ("x = 1; func (x) { outer x }", "x", "'x' is a parameter, so it cannot be 'outer'"),
    ] {
        let SyntaxError { message: actual, span, .. } =
            try_compile(text, Options::default()).expect_err(text);
        assert_eq!((&text[span.start as usize..span.end as usize], &*actual), (blamed, message));
    }
}

#[test]
fn outer_can_name_a_variable_from_an_earlier_input() {
    let source = Source::new("<test>", "func { outer x; x = 1 }");
    let module = parse(&source).unwrap().module;
    let module = lower_with_globals(&module, &source, Options::default(), &|name| name == "x");
    let function = &module.unwrap().children[0];
    assert_eq!(function.describe(&function.code[0]), "SetGlobal[x] 1");
}

#[test]
fn locals_and_constants_are_operands() {
    check(
        "func f(a, b) { c = a * b + -1; ret c, (1, 'x') }",
        "
        func f(a, b), registers: 4
           0  r3 = Mul r0, r1
           1  r2 = Add r3, -1
           2  r3: tuple = NewTuple r2, (1, 'x')
           3  Return r3
        ",
    );
}

#[test]
fn an_operand_is_copied_only_if_reassigned() {
    check(
        "func f(a, b) { b = a + (a = 2); ret b + a++ }",
        "
        func f(a, b), registers: 3
           0  r2 = Move r0
           1  r0: int = Move 2
           2  r1 = Add r2, r0
           3  r2: int = Move r0
           4  r0: int = Add r2, 1
           5  r2 = Add r1, r2
           6  Return r2
        ",
    );
}

#[test]
fn conditions_become_branches() {
    check(
        "func f(a, b) { while a < b && !(a in b || a === 1) { if a, cont; if b, break; a += 1 } }",
        "
        func f(a, b), registers: 3
           0  LoopHead
           1    UnlessLt r0, r1 -> 10
           2    r2: bool = Contains r0, r1
           3    If r2 -> 10
           4    IfIdentical r0, 1 -> 10
           5    If r0 -> 9
           6    Unless r1 -> 8
           7    Return none
           8    r0 = Add r0, 1
           9  Loop -> 0
          10  Return none
        ",
    );
}

#[test]
fn tuples_are_assigned_without_a_tuple() {
    check(
        "func f(a, b) { a, b = b, a + b; a, b = a + 1, b + 1; a, b[0], *c = b }",
        "
        func f(a, b), registers: 6
           0  r3 = Add r0, r1
           1  r0 = Move r1
           2  r1 = Move r3
           3  r3 = Add r0, 1
           4  r1 = Add r1, 1
           5  r0 = Move r3
           6  r3 = Unpack[3, *2] r1
           7  r0 = Item[0] r3
           8  r4 = Item[1] r3
           9  r5 = Item[2] r3
          10  SetElem r1, 0, r4
          11  r2 = Move r5
          12  Return none
        ",
    );
}

#[test]
fn only_a_doubtful_read_is_checked() {
    check(
        "func f(c) { if c { x = 1; y = 1 } else { x = 2 }; ret x + y }",
        "
        func f(c), registers: 4
           0  r2 = Move unbound
           1  Unless r0 -> 5
           2  r1: int = Move 1
           3  r2: int = Move 1
           4  Jump -> 6
           5  r1: int = Move 2
           6  r3 = Move r2
           7  IfBound r3 -> 9
           8  r3 = GetGlobal[y]
           9  r3 = Add r1, r3
          10  Return r3
        ",
    );
}

#[test]
fn a_loop_clause_runs_only_after_no_turns() {
    check(
        "func f(xs) { for x in xs { xs.push(x) } else { ret 1 } }",
        "
        func f(xs), registers: 7
           0  r2: bool = Move false
           1  r3, r4 = IterStart r0
           2  LoopHead
           3    r1, r4 = IterNext r3, r4 -> 8
           4    r2: bool = Move true
           5    r5, r6 = GetMethod[push] r0
           6    r5 = CallMethod r5, r6, r1
           7  Loop -> 2
           8  If r2 -> 10
           9  Return 1
          10  Return none
        ",
    );
}

#[test]
fn a_loop_that_cannot_repeat_is_no_loop() {
    check(
        "func f(xs) { for x in xs { ret x } }",
        "
        func f(xs), registers: 4
           0  r2, r3 = IterStart r0
           1  r1, r3 = IterNext r2, r3 -> 3
           2  Return r1
           3  Return none
        ",
    );
}

#[test]
fn only_changing_captures_need_cells() {
    check(
        "func f(a) { n = 0; ret func { outer n; n += a } }",
        "
        func f(a), registers: 3
           0  r1 = NewCell unbound
           1  SetCell r1, 0
           2  r2: func = Closure[<anon>] r1, r0
           3  Return r2
        func <anon>(), registers: 4, captures: n a
           0  r0 = GetCapture[n]
           1  r0 = GetCell r0
           2  r1 = GetCapture[a]
           3  r2 = Add r0, r1
           4  r3 = GetCapture[n]
           5  SetCell r3, r2
           6  Return none
        ",
    );
}

#[test]
fn a_capture_in_a_loop_sees_later_turns() {
    check(
        "func f(xs) { for x in xs, xs.push(() -> x) }",
        "
        func f(xs), registers: 7
           0  r1 = NewCell unbound
           1  r2, r3 = IterStart r0
           2  LoopHead
           3    r4, r3 = IterNext r2, r3 -> 9
           4    SetCell r1, r4
           5    r4, r5 = GetMethod[push] r0
           6    r6: func = Closure[<lambda>] r1
           7    r4 = CallMethod r4, r5, r6
           8  Loop -> 2
           9  Return none
        func <lambda>(), registers: 1, captures: x
           0  r0 = GetCapture[x]
           1  r0 = GetCell r0
           2  Return r0
        ",
    );
}

#[test]
fn a_doubtful_capture_is_boxed_on_the_spot() {
    check(
        "func f(c) { if c, x = 1; ret () -> x }",
        "
        func f(c), registers: 3
           0  r1 = Move unbound
           1  Unless r0 -> 3
           2  r1: int = Move 1
           3  r2 = NewCell r1
           4  r2: func = Closure[<lambda>] r2
           5  Return r2
        func <lambda>(), registers: 1, captures: x
           0  r0 = GetCapture[x]
           1  r0 = GetCell r0
           2  IfBound r0 -> 4
           3  r0 = GetGlobal[x]
           4  Return r0
        ",
    );
}

#[test]
fn a_local_function_calls_itself_directly() {
    check(
        "func f() { func g(n) { ret g(n) }; ret g }",
        "
        func f(), registers: 1
           0  r0: func = Closure[g]
           1  Return r0
        func g(n), registers: 2
           0  r1 = Callee
           1  r1 = Call r1, r0
           2  Return r1
        ",
    );
}

#[test]
fn a_deleted_variable_is_always_checked() {
    check(
        "func f(x) { del x; ret x }",
        "
        func f(x), registers: 2
           0  r1 = Move r0
           1  CheckBound[x] r1
           2  r0 = Move unbound
           3  r1 = Move r0
           4  IfBound r1 -> 6
           5  r1 = GetGlobal[x]
           6  Return r1
        ",
    );
}

#[test]
fn a_type_body_is_searched_last() {
    check(
        "type A { n = 1; m = n; func f(self) { self.a = self.b = n } }",
        "
        module <module>, registers: 2
           0  r0 = NewType[2] 'A', none
           1  SetAttr[n] r0, 1
           2  r1 = GetTypeVar[n] r0
           3  IfBound r1 -> 5
           4  r1 = GetGlobal[n]
           5  SetAttr[m] r0, r1
           6  r1: func = Closure[f] r0
           7  SetAttr[f] r0, r1
           8  SetGlobal[A] r0
           9  Return none
        func A.f(self), registers: 2, captures: A
           0  r1 = GetGlobal[n?]
           1  IfBound r1 -> 5
           2  r1 = GetCapture[A]
           3  r1 = GetTypeVar[n] r1
           4  CheckBound[n] r1
           5  SetAttr[b] r0, r1
           6  SetAttr[a] r0, r1
           7  Return none
        ",
    );
}

#[test]
fn comprehension_variables_are_registers() {
    check(
        "x = [x for x in x if x]",
        "
        module <module>, registers: 4
           0  r0: list = NewList
           1  r1 = GetGlobal[x]
           2  r1, r2 = IterStart r1
           3  LoopHead
           4    r3, r2 = IterNext r1, r2 -> 8
           5    Unless r3 -> 7
           6    ListPush r0, r3
           7  Loop -> 3
           8  SetGlobal[x] r0
           9  Return none
        ",
    );
}

#[test]
fn a_finally_body_is_emitted_once() {
    check(
        "func f(g) { while g { try { if g(), break; if g, ret 1 } finally { g(0) } } }",
        "
        func f(g), registers: 6
           0  LoopHead
           1    Unless r0 -> 28
           2    r2: none = Move none
           3    r3 = Call r0
           4    Unless r3 -> 7
           5    r1: int = Move 2
           6    Jump -> 12
           7    Unless r0 -> 11
           8    r2: int = Move 1
           9    r1: int = Move 3
          10    Jump -> 12
          11    r1: int = Move 0
          12    r3 = SwapHandled none
          13    r4 = SwapHandled r3
          14    Jump -> 17
          15    r1: int = Move 1
          16    r3 = SwapHandled r2
          17    r5 = Call r0, 0
          18    r3 = SwapHandled r3
          19    IfEq r1, 0 -> 27
          20    UnlessEq r1, 2 -> 22
          21    Return none
          22    UnlessEq r1, 3 -> 24
          23    Return r2
          24    Rethrow r2
          25    r3 = SwapHandled r3
          26    Rethrow r2
          27  Loop -> 0
          28  Return none
              3..11 throws r2 -> 15
              17..18 throws r2 -> 25
        ",
    );
}

#[test]
fn every_way_out_of_a_catch_restores_the_handled_exception() {
    check(
        "func f(g) { try { g() } catch g as e { yield e; ret } }",
        "
        generator f(g), registers: 5
           0  r3 = Call r0
           1  Return none
           2  r3 = SwapHandled r2
           3  r4: bool = Catches r2, r0
           4  Unless r4 -> 11
           5  r1 = Move r2
           6  r3 = SwapHandled r3
           7  Yield r1
           8  r3 = SwapHandled r3
           9  r3 = SwapHandled r3
          10  Return none
          11  r3 = SwapHandled r3
          12  Rethrow r2
          13  r3 = SwapHandled r3
          14  Rethrow r2
              0..1 throws r2 -> 2
              3..11 throws r2 -> 13
        ",
    );
}

#[test]
fn a_fallback_catches_only_its_own_operand() {
    check(
        "func f(a) { a = a.b ?? a }",
        "
        func f(a), registers: 4
           0  r1 = GetAttr[b] r0
           1  Jump -> 6
           2  r3: bool = Catches r2
           3  If r3 -> 5
           4  Rethrow r2
           5  r1 = Move r0
           6  r0 = Move r1
           7  Return none
              0..1 throws r2 -> 2
        ",
    );
}

#[test]
fn an_optional_link_skips_the_rest_of_the_chain() {
    check(
        "func f(a) { ret a?.b(*a)[1:] |> a(2) }",
        "
        func f(a), registers: 3
           0  IfIdentical r0, none -> 8
           1  r1 = GetAttr[b] r0
           2  r2: list = NewList
           3  ListExtend r2, r0
           4  r1 = CallSpread r1, r2
           5  r2 = NewSlice 1, none, none
           6  r1 = GetElem r1, r2
           7  Jump -> 9
           8  r1: none = Move none
           9  r1 = Call r0, r1, 2
          10  Return r1
        ",
    );
}

#[test]
fn a_match_is_plain_branches() {
    check(
        "func f(v) { ret match v { 0 | 1 => 0; (x, *_) | {'k': x} if x => x; n: int => n } }",
        "
        func f(v), registers: 6
           0  UnlessEq r0, 0 -> 2
           1  Return 0
           2  UnlessEq r0, 1 -> 4
           3  Return 0
           4  r4 = MatchSequence[2, *1] r0
           5  UnlessBound r4 -> 9
           6  r5 = Item[0] r4
           7  r3 = Move r5
           8  Jump -> 12
           9  r4 = MatchKey r0, 'k'
          10  UnlessBound r4 -> 15
          11  r3 = Move r4
          12  r1 = Move r3
          13  Unless r1 -> 15
          14  Return r1
          15  r3 = GetGlobal[int]
          16  r3: bool = FitsHint r0, r3
          17  Unless r3 -> 19
          18  Return r0
          19  Return none
        ",
    );
}

#[test]
fn a_hint_does_not_see_the_parameters() {
    check(
        "func f(str: str, (a, b)) -> int? { ret f'{a:3}!' }",
        "
        func f(str, (a, b)), registers: 6
           0  r4 = GetGlobal[str]
           1  CheckHint['str'] r0, r4
           2  r4 = Unpack[2] r1
           3  r2 = Item[0] r4
           4  r3 = Item[1] r4
           5  r4 = GetGlobal[int]
           6  r5 = Format r2, '3'
           7  r5: str = Concat r5, '!'
           8  CheckHint[the result of 'f'?] r5, r4
           9  Return r5
        ",
    );
}

#[test]
fn types_follow_only_from_known_operands() {
    check(
        "func f(a) { i = 0; while a { i += 1; x = i / 2; y = i + a; z = i ** i } }",
        "
        func f(a), registers: 5
           0  r1: int = Move 0
           1  LoopHead
           2    Unless r0 -> 8
           3    r1: int = Add r1, 1
           4    r2: float = Div r1, 2
           5    r3 = Add r1, r0
           6    r4 = Pow r1, r1
           7  Loop -> 1
           8  Return none
        ",
    );
}
