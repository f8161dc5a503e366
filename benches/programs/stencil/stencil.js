// Spreads heat over a plate held as a list of lists, with a five-point stencil.

"use strict";

/** @param {number[][]} src @param {number[][]} dst @param {number} n */
function relax(src, dst, n) {
  for (let i = 1; i < n - 1; i++) {
    for (let j = 1; j < n - 1; j++) {
      dst[i][j] = 0.2 * (src[i][j] + src[i - 1][j] + src[i + 1][j] + src[i][j - 1] + src[i][j + 1]);
    }
  }
}

/** @param {number} n @returns {number[][]} */
function plate(n) {
  const row = (_, i) => Array.from({ length: n }, (_, j) => (i * 7 + j * 13) % 100);
  return Array.from({ length: n }, row);
}

/** @param {number} rounds */
function main(rounds) {
  const n = 120;
  let a = plate(n);
  let b = plate(n);
  for (let step = 0; step < rounds; step++) {
    a[1 + (step % (n - 2))][n / 2] += 5;
    relax(a, b, n);
    [a, b] = [b, a];
  }
  let total = 0;
  for (const row of a) for (const x of row) total += x;
  console.log(`${Math.floor(total * 1000)}`);
}

main(Number(process.argv[2] ?? 39000));
