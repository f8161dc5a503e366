# Protocol methods are inlined, and still finish rightly when they give an unusual answer.
answer = none
type T {
    func __init(self, n) { self.n = n }
    func __eq(L, R) { ret answer() if answer else R != none && L.n == R.n }
    func __cmp(L, R) { ret answer() if answer else L.n - R.n }
    func __len(self) { ret answer() if answer else self.n }
    func __contains(self, x) { ret answer() if answer else x == self.n }
}
tests = [
    (a, b) -> a != b,
    (a, b) -> 1 if a != none else 0,
    (a, b) -> a < b,
    (a, b) -> 1 if a >= b else 0,
    (a, b) -> !a,
    (a, b) -> 1 if a else 0,
    (a, b) -> 1 in a,
    (a, b) -> len(a),
]
func attempt(test, a, b) {
    try { ret test(a, b) } catch Error as error { ret type(error) }
}
for odd in [none, () -> undefined, () -> '', () -> -0.5, () -> 1 / 0] {
    answer = none
    for test in tests, for i in range(12), test(T(i % 3), T(1))
    answer = odd
    print([attempt(test, T(1), T(2)) for test in tests])
}
answer = none
print(tests[1](none, none), tests[0](none, none))
# expect: [true, 1, true, 0, false, 1, true, 1]
# expect: [true, 1, TypeError, TypeError, false, 1, true, TypeError]
# expect: [true, 1, TypeError, TypeError, true, 0, false, TypeError]
# expect: [false, 0, true, 0, false, 1, true, TypeError]
# expect: [MathError, MathError, MathError, MathError, MathError, MathError, MathError, MathError]
# expect: 0 false
