print(2 ** 3 ** 2, (-2) ** 2, 1 + 2 * 3, 1 | 2 ^ 3 & 4, 1 << 2 + 1) # expect: 512 4 7 3 8
print(-2 ** 2, 2 ** -1, 10 - 3 - 2, 100 // 7 % 4, ~5, !0 + 1) # expect: 4 0.5 5 2 -6 2
print(1 < 2 < 3, 1 < 2 > 3, 2 !in [1], 1 in [1] == [1], 1 & 1 == 1) # expect: true false true true true
print(1 === 1, 1 === 1.0, 'ab' === 'a' + 'b', 2 ** 70 === 2 ** 70, [1] === [1]) # expect: true false true true false
print(0 || 'a', 1 && 2, [] && 1, none || 0 || '', 1 || 0 && 0) # expect: a 2 []  1
print(1 if false, 1 if false else 2, 1 if 0 else 2 if 0 else 3) # expect: none 2 3
print(1 / 0 ?? nope ?? 'last', none ?? 1, 1 + 2 as str, '1' as int as float) # expect: last none 3 1.0

# Comparisons with nan are false, so a negated one is not the opposite one.
func order(a, b) { ret [a < b, !(a < b), 1 if a >= b else 0, 1 if !(a <= b) else 0, a != b] }
for i in range(4), order(1.0, 2.0)
print(order(nan, 1.0), order(1, 1)) # expect: [false, true, 0, 1, true] [false, true, 1, 0, false]

type Echo { func __getelem(self, *args) { ret [(a.start, a.end, a.step) if isinst(a, slice) else a for a in args] } }
print(Echo()[1, 2], Echo()[], Echo()[1:2:3, :], Echo()[::-1]) # expect: [1, 2] [] [(1, 2, 3), (none, none, none)] [(none, none, -1)]
exit(0) ?? print('not reached')
