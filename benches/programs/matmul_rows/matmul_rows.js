// Accumulates products of float matrices held as lists of lists, in i-k-j order.

"use strict";

/** @param {number[][]} c @param {number[][]} a @param {number[][]} b @param {number} n */
function multiplyInto(c, a, b, n) {
  for (let i = 0; i < n; i++) {
    const out = c[i];
    for (let k = 0; k < n; k++) {
      const factor = a[i][k];
      const row = b[k];
      for (let j = 0; j < n; j++) out[j] += factor * row[j];
    }
  }
}

/** @param {number} n @param {number} salt @returns {number[][]} */
function matrix(n, salt) {
  const row = (_, i) => Array.from({ length: n }, (_, j) => ((i * salt + j * 3) % 11) * 0.1);
  return Array.from({ length: n }, row);
}

/** @param {number} rounds */
function main(rounds) {
  const n = Math.min(rounds, 120);
  const [a, b, c] = [matrix(n, 5), matrix(n, 7), matrix(n, 2)];
  for (let turn = 0; turn < rounds; turn++) {
    a[turn % n][(turn * 7) % n] += 0.5;
    multiplyInto(c, a, b, n);
  }
  let total = 0;
  for (const row of c) for (const x of row) total += x;
  console.log(`${Math.floor(total)}`);
}

main(Number(process.argv[2] ?? 860));
