"""Closures made afresh and passed to higher-order functions."""

import sys
from collections.abc import Callable


def transform(items: list[int], f: Callable[[int], int]) -> list[int]:
    results = []
    for item in items:
        results.append(f(item))
    return results


def select(items: list[int], keep: Callable[[int], bool]) -> list[int]:
    results = []
    for item in items:
        if keep(item):
            results.append(item)
    return results


def reduce(items: list[int], total: int, combine: Callable[[int, int], int]) -> int:
    for item in items:
        total = combine(total, item)
    return total


def compose(f: Callable[[int], int], g: Callable[[int], int]) -> Callable[[int], int]:
    return lambda x: g(f(x))


def counter() -> Callable[[], int]:
    count = 0

    def tick() -> int:
        nonlocal count
        count += 1
        return count

    return tick


def score(items: list[int], shift: int, tick: Callable[[], int]) -> int:
    moved = transform(items, compose(lambda x: x + shift, lambda x: x * 3))
    kept = select(moved, lambda x: x % 7 != shift % 7)
    return reduce(kept, 0, lambda total, x: total + x + tick() % 2)


def main(rounds: int) -> None:
    items = list(range(1000))
    tick = counter()
    total = 0
    for i in range(rounds):
        total += score(items, i % 100, tick)
    print(total, tick())


n = int(sys.argv[1]) if len(sys.argv) > 1 else 35000
main(n)
