// Finds the dominators and loops of control-flow graphs: objects, small lists and sets.

"use strict";

class Block {
  constructor() {
    this.successors = [];
    this.predecessors = [];
    this.order = -1;
    this.isSeen = false;
    this.dominator = null;
    this.depth = 0;
  }

  /** @param {Block} other @returns {Block} */
  link(other) {
    this.successors.push(other);
    other.predecessors.push(this);
    return other;
  }

  /** @param {Block} other @returns {boolean} */
  dominates(other) {
    while (other.order < this.order) other = other.dominator;
    return other === this;
  }
}

class Builder {
  /** @param {number} seed */
  constructor(seed) {
    this.seed = seed;
  }

  // Adds a random statement after `start`, and gives the block in which it ends.
  /** @param {Block} start @param {number} depth @returns {Block} */
  statement(start, depth) {
    if (depth === 0) return start.link(new Block());
    this.seed = (this.seed * 75 + 74) % 65537;
    const kind = this.seed % 4;
    if (kind === 0) {
      const header = start.link(new Block());
      this.statement(this.statement(header, depth - 1), depth - 1).link(header);
      return header.link(new Block());
    }
    if (kind === 1) {
      const join = new Block();
      this.statement(start, depth - 1).link(join);
      return this.statement(start, depth - 1).link(join);
    }
    return this.statement(this.statement(start, depth - 1), depth - 1);
  }
}

/** @param {Block} block @param {Block[]} postorder */
function visit(block, postorder) {
  block.isSeen = true;
  for (const next of block.successors) {
    if (!next.isSeen) visit(next, postorder);
  }
  block.order = postorder.length;
  postorder.push(block);
}

/** @param {Block} a @param {Block} b @returns {Block} */
function commonDominator(a, b) {
  while (a !== b) {
    if (a.order < b.order) a = a.dominator;
    else b = b.dominator;
  }
  return a;
}

/** @param {Block} entry @param {Block[]} blocks */
function findDominators(entry, blocks) {
  entry.dominator = entry;
  let changed = true;
  while (changed) {
    changed = false;
    for (const block of blocks) {
      if (block === entry) continue;
      let best = null;
      for (const source of block.predecessors) {
        if (source.dominator === null) continue;
        best = best === null ? source : commonDominator(best, source);
      }
      if (best !== block.dominator) {
        block.dominator = best;
        changed = true;
      }
    }
  }
}

/** @param {Block} header @param {Block} latch @returns {Set<Block>} */
function loopBody(header, latch) {
  const body = new Set([header]);
  const pending = [latch];
  while (pending.length > 0) {
    const block = pending.pop();
    if (body.has(block)) continue;
    body.add(block);
    for (const source of block.predecessors) pending.push(source);
  }
  return body;
}

/** @param {number} rounds */
function main(rounds) {
  const builder = new Builder(1);
  let loops = 0;
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    const entry = new Block();
    builder.statement(entry, 8);
    const blocks = [];
    visit(entry, blocks);
    blocks.reverse();
    findDominators(entry, blocks);
    for (const block of blocks) {
      for (const source of block.predecessors) {
        if (block.dominates(source)) {
          loops += 1;
          for (const member of loopBody(block, source)) member.depth += 1;
        }
      }
    }
    for (const block of blocks) {
      check = (check * 31 + block.depth + block.dominator.order) % 1000003;
    }
  }
  console.log(`${loops} ${check}`);
}

main(Number(process.argv[2] ?? 4000));
