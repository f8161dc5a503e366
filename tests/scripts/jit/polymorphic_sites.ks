# One site sees one shape, then two, then more than any cache holds.
type A { func __init(self) { self.x = 1; self.y = 10 }; func name(self) { ret 'a' } }
type B { func __init(self) { self.y = 20; self.x = 2 }; func name(self) { ret 'b' } }
type Shared { x = 3; func name(self) { ret 's' } }
type Computed { func __getattr(self, name) { ret 4 if name == 'x' else () -> 'c' } }
func padded(n) { it = A(); for i in range(n), setattr(it, f'pad{i}', 0); ret it }
func run(items) {
    total, names = 0, set()
    for i in range(36) { it = items[i % len(items)]; total += it.x; it.y = i; names.add(it.name()) }
    print(total, names, items[-1].y)
}
run([A()])
# expect: 36 {'a'} 35
run([A(), B()])
# expect: 54 {'a', 'b'} 35
run([A(), B(), Shared(), Computed()])
# expect: 90 {'a', 'b', 's', 'c'} 35
run([padded(n) for n in range(12)])
# expect: 36 {'a'} 35
Shared.x = 0.5
run([A(), Shared()])
# expect: 27.0 {'a', 's'} 35
missing = A()
del missing.x
run([A(), missing]) # error: AttrError
