# Finds the range of a list of ints, and counts those above its middle.

import os

func bounds(xs) {
    low = high = xs[0]
    for x in xs {
        if x < low, low = x
        high = max(high, x)
    }
    ret low, high
}

func count_above(xs, limit) {
    count = 0
    for x in xs {
        if x > limit, count += 1
    }
    ret count
}

func main(rounds) {
    n = 2500
    xs = [i * 7919 % 10007 for i in range(n)]
    check = 0
    for turn in range(rounds) {
        low, high = bounds(xs)
        check = (check * 31 + high - low + count_above(xs, (low + high) // 2)) % 1000003
        xs[turn % n] = check % 20000
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 400000)
