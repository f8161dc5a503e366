// Accumulates products of float matrices held as lists of lists, in i-k-j order.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void multiply_into(double **c, double **a, double **b, int64_t n) {
    for (int64_t i = 0; i < n; i++) {
        double *out = c[i];
        for (int64_t k = 0; k < n; k++) {
            double factor = a[i][k], *row = b[k];
            for (int64_t j = 0; j < n; j++) out[j] += factor * row[j];
        }
    }
}

static double **matrix(int64_t n, int64_t salt) {
    double **rows = malloc(n * sizeof *rows);
    for (int64_t i = 0; i < n; i++) {
        rows[i] = malloc(n * sizeof **rows);
        for (int64_t j = 0; j < n; j++) rows[i][j] = (i * salt + j * 3) % 11 * 0.1;
    }
    return rows;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 860;
    int64_t n = rounds < 120 ? rounds : 120;
    double **a = matrix(n, 5), **b = matrix(n, 7), **c = matrix(n, 2);
    for (int64_t turn = 0; turn < rounds; turn++) {
        a[turn % n][turn * 7 % n] += 0.5;
        multiply_into(c, a, b, n);
    }
    double total = 0;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) total += c[i][j];
    printf("%lld\n", (long long)total);
}
