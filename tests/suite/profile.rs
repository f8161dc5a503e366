//! `--profile`. Each script works until it has used a set amount of processor time, and the checks
//! are on which line comes first, never on how long anything took.

#![cfg(target_os = "linux")]

use super::support::{Outcome, Sandbox, ks};

/// Works for 0.4 s of the process's processor time, however busy the machine is.
const DRIVER: &str = "
func ticks() { ret int(open('/proc/self/stat').read().split()[13]) }
func drive(f=work) {
    end = ticks() + 40
    while ticks() < end { pause = time.clock() + 0.05; while time.clock() < pause, f() }
}
";
const MODES: [&str; 2] = ["--jit=off", "--jit=eager"];

fn run(sandbox: &Sandbox, name: &str, options: &[&str]) -> Outcome {
    let outcome = sandbox.run(&[&["-itime", "-ios"], options, &[name]].concat());
    assert_eq!(outcome.code, Some(0), "{outcome:#?}");
    outcome
}

/// The report for a script that defines `work`.
fn profile(mode: &str, source: &str) -> String {
    let sandbox = Sandbox::new().with("a.ks", format!("{source}{DRIVER}drive()"));
    run(&sandbox, "a.ks", &["--profile", mode]).stderr
}

fn rows<'a>(report: &'a str, heading: &str) -> Vec<&'a str> {
    let section = report.lines().skip_while(|line| *line != heading).skip(2);
    section.take_while(|line| !line.is_empty()).collect()
}

fn percent(word: &str) -> f64 {
    word.trim_end_matches('%').parse().unwrap()
}

fn share(report: &str, activity: &str) -> f64 {
    let mut shares = report.lines().nth(1).unwrap().trim().split(", ");
    percent(shares.find_map(|it| it.strip_suffix(activity)).unwrap().trim())
}

/// The share of a function with its callees.
#[track_caller]
fn total(report: &str, function: &str) -> f64 {
    let row =
        rows(report, "Functions").into_iter().find(|it| it.contains(&format!(" {function} ")));
    percent(
        row.unwrap_or_else(|| panic!("{function}\n{report}")).split_whitespace().nth(1).unwrap(),
    )
}

#[track_caller]
fn assert_hottest(report: &str, line: usize) {
    assert!(rows(report, "Lines")[0].contains(&format!("a.ks:{line} ")), "{report}");
}

#[test]
fn time_goes_to_the_line_through_inlined_and_interpreted_frames() {
    let source = "func inner(x) {
            ret x STEPS
        }
        func middle(x) { ret inner(x) }
        func work() { x = 1; for i in range(20000), x = middle(x % 1009 + 1); ret x }";
    let source = &source.replace("STEPS", &"* x % 1013 ".repeat(30));
    for (mode, tier) in MODES.into_iter().zip(["interpreted", "native"]) {
        let report = profile(mode, source);
        assert_hottest(&report, 2);
        assert!(share(&report, tier) > 60.0, "{report}");
        assert!(total(&report, "middle") >= total(&report, "inner"), "{report}");
        assert!(total(&report, "work") > 60.0, "{report}");
    }
}

#[test]
fn time_in_a_builtin_goes_to_the_line_that_called_it() {
    let source = "text = 'ab ' * 20000
        func work() {
            words = text.split()
            ret len(words)
        }";
    MODES.iter().for_each(|mode| assert_hottest(&profile(mode, source), 3));
}

#[test]
fn a_stack_leads_through_a_builtin_that_calls_back() {
    let source = "func key(x) { for i in range(2000), x = (x * x + i) % 1009; ret x }
        func work() { list(map(key, range(50))) }";
    for mode in MODES {
        let report = profile(mode, source);
        assert_hottest(&report, 1);
        assert!(
            ["work", "drive", "<module>"].iter().all(|it| total(&report, it) > 60.0),
            "{report}"
        );
    }
}

#[test]
fn collection_has_its_own_share() {
    let source = "func work() { ret [[i] for i in range(100)] }";
    let sandbox = Sandbox::new().with("a.ks", format!("{source}{DRIVER}drive()"));
    let report = run(&sandbox, "a.ks", &["--profile", "--stress=gc"]).stderr;
    assert!(share(&report, "collecting") > 10.0, "{report}");
}

#[test]
fn slow_spots_are_explained() {
    let types = (0..6).map(|n| format!("type T{n} {{ func area(self) {{ ret {n} }} }}; "));
    let shapes = types.collect::<String>()
        + "shapes = [T0(), T1(), T2(), T3(), T4(), T5()] * 1000
        func work() { n = 0; for shape in shapes, n += shape.area(); ret n }";
    for (source, note) in [
        (&*shapes, "a.ks:2: 6 types reach `shape.area"),
        (
            "func work() {\n total = 1\n for i in range(1, 500), total = total * i\n ret total }",
            "a.ks:3: `total * i` grew past 64 bits",
        ),
        (
            "xs = [1, 2.5] * 5000\nfunc work() { n = 0; for x in xs, n = x * 2; ret n }",
            "a.ks:2: an operand of `x * 2` changes type: it is int or float",
        ),
        (
            "func work() { for i in range(500) { try { 'ab'.index('x') } catch {} } }",
            "a.ks:1: exceptions come out of `'ab'.index('x')`",
        ),
    ] {
        let report = profile("--jit=eager", source);
        assert!(report.contains(note), "{note}\n{report}");
    }
}

#[test]
fn builtins_and_general_paths_are_not_called_native() {
    let source = "text = 'ab ' * 20000\nfunc work() { ret len(text.split()) }";
    for report in MODES.map(|mode| profile(mode, source)) {
        assert!(share(&report, "builtins") > 40.0 && share(&report, "native") < 20.0, "{report}");
        assert!(rows(&report, "Builtins")[0].ends_with("  str.split"), "{report}");
        assert!(report.contains("a.ks:2: `text.split()` spends "), "{report}");
    }
    let source = "type T { func get(self) { ret 1 } }; t = T(); t.__attr
        func work() { for i in range(5000), t.get() }";
    let report = profile("--jit=eager", source);
    assert!(share(&report, "general paths") > 30.0, "{report}");
    assert!(
        report.contains("a.ks:2: `t.get` reaches a 'T' that keeps its attributes in a dict"),
        "{report}"
    );
}

#[test]
fn a_timeout_is_not_blamed_on_exceptions() {
    let source = "xs = list(range(9999)); while true, sorted(xs, x -> -x)";
    let report = ks(&["--profile", "--timeout=0.5", "-c", source]).stderr;
    assert!(report.contains("Lines") && !report.contains("exceptions"), "{report}");
}

#[test]
fn a_profile_may_be_json() {
    let source =
        format!("text = '\"\u{e9} ' * 20000\nfunc work() {{ ret text.split() }}{DRIVER}drive()");
    let sandbox = Sandbox::new().with("a:b.ks", source).with("data.json", "{}");
    for _ in 0..2 {
        run(&sandbox, "a:b.ks", &["--profile=out.JSON"]);
    }
    let text = std::fs::read_to_string(sandbox.path().join("out.JSON")).unwrap();
    let profile: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(profile["ksjit_profile"], 1);
    for first in [&profile["lines"][0], &profile["slow_spots"][0]] {
        assert!(first["file"] == "a:b.ks" && first["line"] == 2, "{text}");
    }
    assert!(profile["builtins"].as_array().unwrap().iter().any(|it| it["name"] == "str.split"));
    let parts = profile["activities"].as_object().unwrap().values().map(|it| it.as_f64().unwrap());
    assert!((parts.sum::<f64>() - profile["seconds"].as_f64().unwrap()).abs() < 1e-4, "{text}");
    sandbox.run(&["--profile=data.json", "a:b.ks"]).assert_fails(2, "is not a profile");
}

#[test]
fn deoptimizations_are_counted() {
    let source = "func spin(x) { for i in range(20000), x = (x * 3 + i) % 1009; ret x }
        for _ in range(5), spin(1)
        func work() { spin(1.5) }";
    let report = profile("--jit=eager", source);
    assert!(
        report.lines().any(|it| it.contains("a.ks:1: ") && it.contains(" deoptimization")),
        "{report}"
    );
}

#[test]
fn sampling_makes_no_native_code_exit() {
    let source = "func f() { x = 1; for i in range(20000000), x = (x * x + i) % 1009 }; f()";
    let counters = |options: &[&str]| {
        let outcome = ks(&[options, &["--jit=eager", "--jit-stats=json", "-c", source]].concat());
        let stats: serde_json::Value =
            serde_json::from_str(outcome.stderr.lines().last().unwrap()).unwrap();
        ["compiled", "osr_entries", "deopts"].map(|name| stats[name].as_u64().unwrap())
    };
    assert_eq!(counters(&["--profile"]), counters(&[]));
}

#[test]
fn deep_recursion_is_sampled() {
    let source = "func spin() { x = 1; for i in range(5000), x = (x * x + i) % 1009; ret x }
        func work() { spin() }
        func down(n) { ret exit(drive() ?? 0) if n == 0 else down(n - 1) }";
    for mode in MODES {
        let sandbox = Sandbox::new().with("a.ks", format!("{source}{DRIVER}down(100000)"));
        let report = run(&sandbox, "a.ks", &["--profile=out.svg", mode]).stderr;
        assert_hottest(&report, 1);
        assert!(total(&report, "down") > 60.0, "{report}");
        let picture = std::fs::read_to_string(sandbox.path().join("out.svg")).unwrap();
        assert!(picture.contains("(outer calls)"));
    }
}

#[test]
fn every_thread_is_sampled() {
    let source = format!(
        "func work() {{ x = 1; for i in range(5000), x = (x * x + i) % 1009 }}
        func other() {{ x = 1; for i in range(5000), x = (x * x + i) % 1009 }}{DRIVER}
        threads = [os.thread(drive, (f,)) for f in [work, other]]
        for t in threads, t.start()
        for t in threads, t.join()"
    );
    for mode in MODES {
        let sandbox = Sandbox::new().with("a.ks", &source);
        let report = run(&sandbox, "a.ks", &["--profile", mode]).stderr;
        assert!(total(&report, "work") > 10.0 && total(&report, "other") > 10.0, "{report}");
    }
}

#[test]
fn names_stay_text_in_the_flame_graph() {
    let name = "<b>&amp; x;y\u{1b} 12.ks";
    let source = format!("work = () -> sum(range(9000).map(x -> x)){DRIVER}drive()");
    let sandbox = Sandbox::new().with(name, source);
    let report = run(&sandbox, name, &["--profile=out.svg"]).stderr;
    let picture = std::fs::read_to_string(sandbox.path().join("out.svg")).unwrap();
    let title = "<title>&lt;lambda&gt; (&lt;b&gt;&amp;amp; x;y\u{FFFD} 12.ks:1) (";
    assert!(picture.contains(title), "{picture}");
    assert!(!picture.contains("<b>") && !picture.contains('\u{1b}') && !report.contains('\u{1b}'));
}

#[test]
fn a_run_that_fails_or_is_stopped_is_still_reported() {
    ks(&["--profile", "-c", "throw Error('x')"]).assert_fails(1, "Profile: ");
    ks(&["--profile", "--timeout=1", "-c", "while true {}"]).assert_fails(124, "Profile: ");
}

#[test]
fn an_empty_run_still_gives_a_picture() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&["--profile=out.svg", "-c", ""]).code, Some(0));
    assert!(std::fs::read_to_string(sandbox.path().join("out.svg")).unwrap().contains("</svg>"));
}

#[test]
fn bad_usage_is_refused_before_the_script_runs() {
    let outcome = ks(&["--profile=missing/out.svg", "-c", "print(1)"]);
    outcome.assert_fails(2, "cannot write 'missing/out.svg'");
    assert_eq!(outcome.stdout, "");
    ks(&["--profile", "--compare", "-c", "1"]).assert_fails(2, "--profile cannot");
}

#[test]
fn the_picture_replaces_nothing_but_a_picture() {
    let files = [("job.ks", "print(1)"), ("tool", "print(2)"), ("art.svg", "<?xml?><svg></svg>")];
    let sandbox = files.iter().fold(Sandbox::new(), |it, (name, text)| it.with(name, text));
    let path = |name: &str| sandbox.path().join(name);
    std::os::unix::fs::symlink("job.ks", path("link.svg")).unwrap();
    std::os::unix::fs::symlink("new.ks", path("dangling.svg")).unwrap();
    std::fs::hard_link(path("job.ks"), path("hard.svg")).unwrap();
    for name in
        ["job.ks", "new.ks", "NEW.KS", "./tool", "art.svg", "link.svg", "dangling.svg", "hard.svg"]
    {
        let outcome = sandbox.run(&[&format!("--profile={name}"), "job.ks"]);
        outcome.assert_fails(2, &format!("will not write a profile to '{name}'"));
        assert_eq!(outcome.stdout, "");
    }
    assert!(!path("new.ks").exists());
    for (name, text) in files {
        assert_eq!(std::fs::read_to_string(path(name)).unwrap(), text);
    }
}

#[test]
fn the_picture_may_go_over_an_earlier_one_or_to_a_stream() {
    let sandbox = Sandbox::new().with("out.svg", "");
    for code in [&*" ".repeat(50_000), ""] {
        assert_eq!(sandbox.run(&["--profile=out.svg", "-c", "", code]).code, Some(0));
        let picture = std::fs::read_to_string(sandbox.path().join("out.svg")).unwrap();
        assert!(picture.trim_end().ends_with("</svg>") && picture.matches("<?xml").count() == 1);
    }
    assert_eq!(sandbox.run(&["--profile=/dev/null", "-c", ""]).code, Some(0));
    assert!(
        sandbox.run(&["--profile=/dev/stdout", "-c", "print(1)"]).stdout.starts_with("1\n<?xml")
    );
}
