"""The largest singular value of an infinite matrix, by power iteration: a small function called
in a float loop.
"""

import math
import sys


def entry(i: int, j: int) -> float:
    return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1)


def times(u: list[float], out: list[float]) -> None:
    n = len(u)
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += entry(i, j) * u[j]
        out[i] = total


def times_transposed(u: list[float], out: list[float]) -> None:
    n = len(u)
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += entry(j, i) * u[j]
        out[i] = total


def spectral_norm(n: int) -> float:
    u = [1.0] * n
    v = [0.0] * n
    between = [0.0] * n
    for _ in range(10):
        times(u, between)
        times_transposed(between, v)
        times(v, between)
        times_transposed(between, u)
    uv = 0.0
    vv = 0.0
    for i in range(n):
        uv += u[i] * v[i]
        vv += v[i] * v[i]
    return math.sqrt(uv / vv)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 3000
print(f"{spectral_norm(n):.9f}")
