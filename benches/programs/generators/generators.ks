# A pipeline of generators consumed by a loop: the cost of suspending and resuming.

import os

func residues(count) {
    for i in range(count) {
        yield i * 7 % 1009
    }
}

func running_sums(items) {
    total = 0
    for item in items {
        total = (total + item) % 65521
        if item % 3 != 0 {
            yield total
        }
    }
}

func main(count) {
    total = 0
    for value in running_sums(residues(count)), total += value
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 38000000
main(n)
