// Sums a list of ints again after each small change to it.

"use strict";

/** @param {number[]} xs @returns {number} */
function totalOf(xs) {
  let total = 0;
  for (let i = 0; i < xs.length; i++) total += xs[i];
  return total;
}

/** @param {number} rounds */
function main(rounds) {
  const n = 3000;
  const xs = Array.from({ length: n }, (_, i) => (i * 7919) % 1000);
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    xs[turn % n] = check % 1000;
    check = (check + totalOf(xs)) % 1000000007;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 760000));
