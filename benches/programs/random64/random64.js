// The xorshift64* generator as an object: 64-bit state kept in a field.

"use strict";

class Random {
  /** @param {bigint} seed */
  constructor(seed) {
    this.state = seed;
  }

  /** @returns {bigint} */
  next() {
    let x = this.state;
    x ^= x >> 12n;
    x ^= BigInt.asUintN(64, x << 25n);
    x ^= x >> 27n;
    this.state = x;
    return BigInt.asUintN(64, x * 0x2545f4914f6cdd1dn);
  }
}

/** @param {number} draws */
function main(draws) {
  const random = new Random(0x9e3779b97f4a7c15n);
  const buckets = new Array(16).fill(0);
  for (let i = 0; i < draws; i++) buckets[Number(random.next() >> 60n)]++;
  console.log(`${random.next()} ${buckets[0]} ${buckets[15]}`);
}

const n = Number(process.argv[2] ?? 25000000);
main(n);
