// A register machine that branches on the type of each instruction, then on an int.

"use strict";

class Load {
  /** @param {number} value */
  constructor(value) {
    this.value = value;
  }
}

class Swap {}

class Apply {
  /** @param {number} operator */
  constructor(operator) {
    this.operator = operator;
  }
}

/** @param {number} operator @param {number} a @param {number} b @returns {number} */
function apply(operator, a, b) {
  switch (operator) {
    case 0:
      return a + b;
    case 1:
      return Math.abs(a - b);
    case 2:
      return a * b;
    case 3:
    case 4:
      return Math.max(a, b) + operator;
    default:
      return a + 1;
  }
}

/** @param {object[]} program @param {number} a @returns {number} */
function run(program, a) {
  let b = 1;
  for (const instruction of program) {
    if (instruction instanceof Load) b = instruction.value;
    else if (instruction instanceof Swap) [a, b] = [b, a];
    else if (instruction instanceof Apply) a = apply(instruction.operator, a, b) % 10007;
    b += a % 2;
  }
  return a + b;
}

/** @param {number} rounds */
function main(rounds) {
  const program = [];
  let seed = 1;
  for (let i = 0; i < 1000; i++) {
    seed = (seed * 16807) % 2147483647;
    if (seed % 5 === 0) program.push(new Load(seed % 97));
    else if (seed % 5 === 1) program.push(new Swap());
    else program.push(new Apply(seed % 6));
  }
  let total = 0;
  for (let i = 0; i < rounds; i++) total += run(program, i % 10007);
  console.log(`${total}`);
}

const n = Number(process.argv[2] ?? 90000);
main(n);
