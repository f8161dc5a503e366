# Loops that run several turns at once give what they would one turn at a time.

func warm(f, *args) {
    for _ in range(12), f(*[it[:] if isinst(it, list) else it for it in args])
}

# Lists that overlap.
func shift(to, source, by) {
    for i in range(len(to) - by), to[i + by] = source[i] + 1
}
warm(shift, [0] * 20, [0] * 20, 1)
for by in (0, 1, 3, 7, 8) {
    xs = [0] * 20
    shift(xs, xs, by)
    print(xs[-1], sum(xs))
}
# expect: 1 20
# expect: 19 190
# expect: 6 57
# expect: 2 19
# expect: 2 16

func fall(xs, by) {
    for i in range(len(xs) - 1 - by, -1, -1), xs[i] = xs[i + by] + 1
}
warm(fall, [0] * 20, 9)
xs = [0] * 20
fall(xs, 2)
print(xs[0], sum(xs)) # expect: 9 90

# An item that the loop reads on every turn, and changes on one.
func add_own(xs, k) {
    for i in range(len(xs)), xs[i] += xs[k]
}
warm(add_own, [1] * 24, 23)
xs = [1] * 24
add_own(xs, 10)
print(xs[9:13]) # expect: [2, 2, 3, 3]

# An int that outgrows one lane.
func scale(xs, k) {
    for i in range(len(xs)), xs[i] = xs[i] * k + 1
}
warm(scale, [1] * 24, 3)
for odd in (2**29, 2**31, 2**47, 2**49 - 1) {
    xs = [1] * 24
    xs[11] = odd
    scale(xs, 2**20)
    print(xs[11] == odd * 2**20 + 1, xs[10], xs[12])
}
# expect: true 1048577 1048577
# expect: true 1048577 1048577
# expect: true 1048577 1048577
# expect: true 1048577 1048577

func total_of(xs, total) {
    for x in xs, total += x
    ret total
}
warm(total_of, [1] * 24, 0)
print(total_of([2**49 - 1] * 40000, 0) == (2**49 - 1) * 40000) # expect: true
print(total_of([-2**49] * 40000, 5) == 5 - 2**49 * 40000) # expect: true
print(total_of([1] * 24, 2**63 - 10)) # expect: 9223372036854775822

# An error in the middle leaves the earlier turns done, and no later one.
func copy(to, source, n) {
    for i in range(n), to[i] = source[i] * 2.0
}
warm(copy, [0.0] * 24, [1.0] * 24, 24)
for source in ([1.0] * 19, [1.0] * 13 + [none] + [1.0] * 10) {
    xs = [0.0] * 24
    try {
        copy(xs, source, 24)
    } catch Error as e {
        print(type(e).__name, sum(xs))
    }
}
# expect: IndexError 38.0
# expect: TypeError 26.0

# Floats keep their bits, and a store under a test leaves the other items alone.
func clamp(xs, most) {
    for i in range(len(xs)) {
        if xs[i] > most, xs[i] = most
        elif xs[i] < -most, xs[i] = -xs[i]
    }
}
warm(clamp, [0.5, 9.0, -9.0] * 8, 1.0)
xs = [nan, -0.0, inf, -inf, 0.1] * 4
clamp(xs, 1.0)
print(xs[5:10]) # expect: [nan, -0.0, 1.0, inf, 0.1]

# The loop's variables have their last values afterwards.
ys = list(range(32))
for turn in range(12) {
    for i, y in enumerate(ys), ys[i] = y + 1
}
print(i, y) # expect: 31 42

# A row is read afresh once the loop has replaced it.
func spread(rows, out) {
    for j in range(len(out)), out[j] = rows[0][j]
}
warm(spread, [[none] * 12], [none] * 12)
rows = [[[0, 'second']] * 12, none]
spread(rows, rows)
print(rows) # expect: [[0, 'second'], 'second']

# A list that is pushed to is the one that is read.
func double(source, out) {
    for i in range(20), out.push(len(source) + source[i])
}
warm(double, [1] * 20, [])
xs = [1]
double(xs, xs)
print(xs[-1]) # expect: 211
