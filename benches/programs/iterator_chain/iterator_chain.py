"""Map, filter and sum as a chain. The program iterator_loop is the same work written out."""

import sys


def score(shift: int) -> int:
    return sum(filter(lambda y: y % 3 != 0, map(lambda x: (x * x + shift) % 1009, range(10000))))


def main(rounds: int) -> None:
    total = 0
    for shift in range(rounds):
        total += score(shift)
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 15000
main(n)
