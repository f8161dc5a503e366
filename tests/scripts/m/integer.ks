import m
print(m.gcd(-3, 6), m.gcd(0, 0), m.gcd(12, 18, 8), m.gcd(6 ** 200, 10 ** 150) == 2 ** 150, m.lcm(-4, 6), m.lcm(0, 0), m.lcm(2, 3, 4))
# expect: 3 0 2 true 12 0 12
print(m.egcd(240, 46), m.egcd(-4, 0), m.modinv(3, 11), m.modinv(-3, 11), m.modinv(5, 1))
# expect: (2, -9, 47) (4, -1, 0) 4 7 0
g, s, t = m.egcd(6 ** 90, -(10 ** 70))
print(g == 2 ** 70, s * 6 ** 90 - t * 10 ** 70 == g)
# expect: true true
print(m.isqrt(0), m.isqrt(24), m.isqrt(10 ** 30), m.isqrt(10 ** 600) == 10 ** 300, m.isqrt(10 ** 600 - 1) == 10 ** 300 - 1)
# expect: 0 4 1000000000000000 true true
print(m.fact(0), m.fact(20), m.fact(100) // m.fact(98), len(str(m.fact(1000))))
# expect: 1 2432902008176640000 9900 2568
print(m.choose(60, 30), m.choose(5, 0), m.choose(5, 6), m.choose(5, -1), m.choose(10 ** 40, 10 ** 40 - 1) == 10 ** 40)
# expect: 118264581564861424 1 0 0 true
print(m.choose(200, 100))
# expect: 90548514656103281165404177077484163874504589675413336841320
print([n for n in range(-3, 30) if m.isprime(n)], len([n for n in range(1600, 2000) if m.isprime(n)]))
# expect: [2, 3, 5, 7, 11, 13, 17, 19, 23, 29] 52
print([m.isprime(n) for n in [2 ** 61 - 1, 2 ** 64 - 59, 2 ** 64 + 13, 2 ** 89 - 1, 2 ** 255 - 19]])
# expect: [true, true, true, true, true]

# Composites that pass the strong test to base 2.
print([m.isprime(n) for n in [3215031751, 4759123141, 3825123056546413051, 2 ** 67 - 1, 318665857834031151167461]])
# expect: [false, false, false, false, false]

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> m.modinv(2, 4)))
# expect: MathError: Invalid argument 'x', requirement 'gcd(x, n) == 1' failed
print(thrown(() -> m.fact(-1)))
# expect: MathError: Invalid argument 'x', requirement 'x >= 0' failed
print(thrown(() -> m.isqrt(-1)))
# expect: MathError: Invalid argument 'x', requirement 'x >= 0' failed
print(thrown(() -> m.choose(-1, 1)))
# expect: MathError: Invalid argument 'n', requirement 'n >= 0' failed
print(thrown(() -> m.isprime(2.0)))
# expect: TypeError: Expected 'x' to be an int, but got 'float' object
print(thrown(() -> m.fact(10 ** 30)).split(':')[0], thrown(() -> m.choose(10 ** 30, 10 ** 20)).split(':')[0])
# expect: MemoryError MemoryError
