// A script with no functions: every loop is at top level, on module variables.

"use strict";

const n = Number(process.argv[2] ?? 550000);

let longest = 0;
let longestStart = 0;
for (let start = 1; start < n; start++) {
  let x = start;
  let steps = 0;
  while (x !== 1) {
    x = x % 2 === 0 ? x / 2 : 3 * x + 1;
    steps++;
  }
  if (steps > longest) {
    longest = steps;
    longestStart = start;
  }
}
console.log(`${longestStart} ${longest}`);

const slices = 100 * n;
let area = 0;
for (let i = 0; i < slices; i++) {
  const t = (i + 0.5) / slices;
  area += 4 / (1 + t * t);
}
console.log((area / slices).toFixed(9));
