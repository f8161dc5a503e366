"""A pipeline of generators consumed by a loop: the cost of suspending and resuming."""

import sys
from collections.abc import Iterator


def residues(count: int) -> Iterator[int]:
    for i in range(count):
        yield i * 7 % 1009


def running_sums(items: Iterator[int]) -> Iterator[int]:
    total = 0
    for item in items:
        total = (total + item) % 65521
        if item % 3 != 0:
            yield total


def main(count: int) -> None:
    total = 0
    for value in running_sums(residues(count)):
        total += value
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 38000000
main(n)
