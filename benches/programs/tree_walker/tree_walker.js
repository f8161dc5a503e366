// Evaluates an expression tree of six node types many times: polymorphic method calls.

"use strict";

/** @typedef {{ evaluate(variables: number[]): number }} Expression */

class Constant {
  /** @param {number} value */
  constructor(value) {
    this.value = value;
  }

  /** @returns {number} */
  evaluate() {
    return this.value;
  }
}

class Variable {
  /** @param {number} slot */
  constructor(slot) {
    this.slot = slot;
  }

  /** @param {number[]} variables @returns {number} */
  evaluate(variables) {
    return variables[this.slot];
  }
}

class Binary {
  /** @param {Expression} left @param {Expression} right */
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
}

class Sum extends Binary {
  /** @param {number[]} variables @returns {number} */
  evaluate(variables) {
    return this.left.evaluate(variables) + this.right.evaluate(variables);
  }
}

class Product extends Binary {
  /** @param {number[]} variables @returns {number} */
  evaluate(variables) {
    return (this.left.evaluate(variables) * this.right.evaluate(variables)) % 1009;
  }
}

class Distance extends Binary {
  /** @param {number[]} variables @returns {number} */
  evaluate(variables) {
    return Math.abs(this.left.evaluate(variables) - this.right.evaluate(variables));
  }
}

class Larger extends Binary {
  /** @param {number[]} variables @returns {number} */
  evaluate(variables) {
    return Math.max(this.left.evaluate(variables), this.right.evaluate(variables));
  }
}

const OPERATORS = [Sum, Product, Distance, Larger];

/** @param {number} depth @param {number} seed @returns {Expression} */
function build(depth, seed) {
  if (depth === 0) return seed % 5 < 2 ? new Constant(seed % 100) : new Variable(seed % 3);
  const left = build(depth - 1, (seed * 31 + 7) % 10007);
  const right = build(depth - 1, (seed * 57 + 3) % 10007);
  return new OPERATORS[seed % 4](left, right);
}

/** @param {number} rounds */
function main(rounds) {
  const tree = build(9, 1);
  let total = 0;
  for (let i = 0; i < rounds; i++) total += tree.evaluate([i % 101, i % 37, i % 11]);
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 30000);
main(n);
