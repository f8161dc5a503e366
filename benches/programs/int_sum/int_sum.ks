# Sums a list of ints again after each small change to it.

import os

func total_of(xs) {
    total = 0
    for x in xs, total += x
    ret total
}

func main(rounds) {
    n = 3000
    xs = [i * 7919 % 1000 for i in range(n)]
    check = 0
    for turn in range(rounds) {
        xs[turn % n] = check % 1000
        check = (check + total_of(xs)) % 1000000007
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 760000)
