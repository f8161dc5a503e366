// The largest singular value of an infinite matrix, by power iteration: a small function called
// in a float loop.

"use strict";

/** @param {number} i @param {number} j @returns {number} */
function entry(i, j) {
  return 1 / (((i + j) * (i + j + 1)) / 2 + i + 1);
}

/** @param {number[]} u @param {number[]} out */
function times(u, out) {
  const n = u.length;
  for (let i = 0; i < n; i++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += entry(i, j) * u[j];
    out[i] = total;
  }
}

/** @param {number[]} u @param {number[]} out */
function timesTransposed(u, out) {
  const n = u.length;
  for (let i = 0; i < n; i++) {
    let total = 0;
    for (let j = 0; j < n; j++) total += entry(j, i) * u[j];
    out[i] = total;
  }
}

/** @param {number} n @returns {number} */
function spectralNorm(n) {
  const u = new Array(n).fill(1);
  const v = new Array(n).fill(0);
  const between = new Array(n).fill(0);
  for (let round = 0; round < 10; round++) {
    times(u, between);
    timesTransposed(between, v);
    times(v, between);
    timesTransposed(between, u);
  }
  let uv = 0;
  let vv = 0;
  for (let i = 0; i < n; i++) {
    uv += u[i] * v[i];
    vv += v[i] * v[i];
  }
  return Math.sqrt(uv / vv);
}

const n = Number(process.argv[2] ?? 3000);
console.log(spectralNorm(n).toFixed(9));
