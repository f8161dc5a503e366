# A check may be dropped only if no value in the range can fail it.
func count_up(start) { last = 0; for i in range(start, start + 20) { last = i + 1 }; ret last }
print(count_up(0), [count_up(2 ** bits - 10) - 2 ** bits for bits in (31, 47, 49, 53, 63, 64)])
# expect: 20 [10, 10, 10, 10, 10, 10]
func double(x) { for i in range(70) { x += x }; ret x }
print(double(0), double(1), double(-1))
# expect: 0 1180591620717411303424 -1180591620717411303424
func negate(x) { ret -x, abs(x), x - 1, x * x }
for i in range(30), negate(i - 15)
print(negate(-(2 ** 63)))
# expect: (9223372036854775808, 9223372036854775808, -9223372036854775809, 85070591730234615865843651857942052864)
func masked(x) { ret (x & 0xFFFFFFFF) * (x & 0xFFFFFFFF), (x & 0xFF) << 56 }
for i in range(30), masked(i)
print(masked(-1))
# expect: (18446744065119617025, 18374686479671623680)

func shrinking(xs, at) { total = 0; for i in range(len(xs)) { if i == at, xs.pop(); total += xs[i] }; ret total }
print(shrinking([1] * 30, -1), shrinking([1] * 30, 20) ?? 'past the end')
# expect: 30 past the end
func shifted(xs, by) { total = 0; for i in range(len(xs)) { total += xs[i + by] * i }; ret total }
xs = list(range(30))
print(shifted(xs, 0), shifted(xs, -1), shifted(xs, 1) ?? 'too high', shifted(xs, -31) ?? 'too low')
# expect: 8555 8120 too high too low
