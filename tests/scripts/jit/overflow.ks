# Each function gets hot on small ints, then meets the edges.
func warm(f, b) { for i in range(20), f(i, b); ret f }
add = warm((a, b) -> a + b, 1)
print(add(2 ** 47 - 1, 1), add(2 ** 63 - 1, 1), add(-(2 ** 63), -1)) # expect: 140737488355328 9223372036854775808 -9223372036854775809
divide = warm((a, b) -> (a // b, a % b, -a), 7)
print(divide(-7, 2), divide(7, -2), divide(-(2 ** 63), -1), divide(1, 0) ?? 'zero') # expect: (-4, 1, 7) (-4, -1, -7) (9223372036854775808, 0, 9223372036854775808) zero
shift = warm((a, n) -> (a << n, a >> n), 3)
print(shift(1, 64), shift(-5, 70)) # expect: (18446744073709551616, 0) (-5902958103587056517120, -1)
same = warm((a, b) -> a == b, 1.0)
print(same(2 ** 53 + 1, 2.0 ** 53), same(nan, nan)) # expect: false false
mulmod = warm((a, b) -> a * b % 1000000007, 9)
print(mulmod(2 ** 62, -(2 ** 62))) # expect: 170022984

x = 0; for i in range(1000), x += 2 ** 54
print(x) # expect: 18014398509481984000

# A complex product whose terms overflow, though its parts may not.
func products(z) { ret [(z * z, z ** 2, z * 2) for i in range(12)][-1] }
print(products(1 + 2i), products(complex(inf, 0))[2]) # expect: ((-3.0+4.0i), (-3.0+4.0i), (2.0+4.0i)) (inf+0.0i)
print([it.re < inf for it in products(1.4e154 + 0.5e154i)]) # expect: [true, true, true]
