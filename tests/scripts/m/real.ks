import m
print(m.pi, m.tau, m.e, m.mascheroni)
# expect: 3.141592653589793 6.283185307179586 2.718281828459045 0.577215664901533
print(m.floor(-1.5), m.ceil(-1.5), m.trunc(-1.5), m.round(-2.5), m.ceil(rational(7, 2)), m.trunc(rational(-7, 2)), m.floor(2 ** 60 + 1))
# expect: -2 -1 -1 -2 4 -3 1152921504606846977
print(m.sgn(-2.5), m.sgn(0), m.sgn(10 ** 400), m.abs(-3), m.frexp(8), m.deg(m.pi), m.rad(180) == m.pi)
# expect: -1 0 1 3 (0.5, 4) 180.0 true
print(m.sqrt(4), m.cbrt(-8), m.exp(0), m.exp(1000), m.pow(2, 10), m.pow(2, 10, 7), m.hypot(3, 4), m.sqrt(nan))
# expect: 2.0 -2.0 1.0 inf 1024 2 5.0 nan
print(m.log(m.e), m.log(8, 2), m.log2(2 ** 5000), m.log10(1000), m.expm1(1e-20), m.log1p(1e-20))
# expect: 1.0 3.0 5000.0 3.0 1.0e-20 1.0e-20
print(m.gamma(0), m.gamma(-1), m.gamma(1), m.gamma(2), m.gamma(6), m.lgamma(1))
# expect: nan nan 1.0 1.0 120.0 0.0
print(m.zeta(0), m.zeta(1), m.zeta(-2), m.zeta(-400), m.zeta(inf), m.agm(0, 5), m.agm(3, 3))
# expect: -0.5 inf 0.0 0.0 1.0 0.0 3.0
print(m.isclose(1, 1 + 1e-7), m.isclose(1, 1.1), m.isclose(1, 1.1, 0.2), m.isclose(1e9, 1e9 + 1), m.isclose(inf, inf), m.isclose(inf, 1), m.isclose(1i, 1i))
# expect: true false true true true false true
print(repr(m.fsum([0.1] * 10)), m.fsum([1e100, 1, -1e100]), m.fsum([]), m.fsum([inf, 1]), m.fsum([inf, -inf]))
# expect: 1.0 1.0 0.0 inf nan
print(m.fsum([1, 2.0 ** -53]) == 1, m.fsum([1, 2.0 ** -53, 2.0 ** -200]) == 1 + float.EPS)
# expect: true true

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> m.sqrt(-1)))
# expect: MathError: Invalid argument 'x', requirement 'x >= 0' failed
print(thrown(() -> m.log(0)))
# expect: MathError: Invalid argument 'x', requirement 'x > 0' failed
print(thrown(() -> m.log(-(10 ** 400))))
# expect: MathError: Invalid argument 'x', requirement 'x > 0' failed
print(thrown(() -> m.log(2, 1)))
# expect: MathError: Invalid argument 'base', requirement 'base != 1' failed
print(thrown(() -> m.asin(2)))
# expect: MathError: Invalid argument 'x', requirement 'abs(x) <= 1' failed
print(thrown(() -> m.acosh(-5)))
# expect: MathError: Invalid argument 'x', requirement 'x >= 1' failed
print(thrown(() -> m.sin(inf)))
# expect: MathError: Invalid argument 'x', requirement 'abs(x) < inf' failed
print(thrown(() -> m.agm(1, -1)))
# expect: MathError: Invalid argument 'y', requirement 'y >= 0' failed
print(thrown(() -> m.sin('a')))
# expect: TypeError: Expected 'x' to be a number, but got 'str' object
print(thrown(() -> m.floor(1i)))
# expect: TypeError: Expected 'x' to be a real number, but got 'complex' object
