// FNV-1a with a final mix, over a list of bytes: 64-bit products cut down by a mask.

"use strict";

/** @param {bigint[]} data @param {bigint} state @returns {bigint} */
function fnv1a(data, state) {
  for (const byte of data) state = BigInt.asUintN(64, (state ^ byte) * 0x100000001b3n);
  return state;
}

/** @param {bigint} x @returns {bigint} */
function mix(x) {
  x = BigInt.asUintN(64, (x ^ (x >> 33n)) * 0xff51afd7ed558ccdn);
  x = BigInt.asUintN(64, (x ^ (x >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return x ^ (x >> 33n);
}

/** @param {number} rounds */
function main(rounds) {
  const data = Array.from({ length: 256 }, (_, i) => BigInt((i * i) % 251));
  let state = 0xcbf29ce484222325n;
  for (let i = 0; i < rounds; i++) state = mix(fnv1a(data, state));
  console.log(`${state}`);
}

const n = Number(process.argv[2] ?? 1300000);
main(n);
