"""A large graph that stays alive while its edges are replaced and garbage is made: the
collector's worst case.
"""

from __future__ import annotations

import sys


class Vertex:
    def __init__(self, label: int) -> None:
        self.label = label
        self.edges: list[Edge] = []


class Edge:
    def __init__(self, target: Vertex, weight: int) -> None:
        self.target = target
        self.weight = weight


def two_steps(vertex: Vertex) -> list[Edge]:
    routes = []
    for first in vertex.edges:
        for second in first.target.edges:
            routes.append(Edge(second.target, (first.weight + second.weight) % 1000))
    return routes


def main(size: int) -> None:
    graph = [Vertex(i) for i in range(size)]
    seed = 5
    for vertex in graph:
        for _ in range(4):
            seed = seed * 16807 % 2147483647
            vertex.edges.append(Edge(graph[seed % size], seed % 1000))
    for step in range(2 * size):
        seed = seed * 16807 % 2147483647
        vertex = graph[seed % size]
        vertex.edges[step % 4] = two_steps(vertex)[seed % 16]
    total = 0
    for vertex in graph:
        for edge in vertex.edges:
            total += edge.weight + edge.target.label
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 50000
main(n)
