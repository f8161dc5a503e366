//! Which loops run on lanes. That they give the right answers is for `tests/scripts/jit/lanes.ks`.

use super::support::{Outcome, Sandbox};

/// Whether a function with this body is compiled with vector instructions, and then runs undisturbed.
#[track_caller]
fn is_vectorized(body: &str) -> bool {
    let source = format!(
        "func run(xs, ys, fs, gs, rows, n, k) {{\n{body}\n}}
        xs, ys, fs, gs = list(range(40)), [3] * 40, [0.5] * 40, [1.5, -1.5] * 20
        args = (xs, ys, fs, gs, [fs[:], gs[:], [0] * 40], 40, 2)
        for _ in range(80), run(*args)
        before = jit.stats()
        run(*args)
        assert jit.compiled(run) && jit.stats()['deopts'] == before['deopts']
        print(before['vector_loops'] > 0)"
    );
    let args = ["-ijit", "--jit=eager", "--jit-threshold=60", "a.ks"];
    let Outcome { code, stdout, stderr } = Sandbox::new().with("a.ks", &source).run(&args);
    assert_eq!(code, Some(0), "{body}\n{stderr}");
    stdout == "true\n"
}

#[test]
fn elementwise_loops_and_int_reductions_run_on_lanes() {
    for body in [
        "for i in range(n), fs[i] += 0.25 * gs[i]",
        "for i in range(len(xs)), ys[i] = xs[i] * k + i",
        "for i in range(n - 1, k - 1, -1), ys[i] = max(ys[i], ys[i - k] - 1)",
        "i = 0; while i < n { fs[i] = gs[i] / 3.0; i += 1 }",
        "for i, x in enumerate(gs), fs[i] = x * i",
        "for i in range(1, n - 1), rows[0][i] = rows[1][i - 1] + rows[1][i + 1]",
        "for i in range(n), rows[2][i] += gs[i]",
        "for i in range(n) { if gs[i] < 0.0 { fs[i] = 0.0 } else { fs[i] = gs[i] } }",
        "for i in range(n), ys[i] = 1 if xs[i] == 3 || xs[i] > 20 else 0",
        "for i in range(n), ys[i] = (ys[i] * 3 + xs[i] >> 2) + k & 255",
        "ret [a * b for a, b in zip(fs, gs)]",
        "total = 0; for x in xs, total += x; ret total",
        "count = 0; for x in gs { if x > 0.0, count += 1 }; ret count",
        "low = high = xs[0]; for x in ys { if x < low, low = x; high = max(high, x) }; ret low, high",
        "for i in range(n) { if xs[i] == 30, ret i }",
    ] {
        assert!(is_vectorized(body), "{body}");
    }
}

#[test]
fn a_loop_whose_turns_depend_on_each_other_does_not() {
    for body in [
        "total = 0.0; for x in fs, total += x; ret total",
        "for i in range(1, n), fs[i] = fs[i - 1] + gs[i]",
        "h = 0; for x in xs, h = h * 3 + x & 255; ret h",
        "for x in xs, ys[x] += 1",
    ] {
        assert!(!is_vectorized(body), "{body}");
    }
}
