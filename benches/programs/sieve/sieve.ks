# The sieve of Eratosthenes, run many times: strided stores into a list of flags.

import os

func count_primes(limit) {
    is_prime = [true] * (limit + 1)
    count = 0
    for i in range(2, limit + 1) {
        if is_prime[i] {
            count += 1
            for multiple in range(2 * i, limit + 1, i), is_prime[multiple] = false
        }
    }
    ret count
}

func main(rounds) {
    total = 0
    for i in range(1, rounds + 1), total += count_primes(i % 20 * 10000 + 100)
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 600
main(n)
