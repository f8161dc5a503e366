// A large factorial, printed in decimal.

"use strict";

/** @param {bigint} n @returns {bigint} */
function factorial(n) {
  let product = 1n;
  for (let i = 2n; i <= n; i++) product *= i;
  return product;
}

const n = Number(process.argv[2] ?? 55000);
console.log(`${factorial(BigInt(n))}`);
