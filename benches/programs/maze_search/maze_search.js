// Breadth-first search of a maze: a set and a dict keyed by pairs of coordinates.

"use strict";

// Arrays compare by identity, so a pair is packed into one number to serve as a key.
const STEPS = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/** @param {number} size @returns {Set<number>} */
function randomWalls(size) {
  const walls = new Set();
  let seed = 7;
  for (let x = 0; x < size; x++) {
    for (let y = 0; y < size; y++) {
      seed = (seed * 16807) % 2147483647;
      if (seed % 4 === 0 && x + y > 4) walls.add(x * size + y);
    }
  }
  return walls;
}

/** @param {number} size @param {Set<number>} walls @returns {Map<number, number>} */
function distances(size, walls) {
  const found = new Map([[0, 0]]);
  let frontier = [[0, 0]];
  while (frontier.length > 0) {
    const reached = [];
    for (const [x, y] of frontier) {
      const distance = found.get(x * size + y) + 1;
      for (const [dx, dy] of STEPS) {
        if (x + dx >= 0 && x + dx < size && y + dy >= 0 && y + dy < size) {
          const cell = (x + dx) * size + y + dy;
          if (!walls.has(cell) && !found.has(cell)) {
            found.set(cell, distance);
            reached.push([x + dx, y + dy]);
          }
        }
      }
    }
    frontier = reached;
  }
  return found;
}

const n = Number(process.argv[2] ?? 1000);
const found = distances(n, randomWalls(n));
let total = 0;
for (const distance of found.values()) total += distance;
console.log(`${found.size} ${total}`);
