// The digits of pi by Gibbons's spigot: big integers times small ones.

"use strict";

/** @param {number} count */
function main(count) {
  let [q, r, t, k] = [1n, 0n, 1n, 0n];
  let line = "";
  let produced = 0;
  while (produced < count) {
    k++;
    r = (r + 2n * q) * (2n * k + 1n);
    t *= 2n * k + 1n;
    q *= k;
    if (q > r) continue;
    const digit = (3n * q + r) / t;
    if (digit !== (4n * q + r) / t) continue;
    r = (r - digit * t) * 10n;
    q *= 10n;
    line += digit;
    produced++;
    if (produced % 50 === 0 || produced === count) {
      console.log(line);
      line = "";
    }
  }
}

const n = Number(process.argv[2] ?? 4200);
main(n);
