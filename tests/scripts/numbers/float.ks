print(0.1 + 0.2, repr(0.1 + 0.2), 1 / 3, 2 / 3, 100.1, [1 / 3])
# expect: 0.3 0.30000000000000004 0.333333333333333 0.666666666666667 100.1 [0.3333333333333333]
print(1e9, 1e10, 0.00001, 1.5e-10, 1e-10, 1e100, -1.25e-300, 123456789012.0)
# expect: 1000000000.0 1.0e+10 0.00001 0.00000000015 1.0e-10 1.0e+100 -1.25e-300 1.23456789012e+11
print(0.9999999999999999, 9.999999999999999e22, 0.0, -0.0, inf, -inf, nan)
# expect: 1.0 1.0e+23 0.0 -0.0 inf -inf nan
print(float.EPS, float.MIN, float.MAX, float.DIG)
# expect: 2.22044604925031e-16 2.2250738585072e-308 1.79769313486232e+308 15
print(nan.isnan(), (1.0).isnan(), (-inf).isinf(), nan.isinf())
# expect: true false true false
print(7.5 // 2, -7.5 % 2, float.MAX * 2, 10.0 ** 400, (-8.0) ** 3, ~2.5, +2.5, abs(-0.0))
# expect: 3.0 0.5 inf inf -512.0 2.5 2.5 0.0

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> 1.0 / 0))
# expect: MathError: Division by 0
print(thrown(() -> 1.0 % 0.0))
# expect: MathError: Modulo by 0
print(thrown(() -> 0.0 ** -1))
# expect: MathError: Cannot raise 0 to negative power
print(thrown(() -> (-8.0) ** 0.5))
# expect: MathError: Cannot raise a negative real number to a fractional power
print(thrown(() -> float.isnan('a')))
# expect: TypeError: Expected 'self' to be a float, but got 'str' object
