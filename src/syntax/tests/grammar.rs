//! Valid programs give the right trees.

use ksjit_runtime::source::Source;

use super::{assert_holds, assert_same, expression, shape, statements};
use crate::syntax::ast::ExprKind;
use crate::syntax::parse;

#[test]
fn precedence() {
    assert_same(&[
        ("a ?? b |> c || d && e < f as g | h", "a ?? (b |> (c || (d && (e < (f as (g | h))))))"),
        ("a | b ^ c & d << e + f * g ** h", "a | (b ^ (c & (d << (e + (f * (g ** h))))))"),
        ("a ** b @ c - d >> e & f as g in h", "(((((a ** b) @ c) - d) >> e) & f as g) in h"),
        ("-2 ** -x.y", "(-2) ** (-(x.y))"),
        ("!a == ~b++", "(!a) == (~(b++))"),
        ("f = x -> a if b ?? c else d", "f = (x -> (a if (b ?? c) else d))"),
        ("f(b=5, x -> y -> 1, 2)", "f((b = 5), (x -> (y -> 1)), 2)"),
        ("x |> f(y)", "x |> (f)(y)"),
        ("x |> f()", "x |> f"),
        ("∀ x ∈ xs, (y → y)(x)", "for x in xs { (y -> y)(x) }"),
    ]);
    assert_ne!(shape("x |> (f(y))"), shape("x |> f(y)"));
    assert_ne!(shape("(a?.b).c"), shape("a?.b.c"));
}

#[test]
fn runs_of_operators_are_flat() {
    let kind = |text| expression(text).kind;
    assert!(matches!(kind("a + b - c + d"), ExprKind::Binary { rest, .. } if rest.len() == 3));
    assert!(matches!(kind("a ** b ** c"), ExprKind::Power(all) if all.len() == 3));
    assert!(matches!(kind("a < b === c !in d"), ExprKind::Compare { rest, .. } if rest.len() == 3));
    assert!(matches!(kind("a = b += c"), ExprKind::Assign { targets, .. } if targets.len() == 2));
    assert!(matches!(kind("a?.b(c)?[d]"), ExprKind::Chain { links, .. } if links.len() == 3));
    assert!(matches!(kind("a if b else c if d"),
        ExprKind::Conditional { arms, otherwise: None } if arms.len() == 2));
}

#[test]
fn spans_cover_what_a_report_underlines() {
    let source = Source::new("t", "(a + b) * f(1).x / 2");
    let ExprKind::Binary { first, rest } = expression(&source.text).kind else { panic!() };
    let ExprKind::Chain { links, .. } = &rest[0].operand.kind else { panic!() };
    assert_eq!(source.slice(first.span), "a + b");
    assert_eq!(source.slice(rest[0].span), "(a + b) * f(1).x");
    assert_eq!(source.slice(links[0].span), "f(1)");
}

#[test]
fn line_breaks() {
    assert_same(&[
        ("y = 1 +\n 2 \\\r\n + 3\ny", "y = 1 + 2 + 3; y"),
        ("a\n(b)\n[c]\n-d\n++e", "a; b; [c]; -d; ++e"),
        ("[a\n+ b, # why\n c\n]", "[a + b, c]"),
        ("a,\nb = b,\na", "(a, b) = (b, a)"),
        ("xs\n  .map(f)\n  # why\n  ?.y\n  |> g", "xs.map(f)?.y |> g"),
        ("f(func {\n a\n -b\n}\n, 1)", "f(func { a; -b }, 1)"),
        ("if a\n{ b }\n\nelif c, d\nelse e", "if a { b } elif c { d } else { e }"),
        ("if a, b; else if c, d else e", "if a { b } elif c { d } else { e }"),
        ("if a, x = b if c\nelse d", "if a { x = (b if c) } else { d }"),
        (
            "try a\ncatch T -> e, b\ncatch c\n{}\nfinally d",
            "try {a} catch T as e {b} catch c {} finally {d}",
        ),
        ("ret\n1", "ret; 1"),
        ("#!/usr/bin/env ks\nprint (1)", "print(1)"),
        ("enum C {\n A\n B = 7,\n}", "enum C { A, B = 7 }"),
    ]);
}

#[test]
fn displays_and_targets() {
    assert_same(&[
        ("[,]; (,); {,}; [1,]; f(1,)", "[]; (); {}; [1]; f(1)"),
        ("a, *b = c = 1, 2", "(a, *b) = c = (1, 2)"),
        ("[a, [b]] = x; c, = y", "(a, (b,)) = x; (c,) = y"),
        ("ret a, b", "ret (a, b)"),
        ("for k, v in d, a, b = k, v", "for (k, v) in d { (a, b) = (k, v) }"),
        ("for (x) in xs {}", "for x in xs {}"),
        ("sum(x for x in xs if x)", "sum((x for x in xs if x))"),
        ("x[::]; x[a::]", "x[:]; x[a:]"),
        ("del (a, b.c)", "del a, b.c"),
        ("from m import (a, b as c,)", "from m import a, b as c"),
    ]);
    assert_holds(&[
        ("{}", "Dict([])"),
        ("{*[1]}", "Set([Item { spread: true"),
        ("(*a,)", "Tuple([Item { spread: true"),
        ("{c: 1 for c in s for d in t if c}", "element: Dict("),
        ("object[]", "Index([])"),
        ("x[::-1, j]", "start: None, end: None, step: Some("),
        ("(a, (b, c), *d, e) = x", "rest: Some(2)"),
        ("x.if.true", "name: \"true\""),
        ("...(n - 1)", "base: Expr { kind: Ellipsis"),
        ("!inside", "Not("),
        ("while a {} elif b {} else {}", "otherwise: Some([])"),
        ("try {} catch (T, U) as e { throw }", "Throw(None)"),
        ("assert a, 'why'", "message: Some("),
        ("import a.b as c, d", "alias: Some("),
    ]);
}

#[test]
fn definitions_and_hints() {
    assert_holds(&[
        ("func f(a, *mid, z) {}", "rest: true"),
        ("func f(x: int, s: str? = none) -> func { ret x }", "optional: true"),
        ("func ((x, y: int), z) {}", "Hinted"),
        ("((k, v),) -> k", "kind: Tuple { items"),
        ("((a, b=2) -> a * b)(4)", "default: Some("),
        ("n: int? = 0", "HintedAssign"),
        ("for i: int, x in xs {}", "Hinted"),
        ("type B extends m.A { n = 3 }", "base: Some("),
        ("type extends type {}", "name: None, base: Some("),
        ("type { func f(self) {} }().f()", "base: Expr { kind: Type("),
        ("x = enum { A }", "EnumDef { name: None"),
    ]);
}

#[test]
fn match_arms() {
    assert_holds(&[
        ("match v { 0 | -1 => a; C.RED => b }", "Alternatives("),
        ("ret match (v) {\n n: int if n < 0 => a\n (x, _, *r) => b\n}", "rest: Some(2)"),
        ("x = match [v] { {'name': n} => n }", "kind: Dict([("),
        ("match -v { _: str? => 1 }", "Hinted { name: None"),
        ("match v { _ => { print(1) } }", "body: Block("),
        ("match v { _ => { n: int = 1 } }", "body: Block("),
        ("match v { _ => { a, b = b, a } }", "body: Block("),
        ("match v { _ => ret 1 }", "body: Block("),
        ("match v { _ => {'a': 1} }", "body: Value("),
        ("match match { _ => 1 }", "subject: Expr { kind: Name(\"match\")"),
    ]);
    assert_same(&[("match a, b { 1, (x) => 0 }", "match (a, b) { [1, x] => 0 }")]);
}

#[test]
fn contextual_words_stay_names() {
    let uses = [
        "W = 1; W + W; W += 1; W++; W; W.x; W, a = a, W; W: int = 1; W if W else W",
        "func W(a) {}; func g() { W(1); W (1); W[0] = 1; W[0].x(); ret W }",
        "func g(W) { if W(1) { a }; while W { a }; for x in W { a }; if a == W { a } else { b } }",
        "[W for W in W]; W -> W; W !in a; W[1] == {1}",
    ];
    for word in crate::syntax::CONTEXTUAL_WORDS {
        for code in uses {
            let expected = shape(&code.replace('W', "plain")).replace("plain", word);
            assert_eq!(shape(&code.replace('W', word)), expected, "{word} in {code}");
        }
    }
}

#[test]
fn contextual_words_as_keywords() {
    for value in ["1", "x", "(a, b)", "[1]", "-x", "{}", "!x", "++x", "f'{x}'", "a, b", ""] {
        assert_holds(&[(&format!("func g() {{ yield {value} }}"), "Yield(")]);
    }
    assert_holds(&[
        ("outer a, b", "Outer("),
        ("del xs[:2]", "Del("),
        ("from a.b import c", "FromImport"),
    ]);
    assert_eq!(statements("if x {} func a() {} func b() {} y").len(), 4);
}

#[test]
fn a_negated_base_warns() {
    let warnings = |text| parse(&Source::new("t", text)).unwrap().warnings.len();
    assert_eq!(["-2 ** 2", "1 + -x ** 2", "2 ** -x ** 2"].map(warnings), [1; 3]);
    assert_eq!(["(-2) ** 2", "-(2 ** 2)", "2 ** -1", "1 - 2 ** 2"].map(warnings), [0; 4]);
}
