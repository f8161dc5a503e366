# iter, next, len and iterable, on builtin and user types.
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

it = iter([1, 2])
print(next(it), it.__next(), next(it, 'end'), iter(it) === it, next('ab'), next({5: 6}))
# expect: 1 2 end true a 5
print(failure(() -> next(it)))
# expect: OutOfIterException: The iterator has no more items
print([iterable(x) for x in ([], '', {}, it, 1, none, len)])
# expect: [true, true, true, true, false, false, false]
type Countdown {
    func __init(self, n) { self.n = n }
    func __next(self) { if self.n == 0, throw OutOfIterException(); ret self.n -= 1 }
}
print(next(Countdown(3)), iter(Countdown(3)).map(str) as list, sum(Countdown(4)), list(reversed(Countdown(2))))
# expect: 2 ['2', '1', '0'] 6 [0, 1]
func letters() { yield 'a'; yield 'b' }
g = letters()
print(type(g), g.__next(), iter(g) === g, list(g), list(g))
# expect: generator a true ['b'] []
print(failure(() -> g.__next()))
# expect: OutOfIterException: The iterator has no more items
type Loud extends map { func __next(self) { ret map.__next(self) + '!' } }
print(Loud(str, [1, 2]).filter() as list, Loud(str, [1]).last())
# expect: ['1!', '2!'] 1!
print(failure(() -> iter(1)))
# expect: TypeError: 'int' object is not iterable
print(failure(() -> len(it)))
# expect: TypeError: 'iterator' object has no length
print(failure(() -> type(it).__next(1)))
# expect: TypeError: Expected 'self' to be a builtin iterator, but got 'int' object
