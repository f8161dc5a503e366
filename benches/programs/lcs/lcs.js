// The longest common subsequence of two strings, by dynamic programming: indexing and comparing
// characters.

"use strict";

/** @param {number} length @param {number} seed @returns {string} */
function randomText(length, seed) {
  const letters = [];
  for (let i = 0; i < length; i++) {
    seed = (seed * 16807) % 2147483647;
    letters.push("ACGT"[seed % 4]);
  }
  return letters.join("");
}

/** @param {string} a @param {string} b @returns {number} */
function commonLength(a, b) {
  let above = new Array(b.length + 1).fill(0);
  let row = new Array(b.length + 1).fill(0);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++) {
      if (a[i] === b[j]) {
        row[j + 1] = above[j] + 1;
      } else {
        row[j + 1] = Math.max(above[j + 1], row[j]);
      }
    }
    [above, row] = [row, above];
  }
  return above[b.length];
}

const n = Number(process.argv[2] ?? 13000);
console.log(`${commonLength(randomText(n, 1), randomText(n, 2026))}`);
