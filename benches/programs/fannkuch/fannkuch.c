// Pancake flips over every permutation: swaps in short lists of ints.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static int count_flips(const int *order, int *stack, int n) {
    for (int i = 0; i < n; i++) stack[i] = order[i];
    int flips = 0;
    while (stack[0] != 0) {
        for (int low = 0, high = stack[0]; low < high; low++, high--) {
            int top = stack[low];
            stack[low] = stack[high];
            stack[high] = top;
        }
        flips++;
    }
    return flips;
}

static bool next_permutation(int *order, int *turns, int n) {
    for (int i = 1; i < n; i++) {
        int first = order[0];
        for (int j = 0; j < i; j++) order[j] = order[j + 1];
        order[i] = first;
        if (++turns[i] <= i) return true;
        turns[i] = 0;
    }
    return false;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 10;
    int order[n], turns[n], stack[n];
    for (int i = 0; i < n; i++) order[i] = i, turns[i] = 0;
    long sign = 1, checksum = 0, most = 0;
    do {
        int flips = count_flips(order, stack, n);
        checksum += sign * flips;
        sign = -sign;
        if (flips > most) most = flips;
    } while (next_permutation(order, turns, n));
    printf("%ld %ld\n", checksum, most);
}
