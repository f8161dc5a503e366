# Multiplies two square matrices held as lists of rows.

import os

func matrix(n, seed) {
    ret [[(i * seed + j * j) % 17 / 7 - 1.0 for j in range(n)] for i in range(n)]
}

func multiply(a, b) {
    n = len(a)
    product = []
    for i in range(n) {
        row = [0.0] * n
        for k in range(n) {
            factor = a[i][k]
            other = b[k]
            for j in range(n), row[j] += factor * other[j]
        }
        product.push(row)
    }
    ret product
}

func main(n) {
    product = multiply(matrix(n, 3), matrix(n, 5))
    trace = 0.0
    for i in range(n), trace += product[i][i]
    printf('%.6f %.6f\n', trace, product[n // 2][n // 3])
}

n = int(os.argv[1]) if len(os.argv) > 1 else 900
main(n)
