import m
print(m.sqrt(-1 + 0i), m.sqrt(complex(-4, -0.0)), m.sqrt(3 + 4i), m.sqrt(0i), m.sqrt(4 + 0i))
# expect: 1.0i -2.0i (2.0+1.0i) 0.0i (2.0+0.0i)
print(m.log(-1 + 0i), m.exp(0i), m.sgn(3 + 4i), m.tanh(1000 + 0i), m.hypot(5, 3i), m.gamma(5 + 0i))
# expect: 3.141592653589793i (1.0+0.0i) (0.6+0.8i) (1.0+0.0i) (4.0+0.0i) (24.0+0.0i)

# On a branch cut, the sign of zero picks the side.
print(m.asin(2 + 0i).im > 0, m.asin(complex(2, -0.0)).im < 0, m.acos(2 + 0i).im < 0, m.atanh(2 + 0i).im > 0)
# expect: true true true true

# The first zero on the critical line.
print(abs(m.zeta(0.5 + 14.134725141734693i)) < 1e-14)
# expect: true

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> m.zeta(0.5 + 1e30i)))
# expect: MathError: Invalid argument 'x', requirement 'abs(x.imag) <= 1e7' failed
