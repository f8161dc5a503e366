// Adds a multiple of one float list to another, over and over.

"use strict";

/** @param {number} factor @param {number[]} xs @param {number[]} ys */
function saxpy(factor, xs, ys) {
  for (let i = 0; i < xs.length; i++) ys[i] += factor * xs[i];
}

/** @param {number} rounds */
function main(rounds) {
  const n = 2000;
  const xs = Array.from({ length: n }, (_, i) => (i % 17) * 0.25);
  const ys = new Array(n).fill(0);
  for (let turn = 0; turn < rounds; turn++) saxpy(((turn % 7) - 2) * 0.01, xs, ys);
  console.log(`${Math.floor(ys.reduce((total, y) => total + y, 0))}`);
}

main(Number(process.argv[2] ?? 310000));
