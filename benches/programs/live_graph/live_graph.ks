# A large graph that stays alive while its edges are replaced and garbage is made: the
# collector's worst case.

import os

type Vertex {
    func __init(self, label) {
        self.label = label
        self.edges = []
    }
}

type Edge {
    func __init(self, target, weight) {
        self.target = target
        self.weight = weight
    }
}

func two_steps(vertex) {
    routes = []
    for first in vertex.edges {
        for second in first.target.edges {
            routes.push(Edge(second.target, (first.weight + second.weight) % 1000))
        }
    }
    ret routes
}

func main(size) {
    graph = [Vertex(i) for i in range(size)]
    seed = 5
    for vertex in graph {
        for _ in range(4) {
            seed = seed * 16807 % 2147483647
            vertex.edges.push(Edge(graph[seed % size], seed % 1000))
        }
    }
    for step in range(2 * size) {
        seed = seed * 16807 % 2147483647
        vertex = graph[seed % size]
        vertex.edges[step % 4] = two_steps(vertex)[seed % 16]
    }
    total = 0
    for vertex in graph {
        for edge in vertex.edges, total += edge.weight + edge.target.label
    }
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 50000
main(n)
