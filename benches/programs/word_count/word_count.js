// Counts the lines and words of standard input, and finds the commonest word.

"use strict";

const readline = require("node:readline");

let lines = 0;
/** @type {Map<string, number>} */
const counts = new Map();

const input = readline.createInterface({ input: process.stdin, crlfDelay: Infinity });
input.on("line", (line) => {
  lines++;
  for (const word of line.match(/\S+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
});
input.on("close", () => {
  let words = 0;
  let commonest = "";
  let most = 0;
  for (const [word, count] of counts) {
    words += count;
    if (count > most || (count === most && word < commonest)) {
      commonest = word;
      most = count;
    }
  }
  console.log(`${lines} ${words} ${counts.size} ${commonest} ${most}`);
});
