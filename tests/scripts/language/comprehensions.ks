print([x * x for x in range(5) if x % 2], {c: 1 for c in 'ab'}, (x for x in 'ab'), {x % 2 for x in [2, 4]}) # expect: [1, 9] {'a': 1, 'b': 1} ('a', 'b') {0}
print(x ?? 'gone', c ?? 'gone') # expect: gone gone
print([(a, b) for a in range(4) if a if a != 2 for b in range(a) if b != 1]) # expect: [(1, 0), (3, 0), (3, 2)]
print([[x * y for y in range(x)] for x in range(3)], [k + v for (k, v) in [(1, 2)]]) # expect: [[], [0], [0, 2]] [3]
print(['odd' if x % 2 else 'even' for x in range(2)]) # expect: ['even', 'odd']

# The first iterable is read outside the comprehension.
x = [[1, 2], [3]]
print([x for x in x for x in x], x) # expect: [1, 2, 3] [[1, 2], [3]]
func shadow(x) { ret [x + 1 for x in x], x }
print(shadow([1])) # expect: ([2], [1])

# Any other assignment binds in the enclosing scope.
func running() { total = 0; ret [total += x for x in range(4)], total }
print(running()) # expect: ([0, 1, 3, 6], 6)

# Closures share the variable of one run, and not that of the next.
runs = [[() -> i for i in range(n)] for n in [2, 3]]
print([[f() for f in run] for run in runs]) # expect: [[1, 1], [2, 2, 2]]

type Table { size = 3; squares = [i * size for i in range(size)] }
print(Table.squares, Table.i ?? 'gone') # expect: [0, 3, 6] gone
