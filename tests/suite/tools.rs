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
