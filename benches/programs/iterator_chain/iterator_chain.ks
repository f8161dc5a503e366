# Map, filter and sum as a chain. The program iterator_loop is the same work written out.

import os

func score(shift) {
    ret range(10000).map(x -> (x * x + shift) % 1009).filter(y -> y % 3 != 0).sum()
}

func main(rounds) {
    total = 0
    for shift in range(rounds), total += score(shift)
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 15000
main(n)
