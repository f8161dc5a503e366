// Escape times over a Julia set, in complex arithmetic.

"use strict";

class Complex {
  /** @param {number} re @param {number} im */
  constructor(re, im) {
    this.re = re;
    this.im = im;
  }

  /** @param {Complex} b @returns {Complex} */
  plus(b) {
    return new Complex(this.re + b.re, this.im + b.im);
  }

  /** @param {Complex} b @returns {Complex} */
  times(b) {
    return new Complex(this.re * b.re - this.im * b.im, this.re * b.im + this.im * b.re);
  }
}

/** @param {Complex} z @param {Complex} c @returns {number} */
function escapeTime(z, c) {
  for (let i = 0; i < 200; i++) {
    if (z.re * z.re + z.im * z.im > 4) return i;
    z = z.times(z).plus(c);
  }
  return 200;
}

/** @param {number} size */
function main(size) {
  const c = new Complex(-0.8, 0.156);
  let total = 0;
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      total += escapeTime(new Complex((3 * x) / size - 1.5, (2 * y) / size - 1), c);
    }
  }
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 1800);
main(n);
