// A pipeline of generators consumed by a loop: the cost of suspending and resuming.

"use strict";

/** @param {number} count @returns {Generator<number>} */
function* residues(count) {
  for (let i = 0; i < count; i++) yield (i * 7) % 1009;
}

/** @param {Iterable<number>} items @returns {Generator<number>} */
function* runningSums(items) {
  let total = 0;
  for (const item of items) {
    total = (total + item) % 65521;
    if (item % 3 !== 0) yield total;
  }
}

/** @param {number} count */
function main(count) {
  let total = 0;
  for (const value of runningSums(residues(count))) total += value;
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 38000000);
main(n);
