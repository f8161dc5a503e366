// Multiplies two square matrices held as lists of rows.

"use strict";

/** @param {number} n @param {number} seed @returns {number[][]} */
function matrix(n, seed) {
  return Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) => ((i * seed + j * j) % 17) / 7 - 1),
  );
}

/** @param {number[][]} a @param {number[][]} b @returns {number[][]} */
function multiply(a, b) {
  const n = a.length;
  const product = [];
  for (let i = 0; i < n; i++) {
    const row = new Array(n).fill(0);
    for (let k = 0; k < n; k++) {
      const factor = a[i][k];
      const other = b[k];
      for (let j = 0; j < n; j++) row[j] += factor * other[j];
    }
    product.push(row);
  }
  return product;
}

/** @param {number} n */
function main(n) {
  const product = multiply(matrix(n, 3), matrix(n, 5));
  let trace = 0;
  for (let i = 0; i < n; i++) trace += product[i][i];
  console.log(trace.toFixed(6), product[Math.floor(n / 2)][Math.floor(n / 3)].toFixed(6));
}

const n = Number(process.argv[2] ?? 900);
main(n);
