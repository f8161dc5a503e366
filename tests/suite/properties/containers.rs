//! Lists, dicts and sets against a `Vec`, over long runs of random changes.

use ksjit_runtime::{Value, Vm};

use super::{Random, call, cases, evaluate, in_each_tier, list_text, position, slice_positions};

/// Makes the items. Neighbours are of different kinds, so a list keeps changing its element kind,
/// and the hashes of tuples and objects collide.
const ITEMS: &str = "
type Clash {
    func __init(self, n) { self.n = n }
    func __hash(self) { ret self.n % 3 }
    func __eq(L, R) { ret isinst(L, Clash) && isinst(R, Clash) && L.n == R.n }
    func __repr(self) { ret f'Clash({self.n})' }
}
func item(n) { ret [n, n + 0.5, f'k{n}', n << 70, (n, 'é'), Clash(n), -n << 32][n % 7] }
";
const ITEM_COUNT: usize = 140;

/// One container in the runtime, and the functions that act on it.
struct Subject {
    container: Value,
    functions: Vec<(&'static str, Value)>,
    /// The `repr` of each item.
    items: Vec<String>,
}

impl Subject {
    fn new(vm: &mut Vm, empty: &str) -> Subject {
        let item = evaluate(vm, &format!("{ITEMS}item"));
        let items = (0..ITEM_COUNT).map(|n| call(vm, item, &[Value::size(n)])).collect();
        let container = evaluate(vm, &format!("{ITEMS}({empty}, item)"));
        Subject { container, functions: Vec::new(), items }
    }

    /// Runs `body`, in which the container is `xs`, `x` is the item numbered `n`, and `a b c` are ints.
    fn run(&mut self, vm: &mut Vm, body: &'static str, n: usize, ints: [i64; 3]) -> String {
        let known = self.functions.iter().find(|it| it.0 == body).map(|it| it.1);
        let function = known.unwrap_or_else(|| {
            let source = format!("func ((xs, item), n, a, b, c) {{ x = item(n); {body} }}");
            self.functions.push((body, evaluate(vm, &source)));
            self.functions.last().unwrap().1
        });
        let [a, b, c] = ints.map(Value::small);
        call(vm, function, &[self.container, Value::size(n), a, b, c])
    }

    fn text(&self, numbers: impl IntoIterator<Item = usize>) -> String {
        list_text(numbers.into_iter().map(|n| &self.items[n]))
    }
}

fn none<T>(_: T) -> String {
    "none".to_owned()
}

#[test]
fn a_list_is_a_vector() {
    in_each_tier(|vm| {
        let (mut list, mut model) = (Subject::new(vm, "[]"), Vec::<usize>::new());
        let mut random = Random::named("list");
        for turn in cases(2500) {
            // For a while all items are of one kind.
            let kind = [0, 1, random.below(7)][(turn / 100 % 3) as usize];
            let n = random.below(ITEM_COUNT / 7) * 7 + kind;
            let [a, b] = [(); 2].map(|()| random.around_zero(model.len() + 2));
            let ints = [a, b, random.pick(&[1, 1, 2, 3, -1, -2])];
            let (at, selected) = (position(model.len(), a), slice_positions(model.len(), ints));
            let start =
                model.len() - slice_positions(model.len(), [a, i64::from(i32::MAX), 1]).len();
            let found = model.iter().position(|&it| it == n);
            let out_of_range = || "IndexError".to_owned();
            let shown = |n: usize| list.items[n].clone();
            let (body, expected) = match random.below(16) {
                _ if turn % 100 == 0 => ("xs.clear()", none(model.drain(..))),
                0..4 => ("xs.push(x)", none(model.splice(model.len().., [n]))),
                4 | 5 => ("xs.insert(a, x)", none(model.splice(start..start, [n]))),
                6 => ("ret xs.pop()", model.pop().map_or_else(out_of_range, shown)),
                7 => ("ret xs[a]", at.map_or_else(out_of_range, |at| shown(model[at]))),
                8 => (
                    "xs[a] = x",
                    at.map_or_else(out_of_range, |at| none(model.splice(at..=at, [n]))),
                ),
                9 => ("del xs[a]", at.map_or_else(out_of_range, |at| none(model.remove(at)))),
                10 => ("ret xs[a:b:c]", list.text(selected.iter().map(|&at| model[at]))),
                11 => {
                    let kept = (0..model.len()).filter(|at| !selected.contains(at));
                    model = kept.map(|at| model[at]).collect();
                    ("del xs[a:b:c]", none(()))
                }
                12 => {
                    let end = start + slice_positions(model.len(), [a, b, 1]).len();
                    ("xs[a:b] = [x] * 3", none(model.splice(start..end, [n; 3])))
                }
                13 => {
                    model.reverse();
                    ("xs.reverse()", none(()))
                }
                14 => {
                    model.sort_by_key(|&n| list.items[n].chars().count());
                    ("xs.sort(none, it -> len(repr(it)))", none(()))
                }
                _ => {
                    let count = model.iter().filter(|&&it| it == n).count();
                    let index = found.map_or(-1, |at| at as i64);
                    ("ret xs.count(x), (xs.index(x) ?? -1)", format!("({count}, {index})"))
                }
            };
            assert_eq!(list.run(vm, body, n, ints), expected, "{body} at turn {turn}");
            let all = list.run(vm, "ret xs", 0, ints);
            assert_eq!(all, list.text(model.iter().copied()), "after {body} at turn {turn}");
        }
    });
}

#[test]
fn a_dict_is_a_vector_of_pairs() {
    in_each_tier(|vm| {
        let (mut dict, mut model) = (Subject::new(vm, "{}"), Vec::<(usize, i64)>::new());
        let mut random = Random::named("dict");
        for turn in cases(4000) {
            let (n, a) = (random.below(ITEM_COUNT), random.around_zero(1000));
            let found = model.iter().position(|pair| pair.0 == n);
            let missing = || "KeyError".to_owned();
            // It grows and shrinks by turns.
            let (body, expected) = match random.below(8) + if turn / 400 % 2 == 0 { 0 } else { 4 } {
                _ if turn % 1500 == 0 => ("xs.clear()", none(model.drain(..))),
                0..4 => {
                    let place = found.map_or(model.len()..model.len(), |at| at..at + 1);
                    ("xs[x] = a", none(model.splice(place, [(n, a)])))
                }
                4 => {
                    model.extend(found.is_none().then_some((n, a)));
                    ("ret xs.setdefault(x, a)", found.map_or(a, |at| model[at].1).to_string())
                }
                5 => ("ret xs[x]", found.map_or_else(missing, |at| model[at].1.to_string())),
                6 => {
                    let got = found.map_or(a, |at| model[at].1);
                    let expected = format!("{:?}", (got, found.is_some(), model.len()));
                    ("ret xs.get(x, a), x in xs, len(xs)", expected)
                }
                7 | 8 => ("del xs[x]", found.map_or_else(missing, |at| none(model.remove(at)))),
                _ => ("ret xs.pop(x, a)", found.map_or(a, |at| model.remove(at).1).to_string()),
            };
            assert_eq!(dict.run(vm, body, n, [a; 3]), expected, "{body} at turn {turn}");
            if turn % 20 == 0 {
                let pairs = model.iter().map(|&(n, value)| format!("({}, {value})", dict.items[n]));
                let expected = format!("({}, true)", list_text(pairs));
                let body = "ret list(xs.items()), xs == dict(reversed(list(xs.items())))";
                assert_eq!(dict.run(vm, body, 0, [0; 3]), expected, "at turn {turn}");
            }
        }
    });
}

#[test]
fn a_set_is_a_vector_without_repeats() {
    in_each_tier(|vm| {
        let (mut set, mut model) = (Subject::new(vm, "set()"), Vec::<usize>::new());
        let mut random = Random::named("set");
        for turn in cases(3000) {
            let n = random.below(ITEM_COUNT);
            let found = model.iter().position(|&it| it == n);
            let shared = model.iter().filter(|&&it| it < n).count();
            let (body, expected) = match random.below(40) + if turn / 300 % 2 == 0 { 0 } else { 20 }
            {
                0..25 => {
                    model.extend(found.is_none().then_some(n));
                    ("xs.add(x)", none(()))
                }
                25 => {
                    let (own, other) = (model.len() - shared, n - shared);
                    let sizes = (own + n, shared, own, own + other, own == 0, other == 0);
                    let body = "ys = set(range(n).map(item))
                        ret len(xs | ys), len(xs & ys), len(xs - ys), len(xs ^ ys), xs <= ys, xs >= ys";
                    (body, format!("{sizes:?}"))
                }
                26 => ("ret list(xs)", set.text(model.iter().copied())),
                27..35 => ("ret x in xs, len(xs)", format!("{:?}", (found.is_some(), model.len()))),
                35..45 => ("xs.discard(x)", none(found.map(|at| model.remove(at)))),
                _ => ("xs.remove(x)", found.map_or("KeyError".into(), |at| none(model.remove(at)))),
            };
            assert_eq!(set.run(vm, body, n, [0; 3]), expected, "{body} at turn {turn}");
        }
    });
}
