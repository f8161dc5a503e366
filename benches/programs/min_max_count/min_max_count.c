// Finds the range of a list of ints, and counts those above its middle.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int64_t low, high;
} Bounds;

static Bounds bounds(const int64_t *xs, int64_t n) {
    int64_t low = xs[0], high = xs[0];
    for (int64_t i = 0; i < n; i++) {
        if (xs[i] < low) low = xs[i];
        high = xs[i] > high ? xs[i] : high;
    }
    return (Bounds){low, high};
}

static int64_t count_above(const int64_t *xs, int64_t n, int64_t limit) {
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        if (xs[i] > limit) count++;
    return count;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 400000;
    int64_t n = 2500, check = 0;
    int64_t *xs = malloc(n * sizeof *xs);
    for (int64_t i = 0; i < n; i++) xs[i] = i * 7919 % 10007;
    for (int64_t turn = 0; turn < rounds; turn++) {
        Bounds b = bounds(xs, n);
        check = (check * 31 + b.high - b.low + count_above(xs, n, (b.low + b.high) / 2)) % 1000003;
        xs[turn % n] = check % 20000;
    }
    printf("%lld\n", (long long)check);
}
