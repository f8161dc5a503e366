// Escape times over the Mandelbrot set: a tight float loop with an early exit.

#include <stdio.h>
#include <stdlib.h>

enum { LIMIT = 200 };

static int escape_time(double cr, double ci) {
    double zr = 0, zi = 0;
    for (int i = 0; i < LIMIT; i++) {
        if (zr * zr + zi * zi > 4) return i;
        double next = zr * zr - zi * zi + cr;
        zi = 2 * zr * zi + ci;
        zr = next;
    }
    return LIMIT;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 1500;
    long inside = 0, total = 0;
    for (int y = 0; y < n; y++) {
        for (int x = 0; x < n; x++) {
            int steps = escape_time(2.0 * x / n - 1.5, 2.0 * y / n - 1);
            total += steps;
            if (steps == LIMIT) inside++;
        }
    }
    printf("%ld %ld\n", inside, total);
}
