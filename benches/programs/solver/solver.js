// A finite-domain constraint solver on a round of puzzles: many small methods, no one hot loop.

"use strict";

// An unknown, with the values that it may still take.
class Variable {
  /** @param {Model} model @param {number} low @param {number} high */
  constructor(model, low, high) {
    this.model = model;
    this.low = low;
    this.high = high;
    this.size = high - low + 1;
    this.allowed = [];
    this.watchers = [];
    for (let value = 0; value < high + 1; value++) {
      this.allowed.push(value >= low);
    }
  }

  /** @returns {boolean} */
  isFixed() {
    return this.size === 1;
  }

  /** @param {number} value @returns {boolean} */
  has(value) {
    return value >= this.low && value <= this.high && this.allowed[value];
  }

  /**
   * Like each method that narrows, says whether any value is left.
   * @param {number} value
   * @returns {boolean}
   */
  remove(value) {
    if (!this.has(value)) return true;
    if (this.isFixed()) return false;
    this.model.trail.push(new Removal(this, value));
    this.allowed[value] = false;
    this.size -= 1;
    while (!this.allowed[this.low]) this.low += 1;
    while (!this.allowed[this.high]) this.high -= 1;
    for (const watcher of this.watchers) this.model.schedule(watcher);
    return true;
  }

  /** @param {number} bound @returns {boolean} */
  atLeast(bound) {
    if (bound > this.high) return false;
    while (this.low < bound) this.remove(this.low);
    return true;
  }

  /** @param {number} bound @returns {boolean} */
  atMost(bound) {
    if (bound < this.low) return false;
    while (this.high > bound) this.remove(this.high);
    return true;
  }

  /** @param {number} value @returns {boolean} */
  fix(value) {
    return this.atLeast(value) && this.atMost(value);
  }
}

// What backtracking needs to put a value back.
class Removal {
  /** @param {Variable} variable @param {number} value */
  constructor(variable, value) {
    this.variable = variable;
    this.value = value;
    this.low = variable.low;
    this.high = variable.high;
  }

  undo() {
    const variable = this.variable;
    variable.allowed[this.value] = true;
    variable.size += 1;
    variable.low = this.low;
    variable.high = this.high;
  }
}

// What backtracking needs to revive a constraint that could no longer fail.
class Retirement {
  /** @param {Constraint} constraint */
  constructor(constraint) {
    this.constraint = constraint;
  }

  undo() {
    this.constraint.active = true;
  }
}

// A subtype's `propagate` removes values that it rules out, and says whether it can hold.
class Constraint {
  /** @param {Variable[]} variables */
  constructor(variables) {
    this.variables = variables;
    this.active = true;
    this.scheduled = false;
    this.failures = 1;
  }

  /** @param {Model} model */
  retire(model) {
    this.active = false;
    model.trail.push(new Retirement(this));
  }
}

// a != b + offset
class Differ extends Constraint {
  /** @param {Variable} a @param {Variable} b @param {number} offset */
  constructor(a, b, offset) {
    super([a, b]);
    this.a = a;
    this.b = b;
    this.offset = offset;
  }

  /** @param {Model} model @returns {boolean} */
  propagate(model) {
    if (this.a.isFixed()) {
      this.retire(model);
      return this.b.remove(this.a.low - this.offset);
    }
    if (this.b.isFixed()) {
      this.retire(model);
      return this.a.remove(this.b.low + this.offset);
    }
    return true;
  }
}

// a + gap <= b
class Before extends Constraint {
  /** @param {Variable} a @param {Variable} b @param {number} gap */
  constructor(a, b, gap) {
    super([a, b]);
    this.a = a;
    this.b = b;
    this.gap = gap;
  }

  /** @param {Model} model @returns {boolean} */
  propagate(model) {
    if (this.a.high + this.gap <= this.b.low) {
      this.retire(model);
      return true;
    }
    return this.b.atLeast(this.a.low + this.gap) && this.a.atMost(this.b.high - this.gap);
  }
}

// abs(a - b) == distance
class Apart extends Constraint {
  /** @param {Variable} a @param {Variable} b @param {number} distance */
  constructor(a, b, distance) {
    super([a, b]);
    this.a = a;
    this.b = b;
    this.distance = distance;
  }

  /** @param {Variable} variable @param {Variable} other @returns {boolean} */
  prune(variable, other) {
    for (let value = variable.low, end = variable.high + 1; value < end; value++) {
      const supported = other.has(value - this.distance) || other.has(value + this.distance);
      if (!supported && !variable.remove(value)) return false;
    }
    return true;
  }

  /** @param {Model} _model @returns {boolean} */
  propagate(_model) {
    return this.prune(this.a, this.b) && this.prune(this.b, this.a);
  }
}

class AllDifferent extends Constraint {
  /** @param {Variable} fixed @returns {boolean} */
  exclude(fixed) {
    for (const other of this.variables) {
      if (other !== fixed && !other.remove(fixed.low)) return false;
    }
    return true;
  }

  /** @param {Model} model @returns {boolean} */
  propagate(model) {
    let undecided = 0;
    for (const variable of this.variables) {
      if (!variable.isFixed()) {
        undecided += 1;
      } else if (!this.exclude(variable)) {
        return false;
      }
    }
    if (undecided === 0) this.retire(model);
    return true;
  }
}

// A variable times a factor.
class Term {
  /** @param {number} factor @param {Variable} variable */
  constructor(factor, variable) {
    this.factor = factor;
    this.variable = variable;
  }

  /** @returns {number} */
  least() {
    return Math.min(this.factor * this.variable.low, this.factor * this.variable.high);
  }

  /** @returns {number} */
  most() {
    return Math.max(this.factor * this.variable.low, this.factor * this.variable.high);
  }

  /**
   * Keeps the term within `rise` of its least value and `fall` of its greatest.
   * @param {number} rise
   * @param {number} fall
   * @returns {boolean}
   */
  narrow(rise, fall) {
    const variable = this.variable;
    const low = variable.low;
    const high = variable.high;
    const up = Math.floor(rise / Math.abs(this.factor));
    const down = Math.floor(fall / Math.abs(this.factor));
    if (this.factor > 0) {
      return variable.atMost(low + up) && variable.atLeast(high - down);
    }
    return variable.atLeast(high - up) && variable.atMost(low + down);
  }
}

// The variables, each times its factor, add up to the total.
class Linear extends Constraint {
  /** @param {number[]} factors @param {Variable[]} variables @param {number} total */
  constructor(factors, variables, total) {
    super(variables);
    this.total = total;
    this.terms = [];
    for (let i = 0; i < variables.length; i++) {
      this.terms.push(new Term(factors[i], variables[i]));
    }
  }

  /** @param {Model} _model @returns {boolean} */
  propagate(_model) {
    let least = 0;
    let most = 0;
    for (const term of this.terms) {
      least += term.least();
      most += term.most();
    }
    if (least > this.total || most < this.total) return false;
    for (const term of this.terms) {
      if (!term.narrow(this.total - least, most - this.total)) return false;
    }
    return true;
  }
}

class Task {
  /** @param {Variable} start @param {number} duration */
  constructor(start, duration) {
    this.start = start;
    this.duration = duration;
  }

  /** @param {Task} other @returns {boolean} */
  canPrecede(other) {
    return this.start.low + this.duration <= other.start.high;
  }

  /** @param {Task} other @returns {boolean} */
  precede(other) {
    const pushed = other.start.atLeast(this.start.low + this.duration);
    return pushed && this.start.atMost(other.start.high - this.duration);
  }
}

class NoOverlap extends Constraint {
  /** @param {Task} a @param {Task} b */
  constructor(a, b) {
    super([a.start, b.start]);
    this.a = a;
    this.b = b;
  }

  /** @param {Model} _model @returns {boolean} */
  propagate(_model) {
    if (!this.a.canPrecede(this.b)) return this.b.precede(this.a);
    if (!this.b.canPrecede(this.a)) return this.a.precede(this.b);
    return true;
  }
}

class Model {
  constructor() {
    this.variables = [];
    this.pending = [];
    this.trail = [];
  }

  /** @param {number} low @param {number} high @returns {Variable} */
  addVariable(low, high) {
    const variable = new Variable(this, low, high);
    this.variables.push(variable);
    return variable;
  }

  /** @param {number} count @param {number} low @param {number} high @returns {Variable[]} */
  addVariables(count, low, high) {
    const added = [];
    for (let i = 0; i < count; i++) added.push(this.addVariable(low, high));
    return added;
  }

  /** @param {Constraint} constraint */
  require(constraint) {
    for (const variable of constraint.variables) {
      variable.watchers.push(constraint);
    }
    this.schedule(constraint);
  }

  /** @param {Constraint} constraint */
  schedule(constraint) {
    if (constraint.active && !constraint.scheduled) {
      constraint.scheduled = true;
      this.pending.push(constraint);
    }
  }

  /**
   * Propagates until nothing changes. After a failure it only empties the queue.
   * @param {boolean} consistent
   * @returns {boolean}
   */
  settle(consistent) {
    while (this.pending.length > 0) {
      const constraint = this.pending.pop();
      constraint.scheduled = false;
      if (consistent && constraint.active && !constraint.propagate(this)) {
        constraint.failures += 1;
        consistent = false;
      }
    }
    return consistent;
  }

  /** @param {number} mark */
  backtrack(mark) {
    while (this.trail.length > mark) this.trail.pop().undo();
  }
}

// Chooses the open variable of the least `cost`, which a subtype defines.
class Heuristic {
  /** @param {Variable[]} variables @returns {Variable|null} */
  choose(variables) {
    let best = null;
    let bestCost = 0;
    for (const variable of variables) {
      if (!variable.isFixed()) {
        const cost = this.cost(variable);
        if (best == null || cost < bestCost) {
          best = variable;
          bestCost = cost;
        }
      }
    }
    return best;
  }
}

class FewestValues extends Heuristic {
  /** @param {Variable} variable @returns {number} */
  cost(variable) {
    return variable.size;
  }
}

class Earliest extends Heuristic {
  /** @param {Variable} variable @returns {number} */
  cost(variable) {
    return variable.low;
  }
}

class MostFailures extends Heuristic {
  /** @param {Variable} variable @returns {number} */
  cost(variable) {
    let failures = 1;
    for (const watcher of variable.watchers) {
      if (watcher.active) failures += watcher.failures;
    }
    return Math.floor(1000 * variable.size / failures);
  }
}

// Depth-first search, which totals what it finds over all the models that it is given.
class Search {
  /** @param {string} name @param {Heuristic} heuristic */
  constructor(name, heuristic) {
    this.name = name;
    this.heuristic = heuristic;
    this.wanted = 0;
    this.solutions = 0;
    this.choices = 0;
    this.checksum = 0;
  }

  /** @param {Model} model */
  record(model) {
    this.solutions += 1;
    for (const variable of model.variables) {
      this.checksum = (this.checksum * 31 + variable.low) % 1000003;
    }
  }

  /** @param {Model} model */
  explore(model) {
    const variable = this.heuristic.choose(model.variables);
    if (variable == null) {
      this.record(model);
      return;
    }
    for (let value = variable.low, end = variable.high + 1; value < end; value++) {
      if (this.solutions < this.wanted && variable.has(value)) {
        const mark = model.trail.length;
        this.choices += 1;
        if (model.settle(variable.fix(value))) this.explore(model);
        model.backtrack(mark);
      }
    }
  }

  /** @param {Model} model @param {number} wanted */
  solve(model, wanted) {
    this.wanted = this.solutions + wanted;
    if (model.settle(true)) this.explore(model);
  }

  /** @returns {string} */
  summary() {
    return `${this.name}: ${this.solutions} solutions, ${this.choices} choices, ${this.checksum}`;
  }
}

class Random {
  /** @param {number} seed */
  constructor(seed) {
    this.seed = seed;
  }

  /** @param {number} bound @returns {number} */
  below(bound) {
    this.seed = this.seed * 16807 % 2147483647;
    return this.seed % bound;
  }
}

/** @param {number} size @returns {Model} */
function queens(size) {
  const model = new Model();
  const rows = model.addVariables(size, 0, size - 1);
  model.require(new AllDifferent(rows));
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++) {
      model.require(new Differ(rows[i], rows[j], j - i));
      model.require(new Differ(rows[i], rows[j], i - j));
    }
  }
  return model;
}

/**
 * SEND + MORE = MONEY, with the letters in the order S E N D M O R Y.
 * @returns {Model}
 */
function sendMoreMoney() {
  const model = new Model();
  const letters = model.addVariables(8, 0, 9);
  model.require(new AllDifferent(letters));
  model.require(new Linear([1000, 91, -90, 1, -9000, -900, 10, -1], letters, 0));
  letters[0].remove(0);
  letters[4].remove(0);
  return model;
}

/**
 * @param {Variable[]} cells
 * @param {number} first
 * @param {number} step
 * @param {number} count
 * @returns {Variable[]}
 */
function stride(cells, first, step, count) {
  const picked = [];
  for (let i = 0; i < count; i++) picked.push(cells[first + i * step]);
  return picked;
}

/** @returns {Model} */
function magicSquare() {
  const model = new Model();
  const cells = model.addVariables(9, 1, 9);
  const ones = [1, 1, 1];
  model.require(new AllDifferent(cells));
  for (let i = 0; i < 3; i++) {
    model.require(new Linear(ones, stride(cells, 3 * i, 1, 3), 15));
    model.require(new Linear(ones, stride(cells, i, 3, 3), 15));
  }
  model.require(new Linear(ones, stride(cells, 0, 4, 3), 15));
  model.require(new Linear(ones, stride(cells, 2, 2, 3), 15));
  return model;
}

/**
 * A Latin square in which some cells are less than the next.
 * @param {number} size
 * @param {Random} random
 * @returns {Model}
 */
function futoshiki(size, random) {
  const model = new Model();
  const cells = model.addVariables(size * size, 1, size);
  for (let i = 0; i < size; i++) {
    model.require(new AllDifferent(stride(cells, size * i, 1, size)));
    model.require(new AllDifferent(stride(cells, i, size, size)));
    const cell = size * i + random.below(size - 1);
    model.require(new Before(cells[cell], cells[cell + 1], 1));
  }
  return model;
}

/**
 * Places two of each number in a row, with that many places between them.
 * @param {number} count
 * @returns {Model}
 */
function langford(count) {
  const model = new Model();
  const places = model.addVariables(2 * count, 1, 2 * count);
  model.require(new AllDifferent(places));
  for (let i = 0; i < count; i++) {
    model.require(new Apart(places[i], places[count + i], i + 2));
    model.require(new Before(places[i], places[count + i], 1));
  }
  return model;
}

/** @param {number} size @param {Random} random @returns {Model} */
function colouring(size, random) {
  const model = new Model();
  const regions = model.addVariables(size, 1, 4);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      if (random.below(size) < 6) {
        model.require(new Differ(regions[i], regions[j], 0));
      }
    }
  }
  return model;
}

/**
 * Each job visits three machines in turn, and a machine does one task at a time.
 * @param {number} jobs
 * @param {Random} random
 * @returns {Model}
 */
function jobShop(jobs, random) {
  const model = new Model();
  const machines = [[], [], []];
  for (let job = 0; job < jobs; job++) {
    let previous = null;
    for (let step = 0; step < 3; step++) {
      const task = new Task(model.addVariable(0, 12 * jobs), 1 + random.below(4));
      if (previous != null) {
        model.require(new Before(previous.start, task.start, previous.duration));
      }
      const machine = machines[(job + step) % 3];
      for (const other of machine) model.require(new NoOverlap(task, other));
      machine.push(task);
      previous = task;
    }
  }
  return model;
}

/** @param {number} rounds */
function main(rounds) {
  const random = new Random(2026);
  const boards = new Search("boards", new FewestValues());
  const sums = new Search("sums", new FewestValues());
  const orders = new Search("orders", new MostFailures());
  const plans = new Search("plans", new Earliest());
  for (let turn = 0; turn < rounds; turn++) {
    boards.solve(queens(6 + turn % 3), 4);
    boards.solve(futoshiki(5, random), 4);
    sums.solve(sendMoreMoney(), 1);
    sums.solve(magicSquare(), 4);
    orders.solve(langford(4 + turn % 2), 2);
    orders.solve(colouring(20, random), 4);
    plans.solve(jobShop(4, random), 4);
  }
  for (const search of [boards, sums, orders, plans]) {
    console.log(search.summary());
  }
}

const n = Number(process.argv[2] ?? 120);
main(n);
