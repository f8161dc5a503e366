// Fermat's test on numbers near 2 ** 62: modular products that pass 64 bits.

"use strict";

/** @param {bigint} base @param {bigint} exponent @param {bigint} modulus @returns {bigint} */
function power(base, exponent, modulus) {
  let result = 1n;
  while (exponent > 0n) {
    if (exponent & 1n) result = (result * base) % modulus;
    base = (base * base) % modulus;
    exponent >>= 1n;
  }
  return result;
}

/** @param {number} candidates */
function main(candidates) {
  let count = 0;
  let last = 0n;
  for (let i = 0; i < candidates; i++) {
    const candidate = (1n << 62n) + BigInt(2 * i + 1);
    if (power(3n, candidate - 1n, candidate) === 1n) {
      count++;
      last = candidate;
    }
  }
  console.log(`${count} ${last}`);
}

const n = Number(process.argv[2] ?? 350000);
main(n);
