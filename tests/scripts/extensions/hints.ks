func kind(f) { try { f(); ret 'ok' } catch as e { ret type(e) } }
func f(x: int, s: str? = none) -> int { ret x }
for i in range(4), f(i, 'a')
print(f(1), f(true), kind(() -> f('a')), kind(() -> f(1, 2)), kind(() -> f(none))) # expect: 1 true TypeError TypeError TypeError

func result(x) -> float { if x, ret x }
print(result(1.5), kind(() -> result('a')), kind(() -> result(0))) # expect: 1.5 TypeError TypeError
func protocols(a: callable, b: iterable, c: indexable) {}
print(kind(() -> protocols(len, {1}, 'a')), kind(() -> protocols(1, [], [])), kind(() -> protocols(len, 1, [])), kind(() -> protocols(len, [], 1))) # expect: ok TypeError TypeError TypeError

# A hint is checked where it stands, and not at later assignments.
func local() { n: int = 0; n = 'free'; ret n }
func loop(xs) { for i: int in xs {} }
print(local(), kind(() -> loop([1, 2])), kind(() -> loop([1, 2.0]))) # expect: free ok TypeError

type Node { func link(self, other: Node?) -> Node { ret self } }
type Leaf extends Node {}
func named_alike(list: list) { ret list }
print(type(Leaf().link(Leaf()).link(none)), named_alike([1])) # expect: Leaf [1]

# A generator's hint is for its items, unless it is `iterable`.
func items(xs) -> int? { for x in xs, yield x; ret }
func described() -> iterable { yield 1 }
print(list(items([1, none, 2])), list(described())) # expect: [1, none, 2] [1]
try { list(items([1, 'a'])) } catch as e { print(e) } # expect: Expected an item of 'items' to be 'int' or none, but got 'str' object

try { f(1.5) } catch as e { print(all([word in e.what for word in ["'x'", 'int', 'float']])) } # expect: true
n: float = 'a' # error: TypeError
