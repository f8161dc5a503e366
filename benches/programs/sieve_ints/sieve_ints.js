// Counts the primes below many limits with a sieve over a list of ints.

"use strict";

/** @param {number[]} flags @param {number} limit @returns {number} */
function countPrimes(flags, limit) {
  for (let i = 2; i < limit; i++) flags[i] = 1;
  for (let p = 2; p * p < limit; p++) {
    if (flags[p] === 1) {
      for (let multiple = p * p; multiple < limit; multiple += p) flags[multiple] = 0;
    }
  }
  let count = 0;
  for (let i = 2; i < limit; i++) count += flags[i];
  return count;
}

/** @param {number} rounds */
function main(rounds) {
  const flags = new Array(30000).fill(0);
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) check += countPrimes(flags, 30000 - (turn % 1000));
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 4700));
