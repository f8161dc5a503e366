//! `--check` and `--test`.

use super::support::{Sandbox, ks};

#[test]
fn check_reports_every_file_and_runs_none() {
    let sandbox = Sandbox::new()
        .with("good.ks", "print(1)")
        .with("odd.ks", "print(-2 ** 2)")
        .with("bad.ks", "for }")
        .with("stray.ks", "break");
    sandbox.run(&["--check", "good.ks"]).assert_prints("");
    sandbox.run(&["--check", "odd.ks"]).assert_fails(0, "SyntaxWarning");
    let outcome = sandbox.run(&["--check", "bad.ks", "good.ks", "stray.ks"]);
    outcome.assert_fails(1, "in 'bad.ks'");
    outcome.assert_fails(1, "in 'stray.ks'");
    assert_eq!(outcome.stdout, "");
    sandbox.run(&["--check", "nope.ks", "bad.ks"]).assert_fails(2, "in 'bad.ks'");
}

#[test]
fn tests_run_between_setup_and_teardown() {
    let source = "
        test_data = 1
        func setup() { print('up') }
        func teardown() { print('down') }
        func test_b() { assert test_data == 2 }
        func test_a() {}";
    let outcome = Sandbox::new().with("t.ks", source).run(&["--test", "t.ks"]);
    let lines: Vec<_> = outcome.stdout.lines().filter(|line| !line.starts_with(' ')).collect();
    let expected = "up|down|FAIL t.ks: test_b|up|down|ok   t.ks: test_a||1 passed, 1 failed";
    assert_eq!((outcome.code, &*lines.join("|")), (Some(1), expected));
    assert!(outcome.stdout.contains("AssertError: Assertion failed: 'test_data == 2'"));
}

#[test]
fn folders_are_searched_and_each_file_has_its_own_imports() {
    let test = |n: u32| format!("import lib; func test_it() {{ assert lib.n == {n} }}");
    let sandbox = Sandbox::new()
        .with("a/test_one.ks", test(1))
        .with("a/lib.ks", "n = 1")
        .with("b/test_two.ks", test(2))
        .with("b/lib.ks", "n = 2")
        .with("other.ks", "func test_not_found() { assert false }");
    let expected =
        "ok   a/test_one.ks: test_it\nok   b/test_two.ks: test_it\n\n2 passed, 0 failed\n";
    sandbox.run(&["--test"]).assert_prints(expected);
    sandbox.run(&["--test", "a", "b", "--jit=eager"]).assert_prints(expected);
}

#[test]
fn a_test_cannot_pass_by_not_running() {
    for source in [
        "func test_a() { exit(0) }",
        "func test_a() { yield 1 }",
        "func test_a(x) {}",
        "func setup() { nope }; func test_a() {}",
        "func test_a() {",
    ] {
        let outcome = Sandbox::new().with("test_a.ks", source).run(&["--test"]);
        assert!(
            outcome.code == Some(1) && outcome.stdout.ends_with("0 passed, 1 failed\n"),
            "{source}"
        );
    }
    ks(&["--test"]).assert_fails(1, "found no test");
    ks(&["--test", "nope"]).assert_fails(2, "cannot read 'nope'");
}

#[test]
fn a_test_cannot_be_lost() {
    const BAD: &str = "func test_a() { assert false }";
    for (source, reason) in [
        ("BAD\nfunc test_a() {}", "'test_a' of line 1 is never run: line 2 takes its name"),
        ("BAD\nif true { func test_a() {} }", "line 2 takes its name"),
        ("try { BAD } catch {}\ntest_a = () -> 1", "line 2 takes its name"),
        ("BAD\ntest_a, b = 1, 2", "line 2 takes its name"),
        ("BAD\ndel test_a", "line 2 takes its name"),
        ("BAD\nfor test_a in [1] {}", "line 2 takes its name"),
        ("BAD\ntype test_a {}", "line 2 takes its name"),
        ("BAD\nfrom good import test_a", "line 2 takes its name"),
        ("from bad import test_a\nfunc test_a() {}", "line 2 takes its name"),
        ("func make(x) { ret func { assert x } }\ntest_a = make(0)\ntest_a = make(1)", "line 3"),
        ("func teardown() { assert false }\nfunc teardown() {}", "line 2 takes its name"),
        ("for x in [0, 1] { func test_a() { assert x } }", "each turn of the loop"),
        ("func test_b() { BAD }", "not at the top level"),
        ("type Tests { BAD }", "not at the top level"),
        ("ret\nBAD", "the top level ends without it"),
        ("func test_b() { outer test_a; test_a = none }\nBAD", "AssertError"),
        ("type T { func check(self) { assert false } }\ntest_a = T().check", "AssertError"),
        (
            "type W { func __call(self) { self.f() } }\nBAD\nw = W(); w.f = test_a\ntest_a = [w, test_a][0]",
            "AssertError",
        ),
        (
            "import os\nfunc test_a() { t = os.thread(func { assert false }); t.start(); t.join() }",
            "in a thread",
        ),
    ] {
        let source = format!("{}\n", source.replace("BAD", BAD));
        let sandbox = Sandbox::new()
            .with("good.ks", "func test_a() {}")
            .with("bad.ks", BAD)
            .with("test_it.ks", &source);
        let outcome = sandbox.run(&["--test", "good.ks", "test_it.ks"]);
        assert!(outcome.code == Some(1) && outcome.stdout.contains(reason), "{source}{outcome:#?}");
    }
}

#[test]
fn a_name_may_be_bound_twice_if_no_test_is_lost() {
    for source in [
        "if true { func test_a() {} } else { func test_a() { assert false } }",
        "try { from nowhere import test_a } catch { func test_a() {} }",
        "func wrap(f) { ret () -> f() }; func test_a() {}; test_a = wrap(test_a)",
        "test_a = none; func test_a() {}",
        "test_data = list(); test_data = list('a'); func test_a() {}",
        "func test_a() { func test_one(x) { assert x }; test_one(1) }",
        "type T { func test_connection(self) {} }; func test_a() { T() }",
        "if false { func test_b() { assert false } }; func test_a() {}",
    ] {
        let outcome = Sandbox::new().with("test_it.ks", source).run(&["--test"]);
        outcome.assert_prints("ok   test_it.ks: test_a\n\n1 passed, 0 failed\n");
    }
}

#[test]
fn a_file_without_tests_is_named() {
    let sandbox = Sandbox::new().with("test_a.ks", "func test_a() {}").with("test_b.ks", "");
    sandbox.run(&["--test"]).assert_fails(0, "'test_b.ks' has no test_* function");
}
