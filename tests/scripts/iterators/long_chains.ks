# With a low threshold, a consumer changes to a generated loop in the middle of a chain this long.

N = 260
odd = x -> x % 2
chain = () -> range(N).map(x -> x * 3).filter(odd)

print(chain().sum(), sum(chain(), 0.5), chain().count(), chain().count(x -> x > 700))
# expect: 50700 50700.5 130 13
print(chain().min(), max(chain()), chain().min(x -> x % 5), max(chain(), x -> x % 5))
# expect: 3 777 15 9
print(chain().any(), chain().all(), any(chain(), x -> x < 0), chain().all(x -> x < 777))
# expect: true true false false
print(chain().find(x -> x > 99), chain().position(x -> x > 99), chain().find(x -> false))
# expect: 105 17 none
print(range(N).fold(0, (a, b) -> b - a), (chain() as list)[-2:], len(tuple(chain())))
# expect: 130 [771, 777] 130
print(range(3 * N, 0, -3).map(odd).filter().sum(), tuple(range(N)).map(odd).sum())
# expect: 130 130

deep = range(N)
for _ in range(6), deep = deep.map(x -> x + 1)
print(deep.sum()) # expect: 35230

# Totals that change their type.
print(range(N).map(x -> 2 ** 62).sum() == N * 2 ** 62, range(N).map(x -> 2).product() == 2 ** N)
# expect: true true
print(range(N).map(x -> x if x < 200 else x / 2).sum(), range(N).map(x -> 0.0 if x else 0).max())
# expect: 26785.0 0
start = []
print(len(range(N).map(x -> [x]).sum(start)), start, len(range(N).map(x -> 'ab').sum('')))
# expect: 260 [] 520

type Score {
    func __init(self, n) { self.n = n }
    func __gt(self, other) { ret self.n > other.n }
}
print(range(N).map(x -> Score(x % 100)).max().n) # expect: 99

# The position is right after an early stop, a throw, and a stage that pulls from its own chain.
items = range(2 * N).map(x -> x * 2)
print(next(items), items.find(x -> x > 10), next(items), items.count(), next(items, 'end'))
# expect: 0 12 14 512 end
items = range(N).map(x -> 1 // (x - 100) * 0 + x)
try { items.sum() } catch MathError { print(next(items)) } # expect: 101
items = range(N).map(x -> next(items) if x % 10 == 0 else x)
print(items.count()) # expect: 234
items = range(N).map(x -> items.count() if x == 0 else 0)
print(items as list) # expect: [259]

# A list that changes under the walk.
func grow(x) {
    if x < 5, xs.push(1000.5)
    ret x
}
xs = range(N) as list
print(xs.map(grow).sum()) # expect: 38672.5
xs = range(N) as list
print(xs.map(x -> xs.pop()).count()) # expect: 130

try { range(N).filter(x -> false).min() } catch ValError as e { print(e.what) }
# expect: Cannot take the min of no items
range(N).map(x -> 'a' if x == 200 else x).sum()
# error: TypeError: Cannot sum the str 'a'; use 'join'
