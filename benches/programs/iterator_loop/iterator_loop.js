// The work of the program iterator_chain, written out as a loop.

"use strict";

/** @param {number} shift @returns {number} */
function score(shift) {
  let total = 0;
  for (let x = 0; x < 10000; x++) {
    const y = (x * x + shift) % 1009;
    if (y % 3 !== 0) total += y;
  }
  return total;
}

/** @param {number} rounds */
function main(rounds) {
  let total = 0;
  for (let shift = 0; shift < rounds; shift++) total += score(shift);
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 15000);
main(n);
