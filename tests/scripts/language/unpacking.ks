(a, (b, c), *d, e) = [1, (2, 3), 4, 5, 6]; print(a, b, c, d, e) # expect: 1 2 3 [4, 5] 6
(*a, b) = 'xy'; (c, *d) = range(1); (e,) = {7: 8}; print(a, b, c, d, e) # expect: ['x'] y 0 [] 7
print((a, b) = [1, 2]) # expect: [1, 2]

func rotate(a, b, c) { (a, b, c) = (b, c, a); ret [a, b, c] }
func step(a, b) { (a, b) = (b, a + b); ret [a, b] }
func over_itself(p) { (p, q) = p; ret [p, q] }
func twice() { (a, a) = (1, 2); ret a }
for i in range(3), r = [rotate(1, 2, 3), step(2, 3), over_itself([8, 9]), twice()]
print(r) # expect: [[2, 3, 1], [3, 5], [8, 9], 2]

# Targets are assigned from left to right, after the whole right side is known.
func places() {
    xs = [0, 1, 2]; i = 0; o = object()
    (xs[0], xs[2]) = (xs[2], xs[0])
    (i, xs[i], o.a, *o.b) = (1, 'mid', 3, 4)
    ys = [1, 2]; (ys[1], ys[0]) = ys
    ret [xs, o.a, o.b, ys]
}
print(places()) # expect: [[2, 'mid', 0], 3, [4], [2, 1]]

for (k, (v, *w)) in [(1, [2, 3]), (4, 'a')], print(k, v, w)
# expect: 1 2 [3]
# expect: 4 a []

func attempt(value) {
    a = b = 'old'
    try { (a, b) = value } catch as e { ret (type(e), a, b) }
}
print(attempt([1]), attempt('abc'), attempt(5)) # expect: (SizeError, 'old', 'old') (SizeError, 'old', 'old') (TypeError, 'old', 'old')
print(attempt(range(10 ** 18))) # expect: (SizeError, 'old', 'old')
(a, b, *c) = [1] # error: SizeError
