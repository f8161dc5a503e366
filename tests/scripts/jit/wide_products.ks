# A product that leaves 64 bits and comes back is exact, whatever the signs.
func reduce(a, b, p) { ret a * b % p, (a * b + 1) & 0xFFFFFFFFFFFFFFFF, (a * b) >> 64 }
for i in range(30), reduce(2 ** 40 + i, 2 ** 40, 1000000007)
print(reduce(2 ** 63 - 1, 2 ** 63 - 1, 1000000007))
# expect: (737564071, 2, 4611686018427387903)
print(reduce(-(2 ** 63), 3, 2 ** 61 - 1))
# expect: (2305843009213693939, 9223372036854775809, -2)
print(reduce(2 ** 64 - 1, 2 ** 64 - 1, -7))
# expect: (-6, 2, 18446744073709551614)
print(reduce(2 ** 127, 3, 5), reduce(1, 1, 0) ?? 'zero')
# expect: (4, 1, 27670116110564327424) zero

# The whole product is there for code that wants it after all.
func generate(n) {
    state = 1
    for i in range(n) {
        product = state * 6364136223846793005
        state = (product + 1) & 0xFFFFFFFFFFFFFFFF
        if i == 35, ret product
    }
    ret state
}
print(generate(30), generate(40))
# expect: 4143682098007182907 81906266448827608353548862420531856380
