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
    let [general_calls, _] = cost("", "total += len('%s' % [i])");
    assert_eq!(general_calls, 2000);
}

#[test]
fn a_throw_that_is_caught_nearby_is_a_jump() {
    are_free(
        "type Rejected extends Error {}
        type Thing { func __init(self) { self.n = 1 }; func size(self) { ret 2 } }
        table, row, spare, things = {0: 1, 2: 3}, [1, 2], [], [Thing(), none, object()]
        func check(n) { if n % 3 == 0, throw Rejected('no'); ret n }",
        &[
            "try { if i % 2, throw ValError('odd'); total += 1 } catch ValError { total += 2 }",
            "try { total += check(i) } catch KeyError { total = 0 } catch Rejected { total += 1 }",
            "total += check(i) ?? 1",
            "total += table[i % 4] ?? 5",
            "try { total += table[i % 4] } catch KeyError { total += 1 }",
            "total += (row[i % 4] ?? 5) + ('ab'[i % 4] == 'a' ?? 0) + (60 // (i % 3) ?? 0)",
            "total += (things[i % 3].n ?? 1) + (things[i % 3].size() ?? 2)",
            "try { assert i % 3; total += 1 } catch AssertError { total += 2 }",
            "row.push(i); row.pop(); total += spare.pop() ?? 1",
            "it = iter(row); try { while true, total += next(it) } catch OutOfIterException {}",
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
fn adaptors_inline_their_functions_and_sources() {
    are_free(
        "type Down {
            func __next(self) { if self.n == 0, throw OutOfIterException(); self.n -= 1; ret self.n }
            func __iter(self) { ret self }
        }
        func naturals() { n = 0; while true, yield ++n }
        xs, table, down, endless = [1, 2, 3], {1: 2, 3: 4}, Down(), naturals()
        counted = enumerate(down)",
        &[
            "for k in map(x -> x * i, filter(x -> x != 2, xs)), total += k",
            "for k, x in enumerate(xs.filter(x -> x & 1).map(abs)), total += k * x",
            "for k in map((a, b) -> a * b, xs, reversed(xs)), total += k",
            "for a, b, c in zip(xs, table, endless), total += a * b + c",
            "down.n = 3; for k, n in counted, total += k & n",
            "for (k, v), w in zip(table.items(), table.values()), total += k * v + w",
            "total += next(endless) + next(iter(table))",
            "down.n = 2; total += next(down)",
        ],
    );
}

#[test]
fn a_consumer_that_is_hot_runs_as_a_loop_of_its_own() {
    let setup =
        "type Peg { func __init(self, n) { self.n = n }; func __eq(L, R) { ret L.n == R.n } }
        xs, pegs, wanted = list(range(200)), [Peg(k) for k in range(200)], Peg(199)";
    // In Rust, each pair and each peg would be allocated.
    for body in [
        "total += sum(map(((a, b),) -> a * b, zip(xs, xs)))",
        "total += xs.map(k -> Peg(k)).count(p -> p.n > 5)",
        "total += (wanted in xs.map(k -> Peg(k))) + (wanted in pegs)",
    ] {
        let [general_calls, bytes] = cost(setup, body);
        assert!(general_calls <= 2000 && bytes < 2000 * 400, "{body}: {general_calls}, {bytes}");
    }
}

#[test]
fn a_table_that_loses_keys_as_it_gains_them_keeps_its_storage() {
    are_free(
        "table, seen = {k: k for k in range(40)}, set(range(40))",
        &[
            "key = next(iter(table)); table[key] = table.pop(key) + 1",
            "del table[i % 40]; total += table.setdefault(i % 40, 1) + table.pop(-1, 0)",
            "seen.remove(i % 40); seen.discard(-1); seen.add(i % 40)",
        ],
    );
}

#[test]
fn a_queue_keeps_its_order_across_cuts() {
    are_direct(
        "import util
        queue = util.Queue(range(100))",
        &["assert queue[1] == queue.peek() + 1 && len(queue) == 100
            queue.push(queue[-1] + 1)
            assert queue.pop() == queue[-1] - 100"],
    );
}

#[test]
fn attributes_are_direct_by_any_route() {
    are_free(
        "type Inner { func __init(self) { self.n = 0 }; func bump(self) { self.n += 1 } }
        type Proxy { func __getattr(self, name) { ret getattr(inner, name) } }
        type Logged { func __setattr(self, name, value) { object.__setattr(self, name, value + 1) } }
        type Cents extends int {}
        type Metres extends float {}
        func tick() { tick.calls += 1 }
        tick.calls, bare = 0, object()
        inner, proxy, logged, price, span = Inner(), Proxy(), Logged(), [Cents(250)], [Metres(2.5)]",
        &[
            "proxy.bump(); total += proxy.n",
            "logged.x = i; setattr(inner, 'n', logged.x)",
            "bare.spare = i; total += bare.spare; del bare.spare",
            "tick(); total += tick.calls",
            "total += price[0] // 100 + (span[0] * 2 > price[0])",
        ],
    );
}

#[test]
fn a_call_may_reach_types_builtins_and_functions_by_turns() {
    are_direct(
        "type A { func __init(self, n) { self.n = n } }
        type B extends A {}
        callees = [A, B, abs, n -> n, str]",
        &["callees[i % 5](i)"],
    );
}

/// Each body makes no general call.
#[track_caller]
fn are_direct(setup: &str, bodies: &[&str]) {
    for body in bodies {
        assert_eq!(cost(setup, body)[0], 0, "{body}");
    }
}

#[test]
fn temporaries_are_not_allocated() {
    are_free(
        "func mix(a, b, c) { ret a * b + c }
        func pass_on(*args) { ret mix(*args) }
        rows = [(1, 2, 3), (4, 5, 6)]",
        &[
            "total += pass_on(i, 2, 3) + mix(*rows[i & 1]) + mix(i, *rows[i & 1][1:])",
            "first, *rest = rows[i & 1]; total += first + rest[i & 1] + len(rest)",
            "a, b, c = rows[i & 1][1:] + (i,); total += a + b + c",
            "a, b = [i, i + 1]; total += [a, b, 7][i % 3] + (i in [total, 5])",
            "for x, y in ((i + 1, 0), (i, 1)), total += x * y",
            "for k in [i, i + 2], total += k",
            "total += ((i % 5, i, 3) < rows[i & 1]) + ((i & 1, 0.5) == (1, 0.5))",
        ],
    );
}

#[test]
fn a_comprehension_is_folded_as_it_runs() {
    are_free(
        "xs = [3, 1.5, 2]",
        &[
            "total += sum(k * k for k in range(i % 50) if k % 3)",
            "total += int(sum([k * 0.5 for k in range(i % 50)]))",
            "total += max(k ^ i for k in range(9)) + (min(x for x in xs) > 1)",
            "total += any(k == i for k in range(9)) + all(k < i for k in range(9))",
            "total += len([k for k in range(i % 50) if k & 1]) + sum(k > 3 for k in range(9))",
        ],
    );
}

#[test]
fn growing_by_an_operator_allocates_in_proportion() {
    for body in ["self.xs += [i]", "self.xs = self.xs + [i, i]", "self.seen |= {len(self.seen)}"] {
        let [general_calls, bytes] = cost("self = object(); self.xs = []; self.seen = set()", body);
        assert!(general_calls == 0 && bytes < 2000 * 1000, "{body}: {general_calls}, {bytes}");
    }
}

#[test]
fn a_container_that_one_variable_holds_is_updated_in_place() {
    let updates = [
        "xs += [i, i]; xs.pop(); xs[0] = len(xs)",
        "seen -= {i}; seen ^= {i, -1}; total += i in seen",
        "table |= {i & 1: i}; total += table[0]",
    ];
    for update in updates {
        let setup = format!(
            "func work(count) {{
                xs, seen, table, total = [0] * 999, set(range(999)), {{k: k for k in range(999)}}, 0
                for i in range(count) {{ {update} }}
            }}"
        );
        let [general_calls, bytes] = cost(&setup, "if i == 0, work(turns)");
        assert!(general_calls == 0 && bytes < 2000 * 2000, "{update}: {general_calls}, {bytes}");
    }
}

#[test]
fn patterns_are_tests_and_branches() {
    are_direct(
        "subjects = [none, (1, 2), [3, 4, 5], {'k': 6}, 'text', (7,), {}]",
        &["match subjects[i % 7] {
            (a, b) => total += a + b
            (a, *rest) => total += len(rest)
            {'k': a} => total += a
            _ => total += 1
        }"],
    );
}

#[test]
fn subtypes_have_the_fast_paths_of_their_bases() {
    are_free(
        "type Stack extends list { func top(self) { ret self[-1] } }
        type Tally extends dict { func bump(self, key) { self[key] = self.get(key, 0) + self.step } }
        enum Coin { PENNY = 1, DIME = 10 }
        Point = attrtuple.make('Point', ['x', 'y'])
        stack, tally, coins = Stack([1, 2]), Tally(), [Coin.PENNY, Coin.DIME]
        tally.step = 1
        points, places = [Point(1, 2), Point(3, 4)], {Point(1, 2), (3, 4)}",
        &[
            "stack.push(i); total += stack.top() + len(stack) + stack.pop()",
            "if stack { for k in stack, total += k }",
            "tally.bump(i & 3); tally.step = 2; total += tally[0] + (i in tally)",
            "total += coins[i & 1].value + len(coins[i & 1].name)",
            "p = points[i & 1]; q = Point(p.x + 1, p[1]); a, b = q; total += q.x * q.y + a + b",
            "total += points[i & 1] in places",
        ],
    );
}

#[test]
fn attributes_may_be_set_anywhere() {
    let setup = "type Node { func __init(self) { self.id = 0 } }
        func labelled(i) { n = Node(); n.a = i; n.b = 1; n.c = 2; n.d = 3; n.e = 4; n.f = 5; ret n }
        kept, crowd = [none], [Node() for k in range(12)]
        for k, n in enumerate(crowd) { setattr(n, f'only{k}', k); n.late = 0 }";
    are_free(setup, &["n = labelled(i); total += n.a + n.f", "crowd[i % 12].late += 1"]);
    are_direct(setup, &["kept[0] = n = Node(); n.a = i; n.b = i; total += kept[0].b"]);
}

#[test]
fn the_methods_of_builtin_types_are_called_directly() {
    are_direct(
        "import util
        queue, table, odd = util.Queue(), {}, {1, 3}",
        &[
            "queue.push(i); while queue, total += queue.pop() + len(queue)",
            "table[i, 1] = i; total += table[i, 1]; del table[i, 1]",
            "total += len({i, 1} & odd) + len({'a': i, 'b': 2}) + len({i: 1}) + ([i] != [1])",
            "total += len(set('ab')) + len(list(odd))",
            "for k in odd, total += k",
            "total += len([i, *([1] * (i % 20))]) + (k for k in odd)[0]",
        ],
    );
}

#[test]
fn characters_and_slices_are_read_where_they_are() {
    let bodies = [
        "total += text[i % 50] == 'é' || text[-1 - i % 50] < 'm'",
        "for c in text, total += ord(c) + (c in 'aeioué') + c.isalpha()",
        "for (k, a), b in zip(enumerate(text), reversed(text)), total += k * (a == b)",
        "total += ord(chr(0x3B1 + i))",
        "total += text[i % 50:i % 50 + 3] == 'the'",
        "total += len(text[i % 50:]) + (text[i % 9:i % 9 + 2] in ('th', 'é '))",
        "total += text.startswith('the', i % 50) + text.endswith(('.', '!'))",
        "total += text.find('the', i % 50)",
        "key = text[i % 50:i % 50 + 2]; counts[key] = counts.get(key, 0) + 1",
    ];
    for text in ["the cat sat on the mat ", "thé 語 sat on the 🙂 mat "] {
        are_free(&format!("text, counts = '{text}' * 4, {{}}"), &bodies);
    }
}

#[test]
fn ints_of_64_bits_need_no_cells() {
    are_free(
        "signed, unsigned, stack = [0] * 8, [2 ** 63] * 8, [2 ** 60]
        counts, seen = {k << 60: 0 for k in range(4)}, {2 ** 63}
        P = 2 ** 61 - 1",
        &[
            "signed[i & 7] = (signed[i - 1 & 7] * 31 + (i << 50)) % P - 2 ** 60",
            "unsigned[i & 7] ^= (i + 1) * 0x9E3779B97F4A7C15 & 0xFFFFFFFFFFFFFFFF",
            "signed[i & 7] = (i + 1) << 50; for h in signed, total ^= h & 255",
            "stack.push((i + 1) << 50); total += stack.pop() >> 50",
            "counts[(i & 3) << 60] += 1",
            "total += ((i & 3 | 2) << 62) in seen",
            "h = P - i; total += (h * h - 3 * h * (h - 1) + (h << 8)) % P & 1",
            "h = P - i; total += h * h >> 64 & 1",
        ],
    );
}

#[test]
fn long_ints_and_rationals_have_routines() {
    for body in [
        "total = (total * (P - i) + i) % P",
        "total = (total ^ P - i) * 3 & 2 ** 128 - 1",
        "total += (P - i < P) + divmod(P - i, 10)[1] + int((P - i) / P)",
        "total += rational(i, 7) * third - 1",
        "r = -rational(i + 1, 6) ** 2; total += r.num + r.den + int(r) + (r < third) + int(float(r))",
    ] {
        let [general_calls, _] = cost("P, third = 2 ** 255 - 19, rational(1, 3)", body);
        assert_eq!(general_calls, 0, "{body}");
    }
}

#[test]
fn numbers_are_parsed_without_an_exception_being_made() {
    are_free(
        "cells, line = ['12', 'n/a', '', '3.5'], '2024-06-15'",
        &[
            "for c in line[:4], total += int(c)",
            "total += int(line[5:7]) + int(line[8:], 16)",
            "total += int(cells[i % 4]) ?? 0",
            "total += (float(cells[i % 4]) ?? 0.0) > 1",
        ],
    );
}

#[test]
fn text_is_put_together_without_general_calls() {
    are_direct(
        "name = 'word'",
        &[
            "total += len(f'{i}: {i * 0.5} {name} {i > 5}')",
            "total += len(f'{i:04} {i / 3:.2f} {name:>8}')",
            "total += len('%s %5d %.1f' % (name, i, i / 3))",
            "total += len(name * 2 + i / 2 + name[::-1])",
            "total += len(`([a-z])([a-z]+)`.find(name)[2])",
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
