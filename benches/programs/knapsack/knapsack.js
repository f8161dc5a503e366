// The 0/1 knapsack, in one list of ints that is walked downwards.

"use strict";

/** @param {number[]} weights @param {number[]} values @param {number} capacity @returns {number} */
function bestValue(weights, values, capacity) {
  const best = new Array(capacity + 1).fill(0);
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    const value = values[i];
    for (let room = capacity; room >= weight; room--) {
      best[room] = Math.max(best[room], best[room - weight] + value);
    }
  }
  return best[capacity];
}

/** @param {number} rounds */
function main(rounds) {
  const count = Math.min(rounds, 100);
  let total = 0;
  for (let turn = 0; turn < rounds; turn++) {
    const weights = Array.from({ length: count }, (_, i) => 5 + ((i * 37 + turn) % 120));
    const values = Array.from({ length: count }, (_, i) => 10 + ((i * 91 + turn * 7) % 500));
    total += bestValue(weights, values, 3000 + (turn % 50));
  }
  console.log(`${total}`);
}

main(Number(process.argv[2] ?? 6000));
