# The largest singular value of an infinite matrix, by power iteration: a small function called
# in a float loop.

import m
import os

func entry(i, j) {
    ret 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1)
}

func times(u, out) {
    n = len(u)
    for i in range(n) {
        total = 0.0
        for j in range(n), total += entry(i, j) * u[j]
        out[i] = total
    }
}

func times_transposed(u, out) {
    n = len(u)
    for i in range(n) {
        total = 0.0
        for j in range(n), total += entry(j, i) * u[j]
        out[i] = total
    }
}

func spectral_norm(n) {
    u = [1.0] * n
    v = [0.0] * n
    between = [0.0] * n
    for _ in range(10) {
        times(u, between)
        times_transposed(between, v)
        times(v, between)
        times_transposed(between, u)
    }
    uv = 0.0
    vv = 0.0
    for i in range(n) {
        uv += u[i] * v[i]
        vv += v[i] * v[i]
    }
    ret m.sqrt(uv / vv)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 3000
printf('%.9f\n', spectral_norm(n))
