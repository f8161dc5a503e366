# Comparisons, hashes and conversions that throw, lie or change the collection do no harm.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

x = list(range(50))
turn = [0]
x.sort((a, b) -> (turn[0] = (turn[0] * 7 + 3) % 11) < 5)
print(sorted(x) == list(range(50)))
# expect: true
x = [3, 2, 1]
print(failure(() -> x.sort((a, b) -> 1 // (a + b - 3))))
# expect: MathError: Division by 0
print(x)
# expect: [3, 2, 1]
print(failure(() -> x.sort((a, b) -> x.clear())))
# expect: ValError: The list changed size while it was sorted

type Eraser {
    func __init(self, victim) { self.victim = victim }
    func __eq(a, b) { (a if isinst(a, Eraser) else b).victim.clear(); ret false }
    func __hash(self) { ret 1 }
    func __repr(self) { self.victim.clear(); ret 'eraser' }
}
type Shrinker extends Eraser { func __integral(self) { self.victim.clear(); ret 2 } }
x = [1, 2, 3]
print(Eraser(x) in x, x)
# expect: false []
x = [1, 2, 3]
print(failure(() -> x[Shrinker(x)]))
# expect: IndexError: Index out of range
x = [1, 2, 3]
print(x[:Shrinker(x)])
# expect: []
x = [1, 2, 3]; x[Shrinker(x):] = [9]
print(x)
# expect: [9]
x = [1]; x.push(Eraser(x), 3)
print(x)
# expect: [1, eraser]
x = []; x.push(Eraser(x), 2)
print(x == [1, 2])
# expect: false
d = {}; d[1] = Eraser(d); d[2] = 2
print(d)
# expect: {1: eraser}

a, b = [], []
a.push(a); b.push(b)
print(failure(() -> a == b))
# expect: RecursionError: Data is nested too deeply
