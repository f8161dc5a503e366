// The 0/1 knapsack, in one list of ints that is walked downwards.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t max(int64_t a, int64_t b) { return a > b ? a : b; }

static int64_t best_value(const int64_t *weights, const int64_t *values, int64_t count,
                          int64_t capacity) {
    int64_t *best = calloc(capacity + 1, sizeof *best);
    for (int64_t i = 0; i < count; i++) {
        int64_t weight = weights[i], value = values[i];
        for (int64_t room = capacity; room >= weight; room--)
            best[room] = max(best[room], best[room - weight] + value);
    }
    int64_t result = best[capacity];
    free(best);
    return result;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 6000;
    int64_t count = rounds < 100 ? rounds : 100, total = 0;
    int64_t *weights = malloc(count * sizeof *weights), *values = malloc(count * sizeof *values);
    for (int64_t turn = 0; turn < rounds; turn++) {
        for (int64_t i = 0; i < count; i++) weights[i] = 5 + (i * 37 + turn) % 120;
        for (int64_t i = 0; i < count; i++) values[i] = 10 + (i * 91 + turn * 7) % 500;
        total += best_value(weights, values, count, 3000 + turn % 50);
    }
    printf("%lld\n", (long long)total);
}
