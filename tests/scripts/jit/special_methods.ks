# `__iter`, `__next`, `__call` and `__getattr` are inlined like any method, until they are replaced.
type Down {
    func __init(self, n) { self.n = n }
    func __iter(self) { ret self }
    func __next(self) {
        if self.n == 0, throw OutOfIterException()
        if self.n == 50, throw ValError('fifty')
        self.n -= 1
        ret self.n
    }
}
func total(n) {
    found = 0
    for k in Down(n) { found += k } else { found += 1000 }
    ret found
}
print(sum([total(n) for n in range(20)]), total(60) ?? 'threw') # expect: 2140 threw
Down.__next = self -> next(iter([]))
print(total(5)) # expect: 1000

# What `__iter` gives may be an iterator, something else that is iterable, or neither.
type Bag {
    func __init(self, content) { self.content = content }
    func __iter(self) { ret self.content }
}
func drain(content) {
    found = 0
    for k in Bag(content), found += k
    ret found
}
print(sum([drain(iter([n, 1])) for n in range(20)]), drain([1, 2]), drain(5) ?? 'threw')
# expect: 210 3 threw

type Adder {
    func __init(self, by) { self.by = by }
    func __call(self, x, times=1) { ret x + self.by * times }
}
func apply(f, n) {
    x = 0
    for i in range(n), x = f(x)
    ret x
}
print(apply(Adder(2), 30), apply(Adder(0.5), 30), apply(x -> x - 1, 30)) # expect: 60 15.0 -30
Adder.__call = (self, x) -> x + 100
print(apply(Adder(2), 30)) # expect: 3000

type Defaults { func __getattr(self, name) { ret len(name) } }
type Plain {}
func read(settings, plain) {
    found = 0
    for i in range(30) {
        found += settings.width + getattr(plain, 'size', 10) + hasattr(plain, 'size')
        if i == 19, plain.size = 20
        if i == 24, Defaults.width = 0
    }
    ret found
}
print(read(Defaults(), Plain())) # expect: 535
