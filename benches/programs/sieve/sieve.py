"""The sieve of Eratosthenes, run many times: strided stores into a list of flags."""

import sys


def count_primes(limit: int) -> int:
    is_prime = [True] * (limit + 1)
    count = 0
    for i in range(2, limit + 1):
        if is_prime[i]:
            count += 1
            for multiple in range(2 * i, limit + 1, i):
                is_prime[multiple] = False
    return count


def main(rounds: int) -> None:
    total = 0
    for i in range(1, rounds + 1):
        total += count_primes(i % 20 * 10000 + 100)
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 600
main(n)
