// Sums a list of ints again after each small change to it.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t total_of(const int64_t *xs, int64_t n) {
    int64_t total = 0;
    for (int64_t i = 0; i < n; i++) total += xs[i];
    return total;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 760000;
    int64_t n = 3000, check = 0;
    int64_t *xs = malloc(n * sizeof *xs);
    for (int64_t i = 0; i < n; i++) xs[i] = i * 7919 % 1000;
    for (int64_t turn = 0; turn < rounds; turn++) {
        xs[turn % n] = check % 1000;
        check = (check + total_of(xs, n)) % 1000000007;
    }
    printf("%lld\n", (long long)check);
}
