# Closures of one function differ in their variables, which may change under a loop.
func counter(n) { ret func () { outer n; n += 1; ret n } }
func run(f, g) { total = 0; for i in range(30) { total += f() * 2 - g() }; ret total }
shared = counter(0)
print(run(counter(0), counter(100)), run(shared, shared), run(counter(0.5), counter(2 ** 63 - 9)))
# expect: -2535 870 -2.76701161105643e+20

func later() {
    scale, kept = 1, []
    times = x -> x * scale
    total = 0
    for i in range(30) {
        if i == 20, scale = 0.5
        total += times(i)
        if i % 14 == 0, kept.push(() -> i)
    }
    ret total, [f() for f in kept]
}
print(later(), later())
# expect: (312.5, [29, 29, 29]) (312.5, [29, 29, 29])
