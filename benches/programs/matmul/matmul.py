"""Multiplies two square matrices held as lists of rows."""

import sys

Matrix = list[list[float]]


def matrix(n: int, seed: int) -> Matrix:
    return [[(i * seed + j * j) % 17 / 7 - 1.0 for j in range(n)] for i in range(n)]


def multiply(a: Matrix, b: Matrix) -> Matrix:
    n = len(a)
    product = []
    for i in range(n):
        row = [0.0] * n
        for k in range(n):
            factor = a[i][k]
            other = b[k]
            for j in range(n):
                row[j] += factor * other[j]
        product.append(row)
    return product


def main(n: int) -> None:
    product = multiply(matrix(n, 3), matrix(n, 5))
    trace = 0.0
    for i in range(n):
        trace += product[i][i]
    print(f"{trace:.6f} {product[n // 2][n // 3]:.6f}")


n = int(sys.argv[1]) if len(sys.argv) > 1 else 900
main(n)
