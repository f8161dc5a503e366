third = rational(1, 3)
print(third, rational(2, -4), rational(6, 3), rational(), rational(0.75), rational(third, 2), third.num, third.den)
# expect: 1/3 -1/2 2 0 3/4 1/6 1 3
print([rational(it) for it in ['2/6', ' -1 / 2 ', '0.1', '1.5e2', '25e-2', '7']])
# expect: [1/3, -1/2, 1/10, 150, 1/4, 7]
print(third + rational(1, 6), third - third, (third - third).den, 2 * third, 1 / third, third ** -2, (-third) ** -3)
# expect: 1/2 0 1 2/3 3 9 -27
print(rational(-7, 2) // 1, rational(-7, 2) % 1, abs(-third), third + 0.5, 4 ** rational(1, 2), 2 ** rational(-2))
# expect: -4 1/2 1/3 0.833333333333333 2.0 1/4
print(type(third * 3), float(rational(10 ** 400, 10 ** 399 + 1)))
# expect: rational 10.0
harmonic = 0
for n in range(1, 21), harmonic += rational(1, n)
print(harmonic)
# expect: 55835135/15519504

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> rational(1, 0)))
# expect: MathError: Division by 0
print(thrown(() -> rational('1/0')))
# expect: MathError: Division by 0
print(thrown(() -> third % 0))
# expect: MathError: Modulo by 0
print(thrown(() -> rational(0) ** -1))
# expect: MathError: Cannot raise 0 to negative power
print(thrown(() -> rational(inf)))
# expect: ValError: Cannot convert 'inf' to rational
print(thrown(() -> rational('a/b')))
# expect: ValError: Invalid format for rational: 'a/b'
