//! Each limit of the manual, from both sides, in a process whose address space is capped.

use std::os::unix::process::CommandExt;
use std::process::Stdio;

use super::support::{Outcome, Running, Sandbox, runner};

const ADDRESS_SPACE: libc::rlim_t = 4 << 30;
const FLAT: usize = 100_000;

/// As under `ulimit -v`.
fn capped(options: &[&str], source: &str) -> Outcome {
    let sandbox = Sandbox::new().with("a.ks", source);
    let mut command = sandbox.command(&[options, &["a.ks"]].concat());
    // An emulator needs address space of its own.
    if cfg!(target_os = "linux") && runner().is_empty() {
        let cap = libc::rlimit { rlim_cur: ADDRESS_SPACE, rlim_max: ADDRESS_SPACE };
        // SAFETY: `setrlimit` may be called between `fork` and `exec`.
        unsafe {
            command.pre_exec(move || match libc::setrlimit(libc::RLIMIT_AS, &cap) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            });
        }
    }
    Running::start(command.stdin(Stdio::null())).finish()
}

/// Source that prints each expression that fails to throw `error`.
fn each_throws(error: &str, expressions: &[&str]) -> String {
    let attempt = |it| format!("try {{ {it}; print(r\"{it}\") }} catch {error} {{ }}\n");
    expressions.iter().map(attempt).collect()
}

#[test]
fn calls_nest_deeply_and_then_throw() {
    let source = "
        func depth(n) { ret 0 if n == 0 else depth(n - 1) + 1 }
        print(depth(100000))
        try { depth(-1) } catch RecursionError { print(depth(10)) }";
    for tier in ["--jit=off", "--jit=eager"] {
        capped(&[tier], source).assert_prints("100000\n10\n");
    }
    let uncaught = capped(&[], "func f() { ret f() + 1 }\nf()");
    uncaught.assert_fails(1, "RecursionError");
    assert!(uncaught.stderr.lines().count() < 50, "repeated frames are folded");
}

#[test]
fn the_depth_of_calls_does_not_depend_on_the_size_of_native_frames() {
    let source = "
        depth = [0]
        func narrow(n) { depth[0] = n; ret narrow(n + 1) + 1 }
        names = [f'v{k}' for k in range(300)]
        start = ''.join([f'{it} = n + {k}; ' for k, it in enumerate(names)])
        eval('func wide(n) { depth[0] = n; ' + start + 'ret wide(n + 1) + ' + ' + '.join(names) + ' }')
        func reach(f) { try { f(1) } catch RecursionError { ret depth[0] } }
        print(reach(narrow), reach(wide))";
    Sandbox::new()
        .with("a.ks", source)
        .run(&["--jit=eager", "a.ks"])
        .assert_prints("249998 249998\n");
}

#[test]
fn a_loop_that_boxes_ints_hears_that_the_heap_is_full() {
    for fill in [
        "for i in range(len(xs)), xs[i] = 2 ** 59 + i",
        "for i, x in enumerate(xs), xs[i] = 2 ** 63 + i",
        "i = len(xs); while --i >= 0, xs[i] = i - 2 ** 60",
        "xs[:] = range(2 ** 59, 2 ** 59 + len(xs))",
        "xs.extend(range(2 ** 59, 2 ** 59 + len(xs)))",
        "tuple(range(2 ** 59, 2 ** 59 + len(xs)))",
    ] {
        let source = format!(
            "func fill(xs) {{ {fill} }}
            xs = [0] * 400000
            try {{ fill(xs); print('filled') }} catch MemoryError {{ xs.clear(); print('full') }}"
        );
        for tier in ["--jit=off", "--jit=eager"] {
            capped(&[tier, "--max-heap=8M"], &source).assert_prints("full\n");
        }
    }
}

#[test]
fn hot_code_lets_go_of_what_it_used() {
    for job in [
        "total = 0; for i in range(50), total += len(data)",
        "func size() { ret len(data) }; [size() for i in range(9)]",
        "func items() { for i in range(9), yield len(data) }; sum(items())",
    ] {
        let source = format!(
            "for k in range(60), eval('{job}', 'job', {{'data': [k] * 100000}})\nprint('done')"
        );
        for tier in ["--jit=eager", "--jit-threshold=2"] {
            capped(&[tier, "--max-heap=8M"], &source).assert_prints("done\n");
        }
    }
}

#[test]
fn recursion_through_builtins_throws() {
    let setup = "
        type T {
            func __getattr(self, name) { ret self.missing }
            func __repr(self) { ret repr([self]) }
            func __hash(self) { ret len({self}) }
            func __integral(self) { ret [0][self] }
        }
        type U { }; U.__init = U.__new = x -> U()
        func sorting(*args) { [1, 2].sort(sorting) }
        func evaluating() { eval('evaluating()') }
        func nesting() { for x in nesting(), yield x }\n";
    let uses = [
        "T().a",
        "repr(T())",
        "hash(T())",
        "[0][T()]",
        "U()",
        "sorting()",
        "evaluating()",
        "next(nesting())",
    ];
    capped(&[], &(setup.to_owned() + &each_throws("RecursionError", &uses))).assert_prints("");
}

#[test]
fn the_compilers_have_room_on_a_full_stack() {
    let source = "
        type T {
            func __len(self) {
                try { ret len(self) } catch RecursionError {
                    regex('(' * 120 + ')*' * 120).matches('a')
                    ret eval('-(' * 250 + '1' + ')' * 250)
                }
            }
        }
        print(len(T()))";
    capped(&[], source).assert_prints("1\n");
}

#[test]
fn source_nests_500_deep() {
    let source = "
        shapes = [('(', ')'), ('[', ']'), ('abs(', ')'), ('!', ''), ('x -> ', ''), ('if 1 { ', ' }')]
        for before, after in shapes {
            eval(before * 500 + '1' + after * 500)
            try { eval(before * 20000 + '1' + after * 20000); print(before) } catch SyntaxError { }
        }";
    capped(&[], source).assert_prints("");
}

#[test]
fn flat_source_may_be_long() {
    let repeated = |part: &dyn Fn(usize) -> String| (1..=FLAT).map(part).collect::<String>();
    for source in [
        format!("x = 1; print(len([{}]))", "x,".repeat(FLAT)),
        format!("x = 1; print({}0)", "x+".repeat(FLAT)),
        format!("x = 0\nif x {{}}\n{}else print({FLAT})", "elif x {}\n".repeat(FLAT)),
        format!("func f() {{\n{}ret v{FLAT} }}\nprint(f())", repeated(&|n| format!("v{n}={n}\n"))),
    ] {
        capped(&[], &source).assert_prints(&format!("{FLAT}\n"));
    }
}

#[test]
fn data_nests_deeply_and_then_throws() {
    let setup = "
        import json
        func nest(depth, wrap) { ret range(depth).fold(1, (inner, _) -> wrap(inner)) }
        for wrap in (x -> [x], x -> (x,), x -> {'a': x}) {
            x = nest(1000, wrap)
            assert deepcopy(x) == x && repr(x) == repr(nest(1000, wrap))
            assert json.dump(json.parse(json.dump(x))) == json.dump(x)
        }
        assert hash(nest(1000, x -> (x,))) == hash(nest(1000, x -> (x,)))
        x, y = [nest(30000, x -> (x,)) for _ in range(2)]\n";
    let uses = [
        "repr(x)",
        "x == y",
        "x < y",
        "hash(x)",
        "set([x])",
        "deepcopy(x)",
        "isinst(1, x)",
        "json.dump(x)",
        "json.parse('[' * 30000)",
    ];
    capped(&[], &(setup.to_owned() + &each_throws("RecursionError", &uses))).assert_prints("");
}

#[test]
fn the_collector_follows_chains_of_any_length() {
    let source = "
        x = none
        for n in range(100000) { x = {0: [(y -> () -> y)((x,))]} }
        count = 0
        while x { x = x[0][0]()[0]; count += 1 }
        print(count)";
    capped(&[], source).assert_prints("100000\n");
}

#[test]
fn long_chains_of_wrappers_work_or_throw() {
    let source = "
        func attempt(f) { try { f() } catch RecursionError { } }
        for wrap in (x -> x.map(abs), x -> x.chain([]), x -> [x].flatten(), x -> x.peekable()) {
            attempt(() -> next(range(150000).fold(iter([1]), (x, _) -> wrap(x))))
        }
        bound = range(150000).fold(len, (f, _) -> f.__call)
        for use in (repr, hash, dir, f -> f([])), attempt(() -> use(bound))
        Last = range(5000).fold(list, (Base, _) -> type Next extends Base { })
        print(len(Last([1, 2])), issub(Last, list))";
    capped(&[], source).assert_prints("2 true\n");
}

#[test]
fn a_huge_request_is_refused_before_it_is_allocated() {
    let requests = [
        "[0] * 10 ** 12",
        "(0,) * 2 ** 62",
        "'a' * 2 ** 62",
        "b'a' * 2 ** 62",
        "2 ** 2 ** 40",
        "1 << 2 ** 62",
        "huge * (huge + 2)",
        "huge // (huge >> 5000000)",
        "str(huge)",
        "'%999999999999i' % 1",
        "f'{1.5:.999999999999f}'",
        "list(range(10 ** 12))",
        "m.fact(10 ** 12)",
        "rational('1e99999999999')",
        "util.Bitset([2 ** 50])",
        "json.dump([[1]], 10 ** 12)",
        "long.replace('a', long)",
        "long.join([''] * 10 ** 5)",
        "repr([long] * 10 ** 5)",
        "regex('a').replace(long, long)",
    ];
    let setup = "import json; import m; import util; long = 'a' * 10 ** 5\n".to_owned()
        + "huge = (1 << 10 ** 7) // 1000003\n";
    capped(&["--max-heap=8M"], &(setup + &each_throws("MemoryError", &requests))).assert_prints("");
}

#[test]
fn a_regex_whose_search_would_be_huge_is_refused() {
    let patterns = ["regex('(a{999}){999}' * 9)", "regex('(a?)' * 20000)"];
    capped(&[], &each_throws("SyntaxError", &patterns)).assert_prints("");
    capped(&[], "print(regex('(a?)' * 500).find('aa')[2])").assert_prints("a\n");
}

#[test]
fn small_allocations_add_up_to_the_limit() {
    // Each takes at least 1 KiB, most of them outside the heap.
    for make in [
        "[n] * 128",
        "(1 << 9000) + n",
        "rational(1 << 9000, 3)",
        "io.StringIO('a' * 1024)",
        "regex(f'a{n}')",
        "type(io)('a' * 1024)",
        "eval('x -> x' + ' + x' * 20)",
    ] {
        let source = format!(
            "import io; kept = []
            try {{ for n in range(5000), kept.push({make}) }} catch MemoryError {{
                kept.clear(); print(len([0] * 10000))
            }}"
        );
        assert_eq!(capped(&["--max-heap=4M"], &source).stdout, "10000\n", "{make}");
    }
}

#[test]
fn a_script_cannot_ignore_memory_errors_for_ever() {
    let source = "x = none; while true { try { while true, x = (x,) * 99 } catch { } }";
    capped(&["--max-heap=4M"], source).assert_fails(1, "MemoryError: Out of memory: the heap");
}

#[test]
fn an_eval_loop_stays_bounded() {
    let source = "print(sum(range(6000).map(n -> eval(f'(x -> x + {n})(a)', 'f', {'a': 1}))))";
    capped(&["--max-heap=4M"], source).assert_prints("18003000\n");
}

#[test]
fn a_name_that_is_not_found_is_not_kept() {
    let setup = "
        import os
        type Plain { }
        type Hooked {
            func __getattr(self, name) { ret getattr(plain, name) }
            func __setattr(self, name, value) { }
            func __delattr(self, name) { object.__delattr(self, name) }
        }
        enum Color { RED }
        plain, loose, row = Plain(), Plain(), attrtuple.make('Row', ['a'])([1])
        loose.__attr
        objects = [plain, loose, row, Hooked(), Plain, Color, os, len, [], 1]\n";
    // The names of each would fill the heap twice over.
    let misses = [
        "for it in objects, hasattr(it, name)",
        "for it in objects, getattr(it, name, 0)",
        "for it in objects, getattr(it, name) ?? 0",
        "for it in objects, delattr(it, name) ?? 0",
        "setattr(1, name, 0) ?? setattr(Hooked(), name, 0)",
        "setattr(loose, name, 0); delattr(loose, name)",
        "Color(name) ?? regex('(?P<a>a)').find('a')[name] ?? os.getenv(name) ?? 0",
        "eval(name) ?? eval('del ' + name) ?? eval(f'(() -> {name})()') ?? 0",
        "eval('plain.' + name) ?? eval(f'os.{name}()') ?? eval('del row.' + name) ?? 0",
        "eval('import ' + name) ?? eval('import os.' + name) ?? eval('from os import ' + name) ?? 0",
    ];
    let attempt = |miss| format!("for n in range(400) {{ name = 'a' * 20000 + n; {miss} }}\n");
    let source = setup.to_owned() + &misses.map(attempt).concat() + "print(len([0] * 100000))";
    for tier in ["--jit=off", "--jit=eager"] {
        capped(&[tier, "--max-heap=4M"], &source).assert_prints("100000\n");
    }
}

#[test]
fn asking_many_types_for_many_names_keeps_nothing() {
    let source = "
        known = object()
        for n in range(60), setattr(known, 'a' + n, n)
        objects = [(type Each { })() for _ in range(1000)]
        print(sum([hasattr(it, name) for name in known.__attr].count(true) for it in objects))";
    capped(&["--max-heap=2M"], source).assert_prints("0\n");
}

#[test]
fn keys_that_eval_spells_out_do_not_fill_the_heap() {
    let source = "
        table = {'a': 1}
        for n in range(200), eval(' + '.join([f'table.get(\"{n:020}{m}\", 0)' for m in range(100)]))
        print('done')";
    capped(&["--max-heap=2M"], source).assert_prints("done\n");
}

#[test]
fn a_module_that_fails_to_load_is_not_kept() {
    let source = "
        open('broken.ks', 'w').write('data = [0] * 10000; throw KeyError()')
        for _ in range(200) { try { import broken } catch KeyError { } }
        print('done')";
    capped(&["--max-heap=4M"], source).assert_prints("done\n");
}
