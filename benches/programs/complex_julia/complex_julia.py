"""Escape times over a Julia set, in complex arithmetic."""

import sys


def escape_time(z: complex, c: complex) -> int:
    for i in range(200):
        if z.real * z.real + z.imag * z.imag > 4.0:
            return i
        z = z * z + c
    return 200


def main(size: int) -> None:
    total = 0
    for y in range(size):
        for x in range(size):
            z = complex(3.0 * x / size - 1.5, 2.0 * y / size - 1.0)
            total += escape_time(z, -0.8 + 0.156j)
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 1800
main(n)
