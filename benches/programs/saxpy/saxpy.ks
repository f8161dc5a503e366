# Adds a multiple of one float list to another, over and over.

import os

func saxpy(a, xs, ys) {
    for i in range(len(xs)), ys[i] += a * xs[i]
}

func main(rounds) {
    n = 2000
    xs = [i % 17 * 0.25 for i in range(n)]
    ys = [0.0] * n
    for turn in range(rounds), saxpy((turn % 7 - 2) * 0.01, xs, ys)
    print(int(sum(ys)))
}

main(int(os.argv[1]) if len(os.argv) > 1 else 310000)
