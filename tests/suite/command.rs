//! The command's options, the sources it reads and its exit codes.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::support::{Running, Sandbox, ks};

#[test]
fn only_e_prints_the_final_expression() {
    ks(&["-e", "print(1); 'a' * 2"]).assert_prints("1\naa\n");
    ks(&["-e", "none"]).assert_prints("");
    ks(&["-e", ""]).assert_prints("");
    ks(&["-e", "-1"]).assert_prints("-1\n");
    ks(&["-c", "print(1); 2"]).assert_prints("1\n");
}

#[test]
fn all_that_follows_the_script_is_its_own() {
    let source = "import os; print(os.argv)";
    let sandbox = Sandbox::new().with("a.ks", source).with("-b.ks", source);
    sandbox.run(&["a.ks", "--help", "--", "-e"]).assert_prints("['a.ks', '--help', '--', '-e']\n");
    sandbox.run(&["--", "-b.ks", "x"]).assert_prints("['-b.ks', 'x']\n");
    sandbox.run(&["-c", source, "-V"]).assert_prints("['-c', '-V']\n");
    sandbox.run_with_input(&["-", "x"], source).assert_prints("['-', 'x']\n");
    sandbox.run_with_input(&[], source).assert_prints("['-']\n");
}

#[test]
fn arguments_need_not_be_utf8() {
    let run = |sandbox: Sandbox, args: [&[u8]; 2]| {
        Running::start(&mut sandbox.command(&args.map(OsStr::from_bytes))).finish()
    };
    let script = Sandbox::new()
        .with("a.ks", "import os; print(os.argv[1], open(os.argv[1]).read())")
        .with(OsStr::from_bytes(b"caf\xe9"), "found");
    run(script, [b"a.ks", b"caf\xe9"]).assert_prints("caf\u{fffd}\u{e0169} found\n");
    run(Sandbox::new(), [b"-e", b"'\xe9'"]).assert_fails(1, "SyntaxError");
    run(Sandbox::new(), [b"--jit=\xe9", b"a.ks"]).assert_fails(2, "ks: ");
    run(Sandbox::new(), [b"\xe9.ks", b"x"]).assert_fails(2, "cannot read '\u{fffd}.ks'");
}

#[test]
fn help_and_version() {
    ks(&["-V"]).assert_prints(concat!("ks ", env!("CARGO_PKG_VERSION"), "\n"));
    assert_eq!(ks(&["--version"]), ks(&["-V"]));
    assert!(ks(&["--help"]).stdout.contains("Examples:"));
    assert_eq!(ks(&["-h"]), ks(&["--help"]));
}

#[test]
fn bad_usage_names_the_mistake() {
    let cases: [(&[&str], &str); 15] = [
        (&["--nope"], "'--nope'"),
        (&["-x"], "'-x'"),
        (&["-e"], "missing argument"),
        (&["--jit=fast"], "on, off or eager"),
        (&["--no-jit=1"], "unexpected argument"),
        (&["--jit-threshold=-1"], "'-1' for --jit-threshold"),
        (&["--jit-stats=xml"], "'xml' for --jit-stats"),
        (&["--jit-dump=ast"], "ir, ssa, clif or asm"),
        (&["--stress=gc,io"], "'io' for --stress"),
        (&["--max-heap=lots"], "such as 64M"),
        (&["--timeout=nan"], "number of seconds"),
        (&["--runs=2", "-e", "1"], "option of --compare"),
        (&["--compare", "--runs=0", "-e", "1"], "'0' for --runs"),
        (&["--check"], "at least one file"),
        (&["--check", "--test"], "only one of"),
    ];
    for (args, message) in cases {
        ks(args).assert_fails(2, message);
    }
}

#[test]
fn an_unreadable_script_is_bad_usage() {
    ks(&["nope.ks"]).assert_fails(2, "ks: cannot read 'nope.ks': No such file or directory\n");
    ks(&["."]).assert_fails(2, "Is a directory");
}

#[test]
fn exit_gives_the_code() {
    for (argument, code) in [("", 0), ("none", 0), ("3", 3), ("true", 1), ("-1", 255), ("258", 2)] {
        let outcome = ks(&["-c", &format!("try {{ exit({argument}) }} finally {{ print('f') }}")]);
        assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (Some(code), "f\n", ""));
    }
    ks(&["-c", "exit('no luck')"]).assert_fails(1, "no luck\n");
}

#[test]
fn open_files_are_flushed_however_the_script_ends() {
    for ending in ["", "exit(3)", "1 / 0", "while true {}"] {
        let sandbox = Sandbox::new();
        let source = format!("f = open('out', 'w'); f.write('kept'); {ending}");
        sandbox.run(&["--timeout=1", "-c", &source]);
        assert_eq!(std::fs::read(sandbox.path().join("out")).unwrap(), b"kept", "{ending}");
    }
}

#[test]
fn the_process_waits_for_threads_unless_it_exits() {
    let start = |pause: &str, ending: &str| {
        let thread = format!("os.thread(func {{ time.sleep({pause}); print('late') }}).start()");
        ks(&["-i", "os", "-i", "time", "-c", &format!("{thread}; {ending}")])
    };
    start("0.05", "").assert_prints("late\n");
    assert_eq!(start("0.05", "1 / 0").stdout, "late\n");
    start("1000", "exit()").assert_prints("");
}

#[test]
fn imports_search_the_script_folder_then_here_then_kspath() {
    let mut sandbox = Sandbox::new().with("app/main.ks", "import a; import b; import c");
    for module in ["app/a", "a", "b", "lib/a", "lib/b", "lib/c"] {
        sandbox = sandbox.with(format!("{module}.ks"), format!("print('{module}')"));
    }
    std::os::unix::fs::symlink("app/main.ks", sandbox.path().join("link.ks")).unwrap();
    for script in ["app/main.ks", "link.ks"] {
        let outcome =
            Running::start(sandbox.command(&[script]).env("KSPATH", "nope::lib")).finish();
        outcome.assert_prints("app/a\nb\nlib/c\n");
    }
}

#[test]
fn i_imports_first() {
    let sandbox = Sandbox::new().with("a/b.ks", "x = 7");
    sandbox.run(&["-i", "m", "-ia.b", "-e", "m.sqrt(4) + a.b.x"]).assert_prints("9.0\n");
    sandbox.run(&["-i", "nope", "-e", "1"]).assert_fails(1, "ImportError: Failed to import 'nope'");
}

#[test]
fn each_v_lowers_the_log_level() {
    for (option, level) in [("--jit", "WARN\n"), ("-v", "INFO\n"), ("-vvvvvv", "TRACE\n")] {
        ks(&[option, "-e", "logger('a').level.name"]).assert_prints(level);
    }
}

#[test]
fn statistics_are_the_last_line_even_after_an_error() {
    let outcome = ks(&["--jit-stats=json", "--no-jit", "-e", "for i in range(9999) {}; 1 / 0"]);
    outcome.assert_fails(1, "MathError");
    let last_line = outcome.stderr.lines().last().unwrap();
    let stats: serde_json::Value = serde_json::from_str(last_line).unwrap();
    for name in ["compiled", "osr_entries", "deopts", "compile_ms", "gc_collections", "gc_ms"] {
        assert!(stats[name].is_number(), "{name} in {stats}");
    }
    assert_eq!(stats["compiled"], 0);
    assert!(ks(&["--jit-stats", "-e", "1"]).stderr.contains("osr_entries"));
}

#[test]
fn the_heap_limit_is_a_catchable_error() {
    let grow = "xs = []; try { while true, xs.push([0] * 1000) } catch MemoryError { xs = 0 }; xs";
    ks(&["--max-heap=16M", "-e", grow]).assert_prints("0\n");
    ks(&["--max-heap", "16M", "-e", "[0] * 10 ** 7"]).assert_fails(1, "MemoryError");
}

#[test]
fn scripts_run_alike_however_they_were_saved() {
    let clean = "#!/usr/bin/env ks\nif true {\n    print('é', '''a\nb''')\n}\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{clean}").encode_utf16().flat_map(order).collect()
    };
    for bytes in [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace("    ", "\t").into_bytes(),
        clean.trim_end().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        Sandbox::new().with("a.ks", bytes).run(&["a.ks"]).assert_prints("é a\nb\n");
    }
}

#[test]
fn text_from_a_word_processor_gets_its_cause_named() {
    let cases: [(&[u8], &str); 3] = [
        ("\nprint(“a”)".as_bytes(), "quot"),
        ("\nx =\u{a0}1".as_bytes(), "no-break space"),
        (b"\nx = 'caf\xe9'", "utf-8"),
    ];
    for (bytes, cause) in cases {
        let outcome = Sandbox::new().with("a.ks", bytes).run(&["a.ks"]);
        outcome.assert_fails(1, "@ Line 2");
        assert!(outcome.stderr.to_lowercase().contains(cause), "{outcome:#?}");
    }
}
