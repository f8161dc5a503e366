// Closures made afresh and passed to higher-order functions.

"use strict";

/** @typedef {(x: number) => number} Mapping */

/** @param {number[]} items @param {Mapping} f @returns {number[]} */
function transform(items, f) {
  const results = [];
  for (const item of items) results.push(f(item));
  return results;
}

/** @param {number[]} items @param {(x: number) => boolean} keep @returns {number[]} */
function select(items, keep) {
  const results = [];
  for (const item of items) {
    if (keep(item)) results.push(item);
  }
  return results;
}

/**
 * @param {number[]} items @param {number} total
 * @param {(total: number, x: number) => number} combine
 * @returns {number}
 */
function reduce(items, total, combine) {
  for (const item of items) total = combine(total, item);
  return total;
}

/** @param {Mapping} f @param {Mapping} g @returns {Mapping} */
function compose(f, g) {
  return (x) => g(f(x));
}

/** @returns {() => number} */
function counter() {
  let count = 0;
  return () => ++count;
}

/** @param {number[]} items @param {number} shift @param {() => number} tick @returns {number} */
function score(items, shift, tick) {
  const moved = transform(items, compose((x) => x + shift, (x) => x * 3));
  const kept = select(moved, (x) => x % 7 !== shift % 7);
  return reduce(kept, 0, (total, x) => total + x + (tick() % 2));
}

/** @param {number} rounds */
function main(rounds) {
  const items = Array.from({ length: 1000 }, (_, i) => i);
  const tick = counter();
  let total = 0;
  for (let i = 0; i < rounds; i++) total += score(items, i % 100, tick);
  console.log(`${total} ${tick()}`);
}

const n = Number(process.argv[2] ?? 35000);
main(n);
