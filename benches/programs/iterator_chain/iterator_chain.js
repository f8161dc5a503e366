// Map, filter and sum as a chain. The program iterator_loop is the same work written out.

"use strict";

// Node 20 has these methods on arrays only, not on iterators.
const RANGE = Array.from({ length: 10000 }, (_, i) => i);

/** @param {number} shift @returns {number} */
function score(shift) {
  return RANGE.map((x) => (x * x + shift) % 1009)
    .filter((y) => y % 3 !== 0)
    .reduce((total, y) => total + y, 0);
}

/** @param {number} rounds */
function main(rounds) {
  let total = 0;
  for (let shift = 0; shift < rounds; shift++) total += score(shift);
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 15000);
main(n);
