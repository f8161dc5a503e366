# The lazy methods.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

print(list(map(abs, [-1])), list(map((a, b) -> a * b, [1, 2], [3, 4, 5])), type([].map(abs)), type([].filter()))
# expect: [1] [3, 8] map filter
print(list(filter([0, 1])), list(filter(none, ['', 'a'])), list(filter(n -> n > 1, [1, 2])))
# expect: [1] ['a'] [2]
xs = [0, 1, 2, 3, 4]
print(xs.take(2) as list, xs.take(0) as list, xs.skip(3) as list, xs.skip(10 ** 30) as list, xs.step(2) as list)
# expect: [0, 1] [] [3, 4] [] [0, 2, 4]
print(iter(range(9, 0, -2)).step(3) as list, range(9, 0, -2).skip(4) as list, 'héllo'.step(3) as list, range(10 ** 12).skip(10 ** 11).take(1) as list)
# expect: [9, 3] [1] ['h', 'l'] [100000000000]
print(list(zip()), list(zip('a')), list(xs.zip('ab')), list(zip(xs, xs, 'a')), list(zip(xs, xs, xs, 'a')))
# expect: [] [('a',)] [(0, 'a'), (1, 'b')] [(0, 0, 'a')] [(0, 0, 0, 'a')]
print([1].chain([], 'a', [[2]]) as list, [[1, [2]], 3, (), 'ab'].flatten() as list)
# expect: [1, 'a', [2]] [1, [2], 3, 'a', 'b']
print(list(enumerate('ab', 1)), 'ab'.enumerate(2 ** 49 - 1).last())
# expect: [(1, 'a'), (2, 'b')] (562949953421312, 'b')
print(xs.chunks(2) as list, xs.windows(4) as list, xs.windows(6) as list, xs.chunks(10 ** 30) as list)
# expect: [(0, 1), (2, 3), (4,)] [(0, 1, 2, 3), (1, 2, 3, 4)] [] [(0, 1, 2, 3, 4)]
print('ab'.cycle().take(5) as list, [].cycle() as list, [1, 2, 3].intersperse(0) as list, [].intersperse(0) as list)
# expect: ['a', 'b', 'a', 'b', 'a'] [] [1, 0, 2, 0, 3] []
print(list(reversed('aé')), list(reversed((1, 2))), {1: 0, 2: 0}.reversed() as list, list(reversed(range(0))))
# expect: ['é', 'a'] [2, 1] [2, 1] []
p = [none, 2].peekable()
print(p.peek(0), p.peek(), next(p), p.peek(), list(p), p.peek('end'))
# expect: none none none 2 [2] end

# Nothing is pulled before it is needed.
pulled = []
source = range(9).map(func (n) { pulled.push(n); ret n })
taken = source.skip(1).step(2).take(2)
print(pulled)
# expect: []
print(list(taken), list(pulled), next(source))
# expect: [1, 3] [0, 1, 2, 3] 4

backward = reversed(xs); next(backward); xs.clear()
print(list(backward))
# expect: []
print(failure(() -> xs.take(-1)))
# expect: ValError: Expected 'n' to be at least 0, but got -1
print(failure(() -> xs.chunks(0)))
# expect: ValError: Expected 'n' to be at least 1, but got 0
print(failure(() -> xs.map(1)))
# expect: TypeError: Expected 'func' to be callable, but got 'int' object
print(failure(() -> xs.chain(1)))
# expect: TypeError: 'int' object is not iterable
