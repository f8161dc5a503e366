# The xorshift64* generator as an object: 64-bit state kept in a field.

import os

MASK = 0xFFFFFFFFFFFFFFFF

type Random {
    func __init(self, seed) {
        self.state = seed
    }

    func next(self) {
        x = self.state
        x ^= x >> 12
        x ^= (x << 25) & MASK
        x ^= x >> 27
        self.state = x
        ret (x * 0x2545F4914F6CDD1D) & MASK
    }
}

func main(draws) {
    random = Random(0x9E3779B97F4A7C15)
    buckets = [0] * 16
    for _ in range(draws), buckets[random.next() >> 60] += 1
    print(random.next(), buckets[0], buckets[15])
}

n = int(os.argv[1]) if len(os.argv) > 1 else 25000000
main(n)
