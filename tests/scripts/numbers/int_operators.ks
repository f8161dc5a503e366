# Results cross from one form of int to the next at 50 and 128 bits.
print(2 ** 49 - 1 + 1, -(2 ** 49) - 1, 2 ** 63 * 2 ** 63)
# expect: 562949953421312 -562949953421313 85070591730234615865843651857942052864
least = -(2 ** 127)
print(-least, least // -1 == abs(least), least % -1, least - 1 + 1 === least)
# expect: 170141183460469231731687303715884105728 true 0 true
print(-7 // 2, -7 % 2, 7 // -2, 7 % -2, 0 ** 0, 2 ** -1, (-2) ** -3, 1 / 2)
# expect: -4 1 -4 -1 1 0.5 -0.125 0.5
big = 10 ** 40
print(big % 7, -big % 7, big % -7, 5 // big, -5 // big, -5 % big == big - 5)
# expect: 4 3 -3 0 -1 true
print(divmod(-big, 10 ** 39 + 1), divmod(7, -2), divmod(7.5, 2))
# expect: (-10, 10) (-4, -1) (3.0, 1.5)
print(~5, ~big == -big - 1, -(2 ** 200) & 255, -(2 ** 200) - 1 & 255, big ^ big, (big | 1) - big)
# expect: -6 true 0 255 0 1
print(-5 >> 1, -big >> 1000, big >> big, 0 << big, 1 << 130 == 2 ** 130)
# expect: -3 -1 0 0 true
print(1 ** big, (-1) ** (big + 1), 0 ** big, (-1) ** (-big - 1), 2 ** -big)
# expect: 1 -1 0 -1.0 0.0
print(big.bit_length(), (-255).bit_length(), (0).bit_length(), (-7).bit_count(), (2 ** 200 - 1).bit_count())
# expect: 133 8 0 3 200
print(pow(2, 10), pow(2, 10, 1000), pow(-2, 3, 5), pow(2, 3, -5), pow(3, -1, 11), pow(5, 0, 1), pow(2, big, 3))
# expect: 1024 24 2 -2 4 0 1
print(number.__add(1, 2), number.__lsh(1, 4), number.__sqig(5), number.__add(1, 'a') === undefined)
# expect: 3 16 5 true

# Division and conversion round once.
print(10 ** 400 / 10 ** 399, repr((2 ** 53 + 1) / 1), repr(1 / 2 ** 1074), 0 / -big)
# expect: 10.0 9.007199254740992e+15 5.0e-324 -0.0
print(float(2 ** 260 + 2 ** 207) == 2 ** 260, float(2 ** 260 + 2 ** 207 + 2 ** 60) > 2 ** 260)
# expect: true true

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> 1 // 0))
# expect: MathError: Division by 0
print(thrown(() -> big / 0))
# expect: MathError: Division by 0
print(thrown(() -> big % 0))
# expect: MathError: Modulo by 0
print(thrown(() -> 0 ** -1))
# expect: MathError: Cannot raise 0 to negative power
print(thrown(() -> 1 << -1))
# expect: MathError: Cannot shift by a negative count
print(thrown(() -> pow(2, -1, 4)))
# expect: MathError: 2 has no inverse modulo 4
print(thrown(() -> pow(2, 3, 0)))
# expect: MathError: Modulo by 0
print(thrown(() -> pow(2.0, 3, 5)))
# expect: TypeError: Expected 'a' to be an int, but got 'float' object
print(thrown(() -> 1.5 & 1))
# expect: TypeError: Binary operator '&' undefined for 'float' and 'int'
print(thrown(() -> 10 ** 400 / 3))
# expect: OverflowError: Quotient is too large for a float
print(thrown(() -> 10 ** 400 * 1.0))
# expect: OverflowError: Int is too large to convert to float
for huge in [() -> 2 ** 2 ** 50, () -> 3 ** big, () -> 1 << big, () -> rational(1, 3) ** big] {
    print(thrown(huge).split(':')[0])
}
# expect: MemoryError
# expect: MemoryError
# expect: MemoryError
# expect: MemoryError
