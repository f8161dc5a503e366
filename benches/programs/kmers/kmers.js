// Counts the substrings of each length in a strand of DNA: slices as the keys of a dict.

"use strict";

/** @param {number} length @returns {string} */
function randomStrand(length) {
  const letters = [];
  let seed = 42;
  for (let i = 0; i < length; i++) {
    seed = (seed * 16807) % 2147483647;
    letters.push("ACGT"[seed % 4]);
  }
  return letters.join("");
}

/** @param {string} strand @param {number} k @returns {Map<string, number>} */
function countKmers(strand, k) {
  const counts = new Map();
  for (let i = 0; i + k <= strand.length; i++) {
    const kmer = strand.slice(i, i + k);
    counts.set(kmer, (counts.get(kmer) ?? 0) + 1);
  }
  return counts;
}

const n = Number(process.argv[2] ?? 5000000);
const strand = randomStrand(n);
for (const k of [2, 5, 8]) {
  const counts = countKmers(strand, k);
  let most = 0;
  for (const count of counts.values()) most = Math.max(most, count);
  console.log(`${k} ${counts.size} ${most}`);
}
