// Withdrawals that are often refused: an exception thrown through two calls and caught in a hot
// loop.

"use strict";

class Overdrawn extends Error {
  /** @param {number} shortfall */
  constructor(shortfall) {
    super("not enough money");
    this.shortfall = shortfall;
  }
}

/** @param {number[]} balances @param {number} account @param {number} amount */
function withdraw(balances, account, amount) {
  if (amount > balances[account]) throw new Overdrawn(amount - balances[account]);
  balances[account] -= amount;
}

/**
 * @param {number[]} balances @param {number} source @param {number} target @param {number} amount
 */
function transfer(balances, source, target, amount) {
  withdraw(balances, source, amount);
  balances[target] += amount;
}

/** @param {number} transfers */
function main(transfers) {
  const balances = new Array(101).fill(200);
  let refused = 0;
  let missing = 0;
  let seed = 3;
  for (let i = 0; i < transfers; i++) {
    seed = (seed * 16807) % 2147483647;
    try {
      transfer(balances, seed % 101, (seed % 10007) % 101, seed % 64);
    } catch (error) {
      if (!(error instanceof Overdrawn)) throw error;
      refused++;
      missing += error.shortfall;
    }
  }
  console.log(`${refused} ${missing}`);
}

const n = Number(process.argv[2] ?? 6000000);
main(n);
