// Finds drones that come close, by filing them in an AVL tree keyed by float vectors.

"use strict";

const CELL = 8.0;

class Vector {
  /** @param {number} x @param {number} y */
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }

  /** @param {Vector} other @returns {Vector} */
  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y);
  }

  /** @param {Vector} other @returns {Vector} */
  minus(other) {
    return new Vector(this.x - other.x, this.y - other.y);
  }

  /** @param {number} factor @returns {Vector} */
  times(factor) {
    return new Vector(this.x * factor, this.y * factor);
  }

  /** @returns {number} */
  length() {
    return Math.sqrt(this.x * this.x + this.y * this.y);
  }

  /** @returns {Vector} */
  snapped() {
    return new Vector(Math.floor(this.x / CELL) * CELL, Math.floor(this.y / CELL) * CELL);
  }

  /** @param {Vector} other @returns {number} */
  compare(other) {
    if (this.x !== other.x) return this.x < other.x ? -1 : 1;
    if (this.y !== other.y) return this.y < other.y ? -1 : 1;
    return 0;
  }
}

/** @param {Node?} node @returns {number} */
function height(node) {
  return node === null ? 0 : node.height;
}

class Node {
  /** @param {Vector} key @param {Drone[]} value */
  constructor(key, value) {
    this.key = key;
    this.value = value;
    this.left = null;
    this.right = null;
    this.height = 1;
  }

  /** @returns {Node} */
  update() {
    this.height = 1 + Math.max(height(this.left), height(this.right));
    return this;
  }

  /** @returns {Node} */
  rotateLeft() {
    const top = this.right;
    this.right = top.left;
    top.left = this.update();
    return top.update();
  }

  /** @returns {Node} */
  rotateRight() {
    const top = this.left;
    this.left = top.right;
    top.right = this.update();
    return top.update();
  }

  /** @returns {Node} */
  balanced() {
    const lean = height(this.left) - height(this.right);
    if (lean > 1) {
      if (height(this.left.left) < height(this.left.right)) this.left = this.left.rotateLeft();
      return this.rotateRight();
    }
    if (lean < -1) {
      if (height(this.right.right) < height(this.right.left)) this.right = this.right.rotateRight();
      return this.rotateLeft();
    }
    return this.update();
  }
}

/** @param {Node?} node @param {Vector} key @param {Drone[]} value @returns {Node} */
function insert(node, key, value) {
  if (node === null) return new Node(key, value);
  if (key.compare(node.key) < 0) node.left = insert(node.left, key, value);
  else node.right = insert(node.right, key, value);
  return node.balanced();
}

/** @param {Node?} node @param {Vector} key @returns {Drone[]?} */
function find(node, key) {
  while (node !== null) {
    const order = key.compare(node.key);
    if (order === 0) return node.value;
    node = order < 0 ? node.left : node.right;
  }
  return null;
}

class Drone {
  /** @param {Vector} position @param {Vector} velocity */
  constructor(position, velocity) {
    this.position = position;
    this.velocity = velocity;
  }

  fly() {
    this.velocity = this.velocity.minus(this.position.times(0.001));
    this.position = this.position.plus(this.velocity);
  }
}

/** @param {Drone[]} drones @returns {number} */
function countClose(drones) {
  const around = [];
  for (let dx = -1; dx < 2; dx++) {
    for (let dy = -1; dy < 2; dy++) around.push(new Vector(dx * CELL, dy * CELL));
  }
  let root = null;
  let count = 0;
  for (const drone of drones) {
    const cell = drone.position.snapped();
    for (const offset of around) {
      const others = find(root, cell.plus(offset));
      if (others === null) continue;
      for (const other of others) {
        if (drone.position.minus(other.position).length() < CELL) count += 1;
      }
    }
    const mates = find(root, cell);
    if (mates === null) root = insert(root, cell, [drone]);
    else mates.push(drone);
  }
  return count;
}

/** @param {number} rounds */
function main(rounds) {
  const drones = [];
  for (let i = 0; i < 200; i++) {
    const position = new Vector(((i * 37) % 211) - 105.5, ((i * 91) % 199) - 99.5);
    drones.push(new Drone(position, new Vector((i % 13) * 0.5 - 3.1, (i % 17) * 0.4 - 3.3)));
  }
  let total = 0;
  for (let frame = 0; frame < rounds; frame++) {
    for (const drone of drones) drone.fly();
    total += countClose(drones);
  }
  console.log(`${total}`);
}

main(Number(process.argv[2] ?? 2400));
