# Sorting is stable, and each way of doing it gives the same order.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(sorted([3, -1, 2]), sorted([2.5, -inf, -1.5, 0.0]), sorted([1.0, 0.0, 1, -0.0, 0]))
# expect: [-1, 2, 3] [-inf, -1.5, 0.0, 2.5] [0.0, -0.0, 0, 1.0, 1]
print(sorted(['b', '', 'é', 'long prefix z', 'long prefix a', 'B']))
# expect: ['', 'B', 'b', 'long prefix a', 'long prefix z', 'é']
print(sorted([(2, 'a'), (1, 'b'), (), (1,), (1.0, 'a')]))
# expect: [(), (1,), (1.0, 'a'), (1, 'b'), (2, 'a')]
print(sorted([(2, none), (1, [])]), sorted([[2], [1, 5]]), sorted([2 ** 64, true, 0.5]))
# expect: [(1, []), (2, none)] [[1, 5], [2]] [0.5, true, 18446744073709551616]
print(sorted(['bb', 'c', 'aa', 'a'], len), sorted([]), len(sorted([nan, 1.0, nan, 0.0])))
# expect: ['c', 'a', 'bb', 'aa'] [] 4
x = [3, 1, 2]; x.sort((a, b) -> a >= b)
print(x)
# expect: [3, 2, 1]
x.sort(none, 'bca')
print(x)
# expect: [1, 3, 2]
x.sort((a, b) -> a >= b, n -> n % 2)
print(x)
# expect: [1, 3, 2]

pairs = [(n * 37 % 11, n) for n in range(60)]
by_key, by_function = list(pairs), list(pairs)
by_key.sort(none, p -> p[0])
by_function.sort((a, b) -> a[0] <= b[0])
print(by_key == sorted(pairs), by_function == by_key, sorted(pairs, p -> [p[0]]) == by_key)
# expect: true true true

type Boxed { func __init(self, n) { self.n = n } }
type ByLess extends Boxed { func __lt(a, b) { ret a.n < b.n } }
type ByGreater extends Boxed { func __gt(a, b) { ret a.n > b.n } }
type ByAtMost extends Boxed { func __le(a, b) { ret a.n <= b.n } }
type ByCmp extends Boxed { func __cmp(a, b) { ret a.n - b.n } }
print([[b.n for b in sorted([2, 3, 1].map(T))] for T in (ByLess, ByGreater, ByAtMost, ByCmp)])
# expect: [[1, 2, 3], [1, 2, 3], [1, 2, 3], [1, 2, 3]]
print(failure(() -> sorted([1, 'a'])))
# expect: TypeError: Binary operator '<' undefined for 'str' and 'int'
print(failure(() -> x.sort(none, [1])))
# expect: SizeError: Expected 3 keys, but got 1

# Long runs of keys that tie in their first bytes or items are told apart by what follows.
func is_ordered(keys) {
    result = sorted(list(enumerate(keys)), it -> it[1])
    ret all(a[1] < b[1] || (a[1] == b[1] && a[0] < b[0]) for a, b in zip(result, result[1:]))
}
ends = ['', '\x00', '\x00\x00', 'a', 'é', 'abcdef', 'abcdefg', 'abcdefg\x00', 'abcdefgh', 'z' * 30]
texts = [start + ends[i * 7 % 10] for i in range(20) for start in ('', 'shared/', 'shared/prefix/')]
rows = [(i % 2 * -0.0, text, i % 3)[:i % 4] for i, text in enumerate(texts * 3)]
print(is_ordered(texts), is_ordered(rows)) # expect: true true
