// Spreads heat over a plate held as a list of lists, with a five-point stencil.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void relax(double **src, double **dst, int64_t n) {
    for (int64_t i = 1; i < n - 1; i++)
        for (int64_t j = 1; j < n - 1; j++)
            dst[i][j] = 0.2 * (src[i][j] + src[i - 1][j] + src[i + 1][j] +
                               src[i][j - 1] + src[i][j + 1]);
}

static double **plate(int64_t n) {
    double **rows = malloc(n * sizeof *rows);
    for (int64_t i = 0; i < n; i++) {
        rows[i] = malloc(n * sizeof **rows);
        for (int64_t j = 0; j < n; j++) rows[i][j] = (i * 7 + j * 13) % 100;
    }
    return rows;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 39000;
    int64_t n = 120;
    double **a = plate(n), **b = plate(n);
    for (int64_t step = 0; step < rounds; step++) {
        a[1 + step % (n - 2)][n / 2] += 5.0;
        relax(a, b, n);
        double **swap = a;
        a = b;
        b = swap;
    }
    double total = 0;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) total += a[i][j];
    printf("%lld\n", (long long)(total * 1000));
}
