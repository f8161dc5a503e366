// Escape times over the Mandelbrot set: a tight float loop with an early exit.

"use strict";

const LIMIT = 200;

/** @param {number} cr @param {number} ci @returns {number} */
function escapeTime(cr, ci) {
  let zr = 0;
  let zi = 0;
  for (let i = 0; i < LIMIT; i++) {
    if (zr * zr + zi * zi > 4) return i;
    const next = zr * zr - zi * zi + cr;
    zi = 2 * zr * zi + ci;
    zr = next;
  }
  return LIMIT;
}

/** @param {number} size */
function main(size) {
  let inside = 0;
  let total = 0;
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const steps = escapeTime((2 * x) / size - 1.5, (2 * y) / size - 1);
      total += steps;
      if (steps === LIMIT) inside++;
    }
  }
  console.log(`${inside} ${total}`);
}

const n = Number(process.argv[2] ?? 1500);
main(n);
