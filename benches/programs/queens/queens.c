// Counts the ways to place n queens, by backtracking.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long place(int row, int n, bool *columns, bool *rising, bool *falling) {
    if (row == n) return 1;
    long count = 0;
    for (int column = 0; column < n; column++) {
        int up = row + column, down = row - column + n;
        if (!columns[column] && !rising[up] && !falling[down]) {
            columns[column] = rising[up] = falling[down] = true;
            count += place(row + 1, n, columns, rising, falling);
            columns[column] = rising[up] = falling[down] = false;
        }
    }
    return count;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 13;
    printf("%ld\n", place(0, n, calloc(n, 1), calloc(2 * n, 1), calloc(2 * n, 1)));
}
