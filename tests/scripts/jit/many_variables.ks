# Variables that live across many calls have a home in the frame, from which a failed guard reads them.
func same(x) { ret x }
func wide(count) {
    names = [f'v{k}' for k in range(count)]
    start = ''.join([f'{name} = hash(n) * {k} + step; ' for k, name in enumerate(names)])
    ret eval('func (n, step) { ' + start + 'for i in range(3) { v0 += hash(i); v1, v2 = v2, v1 }; ret ' + ' + '.join(names) + ' }')
}
f = wide(90)
print([f(i, 1) for i in range(8)][-1], f(2, 0.5), f(1, 2 ** 62)) # expect: 28128 8058.0 415051741658464915368

# A power is worked out in native code only while that is quick.
func bits(base, n) { ret (base ** n).bit_length() }
print([bits(3, 200 + i) for i in range(8)][-1], bits(3, 100000), bits(2, 70000), bits(-1, 2 ** 70 + 1))
# expect: 329 158497 70001 1
