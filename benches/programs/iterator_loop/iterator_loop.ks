# The work of the program iterator_chain, written out as a loop.

import os

func score(shift) {
    total = 0
    for x in range(10000) {
        y = (x * x + shift) % 1009
        if y % 3 != 0, total += y
    }
    ret total
}

func main(rounds) {
    total = 0
    for shift in range(rounds), total += score(shift)
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 15000
main(n)
