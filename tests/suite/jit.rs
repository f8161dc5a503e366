//! That the JIT does its job, judged by its counters and never by the clock. That it gives the right
//! answers is for the script tests and the differential ones.

use std::process::Stdio;

use ksjit::internals::engine::{Engine, Options};
use ksjit::internals::jit::{self, Mode};
use ksjit_runtime::vm::Program;

use super::benchmarks::programs::PROGRAMS;
use super::support::{Outcome, Running, Sandbox, ks, wait_for};

const EAGER: &[&str] = &["--jit=eager"];
/// How many turns a loop takes where a release build can afford many.
const fn turns(release: u64) -> u64 {
    if cfg!(debug_assertions) { release / 10 } else { release }
}

/// The output and the counters of a run that succeeded.
#[derive(Debug)]
struct Run {
    stdout: String,
    stderr: String,
    stats: serde_json::Value,
}

impl Run {
    #[track_caller]
    fn of(options: &[&str], source: &str) -> Run {
        let args = [options, &["-ijit", "-ios", "--jit-stats=json", "a.ks"]].concat();
        let Outcome { code, stdout, stderr } = Sandbox::new().with("a.ks", source).run(&args);
        assert_eq!(code, Some(0), "{source}\n{stdout}\n{stderr}");
        let stats = serde_json::from_str(stderr.lines().last().unwrap()).unwrap();
        Run { stdout, stderr, stats }
    }

    fn count(&self, counter: &str) -> u64 {
        self.stats[counter].as_u64().unwrap()
    }
}

const ADD: &str = "func add(a, b) { ret a + b }\nadd(1, 2); add(3, 4); add(5, 6); add(7, 8)\n";

#[test]
fn a_hot_function_is_compiled_unless_the_jit_is_off() {
    let source =
        format!("{ADD}func cold() {{}}; print(jit.enabled, jit.compiled(add), jit.compiled(cold))");
    let (eager, off) = (Run::of(EAGER, &source), Run::of(&["--no-jit"], &source));
    assert_eq!((&*eager.stdout, eager.count("compiled")), ("true true false\n", 1));
    assert_eq!((&*off.stdout, off.count("compiled")), ("false false false\n", 0));
    assert!(eager.count("code_bytes") > 0 && eager.count("deopts") == 0);
}

#[test]
fn the_threshold_decides_what_is_hot() {
    assert_eq!(Run::of(&["--jit=eager", "--jit-threshold=5"], ADD).count("compiled"), 0);
    assert_eq!(Run::of(&["--jit=eager", "--jit-threshold=4"], ADD).count("compiled"), 1);
}

#[test]
fn a_running_loop_is_entered() {
    let top_level = "n = 0; for i in range(1000), n += i; print(n)";
    for source in [top_level, &format!("func once() {{ {top_level} }}; once()")] {
        let run = Run::of(EAGER, source);
        assert_eq!((&*run.stdout, run.count("osr_entries")), ("499500\n", 1));
    }
}

#[test]
fn snapshots_take_code_in_proportion_to_the_function() {
    let code_bytes = |variables: usize| {
        let source = format!(
            "names = [f'v{{k}}' for k in range({variables})]
            start = ''.join([f'{{it}} = hash(n + {{k}}); ' for k, it in enumerate(names)])
            f = eval('func (n) {{ ' + start + 'ret ' + ' + '.join(names) + ' }}')
            f(1); f(2); f(3); print(jit.compiled(f))"
        );
        let run = Run::of(EAGER, &source);
        assert_eq!(run.stdout, "true\n");
        run.count("code_bytes")
    };
    // Every machine has room for a frame of this size, in a debug build too.
    assert!(code_bytes(100) < 3 * code_bytes(50));
}

#[test]
fn code_is_packed_and_its_room_is_used_again() {
    let source = "
        func executable() {
            spans = [it.split(' ')[0].split('-') for it in open('/proc/self/maps') if ' r-xp 00000000 00:00 0' in it]
            ret sum([int(end, 16) - int(start, 16) for start, end in spans])
        }
        func hot(k) { f = eval(f'n -> n + {k}'); f(1); f(2); ret f }
        before = executable()
        kept = [hot(k) for k in range(300)]
        print(jit.compiled(kept[-1]), executable() - before < 300 * 1024)
        kept.clear()
        before = executable()
        for k in range(3000) { hot(k); [0] * 50000 }
        print(executable() - before < 200 * 1024)";
    if cfg!(target_os = "linux") && super::support::runner().is_empty() {
        let run = Run::of(EAGER, source);
        assert_eq!(run.stdout, "true true\ntrue\n");
        assert!(run.count("code_bytes") > 300 * 1024);
    }
}

#[test]
fn code_from_the_background_is_entered() {
    let run = Run::of(&[], "while jit.stats()['osr_entries'] == 0 {}");
    assert!(run.count("compiled") > 0);
}

#[test]
fn a_failed_guard_deoptimizes_and_repeats_no_effect() {
    let source = "log = []
        func f(x) { log.push(x); ret x * x }
        f(1); f(2); f(3)
        print(jit.stats()['deopts'], f(2 ** 40), jit.stats()['deopts'], len(log))";
    assert_eq!(Run::of(EAGER, source).stdout, "0 1208925819614629174706176 1 4\n");
}

/// Each kind of value comes long after the last, so that each meets code that does not expect it.
/// Then all of them come in turn, until a whole round passes with no deoptimization.
#[test]
fn a_site_whose_types_keep_changing_settles() {
    let source = "type V { func __add(L, R) { ret L } }
        values = [1, 2.5, 'a', 2 ** 55, 2 ** 63, 2 ** 90, (1,), [1], 1i, true, V(), b'a']
        func double(x) { ret x + x }
        func repeat(x) { for _ in range(2000), double(x) }
        func deopts() { ret jit.stats()['deopts'] }
        for x in values, repeat(x)
        quiet = 0
        while quiet < 5 || !jit.compiled(repeat) {
            before = deopts()
            for x in values, repeat(x)
            quiet = quiet + 1 if deopts() == before else 0
        }";
    let (eager, default) = (Run::of(EAGER, source), Run::of(&[], source));
    assert!((1..200).contains(&eager.count("deopts")), "{eager:?}");
    // How many guards fail while the background compiler works is a matter of timing.
    assert!(
        eager.count("compiled") < 60 && default.count("compiled") < 60,
        "{eager:?} {default:?}"
    );
}

#[test]
fn redefinition_invalidates() {
    for (setup, call, change, what) in [
        ("func g() { ret 1 }", "g()", "g = () -> 2", "'g' changed"),
        ("K = 1", "K", "K = 2", "'K' changed"),
        ("type T { func m(self) { ret 1 } }; t = T()", "t.m()", "T.m = self -> 2", "of a type"),
    ] {
        let source = format!(
            "{setup}; func f() {{ ret {call} }}; f(); f(); f()
            print(f(), jit.compiled(f)); {change}; print(jit.compiled(f), f())"
        );
        let run = Run::of(&["--jit=eager", "--jit-log"], &source);
        assert_eq!(run.stdout, "1 true\nfalse 2\n", "{source}");
        assert!(run.count("invalidations") > 0 && run.stderr.contains(what), "{run:?}");
    }
}

#[test]
fn calls_are_inlined() {
    for (setup, call) in [
        ("func g(x) { ret x + 1 }", "g(i)"),
        ("type T { func m(self, x) { ret x + 1 } }; t = T()", "t.m(i)"),
        ("func adder(n) { ret x -> x + n }; g = adder(1)", "g(i)"),
    ] {
        let source = format!("{setup}; n = 0; for i in range(100), n += {call}; print(n)");
        let run = Run::of(EAGER, &source);
        assert!(run.stdout == "5050\n" && run.count("inlined") > 0, "{source}\n{run:?}");
    }
}

#[test]
fn short_lived_values_are_never_allocated() {
    let vector = "type V {
            func __init(self, x, y) { self.x = x; self.y = y }
            func __add(L, R) { ret V(L.x + R.x, L.y + R.y) }
        }";
    for (setup, start, step) in [
        (vector, "0.0", "(V(s, 1.0) + V(0.5, 2.0)).x"),
        ("func pair(a, b) { ret (b, a + 1) }", "0", "pair(s, i)[1]"),
        ("", "0.1 + 0.2i", "s * s * 0.5 + 0.1i"),
        ("", "0xCBF29CE484222325", "((s ^ i) * 0x100000001B3) & 0xFFFFFFFFFFFFFFFF"),
        ("", "3", "(s * s + i) % 2305843009213693951"),
    ] {
        let source = format!(
            "{setup}
            func f(n) {{ s = {start}; for i in range(n), s = {step}; ret s }}
            func allocated(n) {{
                before = jit.stats()['allocated_bytes']; f(n); ret jit.stats()['allocated_bytes'] - before
            }}
            f(100); f(100); f(100); f(100); print(allocated(200000))"
        );
        // The heap counts by the block. One cell in each turn would be some megabytes.
        let bytes: u64 = Run::of(EAGER, &source).stdout.trim().parse().unwrap();
        assert!(bytes < 200_000, "`{step}` allocated {bytes} bytes");
    }
}

#[test]
fn cyclic_garbage_is_collected_under_native_code() {
    let count = turns(20_000_000);
    let source = format!(
        "recent = [none] * 8; for i in range({count}) {{ a = [i]; a.push(a); recent[i % 8] = a }}"
    );
    let run = Run::of(&["--max-heap=64M"], &source);
    assert!(run.count("osr_entries") > 0 && run.count("allocated_bytes") > 64 << 20, "{run:?}");
}

#[test]
fn the_log_gives_a_place_and_a_reason() {
    let log = Run::of(&["--jit=eager", "--jit-log"], &format!("{ADD}add('a', 'b')")).stderr;
    let has = |parts: &[&str]| log.lines().any(|line| parts.iter().all(|it| line.contains(it)));
    assert!(has(&["[jit] compiled", "add", "a.ks:1"]), "{log}");
    assert!(has(&["[jit] deoptimized", "at a.ks:1: `a + b` met a new type"]), "{log}");
}

#[test]
fn each_stage_can_be_dumped_for_all_functions_or_one() {
    let source = format!("{ADD}func twice(x) {{ ret x * 2 }}; twice(1); twice(2); twice(3)");
    for stage in ["ir", "ssa", "clif", "asm"] {
        let dump = |filter| {
            Run::of(&["--jit=eager", &format!("--jit-dump={stage}{filter}")], &source).stderr
        };
        let (all, one) = (dump(""), dump(":twice"));
        assert!(all.contains("add") && all.contains("twice"), "{stage}\n{all}");
        assert!(one.contains("twice") && one.len() < all.len(), "{stage}\n{one}");
        assert!(!one.contains("'add'") && !one.contains("add("), "{stage}\n{one}");
        assert_eq!(dump(":absent").lines().count(), 1, "{stage}");
    }
}

/// A loop with no call in it, and a recursion with no loop, each entered once it is native code.
const ENDLESS: [&str; 2] = [
    "func spin(n) { while n != 0, n -= 1 }",
    "func tree(n) { ret 1 if n == 0 else tree(n - 1) + tree(n - 1) }
    func spin(n) { tree(5 if n > 0 else 90) }",
];
const WARM_UP: &str = "for _ in range(9), spin(9); assert jit.compiled(spin); print('native')";

#[test]
fn ctrl_c_stops_native_code_and_runs_finally() {
    for spin in ENDLESS {
        let source =
            format!("{spin}\n{WARM_UP}; try {{ open('ready', 'w'); spin(-1) }} finally print('f')");
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&["--jit=eager", "-ijit", "-c", &source]);
        let running = Running::start(command.stdin(Stdio::null()));
        wait_for(|| sandbox.path().join("ready").exists().then_some(())).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(200));
        // SAFETY: the process is our child, and has not been waited for.
        unsafe { libc::kill(running.process.0.id() as libc::pid_t, libc::SIGINT) };
        let outcome = running.finish();
        outcome.assert_fails(130, "InterruptException");
        assert_eq!(outcome.stdout, "native\nf\n", "{spin}");
    }
}

#[test]
fn a_timeout_stops_native_code() {
    for spin in ENDLESS {
        let source = format!("{spin}\n{WARM_UP}; try {{ spin(-1) }} finally print('f')");
        let outcome = ks(&["--jit=eager", "--timeout=2", "--jit-stats", "-ijit", "-c", &source]);
        // A script that had to be abandoned would print no counters.
        outcome.assert_fails(124, "JIT statistics");
        assert_eq!(outcome.stdout, "native\n", "{spin}");
    }
}

#[test]
fn a_huge_function_stays_in_the_interpreter() {
    let body = "x = x * 3 % 1009 + 1\n".repeat(20_000);
    let source = format!("func f(x) {{\n{body}ret x }}; f(1); f(2); f(3); print(jit.compiled(f))");
    let run = Run::of(&["--jit=eager", "--jit-log"], &source);
    assert_eq!((&*run.stdout, run.count("compiled")), ("false\n", 0));
    assert_eq!(run.stderr.matches("'f' is too large to compile").count(), 1, "{run:?}");
}

/// Ends the script with the permissions and the size of each mapping.
const PRINT_MAPS: &str = "print(open('/proc/self/maps').read())";

fn mappings(maps: &str) -> impl Iterator<Item = (&str, u64, bool)> {
    maps.lines().filter(|line| !line.is_empty()).map(|line| {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let (start, end) = fields[0].split_once('-').unwrap();
        let [start, end] = [start, end].map(|it| u64::from_str_radix(it, 16).unwrap());
        (fields[1], end - start, fields.len() == 5)
    })
}

/// The bytes of executable memory that belong to no file.
fn code_memory(maps: &str) -> u64 {
    let code =
        mappings(maps).filter(|(access, _, is_anonymous)| *is_anonymous && access.contains('x'));
    code.map(|mapping| mapping.1).sum()
}

#[test]
#[cfg(target_os = "linux")]
fn no_page_is_writable_and_executable() {
    for options in [EAGER, &[]] {
        let run =
            Run::of(options, &format!("while jit.stats()['osr_entries'] == 0 {{}}\n{PRINT_MAPS}"));
        assert!(code_memory(&run.stdout) > 0, "{}", run.stdout);
        assert!(mappings(&run.stdout).all(|it| !it.0.contains("wx")), "{}", run.stdout);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_eval_loop_keeps_code_memory_bounded() {
    let source = format!(
        "for i in range({}), assert eval('n = 0; for j in range(5), n += %i; n' % (i,)) == 5 * i
        {PRINT_MAPS}",
        turns(30_000)
    );
    let run = Run::of(&["--jit=eager", "--max-heap=256M"], &source);
    assert!(run.count("compiled") > 1000 && code_memory(&run.stdout) <= 96 << 20, "{}", run.stats);
}

#[test]
#[cfg(target_os = "linux")]
fn where_executable_memory_is_refused_it_says_so_once_and_interprets() {
    use std::os::unix::process::CommandExt;

    // SAFETY: this only asks.
    if unsafe { libc::prctl(libc::PR_GET_MDWE, 0usize, 0usize, 0usize, 0usize) } < 0
        || !super::support::runner().is_empty()
    {
        return eprintln!("skipped: this needs Linux 6.3, and no emulator");
    }
    let source = "func f(x) { ret x + 1 }
        n = 0; while n < 5000 || jit.stats()['compile_ms'] == 0, n = f(n)
        for i in range(300000), n = f(i)
        print(n, jit.compiled(f), jit.stats()['compiled'])";
    for mode in ["--jit=eager", "--jit=on"] {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&[mode, "-ijit", "-c", source]);
        let refuse = || {
            let flag = libc::PR_MDWE_REFUSE_EXEC_GAIN as usize;
            // SAFETY: it restricts the child alone.
            match unsafe { libc::prctl(libc::PR_SET_MDWE, flag, 0usize, 0usize, 0usize) } {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        };
        // SAFETY: `prctl` may be called between `fork` and `exec`.
        let outcome = Running::start(unsafe { command.pre_exec(refuse) }).finish();
        let notice = "ks: the system refuses executable memory; interpreting instead\n";
        let found = (outcome.code, &*outcome.stdout, &*outcome.stderr);
        assert_eq!(found, (Some(0), "300000 false 0\n", notice), "{mode}");
    }
}

#[test]
fn threads_collect_deoptimize_and_invalidate_under_each_other() {
    let source = "import time
        type Box { func __init(self, v) { self.v = v }; func get(self) { ret self.v } }
        func step(x) { ret x + 1 }
        results = [none] * 3
        func worker(slot, start) {
            kept = [Box([start])] * 4
            for i in range(600) {
                kept[i % 4] = Box([step(kept[(i + 3) % 4].get()[0])])
                if i % 50 == 0, time.sleep(0.001)
            }
            results[slot] = kept[3].get()[0] - start
        }
        threads = [os.thread(worker, it) for it in [(0, 0), (1, 0.5), (2, 2 ** 63 - 300)]]
        for t in threads, t.start()
        while none in results {
            step = x -> 1 + x
            Box.get = self -> self.v
            time.sleep(0.002)
        }
        for t in threads, t.join()
        print(results)";
    for stress in ["--stress=gc", "--stress=deopt", "--stress=gc,deopt"] {
        let run = Run::of(&["--jit=eager", stress], source);
        assert_eq!(run.stdout, "[600, 600.0, 600]\n", "{stress}");
        assert!(run.count("deopts") > 0 && run.count("invalidations") > 0, "{run:?}");
        assert!(!stress.contains("gc") || run.count("gc_collections") > 0, "{run:?}");
    }
}

#[test]
fn a_script_sees_the_counters_that_the_command_prints() {
    let run = Run::of(EAGER, &format!("{ADD}import json; print(json.dump(jit.stats()))"));
    let seen: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(seen.as_object().unwrap().keys().eq(run.stats.as_object().unwrap().keys()));
    assert_eq!(seen["compiled"], run.stats["compiled"]);
    ks(&["-ijit", "-c", "jit.compiled(1)"]).assert_fails(1, "TypeError");
}

#[test]
fn the_benchmarks_compile_for_each_processor() {
    let (arm, intel) = ("aarch64-unknown-linux-gnu", "x86_64-unknown-linux-gnu");
    for (target, profile) in [(arm, false), (intel, false), (arm, true)] {
        for program in PROGRAMS.iter().filter(|program| !program.reads_input()) {
            let bytes = std::fs::read(program.source("ks").unwrap()).unwrap();
            let cross_compile = Some(target.to_owned());
            let mut engine = Engine::new(Options {
                jit: jit::Options {
                    mode: Mode::Eager,
                    threshold: Some(10),
                    cross_compile,
                    profile,
                    ..Default::default()
                },
                argv: vec![program.name.to_owned(), program.small.to_string()],
                ..Options::default()
            })
            .unwrap();
            let is_done = engine.enter(|vm| {
                vm.output.set_stdout(Box::new(std::io::sink()));
                let module = vm.register_module("__main", None);
                let name = program.name;
                vm.run_program(Program { name, bytes: &bytes, module, keep_result: false }).is_ok()
            });
            let stats = engine.stats();
            assert!(is_done && stats.code_bytes > 0, "{} for {target}: {stats:?}", program.name);
        }
    }
}
