func later() { n = 0; g = () -> n; n = 5; ret g }
func parameter(n) { g = () -> n; n += 1; ret g }
func three_deep(a) { ret func (b) { ret c -> [a, b, c] } }
print(later()(), parameter(1)(), three_deep(1)(2)(3)) # expect: 5 2 [1, 2, 3]

# Blocks are not scopes, so the closures of a loop share its variables.
func from_a_loop() { fs = []; for i in range(3) { j = i * 2; fs.push(() -> (i, j)) }; ret fs }
func from_a_while() { fs = []; i = 0; while (i += 1) < 3, fs.push(() -> i); ret fs }
print([f() for f in from_a_loop()], [f() for f in from_a_while()]) # expect: [(2, 4), (2, 4), (2, 4)] [3, 3]

func mutual(n) {
    func even(n) { ret true if n == 0 else odd(n - 1) }
    func odd(n) { ret false if n == 0 else even(n - 1) }
    ret even(n)
}
print(mutual(10), mutual(7)) # expect: true false

# A function's own name is a variable like any other.
func renamed() { func f(n) { ret f(0) if n else 'old' }; g = f; f = n -> 'new'; ret g(1) }
func redefined() { fs = []; for i in range(2) { func f() { ret f }; fs.push(f) }; ret fs[0]() === fs[1] }
func lambda() { down = n -> n && down(n - 1); ret down(3) }
print(renamed(), redefined(), lambda()) # expect: new true 0

func in_finally() { n = 1; try { ret () -> n } finally { n = 2 } }
func of_an_error() { try { 1 / 0 } catch as e { ret () -> type(e) } }
func of_a_type(k) { type T { func get(self) { ret k, T } }; k += 1; ret T().get() }
print(in_finally()(), of_an_error()(), of_a_type(1)) # expect: 2 MathError (2, T)

adders = [(n -> x -> x + n)(n) for n in [1, 2.5, 2 ** 64]]
for i in range(3), r = [add(1) for add in adders]
print(r) # expect: [2, 3.5, 18446744073709551617]
