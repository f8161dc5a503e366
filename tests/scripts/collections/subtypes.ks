# Every collection type can be extended.
type Stack extends list {
    func __init(self, name, items) { list.__init(self, items); self.name = name }
    func top(self) { ret self[-1] }
}
s = Stack('s', [2, 1]); s.push(3); s.sort(); s.extend(s)
print(s, s.name, s.top(), type(s), type(s[:1]), s.sum(), s == [1, 2, 3] * 2)
# expect: [1, 2, 3, 1, 2, 3] s 3 Stack list 12 true
type Counter extends dict { func __getelem(self, key) { ret self.get(key, 0) } }
c = Counter()
for ch in 'aba', c[ch] += 1
print(c, c['z'], dict(c), list(c.items()))
# expect: {'a': 2, 'b': 1} 0 {'a': 2, 'b': 1} [('a', 2), ('b', 1)]
type Pair extends tuple { func __new(tp, a, b) { ret tuple.__new(tp, (a, b)) } }
print(Pair(1, 2), type(Pair(1, 2)), {(1, 2): 'found'}[Pair(1, 2)])
# expect: (1, 2) Pair found
type Tags extends set {}
type Span extends range {}
type Cut extends slice {}
print(Tags('ab') | {1}, type(Tags()), list(Span(2)), type(Span(2)), [1, 2][Cut(1)])
# expect: {'a', 'b', 1} Tags [0, 1] Span [1]
type Doubled extends list { func __iter(self) { ret list.__iter(self).map(n -> n * 2) } }
d = Doubled([1, 2])
print(sum(d), max(d), list(d), tuple(d), d.last(), list(reversed(d)))
# expect: 6 4 [2, 4] (2, 4) 4 [4, 2]
