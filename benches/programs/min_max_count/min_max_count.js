// Finds the range of a list of ints, and counts those above its middle.

"use strict";

/** @param {number[]} xs @returns {number[]} */
function bounds(xs) {
  let low = xs[0];
  let high = xs[0];
  for (let i = 0; i < xs.length; i++) {
    if (xs[i] < low) low = xs[i];
    high = Math.max(high, xs[i]);
  }
  return [low, high];
}

/** @param {number[]} xs @param {number} limit @returns {number} */
function countAbove(xs, limit) {
  let count = 0;
  for (let i = 0; i < xs.length; i++) {
    if (xs[i] > limit) count++;
  }
  return count;
}

/** @param {number} rounds */
function main(rounds) {
  const n = 2500;
  const xs = Array.from({ length: n }, (_, i) => (i * 7919) % 10007);
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    const [low, high] = bounds(xs);
    check = (check * 31 + high - low + countAbove(xs, (low + high) >> 1)) % 1000003;
    xs[turn % n] = check % 20000;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 400000));
