// The sieve of Eratosthenes, run many times: strided stores into a list of flags.

"use strict";

/** @param {number} limit @returns {number} */
function countPrimes(limit) {
  const isPrime = new Array(limit + 1).fill(true);
  let count = 0;
  for (let i = 2; i <= limit; i++) {
    if (isPrime[i]) {
      count++;
      for (let multiple = 2 * i; multiple <= limit; multiple += i) isPrime[multiple] = false;
    }
  }
  return count;
}

/** @param {number} rounds */
function main(rounds) {
  let total = 0;
  for (let i = 1; i <= rounds; i++) total += countPrimes((i % 20) * 10000 + 100);
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 600);
main(n);
