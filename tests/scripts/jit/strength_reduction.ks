# Division by a constant floors, and a remainder has the divisor's sign.
func divide(x) { ret x // 8, x % 8, x // -8, x % -8, x // 7, x % 7, x // -1, x % 1 }
for i in range(30), divide(i)
for x in (9, -9, -(2 ** 63), 2 ** 64 - 1, -7.5), print(divide(x))
# expect: (1, 1, -2, -7, 1, 2, -9, 0)
# expect: (-2, 7, 1, -1, -2, 5, 9, 0)
# expect: (-1152921504606846976, 0, 1152921504606846976, 0, -1317624576693539402, 6, 9223372036854775808, 0)
# expect: (2305843009213693951, 7, -2305843009213693952, -1, 2635249153387078802, 1, -18446744073709551615, 0)
# expect: (-1.0, 0.5, 0.0, -7.5, -2.0, 6.5, 7.0, 0.5)

func raise(x) { ret x ** 0, x ** 1, x ** 2, x ** 3 }
for i in range(30), raise(i)
for x in (-3, 2 ** 32, true, -0.0, nan), print(raise(x))
# expect: (1, -3, 9, -27)
# expect: (1, 4294967296, 18446744073709551616, 79228162514264337593543950336)
# expect: (1, 1, 1, 1)
# expect: (1.0, -0.0, 0.0, -0.0)
# expect: (1.0, nan, nan, nan)

func real(x) { ret x ** 0.5 ?? 'no root', x ** -1 ?? 'no inverse', x / 4, x / 3, x * 0, x + 0 }
for i in range(30), real(i + 0.5)
for x in (4.0, -0.0, -4.0, inf), print(real(x))
# expect: (2.0, 0.25, 1.0, 1.3333333333333333, 0.0, 4.0)
# expect: (0.0, 'no inverse', -0.0, -0.0, -0.0, 0.0)
# expect: ('no root', -0.25, -1.0, -1.3333333333333333, -0.0, -4.0)
# expect: (inf, 0.0, inf, inf, nan, inf)
