import rand
func draws() { ret [rand.float(), rand.int(0, 1000), rand.normal(), rand.int(0, 10 ** 40)] }
rand.seed(-(2 ** 70))
first = draws()
rand.seed(-(2 ** 70))
print(draws() == first, draws() == first)
# expect: true false

rand.seed(1)
floats = [rand.float() for i in range(500)]
print(min(floats) >= 0, max(floats) < 1, abs(sum(floats) / 500 - 0.5) < 0.05)
# expect: true true true
normals = [rand.normal() for i in range(500)]
print(abs(sum(normals) / 500) < 0.15, abs(sum([x * x for x in normals]) / 500 - 1) < 0.2)
# expect: true true
print(sorted({rand.int(-2, 2) for i in range(100)}), rand.int(2 ** 200, 2 ** 200 + 1) == 2 ** 200)
# expect: [-2, -1, 0, 1] true
print(sorted({rand.choice('ab') for i in range(40)}), rand.choice({5: 6}), rand.choice({7}), rand.choice(range(2 ** 90)) > 2 ** 60)
# expect: ['a', 'b'] 5 7 true
items = list(range(20))
rand.shuffle(items)
print(items == list(range(20)), sorted(items) == list(range(20)), sorted(rand.sample(items, 20)) == list(range(20)))
# expect: false true true
print(rand.sample([], 0), len(set(rand.sample(range(10 ** 30), 5))), len({tuple(rand.sample('abc', 3)) for i in range(80)}))
# expect: [] 5 6

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> rand.int(3, 3)))
# expect: ValError: There is no int from 3 up to 3
print(thrown(() -> rand.choice([])))
# expect: IndexError: Cannot choose from an empty 'list'
print(thrown(() -> rand.sample([1], 2)))
# expect: ValError: Cannot sample 2 of 1 items
print(thrown(() -> rand.shuffle((1, 2))))
# expect: TypeError: Expected 'xs' to be a list, but got 'tuple' object
print(thrown(() -> rand.seed(1.5)))
# expect: TypeError: Expected 'n' to be an int, but got 'float' object
