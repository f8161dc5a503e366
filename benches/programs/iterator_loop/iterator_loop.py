"""The work of the program iterator_chain, written out as a loop."""

import sys


def score(shift: int) -> int:
    total = 0
    for x in range(10000):
        y = (x * x + shift) % 1009
        if y % 3 != 0:
            total += y
    return total


def main(rounds: int) -> None:
    total = 0
    for shift in range(rounds):
        total += score(shift)
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 15000
main(n)
