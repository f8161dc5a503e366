print(2 ** 53 + 1 == 2.0 ** 53, 2 ** 53 + 1 > 2.0 ** 53, 2.0 ** 200 == 2 ** 200, 2.0 ** 200 < 2 ** 200 + 1)
# expect: false true true true
print(10 ** 400 > float.MAX, 10 ** 400 < inf, -(10 ** 400) > -inf, 10 ** 400 == nan, 10 ** 400 != nan)
# expect: true true true false true
print(nan == nan, nan < 1, nan >= rational(1), true == 1.0, 2 == 2 + 0i, 2 != 2 + 1i)
# expect: false false false true true true
print(rational(1, 3) == 1 / 3, rational(1, 3) > 1 / 3, rational(1, 2) == 0.5, rational(4, 2) == 2)
# expect: false true true true
print(hash(1), hash(-1), hash(2 ** 31), hash(2.0), hash(true), hash(3 + 0i), hash(2 ** 310))
# expect: 1 2147483646 1 2 1 3 1
print(hash(-0.375) == hash(rational(-3, 8)), hash(1e300) == hash(int(1e300)), hash(0.0) == hash(-0.0))
# expect: true true true
print(len({1, 1.0, true, rational(1), 1 + 0i}), len({0.5, rational(1, 2)}), len({2 ** 200, 2.0 ** 200}))
# expect: 1 1 1
print(bool(0i), bool(1i), bool(rational(0)), bool(2 ** 200), bool(nan), bool(-0.0))
# expect: false true false true true false

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> 1i < 2))
# expect: MathError: Cannot order complex numbers with '<'
print(thrown(() -> 1 < 'a'))
# expect: TypeError: Binary operator '<' undefined for 'int' and 'str'
