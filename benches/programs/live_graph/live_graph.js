// A large graph that stays alive while its edges are replaced and garbage is made: the
// collector's worst case.

"use strict";

class Vertex {
  /** @param {number} label */
  constructor(label) {
    this.label = label;
    /** @type {Edge[]} */
    this.edges = [];
  }
}

class Edge {
  /** @param {Vertex} target @param {number} weight */
  constructor(target, weight) {
    this.target = target;
    this.weight = weight;
  }
}

/** @param {Vertex} vertex @returns {Edge[]} */
function twoSteps(vertex) {
  const routes = [];
  for (const first of vertex.edges) {
    for (const second of first.target.edges) {
      routes.push(new Edge(second.target, (first.weight + second.weight) % 1000));
    }
  }
  return routes;
}

/** @param {number} size */
function main(size) {
  const graph = Array.from({ length: size }, (_, i) => new Vertex(i));
  let seed = 5;
  for (const vertex of graph) {
    for (let i = 0; i < 4; i++) {
      seed = (seed * 16807) % 2147483647;
      vertex.edges.push(new Edge(graph[seed % size], seed % 1000));
    }
  }
  for (let step = 0; step < 2 * size; step++) {
    seed = (seed * 16807) % 2147483647;
    const vertex = graph[seed % size];
    vertex.edges[step % 4] = twoSteps(vertex)[seed % 16];
  }
  let total = 0;
  for (const vertex of graph) {
    for (const edge of vertex.edges) total += edge.weight + edge.target.label;
  }
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 50000);
main(n);
