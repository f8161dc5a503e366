// Recursive Fibonacci: the cost of a call.

"use strict";

/** @param {number} n @returns {number} */
function fib(n) {
  if (n < 2) return n;
  return fib(n - 1) + fib(n - 2);
}

const n = Number(process.argv[2] ?? 39);
console.log(`${fib(n)}`);
