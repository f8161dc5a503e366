// Counts the primes below many limits with a sieve over a list of ints.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t count_primes(int64_t *flags, int64_t limit) {
    for (int64_t i = 2; i < limit; i++) flags[i] = 1;
    for (int64_t p = 2; p * p < limit; p++)
        if (flags[p] == 1)
            for (int64_t multiple = p * p; multiple < limit; multiple += p) flags[multiple] = 0;
    int64_t count = 0;
    for (int64_t i = 2; i < limit; i++) count += flags[i];
    return count;
}

int main(int argc, char **argv) {
    int64_t rounds = argc > 1 ? atoll(argv[1]) : 4700;
    int64_t *flags = calloc(30000, sizeof *flags), check = 0;
    for (int64_t turn = 0; turn < rounds; turn++) check += count_primes(flags, 30000 - turn % 1000);
    printf("%lld\n", (long long)check);
}
