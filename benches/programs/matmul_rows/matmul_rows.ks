# Accumulates products of float matrices held as lists of lists, in i-k-j order.

import os

func multiply_into(c, a, b, n) {
    for i in range(n) {
        out = c[i]
        for k in range(n) {
            factor = a[i][k]
            row = b[k]
            for j in range(n), out[j] += factor * row[j]
        }
    }
}

func matrix(n, salt) {
    ret [[(i * salt + j * 3) % 11 * 0.1 for j in range(n)] for i in range(n)]
}

func main(rounds) {
    n = min(rounds, 120)
    a, b, c = matrix(n, 5), matrix(n, 7), matrix(n, 2)
    for turn in range(rounds) {
        a[turn % n][turn * 7 % n] += 0.5
        multiply_into(c, a, b, n)
    }
    total = 0.0
    for row in c, for x in row, total += x
    print(int(total))
}

main(int(os.argv[1]) if len(os.argv) > 1 else 860)
