# Finds the least risky path through caves with Dijkstra over Point tuples.

import os

from util import Heap

N = int(os.argv[1]) if len(os.argv) > 1 else 70

func make_rng(state) {
    func draw(n) {
        outer state
        state = state * 48271 % 2147483647
        ret state % n
    }
    ret draw
}
rnd = make_rng(531)

Point = attrtuple.make('Point', ['x', 'y'])

func neighbours(p) {
    ret [Point(p.x + dx, p.y + dy) for dx, dy in ((1, 0), (0, 1), (-1, 0), (0, -1))]
}

func lowest_risk(cave, start, goal) {
    done = set()
    frontier = Heap([(0, start)])
    while frontier {
        risk, here = frontier.pop()
        if here == goal, ret risk
        if here in done, cont
        done.add(here)
        for p in neighbours(here) {
            if p in cave && p !in done, frontier.push((risk + cave[p], p))
        }
    }
}

risks = []
for _ in range(4) {
    cave = {Point(x, y): rnd(9) + 1 for x in range(N) for y in range(N)}
    risks.push(lowest_risk(cave, min(cave), max(cave)))
}
print(sum(risks), min(risks), max(risks))
