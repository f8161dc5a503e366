// Pancake flips over every permutation: swaps in short lists of ints.

"use strict";

/** @param {number[]} order @param {number[]} stack @returns {number} */
function countFlips(order, stack) {
  for (let i = 0; i < order.length; i++) stack[i] = order[i];
  let flips = 0;
  while (stack[0] !== 0) {
    for (let low = 0, high = stack[0]; low < high; low++, high--) {
      const top = stack[low];
      stack[low] = stack[high];
      stack[high] = top;
    }
    flips++;
  }
  return flips;
}

/** @param {number[]} order @param {number[]} turns @returns {boolean} */
function nextPermutation(order, turns) {
  for (let i = 1; i < order.length; i++) {
    const first = order[0];
    for (let j = 0; j < i; j++) order[j] = order[j + 1];
    order[i] = first;
    if (++turns[i] <= i) return true;
    turns[i] = 0;
  }
  return false;
}

/** @param {number} n */
function main(n) {
  const order = Array.from({ length: n }, (_, i) => i);
  const turns = new Array(n).fill(0);
  const stack = new Array(n).fill(0);
  let sign = 1;
  let checksum = 0;
  let most = 0;
  do {
    const flips = countFlips(order, stack);
    checksum += sign > 0 ? flips : 0 - flips;
    sign = -sign;
    if (flips > most) most = flips;
  } while (nextPermutation(order, turns));
  console.log(`${checksum} ${most}`);
}

const n = Number(process.argv[2] ?? 10);
main(n);
