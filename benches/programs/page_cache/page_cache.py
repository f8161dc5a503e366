"""Compares two cache eviction policies on one trace of page requests."""

import sys
from typing import Callable

N = int(sys.argv[1]) if len(sys.argv) > 1 else 600000


def make_rng(state: int) -> Callable[[int], int]:
    def draw(n: int) -> int:
        nonlocal state
        state = state * 48271 % 2147483647
        return state % n

    return draw


rnd = make_rng(1710)


class Fifo:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.pages = {}

    def __contains__(self, key: str) -> bool:
        return key in self.pages

    def __len__(self) -> int:
        return len(self.pages)

    def touch(self, key: str) -> None:
        self.pages[key] += 1

    def load(self, key: str) -> None:
        if len(self) >= self.capacity:
            del self.pages[next(iter(self.pages))]
        self.pages[key] = 1


class Lru(Fifo):
    def touch(self, key: str) -> None:
        self.pages[key] = self.pages.pop(key) + 1


trace = [f"/page/{rnd(40) * rnd(40)}" for _ in range(N)]
for policy in (Fifo, Lru):
    cache = policy(150)
    hits = 0
    for url in trace:
        if url in cache:
            hits += 1
            cache.touch(url)
        else:
            cache.load(url)
    print(policy.__name__, hits, sum(cache.pages.values()))
