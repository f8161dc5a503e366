# A guard that fails deep in inlined code resumes every frame, and repeats no effect.
log = []
func inner(x, step=1) { log.push(x); ret x + step }
func middle(x, *rest) { ret inner(x) * 2 + len(rest) }
func run(xs) { total = 0; for x in xs { total += middle(x, 0, 0) }; ret total }
print(run([1] * 30), run([1, 1, 0.5, 2 ** 64]), len(log))
# expect: 180 3.68934881474191e+19 34

# The callee is replaced by another callee, in the middle of an expression.
func one() { ret 1 }
func swap(i) { outer one; if i == 20, one = () -> 100; ret 0 }
func swapped() { total = 0; for i in range(30) { total += one() + swap(i) + one() }; ret total }
print(swapped())
# expect: 1941

func arity(f) { total = 0; for i in range(30) { total += f(i) }; ret total }
print(arity(x -> x), arity((x, y=2) -> y), arity((x, y) -> y) ?? 'too few')
# expect: 435 60 too few
