//! Strs against a vector of characters, at lengths on both sides of where they change their form.

use ksjit_runtime::{Value, Vm};

use super::{Random, call, cases, evaluate, in_each_tier, list_text, position, slice_positions};

struct Case {
    s: Vec<char>,
    /// Short, and not empty.
    t: Vec<char>,
    /// `a`, `b` and `c`, which is not zero.
    ints: [i64; 3],
}

fn string(chars: &[char]) -> String {
    chars.iter().collect()
}

fn quoted(chars: impl IntoIterator<Item = char>) -> String {
    format!("'{}'", String::from_iter(chars))
}

fn check(vm: &mut Vm, expression: &str, model: impl Fn(&Case) -> String) {
    let function = evaluate(vm, &format!("(s, t, a, b, c) -> {expression}"));
    let mut random = Random::named(expression);
    for _ in cases(300) {
        let alphabet = &['a', 'b', ' ', 'é', '語', '😀'][..random.pick(&[2, 3, 4, 6])];
        let longest = random.pick(&[2, 8, 40, 400]);
        let lengths = [random.below(longest), 1 + random.below(3)];
        let [s, t] = lengths.map(|n| (0..n).map(|_| random.pick(alphabet)).collect::<Vec<_>>());
        let [a, b] = [(); 2].map(|()| random.around_zero(s.len() + 2));
        let case = Case { s, t, ints: [a, b, random.pick(&[1, 1, 2, 7, -1, -3])] };
        let [s, t] = [&case.s, &case.t].map(|chars| string(chars));
        let [a, b, c] = case.ints.map(Value::small);
        let args = [vm.new_str(&s), vm.new_str(&t), a, b, c];
        let ints = case.ints;
        assert_eq!(call(vm, function, &args), model(&case), "{expression}: {s:?} {t:?} {ints:?}");
    }
}

#[test]
fn a_str_is_a_vector_of_characters() {
    let found = |at: Option<usize>| at.map_or(-1, |at| at as i64).to_string();
    in_each_tier(|vm| {
        check(vm, "s[a]", |Case { s, ints, .. }| {
            position(s.len(), ints[0]).map_or("IndexError".into(), |at| quoted([s[at]]))
        });
        check(vm, "s[a:b:c]", |Case { s, ints, .. }| {
            quoted(slice_positions(s.len(), *ints).into_iter().map(|at| s[at]))
        });
        check(vm, "(s + t + s)[a:][::-1]", |Case { s, t, ints }| {
            let all = [&s[..], t, s].concat();
            let kept = slice_positions(all.len(), [ints[0], all.len() as i64, 1]);
            quoted(kept.into_iter().rev().map(|at| all[at]))
        });
        check(vm, "[u = s + t, u + t, u + s, u, len(u)]", |Case { s, t, .. }| {
            let u = [&s[..], t].concat();
            let texts = [&[][..], t, s, &[]].map(|end| quoted([&u[..], end].concat()));
            list_text(texts.into_iter().chain([u.len().to_string()]))
        });
        check(vm, "list(s)", |Case { s, .. }| list_text(s.iter().map(|&ch| quoted([ch]))));
        check(vm, "s.find(t)", |Case { s, t, .. }| found(s.windows(t.len()).position(|w| w == t)));
        check(vm, "s.rfind(t)", |Case { s, t, .. }| {
            found(s.windows(t.len()).rposition(|w| w == t))
        });
        check(vm, "s.find(t, a, b)", |Case { s, t, ints }| {
            let part = slice_positions(s.len(), [ints[0], ints[1], 1]);
            found(part.windows(t.len()).map(|it| it[0]).find(|&at| s[at..].starts_with(t)))
        });
        check(vm, "(t in s, s.startswith(t), s.endswith(t), s < t)", |Case { s, t, .. }| {
            let holds = s.windows(t.len()).any(|it| it == t);
            format!("{:?}", (holds, s.starts_with(t), s.ends_with(t), s < t))
        });
        check(vm, "s.count(t)", |it| string(&it.s).matches(&string(&it.t)).count().to_string());
        check(vm, "s.replace(t, 'ß')", |it| {
            quoted(string(&it.s).replace(&string(&it.t), "ß").chars())
        });
        check(vm, "s.split(t)", |it| {
            list_text(string(&it.s).split(&string(&it.t)).map(|part| quoted(part.chars())))
        });
        check(vm, "s.split()", |it| {
            list_text(string(&it.s).split_whitespace().map(|part| quoted(part.chars())))
        });
        check(vm, "s.trim(t)", |it| quoted(string(&it.s).trim_matches(&it.t[..]).chars()));
        check(vm, "s.upper()", |it| quoted(string(&it.s).to_uppercase().chars()));
        for again in ["s[:a] + s[a:]", "t.join(s.split(t))", "s.encode('utf-16').decode('utf-16')"]
        {
            let same = format!("(u = {again}) === s && u in {{s}} && len(u) == len(s)");
            check(vm, &same, |_| "true".into());
        }
    });
}
