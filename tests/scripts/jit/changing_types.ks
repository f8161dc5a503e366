func add(a, b) { ret a + b }
for i in range(20), add(i, 1)
print(add(1.5, 1), add('a', 1), add([1], [2])) # expect: 2.5 a1 [1, 2]

# Leaving native code repeats no effect.
log = []; func logged(x) { log.push(1); ret x + 1 }
for i in range(20), logged(i)
logged(0.5); print(len(log)) # expect: 21

xs = [0] * 4; for i in range(200) { xs[i % 4] = i if i < 199 else 'end' }
print(xs) # expect: [196, 197, 198, 'end']
xs = list(range(200)); n = 0; for x in xs { xs.pop(); n += 1 }
print(n) # expect: 100

type P { func __init(self, x) { self.x = x } }
func aliased(x) { p = P(x); q = p; y = p.x * 2; q.x = y; ret p.x }
for i in range(20), aliased(i)
print(aliased(2 ** 62), aliased('ab')) # expect: 9223372036854775808 abab
