# Fermat's test on numbers near 2 ** 62: modular products that pass 64 bits.

import os

func power(base, exponent, modulus) {
    result = 1
    while exponent > 0 {
        if exponent & 1, result = result * base % modulus
        base = base * base % modulus
        exponent >>= 1
    }
    ret result
}

func main(candidates) {
    count = 0
    last = 0
    for i in range(candidates) {
        candidate = (1 << 62) + 2 * i + 1
        if power(3, candidate - 1, candidate) == 1 {
            count += 1
            last = candidate
        }
    }
    print(count, last)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 350000
main(n)
