log = []
func t(x) { log.push(x); ret x }
func seen() { ret [log.pop() for i in range(len(log))][::-1] }

t(1) + t(2) * t(3); print(seen()) # expect: [1, 2, 3]
t(1) < t(2) < t(0) < t(9); print(seen()) # expect: [1, 2, 0]
{t(1): t(2), t(3): t(4)}; print(seen()) # expect: [1, 2, 3, 4]
t(max)(t(1), *t([2]), t(3)); print(seen()[1:]) # expect: [1, [2], 3]
t(1) if t(0) else t(2); print(seen()) # expect: [0, 2]
xs = [0, 0]
xs[t(0)] += t(5); xs[t(1)]++; print(seen(), xs) # expect: [0, 5, 1] [5, 1]

# An operand keeps the value that it had when it was read.
func locals() {
    a = 1; r = [a + (a = 5), a]
    b = 1; r.push([b, b++, b, ++b, b])
    c = 1; c += (c = 10); r.push(c)
    d = 1; d = d++; r.push(d)
    e = 2; e = [e, e]; r.push(e)
    f = 3; f = 0 || f; r.push(f)
    g = 4; g = (1 && g + 1) + g; r.push(g)
    h = 1; r.push(h < (h = 3) < (h = 2))
    k = abs; r.push(k(k = -7))
    n = 5; n = 1 < n < 9; r.push(n)
    p = 6; p = {p: p, 0: p}; r.push(p)
    q = [1]; q = [*q, *q]; r.push(q)
    s = 7; s = f'{s}{s}'; r.push(s)
    ret r
}
for i in range(3), locals()
print(locals()) # expect: [6, 5, [1, 1, 2, 3, 3], 11, 1, [2, 2], 3, 9, false, 7, true, {6: 6, 0: 6}, [1, 1], '77']

func through_a_closure() {
    n = 1
    func bump() { outer n; n += 10; ret 0 }
    ret n + bump() + n
}
print(through_a_closure()) # expect: 12

# A failed assignment leaves the variable as it was.
func failed() {
    x = 1; y = 2; z = 3
    try { x = [x, 1 / 0] } catch {}
    try { y = y + 1 + none } catch {}
    try { z = [1 / i for i in [1, 0]] } catch {}
    ret x, y, z
}
for i in range(3), failed()
print(failed()) # expect: (1, 2, 3)
