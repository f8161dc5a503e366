"""Finds the least risky path through caves with Dijkstra over Point tuples."""

import sys
from collections import namedtuple
from heapq import heappop, heappush
from typing import Callable, Optional

N = int(sys.argv[1]) if len(sys.argv) > 1 else 70


def make_rng(state: int) -> Callable[[int], int]:
    def draw(n: int) -> int:
        nonlocal state
        state = state * 48271 % 2147483647
        return state % n

    return draw


rnd = make_rng(531)

Point = namedtuple("Point", ["x", "y"])


def neighbours(p: Point) -> list[Point]:
    return [Point(p.x + dx, p.y + dy) for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1))]


def lowest_risk(cave: dict[Point, int], start: Point, goal: Point) -> Optional[int]:
    done = set()
    frontier = [(0, start)]
    while frontier:
        risk, here = heappop(frontier)
        if here == goal:
            return risk
        if here in done:
            continue
        done.add(here)
        for p in neighbours(here):
            if p in cave and p not in done:
                heappush(frontier, (risk + cave[p], p))


risks = []
for _ in range(4):
    cave = {Point(x, y): rnd(9) + 1 for x in range(N) for y in range(N)}
    risks.append(lowest_risk(cave, min(cave), max(cave)))
print(sum(risks), min(risks), max(risks))
