func f(a, b=2) { 'Adds.'; ret a + b }
print(f(1), f(1, 5), f(*[3, 4]), f(*[], 1, *(2,)), f, f.__doc) # expect: 3 6 7 3 <func 'f(a, b=2)'> Adds.
print(func {}(), func { ret }(), func (x) { x }(1), (() -> 1)(), ((a, b=2) -> a * b)(4)) # expect: none none none 1 8
print((a -> b -> a - b)(5)(3)) # expect: 2

func middle(a, *mid, z) { ret [a, mid, z] }
func optional(a, b=5, *rest) { ret [a, b, rest] }
print(middle(1, 2), middle(1, 2, 3, 4), optional(1), optional(1, 2, 3)) # expect: [1, [], 2] [1, [2, 3], 4] [1, 5, []] [1, 2, [3]]
func takes(*xs) { xs.push(0); ret xs }
given = [1]; print(takes(*given), given, takes(), len(takes(*range(1000)))) # expect: [1, 0] [1] [0] 1001

func many(a, b, c, d, e, f, g, h, i=9, j=10) { ret [a, d, e, h, i, j] }
for n in range(4), r = [many(1, 2, 3, 4, 5, 6, 7, 8), many(*range(10))]
print(r) # expect: [[1, 4, 5, 8, 9, 10], [0, 3, 4, 7, 8, 9]]

# Defaults are evaluated once, each time the definition runs.
func shared(a=[]) { a.push(1); ret a }
shared(); print(shared(), [g() for g in [(i=i) -> i for i in range(3)]]) # expect: [1, 1] [0, 1, 2]

factorial = func (n) { ret 1 if n < 2 else n * ...(n - 1) }
print(factorial(25), (n -> n && n + ...(n - 1))(4)) # expect: 15511210043330985984000000 10
alias = func named() { ret 1 }; print(alias === named) # expect: true

# One call site meets callees of every kind.
type T { func __init(self, x=0) { self.x = x }; func get(self, x) { ret x }; func __call(self, x) { ret -x } }
print([g(2) for g in [f, abs, str, T().get, T(), takes, x -> T(x).x, f]]) # expect: [4, 2, '2', 2, -2, [2, 0], 2, 4]

func kind(g) { try { g() } catch as e { ret type(e) } }
print(kind(f), kind(() -> f(1, 2, 3)), kind(() -> middle(1)), kind(5), kind(() -> f(*1))) # expect: ArgError ArgError ArgError TypeError TypeError
