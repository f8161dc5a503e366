// Conway's game of life on a list of lists with a dead border.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void step(int64_t **grid, int64_t **next, int64_t n) {
    for (int64_t y = 1; y < n - 1; y++) {
        int64_t *up = grid[y - 1], *row = grid[y], *down = grid[y + 1];
        for (int64_t x = 1; x < n - 1; x++) {
            int64_t around = up[x - 1] + up[x] + up[x + 1] + row[x - 1] + row[x + 1] +
                             down[x - 1] + down[x] + down[x + 1];
            next[y][x] = around == 3 || (around == 2 && row[x] == 1) ? 1 : 0;
        }
    }
}

static int64_t **zeros(int64_t n) {
    int64_t **rows = malloc(n * sizeof *rows);
    for (int64_t y = 0; y < n; y++) rows[y] = calloc(n, sizeof **rows);
    return rows;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 40000;
    int64_t n = 96, seed = 1, total = 0;
    int64_t **grid = zeros(n), **next = zeros(n);
    for (int64_t turn = 0; turn < rounds; turn++) {
        if (turn % 200 == 0)
            for (int64_t y = 1; y < n - 1; y++)
                for (int64_t x = 1; x < n - 1; x++) {
                    seed = (seed * 75 + 74) % 65537;
                    grid[y][x] = seed % 3 == 0 ? 1 : 0;
                }
        step(grid, next, n);
        int64_t **swap = grid;
        grid = next;
        next = swap;
        for (int64_t x = 0; x < n; x++) total += grid[turn % n][x];
    }
    printf("%lld\n", (long long)total);
}
