//! That ordinary idioms have fast paths: once its loop is compiled, each makes no general call.

use super::support::{Outcome, Sandbox};

/// What 2,000 turns of `body` add to the counters `general_calls` and `allocated_bytes`, once its
/// function has been warmed up.
#[track_caller]
fn cost(setup: &str, body: &str) -> [u64; 2] {
    let source = format!(
        "{setup}
        func run(turns) {{
            total = 0
            for i in range(turns) {{ {body} }}
            ret total
        }}
        for _ in range(60), run(100)
        before = jit.stats()
        run(2000)
        after = jit.stats()
        assert jit.compiled(run) && after['deopts'] == before['deopts']
        print(*[after[it] - before[it] for it in ('general_calls', 'allocated_bytes')])"
    );
    let args = ["-ijit", "--jit=eager", "--jit-threshold=60", "a.ks"];
    let Outcome { code, stdout, stderr } = Sandbox::new().with("a.ks", &source).run(&args);
    assert_eq!(code, Some(0), "{body}\n{stderr}");
    let counts: Vec<u64> = stdout.split_whitespace().map(|it| it.parse().unwrap()).collect();
    counts.try_into().unwrap()
}

/// Each body makes no general call and allocates nothing for each turn.
#[track_caller]
fn are_free(setup: &str, bodies: &[&str]) {
    for body in bodies {
        let [general_calls, bytes] = cost(setup, body);
        assert!(general_calls == 0 && bytes < 8000, "{body}: {general_calls} calls, {bytes} bytes");
    }
}

#[test]
fn what_has_no_fast_path_is_counted() {
    let [general_calls, _] = cost("", "total += len('%i' % i)");
    assert_eq!(general_calls, 2000);
}

#[test]
fn a_throw_that_is_caught_nearby_is_a_jump() {
    are_free(
        "type Rejected extends Error {}
        table = {0: 1, 2: 3}
        func check(n) { if n % 3 == 0, throw Rejected('no'); ret n }",
        &[
            "try { if i % 2, throw ValError('odd'); total += 1 } catch ValError { total += 2 }",
            "try { total += check(i) } catch KeyError { total = 0 } catch Rejected { total += 1 }",
            "total += check(i) ?? 1",
            "total += table[i % 4] ?? 5",
            "try { total += table[i % 4] } catch KeyError { total += 1 }",
        ],
    );
}

#[test]
fn special_methods_are_inlined() {
    are_free(
        "type Down {
            func __init(self, n) { self.n = n }
            func __iter(self) { ret self }
            func __next(self) { if self.n == 0, throw OutOfIterException(); self.n -= 1; ret self.n }
        }
        type Scale { func __call(self, x) { ret 2 * x }; func __getattr(self, name) { ret 3 } }
        scale, down = Scale(), Down(0)",
        &[
            "down.n = 3; for k in down, total += k",
            "total += scale(i)",
            "total += scale.factor",
            "total += getattr(down, 'n', 0) + getattr(down, 'step', 1) + hasattr(down, 'limit')",
        ],
    );
}

#[test]
fn iterators_dissolve_however_they_are_nested() {
    are_free(
        "xs, ys = [1, 2, 3], (4, 5, 6)",
        &[
            "for k in reversed(range(i % 5)), total += k",
            "for k in reversed(xs), total += k",
            "for k, (a, b) in enumerate(zip(xs, reversed(ys))), total += k * a + b",
            "for (k, a), b in zip(enumerate(xs, 1), iter('ab')), total += k * a + len(b)",
            "it = iter(xs); total += next(it) * next(it); for k in it, total += k + next(it, 9)",
        ],
    );
}

#[test]
fn one_odd_value_is_forgotten() {
    are_free(
        "func add(a, b) { ret a + b }
        add('a', 'b'); add([1], [2]); add(3 ** 90, 1)",
        &["total = add(total, i)"],
    );
}
