# Escape times over the Mandelbrot set: a tight float loop with an early exit.

import os

LIMIT = 200

func escape_time(cr, ci) {
    zr = 0.0
    zi = 0.0
    for i in range(LIMIT) {
        if zr * zr + zi * zi > 4.0, ret i
        zr, zi = zr * zr - zi * zi + cr, 2.0 * zr * zi + ci
    }
    ret LIMIT
}

func main(size) {
    inside = 0
    total = 0
    for y in range(size) {
        for x in range(size) {
            steps = escape_time(2.0 * x / size - 1.5, 2.0 * y / size - 1.0)
            total += steps
            if steps == LIMIT, inside += 1
        }
    }
    print(inside, total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 1500
main(n)
