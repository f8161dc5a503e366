//! Invalid programs get the right message, place and advice.

use ksjit_runtime::source::Source;

use super::error;

#[test]
fn the_report() {
    assert_eq!(
        error("2def").render(&Source::new("<expr>", "2def")),
        "Unexpected token, expected ';', newline, or EOF after\n2def\n ^~~\n@ Line 1, Col 2 in '<expr>'"
    );
}

#[test]
fn messages_and_places() {
    for (text, message, place) in [
        (r"'a\q'", "Unknown escape", r"\q"),
        (r"'\x6é'", "Expected 2 hex digits", r"\x"),
        (r"'\uD800'", "U+D800 is not", r"\uD800"),
        (r"'\N[NO SUCH]'", "Unknown character name", r"\N[NO SUCH]"),
        ("'a\nb'", "Unterminated string", "'a"),
        ("`a", "Unterminated regex", "`a"),
        ("0b12", "Invalid digit", "0b12"),
        ("f'{x:>8q}'", "Invalid format spec", "q"),
        ("f'{x:{y:{z}}}'", "Invalid format spec", "{"),
        ("f'{x:{}}'", "Empty field", "{}"),
        ("assert(a, b, c)", "An assertion takes", "(a, b, c)"),
        ("assert (a, b), c", "An assertion takes", "(a, b)"),
        ("assert(a, *b)", "An assertion takes", "(a, *b)"),
        ("f'{x'", "Expected '}'", "'"),
        ("f'a}'", "Single '}'", "}"),
        ("f'{}'", "Empty field", "{}"),
        ("f(x) = 1", "Cannot assign to a call", "f(x)"),
        ("true = 1", "Cannot assign to a constant", "true"),
        ("a?.b = 1", "Cannot assign to an optional", "a?.b"),
        ("a, b += 1", "Cannot assign to several", "a, b"),
        ("*a, *b = c", "Only one item", "b"),
        ("del f()", "Only a name", "f()"),
        ("func (a, (b, a)) {}", "Duplicate parameter", "a"),
        ("func (*a, *b) {}", "Only one parameter", "*b"),
        ("(a=1, b) -> a", "A parameter without", "b"),
        ("enum { A, A }", "Duplicate member", "A"),
        ("[1 2]", "Unexpected token, expected ',' or ']'", "2"),
        ("[,1]", "Unexpected token", "1"),
        ("(1]", "Unexpected token", "]"),
        ("a }", "Unexpected token", "}"),
        ("f(1, [2]\n", "Unexpected end of input, '(' was never closed", "("),
        ("1 1 'unterminated", "Unexpected token", "1"),
    ] {
        let error = error(text);
        assert!(error.message.starts_with(message), "{text}: {error:?}");
        assert_eq!(Source::new("t", text).slice(error.span), place, "{text}");
    }
}

#[test]
fn hints() {
    for (text, advice) in [
        ("func f() { return x }", "'ret'"),
        ("continue outer", "'cont'"),
        ("def f():", "'func'"),
        ("function f() {}", "'func'"),
        ("f = function(x) { ret x }", "'func'"),
        ("if a {} elseif (b) {}", "'elif'"),
        ("try {} except E {}", "'catch'"),
        ("class A {}", "'type'"),
        ("if a and b {}", "'&&'"),
        ("f(a or b)", "'||'"),
        ("if not a {}", "'!'"),
        ("let x = 1", "no declaration"),
        ("// it's a comment", "'#'"),
        ("x = 1 // the count", "'#'"),
        ("/* why */", "'#'"),
        ("if x:\n  y", "braces"),
        ("if x {} else:\n  y", "braces"),
        ("func f():", "braces"),
        ("for (i = 0; i < 3; i++) {}", "range"),
        ("a ? b : c", "if condition else"),
        ("f = x => x", "x -> x"),
        ("f = x -> { ret x }", "func (x)"),
        ("print 'a'", "print(x)"),
        ("f'{x!r}'", "{x:r}"),
        ("func f(in) {}", "reserved"),
        ("print(“a”)", "curly quote"),
        ("x =\u{A0}1", "no-break space"),
        ("f（1）", "'('"),
        ("f(1\ny = 2", "line 1"),
    ] {
        let error = error(text);
        assert!(error.hint.as_ref().is_some_and(|hint| hint.contains(advice)), "{text}: {error:?}");
    }
}

#[test]
fn incomplete_input() {
    for text in [
        "f(1,",
        "if x {\n",
        "1 +",
        "x = \\\n",
        "'''a\n",
        "f'''{x",
        "try {}",
        "func f()",
        "match (x) {",
        "enum E {",
    ] {
        assert!(error(text).incomplete, "{text}");
    }
    for text in ["f(1 2", "'a", "f'{x", ")", "if x { 1 +* "] {
        assert!(!error(text).incomplete, "{text}");
    }
}
