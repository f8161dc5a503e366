# A list in which native code keeps storing 64-bit ints holds them as bare words. Nothing shows it.
func fill(xs, mask, offset) {
    for turn in range(20) {
        for i in range(len(xs)), xs[i] = ((i + turn + 1) * 0x9E3779B97F4A7C15 & mask) - offset
    }
    ret xs
}
func signed() { ret fill([0] * 40, 2 ** 64 - 1, 2 ** 63) }
func unsigned() {
    xs = [0] * 40
    for turn in range(20) {
        for i in range(40), xs[i] = (i + turn + 1) * 0x9E3779B97F4A7C15 & 2 ** 64 - 1
    }
    ret xs
}
func digest(xs) {
    total = 0
    for x in xs, total = (total * 31 + hash(x)) % 1000003
    ret total
}
print(signed()[0], unsigned()[-1], digest(signed()), digest(unsigned()))
# expect: -2570004534905425500 8559387686524852439 899949 859039

# An item that does not fit, late in a loop.
func spoil(xs, odd) {
    for i in range(200), xs[i % 40] = odd if i == 199 else (i + 1) << 54
    ret xs[39], digest(xs)
}
for odd in (-1, 2 ** 63, 2 ** 64, -(2 ** 63) - 1, 0.5, true, 'a') {
    print(spoil(signed(), odd)[0], spoil(unsigned(), odd)[0])
}
# expect: -1 -1
# expect: 9223372036854775808 9223372036854775808
# expect: 18446744073709551616 18446744073709551616
# expect: -9223372036854775809 -9223372036854775809
# expect: 0.5 0.5
# expect: true true
# expect: a a

# Whatever reads the whole list, between two stores of one loop.
func interleave(xs, look) {
    seen = 0
    for i in range(300) {
        xs[i % 40] = (i + 1) << 53
        if i % 50 == 49, seen += look(xs)
        seen += xs[(i + 7) % 40] >> 53
    }
    ret seen
}
looks = [xs -> xs[3:5][1], xs -> 1 << 53 in xs, xs -> (xs + xs)[41], xs -> [*xs][2], sum, max, digest]
print([interleave(signed(), look) % 1000003 for look in looks])
# expect: [114477, 36766, 77215, 422970, 626416, 543711, 748047]

# Growing, shrinking, sorting and copying.
func grow() {
    xs = []
    for i in range(500) {
        xs.push(-i << 52)
        if i % 3 == 2, xs.pop()
        if i == 300, xs.pop(0)
    }
    ret xs
}
xs = grow()
copied = xs[:]
xs.sort()
print(len(xs), xs[0], xs[-1], digest(copied))
# expect: 334 -2247296214057877504 0 575967
xs = grow()
xs.clear()
xs.push('a')
print(xs)
# expect: ['a']

# A list that `+=` has made keeps its own items.
func branch() {
    xs, kept = [], []
    for i in range(120) {
        xs += [i << 54]
        if i % 40 == 39 {
            kept.push(xs)
            xs = fill(xs + [0], 2 ** 60 - 1, 0)
        }
    }
    ret [digest(it) for it in kept]
}
print(branch())
# expect: [533162, 898500, 246207]

# One site meets every kind of list.
func ends(rows) {
    total = 0
    for _ in range(30) {
        for row in rows, total += hash(row[0]) + hash(row[-1])
        for (k, a), b in zip(enumerate(rows[0]), rows[1]), total += k + (a < b)
    }
    ret total
}
print(ends([signed(), unsigned()]), ends([unsigned(), signed(), [0.5], [1], [(1,)]]))
# expect: 110955426360 393076322700
