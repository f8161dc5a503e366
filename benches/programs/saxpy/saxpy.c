// Adds a multiple of one float list to another, over and over.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void saxpy(double a, const double *xs, double *ys, int64_t n) {
    for (int64_t i = 0; i < n; i++) ys[i] += a * xs[i];
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 310000;
    int64_t n = 2000;
    double *xs = malloc(n * sizeof *xs), *ys = calloc(n, sizeof *ys);
    for (int64_t i = 0; i < n; i++) xs[i] = i % 17 * 0.25;
    for (int64_t turn = 0; turn < rounds; turn++) saxpy((turn % 7 - 2) * 0.01, xs, ys, n);
    double total = 0;
    for (int64_t i = 0; i < n; i++) total += ys[i];
    printf("%lld\n", (long long)total);
}
