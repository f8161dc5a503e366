// Builds short-lived four-way plan trees out of small lists, and scores each by minimax.

"use strict";

let seed = 1;

/** @returns {number} */
function draw() {
  seed = (seed * 75 + 74) % 65537;
  return seed;
}

/** @param {number} depth @returns {Array} */
function plan(depth) {
  if (depth === 0) {
    const outcomes = 1 + draw() % 6;
    return new Array(outcomes).fill(null);
  }
  const options = new Array(4).fill(null);
  for (let i = 0; i < 4; i++) options[i] = plan(depth - 1);
  return options;
}

/** @param {Array} options @param {number} depth @returns {number} */
function score(options, depth) {
  if (depth === 0) return options.length;
  let best = -100;
  for (const option of options) best = Math.max(best, depth - score(option, depth - 1));
  return best;
}

/** @param {number} rounds */
function main(rounds) {
  let check = 0;
  for (let game = 0; game < rounds; game++) {
    check = (check * 31 + score(plan(6), 6) + 100 + seed) % 1000000007;
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 4500));
