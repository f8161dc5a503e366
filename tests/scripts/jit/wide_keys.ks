# An unboxed 64-bit int finds the key that equals it, of whatever type that is.
func count(table, shift) {
    for i in range(60) {
        key = (i % 4 - 1) << shift
        table[key] = table.get(key, 0) + 1
    }
    ret table
}
print(count({}, 60))
# expect: {-1152921504606846976: 15, 0: 15, 1152921504606846976: 15, 2305843009213693952: 15}
print(count({2.0 ** 60: 100, rational(2 ** 61): 200, false: 300}, 60))
# expect: {1.152921504606847e+18: 115, 2305843009213693952: 215, false: 315, -1152921504606846976: 15}
print(count({}, 62))
# expect: {-4611686018427387904: 15, 0: 15, 4611686018427387904: 15, 9223372036854775808: 15}
print(count({}, 1))
# expect: {-2: 15, 0: 15, 2: 15, 4: 15}

func hits(seen) {
    total = 0
    for i in range(60), total += (i * 0x9E3779B97F4A7C15 & 3 << 62) in seen
    ret total
}
print(hits({2 ** 63, 0}), hits({-(2 ** 63), 2 ** 63 + 2 ** 64}), hits({2.0 ** 63, 0.0}))
# expect: 31 0 31
