// The sieve of Eratosthenes, run many times: strided stores into a list of flags.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static int count_primes(int limit) {
    bool *is_prime = malloc(limit + 1);
    for (int i = 0; i <= limit; i++) is_prime[i] = true;
    int count = 0;
    for (int i = 2; i <= limit; i++) {
        if (is_prime[i]) {
            count++;
            for (int multiple = 2 * i; multiple <= limit; multiple += i) is_prime[multiple] = false;
        }
    }
    free(is_prime);
    return count;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 600;
    long total = 0;
    for (int i = 1; i <= n; i++) total += count_primes(i % 20 * 10000 + 100);
    printf("%ld\n", total);
}
