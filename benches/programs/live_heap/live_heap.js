// Keeps many linked objects alive, while it replaces and relinks them twice over.

"use strict";

const CHAIN = 8;

class Record {
  /** @param {number} value @param {Record?} next */
  constructor(value, next) {
    this.value = value;
    this.next = next;
    this.owner = null;
  }
}

/** @param {number} value @returns {Record} */
function chain(value) {
  const head = new Record(value, null);
  let last = head;
  for (let i = 1; i < CHAIN; i++) {
    last.next = new Record(value + i, null);
    last = last.next;
    last.owner = head;
  }
  return head;
}

/** @param {number} size */
function main(size) {
  const chains = Array.from({ length: Math.floor(size / CHAIN) }, (_, i) => chain(i));
  let seed = 1;
  let check = 0;
  for (let turn = 0; turn < size * 2; turn++) {
    seed = (seed * 48271) % 2147483647;
    const slot = seed % chains.length;
    const head = chains[slot];
    check = (check + head.next.value) % 1000000007;
    if (turn % CHAIN === 0) {
      chains[slot] = chain(turn);
    } else {
      head.next = new Record(turn, head.next.next);
      head.next.owner = head;
    }
  }
  let count = 0;
  for (let record of chains) {
    for (; record !== null; record = record.next) {
      count++;
      check = (check + record.value) % 1000000007;
    }
  }
  console.log(`${count} ${check}`);
}

main(Number(process.argv[2] ?? 1000000));
