// A script with no functions: every loop is at top level, on module variables.

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 550000;

    long longest = 0, longest_start = 0;
    for (long start = 1; start < n; start++) {
        long steps = 0;
        for (long x = start; x != 1; steps++) x = x % 2 == 0 ? x / 2 : 3 * x + 1;
        if (steps > longest) {
            longest = steps;
            longest_start = start;
        }
    }
    printf("%ld %ld\n", longest_start, longest);

    long slices = 100L * n;
    double area = 0;
    for (long i = 0; i < slices; i++) {
        double t = (i + 0.5) / slices;
        area += 4 / (1 + t * t);
    }
    printf("%.9f\n", area / slices);
}
