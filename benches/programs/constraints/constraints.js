// Plans and runs a network of two-way constraints: a class hierarchy and virtual calls.

"use strict";

class Variable {
  constructor() {
    this.value = 0;
    this.mark = 0;
    this.constraints = [];
  }
}

class Constraint {
  /** @param {Variable[]} variables */
  constructor(variables) {
    this.mark = 0;
    for (const variable of variables) variable.constraints.push(this);
  }
}

class Binary extends Constraint {
  /** @param {Variable} left @param {Variable} right */
  constructor(left, right) {
    super([left, right]);
    this.left = left;
    this.right = right;
    this.isForward = true;
  }

  /** @param {number} mark @returns {boolean} */
  choose(mark) {
    this.isForward = this.left.mark === mark;
    return this.output().mark !== mark;
  }

  /** @returns {Variable} */
  output() {
    return this.isForward ? this.right : this.left;
  }

  execute() {
    if (this.isForward) this.right.value = this.forward(this.left.value);
    else this.left.value = this.backward(this.right.value);
  }
}

class Equal extends Binary {
  /** @param {number} value @returns {number} */
  forward(value) {
    return value;
  }

  /** @param {number} value @returns {number} */
  backward(value) {
    return value;
  }
}

class Offset extends Binary {
  /** @param {Variable} left @param {Variable} right @param {number} gap */
  constructor(left, right, gap) {
    super(left, right);
    this.gap = gap;
  }

  /** @param {number} value @returns {number} */
  forward(value) {
    return value + this.gap;
  }

  /** @param {number} value @returns {number} */
  backward(value) {
    return value - this.gap;
  }
}

class Mirror extends Binary {
  /** @param {Variable} left @param {Variable} right @param {Variable} axis */
  constructor(left, right, axis) {
    super(left, right);
    this.axis = axis;
  }

  /** @param {number} value @returns {number} */
  forward(value) {
    return 2 * this.axis.value - value;
  }

  /** @param {number} value @returns {number} */
  backward(value) {
    return this.forward(value);
  }
}

class Distance extends Constraint {
  /** @param {Variable} a @param {Variable} b @param {Variable} result */
  constructor(a, b, result) {
    super([a, b]);
    this.a = a;
    this.b = b;
    this.result = result;
  }

  /** @param {number} mark @returns {boolean} */
  choose(mark) {
    return this.a.mark === mark && this.b.mark === mark;
  }

  /** @returns {Variable} */
  output() {
    return this.result;
  }

  execute() {
    this.result.value = Math.abs(this.a.value - this.b.value);
  }
}

class Planner {
  constructor() {
    this.mark = 0;
  }

  /** @param {Variable} edited @returns {Constraint[]} */
  plan(edited) {
    this.mark += 1;
    edited.mark = this.mark;
    const steps = [];
    const pending = [edited];
    while (pending.length > 0) {
      for (const constraint of pending.pop().constraints) {
        if (constraint.mark !== this.mark && constraint.choose(this.mark)) {
          constraint.mark = this.mark;
          constraint.output().mark = this.mark;
          pending.push(constraint.output());
          steps.push(constraint);
        }
      }
    }
    return steps;
  }
}

/** @param {number} rounds */
function main(rounds) {
  let check = 0;
  for (let turn = 0; turn < rounds; turn++) {
    const axis = new Variable();
    axis.value = turn % 50;
    const chain = [];
    for (let i = 0; i < 60; i++) chain.push(new Variable());
    const gauges = [];
    for (let i = 1; i < chain.length; i++) {
      if (i % 5 === 0) new Mirror(chain[i - 1], chain[i], axis);
      else if (i % 2 === 0) new Offset(chain[i - 1], chain[i], i);
      else new Equal(chain[i - 1], chain[i]);
      if (i % 6 === 0) {
        gauges.push(new Variable());
        new Distance(chain[i - 6], chain[i], gauges.at(-1));
      }
    }
    const planner = new Planner();
    for (let edit = 0; edit < 5; edit++) {
      const edited = chain[(turn + edit * 13) % chain.length];
      const steps = planner.plan(edited);
      for (let value = 0; value < 10; value++) {
        edited.value = value * 3 + edit;
        for (const step of steps) step.execute();
      }
      for (const gauge of gauges) check = (check * 31 + gauge.value) % 1000003;
    }
  }
  console.log(`${check}`);
}

main(Number(process.argv[2] ?? 15000));
