// The longest Collatz chain by memoized recursion: a dict with scattered int keys.

"use strict";

/** @param {number} x @param {Map<number, number>} known @returns {number} */
function chainLength(x, known) {
  let length = known.get(x);
  if (length === undefined) {
    length = 1 + chainLength(x % 2 === 0 ? x / 2 : 3 * x + 1, known);
    known.set(x, length);
  }
  return length;
}

/** @param {number} limit */
function main(limit) {
  const known = new Map([[1, 1]]);
  let longest = 0;
  let total = 0;
  for (let start = 1; start < limit; start++) {
    const length = chainLength(start, known);
    longest = Math.max(longest, length);
    total += length;
  }
  console.log(`${longest} ${total}`);
}

const n = Number(process.argv[2] ?? 1500000);
// A larger size repeats the search, as one table would outgrow a JavaScript Map.
const BATCH = 1500000;
for (let done = 0; done < n; done += BATCH) main(Math.min(BATCH, n - done));
