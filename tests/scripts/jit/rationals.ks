# A sum outgrows words and comes back.
func harmonic(n) {
    total = 0
    for k in range(1, n), total += rational(1, k)
    longest = total.den
    for k in range(3, n), total -= rational(1, k)
    ret total, longest, total in {1.5}
}
print(harmonic(30), harmonic(70))
# expect: (3/2, 2329089562800, true) (3/2, 8801320137209899102584580800, true)

# Each result is an object of its own.
func twice(a, b) { ret a * b === a * b }
print(any([twice(rational(i, 7), 3) for i in range(30)]))
# expect: false

# Late operands that are something else, or an error.
type Share extends rational {
    func __mul(a, b) { ret 'shared' }
}
func scale(a, b) { ret a * b, a / b, a // b, a % b, -a, a < b }
for i in range(1, 30), scale(rational(i, 4), rational(2, i))
print(scale(rational(-7, 4), rational(2, 3)))
# expect: (-7/6, -21/8, -3, 1/4, 7/4, true)
print(scale(7, 2), scale(rational(1, 2), 0.25), scale(rational(1, 2), true))
# expect: (14, 3.5, 3, 1, -7, false) (0.125, 2.0, 2.0, 0.0, -1/2, false) (1/2, 1/2, 0, 1/2, -1/2, true)
print(scale(Share(1, 2), rational(1, 3)))
# expect: ('shared', 3/2, 1, 1/6, -1/2, false)
print(scale(rational(-(2 ** 63)), rational(-1)))
# expect: (9223372036854775808, 9223372036854775808, 9223372036854775808, 0, 9223372036854775808, true)
print(scale(rational(1, 2), rational(0)) ?? 'zero')
# expect: zero

func parts(r) { ret r.num, r.den, int(r), float(r), r ** 2 }
for i in range(30), parts(rational(i, 4))
print(parts(rational(-7, 2)), parts(rational(2 ** 70, 3)))
# expect: (-7, 2, -4, -3.5, 49/4) (1180591620717411303424, 3, 393530540239137101141, 3.935305402391371e+20, 1393796574908163946345982392040522594123776/9)
print(parts(rational(10 ** 400)) ?? 'too large', parts(5) ?? 'an int')
# expect: too large an int
