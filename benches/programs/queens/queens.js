// Counts the ways to place n queens, by backtracking.

"use strict";

/**
 * @param {number} row @param {number} n
 * @param {boolean[]} columns @param {boolean[]} rising @param {boolean[]} falling
 * @returns {number}
 */
function place(row, n, columns, rising, falling) {
  if (row === n) return 1;
  let count = 0;
  for (let column = 0; column < n; column++) {
    const up = row + column;
    const down = row - column + n;
    if (!columns[column] && !rising[up] && !falling[down]) {
      columns[column] = rising[up] = falling[down] = true;
      count += place(row + 1, n, columns, rising, falling);
      columns[column] = rising[up] = falling[down] = false;
    }
  }
  return count;
}

/** @param {number} length @returns {boolean[]} */
function flags(length) {
  return new Array(length).fill(false);
}

const n = Number(process.argv[2] ?? 13);
console.log(`${place(0, n, flags(n), flags(2 * n), flags(2 * n))}`);
