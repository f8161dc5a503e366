"""Breadth-first search of a maze: a set and a dict keyed by pairs of coordinates."""

import sys

Cell = tuple[int, int]
STEPS = [(1, 0), (0, 1), (-1, 0), (0, -1)]


def random_walls(size: int) -> set[Cell]:
    walls = set()
    seed = 7
    for x in range(size):
        for y in range(size):
            seed = seed * 16807 % 2147483647
            if seed % 4 == 0 and x + y > 4:
                walls.add((x, y))
    return walls


def distances(size: int, walls: set[Cell]) -> dict[Cell, int]:
    found = {(0, 0): 0}
    frontier = [(0, 0)]
    while frontier:
        reached = []
        for x, y in frontier:
            distance = found[(x, y)] + 1
            for dx, dy in STEPS:
                if 0 <= x + dx < size and 0 <= y + dy < size:
                    cell = (x + dx, y + dy)
                    if cell not in walls and cell not in found:
                        found[cell] = distance
                        reached.append(cell)
        frontier = reached
    return found


n = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
found = distances(n, random_walls(n))
print(len(found), sum(found.values()))
