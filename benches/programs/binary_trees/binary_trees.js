// Builds and walks many short-lived trees beside one long-lived tree: allocation and collection.

"use strict";

class Tree {
  /** @param {Tree?} left @param {Tree?} right */
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }

  /** @returns {number} */
  count() {
    if (this.left === null) return 1;
    return 1 + this.left.count() + this.right.count();
  }
}

/** @param {number} depth @returns {Tree} */
function build(depth) {
  if (depth === 0) return new Tree(null, null);
  return new Tree(build(depth - 1), build(depth - 1));
}

/** @param {number} deepest */
function main(deepest) {
  console.log(`stretch ${build(deepest + 1).count()}`);
  const longLived = build(deepest);
  for (let depth = 4; depth <= deepest; depth += 4) {
    const trees = 2 ** (deepest - depth + 4);
    let nodes = 0;
    for (let i = 0; i < trees; i++) nodes += build(depth).count();
    console.log(`${trees} trees of depth ${depth} ${nodes}`);
  }
  console.log(`long-lived ${longLived.count()}`);
}

const n = Number(process.argv[2] ?? 17);
main(n);
