# An int passes through every form, up and down, and is the same key however it was made.
func climb() {
    n, seen = -3, set()
    for _ in range(60) {
        seen.add(n)
        n = n * (2 ** 40 + 1) + 1
    }
    found = 0
    for _ in range(60) {
        n, rest = divmod(n, 2 ** 40 + 1)
        found += rest == 1 && n in seen && n < 0 && n > n - 1
    }
    ret n, found
}
print(climb())
# expect: (-3, 60)

# A divisor that turns negative, long or zero.
func split(a, b) { ret divmod(a, b), a % 2 ** 130, a // 2 ** 130, a / b }
for i in range(1, 30), split(3 ** 100 + i, i)
print(split(-(3 ** 100), 7))
# expect: ((-73625360104573047290923018537945896100301074572, 3), 543366557736347535827360987992772045871, -378639603, -7.362536010457305e+46)
print(split(3 ** 100, -7))
# expect: ((-73625360104573047290923018537945896100301074572, -3), 817762909947406318026137441734300799953, 378639602, -7.362536010457305e+46)
print(split(3 ** 100, 2 ** 150 + 1))
# expect: ((361, 141103665159813974419894794353528467935990376), 817762909947406318026137441734300799953, 378639602, 361.0988641746495)
print(split(3 ** 100, 0) ?? 'zero', split(2 ** 2000, 3) ?? 'too large')
# expect: zero too large

# Sums of products, and shifts of them, whose operands change sign and size.
func mix(a, b, p) { ret (a * a - 5 * a * b + (b << 8)) % p, a * b >> 62 }
for i in range(30), mix(2 ** 60 + i, 2 ** 59, 2 ** 61 - 1)
print(mix(-(2 ** 60), 2 ** 59 + 1, 2 ** 61 - 1))
# expect: (864691128455135555, -144115188075855873)
print(mix(2 ** 63 - 1, -(2 ** 63), 2 ** 63 - 25))
# expect: (9223372036854772959, -18446744073709551614)
print(mix(2 ** 64 - 1, 2 ** 63, 2 ** 64 - 59))
# expect: (2361, 36893488147419103230)
print(mix(2 ** 60, 2 ** 59, -7), mix(2 ** 60, 2 ** 59, 0) ?? 'zero')
# expect: (-3, 144115188075855872) zero
