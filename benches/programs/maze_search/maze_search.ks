# Breadth-first search of a maze: a set and a dict keyed by pairs of coordinates.

import os

STEPS = [(1, 0), (0, 1), (-1, 0), (0, -1)]

func random_walls(size) {
    walls = set()
    seed = 7
    for x in range(size) {
        for y in range(size) {
            seed = seed * 16807 % 2147483647
            if seed % 4 == 0 && x + y > 4, walls.add((x, y))
        }
    }
    ret walls
}

func distances(size, walls) {
    found = {(0, 0): 0}
    frontier = [(0, 0)]
    while frontier {
        reached = []
        for x, y in frontier {
            distance = found[(x, y)] + 1
            for dx, dy in STEPS {
                if 0 <= x + dx < size && 0 <= y + dy < size {
                    cell = (x + dx, y + dy)
                    if cell !in walls && cell !in found {
                        found[cell] = distance
                        reached.push(cell)
                    }
                }
            }
        }
        frontier = reached
    }
    ret found
}

n = int(os.argv[1]) if len(os.argv) > 1 else 1000
found = distances(n, random_walls(n))
print(len(found), sum(found.values()))
