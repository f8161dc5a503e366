# Counts the primes below many limits with a sieve over a list of ints.

import os

func count_primes(flags, limit) {
    for i in range(2, limit), flags[i] = 1
    p = 2
    while p * p < limit {
        if flags[p] == 1 {
            for multiple in range(p * p, limit, p), flags[multiple] = 0
        }
        p += 1
    }
    count = 0
    for i in range(2, limit), count += flags[i]
    ret count
}

func main(rounds) {
    flags = [0] * 30000
    check = 0
    for turn in range(rounds), check += count_primes(flags, 30000 - turn % 1000)
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 4700)
