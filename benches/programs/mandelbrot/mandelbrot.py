"""Escape times over the Mandelbrot set: a tight float loop with an early exit."""

import sys

LIMIT = 200


def escape_time(cr: float, ci: float) -> int:
    zr = 0.0
    zi = 0.0
    for i in range(LIMIT):
        if zr * zr + zi * zi > 4.0:
            return i
        zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
    return LIMIT


def main(size: int) -> None:
    inside = 0
    total = 0
    for y in range(size):
        for x in range(size):
            steps = escape_time(2.0 * x / size - 1.5, 2.0 * y / size - 1.0)
            total += steps
            if steps == LIMIT:
                inside += 1
    print(inside, total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 1500
main(n)
