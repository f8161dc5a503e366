// Conway's game of life on a list of lists with a dead border.

"use strict";

/** @param {number[][]} grid @param {number[][]} next @param {number} n */
function step(grid, next, n) {
  for (let y = 1; y < n - 1; y++) {
    const up = grid[y - 1];
    const row = grid[y];
    const down = grid[y + 1];
    for (let x = 1; x < n - 1; x++) {
      const around = up[x - 1] + up[x] + up[x + 1] + row[x - 1] + row[x + 1] +
        down[x - 1] + down[x] + down[x + 1];
      next[y][x] = around === 3 || (around === 2 && row[x] === 1) ? 1 : 0;
    }
  }
}

/** @param {number} n @returns {number[][]} */
function zeros(n) {
  return Array.from({ length: n }, () => new Array(n).fill(0));
}

/** @param {number} rounds */
function main(rounds) {
  const n = 96;
  let grid = zeros(n);
  let next = zeros(n);
  let seed = 1;
  let total = 0;
  for (let turn = 0; turn < rounds; turn++) {
    if (turn % 200 === 0) {
      for (let y = 1; y < n - 1; y++) {
        for (let x = 1; x < n - 1; x++) {
          seed = (seed * 75 + 74) % 65537;
          grid[y][x] = seed % 3 === 0 ? 1 : 0;
        }
      }
    }
    step(grid, next, n);
    [grid, next] = [next, grid];
    for (const cell of grid[turn % n]) total += cell;
  }
  console.log(`${total}`);
}

main(Number(process.argv[2] ?? 40000));
