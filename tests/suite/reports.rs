//! What `ks` writes to standard error: uncaught errors, `debug` and loggers.

use super::support::ks;

fn stderr_of(code: &str) -> String {
    ks(&["-e", code]).stderr
}

#[test]
fn frames_run_from_the_outermost_to_the_builtin() {
    let expected = "\
MathError: Division by 0
Call Stack:
  #0: In '<expr>' (line 4, col 7):
print(f(1))
      ^~~~
  #1: In 'f(x)' (line 2, col 7):
  ret x / 0
      ^~~~~
  #2: In number.__div(L, R) [cfunc]
In <thread 'main'>
";
    assert_eq!(stderr_of("func f(x) {\n  ret x / 0\n}\nprint(f(1))"), expected);
}

#[test]
fn builtins_are_frames_with_their_signatures() {
    let open = [
        "open(src, mode='r', encoding=none)",
        "io.FileIO.__init(self, src, mode='r', encoding=none)",
    ];
    for (code, frames) in [
        ("7 // 0", &["number.__floordiv(L, R)"][..]),
        ("7 % 0", &["number.__mod(L, R)"]),
        ("2i % 3", &["number.__mod(L, R)"]),
        ("0 ** -2", &["number.__pow(L, R)"]),
        ("hash({})", &["hash(obj)"]),
        ("nan as int", &["int.__new(self, obj=none, base=10)"]),
        ("ord('x', 'y')", &["ord(chr)"]),
        ("m.sqrt(-4)", &["m.sqrt(x)"]),
        ("open('absent')", &open),
        ("{1: 2}[3]", &[]),
        ("[1, 2][3]", &[]),
        ("object().size", &[]),
        ("qqq", &[]),
    ] {
        let carets = format!("^{}", "~".repeat(code.len() - 1));
        let mut expected =
            format!("Call Stack:\n  #0: In '<expr>' (line 2, col 1):\n{code}\n{carets}\n");
        expected.extend(frames.iter().zip(1..).map(|(it, n)| format!("  #{n}: In {it} [cfunc]\n")));
        let report = stderr_of(&format!("import m\n{code}"));
        assert_eq!(report.split_once('\n').unwrap().1, expected + "In <thread 'main'>\n");
    }
}

#[test]
fn a_syntax_error_has_an_empty_stack() {
    let expected = "\
SyntaxError: Unexpected token
for }
    ^
@ Line 1, Col 5 in '<expr>'
Call Stack:
In <thread 'main'>
";
    assert_eq!(stderr_of("for }"), expected);
}

#[test]
fn a_function_from_another_source_names_it() {
    let report = stderr_of("eval('x -> x.y', 'lib.ks')(1)");
    assert!(report.contains("#1: In '<lambda>(x)' (line 1, col 6) in 'lib.ks':"), "{report}");
}

#[test]
fn recursion_is_folded() {
    let report = stderr_of("func f(n) { ret g(n) if n else nope }; g = n -> f(n - 1); f(500)");
    assert!(report.contains("... the 2 frames above repeat 499 more times\n  #1001: "), "{report}");
}

#[test]
fn each_cause_is_reported_once() {
    let report = stderr_of("a = Error('a'); b = Error('b'); a.cause = b; b.cause = a; throw a");
    let headings: Vec<_> = report.lines().filter(|line| line.starts_with("Error")).collect();
    assert_eq!(headings, ["Error: a", "Error: b"]);
}

#[test]
fn missing_names_get_a_suggestion() {
    for (code, meant) in [
        ("(total -> totl)(1)", "total"),
        ("count = 1; cuont", "count"),
        ("pirnt(1)", "print"),
        ("return (1)", "ret"),
        ("True", "true"),
        ("null", "none"),
        ("time.clock()", "import time"),
        ("sqrt(2)", "from m import sqrt"),
        ("[].append(1)", "push"),
        ("{1}.append(1)", "add"),
        ("'a'.length", "len(x)"),
        ("x = object(); x.width = 1; x.widht", "width"),
        ("import math", "m"),
        ("import getarh", "getarg"),
        ("from time import slep", "sleep"),
    ] {
        let report = stderr_of(code);
        assert!(report.ends_with(&format!("'main'>\nHint: did you mean '{meant}'?\n")), "{report}");
    }
    for code in ["asdf", "object().asdf", "import asdf", "(1).append"] {
        assert!(stderr_of(code).ends_with("In <thread 'main'>\n"), "{code}");
    }
}

#[test]
fn debug_and_loggers_say_where_they_were_called() {
    let code = "debug('a' + 1)\nlog = logger('net'); log.info(0)\nlog.warn('retry', 2)";
    assert_eq!(stderr_of(code), "[<expr>:1] 'a' + 1: 'a1'\n[net:WARN ] [@<expr>:3] retry 2\n");
}

#[test]
fn a_long_chain_reports_as_a_short_one_does() {
    for chain in [
        "map(x -> 1 // (x - 5)).sum()",
        "map(x -> 'a').sum()",
        "map(x -> none).product()",
        "map(x -> object()).max()",
        "filter(x -> x.size) as list",
        "fold(0, (a, b) -> range(n).any(x -> x[0]))",
    ] {
        let [short, long] = [8, 1000].map(|n| stderr_of(&format!("n = {n}\nrange(n).{chain}")));
        assert!(short.contains("Call Stack"), "{chain}: {short}");
        assert_eq!(long, short);
    }
}
