# Spreads heat over a plate held as a list of lists, with a five-point stencil.

import os

func relax(src, dst, n) {
    for i in range(1, n - 1) {
        for j in range(1, n - 1) {
            dst[i][j] = 0.2 * (src[i][j] + src[i - 1][j] + src[i + 1][j] +
                src[i][j - 1] + src[i][j + 1])
        }
    }
}

func plate(n) {
    ret [[float((i * 7 + j * 13) % 100) for j in range(n)] for i in range(n)]
}

func main(rounds) {
    n = 120
    a, b = plate(n), plate(n)
    for step in range(rounds) {
        a[1 + step % (n - 2)][n // 2] += 5.0
        relax(a, b, n)
        a, b = b, a
    }
    total = 0.0
    for row in a, for x in row, total += x
    print(int(total * 1000))
}

main(int(os.argv[1]) if len(os.argv) > 1 else 39000)
