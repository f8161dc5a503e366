// Prints many short lines, one call for each.

"use strict";

const n = Number(process.argv[2] ?? 1000000);
for (let i = 0; i < n; i++) console.log(`line ${i} of ${n}`);
